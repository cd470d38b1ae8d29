//! Convex polygons in the plane, with exact predicates.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::{Enclosures, Shape};
use crate::intersection::tuning;
use crate::space::point::validate_value;
use crate::{Error, Result};

/// A few units in the last place, by which a dot product may be off.
const PRODUCT_ROUNDING: f64 = 1e-15;
/// The same for a difference of two headings, in radians.
const ANGLE_ROUNDING: f64 = 1e-14;

type Vertex = [f64; 2];

/// A closed convex polygon in the plane.
///
/// Whether two polygons meet is decided exactly, from their `f64` vertices.
///
/// ```
/// use metric_matching::intersection::{ConvexPolygon, Overlap};
///
/// let triangle = ConvexPolygon::new([[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]]);
/// let copies = [[0.0, 0.0], [1.0, 1.0], [1.5, -3.0]].map(|by| triangle.translated(by));
/// assert_eq!(Overlap::new().shapes(&copies)?.pairs(), [(0, 1)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ConvexPolygon {
    /// The strictly convex hull, counterclockwise; or, with a fault, the vertices as given.
    vertices: Vec<Vertex>,
    fault: Option<PolygonFault>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum PolygonFault {
    Coordinate,
    NoArea,
    Dent(usize),
    CrossesItself,
}

impl ConvexPolygon {
    /// The polygon with these vertices, in order around it in either direction.
    ///
    /// A vertex may repeat the one before it, or lie on a side up to rounding. Solving refuses a
    /// polygon that is not convex or has no area.
    pub fn new(vertices: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let vertices: Vec<Vertex> = vertices.into_iter().collect();
        if validate_coordinates(0, &vertices).is_err() {
            return Self { vertices, fault: Some(PolygonFault::Coordinate) };
        }
        let hull = hull(vertices.clone());
        let fault =
            if hull.len() < 3 { Some(PolygonFault::NoArea) } else { convexity_fault(&vertices) };
        Self { vertices: if fault.is_some() { vertices } else { hull }, fault }
    }

    /// A copy with `offset` added to every vertex.
    #[must_use]
    pub fn translated(&self, offset: [f64; 2]) -> Self {
        let moved = self.vertices.iter().map(|[x, y]| [x + offset[0], y + offset[1]]);
        let vertices: Vec<Vertex> = moved.collect();
        match self
            .fault
            .or(validate_coordinates(0, &vertices).err().map(|_| PolygonFault::Coordinate))
        {
            // Rounding can dent the copy, or flatten it.
            None => Self { vertices: hull(vertices), fault: None },
            fault => Self { vertices, fault },
        }
    }

    /// The corners, counterclockwise. Those of an invalid polygon are as given.
    pub fn vertices(&self) -> &[[f64; 2]] {
        &self.vertices
    }

    fn sides(&self) -> impl Iterator<Item = (Vertex, Vertex)> {
        self.vertices.iter().copied().zip(self.vertices.iter().copied().cycle().skip(1))
    }

    /// Whether all the `points` are strictly beyond one side.
    fn shuts_out(&self, points: &[Vertex]) -> bool {
        self.sides().any(|(a, b)| points.iter().all(|&point| turn(a, b, point) < 0.0))
    }

    /// An interval that covers the polygon's dot products with `direction`, despite rounding.
    fn shadow(&self, [dx, dy]: Vertex) -> RangeInclusive<f64> {
        span(self.vertices.iter().flat_map(|[x, y]| {
            let error = ((x * dx).abs() + (y * dy).abs()) * PRODUCT_ROUNDING + f64::MIN_POSITIVE;
            [x * dx + y * dy - error, x * dx + y * dy + error]
        }))
    }
}

impl Shape for ConvexPolygon {
    fn dimension(&self) -> usize {
        2
    }

    fn extent(&self, axis: usize) -> RangeInclusive<f64> {
        span(self.vertices.iter().map(|vertex| vertex[axis]))
    }

    fn intersects(&self, other: &Self) -> bool {
        // The axes separate the flattened polygons that no side does.
        let overlaps = |axis| {
            let (a, b) = (self.extent(axis), other.extent(axis));
            a.start() <= b.end() && b.start() <= a.end()
        };
        (0..2).all(overlaps) && !self.shuts_out(&other.vertices) && !other.shuts_out(&self.vertices)
    }

    fn contains(&self, point: &[f64]) -> bool {
        let &[x, y] = point else { return false };
        self.extent(0).contains(&x) && self.extent(1).contains(&y) && !self.shuts_out(&[[x, y]])
    }

    fn validate(&self, row: usize) -> Result<()> {
        validate_coordinates(row, &self.vertices)?;
        let reason = match self.fault {
            None => return Ok(()),
            Some(PolygonFault::Coordinate) => "it is a translate of a polygon out of range".into(),
            Some(PolygonFault::NoArea) => {
                "the polygon needs three vertices that are not in line".into()
            }
            Some(PolygonFault::CrossesItself) => {
                "the polygon is not convex: it crosses itself".into()
            }
            Some(PolygonFault::Dent(at)) => {
                let [x, y] = self.vertices[at];
                format!("the polygon is not convex at its vertex ({x:?}, {y:?})")
            }
        };
        Err(Error::invalid_item(row, reason))
    }

    /// Translates of a few polygons are apart just if their shadows are, across one of the sides.
    fn enclose(polygons: &[Self]) -> Option<Enclosures> {
        let normals = common_normals(polygons);
        let extent = |polygon: &Self, axis: usize| match axis.checked_sub(2) {
            None => polygon.extent(axis),
            Some(slanted) => polygon.shadow(normals[slanted]),
        };
        Some(Enclosures::new(polygons, 2 + normals.len(), extent, |_| 0.0))
    }
}

fn validate_coordinates(row: usize, vertices: &[Vertex]) -> Result<()> {
    let mut columns = vertices.as_flattened().iter().enumerate();
    columns.try_for_each(|(column, &x)| validate_value(row, column, x))
}

fn span(values: impl Iterator<Item = f64>) -> RangeInclusive<f64> {
    let widen = |(low, high): (f64, f64), x| (low.min(x), high.max(x));
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    low..=high
}

/// Positive if `c` is left of the line from `a` to `b`, negative if right, and 0 if on it.
fn turn(a: Vertex, b: Vertex, c: Vertex) -> f64 {
    // The predicate is exact unless products overflow or vanish. Powers of two change no sign.
    let most = [a, b, c].as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
    let scale = match most {
        ..1e-100 => 2f64.powi(800),
        1e140.. => 2f64.powi(-480),
        _ => 1.0,
    };
    let [a, b, c] = [a, b, c].map(|[x, y]| robust::Coord { x: x * scale, y: y * scale });
    robust::orient2d(a, b, c)
}

/// The corners of the convex hull, counterclockwise, by Andrew's monotone chain.
fn hull(mut points: Vec<Vertex>) -> Vec<Vertex> {
    // Adding 0 turns −0 into 0, which must sort as its equal.
    points.sort_unstable_by(|a, b| {
        (a[0] + 0.0).total_cmp(&(b[0] + 0.0)).then_with(|| a[1].total_cmp(&b[1]))
    });
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let mut hull: Vec<Vertex> = Vec::with_capacity(points.len() + 1);
    for _half in 0..2 {
        let start = hull.len();
        for &point in &points {
            while matches!(hull[start..], [.., a, b] if turn(a, b, point) <= 0.0) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

/// A convex outline turns one way only, and once around in all.
fn convexity_fault(vertices: &[Vertex]) -> Option<PolygonFault> {
    let len = vertices.len();
    let rounding =
        4.0 * f64::EPSILON * vertices.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
    // Each side's first vertex, its heading, and how far rounding may have swung it.
    let side = |at: usize| {
        let [dx, dy] = [0, 1].map(|axis| vertices[(at + 1) % len][axis] - vertices[at][axis]);
        (dx.hypot(dy) > rounding).then(|| (at, dy.atan2(dx), rounding / dx.hypot(dy)))
    };
    let sides: Vec<_> = (0..len).filter_map(side).collect();
    let bends = sides.iter().zip(sides.iter().cycle().skip(1)).map(|(before, after)| {
        (
            after.0,
            (after.1 - before.1 + PI).rem_euclid(2.0 * PI) - PI,
            before.2 + after.2 + ANGLE_ROUNDING,
        )
    });
    // A bend so sharp that rounding hides its direction counts as half a turn the right way.
    let is_clear = |&(_, angle, doubt): &(usize, f64, f64)| angle.abs() < PI - doubt;
    let total: f64 = bends.clone().filter(is_clear).map(|bend| bend.1).sum();
    let hairpins = bends.clone().filter(|bend| !is_clear(bend)).count();
    if total.abs() + PI * hairpins as f64 > 3.0 * PI {
        return Some(PolygonFault::CrossesItself);
    }
    let dent = bends.filter(is_clear).find(|&(_, angle, doubt)| angle * total.signum() < -doubt);
    dent.map(|(at, ..)| PolygonFault::Dent(at))
}

/// The slanted directions that sides face most often in a sample, short enough not to overflow.
fn common_normals(polygons: &[ConvexPolygon]) -> Vec<Vertex> {
    let mut tally = BTreeMap::new();
    let sample = polygons.iter().step_by((polygons.len() / tuning::POLYGON_SAMPLE) | 1);
    for (a, b) in sample.flat_map(ConvexPolygon::sides) {
        if a[0] != b[0] && a[1] != b[1] {
            let angle = (b[0] - a[0]).atan2(a[1] - b[1]).rem_euclid(PI);
            tally
                .entry((angle * tuning::DIRECTIONS_PER_RADIAN).round() as u32)
                .or_insert((0, angle))
                .0 += 1;
        }
    }
    let mut common: Vec<_> =
        tally.into_values().filter(|it| it.0 >= tuning::LEAST_SIDES_PER_NORMAL).collect();
    common.sort_by_key(|it| std::cmp::Reverse(it.0));
    common
        .iter()
        .take(tuning::MOST_NORMALS)
        .map(|it| [it.1.cos() / 2.0, it.1.sin() / 2.0])
        .collect()
}
