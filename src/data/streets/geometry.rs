//! Where the streets run.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{Listing, Street};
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

    /// Places the vertices at the ends of their streets' lines, unless some have none. A line may run
    /// either way: its end is a vertex's place if all the other lines of that vertex end there too.
    pub(super) fn place_vertices(
        mut self,
        listing: &Listing,
        mut lines: Vec<Vec<Place>>,
    ) -> Option<Self> {
        // For each vertex: the two ends of its first line, its own first, and how often each was an end.
        let mut votes: Vec<Option<[(Place, usize); 2]>> = vec![None; listing.vertices];
        for (street, line) in listing.streets.iter().zip(&lines).filter(|it| !it.1.is_empty()) {
            let ends = [line[0], line[line.len() - 1]];
            for (end, vertex) in street.ends.into_iter().enumerate() {
                let votes =
                    votes[vertex as usize].get_or_insert([(ends[end], 0), (ends[1 - end], 0)]);
                votes.iter_mut().for_each(|it| it.1 += usize::from(ends.contains(&it.0)));
            }
        }
        self.places = votes
            .iter()
            .map(|it| it.map(|[own, other]| if other.1 > own.1 { other.0 } else { own.0 }))
            .collect::<Option<_>>()?;
        for (street, line) in listing.streets.iter().zip(&mut lines).filter(|it| !it.1.is_empty()) {
            let [a, b] = street.ends.map(|it| it as usize);
            let is_sure =
                |vertex: usize| votes[vertex].is_some_and(|[own, other]| own.1 != other.1);
            if a != b
                && ((is_sure(a) && self.places[a] == line[line.len() - 1])
                    || (is_sure(b) && self.places[b] == line[0]))
            {
                line.reverse();
            }
            for (vertex, place) in
                [(a, line.remove(0)), (b, line.pop()?)].into_iter().filter(|it| !is_sure(it.0))
            {
                self.places[vertex] = place;
            }
        }
        Some(Self { bends: lines, ..self })
    }

    /// Cuts lines wherever they share a point, and measures the parts. Each line comes with the street
    /// whose marks its parts take.
    pub(super) fn join_lines(mut self, lines: &[(Street, Vec<Place>)]) -> Listing {
        let key = |place: &Place| place.map(|it| (it + 0.0).to_bits());
        // A point is a junction if a line ends there, or if it has other than two neighbours.
        let mut points = HashMap::<_, (Option<[[u64; 2]; 2]>, u32), RandomState>::default();
        for (_, line) in lines {
            for (at, place) in line.iter().enumerate() {
                let around = line
                    .get(at.wrapping_sub(1))
                    .zip(line.get(at + 1))
                    .map(|(a, b)| [key(a).min(key(b)), key(a).max(key(b))]);
                let known = points.entry(key(place)).or_insert((around, u32::MAX));
                known.0 = known.0.filter(|&it| Some(it) == around);
            }
        }
        let mut streets = Vec::new();
        for (street, line) in lines {
            let mut last: Option<(usize, u32)> = None;
            for (at, place) in line.iter().enumerate() {
                let Some((None, vertex)) = points.get_mut(&key(place)) else { continue };
                if *vertex == u32::MAX {
                    *vertex = self.places.len() as u32;
                    self.places.push(*place);
                }
                if let Some((start, from)) = last.replace((at, *vertex)) {
                    streets.push(Street {
                        ends: [from, *vertex],
                        length: self.length(&line[start..=at]),
                        ..*street
                    });
                    self.bends.push(line[start + 1..at].to_vec());
                }
            }
        }
        Listing {
            streets,
            vertices: self.places.len(),
            is_in_km: self.is_on_earth,
            geometry: Some(self),
            ..Listing::default()
        }
    }
}
