//! Keeps an approximation's claims true, whatever the parts that it is given.
//!
//! A factor or a bound is proved from nearest neighbours, least trees and least matchings. A part that
//! does not say that it is exact has each answer held against the built-in one's. The algorithm goes on
//! with the part's own answers, so a poor part costs quality, and the factor.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::bounds::half_nearest;
use super::toolkit::{Remeasured, Tools, measured_tree, neighbor_lists, remeasure, spanning_tree};
use super::{Approximation, Toolkit, weight};
use crate::exact::{Stage, TOLERANCE, solve_with};
use crate::graph::{Components, Edge, Graph, Pair};
use crate::oracle::{Auto, Boruvka, NeighborLists};
use crate::problem::Source;
use crate::sealed::Token;
use crate::space::Watch;
use crate::{Error, ExactSolver, NearestNeighborOracle, Result, Space, SpanningForestOracle};

/// A distance may exceed the least by this share, since an index may round in another way.
const ROUNDING: f64 = 1e-12;

struct Audit<'a> {
    tools: Tools<'a>,
    watch: Watch<'a>,
    /// Whether some answer was worse than the built-in part's.
    has_failed: AtomicBool,
}

/// What `run` finds with these tools, with only the claims that hold.
pub(super) fn audited(
    space: &Space<'_>,
    tools: &Tools<'_>,
    run: impl FnOnce(&Space<'_>, &Tools<'_>) -> Result<Approximation>,
) -> Result<Approximation> {
    let watch = space.watch();
    let audit = Audit { tools: *tools, watch: watch.silent(), has_failed: AtomicBool::new(false) };
    let has_failed = || audit.has_failed.load(Relaxed);
    let report = |unpaired, bound| (watch.report)(unpaired, if has_failed() { 0.0 } else { bound });
    let checked: Tools<'_> = Toolkit {
        neighbors: if tools.neighbors.is_built_in(Token) { tools.neighbors } else { &audit },
        forest: if tools.forest.is_built_in(Token) { tools.forest } else { &audit },
        exact: if tools.exact.is_exact() { tools.exact } else { &audit },
    };
    let mut found = run(&space.watched(Watch { report: &report, ..watch }), &checked)?;
    if has_failed() {
        let bound = half_nearest(&neighbor_lists(&Auto, space, 1)?);
        (found.lower_bound, found.guarantee) = (bound.min(weight(space, &found.pairs)), None);
    }
    Ok(found)
}

fn is_least(length: f64, least: f64) -> bool {
    length <= least * (1.0 + ROUNDING)
}

impl Audit<'_> {
    /// Runs a check, unless the part is exact or one has failed already.
    fn confirm(&self, is_exact: bool, holds: impl FnOnce() -> Result<bool>) -> Result<()> {
        if !is_exact && !self.has_failed.load(Relaxed) && !holds()? {
            self.has_failed.store(true, Relaxed);
        }
        Ok(())
    }

    fn lightest(&self, source: Source<'_>) -> Result<Vec<Pair>> {
        let pairs = solve_with(self.tools.exact, source)?;
        self.confirm(false, || {
            let least = solve_with(&Stage::of_approximation(self.watch), source)?;
            let [found, least] = [&pairs, &least].map(|it| source.weights(it).iter().sum::<f64>());
            Ok(found <= least + TOLERANCE * least.abs())
        })?;
        Ok(pairs)
    }
}

impl NearestNeighborOracle for Audit<'_> {
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let lists = Remeasured(self.tools.neighbors).nearest_neighbors(space, k)?;
        self.confirm(self.tools.neighbors.is_exact(), || {
            let nearest = Auto.nearest_neighbors(space, k)?;
            Ok((0..space.len()).all(|item| {
                let mut listed: Vec<usize> = lists.of(item).map(|it| it.index).collect();
                listed.sort_unstable();
                listed.is_sorted_by(|a, b| a < b)
                    && lists
                        .of(item)
                        .zip(nearest.of(item))
                        .all(|(a, b)| is_least(a.distance, b.distance))
            }))
        })?;
        Ok(lists)
    }
}

impl SpanningForestOracle for Audit<'_> {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        let tree = measured_tree(self.tools.forest, space)?;
        // All minimum spanning trees have the same lengths.
        self.confirm(self.tools.forest.is_exact(), || {
            let least = spanning_tree(&Boruvka, space)?;
            Ok(tree.iter().zip(least).all(|(a, b)| is_least(a.length, b.length)))
        })?;
        Ok(tree)
    }

    fn edges_leaving_small_odd(
        &self,
        space: &Space<'_>,
        components: &Components,
        most_items: usize,
    ) -> Result<Vec<Edge>> {
        let mut edges = self.tools.forest.edges_leaving_small_odd(space, components, most_items)?;
        if edges.iter().any(|it| it.high as usize >= space.len()) {
            return Err(Error::Oracle(
                "the forest oracle gave no edge out of an odd component".into(),
            ));
        }
        remeasure(&mut edges, space);
        self.confirm(self.tools.forest.is_exact(), || {
            let least = Boruvka.edges_leaving_small_odd(space, components, most_items)?;
            let asked = (0..components.count())
                .filter(|&it| components.is_odd(it) && components.size(it) <= most_items);
            let leaves = |edge: &Edge, component: usize| {
                (components.of(edge.ends().0) == component)
                    != (components.of(edge.ends().1) == component)
            };
            let mut answers = edges.iter().zip(&least).zip(asked);
            Ok(edges.len() == least.len()
                && answers.all(|((a, b), it)| leaves(a, it) && is_least(a.length, b.length)))
        })?;
        Ok(edges)
    }
}

impl ExactSolver for Audit<'_> {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        self.lightest(Source::Space(space))
    }

    fn solve_odd(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        self.lightest(Source::Space(space))
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        self.lightest(Source::Graph(*graph))
    }
}
