//! The optimum on a line where all the mass of both sides moves, which takes only a sort.

use super::stops::{Stop, direction, stops};
use crate::assignment::flow::{Flow, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::pricing::is_convex;

/// The flows in order along the line, and the duals of the sinks. Nothing if the level is of another kind.
pub(in crate::assignment) fn staircase(level: &Level<'_>) -> Option<(Vec<Flow>, Vec<f64>)> {
    let is_free = level.weights.is_complete() && level.scarce_sides.len() == 1;
    let layout = level.weights.indexable()?.layout().filter(|it| is_free && is_convex(it))?;
    let axis = direction(layout)?.0;
    let all = stops(level, &|item| layout.row(item)[axis]);
    let mut queues = [SOURCES, SINKS]
        .map(|side| all.iter().filter(move |it| it.side == side).map(|it: &Stop| it.node));
    let (mut ends, mut spare) =
        ([queues[SOURCES].next()?, queues[SINKS].next()?], level.spare(&[]));
    let (mut flows, mut duals) = (Vec::new(), level.lens().map(|len| vec![0.0; len]));
    let mut side = SOURCES;
    // Each step takes the next node of one side, whose dual makes the new pair tight.
    loop {
        let at = ends.map(|it| it as usize);
        duals[side][at[side]] = level.weight(ends) - duals[1 - side][at[1 - side]];
        let amount = spare[SOURCES][at[SOURCES]].min(spare[SINKS][at[SINKS]]);
        (0..2).for_each(|side| spare[side][at[side]] -= amount);
        flows.extend((amount > 0).then_some(Flow { ends, amount }));
        side = usize::from(spare[SOURCES][at[SOURCES]] > 0);
        let Some(next) = queues[side].next() else { break };
        ends[side] = next;
    }
    let [_, of_sinks] = duals;
    Some((flows, of_sinks))
}
