//! Distances along a sphere.

use super::embedding::arc_of_chord;
use super::norm::{Kernel, Largest, Norm};
use super::point::{both_have, dimension, validate_rows, values};
use super::{Block, Coordinates, Embedding, Metric};
use crate::{Error, Result};

/// The great-circle distance in kilometres between `[latitude, longitude]` pairs in degrees.
///
/// Latitudes run from −90 to 90. Longitudes run from −180 to 360, so both conventions work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Haversine;

impl Haversine {
    /// The radius of the sphere: the Earth's mean radius in kilometres.
    pub const RADIUS_KM: f64 = 6371.0088;
}

fn latitude_longitude(place: &impl Coordinates) -> [f64; 2] {
    let mut degrees = values(place);
    [(); 2].map(|()| degrees.next().unwrap_or(f64::NAN))
}

fn on_globe(place: &impl Coordinates) -> [f64; 3] {
    let [(sin_lat, cos_lat), (sin_lon, cos_lon)] =
        latitude_longitude(place).map(|degrees| degrees.to_radians().sin_cos());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

impl<C: Coordinates> Metric<C> for Haversine {
    fn distance(&self, a: &C, b: &C) -> f64 {
        if !both_have(2, a, b) {
            return f64::NAN;
        }
        arc_of_chord(Norm::careful(2.0).between(&on_globe(a), &on_globe(b)), Self::RADIUS_KM)
    }

    fn validate(&self, items: &[C]) -> Result<()> {
        validate_rows(items, 2)?;
        let ranges = [
            (-90.0..=90.0, "a latitude from -90 to 90"),
            (-180.0..=360.0, "a longitude from -180 to 360"),
        ];
        for (row, item) in items.iter().enumerate() {
            for (column, (value, (range, expected))) in values(item).zip(&ranges).enumerate() {
                if !range.contains(&value) {
                    return Err(Error::InvalidCoordinate { row, column, value, expected });
                }
            }
        }
        Ok(())
    }

    fn embed(&self, items: &[C]) -> Option<Embedding> {
        let places = Block::Plain(items.iter().flat_map(on_globe).collect());
        Some(Embedding::on_sphere(places, 3, Self::RADIUS_KM))
    }
}

/// The angle in radians between two vectors: the metric that orders pairs as cosine similarity does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Angular;

fn direction(vector: &impl Coordinates) -> impl Iterator<Item = f64> + Clone {
    let length = Norm::careful(2.0).length(values(vector));
    values(vector).map(move |x| x / length)
}

/// Each item's direction, with this length.
fn directions<C: Coordinates>(items: &[C], length: f64) -> Block {
    let lengths = items.iter().map(|item| Norm::careful(2.0).length(values(item)));
    Block::of_items(items).scaled(lengths.collect(), length)
}

impl<C: Coordinates> Metric<C> for Angular {
    fn distance(&self, a: &C, b: &C) -> f64 {
        if !both_have(a.coordinates().len(), a, b) {
            return f64::NAN;
        }
        let gaps = direction(a).zip(direction(b)).map(|(x, y)| x - y);
        arc_of_chord(Norm::careful(2.0).length(gaps), 1.0)
    }

    fn validate(&self, items: &[C]) -> Result<()> {
        validate_rows(items, dimension(items))?;
        match items.iter().position(|item| Largest.key(values(item)) == 0.0) {
            Some(row) => Err(Error::invalid_item(row, "a zero vector has no direction")),
            None => Ok(()),
        }
    }

    fn embed(&self, items: &[C]) -> Option<Embedding> {
        Some(Embedding::on_sphere(directions(items, 1.0), dimension(items), 1.0))
    }
}

/// 1 less the cosine of the angle between two vectors, which is half their directions' squared distance.
#[cfg(feature = "io")]
pub(crate) struct Cosine;

#[cfg(feature = "io")]
impl<C: Coordinates> Metric<C> for Cosine {
    fn distance(&self, a: &C, b: &C) -> f64 {
        if !both_have(a.coordinates().len(), a, b) {
            return f64::NAN;
        }
        Norm::L2.key(direction(a).zip(direction(b)).map(|(x, y)| x - y)) / 2.0
    }

    fn obeys_triangle_inequality(&self) -> bool {
        false
    }

    fn validate(&self, items: &[C]) -> Result<()> {
        Angular.validate(items)
    }

    fn embed(&self, items: &[C]) -> Option<Embedding> {
        let shrunk = directions(items, std::f64::consts::FRAC_1_SQRT_2);
        let straight = Embedding::of_block(shrunk, dimension(items), super::Euclidean.into());
        Some(Embedding { warp: super::Warp::Straight.raised(2.0), ..straight })
    }
}
