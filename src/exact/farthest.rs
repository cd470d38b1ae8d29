//! A space whose distances count against the total, so that far pairs are best.
//!
//! No index helps to find those, so every pass looks at all pairs and keeps none. Each item's
//! farthest items are the same few on the hull, and make poor candidates. Good ones have little
//! slack under the duals of a sample, which is solved first, and a smaller sample before it.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::blossom::{Arcs, CostEdge};
use super::problem::{Candidates, LEEWAY_BITS, PriceRequest, Prices, Problem};
use super::range_min::RangeMin;
use super::rounds::{Goal, Hints, Outcome, Rounds};
use super::tuning::{FAR_PAIRS_PER_VERTEX, MOST_WITHOUT_SAMPLE, SAMPLE_THINNING};
use super::units::{PROHIBITIVE, Units};
use crate::Space;
use crate::abandon::attempt;
use crate::graph::{NONE, Pair};
use crate::index::arranged;
use crate::problem::{Conditions, Control, Source};
use crate::random::TieBreak;
use crate::space::Watch;

pub(super) struct Farthest<'a> {
    /// Numbered by vertex.
    space: Space<'a>,
    max_distance: f64,
    conditions: Conditions<'a>,
    indexes: Vec<u32>,
    /// Each vertex's lightest allowed pair, or 0.
    lightest: OnceLock<Vec<f64>>,
    /// For a sample, the duals that the one before it suggests.
    guess: Option<Vec<i64>>,
}

impl<'a> Farthest<'a> {
    pub(super) fn new(
        space: &Space<'a>,
        max_distance: f64,
        conditions: &Conditions<'a>,
        mut indexes: Vec<u32>,
    ) -> Self {
        conditions.ties.shuffle(&mut indexes);
        indexes.sort_by_key(|&index| conditions.groups().map(|groups| groups[index as usize]));
        let (space, conditions) = (space.select(&indexes), conditions.clone());
        Self { space, max_distance, conditions, indexes, lightest: OnceLock::new(), guess: None }
    }

    fn len(&self) -> usize {
        self.indexes.len()
    }

    /// The other vertices, from the next one on, so that ties spread their choices.
    fn others(&self, u: usize) -> impl Iterator<Item = usize> + use<> {
        // Each task of a parallel loop must give up by itself, and should do so at once.
        self.space.watch().checkpoint();
        (u + 1..self.len()).chain(0..u)
    }

    #[inline]
    fn allows(&self, u: usize, v: usize, distance: f64) -> bool {
        let (a, b) = (self.indexes[u] as usize, self.indexes[v] as usize);
        distance <= self.max_distance && self.conditions.allows(a, b, 0.0 - distance)
    }

    fn lightest(&self) -> &[f64] {
        let of = |u: usize| {
            let farther = |most: f64, v: usize| match self.space.distance(u, v) {
                distance if distance > most && self.allows(u, v, distance) => distance,
                _ => most,
            };
            0.0 - self.others(u).fold(0.0, farther)
        };
        let rough = || {
            let space = &self.space.watched(Watch::NONE);
            vec![
                Source::Negated { space, max_distance: self.max_distance }.quick_floor();
                self.len()
            ]
        };
        self.lightest.get_or_init(|| {
            attempt(|| (0..self.len()).into_par_iter().map(of).collect()).unwrap_or_else(rough)
        })
    }

    /// The allowed pairs of `u` that have the least slack under `totals`, as slack, other end and
    /// cost. `adjust` may raise a slack, or reject its pair.
    fn tightest(
        &self,
        u: usize,
        units: Units,
        totals: &[i64],
        adjust: impl Fn(usize, i64, f64) -> Option<i64>,
    ) -> Vec<(i64, u32, i64)> {
        let (mut found, mut to_beat) = (Vec::with_capacity(FAR_PAIRS_PER_VERTEX + 1), i64::MAX);
        for v in self.others(u) {
            let distance = self.space.distance(u, v);
            let cost = cost_of(units, distance);
            let slack = cost - totals[u] - totals[v];
            if slack < to_beat
                && self.allows(u, v, distance)
                && let Some(slack) = adjust(v, slack, distance).filter(|&it| it < to_beat)
            {
                found.insert(
                    found.partition_point(|it: &(i64, _, _)| it.0 <= slack),
                    (slack, v as u32, cost),
                );
                found.truncate(FAR_PAIRS_PER_VERTEX);
                to_beat = found.get(FAR_PAIRS_PER_VERTEX - 1).map_or(to_beat, |it| it.0);
                // Where all pairs are free, any that are tight are as good as the rest.
                if units.is_free() && to_beat <= 0 && (to_beat < 0 || totals[u] == 0) {
                    break;
                }
            }
        }
        found
    }

    /// Duals that are about right, from ever larger random samples without side conditions.
    fn guess_duals(&self, units: Units) -> Vec<i64> {
        let order = TieBreak::Seeded(1).order(self.len());
        let thinner =
            |&size: &usize| (size > MOST_WITHOUT_SAMPLE).then_some((size / SAMPLE_THINNING) & !1);
        let sizes: Vec<usize> = std::iter::successors(thinner(&self.len()), thinner).collect();
        // The highest dual that the sample before allows a vertex.
        let extend = |solved: &[i64], vertices: &[u32]| -> Vec<i64> {
            let highest = |&v: &u32| {
                let slack = |(&u, total): (&u32, &i64)| {
                    cost_of(units, self.space.distance(u as usize, v as usize)) - total
                };
                order.iter().zip(solved).map(slack).min().unwrap_or(0)
            };
            vertices.par_iter().map(highest).collect()
        };
        let mut solved = Vec::new();
        for &size in sizes.iter().rev() {
            let mut sample =
                Self::new(&self.space, f64::INFINITY, &Conditions::default(), order[..size].into());
            sample.guess = Some(extend(&solved, &order[..size]));
            let seeds: Vec<_> = (0..size as u32).step_by(2).map(|u| (u, u + 1)).collect();
            let watch = self.space.watch();
            // Once the run is overdue, this gives up on all the samples.
            let should_stop = &|| watch.check().is_err();
            let control = Control {
                certify: true,
                should_stop,
                is_overdue: should_stop,
                ..Control::default()
            };
            let hints = Hints { seeds: &seeds, surplus: &[] };
            let duals = Rounds::new(&sample, &control, Goal::least_total(units), 0, hints)
                .and_then(|mut rounds| {
                    while rounds.advance() == Outcome::Paused {}
                    rounds.bound.duals
                });
            watch.checkpoint();
            solved = duals.map_or(Vec::new(), |it| it.totals);
        }
        extend(&solved, &Vec::from_iter(0..self.len() as u32))
    }
}

/// A pair that is farther than any allowed one, as a sample may have, costs 0.
#[inline(always)]
fn cost_of(units: Units, distance: f64) -> i64 {
    units.negated_cost(distance).max(0)
}

impl Problem for Farthest<'_> {
    fn indexes(&self) -> &[u32] {
        &self.indexes
    }

    fn weight_floor(&self) -> f64 {
        self.lightest().iter().copied().fold(0.0, f64::min)
    }

    fn total_floor(&self) -> f64 {
        self.lightest().iter().sum::<f64>() / 2.0
    }

    /// It is negative, as the weights are.
    fn leeway(&self) -> f64 {
        -(0.5f64.powi(LEEWAY_BITS))
    }

    fn has_shortcuts(&self) -> bool {
        false
    }

    fn obvious_pairs(&self) -> Option<Vec<Pair>> {
        if self.conditions.bans_pairs() || self.max_distance != f64::INFINITY {
            return None;
        }
        let group =
            |v: &u32| self.conditions.groups().map(|it| it[self.indexes[*v as usize] as usize]);
        let (vertices, mut pairs) = (Vec::from_iter(0..self.len() as u32), Vec::new());
        for members in vertices.chunk_by(|a, b| group(a) == group(b)) {
            // In the order of a k-d tree, the k-th item from each end lie in opposite cells.
            let (_, order) = arranged(&self.space.select(members), TieBreak::InOrder);
            let index = |&at: &u32| self.indexes[members[at as usize] as usize] as usize;
            pairs.extend(
                order.iter().map(index).zip(order.iter().rev().map(index)).take(order.len() / 2),
            );
        }
        Some(pairs)
    }

    fn candidates(&self, units: Units, seeds: &[(u32, u32)]) -> Candidates {
        let guess = match &self.guess {
            _ if units.is_free() => vec![0; self.len()],
            Some(guess) => guess.clone(),
            None => self.guess_duals(units),
        };
        let tightest = |u| self.tightest(u, units, &guess, |_, slack, _| Some(slack));
        let lists: Vec<_> = (0..self.len()).into_par_iter().map(tightest).collect();
        // If each end takes half of its least slack, no pair is left with less than none.
        let start = guess
            .iter()
            .zip(&lists)
            .map(|(dual, list)| dual + list.first().map_or(0, |it| it.0 >> 1));
        let listed = (0..)
            .zip(&lists)
            .flat_map(|(u, list)| list.iter().map(move |it| (it.1.min(u), it.1.max(u), it.2)));
        let seed = |&(u, v): &(u32, u32)| {
            (u.min(v), u.max(v), cost_of(units, self.space.distance(u as usize, v as usize)))
        };
        let mut edges: Vec<CostEdge> = listed.chain(seeds.iter().map(seed)).collect();
        edges.par_sort_unstable();
        edges.dedup();
        Candidates {
            arcs: Arcs::from_edges(self.len(), edges.iter().copied()),
            complete_below: vec![0; self.len()],
            start: Some(start.collect()),
        }
    }

    fn price(&self, request: &PriceRequest<'_>) -> Option<Prices> {
        let PriceRequest { units, duals, arcs, is_changed, .. } = *request;
        let shared = RangeMin::new(&duals.shared);
        let search = |u: usize| {
            let adjust = |v: usize, slack: i64, distance: f64| {
                // The slack inside a frozen blossom is hidden, and known to hold.
                let joint = Some(shared.between(duals.ranks[u], duals.ranks[v]))
                    .filter(|&it| it < PROHIBITIVE)?;
                let exact = slack + 2 * joint;
                match exact + (units.cost(distance) >> LEEWAY_BITS) {
                    lenient if lenient < 0 => Some(lenient),
                    // A pair with negative slack cannot be an edge without a repair.
                    _ => (exact >= 0 && !arcs.contains(u as u32, v as u32)).then_some(exact),
                }
            };
            let is_suspect = if units.is_free() { duals.totals[u] > 0 } else { is_changed[u] };
            (!(request.should_stop)()).then(|| {
                if is_suspect { self.tightest(u, units, &duals.totals, adjust) } else { Vec::new() }
            })
        };
        let lists: Option<Vec<_>> = (0..self.len()).into_par_iter().map(search).collect();
        let mut prices = Prices::default();
        for (u, list) in (0..NONE).zip(lists?).filter(|it| it.1.first().is_some_and(|it| it.0 < 0))
        {
            prices.excess.push((u, -list[0].0));
            prices.unfinished.push(u);
            for (slack, v, cost) in list {
                prices.edges.push((u, v, cost));
                prices.violated.extend((slack < 0).then_some((u, v, cost)));
            }
        }
        Some(prices)
    }
}
