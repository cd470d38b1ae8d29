//! Bottleneck matching: the least radius within which the most pairs are still possible.
//!
//! Each probe is a maximum matching within a radius. A probe that succeeds lowers the upper end
//! to its longest pair, so the search ends on a distance that occurs.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use crate::abandon::attempt;
use crate::exact::{Solution, lightest, most_pairs, without_twins};
use crate::graph::{Edge, Pair};
use crate::intersection::Overlap;
use crate::oracle::Boruvka;
use crate::problem::{Conditions, Control, RadiusProbes, Rule, Source};
use crate::space::Watch;
use crate::{Error, Result, SpanningForestOracle};

/// The lightest of the matchings whose longest pair is shortest, and a lower bound on that pair.
pub(crate) fn least_longest(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
) -> Result<(Solution, f64)> {
    let mut most = most_pairs(source, conditions, control, conditions.wanted_pairs(source.len()));
    let count = most.pairs.len();
    if count == 0 {
        return Ok((lightest(source, conditions, control, most)?, 0.0));
    }
    let longest = |pairs: &[Pair]| {
        pairs.iter().map(|&pair| source.weight(pair)).fold(f64::NEG_INFINITY, f64::max)
    };
    let among_others = without_twins(source, conditions, control, count);
    let has_twins = among_others.is_some();
    // Nothing below `low` is possible, and `high` is.
    let low = attempt(|| match among_others {
        Some((space, aside)) => parity_bound(Source::Space(&space), count - aside, control.watch),
        None => parity_bound(source, count, control.watch),
    });
    let mut low = low.unwrap_or_else(|| Ok(source.quick_floor()))?;
    let mut high = longest(&most.pairs);
    let mut probes = RadiusProbes::default();
    while high - low > control.gap * low.abs() {
        let radius = probes.next(low, high);
        match probe(source, &conditions.within(radius), control, count, has_twins)? {
            None => break,
            Some(pairs) if pairs.len() < count => low = radius.next_up(),
            Some(pairs) => (high, most.pairs) = (longest(&pairs), pairs),
        }
    }
    let mut too_few = None;
    if control.certify {
        let unhurried = Control { certify: true, ..control.unhurried() };
        too_few = most_pairs(source, &conditions.within(low.next_down()), &unhurried, count).proof;
        if too_few.is_none() && (control.is_overdue)() {
            low = source.quick_floor();
        }
    }
    let mut solution = lightest(source, &conditions.within(high), control, most)?;
    if let Some(certificate) = &mut solution.certificate {
        certificate.set_least_longest(low, too_few);
    }
    Ok((solution, low))
}

/// The most pairs that `conditions` allow, or the shortest `count` of them. `None` if stopped.
fn probe(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
    count: usize,
    has_twins: bool,
) -> Result<Option<Vec<Pair>>> {
    if (control.should_stop)() {
        return Ok(None);
    }
    if let (Source::Space(space), &[Rule::MaxDistance(radius)]) = (source, &conditions.rules[..])
        && !has_twins
    {
        let overlap = Overlap::new().seed(conditions.ties.draw(0)).cancel_when(control.should_stop);
        return match attempt(|| overlap.within(&space.watched(control.watch), radius)) {
            None | Some(Err(Error::Cancelled)) => Ok(None),
            Some(found) => Ok(Some(source.keep_lightest(found?.pairs().to_vec(), count))),
        };
    }
    // A probe only improves the answer, so it ends at the stop.
    let control = Control { certify: false, is_overdue: control.should_stop, ..*control };
    let most = most_pairs(source, conditions, &control, count);
    Ok(most.is_proved.then_some(most.pairs))
}

/// The least radius at which few enough components are odd to leave room for `count` pairs.
/// On scattered points it is usually the answer.
fn parity_bound(source: Source<'_>, count: usize, watch: Watch<'_>) -> Result<f64> {
    let mut edges: Vec<Edge> = match source {
        Source::Space(space) => Boruvka.spanning_tree(&space.watched(watch))?,
        Source::Graph(graph) => graph.edge_list().to_vec(),
        // Without a tree, the lightest pair of all is bound enough.
        Source::Negated { space, .. } => {
            let space = space.watched(watch);
            let farthest = |b: usize| (0..b).map(|a| space.distance(a, b)).fold(0.0, f64::max);
            return Ok(
                0.0 - (0..space.len()).into_par_iter().map(farthest).reduce(|| 0.0, f64::max)
            );
        }
    };
    edges.sort();
    let (mut sets, mut is_odd) = (UnionFind::<u32>::new(source.len()), vec![true; source.len()]);
    let mut possible = 0;
    let reaches_count = |edge: &&Edge| {
        let [a, b] = [edge.low, edge.high].map(|end| is_odd[sets.find_mut(end) as usize]);
        if sets.union(edge.low, edge.high) {
            is_odd[sets.find_mut(edge.low) as usize] = a != b;
            possible += usize::from(a && b);
        }
        possible >= count
    };
    Ok(edges.iter().find(reaches_count).map_or(0.0, Edge::length))
}
