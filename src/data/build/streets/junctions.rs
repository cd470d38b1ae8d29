//! Finds the junctions of a network from the lines of its streets.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::listing::Listing;
use crate::data::dataset::{Geometry, Place, Street};

impl Geometry {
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
