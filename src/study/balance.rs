//! How alike two weighted samples are.

/// Values, each with its weight.
type Sample = Vec<(f64, f64)>;

/// How alike two sets are in one covariate. A figure that does not exist is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// The weighted mean of each set.
    pub means: [f64; 2],
    /// The first less the second, in sample deviations before matching: those of the first set for the
    /// ATT, of the second for the ATC, and from the mean of both variances for the ATE.
    pub difference: f64,
    /// The first set's variance over the second's. A covariate with only two values has none.
    pub variance_ratio: f64,
    /// The greatest gap between the two distribution functions: Kolmogorov and Smirnov's statistic.
    pub greatest_gap: f64,
}

impl Balance {
    /// Without the weights and with them. The unit of a difference takes these `shares` of the variances.
    pub(super) fn before_and_after(mut samples: [Sample; 2], shares: [f64; 2]) -> [Self; 2] {
        let [first, second] = &mut samples;
        let sort = |sample: &mut Sample| sample.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        rayon::join(|| sort(first), || sort(second));
        let values = || samples.iter().flatten().map(|it| it.0);
        let ends = [f64::min, f64::max].map(|pick| values().reduce(pick));
        let is_binary = values().all(|it| ends.contains(&Some(it)));

        let weighings: [fn(f64) -> f64; 2] = [|_| 1.0, |weight| weight];
        let moments = weighings.map(|weigh| samples.each_ref().map(|it| moments(it, weigh)));
        let parts =
            (0..2).filter(|&set| shares[set] > 0.0).map(|set| shares[set] * moments[0][set].1);
        let (unit, finite) =
            (parts.sum::<f64>().sqrt(), |it: f64| if it.is_finite() { it } else { f64::NAN });
        [0, 1].map(|when| {
            let [(a, own), (b, other)] = moments[when];
            Self {
                means: [a, b],
                difference: if a == b { 0.0 } else { finite((a - b) / unit) },
                variance_ratio: if is_binary { f64::NAN } else { finite(own / other) },
                greatest_gap: greatest_gap(&samples, weighings[when]),
            }
        })
    }
}

/// The mean, and the variance without bias under reliability weights.
fn moments(sample: &Sample, weigh: fn(f64) -> f64) -> (f64, f64) {
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        sample.iter().map(|it| term(it.0, weigh(it.1))).sum::<f64>()
    };
    // Counting from a value of the sample keeps the mean of a constant exact.
    let (total, origin) = (sum(&|_, weight| weight), sample.first().map_or(0.0, |it| it.0));
    let mean = origin + sum(&|value, weight| weight * (value - origin)) / total;
    let squares = sum(&|value, weight| weight * (value - mean).powi(2));
    (mean, squares / (total - sum(&|_, weight| weight * weight) / total))
}

/// Of sorted samples.
fn greatest_gap(samples: &[Sample; 2], weigh: fn(f64) -> f64) -> f64 {
    let totals = samples.each_ref().map(|sample| sample.iter().map(|it| weigh(it.1)).sum::<f64>());
    let (mut rests, mut sums, mut gap) = (samples.each_ref().map(|it| &it[..]), [0.0; 2], f64::NAN);
    while let Some(next) = rests.iter().filter_map(|it| Some(it.first()?.0)).reduce(f64::min) {
        for (rest, sum) in rests.iter_mut().zip(&mut sums) {
            while let [(value, weight), later @ ..] = *rest
                && *value <= next
            {
                (*sum, *rest) = (*sum + weigh(*weight), later);
            }
        }
        gap = gap.max((sums[0] / totals[0] - sums[1] / totals[1]).abs());
    }
    gap
}
