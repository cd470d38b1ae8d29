//! Hands the two sets of a dataset to the solvers.

use std::borrow::Cow;
use std::sync::Arc;

use super::conditions::Conditions;
use crate::assignment::Sides;
use crate::data::dataset::{Dataset, Kind, Pool, Sets};
use crate::data::message::{ErrorKind, InputError, Notices, Result};
use crate::data::table::Rows;
use crate::graph::Pair;
use crate::problem::{Rule, Source};
use crate::{Error, Matcher};

/// The items as the solver numbers them: the first set, then the second.
pub(super) struct Lineup {
    pub(super) items: Arc<[u32]>,
    /// By item.
    places: Vec<u32>,
    pub(super) first_len: usize,
}

impl Lineup {
    pub(super) fn new(dataset: &Dataset, sets: &Sets) -> Self {
        let is_first = |&item: &u32| sets.is_first[dataset.kept.row(item as usize)];
        let (mut items, second): (Vec<u32>, Vec<u32>) =
            (0..dataset.kind.len() as u32).partition(is_first);
        let (first_len, mut places) = (items.len(), vec![0; dataset.kind.len()]);
        items.extend(second);
        (0..).zip(&items).for_each(|(place, &item)| places[item as usize] = place);
        Self { items: items.into(), places, first_len }
    }

    pub(super) fn arrange<'a>(&self, mut matcher: Matcher<'a>) -> Matcher<'a> {
        if !self.items.is_sorted() {
            matcher
                .conditions
                .rules
                .iter_mut()
                .for_each(|rule| *rule = rule.rearrange(&self.items));
            if let Some(costs) = &mut matcher.conditions.own_costs {
                *costs = self.items.iter().map(|&it| costs[it as usize]).collect();
            }
        }
        // A history may well hold two rows that are now in one set.
        for rule in &mut matcher.conditions.rules {
            if let Rule::Forbidden(pairs) = rule {
                Arc::make_mut(pairs).retain(|&(a, b)| (a < self.first_len) != (b < self.first_len));
            }
        }
        matcher
    }
}

impl Dataset {
    /// Runs `job` on the two sets, and on all the items together unless they are a table of costs.
    pub(super) fn with_sides<T>(
        &self,
        sets: &Sets,
        lineup: &Lineup,
        notices: &mut Notices,
        job: impl FnOnce(&Sides<'_>, Option<Source<'_>>) -> crate::Result<T>,
    ) -> Result<T> {
        let run = |sides: Sides<'_>, source: Option<Source<'_>>| {
            let rows =
                lineup.items[..lineup.first_len].iter().map(|&item| self.kept.row(item as usize));
            let options = self.options();
            let mut sides = match &sets.capacities {
                Some(capacities) => sides.capacities(rows.map(|row| capacities[row])),
                None => options.ratio.into_iter().fold(sides, Sides::ratio),
            };
            sides = options.reuse.map(|it| it.0).into_iter().fold(sides, Sides::reuse);
            sides = options
                .pairs
                .into_iter()
                .fold(sides, Sides::pairs)
                .min_ratio(options.min_ratio.unwrap_or(0));
            sides.is_full = options.full;
            job(&sides, source)
        };
        let outcome = match &self.kind {
            Kind::TwoSets(Pool::Costs(costs), _) => self
                .raised_costs(costs)
                .and_then(|it| run(Sides::of_costs(&it, costs.len(), costs.width)?, None)),
            _ => self.with_source(false, notices, |source| match source {
                Source::Graph(graph) => {
                    run(Sides::of_graph(&graph, lineup.first_len)?, Some(source))
                }
                Source::Space(space) | Source::Negated { space, .. } => {
                    let arranged = if lineup.items.is_sorted() {
                        space.clone()
                    } else {
                        space.select(&lineup.items)
                    };
                    run(Sides::of_space(&arranged, lineup.first_len)?, Some(source))
                }
            }),
        };
        outcome.map_err(|error| self.locate(error))
    }

    fn raised_costs<'c>(&self, costs: &'c Rows) -> crate::Result<Cow<'c, [f64]>> {
        if self.options().power.is_none() {
            return Ok(Cow::Borrowed(&costs.values));
        }
        let raise = |(at, &cost): (usize, &f64)| {
            let fault = match self.raised(cost) {
                _ if cost < 0.0 => "is negative",
                // Infinity would forbid the pair.
                f64::INFINITY if cost.is_finite() => "would be too large for a number",
                raised => return Ok(raised),
            };
            let (a, b) = (self.name(at / costs.width), self.column_name(at % costs.width));
            Err(Error::parameter("power", format!("the cost between {a} and column {b} {fault}")))
        };
        costs.values.iter().enumerate().map(raise).collect()
    }

    /// The pairs and the conditions of a certificate, as the solvers number the items.
    pub(super) fn line_up(
        &self,
        conditions: &Conditions,
        pairs: &[Pair],
    ) -> Result<(&Sets, Lineup, Vec<Pair>, Matcher<'static>)> {
        let refusal = |cause: String| InputError::new(cause).of_kind(ErrorKind::Rejected);
        let sets = self.sets().ok_or_else(|| refusal("it is for two sets".into()))?;
        let lineup = Lineup::new(self, sets);
        let places = |&pair: &Pair| {
            let (a, b) = self.kept.items_of(self.rows_of(pair))?;
            let [a, b] = [*lineup.places.get(a)? as usize, *lineup.places.get(b)? as usize];
            Some((a, b.checked_sub(lineup.first_len)?)).filter(|_| a < lineup.first_len)
        };
        let placed = pairs.iter().map(|pair| {
            places(pair)
                .ok_or_else(|| refusal(format!("the pair {pair:?} does not join the two sets")))
        });
        let (pairs, matcher) = (
            placed.collect::<Result<Vec<Pair>>>()?,
            lineup.arrange(conditions.impose(Matcher::new(), self)?),
        );
        Ok((sets, lineup, pairs, matcher))
    }
}
