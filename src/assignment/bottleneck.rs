//! The least radius within which the most pairs are still possible.

use super::Certificate;
use super::flow::SOURCES;
use super::level::Level;
use super::most::{Most, Paths};
use super::optimize::{Solution, lightest, pairs_of};
use super::refine::refined;
use super::start::nearest_sinks;
use super::weights::Weights;
use crate::abandon::attempt;
use crate::graph::Pair;
use crate::problem::{Control, RadiusProbes};

/// The lightest of the assignments whose longest pair is shortest, and a lower bound on that pair.
pub(crate) fn least_longest(
    weights: Weights<'_>,
    wanted: usize,
    control: &Control<'_>,
) -> (Solution, f64) {
    let weights = Weights { watch: control.watch, ..weights };
    let level = Level::finest(weights);
    let most = Most::new(&level, Vec::new());
    let (count, cover) = (most.count().min(wanted), most.covering_items(&level));
    if count == 0 {
        return (refined(weights, control, lightest(level, most, wanted, control)), 0.0);
    }
    let has_most_pairs = most.is_proved || count == wanted;
    // The lightest `count` of some pairs, with the heaviest of those last.
    let lightest_of = |level: &Level<'_>, most: &Most| {
        let pairs = pairs_of(level, &most.flows);
        let mut weighed: Vec<(f64, Pair)> = weights.of_all(&pairs).into_iter().zip(pairs).collect();
        weighed.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
        weighed.truncate(count);
        weighed
    };
    let floor = attempt(|| weights.lightest().into_iter().fold(0.0, f64::min))
        .unwrap_or_else(|| weights.quick_floor());
    // Nothing below `low` is possible, and `best` is.
    let (mut low, mut best, mut too_few) = (floor, lightest_of(&level, &most), None);
    let (mut latest, mut paths) = (most.flows, Paths::default());
    // A maximum distance changes no node, so one probe's flows and candidates can start the next.
    let mut probe = |level: &Level<'_>, radius: f64| {
        // That does not hold for a level whose index was cut short.
        weights.watch.checkpoint();
        latest.retain(|flow| level.weight(flow.ends) <= radius);
        paths.keep_allowed(level);
        let most = Most::by(&mut paths, level, std::mem::take(&mut latest));
        latest.clone_from(&most.flows);
        Some(most).filter(|it| it.is_proved || it.count() >= count)
    };
    let solved = attempt(|| {
        // Where sinks are plenty, the answer is often the distance of the loneliest source.
        let sources: Vec<usize> = (0..level.parts[SOURCES].items.len()).collect();
        let mut nearest: Vec<f64> =
            nearest_sinks(&level, &sources, low).into_iter().map(|it| it.1).collect();
        nearest.sort_unstable_by(f64::total_cmp);
        let guess = nearest.get(count - 1).or(nearest.last()).copied().unwrap_or(low);
        let (mut guesses, mut probes) =
            ([guess.next_down(), guess].into_iter(), RadiusProbes::default());
        while best[count - 1].0 - low > control.gap * low.abs() && !(control.should_stop)() {
            let high = best[count - 1].0;
            let radius = guesses
                .find(|it| (low..high).contains(it))
                .unwrap_or_else(|| probes.next(low, high));
            let conditions = weights.conditions.within(radius);
            let level = Level::finest(Weights { conditions: &conditions, ..weights });
            match probe(&level, radius)? {
                most if most.count() < count => {
                    (low, too_few) = (radius.next_up(), Some(most.covering_items(&level)))
                }
                most => best = lightest_of(&level, &most),
            }
        }
        let conditions = weights.conditions.within(best[count - 1].0);
        let level = Level::finest(Weights { conditions: &conditions, ..weights });
        let most = probe(&level, best[count - 1].0)?;
        Some(refined(level.weights, control, lightest(level, most, count, control)))
    });
    let mut solution = solved.flatten().unwrap_or_else(|| {
        let (weights, pairs) = best.into_iter().unzip();
        let (lower_bound, certificate) = (count as f64 * floor, Certificate::new(Vec::new(), None));
        Solution {
            pairs,
            #[cfg(test)]
            amounts: Vec::new(),
            weights,
            lower_bound,
            is_lightest: false,
            has_most_pairs,
            certificate,
            quota: count,
            least: floor,
        }
    });
    solution.has_most_pairs = has_most_pairs;
    solution.certificate.cover = cover;
    solution.certificate.least_longest = Some((low.to_bits(), too_few.unwrap_or_default()));
    (solution, low)
}
