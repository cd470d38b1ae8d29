//! Chooses how to read a sheet: as a square, as polygons, or as a table.

use super::corners;
use super::frame::Frame;
use super::grid::Grid;
use super::sheet::Sheet;
use crate::data::choices::{InputKind, ShapeKind};
use crate::data::column::Column;
use crate::data::crosstable::CrossTable;
use crate::data::dataset::Dataset;
use crate::data::error::Result;
use crate::data::evidence::Evidence;
use crate::data::notice::Notices;
use crate::data::number::is_number;
use crate::data::options::ReadOptions;
use crate::data::{interpret, square};

pub(crate) fn read(
    sheet: &Sheet<'_>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    if sheet.sample.is_empty() {
        return Dataset::empty(options);
    }
    if options.shape == Some(ShapeKind::Polygon) && !corners::is_table(sheet) {
        return corners::read(sheet, options, notices);
    }
    let is_stated = options.input == Some(InputKind::Matrix);
    let may_be_grid = match options.input {
        Some(_) => is_stated && options.columns.is_empty() && options.id.is_none(),
        None => options.shape.is_none() && !options.compares_text() && options.columns.is_empty(),
    };
    let grid = if may_be_grid { Grid::new(sheet) } else { Ok(None) };
    let Some(grid) = (if is_stated { grid? } else { grid.ok().flatten() }) else {
        return read_table(sheet, options, notices);
    };
    let finding = grid.best(options);
    let mut grid_notices = Notices::default();
    // `symmetrize` says that there are distances, but not that they form a square.
    let is_taken = (is_stated || finding.evidence > Evidence::None)
        && square::decide(finding.evidence, options, &mut grid_notices);
    if !is_taken {
        let outcome = read_table(sheet, options, notices);
        if outcome.as_ref().ok().is_none_or(|it| it.read_as.input == Some(InputKind::Table)) {
            notices.append(grid_notices);
        }
        return outcome;
    }
    let by_place = grid.read(&finding, options, &mut grid_notices);
    if by_place.is_err() || !finding.evidence.is_taken() {
        // The table may show a matrix in another order, among other columns or in long form.
        let mut table_notices = Notices::default();
        let by_name = read_cross_table(sheet, options, &mut table_notices);
        let as_table = || {
            read_table(sheet, options, &mut table_notices).ok().filter(|it| !it.columns.is_empty())
        };
        let other =
            by_name.or_else(|| (is_stated && by_place.is_err()).then(as_table).flatten().map(Ok));
        if let Some(outcome) = other {
            notices.append(table_notices);
            return outcome.map_err(|error| square::unless_points(error, options));
        }
    }
    notices.append(grid_notices);
    by_place.map_err(|error| square::unless_points(error, options))
}

fn read_table(sheet: &Sheet<'_>, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    let frame = Frame::new(sheet, options, notices)?;
    let table = match frame.table(options, false, notices) {
        Ok(table) => table,
        Err(error) if options.allows(InputKind::Matrix) => {
            return read_cross_table(sheet, options, notices).unwrap_or(Err(error));
        }
        Err(error) => return Err(error),
    };
    let is_verbatim: Vec<bool> = table.columns.iter().map(Column::is_verbatim).collect();
    let earlier = notices.0.len();
    let mut dataset = interpret::read(table, options, notices)?;
    // Vertices `1.1` and `1.10` differ, but only the values of such cells are kept at first.
    if dataset.read_as.input != Some(InputKind::Table)
        && let Ok([a, b, _]) = frame.heading().find_all(&dataset.read_as.columns).as_deref()
        && !(is_verbatim[*a] && is_verbatim[*b])
    {
        let as_edges = options.clone().input(InputKind::Edges);
        let table = frame.table(&as_edges, false, &mut Notices::default())?;
        notices.0.truncate(earlier);
        dataset = interpret::read(table, options, notices)?;
    }
    frame.record(&mut dataset.read_as);
    Ok(dataset)
}

/// Reads a table whose rows are named after its columns, and may end early.
pub(crate) fn read_cross_table(
    sheet: &Sheet<'_>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Option<Result<Dataset>> {
    let mut own = Notices::default();
    let has_header = options
        .has_header()
        .unwrap_or(sheet.sample.first().is_some_and(|it| !is_number(it.cell(0))));
    let frame = Frame::new(sheet, &options.clone().with_header(has_header), &mut own).ok()?;
    if frame.sample().len() > 2 * frame.heading().names.len() {
        return None;
    }
    let table = frame.table(options, true, &mut own).ok()?;
    let outcome = CrossTable::by_name(&table)?.and_then(|it| it.read(options, &mut own));
    notices.append(own);
    Some(outcome.map(|mut dataset| {
        frame.record(&mut dataset.read_as);
        dataset
    }))
}
