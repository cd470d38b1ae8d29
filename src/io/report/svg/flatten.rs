//! Ways to show many dimensions, or bare distances, in two.

use super::spot::Spot;
use crate::data::table::Rows;

/// The rows along their first two principal components, and the share of variance that those hold.
pub(crate) fn principal_components(rows: &Rows, standardizes: bool) -> (Vec<Spot>, f64) {
    /// The axes are fitted to a sample of about this many values.
    const SAMPLE_VALUES: usize = 1 << 20;
    const ITERATIONS: usize = 60;
    let width = rows.width;
    let sample = rows.iter().step_by(rows.values.len() / SAMPLE_VALUES + 1);
    let count = sample.len() as f64;
    let means: Vec<f64> =
        (0..width).map(|at| sample.clone().map(|row| row[at] / count).sum()).collect();
    // Dividing by the widest deviation keeps the squares finite.
    let widest =
        |at: usize| sample.clone().map(|row| (row[at] - means[at]).abs()).fold(0.0, f64::max);
    let mut units: Vec<f64> = (0..width).map(|at| widest(at).max(f64::MIN_POSITIVE)).collect();
    if !standardizes {
        units = vec![units.iter().copied().fold(0.0, f64::max); width];
    }
    let centred = |row: &[f64]| -> Vec<f64> {
        (0..width).map(|at| (row[at] - means[at]) / units[at]).collect()
    };
    let sample: Vec<Vec<f64>> = sample.map(centred).collect();

    let start = |phase: f64| (0..width).map(|at| (phase * (at + 1) as f64).sin()).collect();
    let mut axes: [Vec<f64>; 2] = [start(1.0), start(2.3)];
    for _ in 0..ITERATIONS {
        for axis in &mut axes {
            let mut next = vec![0.0; width];
            sample.iter().for_each(|row| add_scaled(&mut next, dot(row, axis), row));
            *axis = next;
        }
        let [first, second] = &mut axes;
        normalize(first, 0.0);
        let (overlap, before) = (dot(first, second), dot(second, second).sqrt());
        add_scaled(second, -overlap, first);
        normalize(second, 1e-12 * before);
    }
    let place = |row: &[f64]| [dot(row, &axes[0]), dot(row, &axes[1])];
    let shown: f64 = sample.iter().map(|row| place(row)).map(|spot| dot(&spot, &spot)).sum();
    let total: f64 = sample.iter().map(|row| dot(row, row)).sum();
    (
        rows.iter().map(|row| place(&centred(row))).collect(),
        if total > 0.0 { shown / total } else { 1.0 },
    )
}

/// Places items by their squared distances to a few far-apart ones (pivot MDS).
pub(crate) fn scale_distances(len: usize, distance: impl Fn(usize, usize) -> f64) -> Vec<Spot> {
    let width = len.clamp(1, 32);
    let (mut values, mut nearest) = (vec![0.0; len * width], vec![f64::INFINITY; len]);
    for column in 0..width.min(len) {
        let pivot = (0..len).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        for row in 0..len {
            values[row * width + column] = distance(row, pivot);
            nearest[row] = nearest[row].min(values[row * width + column]);
        }
    }
    let longest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    for row in values.chunks_exact_mut(width) {
        row.iter_mut().for_each(|value| *value = (*value / longest).powi(2));
        let mean = row.iter().sum::<f64>() / width as f64;
        row.iter_mut().for_each(|value| *value -= mean);
    }
    let (mut spots, _) = principal_components(&Rows::new(values, width), false);
    // Squaring has squared the ratio of the two spreads as well.
    let [wide, tall] = [0, 1].map(|axis| spots.iter().map(|it| it[axis].powi(2)).sum::<f64>());
    if tall > 0.0 {
        spots.iter_mut().for_each(|spot| spot[1] *= (wide / tall).powf(0.25));
    }
    spots
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// Scales to length 1, or to nothing if the length is no more than `noise`.
fn normalize(vector: &mut [f64], noise: f64) {
    let length = dot(vector, vector).sqrt();
    vector.iter_mut().for_each(|it| *it = if length > noise { *it / length } else { 0.0 });
}
