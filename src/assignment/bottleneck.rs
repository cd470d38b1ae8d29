//! The least radius within which the most pairs are still possible.

use super::demand::nearest_holders;
use super::level::Level;
use super::most::Most;
use super::network::ASKERS;
use super::optimize::{Solution, lightest};
use super::weights::Weights;
use crate::problem::{Control, RadiusProbes};

/// The lightest of the assignments whose longest pair is shortest, and a lower bound on that pair.
pub(crate) fn least_longest(
    weights: Weights<'_>,
    wanted: usize,
    control: &Control<'_>,
) -> (Solution, f64) {
    let level = Level::finest(weights);
    let most = Most::new(&level, Vec::new());
    let (count, cover) = (most.count().min(wanted), most.covering_items(&level));
    if count == 0 {
        return (lightest(&level, most, wanted, control), 0.0);
    }
    // The radius that the lightest `count` of some pairs need.
    let needed = |level: &Level<'_>, most: &Most| {
        let mut all = weights.of_all(&level.pairs(&most.flows));
        *all.select_nth_unstable_by(count - 1, f64::total_cmp).1
    };
    // Nothing below `low` is possible, and `high` is.
    let (mut low, mut high) =
        (weights.lightest().into_iter().fold(0.0, f64::min), needed(&level, &most));
    // Where holders are plenty, the answer is often the distance of the loneliest asker.
    let askers: Vec<usize> = (0..level.parts[ASKERS].items.len()).collect();
    let mut nearest: Vec<f64> =
        nearest_holders(&level, &askers, low).into_iter().map(|it| it.1).collect();
    nearest.sort_unstable_by(f64::total_cmp);
    let guess = nearest.get(count - 1).or(nearest.last()).copied().unwrap_or(low);
    let mut guesses = [guess.next_down(), guess].into_iter();
    let (mut probes, mut too_few, mut latest) = (RadiusProbes::default(), Vec::new(), most.flows);
    // A maximum distance changes no node, so the flows of one probe can start the next.
    let mut probe = |level: &Level<'_>, radius: f64| {
        latest.retain(|flow| level.weight(flow.ends) <= radius);
        let most = Most::new(level, std::mem::take(&mut latest));
        latest.clone_from(&most.flows);
        most
    };
    while high - low > control.gap * low.abs() && !(control.should_stop)() {
        let radius =
            guesses.find(|it| (low..high).contains(it)).unwrap_or_else(|| probes.next(low, high));
        let conditions = weights.conditions.within(radius);
        let level = Level::finest(Weights { conditions: &conditions, ..weights });
        match probe(&level, radius) {
            most if most.count() < count => {
                (low, too_few) = (radius.next_up(), most.covering_items(&level))
            }
            most => high = needed(&level, &most),
        }
    }
    let conditions = weights.conditions.within(high);
    let level = Level::finest(Weights { conditions: &conditions, ..weights });
    let mut solution = lightest(&level, probe(&level, high), count, control);
    (solution.certificate.cover, solution.certificate.least_longest) =
        (cover, Some((low.to_bits(), too_few)));
    (solution, low)
}
