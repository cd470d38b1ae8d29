//! A network of streets, with the names, places and columns that it was read with.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;

use crate::assignment::Sides;
use crate::data::message::Result;
use crate::data::table::{Column, Labels, comparable};
use crate::routes::Network;
use crate::{Euclidean, Haversine, Matcher, Metric, Space};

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

#[derive(Debug)]
pub(crate) struct Streets {
    pub(crate) network: Network,
    /// By edge of the network.
    pub(crate) streets: Vec<Street>,
    pub(crate) geometry: Option<Geometry>,
    pub(crate) names: Option<Arc<Labels>>,
    pub(crate) columns: Vec<(String, Column)>,
    pub(crate) is_in_km: bool,
    /// Whether a column marks the streets that are required.
    pub(crate) has_marks: bool,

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

/// A latitude and a longitude, or an x and a y.
pub(crate) type Place = [f64; 2];

#[derive(Debug, Default)]
pub(crate) struct Geometry {
    pub(crate) is_on_earth: bool,
    /// By vertex.
    pub(crate) places: Vec<Place>,
    /// By street, its corners between its two ends, from the first. There may be none at all.
    pub(crate) bends: Vec<Vec<Place>>,
}

impl Geometry {
    pub(crate) fn distance(&self, a: &Place, b: &Place) -> f64 {
        if self.is_on_earth { Haversine.distance(a, b) } else { Euclidean.distance(a, b) }
    }

    /// That of its distances, to follow a number.
    pub(crate) fn unit(&self) -> &'static str {
        if self.is_on_earth { " km" } else { "" }
    }

    pub(crate) fn length(&self, line: &[Place]) -> f64 {
        line.windows(2).map(|it| self.distance(&it[0], &it[1])).sum()
    }

    pub(crate) fn select(mut self, streets: &[usize]) -> Self {
        let bends =
            streets.iter().filter_map(|&it| self.bends.get_mut(it).map(std::mem::take)).collect();
        Self { bends, ..self }
    }

    /// The places along an edge, from the vertex `from` to its other end.
    pub(crate) fn line(&self, streets: &[Street], edge: usize, from: usize) -> Vec<Place> {
        let [first, last] = streets[edge].ends.map(|it| self.places[it as usize]);
        let mut line =
            [&[first][..], self.bends.get(edge).map_or(&[][..], |it| it), &[last]].concat();
        if from != streets[edge].ends[0] as usize {
            line.reverse();
        }
        line
    }

    /// The nearest vertex to each place, and how far that is.
    pub(crate) fn snap(&self, places: &[Place]) -> Result<Vec<(usize, f64)>> {
        let (all, len) = ([&self.places, places].concat(), self.places.len());
        let space = if self.is_on_earth {
            Space::new(&all, Haversine)
        } else {
            Space::new(&all, Euclidean)
        }?;
        let (found, mut nearest) = (
            Matcher::new().assign(&Sides::of_space(&space, len)?.ratio(usize::MAX))?,
            vec![(0, 0.0); places.len()],
        );
        found
            .pairs()
            .iter()
            .zip(found.distances())
            .for_each(|(&(vertex, at), &distance)| nearest[at] = (vertex, distance));
        Ok(nearest)
    }
}
