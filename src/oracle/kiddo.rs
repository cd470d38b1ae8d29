//! Nearest neighbours by the kiddo crate.

use std::num::NonZero;

use kiddo::{Chebyshev, ImmutableKdTree, Manhattan, SquaredEuclidean};
use ordered_float::OrderedFloat;
use rayon::prelude::*;

use super::{NearestNeighborOracle, NeighborLists, TreeSearch};
use crate::index::BATCH;
use crate::random::SplitMix64;
use crate::sealed::Token;
use crate::space::Layout;
use crate::space::norm::{Kernel, Norm};
use crate::{Result, Space};

/// The points that are searched for repeated coordinates. It is small beside building the tree.
const SAMPLE: usize = 2048;
/// A value that is in the sample this often is taken to be common. A chance pair does no harm.
const MANY_REPEATS: usize = 4;
/// How many more than k are asked for after a tie. A longer tie sends all the work to `TreeSearch`.
const EXTRA_PAST_TIE: usize = 10;
/// Keys within this share of each other may be in another order under kiddo's rounding.
const TIE_MARGIN: f64 = 1e-12;

/// Searches [kiddo]'s k-d tree, for L<sub>1</sub>, L<sub>2</sub> and L<sub>∞</sub> in 2 to 4
/// dimensions, haversine included.
///
/// kiddo breaks ties its own way, slows to quadratic time on repeated coordinates, and has no
/// run-time `p`. Such input goes to [`TreeSearch`], so the two always give the same answer.
///
/// The lists are exact, and take about O(n log n) time for a fixed k.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Kiddo;

impl NearestNeighborOracle for Kiddo {
    fn is_built_in(&self, _: Token) -> bool {
        true
    }

    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let mut lists = NeighborLists::blank(space.len(), k)?;
        let suits = |layout: &&Layout| {
            matches!(layout.norm, Norm::L1 | Norm::L2 | Norm::LInf)
                && (2..=4).contains(&layout.dimension)
                && !layout.only_screens()
                && lists.k > 0
                && !has_repeated_coordinates(layout, space.len())
        };
        let is_answered =
            space.layout().filter(suits).is_some_and(|layout| match layout.dimension {
                2 => fill::<2>(space, layout, &mut lists),
                3 => fill::<3>(space, layout, &mut lists),
                _ => fill::<4>(space, layout, &mut lists),
            });
        if is_answered {
            space.check().map(|()| lists)
        } else {
            TreeSearch.nearest_neighbors(space, k)
        }
    }
}

/// Whether, in a sample, some coordinate value occurs often enough to slow kiddo down.
fn has_repeated_coordinates(layout: &Layout, len: usize) -> bool {
    let (mut random, stride) = (SplitMix64(0), len.div_ceil(SAMPLE));
    let sample: Vec<usize> =
        (0..len / stride).map(|stratum| stratum * stride + random.below(stride)).collect();
    (0..layout.dimension).any(|axis| {
        let mut values: Vec<f64> = sample.iter().map(|&at| layout.point(at)[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        values.windows(MANY_REPEATS).any(|run| run[0] == run[MANY_REPEATS - 1])
    })
}

/// Fills in the lists, unless a tie at the end of one leaves its last entry in doubt.
fn fill<const D: usize>(space: &Space<'_>, layout: &Layout, lists: &mut NeighborLists) -> bool {
    let (points, _) = layout.coordinates.as_chunks::<D>();
    let Ok(tree) = ImmutableKdTree::<f64, D>::new_from_slice(points) else { return false };
    let k = lists.k;
    // Whether the `count` nearest, the item itself among them, settle its first k neighbours.
    let search = |from: usize, count: usize, found: &mut Vec<(OrderedFloat<f64>, u32)>| {
        let (query, count) =
            (tree.query(&points[from]), NonZero::<usize>::MIN.saturating_add(count - 1));
        let results = match layout.norm {
            Norm::L1 => query.nearest_n::<Manhattan<f64>>(count).execute(),
            Norm::L2 => query.nearest_n::<SquaredEuclidean<f64>>(count).execute(),
            _ => query.nearest_n::<Chebyshev<f64>>(count).execute(),
        };
        let key = |to: u32| layout.norm.between(&points[from], &points[to as usize]);
        let others = results.iter().map(|result| result.item).filter(|&to| to as usize != from);
        found.clear();
        found.extend(others.map(|to| (OrderedFloat(key(to)), to)));
        found.sort_unstable();
        found.len() == points.len() - 1
            || (found.len() > k && *found[k - 1].0 < *found[found.len() - 1].0 * (1.0 - TIE_MARGIN))
    };
    let rows = lists.indexes.par_chunks_mut(k).zip(lists.distances.par_chunks_mut(k));
    rows.enumerate()
        .with_min_len(BATCH)
        .try_for_each_init(Vec::new, |found, (from, row)| {
            // One more neighbour shows a tie, and a few more usually see past it.
            let is_cancelled = from % BATCH == 0 && space.is_cancelled();
            if is_cancelled
                || (!search(from, k + 2, found) && !search(from, k + EXTRA_PAST_TIE, found))
            {
                return None;
            }
            for ((index, distance), &(_, to)) in row.0.iter_mut().zip(row.1).zip(&*found) {
                (*index, *distance) = (to, space.distance(from, to as usize));
            }
            Some(())
        })
        .is_some()
}
