//! The proof that comes with paths or a route.

use super::join::potentials;
use super::network::Network;
use super::paths::Paths;
use crate::Result;
use crate::exact::Units;
use crate::graph::Bump;

/// A proof of a lower bound, which can be checked without solving: one or two numbers for each vertex.
///
/// With the `serde` feature it can be stored; every later release reads what an earlier one wrote.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Certificate {
    pub(super) version: u32,
    /// For the edges that must make the degrees right.
    pub(super) parity: Potentials,
    /// For those that must connect the required edges, if they are apart.
    pub(super) connection: Option<Potentials>,
}

/// A height for each vertex, in units of 2 to the power `exponent`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Potentials {
    pub(super) exponent: i32,
    pub(super) heights: Vec<i64>,
}

impl Certificate {
    pub(super) const VERSION: u32 = 1;

    /// Proves that no join is lighter than the lightest, which weighs at most `weight`.
    pub(super) fn of_join(network: &Network, is_odd: &[bool], weight: f64) -> Result<Self> {
        /// Room for four copies of each edge, and for the solver's own needs.
        const HEADROOM: f64 = 8.0;
        // An edge that is longer than the whole join would only make the units coarse.
        let arena = Bump::new();
        let (graph, _) =
            network.graph(&arena, |number| network.edges[number].length.min(weight))?;
        let units =
            Units::new(HEADROOM * graph.edge_list().iter().map(|it| it.length).sum::<f64>(), 0.0);
        let heights = potentials(
            graph,
            graph.edge_list().iter().map(|it| units.cost(it.length)).collect(),
            is_odd,
        )?;
        let parity = Potentials { exponent: units.exponent.unwrap_or(0), heights };
        Ok(Self { version: Self::VERSION, parity, connection: None })
    }
}

impl Network {
    /// A proof that the [paths](Self::pair) of these stops are the shortest. It takes one more run
    /// of the solver.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`](crate::Error::InvalidParameter) for a missing vertex.
    pub fn certify(&self, stops: &[usize], paths: &Paths) -> Result<Certificate> {
        Certificate::of_join(self, &self.parities(stops)?, paths.matching.weight())
    }
}
