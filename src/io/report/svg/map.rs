//! Equal-area map projections, with their grid of meridians and parallels.

use std::f64::consts::{PI, TAU};

use super::spot::Spot;
use crate::data::table::Rows;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Map {
    /// Lambert's azimuthal projection about a centre, given in radians.
    Region { latitude: f64, longitude: f64 },
    /// The Equal Earth projection of Šavrič, Patterson and Jenny.
    World,
}

impl Map {
    /// A regional map if all places lie within 60° of their centre.
    pub(crate) fn fitting(places: &Rows) -> Self {
        let direction = |place: &[f64]| {
            let [(sin_lat, cos_lat), (sin_lon, cos_lon)] =
                [place[0], place[1]].map(|degrees| degrees.to_radians().sin_cos());
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
        };
        let add = |sum: [f64; 3], it: [f64; 3]| [0, 1, 2].map(|axis| sum[axis] + it[axis]);
        let [x, y, z] = places.iter().map(direction).fold([0.0; 3], add);
        let length = x.hypot(y).hypot(z);
        let is_near = |[a, b, c]: [f64; 3]| a * x + b * y + c * z > 0.5 * length;
        if length > 0.0 && places.iter().map(direction).all(is_near) {
            Self::Region { latitude: z.atan2(x.hypot(y)), longitude: y.atan2(x) }
        } else {
            Self::World
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Region { .. } => "Lambert azimuthal equal-area projection",
            Self::World => "Equal Earth projection",
        }
    }

    /// A latitude and longitude in degrees, on the map.
    pub(crate) fn project(self, place: &[f64]) -> Spot {
        let (lat, lon) = (place[0].to_radians(), place[1].to_radians());
        match self {
            Self::World => equal_earth(lat, wrapped(lon)),
            Self::Region { latitude, longitude } => {
                let ((sin, cos), (sin_0, cos_0)) = (lat.sin_cos(), latitude.sin_cos());
                let (sin_east, cos_east) = (lon - longitude).sin_cos();
                let k = (2.0 / (1.0 + sin_0 * sin + cos_0 * cos * cos_east)).sqrt();
                [k * cos * sin_east, k * (cos_0 * sin - sin_0 * cos * cos_east)]
            }
        }
    }

    /// Where a pair leaves the world map and comes back, if its short way crosses the edge.
    pub(crate) fn crossing(self, a: &[f64], b: &[f64]) -> Option<[Spot; 2]> {
        let [from, to] = [a, b].map(|place| wrapped(place[1].to_radians()));
        if !matches!(self, Self::World) || (from - to).abs() <= PI {
            return None;
        }
        let edge = PI.copysign(from);
        let share = (edge - from) / (to + 2.0 * edge - from);
        let share = if share.is_finite() { share } else { 0.5 };
        let latitude = (a[0] + share * (b[0] - a[0])).to_radians();
        Some([equal_earth(latitude, edge), equal_earth(latitude, -edge)])
    }

    /// The spacing in degrees and the lines of a grid that covers a view `span` radians across.
    pub(crate) fn graticule(self, span: f64) -> (f64, Vec<Vec<Spot>>) {
        const STEPS: [f64; 11] = [0.001, 0.002, 0.01, 0.02, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0];
        let (step, centre, reach) = match self {
            Self::World => (30.0, [0.0; 2], [90.0, 180.0]),
            Self::Region { latitude, longitude } => {
                let span = span.to_degrees();
                let step = STEPS.into_iter().find(|step| span / step < 12.0).unwrap_or(15.0);
                let wide = (2.0 * span / latitude.cos()).min(180.0).min(60.0 * step);
                (step, [latitude, longitude].map(f64::to_degrees), [(2.0 * span).min(75.0), wide])
            }
        };
        let [latitudes, longitudes] = [0, 1].map(|axis| {
            let limit = if axis == 0 { 90.0 } else { 360.0 };
            [-1.0, 1.0].map(|side| (centre[axis] + side * reach[axis]).clamp(-limit, limit))
        });
        let ticks = |[low, high]: [f64; 2]| {
            ((low / step).ceil() as i64..=(high / step).floor() as i64)
                .map(move |it| it as f64 * step)
        };
        let along = |[low, high]: [f64; 2]| {
            (0..=48).map(move |it| low + (high - low) * f64::from(it) / 48.0)
        };
        let parallel = |lat| along(longitudes).map(|lon| self.project(&[lat, lon])).collect();
        let meridian = |lon| along(latitudes).map(|lat| self.project(&[lat, lon])).collect();
        (step, ticks(latitudes).map(parallel).chain(ticks(longitudes).map(meridian)).collect())
    }
}

fn wrapped(longitude: f64) -> f64 {
    if longitude > PI { longitude - TAU } else { longitude }
}

fn equal_earth(latitude: f64, longitude: f64) -> Spot {
    const A: [f64; 4] = [1.340264, -0.081106, 0.000893, 0.003796];
    let ratio = 3f64.sqrt() / 2.0;
    let angle = (ratio * latitude.sin()).asin();
    let (square, sixth) = (angle.powi(2), angle.powi(6));
    let slope = A[0] + 3.0 * A[1] * square + sixth * (7.0 * A[2] + 9.0 * A[3] * square);
    let north = angle * (A[0] + A[1] * square + sixth * (A[2] + A[3] * square));
    [longitude * angle.cos() / (ratio * slope), north]
}
