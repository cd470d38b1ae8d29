//! Two sets, the costs between them, and how many partners each item may have.

use std::fmt;
use std::ops::Range;

use rayon::prelude::*;

use super::bounds::Bounds;
use crate::exact::Census;
use crate::graph::Graph;
use crate::problem::Conditions;
use crate::space::{MAX_DISTANCE, Watch, check_item_count};
use crate::{Error, Result, Space};

/// The cells of a table that one thread checks together.
const CELLS_PER_TASK: usize = 1 << 14;

/// Two sets, and what it costs to pair an item of the first with one of the second.
///
/// Each item gets at most one partner, unless a method says otherwise. Side conditions on a
/// [`Matcher`](crate::Matcher) number the items together: the first set, then the second.
///
/// ```
/// use metric_matching::{Matcher, assignment::Sides};
///
/// // Two schools with 2 places and 1, and three pupils. The last cannot go to the first school.
/// let minutes = [5.0, 9.0, f64::INFINITY, 4.0, 6.0, 30.0];
/// let found = Matcher::new().assign(&Sides::of_costs(&minutes, 2, 3)?.capacities([2, 1]))?;
/// assert_eq!(found.pairs(), [(0, 0), (0, 1), (1, 2)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Sides<'a> {
    pub(crate) costs: Costs<'a>,
    pub(crate) lens: [usize; 2],
    /// Whether a table has negative costs, and infinite ones.
    pub(super) has_negatives: bool,
    pub(super) has_gaps: bool,
    /// Whether all the costs of a table are whole numbers, so that a bound within 1 proves the very optimum.
    pub(super) is_whole: bool,
    /// Whether some cost is so large that sums of them may overflow.
    pub(super) is_oversized: bool,
    /// The most partners of each item of the first set, and of the second, if that was said.
    limits: [Option<usize>; 2],
    capacities: Option<Vec<usize>>,
    pub(super) min_ratio: usize,
    pub(crate) is_full: bool,
    pub(crate) most_pairs: Option<usize>,
    /// In place of all those.
    pub(super) bounds: Option<&'a Bounds>,
}

/// Items are numbered through the first set and on through the second.
#[derive(Clone)]
pub(crate) enum Costs<'a> {
    Space(Space<'a>),
    /// A row for each item of the first set.
    Table(&'a [f64]),
    Graph(Graph<'a>),
}

impl<'a> Sides<'a> {
    /// The first `first_len` items of a space, against the rest.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if there are not so many.
    pub fn of_space(space: &Space<'a>, first_len: usize) -> Result<Self> {
        Self::split(Costs::Space(space.clone()), first_len, space.len())
    }

    /// A table of costs, row after row. They may be negative, and infinity forbids a pair.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless there are `rows` times `columns` costs;
    /// [`Error::InvalidCoordinate`] for the first that is NaN or minus infinity.
    pub fn of_costs(costs: &'a [f64], rows: usize, columns: usize) -> Result<Self> {
        check_item_count(rows.saturating_add(columns))?;
        if rows.checked_mul(columns) != Some(costs.len()) {
            return Err(Error::parameter(
                "costs",
                format!("{} are not {rows} rows of {columns}", costs.len()),
            ));
        }
        let is_invalid = |cost: &f64| cost.is_nan() | (*cost == f64::NEG_INFINITY);
        let either = |a: [bool; 5], b: [bool; 5]| std::array::from_fn(|at| a[at] | b[at]);
        // One pass without branches, since a table may have millions of cells.
        let survey = |run: &[f64]| {
            /// Adding this to a number below it rounds its fraction away.
            const NO_FRACTIONS: f64 = (1u64 << 52) as f64;
            let is_fraction =
                |size: f64| (size < NO_FRACTIONS) & (size + NO_FRACTIONS - NO_FRACTIONS != size);
            let signs = |cost: &f64| {
                let (size, is_gap) = (cost.abs(), *cost == f64::INFINITY);
                [
                    is_invalid(cost),
                    *cost < 0.0,
                    is_gap,
                    is_fraction(size),
                    (size > MAX_DISTANCE) & !is_gap,
                ]
            };
            run.iter().map(signs).fold([false; 5], either)
        };
        let [is_bad, has_negatives, has_gaps, has_fractions, is_oversized] =
            costs.par_chunks(CELLS_PER_TASK).map(survey).reduce(|| [false; 5], either);
        if let Some(at) = is_bad.then(|| costs.iter().position(is_invalid)).flatten() {
            let expected = "a finite number or infinity";
            return Err(Error::InvalidCoordinate {
                row: at / columns,
                column: at % columns,
                value: costs[at],
                expected,
            });
        }
        Ok(Self {
            has_negatives,
            has_gaps,
            is_whole: !has_fractions,
            is_oversized,
            ..Self::split(Costs::Table(costs), rows, rows + columns)?
        })
    }

    /// The first `first_len` vertices of a graph, against the rest. Only its edges are pairs.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidEdge`] for an edge within one set, or as [`of_space`](Self::of_space).
    pub fn of_graph(graph: &Graph<'a>, first_len: usize) -> Result<Self> {
        let mut ends = graph.edge_list().iter().map(|edge| edge.ends());
        match ends.position(|(a, b)| (a < first_len) == (b < first_len)) {
            Some(edge) => {
                Err(Error::InvalidEdge { edge, reason: "both its ends are in one set".into() })
            }
            None => Self::split(Costs::Graph(*graph), first_len, graph.vertex_count()),
        }
    }

    fn split(costs: Costs<'a>, first_len: usize, len: usize) -> Result<Self> {
        let refusal =
            || Error::parameter("first_len", format!("{first_len} is more than the {len} items"));
        let lens = [first_len, len.checked_sub(first_len).ok_or_else(refusal)?];
        Ok(Self {
            is_oversized: matches!(costs, Costs::Graph(graph) if graph.is_oversized),
            costs,
            lens,
            has_negatives: false,
            has_gaps: false,
            is_whole: false,
            limits: [None; 2],
            capacities: None,
            min_ratio: 0,
            is_full: false,
            most_pairs: None,
            bounds: None,
        })
    }

    /// Gives each item of the first set up to this many partners, in place of one.
    pub fn ratio(self, partners: usize) -> Self {
        Self { limits: [Some(partners), self.limits[1]], capacities: None, ..self }
    }

    /// The same with a number for each item of the first set, which may be 0.
    pub fn capacities(self, partners: impl IntoIterator<Item = usize>) -> Self {
        Self { capacities: Some(partners.into_iter().collect()), ..self }
    }

    /// Gives each item of the second set up to this many partners: matching with replacement. Give
    /// `usize::MAX` for any number. No pair is made twice.
    pub fn reuse(self, partners: usize) -> Self {
        Self { limits: [self.limits[0], Some(partners)], ..self }
    }

    /// Gives as many items of the first set as it can this many partners, before any gets more.
    ///
    /// That is, the sum over the first set of min(its partners, `partners`) is made greatest first.
    ///
    /// ```
    /// use metric_matching::{Matcher, assignment::Sides};
    ///
    /// let sides = Sides::of_costs(&[1.0, 1.0, 5.0, 3.0], 2, 2)?.ratio(2);
    /// assert_eq!(Matcher::new().assign(&sides)?.pairs(), [(0, 0), (0, 1)]);
    /// assert_eq!(Matcher::new().assign(&sides.min_ratio(1))?.pairs(), [(0, 0), (1, 1)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    pub fn min_ratio(self, partners: usize) -> Self {
        Self { min_ratio: partners, ..self }
    }

    /// Allows at most this many pairs in all.
    pub fn pairs(self, most: usize) -> Self {
        Self { most_pairs: Some(most), ..self }
    }

    /// Asks for a *full matching* (Rosenbaum, 1991). It puts the most items into sets of one item against
    /// one or more of the other set, and makes the total of those pairs least.
    ///
    /// [`ratio`](Self::ratio) and [`reuse`](Self::reuse) limit the sets, and default to any number here.
    /// No cost may be negative.
    ///
    /// ```
    /// use metric_matching::{Euclidean, Matcher, Space, assignment::Sides};
    ///
    /// // Three treated subjects, then three controls.
    /// let ages = Space::new(&[[30], [60], [62], [29], [33], [61]], Euclidean)?;
    /// let found = Matcher::new().assign(&Sides::of_space(&ages, 3)?.full())?;
    /// assert_eq!(found.pairs(), [(0, 0), (0, 1), (1, 2), (2, 2)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    pub fn full(self) -> Self {
        Self { is_full: true, ..self }
    }

    /// The items of the first set, or of the second.
    pub(super) fn items_of(&self, set: usize) -> Range<usize> {
        if set == 0 { 0..self.lens[0] } else { self.lens[0]..self.len() }
    }

    pub(crate) fn len(&self) -> usize {
        self.lens[0] + self.lens[1]
    }

    /// 0 for an item of the first set, and 1 for one of the second.
    pub(crate) fn set_of(&self, item: usize) -> usize {
        usize::from(item >= self.lens[0])
    }

    /// How many partners an item may have, and could.
    pub(crate) fn capacity(&self, item: usize) -> usize {
        if let Some(bounds) = self.bounds {
            return bounds.upper[item];
        }
        self.stated_capacity(item).min(self.lens[1 - self.set_of(item)].max(self.set_of(item)))
    }

    /// How many it may have, however few the other set has.
    pub(super) fn stated_capacity(&self, item: usize) -> usize {
        let own = self.capacities.as_ref().and_then(|it| it.get(item)).copied();
        own.or(self.limits[self.set_of(item)]).unwrap_or(if self.is_full { usize::MAX } else { 1 })
    }

    /// Whether an item of each set may have several partners, so that a flow could make a pair twice.
    /// A full matching has no use for that.
    pub(super) fn could_repeat_pairs(&self) -> bool {
        !self.is_full
            && [1, 0].iter().all(|&set| self.items_of(set).any(|it| self.capacity(it) > 1))
    }

    /// Whether it takes more than an upper bound for each item to say what is wanted.
    pub(crate) fn is_design(&self, conditions: &Conditions<'_>) -> bool {
        !self.stages().is_empty() || conditions.own_costs.is_some() || self.could_repeat_pairs()
    }

    /// Whether anything was said of how many partners an item may have.
    pub(crate) fn has_design(&self) -> bool {
        let is_limited =
            self.limits != [None; 2] || self.capacities.is_some() || self.most_pairs.is_some();
        is_limited || !self.stages().is_empty()
    }

    /// Whether the pairs always fall into sets of one item against the rest.
    pub(crate) fn has_subclasses(&self) -> bool {
        self.is_full || self.limits[1].is_none_or(|it| it <= 1)
    }

    /// What comes before the number of pairs and their total. In each stage the items of one set are
    /// to have as many partners as can be, counting up to so many each.
    pub(super) fn stages(&self) -> Vec<(usize, usize)> {
        match (self.is_full, self.min_ratio) {
            (true, _) => vec![(0, 1), (1, 1)],
            (false, 0) => Vec::new(),
            (false, depth) => vec![(0, depth)],
        }
    }

    /// How many it must have.
    pub(super) fn lower_bound(&self, item: usize) -> usize {
        self.bounds.and_then(|it| it.lower.get(item)).map_or(0, |&it| it)
    }

    /// Its own cost for each place that stays unused.
    pub(super) fn unused_cost(&self, item: usize) -> f64 {
        self.bounds.and_then(|it| it.unused_costs.get(item)).map_or(0.0, |&it| it)
    }

    pub(super) fn has_unused_costs(&self) -> bool {
        self.bounds.is_some_and(|it| !it.unused_costs.is_empty())
    }

    /// Whether only the lower bounds call for any flow, as in the last step of a full matching.
    pub(super) fn is_cover(&self) -> bool {
        self.is_full && self.has_unused_costs()
    }

    pub(super) fn is_once_only(&self) -> bool {
        self.bounds.is_some_and(|it| it.is_once_only)
    }

    /// Whether the items have upper bounds and nothing more.
    pub(super) fn is_plain(&self) -> bool {
        self.bounds
            .is_none_or(|it| it.lower.is_empty() && it.unused_costs.is_empty() && !it.is_once_only)
    }

    /// The sum of the capacities of each set.
    pub(crate) fn places(&self) -> [usize; 2] {
        [0, 1].map(|set| {
            self.items_of(set).fold(0, |sum: usize, it| sum.saturating_add(self.capacity(it)))
        })
    }

    /// The most pairs that the capacities allow.
    pub(crate) fn most_possible(&self) -> usize {
        self.places().into_iter().min().unwrap_or(0)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let ratio = self.limits[0].unwrap_or(1);
        match self.capacities.as_ref().map(Vec::len) {
            Some(count) if count != self.lens[0] => {
                Err(Error::parameter("capacities", format!("{count} for {} rows", self.lens[0])))
            }
            None if self.min_ratio > ratio && !self.is_full => {
                let reason = format!("{} is above the ratio, {ratio}", self.min_ratio);
                Err(Error::parameter("min_ratio", reason))
            }
            _ => Ok(()),
        }
    }

    /// The space, if the costs are distances, which are rounded, and not numbers that are taken as exact.
    pub(crate) fn geometric(&self) -> Option<&Space<'a>> {
        let Costs::Space(space) = &self.costs else { return None };
        space.is_geometric().then_some(space)
    }

    pub(super) fn has_negative_costs(&self) -> bool {
        let Costs::Graph(graph) = &self.costs else { return self.has_negatives };
        graph.edge_list().iter().any(|it| it.length < 0.0)
    }

    /// Of all the costs between the sets, with their signs turned or not.
    pub(crate) fn census(
        &self,
        is_negated: bool,
        forfeit: Option<f64>,
        watch: Watch<'_>,
    ) -> Census {
        let ([rows, columns], sign) = (self.lens, if is_negated { -1.0 } else { 1.0 });
        match &self.costs {
            Costs::Space(space) => Census::of_rows(rows, forfeit, watch, |a| {
                (rows..rows + columns).map(move |b| sign * space.distance(a, b))
            }),
            Costs::Table(costs) => Census::of_rows(rows, forfeit, watch, |a| {
                costs[a * columns..][..columns].iter().map(|it| sign * it)
            }),
            Costs::Graph(graph) => Census::of_rows(rows, forfeit, watch, |a| {
                graph.arcs(a).iter().map(|it| sign * graph.edge_list()[it.edge as usize].length)
            }),
        }
    }

    /// The same costs, with these bounds in place of a design.
    pub(crate) fn bounded(&self, bounds: &'a Bounds) -> Self {
        Self { bounds: Some(bounds), ..self.clone() }
    }

    /// The same, with another view of its space.
    pub(crate) fn with_space(&self, space: Space<'a>) -> Self {
        Self { costs: Costs::Space(space), ..self.clone() }
    }

    /// `other`, with the capacities of these.
    pub(super) fn lend_capacities<'b>(&self, other: Sides<'b>) -> Sides<'b> {
        Sides { limits: self.limits, capacities: self.capacities.clone(), ..other }
    }

    /// Reports an invalid distance, if the metric has returned one.
    pub(crate) fn check(&self) -> Result<()> {
        if let Costs::Space(space) = &self.costs { space.check() } else { Ok(()) }
    }
}

impl fmt::Debug for Sides<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sides").field("lens", &self.lens).finish_non_exhaustive()
    }
}
