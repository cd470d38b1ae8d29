//! A start for a full matching with places to spare: each sink that needs a partner takes its nearest.
//!
//! No dual of a sink can then rise, so pricing the sources alone finds every pair that matters.

use crate::assignment::flow::{Flow, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::pricing::{Pricer, Query};
use crate::assignment::rounds::Start;
use crate::exact::{MAX_CEILING, Units};

/// The duals, and the flows that are tight under them.
pub(in crate::assignment) fn nearest_start(
    level: &Level<'_>,
    units: Units,
    ceiling: i64,
) -> (Start, Vec<Flow>) {
    let (zeros, needs) = (vec![0; level.lens()[SOURCES]], &level.parts[SINKS].lower_bounds);
    let needy = (0..).zip(needs).filter(|it| *it.1 > 0);
    let queries: Vec<Query> =
        needy.map(|(node, _)| Query { node, count: 1, below: MAX_CEILING }).collect();
    let found = Pricer::new(level, SINKS, &zeros, units, 0).best_arcs(&zeros, &queries);
    let (mut duals, mut flows) = (vec![0; level.lens()[SINKS]], Vec::new());
    let ([mut spare, _], [has_ceiling, _]) = (level.spare(&[]), level.scarce_nodes());
    for (sink, arc) in
        queries.iter().zip(found).filter_map(|(query, arcs)| Some((query.node, *arcs.first()?)))
    {
        let source = arc.head as usize;
        duals[sink as usize] = arc.cost - if has_ceiling[source] { ceiling } else { 0 };
        let amount = needs[sink as usize].min(spare[source]);
        spare[source] -= amount;
        flows.extend((amount > 0).then_some(Flow { ends: [arc.head, sink], amount }));
    }
    (Start { duals, ceiling, seeds: None }, flows)
}
