//! Two sets, the costs between them, and how many partners each item may have.

use std::fmt;

use rayon::prelude::*;

use super::bounds::Bounds;
use crate::exact::Census;
use crate::graph::Graph;
use crate::space::{MAX_DISTANCE, Watch, check_item_count};
use crate::{Error, Result, Space};

/// The cells of a table that one thread checks together.
const CELLS_PER_TASK: usize = 1 << 14;

/// Two sets, and what it costs to pair an item of the first with one of the second.
///
/// Each item of the second set gets at most one partner. Side conditions on a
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
    ratio: usize,
    capacities: Option<Vec<usize>>,
    /// In place of both.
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
            ratio: 1,
            capacities: None,
            bounds: None,
        })
    }

    /// Gives each item of the first set up to this many partners, in place of one.
    pub fn ratio(self, partners: usize) -> Self {
        Self { ratio: partners, capacities: None, ..self }
    }

    /// The same with a number for each item of the first set, which may be 0.
    pub fn capacities(self, partners: impl IntoIterator<Item = usize>) -> Self {
        Self { capacities: Some(partners.into_iter().collect()), ..self }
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
        match &self.capacities {
            _ if item >= self.lens[0] => 1,
            Some(capacities) => capacities[item].min(self.lens[1]),
            None => self.ratio.min(self.lens[1]),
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
        [0..self.lens[0], self.lens[0]..self.len()]
            .map(|set| set.map(|item| self.capacity(item)).sum())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match self.capacities.as_ref().map(Vec::len).filter(|&count| count != self.lens[0]) {
            Some(count) => {
                Err(Error::parameter("capacities", format!("{count} for {} rows", self.lens[0])))
            }
            None => Ok(()),
        }
    }

    /// The space, if the costs are distances, which are rounded, and not numbers that are taken as exact.
    pub(crate) fn geometric(&self) -> Option<&Space<'a>> {
        let Costs::Space(space) = &self.costs else { return None };
        space.is_geometric().then_some(space)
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

    /// The same, with another view of its space.
    pub(crate) fn with_space(&self, space: Space<'a>) -> Self {
        Self { costs: Costs::Space(space), ..self.clone() }
    }

    /// `other`, with the capacities of these.
    pub(super) fn lend_capacities<'b>(&self, other: Sides<'b>) -> Sides<'b> {
        Sides { ratio: self.ratio, capacities: self.capacities.clone(), ..other }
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
