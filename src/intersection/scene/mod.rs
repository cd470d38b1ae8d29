//! The intersection graph, held as a spatial index and never as a list of edges.
//!
//! Vertices are *positions*: the items' places in the order of the tree.

mod census;
mod enclosure_tree;
mod implicit_graph;
mod lists;
mod points;
mod sweep;
mod visitor;

pub(super) use census::Census;
pub(super) use enclosure_tree::EnclosureTree;
pub(super) use implicit_graph::{Geometry, Scene, Subgraph};
pub(super) use lists::Lists;
pub(super) use points::Points;
pub(super) use sweep::Sweep;
pub(super) use visitor::Visitor;
