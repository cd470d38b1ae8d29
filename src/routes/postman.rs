//! The shortest walk over the edges of a network.

use super::certificate::Certificate;
use super::connect::Connection;
use super::network::{Network, Trails};
use crate::abandon::checkpoint;
use crate::exact::{Dyadic, Standard};
use crate::random::TieBreak;
use crate::{Error, Result};

/// What a walk must do. By default it takes every edge, and ends where it began.
///
/// A network in several connected pieces gets one walk for each that has a required edge.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Postman {
    pub(super) ends: Option<[usize; 2]>,
    required: Option<Vec<bool>>,
}

/// One edge, in the direction in which it is walked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The vertex that it leaves.
    pub from: usize,
    /// The vertex that it reaches.
    pub to: usize,
    /// The edge's number.
    pub edge: usize,
    /// Whether an earlier step took the same edge.
    pub is_repeat: bool,
}

/// The walks over a network, with what is proved about them.
#[derive(Debug, Clone, PartialEq)]
pub struct Route {
    pub(super) steps: Vec<Step>,
    pub(super) length: f64,
    pub(super) repeated: f64,
    pub(super) lower_bound: f64,
    pub(super) is_optimal: bool,
}

impl Route {
    /// The steps of all the walks, in order.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The steps of each walk. Any with stated ends comes first.
    pub fn walks(&self) -> impl Iterator<Item = &[Step]> {
        self.steps.chunk_by(|step, next| step.to == next.from)
    }

    /// The length of all the steps.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The length of the steps that are repeats.
    pub fn repeated(&self) -> f64 {
        self.repeated
    }

    /// No route is shorter than this.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// Whether that bound meets the length.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The route of these steps, each given by the vertex that it leaves and its edge. Nothing is
    /// claimed yet.
    pub(crate) fn new(network: &Network, steps: impl IntoIterator<Item = (usize, usize)>) -> Self {
        checkpoint();
        let mut is_walked = vec![false; network.edges.len()];
        let step = |(from, edge): (usize, usize)| {
            let (a, b) = network.edges[edge].ends();
            Step {
                from,
                to: a ^ b ^ from,
                edge,
                is_repeat: std::mem::replace(&mut is_walked[edge], true),
            }
        };
        let steps: Vec<Step> = steps.into_iter().map(step).collect();
        let length = network.length_of(steps.iter().map(|it| it.edge));
        let repeated = network.length_of(steps.iter().filter(|it| it.is_repeat).map(|it| it.edge));
        Self { steps, length, repeated, lower_bound: 0.0, is_optimal: false }
    }
}

impl Postman {
    /// A closed walk over every edge.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts at one vertex and ends at another, or at the same.
    pub fn between(self, from: usize, to: usize) -> Self {
        Self { ends: Some([from, to]), ..self }
    }

    /// Says for each edge whether it must be walked. The others may be used.
    ///
    /// The walk is the shortest if the required edges, with any stated ends, are connected. Otherwise
    /// the problem is NP-hard, and the route is a good one with a proved bound: the better of connecting
    /// the parts before the join (Frederickson, 1979) and after it.
    pub fn required(self, edges: impl IntoIterator<Item = bool>) -> Self {
        Self { required: Some(edges.into_iter().collect()), ..self }
    }

    /// Finds the route.
    ///
    /// The [module](crate::routes) gives the guarantee, cost and source.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if an end is missing, no path joins the two, or `required` has
    /// another length than the list of edges.
    pub fn walk(&self, network: &Network) -> Result<Route> {
        let required = self.required_edges(network)?;
        let join = network.join_or_spare(&self.parities(network, &required)?, TieBreak::InOrder)?;
        let least = [&required[..], &join].concat();
        let (mut edges, mut is_optimal, mut lower_bound) = (least.clone(), true, 0.0);
        if let Some(connection) = self.connection(network, &required)? {
            let late = Connection::new(network, edges.iter().copied(), self.ends())?.edges;
            edges.extend(late.iter().chain(&late));
            let mut early = [&required[..], &connection.edges].concat();
            early.extend(
                network.join_or_spare(&self.parities(network, &early)?, TieBreak::InOrder)?,
            );
            // A huge edge that both have must not hide their difference.
            if Dyadic::total(&network.lengths(&early)) < Dyadic::total(&network.lengths(&edges)) {
                edges = early;
            }
            let extra = self.least_connection(network, &connection.potentials(network))?;
            let (lengths, by_connection) =
                (network.lengths(&edges), network.length_of(required.iter().copied()) + extra);
            (is_optimal, lower_bound) = network.compare(&edges, &least);
            is_optimal |= Standard::of_lengths(&lengths).is_met_by(&lengths, by_connection);
            lower_bound = lower_bound.max(by_connection);
        }
        let route = Route::new(network, self.euler_walks(network, edges, &required));
        Ok(Route {
            lower_bound: if is_optimal { route.length } else { lower_bound.min(route.length) },
            is_optimal,
            ..route
        })
    }

    /// A proof of the route's bound. It takes one more run of the solver.
    ///
    /// # Errors
    ///
    /// As [`walk`](Self::walk).
    pub fn certify(&self, network: &Network, route: &Route) -> Result<Certificate> {
        let required = self.required_edges(network)?;
        let connection = self.connection(network, &required)?.map(|it| it.potentials(network));
        Ok(Certificate {
            connection,
            ..Certificate::of_join(network, &self.parities(network, &required)?, route.length)?
        })
    }

    pub(super) fn ends(&self) -> &[usize] {
        self.ends.as_ref().map_or(&[], |it| it)
    }

    pub(super) fn is_required(&self, edge: usize) -> bool {
        self.required.as_ref().is_none_or(|it| it[edge])
    }

    /// Their numbers, once the options are found to fit the network.
    pub(super) fn required_edges(&self, network: &Network) -> Result<Vec<usize>> {
        if let Some(count) =
            self.required.as_ref().map(Vec::len).filter(|&it| it != network.edges.len())
        {
            return Err(Error::parameter(
                "required",
                format!("{count} for {} edges", network.edges.len()),
            ));
        }
        if let Some([from, to]) = self.ends {
            network.check_vertex("from", from).and(network.check_vertex("to", to))?;
            let pieces = network.pieces();
            if pieces.of(from) != pieces.of(to) {
                return Err(Error::parameter("to", "no path leads there from the start"));
            }
        }
        Ok((0..network.edges.len()).filter(|&it| self.is_required(it)).collect())
    }

    /// The vertices whose degree in these edges has the wrong parity for the walk.
    fn parities(&self, network: &Network, edges: &[usize]) -> Result<Vec<bool>> {
        let ends = edges.iter().flat_map(|&it| <[usize; 2]>::from(network.edges[it].ends()));
        network.parities(&ends.chain(self.ends().iter().copied()).collect::<Vec<_>>())
    }

    /// What connects the required edges and the ends, unless nothing need.
    fn connection(&self, network: &Network, required: &[usize]) -> Result<Option<Connection>> {
        let connection = self
            .required
            .as_ref()
            .map(|_| Connection::new(network, required.iter().copied(), self.ends()));
        Ok(connection.transpose()?.filter(|it| !it.edges.is_empty()))
    }

    /// Hierholzer's algorithm. Edges that no walk reaches are a circle of length 0, and are left out.
    fn euler_walks(
        &self,
        network: &Network,
        edges: Vec<usize>,
        required: &[usize],
    ) -> Vec<(usize, usize)> {
        checkpoint();
        let (mut steps, mut stack) = (Vec::with_capacity(edges.len()), Vec::new());
        let mut trails = Trails::new(network, edges);
        for mut at in self
            .ends
            .map(|it| it[0])
            .into_iter()
            .chain(required.iter().map(|&it| network.edges[it].ends().0))
        {
            let first = steps.len();
            loop {
                if let Some((edge, next)) = trails.take(at) {
                    stack.push((std::mem::replace(&mut at, next), edge));
                } else if let Some(step) = stack.pop() {
                    steps.push(step);
                    at = step.0;
                } else {
                    break;
                }
            }
            steps[first..].reverse();
        }
        steps
    }
}
