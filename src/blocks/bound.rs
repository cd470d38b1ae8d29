//! A bound for any size: every member has as many partners as its block has other seats.
//!
//! This is the dual of that b-matching. For any values y, a total is the sum of y over the ends of its
//! pairs, plus each pair's weight less the y of its ends. The first part is least if the items with the
//! least y have the most partners. The second is no less than the sum of all its negative terms, and those
//! are among the listed pairs as long as no y exceeds half its item's radius.

use rayon::prelude::*;

use super::check::within;
use super::costs::Costs;
use super::reassign::assign_kinds;
use super::shape::{Seating, shape};
use crate::exact::total;

/// More raise the bound by less than a thousandth.
const SWEEPS: usize = 8;
/// With more, the assignments between every two take longer than the search.
const MOST_KINDS: usize = 6;

/// On rounds of these shapes, in which no pair meets more than so many `times`.
pub(super) fn by_degrees(costs: &Costs<'_>, rounds: &[Seating], times: usize) -> f64 {
    let (len, neighbors) = (costs.len(), &costs.neighbors);
    let mut degrees = vec![0; len];
    for seating in rounds {
        let own = shape(seating)
            .into_iter()
            .rev()
            .flat_map(|(size, count)| std::iter::repeat_n(size - 1, size * count));
        degrees.iter_mut().zip(own).for_each(|(sum, degree)| *sum += degree);
    }
    let (seated, ends) =
        (degrees.iter().filter(|&&it| it > 0).count(), degrees.iter().sum::<usize>());
    if seated == 0 {
        return 0.0;
    }
    let mut lists: Vec<Vec<(u32, f64)>> =
        (0..len as u32).map(|it| neighbors.allowed(it).into()).collect();
    for a in 0..len as u32 {
        for &(b, weight) in neighbors.allowed(a) {
            let is_listed = neighbors.radii[b as usize] == f64::INFINITY
                || neighbors.allowed(b).iter().any(|it| it.0 == a);
            lists[b as usize].extend((!is_listed).then_some((a, weight)));
        }
    }
    let value = |y: &[f64]| {
        let below = |(a, list): (usize, &Vec<(u32, f64)>)| {
            list.iter().map(|&(b, weight)| (weight - y[a] - y[b as usize]).min(0.0)).sum()
        };
        let (below, mut sorted): (Vec<f64>, _) =
            (lists.par_iter().with_min_len(1 << 10).enumerate().map(below).collect(), y.to_vec());
        sorted.sort_unstable_by(f64::total_cmp);
        let ends = sorted.iter().zip(&degrees).map(|(y, &degree)| y * degree as f64);
        let terms: Vec<f64> = ends.chain(below.iter().map(|it| it * times as f64 / 2.0)).collect();
        total(&terms) - rounding(&terms)
    };
    // One value for all is best where nearly every pair meets.
    let mut weights: Vec<f64> = lists.iter().flatten().map(|it| it.1).collect();
    let even = nth(&mut weights, ends.div_ceil(times) - 1).unwrap_or(0.0) / 2.0;
    let mut y: Vec<f64> = neighbors.radii.iter().map(|it| even.min(it / 2.0)).collect();
    let (plain, degree, mut ceiling) = (value(&y), ends.div_ceil(times * seated), f64::INFINITY);
    for _ in 0..SWEEPS {
        for (item, list) in lists.iter().enumerate() {
            weights.clear();
            weights.extend(list.iter().map(|&(other, weight)| weight - y[other as usize]));
            let [low, high] = [degree - 1, degree].map(|it| nth(&mut weights, it));
            let best = low.zip(high).map_or(y[item], |(low, high)| low.midpoint(high));
            y[item] = best.min(neighbors.radii[item] / 2.0).min(ceiling);
        }
        // The items with the greatest values may be benched, and raising those only costs.
        if seated < len {
            let next = nth(&mut y.clone(), seated).unwrap_or(0.0);
            ceiling = next + next.abs() / SWEEPS as f64;
        }
    }
    let ceiling = nth(&mut y.clone(), seated - 1).unwrap_or(0.0);
    y.iter_mut().for_each(|it| *it = it.min(ceiling));
    plain.max(value(&y))
}

/// With one of each kind in each of so many blocks, every two kinds have an assignment within them.
pub(super) fn by_kinds(
    costs: &Costs<'_>,
    (size, count): (usize, usize),
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Option<f64> {
    let (kinds, space) =
        (costs.kinds().filter(|it| it.len() == size && size <= MOST_KINDS)?, costs.space.as_ref()?);
    let lists: Vec<&[u32]> = kinds.iter().map(|it| &it[..]).collect();
    within(&lists).map(|(a, b)| Some(assign_kinds(space, [a, b], count, should_stop)?.1)).sum()
}

/// What a bound gives up, since its terms may dwarf their sum.
pub(super) fn rounding(terms: &[f64]) -> f64 {
    256.0 * f64::EPSILON * terms.iter().map(|it| it.abs()).sum::<f64>()
}

/// The value of this rank from the least, or else the greatest.
fn nth(values: &mut [f64], rank: usize) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    Some(*values.select_nth_unstable_by(rank.min(last), f64::total_cmp).1)
}
