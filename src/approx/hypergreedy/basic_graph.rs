//! The t-basic graph, and the last stage that makes all its components even, or all but one.

use super::voronoi::Voronoi;
use crate::approx::approximation::length;
use crate::approx::bounds::half_nearest;
use crate::approx::even_component::pair_components;
use crate::approx::forest::Forest;
use crate::approx::toolkit::Tools;
use crate::approx::{Approximation, Level};
use crate::graph::{Bump, Components, Edge, Graph, NONE};
use crate::oracle::NeighborLists;
use crate::routes::join::least_join;
use crate::space::Watch;
use crate::{ExactSolver, Result, Space};

pub(super) struct BasicGraph {
    /// Paths can close cycles. Only a spanning forest of them is kept, which the tour needs.
    forest: Forest,
    hypervertices: Components,
    /// The edges that paths may use.
    links: Vec<Edge>,
    levels: Vec<Level>,
    pub(super) lower_bound: f64,
    arena: Bump,
}

impl BasicGraph {
    /// BG₁, the nearest-neighbour graph. `links` must connect the items.
    pub(super) fn new(lists: &NeighborLists, links: Vec<Edge>) -> Self {
        let mut forest = Forest::of_nearest(lists);
        let weight = length(&forest.edges);
        let levels = vec![Level { size: lists.len(), rounds: 0, weight, is_exact: false }];
        let (hypervertices, lower_bound) = (forest.components(), half_nearest(lists));
        Self { forest, hypervertices, links, levels, lower_bound, arena: Bump::new() }
    }

    /// Among two or three odd hypervertices, one more level is also the exact last stage.
    pub(super) fn wants_level(&self, most_levels: usize) -> bool {
        let odd = self.hypervertices.odd_count();
        matches!(odd, 2 | 3) || (odd > 1 && self.levels.len() < most_levels)
    }

    /// The next level: joins each odd hypervertex to its nearest. `shortcuts` names edges that are
    /// not among the links but would shorten those paths, until there are none.
    pub(super) fn join_nearest(
        &mut self,
        watch: Watch<'_>,
        shortcuts: impl Fn(&Components, &Voronoi) -> Vec<Edge>,
    ) -> Result<()> {
        loop {
            let graph = contract(&mut self.arena, &self.hypervertices, &mut self.links)?;
            let voronoi = Voronoi::new(graph, |it| self.hypervertices.is_odd(it));
            let missing = shortcuts(&self.hypervertices, &voronoi);
            watch.check()?;
            if missing.is_empty() {
                let paths = voronoi.paths(graph).into_iter().map(|link| self.links[link]).collect();
                self.add(paths, self.hypervertices.odd_count() <= 3);
                (watch.report)(self.hypervertices.odd_count(), self.lower_bound);
                return Ok(());
            }
            self.links.extend(missing);
        }
    }

    /// The last stage along the links, and its weight. A least matching of the odd hypervertices by
    /// shortest paths is a minimum T-join, which needs no table of those paths.
    pub(super) fn join_exactly(&mut self, solver: &dyn ExactSolver) -> Result<f64> {
        if self.hypervertices.odd_count() <= 1 {
            return Ok(0.0);
        }
        let graph = contract(&mut self.arena, &self.hypervertices, &mut self.links)?;
        let is_odd: Vec<bool> =
            (0..graph.vertex_count()).map(|it| self.hypervertices.is_odd(it)).collect();
        let join = least_join(graph, &is_odd, solver, false)?;
        Ok(self.add(join.into_iter().map(|link| self.links[link]).collect(), true))
    }

    /// The last stage on the complete graph. By the triangle inequality, some minimum T-join uses no
    /// item twice. So it is a perfect matching in which pairs within a hypervertex are free.
    pub(super) fn join_over_all_pairs(
        &mut self,
        space: &Space<'_>,
        tools: &Tools<'_>,
    ) -> Result<()> {
        if self.hypervertices.odd_count() <= 1 {
            return Ok(());
        }
        let crosses = |a, b| self.hypervertices.of(a) != self.hypervertices.of(b);
        let cost = |a, b| if crosses(a, b) { space.distance(a, b) } else { 0.0 };
        let mut pairs = tools
            .best_matching(&Space::of_costs(space.len(), false, cost).watched(space.watch()))?;
        pairs.retain(|&(a, b)| crosses(a, b));
        self.add(
            pairs.into_iter().map(|(a, b)| Edge::new(a, b, space.distance(a, b))).collect(),
            true,
        );
        Ok(())
    }

    fn add(&mut self, paths: Vec<Edge>, is_exact: bool) -> f64 {
        let (size, weight) = (self.hypervertices.odd_count(), length(&paths));
        self.levels.push(Level { size, rounds: 0, weight, is_exact });
        self.forest.extend(paths);
        self.hypervertices = self.forest.components();
        weight
    }

    /// Theorems 2.1 and 3.1: in units of `stretch` times the optimum, a level weighs at most 2 and
    /// the last stage at most `last_stage`.
    pub(super) fn into_matching(
        mut self,
        space: &Space<'_>,
        stretch: f64,
        last_stage: f64,
    ) -> Result<Approximation> {
        self.arena.reset();
        let pairs = pair_components(&self.arena, space, &self.forest.edges)?;
        let inexact = self.levels.iter().filter(|level| !level.is_exact).count();
        let guarantee =
            Some(stretch * (2.0 * inexact as f64 + last_stage)).filter(|it| it.is_finite());
        let implied =
            |level: &Level| level.weight / stretch / if level.is_exact { last_stage } else { 2.0 };
        let lower_bound = self
            .levels
            .iter()
            .filter(|_| space.is_metric())
            .map(implied)
            .fold(self.lower_bound, f64::max);
        Ok(Approximation { pairs, lower_bound, guarantee, levels: self.levels })
    }
}

/// The graph on the hypervertices. Only the least link between any two is kept, and edge `i` of the
/// graph is then `links[i]`.
fn contract<'a>(
    arena: &'a mut Bump,
    hypervertices: &Components,
    links: &mut Vec<Edge>,
) -> Result<Graph<'a>> {
    arena.reset();
    let count = hypervertices.count();
    let between = |link: &Edge| {
        Edge::new(
            hypervertices.of(link.low as usize),
            hypervertices.of(link.high as usize),
            link.length,
        )
    };
    // For each hypervertex, a chain through its edges to higher ones.
    let heads = arena.alloc_slice_fill_copy(count, NONE);
    let nexts = arena.alloc_slice_fill_copy(links.len(), NONE);
    for (number, edge) in (0..).zip(links.iter().map(between)).filter(|(_, it)| it.low != it.high) {
        nexts[number as usize] = std::mem::replace(&mut heads[edge.low as usize], number);
    }
    let last_edge_to = arena.alloc_slice_fill_copy(count, NONE);
    let [mut kept, mut edges] = [(); 2].map(|()| Vec::<Edge>::with_capacity(links.len()));
    for &head in &*heads {
        let (first, mut number) = (edges.len(), head);
        while let Some(&link) = links.get(number as usize) {
            let edge = between(&link);
            let twin = last_edge_to[edge.high as usize] as usize;
            if !(first..edges.len()).contains(&twin) {
                last_edge_to[edge.high as usize] = edges.len() as u32;
                kept.push(link);
                edges.push(edge);
            } else if link < kept[twin] {
                (kept[twin], edges[twin]) = (link, edge);
            }
            number = nexts[number as usize];
        }
    }
    *links = kept;
    Graph::new_in(arena, count, &edges)
}
