//! Seeded inputs of every kind, and the algorithms to run on them.

use metric_matching::approx::hypergreedy::Form;
use metric_matching::approx::{Algorithm, Hypergreedy, NodeReduction, Vaidya};
use metric_matching::space::Levenshtein;
use metric_matching::testkit::Violation;
use metric_matching::{Haversine, Matcher, Matching, Minkowski, Space, generate};

pub const KINDS: u64 = 6;

/// Uniform points, ties, duplicates, clusters, a line or a huge spread, by the seed.
pub fn points(count: usize, dimension: usize, seed: u64) -> Vec<Vec<f64>> {
    let shape = |point: Vec<f64>| {
        let (pick, coordinates) = (point[0], point[1..].iter().zip(1..));
        let site = |axis: i32| ((5.0 * pick).floor() * f64::from(axis)).sin();
        let coordinate = |(&x, axis): (&f64, i32)| match seed % KINDS {
            0 => x,
            1 => (4.0 * x).floor(),
            2 => site(axis),
            3 => site(axis) + 1e-3 * x,
            4 => pick * f64::from(axis + 2),
            _ => (x - 0.5) * 1e24f64.powf(pick - 0.5),
        };
        coordinates.map(coordinate).collect()
    };
    generate::uniform(count, dimension + 1, seed).map(shape).collect()
}

pub fn on_a_line(positions: &[f64]) -> Vec<[f64; 1]> {
    positions.iter().map(|&x| [x]).collect()
}

/// Runs `check` on each count in dimensions 1, 2, 3 and 8 under five norms, on the sphere, and on
/// words, which have no coordinates.
pub fn for_each_space(
    counts: &[usize],
    mut check: impl FnMut(&Space<'_>) -> Result<(), Violation>,
) {
    let mut run = |space: Space<'_>, seed| {
        check(&space).unwrap_or_else(|violation| panic!("seed {seed}, {space:?}: {violation}"));
    };
    let mut seeds = 0..;
    for &count in counts {
        for dimension in [1, 2, 3, 8] {
            for (p, seed) in
                [1.0, 1.5, 2.0, 2.0, 3.0, f64::INFINITY, 2.0].into_iter().zip(&mut seeds)
            {
                let metric = Minkowski::new(p).unwrap();
                run(Space::new(&points(count, dimension, seed), metric).unwrap(), seed);
            }
        }
        let seed = seeds.next().unwrap();
        let place = |it: Vec<f64>| [180.0 * it[0] - 90.0, 360.0 * it[1] - 180.0];
        let places: Vec<_> = generate::uniform(count, 2, seed).map(place).collect();
        run(Space::new(&places, Haversine).unwrap(), seed);
        let letter = |&x: &f64| (x < 0.75).then(|| char::from(b'a' + (4.0 * x) as u8));
        let spell = |it: Vec<f64>| it.iter().filter_map(letter).collect::<String>();
        let words: Vec<_> = generate::uniform(count, 7, seed).map(spell).collect();
        run(Space::new(&words, Levenshtein).unwrap(), seed);
    }
}

pub fn approximations() -> [Algorithm; 10] {
    [
        NodeReduction::new().into(),
        NodeReduction::of_2024().neighbor_form(true).cutoff(0).into(),
        Hypergreedy::new().into(),
        Hypergreedy::new().levels(1).into(),
        Hypergreedy::new().levels(2).form(Form::Complete).into(),
        Vaidya::new().into(),
        Vaidya::new().epsilon(0.1).into(),
        Algorithm::VaidyaHypergreedy,
        Algorithm::EvenForest,
        Algorithm::NearestNeighbor,
    ]
}

pub fn solve(space: &Space<'_>, algorithm: impl Into<Algorithm>) -> Matching {
    Matcher::new().algorithm(algorithm).solve_space(space).unwrap()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}
