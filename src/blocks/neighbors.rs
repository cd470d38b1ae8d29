//! Each item's lightest allowed partners, and the near items that a search should try beside them.

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use super::shape::Design;
use crate::graph::NONE;
use crate::oracle::{Ties, nearest_positions};
use crate::problem::{Source, Stratum};

/// Up to this many items, a list has all the others.
pub(super) const MOST_WITH_WHOLE_LISTS: usize = 128;
/// Beyond this many, to scan all pairs takes longer than the search.
const MOST_SCANNED: usize = 20_000;
/// Up to this many items, lists are longer, which tightens the bound.
pub(super) const MOST_WITH_LONG_LISTS: usize = 5000;
const LONGEST_LIST: usize = 96;

type Weigh<'w> = &'w (dyn Fn(u32, u32) -> f64 + Sync);

#[derive(Default)]
pub(super) struct Neighbors {
    /// The lightest first.
    allowed: Vec<Vec<(u32, f64)>>,
    /// No allowed partner outside an item's list weighs less.
    pub(super) radii: Vec<f64>,
    /// Under side conditions: the nearest items, whether allowed or not. One may take another's seat.
    nearest: Vec<Vec<u32>>,
}

impl Neighbors {
    /// How many of them a search draws from: a few times those that an item meets.
    pub(super) fn breadth(design: Design) -> usize {
        (design.size - 1).saturating_mul(design.rounds + 2).saturating_add(8).min(LONGEST_LIST)
    }

    pub(super) fn length(design: Design, len: usize) -> usize {
        let least = if len <= MOST_WITH_WHOLE_LISTS {
            len
        } else if len <= MOST_WITH_LONG_LISTS {
            32
        } else {
            0
        };
        Self::breadth(design).max(least).min(len - 1)
    }

    /// The lightest of all the partners that `list` gives with their weights.
    pub(super) fn of_lists(
        len: usize,
        length: usize,
        list: impl Fn(u32) -> Vec<(u32, f64)> + Sync,
    ) -> Self {
        let lightest = |item: u32| {
            let (mut all, order) = (list(item), |a: &(u32, f64), b: &(u32, f64)| {
                a.1.total_cmp(&b.1).then(a.0.cmp(&b.0))
            });
            all.retain(|it| it.1 < f64::INFINITY);
            let radius = if all.len() > length {
                all.select_nth_unstable_by(length, order).1.1
            } else {
                f64::INFINITY
            };
            all.truncate(length);
            all.sort_unstable_by(order);
            all.dedup();
            (all.to_vec(), radius)
        };
        let (allowed, radii) =
            (0..len as u32).into_par_iter().with_min_len(64).map(lightest).unzip();
        Self { allowed, radii, nearest: Vec::new() }
    }

    pub(super) fn by_scan(
        items: &[u32],
        length: usize,
        source: Source<'_>,
        weight: Weigh<'_>,
    ) -> Self {
        let len = items.len();
        if len > MOST_SCANNED {
            return Self {
                allowed: vec![Vec::new(); len],
                radii: unlisted_radii(items, source),
                nearest: Vec::new(),
            };
        }
        Self::of_lists(len, length, |a| {
            (0..len as u32).filter(|&b| a != b).map(|b| (b, weight(a, b))).collect()
        })
    }

    pub(super) fn of_stratum(stratum: &Stratum<'_>, length: usize, weight: Weigh<'_>) -> Self {
        let (len, Stratum { index, screen, .. }) = (stratum.len(), stratum);
        let (mut heads, mut distances, mut nearest) =
            (vec![0; len * length], vec![0.0; len * length], Vec::new());
        nearest_positions(index, length, Ties::FirstFound, None, &mut heads, &mut distances);
        if screen.is_selective {
            nearest = heads.chunks(length).map(Vec::from).collect();
            stratum.nearest_allowed(length, |_| true, &mut heads, &mut distances);
        }
        let own = |item: u32| {
            heads[item as usize * length..][..length].iter().copied().filter(|&it| it != NONE)
        };
        let mut found =
            Self::of_lists(len, length, |a| own(a).map(|b| (b, weight(a, b))).collect());
        let radius = |item: usize| match (
            heads[(item + 1) * length - 1],
            distances[(item + 1) * length - 1],
        ) {
            (last, distance) if last != NONE && distance <= screen.max_distance => {
                index.least_beyond((item, last as usize), distance)
            }
            _ => f64::INFINITY,
        };
        (found.radii, found.nearest) = ((0..len).map(radius).collect(), nearest);
        found
    }

    pub(super) fn allowed(&self, item: u32) -> &[(u32, f64)] {
        &self.allowed[item as usize]
    }

    /// Up to `breadth` of each kind.
    pub(super) fn near(&self, item: u32, breadth: usize) -> impl Iterator<Item = u32> {
        let nearest = self.nearest.get(item as usize).into_iter().flatten().copied().take(breadth);
        self.allowed(item).iter().map(|it| it.0).take(breadth).chain(nearest)
    }

    /// Whether the lists have every allowed pair.
    pub(super) fn are_whole(&self) -> bool {
        self.radii.iter().all(|&it| it == f64::INFINITY)
    }

    /// How many pairs are allowed, if that is known.
    pub(super) fn pair_count(&self) -> Option<usize> {
        self.are_whole().then(|| self.allowed.iter().map(Vec::len).sum::<usize>() / 2)
    }
}

/// For a greatest total without lists. No item has a radius of its own then, but no pair weighs less than the
/// mean of these two: under a metric it is no longer than the way through a central item.
fn unlisted_radii(items: &[u32], source: Source<'_>) -> Vec<f64> {
    /// So many items are tried as the centre, each against so many others.
    const SAMPLE: usize = 256;
    let (Source::Negated { space, .. }, sample) =
        (source, || items.iter().take(SAMPLE).map(|&it| it as usize))
    else {
        return vec![source.quick_floor(); items.len()];
    };
    let centre =
        sample().min_by_key(|&a| OrderedFloat(sample().map(|b| space.distance(a, b)).sum::<f64>()));
    match centre.filter(|_| space.is_metric()) {
        Some(centre) => items
            .iter()
            .map(|&it| space.distance(centre, it as usize))
            .map(|it| -2.0 * (it + space.rounding().slack(it)))
            .collect(),
        None => vec![source.quick_floor(); items.len()],
    }
}
