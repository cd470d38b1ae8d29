//! Blocks of any size, and rounds of them in which nobody meets twice. See
//! [`Matcher::blocks`](crate::Matcher::blocks).

mod anneal;
mod bound;
mod check;
mod columns;
mod costs;
mod cover;
mod group;
mod neighbors;
mod outcome;
mod reassign;
mod repair;
mod rota;
mod shape;
mod start;

use rayon::prelude::*;

#[cfg(feature = "io")]
pub(crate) use self::check::check;
#[cfg(feature = "io")]
pub(crate) use self::check::within;
use self::costs::Costs;
use self::group::{Group, Request};
pub use self::outcome::{Blocks, Round};
pub use self::shape::Design;
use crate::exact::TOLERANCE;
use crate::graph::{NONE, Pair};
use crate::problem::{Conditions, Control, Progress, Source};
use crate::random::SplitMix64;

/// The distances that the usual search measures in all, unless that is too few or many for each item.
const USUAL_WORK: f64 = 3e8;
const LEAST_WORK_EACH: f64 = 2400.0;
const MOST_WORK_EACH: f64 = 4e4;
/// A search that may be stopped begins with this share of the usual work, and doubles it.
const FIRST_SHARE: f64 = 1.0 / 16.0;

/// The lightest blocks that the search finds. For blocks of two, `pairs` are a best matching, and no
/// round of as many weighs less than the number beside them.
pub(crate) fn search(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    design: Design,
    pairs: Option<(&[Pair], f64)>,
    control: &Control<'_>,
) -> Blocks {
    let (len, mut mates) = (source.len(), pairs.map(|_| vec![NONE; source.len()]));
    if let Some((mates, (pairs, _))) = mates.as_mut().zip(pairs) {
        pairs.iter().for_each(|&(a, b)| (mates[a], mates[b]) = (b as u32, a as u32));
    }
    let usual =
        (USUAL_WORK / (len * design.rounds).max(1) as f64).clamp(LEAST_WORK_EACH, MOST_WORK_EACH);
    let mut work = if control.is_patient() { usual } else { FIRST_SHARE * usual };
    let request = Request {
        design,
        mates: mates.as_deref(),
        share: 1.0 / len as f64,
        should_stop: control.should_stop,
    };
    let mut seeds = conditions.ties.generator().unwrap_or(SplitMix64(0));
    let all: Vec<_> = Costs::of_groups(source, conditions, design)
        .into_iter()
        .map(|it| (it, seeds.next()))
        .collect();
    let mut groups: Vec<Group<'_>> =
        all.into_par_iter().map(|(costs, seed)| Group::new(costs, request, seed, work)).collect();
    for round in 0.. {
        let mut found = Blocks::new(source, design, &groups);
        if let Some((pairs, bound)) = pairs.filter(|_| !design.joins || source.quick_floor() == 0.0)
            && found.rounds.iter().all(|it| it.blocks.len() == pairs.len())
        {
            found.bounds[0] = found.bounds[0].max(bound * design.rounds as f64).min(found.weight);
        }
        let (gap, bound) = (found.weight - found.bounds[0], found.bounds[0]);
        found.is_optimal =
            groups.iter().all(Group::has_first_aims) && gap <= TOLERANCE * found.weight.abs();
        let paired = len - found.rounds[0].unmatched.len();
        (control.report)(&Progress { items: len, paired, round, lower_bound: bound });
        let is_done = gap <= control.gap.max(TOLERANCE) * bound.abs()
            || (work >= usual && !control.has_deadline)
            || groups.iter().all(Group::is_settled);
        if is_done || (control.should_stop)() {
            return found;
        }
        work *= 2.0;
        groups.par_iter_mut().for_each(|it| it.improve(work));
    }
    unreachable!("the rounds have no end")
}
