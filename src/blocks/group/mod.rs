//! The search in one group from end to end. No block crosses groups.

mod bounds;

use rayon::prelude::*;

use super::anneal::anneal;
use super::columns::Partition;
use super::costs::{Costs, History, Penalized};
use super::cover::lightest;
use super::neighbors::{MOST_WITH_WHOLE_LISTS, Neighbors};
use super::reassign::{reassign, rematch};
use super::repair::repair;
use super::rota::{is_fair, repeats, round_robin, spread_out};
use super::shape::{Design, Seating, shape};
use super::start::{add_greedily, first_seating, most_blocks, seat_the_rest};
use crate::random::SplitMix64;

/// The blocks that a bound may list, and the steps of branch and bound, in all groups together.
const MOST_COLUMNS: f64 = 3e6;
const MOST_STEPS: f64 = 1e8;
/// Up to this many items, one round is annealed so many times over, which beats one longer run.
const MOST_WITH_RESTARTS: usize = 200;
const RESTARTS: usize = 8;
/// Restarts are dropped if all groups together would measure more distances than this.
const MOST_RESTART_WORK: f64 = 1e8;
/// With so many rounds of history to look up, a distance takes about twice as long.
const ROUNDS_PER_DISTANCE: usize = 16;
/// The passes of exact assignment after an annealing: so many items' worth, within these limits.
const REASSIGNED_ITEMS: f64 = 1e5;
const REASSIGNMENTS: [usize; 2] = [1, 24];
/// Pairs are matched exactly, so annealing has only to place the turns.
const SHARE_FOR_PAIRS: f64 = 1.0 / 16.0;

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) design: Design,
    /// For blocks of two, each item's partner in a best matching.
    pub(super) mates: Option<&'a [u32]>,
    /// Of one item in all, by which the groups share each budget.
    pub(super) share: f64,
    pub(super) should_stop: &'a (dyn Fn() -> bool + Sync),
}

pub(super) struct Group<'a> {
    costs: Costs<'a>,
    request: Request<'a>,
    random: SplitMix64,
    rounds: Vec<Seating>,
    history: History,
    /// No round can have more blocks.
    pub(super) most: usize,
    /// See [`repeats`].
    pub(super) repeats: [usize; 2],
    /// On one round of the shape of the first.
    round_bound: f64,
    /// On the total of all rounds.
    pub(super) bound: f64,
}

impl<'a> Group<'a> {
    /// After a search that measures about `work` distances for each item and round.
    pub(super) fn new(costs: Costs<'a>, request: Request<'a>, seed: u64, work: f64) -> Self {
        let (design, items) = (request.design, &costs.items);
        let matched = request.mates.map(|mates| {
            let mut numbers: Vec<(u32, u32)> = items.iter().copied().zip(0..).collect();
            numbers.sort_unstable();
            let mate = |item: u32| {
                Some(
                    numbers[numbers.binary_search_by_key(&mates[item as usize], |it| it.0).ok()?].1,
                )
            };
            (0..)
                .zip(items)
                .filter_map(|(a, &item)| Some(vec![a, mate(item).filter(|&b| a < b)?]))
                .collect::<Seating>()
        });
        let most = matched.as_ref().map_or_else(|| most_blocks(&costs, design.size), Vec::len);
        let (rounds, history) =
            (vec![Vec::new(); design.rounds], History::new(costs.len(), design.rounds));
        let mut group = Self {
            costs,
            request,
            random: SplitMix64(seed),
            rounds,
            history,
            most,
            repeats: [0; 2],
            round_bound: f64::MIN,
            bound: f64::MIN,
        };
        if most > 0 {
            group.schedule(matched, work);
            group.bound_one_round();
        }
        group.bound = group.bound_all_rounds();
        group
    }

    /// By item.
    pub(super) fn blocks(&self, round: usize) -> impl Iterator<Item = Vec<usize>> {
        self.rounds[round]
            .iter()
            .map(|it| it.iter().map(|&it| self.costs.items[it as usize] as usize).collect())
    }

    /// Whether all that comes before the total is proved to be at its best.
    pub(super) fn has_first_aims(&self) -> bool {
        let is_even = |seating: &Seating| {
            let shape = shape(seating);
            shape.iter().map(|it| it.0 * it.1).sum::<usize>() == self.costs.len()
                && shape[shape.len() - 1].0 <= shape[0].0 + 1
        };
        let is_full = |it: &Seating| {
            it.len() == self.most && (!self.request.design.joins || self.most == 0 || is_even(it))
        };
        self.rounds.iter().all(is_full)
            && self.repeats[0] == self.repeats[1]
            && is_fair(&self.history.turns)
    }

    fn share(&self) -> f64 {
        self.request.share * self.costs.len() as f64
    }

    fn penalized(&self) -> Penalized<'_> {
        Penalized { costs: &self.costs, history: &self.history }
    }

    fn has_round_robin(&self) -> bool {
        let design = self.request.design;
        design.size == 2 && self.costs.is_free() && !(design.joins && self.costs.len() % 2 == 1)
    }

    /// Makes the rounds one by one, and then together if that leaves repeats.
    fn schedule(&mut self, matched: Option<Seating>, work: f64) {
        let (Request { design, should_stop, .. }, len) = (self.request, self.costs.len());
        let has_robin = self.has_round_robin();
        // Up to half of all rounds, the next can always be made (Dirac, 1952).
        if !(has_robin && design.rounds > len / 2) {
            for round in 0..design.rounds {
                let seating = self.seat(matched.clone());
                self.rounds[round] = self.polished(seating, work);
                self.history.record(round, &self.rounds[round], true);
            }
            self.repeats = repeats(&self.costs, &self.rounds);
            if design.rounds == 1
                || (self.repeats[0] == self.repeats[1] && is_fair(&self.history.turns))
            {
                return;
            }
        }
        if has_robin {
            let mut order: Vec<u32> = (0..len as u32).collect();
            self.random.shuffle(&mut order);
            self.rounds = round_robin(&order, design.rounds);
        } else {
            let (turns, share) = (self.history.turns.clone(), self.share());
            spread_out(&self.costs, &mut self.rounds, turns, share, &mut self.random, should_stop);
        }
        self.history = History::new(len, design.rounds);
        (0..design.rounds).for_each(|it| self.history.record(it, &self.rounds[it], true));
        self.polish_rounds(work);
    }

    /// Valid blocks for one more round: as many as it finds, with the rest among them if they are to join.
    fn seat(&mut self, matched: Option<Seating>) -> Seating {
        let (Request { design, should_stop, .. }, share) = (self.request, self.share());
        let (costs, random) =
            (Penalized { costs: &self.costs, history: &self.history }, &mut self.random);
        let mut seating =
            matched.unwrap_or_else(|| first_seating(costs, design.size, self.most, should_stop));
        if !repair(&self.costs, &mut seating, share, random, should_stop) {
            seating.retain(|it| self.costs.is_valid(it));
            add_greedily(&self.costs, &mut seating, design.size);
        }
        while seating.len() < self.most
            && self.costs.len() <= MOST_WITH_WHOLE_LISTS
            && let Some(all) = Partition::new(
                &self.costs,
                &[(design.size, seating.len() + 1)],
                MOST_COLUMNS * share,
            )
            .filter(|it| it.is_whole)
        {
            match lightest(
                &all,
                &vec![0.0; self.costs.len()],
                f64::INFINITY,
                (MOST_STEPS * share) as usize / design.rounds,
            ) {
                (Some(more), _) => seating = more,
                (None, true) => self.most = seating.len(),
                (None, false) => break,
            }
        }
        // Where no kind is left to join a block, to force one in is in vain.
        if design.joins
            && !seating.is_empty()
            && self.costs.kinds().is_none_or(|it| it.len() > design.size)
        {
            let (mut joined, is_few) = (
                seating.clone(),
                self.costs.len() - seating.len() * design.size <= 4 * design.size,
            );
            seat_the_rest(costs, &mut joined, !is_few);
            match repair(&self.costs, &mut joined, share, random, should_stop) {
                true => seating = joined,
                false => seat_the_rest(costs, &mut seating, true),
            }
        }
        seating
    }

    /// A whole round robin weighs the same in any order, and its own keeps any repeats to the end.
    pub(super) fn is_settled(&self) -> bool {
        self.most == 0
            || (self.has_round_robin() && self.rounds.len() >= (self.costs.len() - 1) | 1)
    }

    /// Searches once more, with this much work.
    pub(super) fn improve(&mut self, work: f64) {
        let had_repeats = self.repeats[0] > 0;
        self.polish_rounds(work);
        if had_repeats != (self.repeats[0] > 0) {
            self.bound = self.bound_all_rounds();
        }
    }

    /// Searches each round again, beside all the others.
    fn polish_rounds(&mut self, work: f64) {
        for round in 0..if self.is_settled() { 0 } else { self.rounds.len() } {
            let seating = std::mem::take(&mut self.rounds[round]);
            self.history.record(round, &seating, false);
            self.rounds[round] = self.polished(seating, work);
            self.history.record(round, &self.rounds[round], true);
        }
        self.repeats = repeats(&self.costs, &self.rounds);
    }

    /// A seating of the same shape that is no worse.
    fn polished(&mut self, seating: Seating, work: f64) -> Seating {
        let (Request { design, should_stop, share, .. }, len) = (self.request, self.costs.len());
        if seating.is_empty() || should_stop() {
            return seating;
        }
        let mut random = SplitMix64(self.random.next());
        let (costs, breadth) = (self.penalized(), Neighbors::breadth(design));
        let (mut least, mut best) = (costs.total(&seating), seating);
        let mut offer = |found: Seating, best: &mut Seating| {
            let sums = costs.total(&found);
            if sums <= least && found.len() == best.len() {
                (least, *best) = (sums, found);
            }
        };
        // A tiny group has few seatings, and a long history makes each distance slow.
        let work = work.min((len as f64).powi(3))
            * if design.size == 2 { SHARE_FOR_PAIRS } else { 1.0 }
            / (1 + design.rounds / ROUNDS_PER_DISTANCE) as f64;
        let restarts = if len <= MOST_WITH_RESTARTS
            && design.rounds == 1
            && work * RESTARTS as f64 / share < MOST_RESTART_WORK
        {
            RESTARTS
        } else {
            1
        };
        let seeds: Vec<u64> = (0..restarts).map(|_| random.next()).collect();
        let found: Vec<Seating> = seeds
            .into_par_iter()
            .map(|seed| anneal(costs, &best, (breadth, work), seed, should_stop))
            .collect();
        found.into_iter().for_each(|it| offer(it, &mut best));
        let passes = ((REASSIGNED_ITEMS * share) as usize / design.rounds)
            .clamp(REASSIGNMENTS[0], REASSIGNMENTS[1].min(len));
        for _ in (0..passes).take_while(|_| !should_stop()) {
            // Weights too great for the exact solvers leave the seating as it is.
            reassign(costs, &best, 2 * breadth, &mut random)
                .into_iter()
                .for_each(|it| offer(it, &mut best));
        }
        if design.size == 2 && !should_stop() {
            rematch(costs, &best).into_iter().for_each(|it| offer(it, &mut best));
        }
        best
    }
}
