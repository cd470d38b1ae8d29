//! Reads columns of angles, points and polygons.

use crate::data::dataset::Shapes;
use crate::data::message::{Code, InputError, Notices, Result, quoted};
use crate::data::options::MetricName;
use crate::data::plan::ColumnType;
use crate::data::table::{Angle, Axis, Column, Rows, Table, geometry, is_in_range};

/// A column of angles, in which plain numbers are degrees.
pub(super) fn angles(table: &Table, column: usize, axis: Option<Axis>) -> Result<Column> {
    let cells = &table.columns[column];
    let degrees = table.read_cells(column, |row, cell| match cells.number(row) {
        value if is_in_range(value) => Ok(value),
        _ => match Angle::parse(cell).filter(|it| is_in_range(it.degrees)) {
            Some(angle) if angle.axis.is_none() || angle.axis == axis => Ok(angle.degrees),
            Some(_) => Err(InputError::new(format!("{} belongs to the other axis", quoted(cell)))),
            None => Err(cells.refusal(row)),
        },
    });
    degrees.map(Column::numbers)
}

/// Under `haversine` the latitude comes first. Otherwise the coordinates are as they are written.
pub(super) fn points(
    table: &Table,
    column: usize,
    kind: ColumnType,
    metric: MetricName,
    notices: &mut Notices,
) -> Result<Rows> {
    let is_east_first = kind != ColumnType::Pairs { is_east_first: false };
    let points = table.read_cells(column, |_, cell| {
        if kind == ColumnType::Geometry {
            return geometry::point(cell);
        }
        let pair = Angle::parse_pair(cell).filter(|[a, b]| a.axis.is_none() || a.axis != b.axis);
        let [a, b] = pair.ok_or_else(|| {
            InputError::new(format!("{} is not a pair of coordinates", quoted(cell)))
        })?;
        let is_turned = a.axis.is_some_and(|it| (it == Axis::Longitude) != is_east_first);
        Ok((if is_turned { [b.degrees, a.degrees] } else { [a.degrees, b.degrees] }, None))
    });
    let points = points.map_err(|it| {
        match (0..table.len()).any(|row| table.columns[column].is_missing(row)) {
            true => it.advise("`missing drop` sets rows without a place aside"),
            false => it,
        }
    })?;
    check_one_system(table, column)?;
    let has_heights = points[0].1.is_some();
    if let Some(row) = points.iter().position(|it| it.1.is_some() != has_heights) {
        let error = InputError::new("some points have a Z coordinate, and others have none");
        return Err(table.fault(row, column, error));
    } else if metric != MetricName::Haversine {
        let values = points.into_iter().flat_map(|(plane, height)| plane.into_iter().chain(height));
        return Ok(Rows::new(values.collect(), 2 + usize::from(has_heights)));
    }
    let order = if is_east_first { "longitude, latitude" } else { "latitude, longitude" };
    let heights = if has_heights { ", and its heights are ignored" } else { "" };
    let label = table.heading.label(column);
    notices.note(Code::Places, format!("column {label} is read in the order {order}{heights}"));
    let north_first = |&([a, b], _): &([f64; 2], _)| if is_east_first { [b, a] } else { [a, b] };
    Ok(Rows::new(points.iter().flat_map(north_first).collect(), 2))
}

pub(super) fn polygons(table: &Table, column: usize, notices: &mut Notices) -> Result<Shapes> {
    let polygons = table.read_cells(column, |_, cell| geometry::polygon(cell))?;
    if polygons.iter().any(|it| it.1) {
        notices.note(Code::Places, "the heights of the corners are ignored");
    }
    Ok(Shapes::Polygons(polygons.into_iter().map(|it| it.0).collect()))
}

/// Refuses geometries that state different coordinate systems, unless those are all in degrees.
pub(super) fn check_one_system(table: &Table, column: usize) -> Result<()> {
    let system = |row| Some((row, geometry::split_system(&table.columns[column].label(row)).0?));
    let mut stated = (0..table.len()).filter_map(system);
    let Some((_, first)) = stated.next() else { return Ok(()) };
    let agrees =
        |other| other == first || [other, first].into_iter().all(geometry::is_geographic_system);
    stated.find(|it| !agrees(it.1)).map_or(Ok(()), |(row, other)| {
        let cause = format!("its coordinate system is {other}, but an earlier one is {first}");
        Err(table.fault(row, column, InputError::new(cause)).advise("convert them to one system"))
    })
}
