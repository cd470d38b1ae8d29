//! A network of streets, with the names, places and columns that it was read with.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;

use super::geometry::Geometry;
use super::street::Street;
use crate::data::column::Column;
use crate::data::labels::{Labels, comparable};
use crate::data::options::ReadOptions;
use crate::routes::Network;

#[derive(Debug)]
pub(crate) struct Streets {
    pub(crate) network: Network,
    /// By edge of the network.
    pub(crate) streets: Vec<Street>,
    pub(crate) geometry: Option<Geometry>,
    pub(crate) names: Option<Arc<Labels>>,
    pub(crate) columns: Vec<(String, Column)>,
    pub(crate) is_in_km: bool,
    pub(crate) read_as: ReadOptions,
    /// If stops are to be paired, the vertex of each.
    pub(crate) stops: Option<Vec<usize>>,
}

impl Streets {
    pub(crate) fn name(&self, vertex: usize) -> Cow<'_, str> {
        self.names.as_ref().map_or_else(|| vertex.to_string().into(), |it| it.get(vertex).into())
    }

    /// Finds vertices by name.
    pub(crate) fn directory(&self) -> impl Fn(&str) -> Option<usize> {
        let names = || self.names.iter().flat_map(|it| it.iter()).zip(0..);
        // A name as it is written goes before another that merely looks like it.
        let mut by_name: HashMap<_, usize, RandomState> = names()
            .filter_map(|(name, vertex)| Some((plain(name), vertex)).filter(|it| it.0 != name))
            .collect();
        by_name.extend(names().map(|(name, vertex)| (name.into(), vertex)));
        move |name| match self.names {
            Some(_) => by_name.get(name).or_else(|| by_name.get(&*plain(name))).copied(),
            None => plain(name).parse().ok().filter(|&it| it < self.network.len),
        }
    }

    pub(crate) fn unit(&self) -> &'static str {
        if self.is_in_km { " km" } else { "" }
    }
}

/// A name as it is looked up. NumPy writes vertex 7 as `7.000e+00`.
fn plain(name: &str) -> Cow<'_, str> {
    let whole = name
        .parse::<f64>()
        .ok()
        .filter(|it| name.contains('.') && it.fract() == 0.0 && it.abs() < 1e15);
    whole.map_or_else(|| comparable(name), |it| it.to_string().into())
}
