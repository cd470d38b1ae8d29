//! GeoJSON points or lines, as a table of their properties and geometries.

use std::collections::BTreeSet;

use geojson::feature::Id;
use geojson::{Feature, GeoJson, GeometryValue, JsonObject, Position};
use serde_json::Value;

use crate::data::limits::{self, COLUMNS};
use crate::data::message::{InputError, Result};
use crate::data::options::Missing;
use crate::data::plan::{Content, Plan};
use crate::data::table::geometry::{self, DEGREES};
use crate::data::table::{Column, Notation, Origin, Table};

pub(crate) const GEOMETRY: &str = "geometry";
/// Stands before each object of a GeoJSON text sequence (RFC 8142).
const RECORD_SEPARATOR: char = '\u{1e}';
/// What the parser takes for each JSON object and array, as measured on collections of points.
const BYTES_PER_OBJECT: usize = 300;
const BYTES_PER_ARRAY: usize = 40;

/// Whether the text starts as a JSON object does.
pub(crate) fn is_json_object(text: &str) -> bool {
    let text = text.trim_start_matches(RECORD_SEPARATOR);
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// The features of one collection, or of one object a line, and the coordinate system of each.
pub(crate) fn parse(text: &str) -> Result<(Vec<Feature>, Vec<u32>)> {
    let count = |opening| memchr::memchr_iter(opening, text.as_bytes()).count();
    limits::check_memory(count(b'{') * BYTES_PER_OBJECT + count(b'[') * BYTES_PER_ARRAY)?;
    let spaced = text.starts_with(RECORD_SEPARATOR).then(|| text.replace(RECORD_SEPARATOR, " "));
    let (mut features, mut systems) = (Vec::new(), Vec::new());
    for object in serde_json::Deserializer::from_str(spaced.as_deref().unwrap_or(text)).into_iter()
    {
        let mut outer = DEGREES;
        match object
            .map_err(|error| InputError::new(format!("this is not valid GeoJSON: {error}")))?
        {
            GeoJson::Feature(feature) => features.push(feature),
            GeoJson::Geometry(geometry) => features.push(geometry.into()),
            GeoJson::FeatureCollection(collection) => {
                outer = crs_number(&collection.foreign_members).unwrap_or(DEGREES);
                features.extend(collection.features);
            }
        }
        systems.extend(features[systems.len()..].iter().map(|feature| {
            let own = feature.geometry.as_ref().and_then(|it| crs_number(&it.foreign_members));
            own.or_else(|| crs_number(&feature.foreign_members)).unwrap_or(outer)
        }));
    }
    Ok((features, systems))
}

/// The EPSG number in an object's `crs`. RFC 7946 drops that member, but GIS programs still write it.
fn crs_number(members: &Option<JsonObject>) -> Option<u32> {
    let properties = &members.as_ref()?.get("crs").filter(|it| !it.is_null())?["properties"];
    let name = ["name", "code", "href"].into_iter().find_map(|key| properties.get(key));
    Some(geometry::system_named(&name.map(cell).unwrap_or_default()))
}

/// The features must be lines if the plan is for streets, and else points.
pub(crate) fn table(text: &str, plan: &Plan) -> Result<Table> {
    let (features, systems) = parse(text)?;
    let names: BTreeSet<&String> =
        features.iter().flat_map(|it| it.properties.iter().flat_map(|it| it.keys())).collect();
    COLUMNS.check(names.len())?;
    limits::check_cells(names.len() * features.len())?;
    let column = |cell: &dyn Fn(&Feature) -> String| {
        Column::of_cells(features.iter().map(cell).collect(), Notation::PLAIN)
    };
    let mut columns = Vec::new();
    for name in names.iter().filter(|it| **it != GEOMETRY) {
        columns.push((
            name.as_str(),
            column(&|feature| feature.property(name).map(cell).unwrap_or_default()),
        ));
    }
    if features.iter().all(|it| it.id.is_some()) && !names.iter().any(|it| *it == "id") {
        let id = |feature: &Feature| match &feature.id {
            Some(Id::String(id)) => id.clone(),
            Some(Id::Number(id)) => id.to_string(),
            None => String::new(),
        };
        // Programs that merely number the features should not hide their names.
        let is_numbering = features.iter().enumerate().all(|(row, it)| id(it) == row.to_string());
        columns.push((if is_numbering { "index" } else { "id" }, column(&id)));
    }
    let written = |(row, feature): (usize, &Feature)| {
        let text =
            match &feature.geometry {
                None if plan.options.missing == Some(Missing::Drop) => Ok(String::new()),
                None => Err(InputError::new("it has no geometry")
                    .advise("`missing drop` sets such rows aside")),
                Some(it) if matches!(plan.content, Content::Streets(_)) => {
                    well_known_lines(&it.value, systems[row])
                }
                Some(it) => well_known_point(&it.value, systems[row]),
            };
        text.map_err(|error| Origin::Features.fault(row, error))
    };
    let geometries: Vec<String> =
        features.iter().enumerate().map(written).collect::<Result<_>>()?;
    columns.push((GEOMETRY, Column::texts(geometries)));
    Ok(Table { origin: Origin::Features, ..Table::new(columns)? })
}

pub(crate) fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.trim().into(),
        other => other.to_string(),
    }
}

fn well_known_point(shape: &GeometryValue, system: u32) -> Result<String> {
    let position = match shape {
        GeometryValue::Point { coordinates } => coordinates,
        GeometryValue::MultiPoint { coordinates } if coordinates.len() == 1 => &coordinates[0],
        other => {
            return Err(InputError::new(format!("this is a {}, not a Point", other.type_name())));
        }
    };
    match *position.as_slice() {
        // On the Earth heights play no part, so some points may lack them.
        [x, y, z, ..] if !geometry::is_geographic_system(system) => {
            Ok(format!("SRID={system};POINT Z ({x} {y} {z})"))
        }
        [x, y, ..] => Ok(format!("SRID={system};POINT ({x} {y})")),
        _ => Err(InputError::new("this Point lacks its coordinates")),
    }
}

fn well_known_lines(shape: &GeometryValue, system: u32) -> Result<String> {
    let lines = match shape {
        GeometryValue::LineString { coordinates } => std::slice::from_ref(coordinates),
        GeometryValue::MultiLineString { coordinates } => coordinates,
        other => {
            return Err(InputError::new(format!(
                "this is a {}, not a LineString",
                other.type_name()
            )));
        }
    };
    if lines.is_empty() || lines.iter().any(|line| line.len() < 2) {
        return Err(InputError::new("this line has fewer than two points"));
    }
    let corner = |it: &Position| {
        it.as_slice().iter().take(2).map(f64::to_string).collect::<Vec<_>>().join(" ")
    };
    let lines: Vec<String> =
        lines.iter().map(|line| line.iter().map(corner).collect::<Vec<_>>().join(",")).collect();
    Ok(format!("SRID={system};MULTILINESTRING (({}))", lines.join("),(")))
}
