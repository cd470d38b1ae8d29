//! A pairing of places as GeoJSON (RFC 7946), one feature a line.

use std::io::{self, Write};

use geojson::{Feature, GeometryValue, JsonObject};
use serde_json::json;

use super::pairs::Report;
use crate::data::dataset::Kept;
use crate::data::table::Rows;

/// `path` gives the places along a pair, if it is not straight.
pub(super) fn write(
    report: &Report<'_>,
    places: &Rows,
    kept: &Kept,
    path: impl Fn(usize) -> Option<Vec<[f64; 2]>>,
    out: &mut impl Write,
) -> io::Result<()> {
    let place = |row: usize| places.row(kept.item(row)?).first_chunk().copied();
    let feature = |at: usize| {
        let ([a, b], distance) = (report.ends(at), report.distances.and_then(|it| it.get(at)));
        let mut properties = JsonObject::new();
        if report.ids.is_some() {
            properties.extend([
                ("id_a".into(), json!(a.and_then(|it| report.id(0, it)))),
                ("id_b".into(), json!(b.and_then(|it| report.id(1, it)))),
            ]);
        }
        properties.extend([
            ("distance".into(), json!(distance)),
            ("row_a".into(), json!(a)),
            ("row_b".into(), json!(b)),
        ]);
        if report.arms.is_some() {
            properties.insert("arm_a".into(), json!(report.arm(at)));
        }
        properties.extend(report.plan.as_ref().map(|it| ("amount".into(), json!(it.amounts[at]))));
        // A row that is set aside has no place.
        let geometry = match (a.and_then(place), b.and_then(|it| place(it + report.offset))) {
            (Some(from), Some(to)) => Some(line(&path(at).unwrap_or_else(|| vec![from, to]))),
            (from, to) => from.or(to).map(position).map(GeometryValue::new_point),
        };
        (geometry, properties)
    };
    write_features((0..report.len()).map(feature), out)
}

pub(super) fn write_features(
    features: impl Iterator<Item = (Option<GeometryValue>, JsonObject)>,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    for (at, (geometry, properties)) in features.enumerate() {
        writeln!(out, "{}", if at == 0 { "" } else { "," })?;
        let feature = Feature {
            geometry: geometry.map(Into::into),
            properties: Some(properties),
            ..Feature::default()
        };
        serde_json::to_writer(&mut *out, &feature)?;
    }
    writeln!(out, "\n]}}")
}

pub(super) fn position([latitude, longitude]: [f64; 2]) -> [f64; 2] {
    [if longitude > 180.0 { longitude - 360.0 } else { longitude }, latitude]
}

/// The short way through some latitudes and longitudes, cut where it crosses the 180th meridian.
pub(super) fn line(places: &[[f64; 2]]) -> GeometryValue {
    let (mut parts, mut part) = (Vec::new(), Vec::<[f64; 2]>::new());
    for to in places.iter().copied().map(position) {
        if let Some(&from) = part.last().filter(|from| (from[0] - to[0]).abs() > 180.0) {
            let edge = 180_f64.copysign(from[0]);
            let share = (edge - from[0]) / (to[0] + 2.0 * edge - from[0]);
            let latitude =
                from[1] + if share.is_finite() { share } else { 0.5 } * (to[1] - from[1]);
            part.push([edge, latitude]);
            parts.push(std::mem::replace(&mut part, vec![[-edge, latitude]]));
        }
        part.push(to);
    }
    if parts.is_empty() {
        GeometryValue::new_line_string(part)
    } else {
        GeometryValue::new_multi_line_string(parts.into_iter().chain([part]))
    }
}
