//! A pairing of places as GeoJSON (RFC 7946), one feature a line.

use std::io::{self, Write};

use geojson::{Feature, GeometryValue, JsonObject};
use serde_json::json;

use super::report::Report;
use crate::data::kept::Kept;
use crate::data::rows::Rows;

pub(super) fn write(
    report: &Report<'_>,
    places: &Rows,
    kept: &Kept,
    out: &mut impl Write,
) -> io::Result<()> {
    let position = |row: usize| {
        let place = places.row(kept.item(row)?);
        let (latitude, longitude) = (place[0], place[1]);
        Some([if longitude > 180.0 { longitude - 360.0 } else { longitude }, latitude])
    };
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    for at in 0..report.len() {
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
        // A row that is set aside has no place.
        let geometry = match (a.and_then(position), b.and_then(|it| position(it + report.offset))) {
            (Some(from), Some(to)) => Some(line(from, to)),
            (from, to) => from.or(to).map(GeometryValue::new_point),
        };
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

/// The short way between two positions, cut in two where it crosses the 180th meridian.
fn line(from: [f64; 2], to: [f64; 2]) -> GeometryValue {
    if (from[0] - to[0]).abs() <= 180.0 {
        return GeometryValue::new_line_string([from, to]);
    }
    let edge = 180_f64.copysign(from[0]);
    let share = (edge - from[0]) / (to[0] + 2.0 * edge - from[0]);
    let latitude = from[1] + if share.is_finite() { share } else { 0.5 } * (to[1] - from[1]);
    GeometryValue::new_multi_line_string([[from, [edge, latitude]], [[-edge, latitude], to]])
}
