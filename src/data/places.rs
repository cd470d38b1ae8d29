//! Finds places in a table, and reads their coordinates.

use rayon::prelude::*;

use super::angle::{Angle, Axis};
use super::error::{InputError, Result};
use super::geometry;
use super::hints::{Hint, is_among};
use super::metric::MetricName;
use super::names::{Role, words};
use super::notice::Notices;
use super::number::is_in_range;
use super::phrases::quoted;
use super::rows::Rows;
use super::table::Table;

/// The cells that show how a column writes its places. A later misfit is an error.
const TELLING_CELLS: usize = 20;

/// Whether most of a text column's first cells pass a test.
fn mostly(table: &Table, column: usize, test: impl Fn(&str) -> bool) -> bool {
    let cells = &table.columns[column];
    let first = || cells.sample().take(TELLING_CELLS);
    cells.tally().texts > 0 && first().filter(|cell| test(cell)).count() * 2 > first().count()
}

/// The axis that a column holds, by its compass letters or else by its name.
pub(crate) fn axis(table: &Table, column: usize) -> Option<Axis> {
    let is_named = |axis| table.heading.role(column) == axis;
    let named = [(Role::Latitude, Axis::Latitude), (Role::Longitude, Axis::Longitude)];
    let named = named.into_iter().find(|it| is_named(it.0)).map(|it| it.1);
    // Whole numbers such as seat `12E` need a name or a degree sign to be angles.
    let is_marked = |axis| {
        let is_fine = |cell: &str| named.is_some() || cell.contains(['.', ',', '°', '\'', ':']);
        mostly(table, column, |it| {
            is_fine(it) && Angle::parse(it).is_some_and(|it| it.axis == Some(axis))
        })
    };
    let marked = [Axis::Latitude, Axis::Longitude].into_iter().find(|&axis| is_marked(axis));
    marked.or(named.filter(|_| !holds_points(table, column)))
}

/// Two of these columns whose names differ as a latitude's and a longitude's do, although neither
/// has that as a word of its own: `GPSLat` and `GPSLon`. Also whether the names leave no doubt.
pub(crate) fn loosely_named(table: &Table, columns: &[usize]) -> Option<([usize; 2], bool)> {
    const NAMES: [(&str, &str, bool); 10] = [
        ("latitud", "longitud", true),
        ("lattitude", "longitude", true),
        ("lattitude", "longtitude", true),
        ("lat", "long", true),
        ("lat", "lon", true),
        ("lat", "lng", true),
        ("breitengrad", "längengrad", true),
        ("широта", "долгота", true),
        ("纬度", "经度", true),
        ("breite", "länge", false),
    ];
    /// Matching names takes time that grows as the square of their number.
    const MOST_COLUMNS: usize = 100;
    let name = |column: usize| table.heading.name(column).to_lowercase();
    let mut pairs = NAMES
        .into_iter()
        .flat_map(|it| columns.iter().take(MOST_COLUMNS).map(move |&north| (it, north)));
    pairs.find_map(|((latitude, longitude, is_sure), north)| {
        let other =
            Some(name(north)).filter(|it| it.contains(latitude))?.replace(latitude, longitude);
        let east = columns.iter().copied().find(|&column| name(column) == other)?;
        let (latitudes, longitudes) =
            (table.columns[north].as_numbers()?, table.columns[east].as_numbers()?);
        let fits = latitudes.sample().zip(longitudes.sample()).all(|(a, b)| is_on_globe(a, b));
        fits.then_some(([north, east], is_sure))
    })
}

/// Whether a column is written in degrees and minutes, or with compass letters.
pub(crate) fn holds_angles(table: &Table, column: usize) -> bool {
    let is_axis = axis(table, column).is_some();
    mostly(table, column, |cell| (is_axis || cell.contains('°')) && Angle::parse(cell).is_some())
}

/// Reads a column of angles, in which plain numbers are degrees.
pub(crate) fn read_angles(table: &Table, column: usize) -> Result<Vec<f64>> {
    let (cells, axis) = (&table.columns[column], axis(table, column));
    let degrees = |row| match cells.number(row) {
        value if is_in_range(value) => Ok(value),
        _ => match Angle::parse(&cells.label(row)).filter(|it| is_in_range(it.degrees)) {
            Some(angle) if angle.axis.is_none() || angle.axis == axis => Ok(angle.degrees),
            Some(_) => {
                let cause = format!("{} belongs to the other axis", quoted(&cells.label(row)));
                Err(table.fault(row, column, InputError::new(cause)))
            }
            None => Err(table.refusal(row, column)),
        },
    };
    first_fault_or_all(table.len(), degrees)
}

/// Maps all rows in parallel. A failure is that of the first row to fail, on any number of threads.
pub(crate) fn first_fault_or_all<T: Send>(
    rows: usize,
    read: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let all: Result<Vec<T>> = (0..rows).into_par_iter().map(&read).collect();
    all.map_err(|any| (0..rows).find_map(|row| read(row).err()).unwrap_or(any))
}

/// Whether a column holds well-known text of these kinds.
pub(crate) fn holds_geometry(table: &Table, column: usize, kind: &str) -> bool {
    mostly(table, column, |cell| geometry::keyword(cell).is_some_and(|it| it.ends_with(kind)))
}

/// Whether each cell of a column holds a whole point.
pub(crate) fn holds_points(table: &Table, column: usize) -> bool {
    let is_named = names_places(table, column);
    // Under another name, `3, 4` and `1/2` are more likely a list and a date.
    let is_pair =
        |cell: &str| (is_named || cell.contains(['.', '°'])) && Angle::parse_pair(cell).is_some();
    holds_geometry(table, column, "POINT") || mostly(table, column, is_pair)
}

fn names_places(table: &Table, column: usize) -> bool {
    Hint::of(table.heading.name(column)) == Hint::Place
        || matches!(table.heading.role(column), Role::Latitude | Role::Longitude)
}

/// The points of one column, with what their cells say about them.
struct Points {
    /// Latitude and longitude if they are on the Earth, as far as the order is known.
    north_east: Vec<[f64; 2]>,
    heights: Option<Vec<f64>>,
    /// Whether the file writes the east coordinate first.
    is_east_first: bool,
    /// Whether the cells or the name say that the points are on the Earth, or that they are not.
    is_on_earth: Option<bool>,
}

/// Reads a column that [holds points](holds_points), and chooses their metric if none is given.
pub(crate) fn read_points(
    table: &Table,
    column: usize,
    metric: Option<MetricName>,
    notices: &mut Notices,
) -> Result<(Rows, MetricName)> {
    let is_geometry = holds_geometry(table, column, "POINT");
    let points =
        if is_geometry { read_geometry(table, column)? } else { read_pairs(table, column)? };
    let is_place = |&[north, east]: &[f64; 2]| is_on_globe(north, east);
    let fits = points.north_east.iter().all(is_place);
    let is_on_earth = points.is_on_earth.unwrap_or(fits);
    let default = if is_on_earth { MetricName::Haversine } else { MetricName::L2 };
    let label = table.heading.label(column);
    if metric.is_none() && points.is_on_earth.is_none() && fits {
        notices
            .warn(format!("column {label} is read as places on the Earth, in degrees"))
            .advise("pass `metric haversine` if so, or `metric l2` for points in a plane");
    } else if metric.is_none() && !is_on_earth && fits && is_geometry {
        notices
            .warn(format!("column {label} is read as points in a plane, but they may be degrees"))
            .advise("pass `metric l2` for a plane, or `metric haversine` for degrees");
    }
    let metric = metric.unwrap_or(default);
    if metric == MetricName::Haversine {
        let order =
            if points.is_east_first { "longitude, latitude" } else { "latitude, longitude" };
        let heights = if points.heights.is_some() { ", and its heights are ignored" } else { "" };
        notices.note(format!("column {label} is read in the order {order}{heights}"));
        return Ok((Rows::new(points.north_east.into_flattened(), 2), metric));
    }
    let as_written = |(row, &[north, east]): (usize, &[f64; 2])| {
        let plane = if points.is_east_first { [east, north] } else { [north, east] };
        plane.into_iter().chain(points.heights.as_ref().map(|heights| heights[row]))
    };
    let values = points.north_east.iter().enumerate().flat_map(as_written).collect();
    Ok((Rows::new(values, 2 + usize::from(points.heights.is_some())), metric))
}

pub(crate) fn is_on_globe(latitude: f64, longitude: f64) -> bool {
    latitude.abs() <= 90.0 && (-180.0..=360.0).contains(&longitude)
}

/// Whether an EPSG number is that of a system in degrees, such as 4326 for GPS.
pub(crate) fn is_geographic_system(number: u32) -> bool {
    // The registry has filled the gaps of its range for degrees with projections.
    let is_projected = matches!(number, 4217 | 4390..=4462 | 4467 | 4471 | 4474 | 4484..=4489 | 4491..=4554 | 4559..=4589 | 4647..=4656);
    matches!(number, 4120..=4765 | 4979 | 6318 | 6668 | 7844) && !is_projected
}

/// The coordinate system that a column of geometries states, if any. Systems in degrees may be mixed.
pub(crate) fn stated_system(table: &Table, column: usize) -> Result<Option<u32>> {
    let cells = &table.columns[column];
    let system = |row| Some((row, geometry::split_system(&cells.label(row)).0?));
    let mut stated = (0..table.len()).filter_map(system);
    let Some((_, first)) = stated.next() else { return Ok(None) };
    let agrees =
        |other| other == first || (is_geographic_system(other) && is_geographic_system(first));
    match stated.find(|it| !agrees(it.1)) {
        Some((row, other)) => {
            let cause = format!("its coordinate system is {other}, but an earlier one is {first}");
            Err(table
                .fault(row, column, InputError::new(cause))
                .advise("convert them to one system"))
        }
        None => Ok(Some(first)),
    }
}

fn read_geometry(table: &Table, column: usize) -> Result<Points> {
    let cells = &table.columns[column];
    let read = |row| geometry::point(&cells.label(row)).map_err(|it| table.fault(row, column, it));
    let points = first_fault_or_all(table.len(), read)?;
    let system = stated_system(table, column)?;
    if let Some(row) = points.iter().position(|it| it.1.is_some() != points[0].1.is_some()) {
        let error = InputError::new("some points have a Z coordinate, and others have none");
        return Err(table.fault(row, column, error));
    }
    Ok(Points {
        north_east: points.iter().map(|&([x, y], _)| [y, x]).collect(),
        heights: points.iter().map(|it| it.1).collect(),
        is_east_first: true,
        is_on_earth: system.map(is_geographic_system),
    })
}

fn read_pairs(table: &Table, column: usize) -> Result<Points> {
    let cells = &table.columns[column];
    let read = |row| {
        let cell = cells.label(row);
        let is_sound = |[a, b]: &[Angle; 2]| a.axis.is_none() || a.axis != b.axis;
        Angle::parse_pair(&cell).filter(is_sound).ok_or_else(|| {
            let cause = format!("{} is not a pair of coordinates", quoted(&cell));
            table.fault(row, column, InputError::new(cause))
        })
    };
    let pairs = first_fault_or_all(table.len(), read)?;
    let name = words(table.heading.name(column));
    let starts_with =
        |word: &String, starts: [&str; 2]| starts.iter().any(|it| word.starts_with(it));
    let named_order = name.iter().find_map(|word| match starts_with(word, ["lon", "lng"]) {
        true => Some(true),
        false => word.starts_with("lat").then_some(false),
    });
    let fit = |[north, east]: [usize; 2]| {
        pairs.iter().all(|pair| is_on_globe(pair[north].degrees, pair[east].degrees))
    };
    let says_earth = named_order.is_some()
        || pairs.iter().any(|pair| pair[0].axis.is_some())
        || cells.label(0).contains('°');
    let is_east_first = named_order.unwrap_or_else(|| !fit([0, 1]) && fit([1, 0]));
    // Maps and phones write latitude first, and without brackets. Programs write either order.
    let is_usual =
        name.iter().any(|word| is_among(word, "location gps geo geolocation coordinates"))
            && !cells.label(0).starts_with('[')
            && fit([0, 1]);
    let ordered =
        |&[a, b]: &[Angle; 2]| match a.axis.map_or(is_east_first, |it| it == Axis::Longitude) {
            true => [b.degrees, a.degrees],
            false => [a.degrees, b.degrees],
        };
    Ok(Points {
        north_east: pairs.iter().map(ordered).collect(),
        heights: None,
        is_east_first,
        is_on_earth: (says_earth || is_usual).then_some(true),
    })
}
