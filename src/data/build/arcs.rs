//! Edges that are listed in both directions.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use rayon::prelude::*;

use crate::abandon::checkpoint;
use crate::data::limits::{self, EDGES};
use crate::data::message::{Code, Notices, Result, quoted};
use crate::data::options::ReadOptions;
use crate::data::table::mirror_agrees;
use crate::graph::{Edge, Pair};

/// Edges with the direction in which each was written.
#[derive(Debug, Default)]
pub(crate) struct Arcs {
    edges: Vec<Edge>,
    is_reversed: Vec<bool>,
}

impl Arcs {
    pub(crate) fn with_capacity(count: usize) -> Result<Self> {
        let mut arcs = Self::default();
        limits::reserve(&mut arcs.edges, count).map(|()| arcs)
    }

    #[inline]
    pub(crate) fn push(&mut self, from: usize, to: usize, weight: f64) -> Result<()> {
        limits::reserve(&mut self.edges, 1)?;
        self.edges.push(Edge::new(from, to, weight));
        self.is_reversed.push(from > to);
        EDGES.check(self.edges.len())
    }

    /// The edges to pair along. Of parallel ones the solver takes the lightest, unless the options
    /// say how to join two directions.
    pub(crate) fn into_edges(
        self,
        name: impl Fn(usize) -> String,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Vec<Edge> {
        checkpoint();
        let Some(how) = options.symmetrize else {
            if let Some(((a, b), [there, back])) = self.first_clash() {
                let (a, b) = (quoted(&name(a)), quoted(&name(b)));
                notices
                    .warn(
                        Code::Directions,
                        format!(
                            "{a} to {b} is {there}, but the way back is {back}; the less is used"
                        ),
                    )
                    .advise("pass `symmetrize min`, mean or max");
            }
            return self.edges;
        };
        let mut arcs: Vec<(Edge, bool)> = self.edges.into_iter().zip(self.is_reversed).collect();
        arcs.par_sort_by_key(|arc| arc.0.ends());
        let join = |parallel: &[(Edge, bool)]| {
            let least = |way| {
                parallel.iter().filter(|it| it.1 == way).map(|it| it.0.length()).reduce(f64::min)
            };
            let weight = [false, true].into_iter().filter_map(least).reduce(|a, b| how.apply(a, b));
            let (a, b) = parallel[0].0.ends();
            Edge::new(a, b, weight.unwrap_or_default())
        };
        arcs.chunk_by(|a, b| a.0.ends() == b.0.ends()).map(join).collect()
    }

    /// A pair whose two directions differ, among pairs spread evenly over the list.
    fn first_clash(&self) -> Option<(Pair, [f64; 2])> {
        /// Few enough for the table to stay in the cache.
        const MOST_WATCHED: usize = 1 << 12;
        if !self.is_reversed.contains(&true) {
            return None;
        }
        let watched = || self.edges.iter().step_by(self.edges.len().div_ceil(MOST_WATCHED));
        let mut least: HashMap<Pair, [f64; 2], RandomState> =
            watched().map(|edge| (edge.ends(), [f64::INFINITY; 2])).collect();
        for (edge, &is_reversed) in self.edges.iter().zip(&self.is_reversed) {
            if let Some(ways) = least.get_mut(&edge.ends()) {
                let way = &mut ways[usize::from(is_reversed)];
                *way = way.min(edge.length());
            }
        }
        let differs = |&(_, [there, back]): &(Pair, [f64; 2])| {
            there.max(back).is_finite() && !mirror_agrees(there, back)
        };
        watched().map(|edge| (edge.ends(), least[&edge.ends()])).find(differs)
    }
}
