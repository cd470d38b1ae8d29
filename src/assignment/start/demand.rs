//! How hard the sources compete for sinks, which decides how the duals are first guessed.

use crate::assignment::Costs;
use crate::assignment::flow::{Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::pricing::{Pricer, Query};
use crate::exact::{MAX_CEILING, Units};

/// With this many times the sources' mass, the sinks may have spare mass nearby, and a sample decides.
const PLENTY_OF_SINKS: Mass = 3;
/// The same for each side against the lower bounds of the other, where only those call for flow. It is
/// greater, since the sample sees one side only.
const PLENTY_FOR_A_COVER: Mass = 32;
/// Demand is contested if more than this share of the sample find their nearest sink taken. Below it,
/// paths stay short, and coarser levels would cost more than they save.
const MOST_REFUSED_SHARE: f64 = 0.35;
/// The sample is of so many runs of so many neighbouring sources, since those are what compete.
const SAMPLE_RUNS: usize = 32;
const SAMPLE_RUN_LEN: usize = 128;
/// Without an index, one source in so many is sampled. Rivals then lie anywhere, so a smaller sample
/// meets too few of them.
const SOURCES_PER_UNINDEXED_SAMPLE: usize = 8;

/// How the sources fare if each takes its nearest sink.
#[derive(Clone, Copy)]
pub(in crate::assignment) enum Demand {
    /// So many want the same sinks that paths are long, and coarser levels pay.
    Contested,
    /// The sinks are nearly all needed, but none is a favourite. Without an index to group like with
    /// like, a coarser level would only add noise.
    Even,
    /// Most get it, and a pair weighs about this much.
    Met(f64),
    /// All the pairs are listed, and there are no coarser levels.
    Listed,
}

/// Judges by a sample. No weight is below `least`.
pub(in crate::assignment) fn demand(level: &Level<'_>, least: f64) -> Demand {
    let [sources, sinks] = &level.parts;
    let [supply, capacity] = level.masses().map(|it| it.iter().sum::<usize>());
    if supply == 0 || capacity == 0 || matches!(level.weights.sides.costs, Costs::Graph(_)) {
        return Demand::Listed;
    }
    let needs = level.parts.each_ref().map(|it| it.lower_bounds.iter().sum::<Mass>());
    let is_tight = match level.weights.sides.is_cover() {
        true => {
            capacity < PLENTY_FOR_A_COVER * needs[SOURCES]
                || supply < PLENTY_FOR_A_COVER * needs[SINKS]
        }
        false => capacity < PLENTY_OF_SINKS * supply,
    };
    let is_indexed = level.weights.indexable().is_some();
    if is_indexed && is_tight {
        return Demand::Contested;
    }
    let (len, runs) = (
        sources.items.len(),
        if is_indexed {
            SAMPLE_RUNS
        } else {
            1 + sources.items.len() / (SOURCES_PER_UNINDEXED_SAMPLE * SAMPLE_RUN_LEN)
        },
    );
    let sample: Vec<usize> = (0..len)
        .step_by((len / runs).max(SAMPLE_RUN_LEN))
        .flat_map(|first| first..len.min(first + SAMPLE_RUN_LEN))
        .collect();
    let (mut wanted, weights): (Vec<u32>, Vec<f64>) =
        nearest_sinks(level, &sample, least).into_iter().unzip();
    wanted.sort_unstable();
    let refused =
        wanted.chunk_by(u32::eq).map(|it| it.len().saturating_sub(sinks.masses[it[0] as usize]));
    match refused.sum::<usize>() as f64 > MOST_REFUSED_SHARE * wanted.len() as f64 {
        true => Demand::Contested,
        false if is_tight => Demand::Even,
        false => Demand::Met(weights.iter().sum::<f64>() / weights.len().max(1) as f64),
    }
}

/// The nearest sink of each of these sources that has any, and their weight.
pub(in crate::assignment) fn nearest_sinks(
    level: &Level<'_>,
    sources: &[usize],
    least: f64,
) -> Vec<(u32, f64)> {
    let any_weight = |&source: &usize| {
        let sinks = &level.parts[SINKS].strata[level.parts[SOURCES].group_of(source as u32)].nodes;
        (!sinks.is_empty()).then(|| level.weight([source as u32, sinks.start as u32]))
    };
    let typical = sources.iter().filter_map(any_weight).filter(|it| it.is_finite());
    let (units, zeros) = (
        Units::new((typical.fold(0.0, f64::max) - least).min(f64::MAX), least),
        vec![0; level.parts[SINKS].items.len()],
    );
    let query = |&node: &usize| Query { node: node as u32, count: 1, below: MAX_CEILING };
    let queries: Vec<Query> = sources.iter().map(query).collect();
    let found = Pricer::new(level, SOURCES, &zeros, units, 0).best_arcs(&zeros, &queries);
    let heads = queries
        .iter()
        .zip(found)
        .filter_map(|(query, arcs)| Some([query.node, arcs.first()?.head]));
    heads.map(|ends| (ends[SINKS], level.weight(ends))).collect()
}
