//! Seeded point sets for tests and benchmarks.
//!
//! ```
//! use metric_matching::generate;
//!
//! let points: Vec<Vec<f64>> = generate::uniform(100, 3, 42).collect();
//! assert_eq!((points.len(), points[0].len()), (100, 3));
//! ```

use std::f64::consts::TAU;

use crate::random::SplitMix64;
use crate::{Error, Result};

/// The points in a blob of [`clustered`], on average.
const BLOB_SIZE: usize = 100;
/// One level more would make over 500 million points, which no space holds.
const MOST_DEPTH: u32 = 9;
/// The unit by which [`worst_case_forced`] changes gaps: far above rounding, and far below a gap.
const NUDGE: f64 = 2e-5;

/// `count` points drawn evenly from the unit cube. A seed always gives the same points.
pub fn uniform(
    count: usize,
    dimension: usize,
    seed: u64,
) -> impl ExactSizeIterator<Item = Vec<f64>> {
    let mut random = SplitMix64(seed);
    (0..count).map(move |_| (0..dimension).map(|_| random.unit()).collect())
}

/// `count` points in Gaussian blobs of about 100, whose centres are drawn evenly from the unit
/// cube. A blob's standard deviation is the spacing that as many uniform points would have.
pub fn clustered(
    count: usize,
    dimension: usize,
    seed: u64,
) -> impl ExactSizeIterator<Item = Vec<f64>> {
    let mut random = SplitMix64(seed);
    let deviation = (count as f64).powf(-1.0 / dimension as f64);
    let first_blob = random.next();
    (0..count).map(move |_| {
        let blob = first_blob.wrapping_add(random.below((count / BLOB_SIZE).max(1)) as u64);
        let mut centre = SplitMix64(SplitMix64(blob).next());
        (0..dimension).map(|_| centre.unit() + deviation * normal(&mut random)).collect()
    })
}

/// The Box–Muller transform.
fn normal(random: &mut SplitMix64) -> f64 {
    (-2.0 * (1.0 - random.unit()).ln()).sqrt() * (TAU * random.unit()).cos()
}

/// The set V<sub>depth</sub> from section 7 of Hougardy and Tammemaa: 2·7<sup>depth</sup> points on
/// a line in the plane, whose optimum is 7<sup>depth</sup>.
///
/// Node reduction can be Ω(n<sup>0.106</sup>) times worse on it, but only if ties fall a certain
/// way; see [`worst_case_forced`].
///
/// # Errors
///
/// [`Error::InvalidParameter`] for a depth above 9, which has 81 million points.
pub fn worst_case(depth: u32) -> Result<impl ExactSizeIterator<Item = Vec<f64>>> {
    nested_groups(depth, 0.0)
}

/// [`worst_case`], with each gap changed by less than 0.1% so that no tie is left to chance and
/// [`NodeReduction`](crate::approx::NodeReduction) meets its bad case at every level.
///
/// # Errors
///
/// As for [`worst_case`].
pub fn worst_case_forced(depth: u32) -> Result<impl ExactSizeIterator<Item = Vec<f64>>> {
    nested_groups(depth, NUDGE)
}

/// Builds V_depth from the top: each level stretches the last by 13, and fills each of its pairs in
/// to a group of 14.
fn nested_groups(depth: u32, nudge: f64) -> Result<impl ExactSizeIterator<Item = Vec<f64>>> {
    /// Gaps that widen outward join each half of a group into a path, with its outer end on the
    /// longest edge. A wide middle gap parts the halves, as in Figure 4. They sum to 0.
    const WIDENING: [f64; 13] = [2., 1., 0., -1., -2., -3., 6., -3., -2., -1., 0., 1., 2.];
    if depth > MOST_DEPTH {
        return Err(Error::parameter("depth", format!("{depth} is more than {MOST_DEPTH}")));
    }
    let place = move |rank: usize| rank as f64 + nudge * WIDENING[..rank].iter().sum::<f64>();
    Ok((0..2 * 7usize.pow(depth)).map(move |index| {
        let (mut left, mut width) = (0.0, 13u64.pow(depth) as f64);
        for level in (0..depth).rev() {
            let rank = 2 * (index / 2 / 7usize.pow(level) % 7);
            left += width / 13.0 * place(rank);
            width = width / 13.0 * (place(rank + 1) - place(rank));
        }
        vec![left + width * (index % 2) as f64, 0.0]
    }))
}
