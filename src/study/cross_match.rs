//! The cross-match test of whether two samples come from one distribution.

use crate::graph::Pair;
use crate::{Error, Result};

/// The result of [`cross_match`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct CrossMatch {
    /// How many pairs have an item of each sample.
    pub statistic: usize,
    /// The mean of that, if both samples come from one distribution.
    pub expected: f64,
    /// The chance of no more such pairs, in that case.
    pub pvalue: f64,
}

/// Tests whether two samples differ, given the `pairs` of both together and each item's sample.
///
/// **Guarantee.** The p-value is exact if the pairing was blind to the samples. This crate's is, even
/// among ties, since it never settles those by the order of the items.
///
/// **Cost.** Linear in the number of pairs.
///
/// **Source.** Rosenbaum, *An Exact Distribution-Free Test Comparing Two Multivariate Distributions
/// Based on Adjacency* (2005).
///
/// ```
/// use metric_matching::{Euclidean, solve, study::cross_match};
///
/// let values = [[1], [2], [3], [4], [11], [12], [13], [14]];
/// let is_first = values.map(|it| it[0] < 10);
/// let test = cross_match(solve(&values, Euclidean)?.pairs(), &is_first)?;
/// assert_eq!(test.statistic, 0);
/// assert!((test.pvalue - 3.0 / 35.0).abs() < 1e-12);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::InvalidParameter`] if an item of a pair has no sample, or is in two pairs.
pub fn cross_match(pairs: &[Pair], is_first: &[bool]) -> Result<CrossMatch> {
    let (mut is_paired, mut sizes) = (vec![false; is_first.len()], [0, 0]);
    for item in crate::graph::ends(pairs) {
        if is_paired.get_mut(item).is_none_or(|it| std::mem::replace(it, true)) {
            return Err(Error::parameter(
                "pairs",
                format!("item {item} has no sample, or is in two pairs"),
            ));
        }
        sizes[usize::from(is_first[item])] += 1;
    }
    let statistic = pairs.iter().filter(|&&(a, b)| is_first[a] != is_first[b]).count();
    let ([n, m], most) = (sizes.map(|it: usize| it as f64), sizes[0].min(sizes[1]));
    // P(a + 2) / P(a). Each chance is found from that of the mode, so nothing overflows.
    let ratio = |a: usize| (n - a as f64) * (m - a as f64) / ((a + 1) as f64 * (a + 2) as f64);
    let counts: Vec<usize> = (most % 2..=most).step_by(2).collect();
    let (mode, mut chances) =
        (counts.partition_point(|&a| ratio(a) > 1.0), vec![1.0; counts.len()]);
    (mode + 1..counts.len()).for_each(|at| chances[at] = chances[at - 1] * ratio(counts[at - 1]));
    (0..mode).rev().for_each(|at| chances[at] = chances[at + 1] / ratio(counts[at]));
    let pvalue = chances[..=statistic / 2].iter().sum::<f64>() / chances.iter().sum::<f64>();
    Ok(CrossMatch { statistic, expected: n * m / (n + m - 1.0).max(1.0), pvalue })
}
