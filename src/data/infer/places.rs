//! Finds places in a table, and how their coordinates are written.

use rayon::prelude::*;

use super::arbiter::{Evidence, Question};
use super::lexicon::{Hint, LOOSE_AXES, MAP_PLACES, OPEN_STREET_MAP, Role};
use crate::data::message::{Code, Notices};
use crate::data::options::MetricName;
use crate::data::plan::ColumnType;
use crate::data::table::{Angle, Axis, Column, Table, geometry, is_on_globe, same_name, words};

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
    /// Matching names takes time that grows as the square of their number.
    const MOST_COLUMNS: usize = 100;
    let name = |column: usize| table.heading.name(column).to_lowercase();
    let mut pairs = LOOSE_AXES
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
    table.heading.hint(column) == Hint::Place
        || matches!(table.heading.role(column), Role::Latitude | Role::Longitude)
}

/// Whether columns y and x are a latitude and a longitude, as OSMnx writes them.
pub(super) fn map_axes(table: &Table, among: &[usize]) -> Option<([usize; 2], Evidence)> {
    let named = |name| among.iter().copied().find(|&it| same_name(table.heading.name(it), name));
    let columns @ [y, x] = [named("y")?, named("x")?];
    let (north, east) = (table.columns[y].as_numbers()?, table.columns[x].as_numbers()?);
    let fits = north.sample().zip(east.sample()).all(|(a, b)| is_on_globe(a, b));
    // A town is small, and far from the origin. Points in a plane seldom have y first.
    let is_local = [north, east]
        .iter()
        .all(|it| it.range().1 - it.range().0 < it.range().1.abs().min(it.range().0.abs()));
    let evidence = match table.heading.named(OPEN_STREET_MAP) {
        Some(_) => Evidence::Clear,
        None => Evidence::Weak.when(y < x && is_local && !north.is_whole()),
    };
    Some((columns, evidence.when(fits)))
}

/// How a column that [holds points](holds_points) writes them, and their metric if none is given.
pub(super) fn of_points(
    table: &Table,
    column: usize,
    metric: Option<MetricName>,
    notices: &mut Notices,
) -> (ColumnType, MetricName) {
    let (cells, name) = (&table.columns[column], words(table.heading.name(column)));
    // A cell that cannot be read is for the builder to refuse.
    let all = |test: &(dyn Fn(&str) -> bool + Sync)| {
        (0..cells.len()).into_par_iter().all(|row| test(&cells.label(row)))
    };
    let fit = |north: usize| {
        all(&|cell| {
            Angle::parse_pair(cell)
                .is_none_or(|it| is_on_globe(it[north].degrees, it[1 - north].degrees))
        })
    };
    let (kind, said, fits) = if holds_geometry(table, column, "POINT") {
        let said = stated_system(cells);
        let is_settled = metric.is_some() || said == Some(true);
        (ColumnType::Geometry, said, is_settled || all(&geometry::fits_globe))
    } else {
        let is_east = |word: &String| word.starts_with("lon") || word.starts_with("lng");
        let named_order = name.iter().find(|it| is_east(it) || it.starts_with("lat")).map(is_east);
        let fits = named_order.is_none() && fit(0);
        let is_east_first = named_order.unwrap_or_else(|| !fits && fit(1));
        let first = cells.sample().next().unwrap_or_default();
        let has_letters =
            cells.sample().any(|it| Angle::parse_pair(&it).is_some_and(|it| it[0].axis.is_some()));
        // Maps and phones write latitude first, and without brackets. Programs write either order.
        let is_usual = name.iter().any(|it| MAP_PLACES.has(it)) && !first.starts_with('[') && fits;
        let says_earth = named_order.is_some() || has_letters || first.contains('°') || is_usual;
        (ColumnType::Pairs { is_east_first }, says_earth.then_some(true), fits || is_east_first)
    };
    let subject = format!("column {} is", table.heading.label(column));
    (kind, metric.unwrap_or_else(|| earth_or_plane(&subject, said, fits, notices)))
}

/// Whether the first coordinate system that a column of geometries states is in degrees.
pub(super) fn stated_system(cells: &Column) -> Option<bool> {
    let system = (0..cells.len()).find_map(|row| geometry::split_system(&cells.label(row)).0);
    system.map(geometry::is_geographic_system)
}

/// The metric of coordinates that are `said` to be on the Earth or not, and that fit on it or not.
pub(super) fn earth_or_plane(
    subject: &str,
    said: Option<bool>,
    fits: bool,
    notices: &mut Notices,
) -> MetricName {
    let question = Question {
        code: Code::Places,
        subject,
        proposed: if said.is_some() { "degrees" } else { "places on the Earth, in degrees" },
        usual: "coordinates in a plane",
        remedy: "pass `metric haversine` for degrees, or `metric l2` for a plane",
    };
    let evidence = match said {
        Some(true) => Evidence::Clear,
        Some(false) => Evidence::Weak.when(fits),
        None => Evidence::Strong.when(fits),
    };
    if question.settle(evidence, notices) { MetricName::Haversine } else { MetricName::L2 }
}

/// The places that a table has beside what is measured, for a map of the pairs.
pub(super) fn for_map(table: &Table) -> Vec<(usize, Option<ColumnType>)> {
    let along = |wanted| (0..table.width()).find(|&column| axis(table, column) == Some(wanted));
    if let (Some(north), Some(east)) = (along(Axis::Latitude), along(Axis::Longitude)) {
        return [north, east].map(|it| (it, of_angles(table, it))).into();
    }
    let clear = |column: usize| {
        let mut doubts = Notices::default();
        let (kind, metric) = of_points(table, column, None, &mut doubts);
        (metric == MetricName::Haversine && doubts.0.is_empty()).then_some((column, Some(kind)))
    };
    (0..table.width())
        .find(|&column| holds_points(table, column))
        .and_then(clear)
        .into_iter()
        .collect()
}

pub(super) fn of_angles(table: &Table, column: usize) -> Option<ColumnType> {
    holds_angles(table, column).then(|| ColumnType::Angles(axis(table, column)))
}
