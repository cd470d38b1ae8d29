//! Guesses the duals of a level from those of the next coarser one (Mérigot, 2011).

use super::centring::centred_duals;
use crate::abandon::attempt;
use crate::assignment::flow::{Arc, Flow, Lists, Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::most::Most;
use crate::assignment::pricing::Pricer;
use crate::assignment::rounds::{Rounds, Settings, Start};
use crate::assignment::task::{Task, WeighedFlows};
use crate::assignment::weights::Weights;
use crate::exact::{MAX_CEILING, Units};
use crate::problem::{Conditions, Rule};

/// What one solve hands to the next.
pub(in crate::assignment) struct Guess {
    pub(in crate::assignment) start: Start,
    pub(in crate::assignment) units: Units,
    /// About what the next will weigh.
    pub(in crate::assignment) total: f64,
}

impl Task<'_> {
    /// Solves every coarser level roughly, for a guess at the finest. Also returns flows for that,
    /// which may be banned.
    pub(in crate::assignment) fn solve_coarser(
        &self,
        finest: &Level<'_>,
        span: f64,
    ) -> (Option<Guess>, Vec<Flow>) {
        // A rule about single pairs says nothing about their neighbours.
        let mut conditions: Conditions<'_> = finest.weights.conditions.clone();
        conditions
            .rules
            .retain(|it| !matches!(it, Rule::Forbidden(_) | Rule::Filter(_) | Rule::Apart(_)));
        let (weights, mut levels) =
            (Weights { conditions: &conditions, ..finest.weights }, Vec::new());
        while let Some(coarser) = levels.last().unwrap_or(finest).coarser(weights) {
            levels.push(coarser);
        }
        let (mut guess, mut flows) = (None, Vec::new());
        while let Some(level) = levels.pop() {
            let finer = levels.last().unwrap_or(finest);
            flows.retain(|it: &Flow| level.allowed_weight(it.ends).is_some());
            let most =
                Most::new(&level, if level.weights.is_complete() { flows } else { Vec::new() });
            let masses = self.usable_masses(&level, &most);
            let known = self.trimmed(&level, most.flows);
            let span = if known.total.is_finite() {
                self.span(known.total) * self.dual_share
            } else {
                span
            };
            flows = known.flows.clone();
            guess = attempt(|| {
                level.weights.watch.checkpoint();
                let units = self.units(span);
                let settings = self.settings(&level, units, span, known.total);
                let start = self.start(&level, guess.take(), settings);
                let mut rounds =
                    Rounds::new(&level, masses.each_ref().map(|it| &it[..]), settings, start);
                self.run(&mut rounds, None);
                flows = rounds.network.flows();
                flows.extend(level.filling(&flows));
                let WeighedFlows { flows: kept, total } =
                    self.trimmed(&level, std::mem::take(&mut flows));
                flows = kept;
                let start = interpolated(&rounds, finer);
                Guess { start, units, total }
            });
            flows = level.share_out(&flows, |side, node| finer.parts[side].masses[node as usize]);
        }
        (guess, flows)
    }

    /// The masses of a coarser level, less what its rules leave without a partner. That would drive
    /// the duals all the way to the ceiling, though the finest level has a partner for it.
    fn usable_masses(&self, level: &Level<'_>, most: &Most) -> [Vec<Mass>; 2] {
        let (spare, scarce) = (level.spare(&most.flows), level.scarce_nodes());
        [SOURCES, SINKS].map(|side| {
            let usable = |(node, mass): (usize, &Mass)| {
                mass - if self.is_greatest() && scarce[side][node] { spare[side][node] } else { 0 }
            };
            level.parts[side].masses.iter().enumerate().map(usable).collect()
        })
    }

    /// A start in the units of these settings.
    pub(in crate::assignment) fn start(
        &self,
        level: &Level<'_>,
        guess: Option<Guess>,
        settings: Settings,
    ) -> Start {
        let (units, highest) = (settings.units, self.highest_ceiling(settings));
        let Some(Guess { start, units: old, .. }) = guess else {
            return Start { duals: vec![0; level.lens()[SINKS]], ceiling: highest, seeds: None };
        };
        let convert = |cost: i64| {
            (units.count(old.weight(cost as f64)) as i64).clamp(-MAX_CEILING, MAX_CEILING)
        };
        let ceiling = if self.is_limited {
            convert(start.ceiling).clamp(self.lowest_ceiling(), highest)
        } else {
            highest
        };
        let (mut duals, floor) = (start.duals, if self.is_plain { -ceiling } else { -MAX_CEILING });
        for (sinks, &scarce) in level.parts[SINKS].strata.iter().zip(&level.scarce_sides) {
            // Where every source has a partner, duals that have all fallen can all rise again.
            let duals = &mut duals[sinks.nodes.clone()];
            let is_free = self.is_plain && scarce == SOURCES && ceiling == MAX_CEILING;
            let greatest = duals.iter().copied().max().filter(|_| is_free).unwrap_or(0);
            duals.iter_mut().for_each(|it| *it = convert(*it - greatest).max(floor));
        }
        Start { duals, ceiling, seeds: start.seeds }
    }
}

/// Gives each sink of the next finer level the highest dual that the solved sources allow it.
fn interpolated(rounds: &Rounds<'_>, finer: &Level<'_>) -> Start {
    let (level, settings) = (rounds.level, rounds.settings);
    let (duals, sinks) = (centred_duals(rounds), &rounds.network.nodes[SINKS]);
    let pricer = Pricer::new(level, SINKS, &duals, settings.units, settings.tolerance);
    let highest =
        pricer.best_for_members(&duals, &finer.parts[SINKS].items, |node| sinks[node].ceiling);
    Start { duals: highest, ceiling: rounds.ceiling, seeds: Some(seeds(rounds, finer)) }
}

/// For each source of the next finer level, the members of its cluster's partners. With those among the
/// candidates there is a flow as great, however far off the duals are.
fn seeds(rounds: &Rounds<'_>, finer: &Level<'_>) -> Lists {
    let (network, [sources, sinks]) = (&rounds.network, &rounds.level.parts);
    let (clusters, mut lists) =
        (sources.node_of_member(finer.lens()[SOURCES]), Lists::new(finer.lens()[SOURCES]));
    lists.edit_all(|source, list| {
        let links = network.links_of(SOURCES, clusters[source]);
        let partners = links.map(|it| network.links[it as usize].ends[SINKS] as usize);
        list.extend(
            partners.flat_map(|it| sinks.members_of(it)).map(|&head| Arc { head, cost: 0 }),
        );
    });
    lists
}
