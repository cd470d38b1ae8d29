//! GeoJSON points or lines, as a table of their properties and geometries.

use std::collections::BTreeSet;

use geojson::feature::Id;
use geojson::{Feature, GeoJson, GeometryValue};
use serde_json::Value;

use crate::data::column::Column;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::limits::{COLUMNS, SHEET_CELLS};
use crate::data::notice::Notices;
use crate::data::number::Notation;
use crate::data::options::ReadOptions;
use crate::data::origin::Origin;
use crate::data::table::Table;
use crate::data::{InputKind, interpret};

const GEOMETRY: &str = "geometry";
/// The coordinate system of GPS, which GeoJSON has unless it names another.
const DEGREES: u32 = 4326;

/// Whether the text starts as a JSON object does.
pub(crate) fn is_json_object(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// The features of one collection, or of one object a line, and their coordinate system.
pub(crate) fn parse(text: &str) -> Result<(Vec<Feature>, u32)> {
    let (mut features, mut system) = (Vec::new(), DEGREES);
    for object in serde_json::Deserializer::from_str(text).into_iter() {
        match object
            .map_err(|error| InputError::new(format!("this is not valid GeoJSON: {error}")))?
        {
            GeoJson::Feature(feature) => features.push(feature),
            GeoJson::Geometry(geometry) => features.push(geometry.into()),
            GeoJson::FeatureCollection(collection) => {
                let crs = collection.foreign_members.as_ref().and_then(|it| it.get("crs"));
                let name = crs.and_then(|it| it["properties"]["name"].as_str()).unwrap_or_default();
                system = name.rsplit(':').next().and_then(|it| it.parse().ok()).unwrap_or(DEGREES);
                features.extend(collection.features);
            }
        }
    }
    Ok((features, system))
}

pub(crate) fn read(text: &str, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    let (table, options) = table(text, options)?;
    interpret::read(table, &options, notices)
}

/// The features as a table, and the options that measure its geometries.
pub(crate) fn table(text: &str, options: &ReadOptions) -> Result<(Table, ReadOptions)> {
    tabulate(text, options, well_known_text)
}

/// The same for features that are lines.
pub(crate) fn table_of_lines(text: &str, options: &ReadOptions) -> Result<(Table, ReadOptions)> {
    tabulate(text, options, well_known_lines)
}

fn tabulate(
    text: &str,
    options: &ReadOptions,
    well_known_text: fn(&Feature, u32) -> Result<String>,
) -> Result<(Table, ReadOptions)> {
    let (features, system) = parse(text)?;
    let names: BTreeSet<&String> =
        features.iter().flat_map(|it| it.properties.iter().flat_map(|it| it.keys())).collect();
    COLUMNS.check(names.len())?;
    SHEET_CELLS.check(names.len() * features.len())?;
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
    let locate = |row, error| Origin::Features.fault(row, error);
    let geometries = features
        .iter()
        .enumerate()
        .map(|(row, it)| well_known_text(it, system).map_err(|it| locate(row, it)));
    columns.push((GEOMETRY, Column::texts(geometries.collect::<Result<Vec<_>>>()?)));
    let table = Table { origin: Origin::Features, ..Table::new(columns)? };
    let mut options =
        ReadOptions { input: options.input.or(Some(InputKind::Table)), ..options.clone() };
    if options.columns.is_empty() && !options.compares_text() {
        options.columns = vec![GEOMETRY.into()];
    }
    Ok((table, options))
}

pub(crate) fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.trim().into(),
        other => other.to_string(),
    }
}

fn well_known_text(feature: &Feature, system: u32) -> Result<String> {
    let geometry =
        feature.geometry.as_ref().ok_or_else(|| InputError::new("it has no geometry"))?;
    let position = match &geometry.value {
        GeometryValue::Point { coordinates } => coordinates,
        GeometryValue::MultiPoint { coordinates } if coordinates.len() == 1 => &coordinates[0],
        other => {
            return Err(InputError::new(format!("this is a {}, not a Point", other.type_name())));
        }
    };
    match *position.as_slice() {
        // On the Earth heights play no part, so some points may lack them.
        [x, y, z, ..] if !crate::data::places::is_geographic_system(system) => {
            Ok(format!("SRID={system};POINT Z ({x} {y} {z})"))
        }
        [x, y, ..] => Ok(format!("SRID={system};POINT ({x} {y})")),
        _ => Err(InputError::new("this Point lacks its coordinates")),
    }
}

fn well_known_lines(feature: &Feature, system: u32) -> Result<String> {
    let lines = match feature.geometry.as_ref().map(|it| &it.value) {
        Some(GeometryValue::LineString { coordinates }) => std::slice::from_ref(coordinates),
        Some(GeometryValue::MultiLineString { coordinates }) => coordinates,
        Some(other) => {
            return Err(InputError::new(format!(
                "this is a {}, not a LineString",
                other.type_name()
            )));
        }
        None => return Err(InputError::new("it has no geometry")),
    };
    let corner = |it: &geojson::Position| {
        it.as_slice().iter().take(2).map(f64::to_string).collect::<Vec<_>>().join(" ")
    };
    let lines: Vec<String> =
        lines.iter().map(|line| line.iter().map(corner).collect::<Vec<_>>().join(",")).collect();
    Ok(format!("SRID={system};MULTILINESTRING (({}))", lines.join("),(")))
}
