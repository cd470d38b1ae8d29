//! Where the streets run.

use super::street::Street;
use crate::assignment::Sides;
use crate::data::error::Result;
use crate::{Euclidean, Haversine, Matcher, Metric, Space};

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
    pub(super) fn distance(&self, a: &Place, b: &Place) -> f64 {
        if self.is_on_earth { Haversine.distance(a, b) } else { Euclidean.distance(a, b) }
    }

    /// That of its distances, to follow a number.
    pub(super) fn unit(&self) -> &'static str {
        if self.is_on_earth { " km" } else { "" }
    }

    pub(super) fn length(&self, line: &[Place]) -> f64 {
        line.windows(2).map(|it| self.distance(&it[0], &it[1])).sum()
    }

    pub(super) fn select(mut self, streets: &[usize]) -> Self {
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
    pub(super) fn snap(&self, places: &[Place]) -> Result<Vec<(usize, f64)>> {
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
