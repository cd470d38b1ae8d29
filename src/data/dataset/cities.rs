//! The places of a TSPLIB instance and its distance functions, rounding included.

use crate::data::table::Rows;
use crate::space::Embedding;
use crate::{Chebyshev, Euclidean, Manhattan, Metric, Minkowski};

/// Coordinates, with a third one of 0 in the plane.
pub(crate) type Site = [f64; 3];

#[derive(Debug)]
pub(crate) struct Cities {
    pub(crate) places: Vec<Site>,
    pub(crate) cost: Cost,
}

impl Cities {
    pub(crate) fn coordinates(&self) -> Rows {
        let values = self.places.iter().flat_map(|place| self.cost.plain(place)).collect();
        Rows::new(values, self.cost.dimension)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cost {
    name: &'static str,
    rule: Rule,
    pub(crate) dimension: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Rule {
    Euclidean,
    Manhattan,
    Maximum,
    Ceiling,
    Att,
    Geo,
    Xray1,
    Xray2,
}

/// TSPLIB's own radius of the Earth, in kilometres.
const RADIUS: f64 = 6378.388;
/// TSPLIB's published distances depend on its short value of π.
#[expect(clippy::approx_constant)]
const SHORT_PI: f64 = 3.141592;

impl Cost {
    pub(crate) fn named(wanted: &str) -> Option<Self> {
        let known = [
            ("EUC_2D", Rule::Euclidean, 2),
            ("EUC_3D", Rule::Euclidean, 3),
            ("MAN_2D", Rule::Manhattan, 2),
            ("MAN_3D", Rule::Manhattan, 3),
            ("MAX_2D", Rule::Maximum, 2),
            ("MAX_3D", Rule::Maximum, 3),
            ("CEIL_2D", Rule::Ceiling, 2),
            ("ATT", Rule::Att, 2),
            ("GEO", Rule::Geo, 2),
            ("XRAY1", Rule::Xray1, 3),
            ("XRAY2", Rule::Xray2, 3),
        ];
        let (name, rule, dimension) = known.into_iter().find(|it| it.0 == wanted)?;
        Some(Self { name, rule, dimension })
    }

    pub(crate) fn name(self) -> &'static str {
        self.name
    }

    pub(crate) fn is_geographic(self) -> bool {
        self.rule == Rule::Geo
    }

    /// A place's coordinates, with GEO's degrees and minutes turned into degrees.
    pub(crate) fn plain(self, place: &Site) -> impl Iterator<Item = f64> {
        let convert = move |&x: &f64| if self.is_geographic() { degrees(x) } else { x };
        place[..self.dimension].iter().map(convert)
    }
}

impl Rule {
    /// The cost of two places that lie `length` apart in the embedding.
    #[inline]
    fn round(self, length: f64) -> f64 {
        match self {
            Self::Ceiling => length.ceil(),
            Self::Att => (length / 10f64.sqrt()).ceil(),
            // The slack covers the error of `acos` near 1.
            Self::Geo => (2.0 * RADIUS * (length / 2.0).min(1.0).asin() + 0.999).floor(),
            _ => (length + 0.5).floor(),
        }
    }
}

fn degrees(degrees_and_minutes: f64) -> f64 {
    degrees_and_minutes.trunc() + 5.0 * degrees_and_minutes.fract() / 3.0
}

fn radians(place: &Site) -> [f64; 2] {
    [place[0], place[1]].map(|x| SHORT_PI * degrees(x) / 180.0)
}

fn on_globe(place: &Site) -> Site {
    let [(sin_lat, cos_lat), (sin_lon, cos_lon)] = radians(place).map(f64::sin_cos);
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

impl Metric<Site> for Cost {
    #[inline]
    fn distance(&self, a: &Site, b: &Site) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs());
        let squares = x * x + y * y + z * z;
        let motors = |speeds: Site| {
            let turn = x.min((x - 360.0).abs());
            self.rule.round(100.0 * (turn / speeds[0]).max(y / speeds[1]).max(z / speeds[2]))
        };
        match self.rule {
            Rule::Euclidean | Rule::Ceiling => self.rule.round(squares.sqrt()),
            Rule::Manhattan => self.rule.round(x + y + z),
            Rule::Maximum => self.rule.round(x.max(y).max(z)),
            Rule::Att => (squares / 10.0).sqrt().ceil(),
            Rule::Geo => {
                let ([lat_a, lon_a], [lat_b, lon_b]) = (radians(a), radians(b));
                let [q1, q2, q3] = [lon_a - lon_b, lat_a - lat_b, lat_a + lat_b].map(f64::cos);
                let cosine = ((1.0 + q1) * q2 - (1.0 - q1) * q3) / 2.0;
                (RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
            }
            Rule::Xray1 => motors([1.0; 3]),
            Rule::Xray2 => motors([1.25, 1.5, 1.15]),
        }
    }

    /// Rounding can break it.
    fn obeys_triangle_inequality(&self) -> bool {
        false
    }

    fn embed(&self, places: &[Site]) -> Option<Embedding> {
        let rule = self.rule;
        let norm: Minkowski = match rule {
            Rule::Xray1 | Rule::Xray2 => return None,
            Rule::Manhattan => Manhattan.into(),
            Rule::Maximum => Chebyshev.into(),
            _ => Euclidean.into(),
        };
        let (coordinates, dimension) = match rule {
            Rule::Geo => (places.iter().flat_map(on_globe).collect(), 3),
            _ => (places.iter().flat_map(|place| self.plain(place)).collect(), self.dimension),
        };
        // Shortened, so that a length computed another way never rounds higher.
        let at_least = move |length: f64| rule.round(length * (1.0 - 1e-12));
        Some(Embedding::new(coordinates, dimension, norm).known_monotone(at_least))
    }
}
