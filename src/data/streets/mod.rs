//! Datasets of streets: a network to walk, or stops to pair along it.

pub(crate) mod geometry;
pub(crate) mod rows;
pub(crate) mod stops;
pub(crate) mod tour;
mod twins;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;

use self::geometry::Geometry;
use super::choices::InputKind;
use super::column::Column;
use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::items::Items;
use super::labels::{Labels, comparable};
use super::notice::Notices;
use super::options::ReadOptions;
use super::phrases::counted;
use super::table::Table;
use crate::graph::Edge;
use crate::routes::Network;

/// One street as a file lists it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Street {
    pub(crate) ends: [u32; 2],
    pub(crate) length: f64,
    /// The row or feature that it is, or is a part of, counted from 0.
    pub(crate) row: u32,
    pub(crate) is_required: bool,
    pub(crate) is_one_way: bool,
}

/// What a reader has found, before streets that are listed twice become one.
#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) streets: Vec<Street>,
    pub(crate) vertices: usize,
    /// Without any, a vertex is known by its number.
    pub(crate) names: Option<Arc<Labels>>,
    /// Whether the format lists each direction by itself.
    pub(crate) is_directed: bool,
    pub(crate) geometry: Option<Geometry>,
    /// The user's other columns, by row.
    pub(crate) columns: Vec<(String, Column)>,
    pub(crate) is_in_km: bool,
}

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

impl Listing {
    pub(crate) fn into_dataset(
        mut self,
        read_as: &ReadOptions,
        source: &str,
        notices: &mut Notices,
    ) -> Result<Dataset> {
        let mut read_as = read_as.clone();
        let kept = twins::merge(&mut self, &mut read_as, notices);
        let Self { streets, vertices, names, geometry, columns, is_in_km, .. } = self;
        let geometry = geometry.map(|it| it.select(&kept));
        let streets: Vec<Street> = kept.iter().map(|&it| streets[it]).collect();
        if let count @ 1.. = streets.iter().filter(|it| it.is_one_way).count() {
            notices.warn(format!(
                "every street is taken as two-way, although the file marks {count} as one-way"
            ));
        }
        let edges: Vec<Edge> = streets
            .iter()
            .map(|it| Edge::new(it.ends[0] as usize, it.ends[1] as usize, it.length))
            .collect();
        let description = format!(
            "{} between {}; {source}",
            counted(edges.len(), "street"),
            counted(vertices, "junction")
        );
        let (network, ids) = (Network::new(vertices, edges)?, names.clone());
        let streets = Streets {
            network,
            streets,
            geometry,
            names,
            columns,
            is_in_km,
            read_as: read_as.clone(),
            stops: None,
        };
        Ok(Dataset {
            ids,
            ..Dataset::new(
                &read_as,
                InputKind::Edges,
                Items::Streets(Box::new(streets)),
                description,
            )
        })
    }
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

impl Dataset {
    /// Reads a table with one street a row, to [`route`](Self::route) over or to pair
    /// [stops](Self::with_stops) along.
    ///
    /// # Errors
    ///
    /// Names the row and column of a length or shape that cannot be used, or the option that does not fit.
    pub fn from_streets(table: &Table, options: &ReadOptions) -> Result<Self> {
        read_by(options, |notices| rows::read(table, options, notices))
    }

    pub(crate) fn streets(&self) -> Option<&Streets> {
        if let Items::Streets(streets) = &self.items { Some(streets) } else { None }
    }
}

/// Runs a reader of streets, after refusing the options that have no meaning for them.
pub(crate) fn read_by(
    options: &ReadOptions,
    reader: impl FnOnce(&mut Notices) -> Result<Dataset>,
) -> Result<Dataset> {
    refuse_measures(
        &ReadOptions { metric: None, columns: Vec::new(), ..options.clone() },
        "streets",
    )?;
    Dataset::read_by(&ReadOptions::new(), reader)
}

fn refuse_measures(options: &ReadOptions, subject: &str) -> Result<()> {
    let others = [
        ("power", options.power.is_some()),
        ("missing", options.missing.is_some()),
        ("seed", options.seed.is_some()),
        ("ratio", options.ratio.is_some()),
        ("capacity", options.capacity.is_some()),
    ];
    match options.table_option().or(others.into_iter().find(|it| it.1).map(|it| it.0)) {
        Some(name) => Err(InputError::of_option(name, format!(" does not apply to {subject}"))
            .of_kind(super::ErrorKind::Usage)),
        None => Ok(()),
    }
}
