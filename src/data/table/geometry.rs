//! Points, lines and polygons in well-known text (WKT), such as `POINT (4.9 52.3)`.

use std::str::FromStr;

use wkt::Wkt;
use wkt::types::{Coord, LineString, Point, Polygon};

use super::angle::is_on_globe;
use super::number::is_in_range;
use crate::data::message::{InputError, Result, counted, quoted};

const KEYWORDS: [&str; 15] = [
    "POINT",
    "POLYGON",
    "MULTIPOINT",
    "MULTIPOLYGON",
    "LINESTRING",
    "MULTILINESTRING",
    "GEOMETRYCOLLECTION",
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTICURVE",
    "MULTISURFACE",
    "POLYHEDRALSURFACE",
    "TRIANGLE",
    "TIN",
];

/// The number that PostGIS writes for a coordinate system that it does not know.
pub(crate) const UNKNOWN_SYSTEM: u32 = 0;

/// The number of the coordinate system that PostGIS may put first, if known, and the geometry after it.
pub(crate) fn split_system(cell: &str) -> (Option<u32>, &str) {
    let split = cell.strip_prefix("SRID=").and_then(|rest| rest.split_once(';'));
    let Some((number, rest)) = split else { return (None, cell) };
    (number.parse().ok().filter(|&it| it != UNKNOWN_SYSTEM), rest)
}

/// The EPSG number of longitudes and latitudes on WGS 84.
pub(crate) const DEGREES: u32 = 4326;

/// The number in `EPSG:3857`, `urn:ogc:def:crs:OGC:1.3:CRS84` or an address that ends in `/EPSG/0/3857`.
pub(crate) fn system_named(name: &str) -> u32 {
    match name.rsplit([':', '/']).next() {
        Some("CRS84" | "CRS84h" | "CRS83" | "CRS27" | "84") => DEGREES,
        code => code.and_then(|it| it.parse().ok()).unwrap_or(UNKNOWN_SYSTEM),
    }
}

/// Whether an EPSG number is that of a system in degrees, such as 4326 for GPS.
pub(crate) fn is_geographic_system(number: u32) -> bool {
    // The registry has filled the gaps of its range for degrees with projections.
    let is_projected = matches!(number, 4217 | 4390..=4462 | 4467 | 4471 | 4474 | 4484..=4489 | 4491..=4554 | 4559..=4589 | 4647..=4656);
    matches!(number, 4120..=4765 | 4979 | 6318 | 6668 | 7844) && !is_projected
}

/// The kind of geometry that a text starts with, if any.
pub(crate) fn keyword(text: &str) -> Option<&'static str> {
    let text = split_system(text).1;
    KEYWORDS.into_iter().find(|keyword| {
        let Some((head, rest)) = text.split_at_checked(keyword.len()) else { return false };
        head.eq_ignore_ascii_case(keyword) && {
            let rest = rest.trim_start().trim_start_matches(['Z', 'M', 'z', 'm']).trim_start();
            // `Point (Pleasant)` is a name.
            let inner =
                rest.strip_prefix('(').map(|it| it.trim_start_matches(['(', ' ', '-', '+']));
            let is_number = |it: &str| it.starts_with(|c: char| c.is_ascii_digit() || c == '.');
            inner.is_some_and(|it| is_number(it) || *keyword == "GEOMETRYCOLLECTION")
                || rest.starts_with("EMPTY")
        }
    })
}

/// Parses a cell that must hold one of the `wanted` kinds. None of them nests without bound.
fn parse(cell: &str, wanted: [&str; 2]) -> Result<Wkt<f64>> {
    let name = wanted[0];
    let kind = match keyword(cell) {
        Some(kind) if wanted.contains(&kind) => kind,
        Some(kind) => return Err(InputError::new(format!("this is a {kind}, not a {name}"))),
        None if cell.is_empty() => return Err(InputError::new(format!("the {name} is missing"))),
        None => return Err(InputError::new(format!("{} is not a {name}", quoted(cell)))),
    };
    let text = split_system(cell).1;
    let malformed = |why: &str| InputError::new(format!("this {kind} is malformed: {why}"));
    if text.contains('(') && length(text) != Some(text.len()) {
        return Err(malformed("its brackets do not close at its end"));
    }
    // PostGIS writes a third and a fourth coordinate without their `Z` and `M`.
    let marked = |mark| Wkt::from_str(&format!("{kind} {mark} {}", &text[kind.len()..]));
    Wkt::from_str(text)
        .or_else(|why| marked("Z").or_else(|_| marked("ZM")).map_err(|_| malformed(why)))
}

/// The length of a text up to the bracket that closes its first one.
pub(crate) fn length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(at + 1),
            b')' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

fn only_part<T>(mut parts: Vec<T>, kind: &str) -> Result<T> {
    let count = counted(parts.len(), "part");
    let only = parts.pop().filter(|_| parts.is_empty());
    only.ok_or_else(|| InputError::new(format!("this {kind} has {count}, where one is needed")))
}

fn checked(coord: &Coord<f64>) -> Result<([f64; 2], Option<f64>)> {
    match [coord.x, coord.y].into_iter().chain(coord.z).find(|&value| !is_in_range(value)) {
        Some(value) => Err(InputError::new(format!("the coordinate {value:e} is out of range"))),
        None => Ok(([coord.x, coord.y], coord.z)),
    }
}

/// The x and y of a point, and its z if it has one.
pub(crate) fn point(cell: &str) -> Result<([f64; 2], Option<f64>)> {
    // The usual form, of which a file may have millions.
    let plain = || {
        let inner = split_system(cell).1.strip_prefix("POINT")?.trim_start().strip_prefix('(')?;
        let (x, y) = inner.strip_suffix(')')?.split_once(' ')?;
        Some([fast_float2::parse(x).ok()?, fast_float2::parse(y).ok()?])
    };
    if let Some(place) = plain().filter(|it: &[f64; 2]| it.iter().all(|&it| is_in_range(it))) {
        return Ok((place, None));
    }
    let point: Option<Point<f64>> = match parse(cell, ["POINT", "MULTIPOINT"])? {
        Wkt::Point(point) => Some(point),
        Wkt::MultiPoint(points) => Some(only_part(points.into_inner().0, "MULTIPOINT")?),
        _ => None,
    };
    let coord = point.as_ref().and_then(Point::coord);
    checked(coord.ok_or_else(|| InputError::new("this POINT is EMPTY"))?)
}

/// The corners of a polygon in the plane, and whether it had heights as well.
pub(crate) fn polygon(cell: &str) -> Result<(Vec<[f64; 2]>, bool)> {
    let polygon: Option<Polygon<f64>> = match parse(cell, ["POLYGON", "MULTIPOLYGON"])? {
        Wkt::Polygon(polygon) => Some(polygon),
        Wkt::MultiPolygon(polygons) => Some(only_part(polygons.into_inner().0, "MULTIPOLYGON")?),
        _ => None,
    };
    let ring = match polygon.as_ref().map_or(&[][..], Polygon::rings) {
        [ring] => ring.coords(),
        [] => return Err(InputError::new("this POLYGON is EMPTY")),
        _ => return Err(InputError::new("this POLYGON has a hole, so it is not convex")),
    };
    let corners = ring.iter().map(|coord| Ok(checked(coord)?.0)).collect::<Result<_>>()?;
    Ok((opened(corners), ring.iter().any(|coord| coord.z.is_some())))
}

/// The parts of a line, each with at least two corners.
pub(crate) fn lines(cell: &str) -> Result<Vec<Vec<[f64; 2]>>> {
    let parts = match parse(cell, ["LINESTRING", "MULTILINESTRING"])? {
        Wkt::LineString(line) => vec![line],
        Wkt::MultiLineString(lines) => lines.into_inner().0,
        _ => Vec::new(),
    };
    if parts.is_empty() || parts.iter().any(|it| it.coords().len() < 2) {
        return Err(InputError::new("this line has fewer than two points"));
    }
    let corners = |line: &LineString<f64>| {
        let mut corners =
            line.coords().iter().map(|coord| Ok(checked(coord)?.0)).collect::<Result<Vec<_>>>()?;
        corners.dedup();
        // A line that goes nowhere is a loop of length 0.
        corners.resize(corners.len().max(2), corners[0]);
        Ok(corners)
    };
    parts.iter().map(corners).collect()
}

/// Whether no corner of a geometry is off the globe. It takes a fraction of the time of parsing.
pub(crate) fn fits_globe(cell: &str) -> bool {
    cell.split(['(', ',']).skip(1).all(|corner| {
        let mut numbers = corner.split([' ', ')']).filter_map(|it| fast_float2::parse(it).ok());
        numbers.next().zip(numbers.next()).is_none_or(|(x, y)| is_on_globe(y, x))
    })
}

/// Drops the last corner if it repeats the first, as many formats close a ring.
pub(crate) fn opened(mut corners: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    corners
}
