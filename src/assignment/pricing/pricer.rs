//! Answers many queries on all cores, from summaries of one side's duals.

use rayon::prelude::*;

use super::boxes::PackedDuals;
use super::lanes::{MOST_DIMENSIONS, PackedTree};
use super::planes;
use super::scan::as_radii;
use super::search::{PairSearch, Query, Targets};
use super::table::TableDuals;
use crate::assignment::Costs;
use crate::assignment::flow::Arc;
use crate::assignment::level::Level;
use crate::assignment::weights::PAIRS_PER_TASK;
use crate::exact::Units;
use crate::index::{BATCH, ROOT, RadiusScan};

/// Boxes get planes if more than one dual in so many is below the greatest. Over level duals a
/// plane prunes nothing, and still costs a test at each box.
const DUALS_PER_LOWER_DUAL: usize = 16;
/// In more dimensions a box is too wide for its plane to rule it out.
const MOST_PLANE_DIMENSIONS: usize = 12;
/// Few queries are cut into so many tasks, so that all cores get some.
const FEWEST_TASKS: usize = 8;
/// The fewest queries that are worth a thread, unless there are few targets.
const FEWEST_QUERIES_PER_TASK: usize = 12;

/// It stays right while no dual rises above what it was made with, and slows as they fall.
pub(in crate::assignment) struct Pricer<'a> {
    level: &'a Level<'a>,
    /// The side whose nodes ask.
    side: usize,
    units: Units,
    tolerance: i64,
    /// For each stratum of the other side.
    summaries: Vec<(Vec<i64>, Method<'a>)>,
}

/// How a stratum is searched.
enum Method<'a> {
    Boxes(PackedDuals<'a>),
    Scan(RadiusScan<'a>),
    Table(TableDuals),
    OneByOne,
}

impl<'a> Pricer<'a> {
    /// For queries from `side`, under the other side's `duals`. It may miss pairs that are better by
    /// no more than `tolerance`.
    pub(in crate::assignment) fn new(
        level: &'a Level<'a>,
        side: usize,
        duals: &[i64],
        units: Units,
        tolerance: i64,
    ) -> Self {
        let strata = &level.parts[1 - side].strata;
        let summary = |group: usize| {
            let stratum = &strata[group];
            if let Costs::Table(_) = level.weights.sides.costs {
                let (items, nodes) = (&level.parts[1 - side].items, stratum.nodes.clone());
                let table = TableDuals::new(&items[nodes.clone()], &duals[nodes], units);
                return (Vec::new(), table.map_or(Method::OneByOne, Method::Table));
            }
            let Some(index) = &stratum.index else { return (Vec::new(), Method::OneByOne) };
            if let Some(radii) = as_radii(level, (1 - side, group), duals, units) {
                return (Vec::new(), Method::Scan(radii));
            }
            let duals = &duals[stratum.nodes.clone()];
            let greatest = index.shape().summarize(i64::MIN, |at| duals[at], i64::max);
            let Some(layout) = index.space().layout().filter(|it| it.dimension <= MOST_DIMENSIONS)
            else {
                return (greatest, Method::OneByOne);
            };
            let lower = duals.iter().filter(|&&it| it < greatest[ROOT]).count();
            let is_sloping = lower * DUALS_PER_LOWER_DUAL > duals.len() && !units.is_free();
            let planes = match is_sloping
                && planes::is_convex(layout)
                && layout.dimension <= MOST_PLANE_DIMENSIONS
            {
                true => planes::fit(index, layout, |node, at| {
                    units.weight((greatest[node] - duals[at]) as f64)
                }),
                false => Vec::new(),
            };
            let packed = stratum.packed.get_or_init(|| PackedTree::new(index, layout));
            let packed = PackedDuals::new(packed, duals, &greatest, planes);
            (greatest, Method::Boxes(packed))
        };
        let summaries = (0..strata.len()).into_par_iter().map(summary).collect();
        Self { level, side, units, tolerance, summaries }
    }

    /// For each query its best allowed pairs, best first. It is fastest with the nodes in order.
    pub(in crate::assignment) fn best_arcs(
        &self,
        duals: &[i64],
        queries: &[Query],
    ) -> Vec<Vec<Arc>> {
        let items = &self.level.parts[self.side].items;
        self.answer(duals, queries, |at| items[queries[at].node as usize], |it| it.finish())
    }

    /// For each node of the next finer level, at one of these `items`: its least net cost, or the `most`
    /// for its cluster. Rules are applied to the cluster as well as to the item.
    pub(in crate::assignment) fn best_for_members(
        &self,
        duals: &[i64],
        items: &[u32],
        most: impl Fn(usize) -> i64,
    ) -> Vec<i64> {
        let (part, mut queries) = (
            &self.level.parts[self.side],
            vec![Query { node: 0, count: 1, below: 0 }; items.len()],
        );
        for node in 0..part.items.len() {
            for &member in part.members_of(node) {
                queries[member as usize] = Query { node: node as u32, count: 1, below: most(node) };
            }
        }
        self.answer(duals, &queries, |at| items[at], |it| it.to_beat)
    }

    fn answer<T: Send>(
        &self,
        duals: &[i64],
        queries: &[Query],
        item: impl Fn(usize) -> u32 + Sync,
        finish: fn(PairSearch<'_>) -> T,
    ) -> Vec<T> {
        let Self { level, side, units, tolerance, .. } = *self;
        let (own, part) = (&level.parts[side], &level.parts[1 - side]);
        let of_group = |places: &[usize]| {
            let group = own.group_of(queries[places[0]].node);
            let ((greatest, method), stratum) = (&self.summaries[group], &part.strata[group]);
            let targets = Targets { level, part, stratum, greatest, duals, units, tolerance };
            let start = |&at: &usize| {
                let place = queries[at].node as usize - own.strata[group].nodes.start;
                PairSearch::new(&targets, queries[at], item(at) as usize, place)
            };
            let mut searches: Vec<PairSearch<'_>> = places.iter().map(start).collect();
            match (method, &stratum.index, level.weights.indexable().and_then(|it| it.layout())) {
                (Method::Scan(radii), ..) => radii.search(&mut searches),
                (Method::Table(table), ..) => table.search(&mut searches),
                (Method::Boxes(packed), Some(index), Some(whole)) => {
                    packed.search(index, whole, &mut searches)
                }
                _ => searches.iter_mut().for_each(PairSearch::run),
            }
            searches.into_iter().map(finish).collect::<Vec<_>>()
        };
        let is_same_group =
            |a: &usize, b: &usize| own.group_of(queries[*a].node) == own.group_of(queries[*b].node);
        let fewest = FEWEST_QUERIES_PER_TASK.max(PAIRS_PER_TASK / part.items.len().max(1));
        let size = (queries.len() / FEWEST_TASKS).max(fewest).min(BATCH);
        let mut places: Vec<usize> = (0..queries.len()).collect();
        let is_table = matches!(level.weights.sides.costs, Costs::Table(_));
        if is_table {
            places.sort_by_cached_key(|&at| (own.group_of(queries[at].node), item(at)));
        }
        let chunks = places.par_chunks(size);
        let answers: Vec<T> =
            chunks.flat_map_iter(|it| it.chunk_by(is_same_group).flat_map(of_group)).collect();
        if !is_table {
            return answers;
        }
        let mut placed: Vec<(usize, T)> = places.into_iter().zip(answers).collect();
        placed.sort_unstable_by_key(|it| it.0);
        placed.into_iter().map(|it| it.1).collect()
    }
}
