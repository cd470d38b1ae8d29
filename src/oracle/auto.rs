//! The default choice between the neighbour oracles.

use super::{Kiddo, NearestNeighborOracle, NeighborLists, TreeSearch};
use crate::sealed::Token;
use crate::{Result, Space};

/// The default neighbour oracle: [`Kiddo`] for long lists, where it is mostly the faster, and
/// [`TreeSearch`] for short ones. The answers are the same.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Auto;

impl NearestNeighborOracle for Auto {
    fn is_built_in(&self, _: Token) -> bool {
        true
    }

    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        /// From this many neighbours on, kiddo's queries make up for its slower build.
        const LONG_LIST: usize = 30;
        if k >= LONG_LIST {
            Kiddo.nearest_neighbors(space, k)
        } else {
            TreeSearch.nearest_neighbors(space, k)
        }
    }
}
