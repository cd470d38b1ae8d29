//! Polygons, one a row: corners as `x1, y1, x2, y2, …` or as well-known text.

use std::sync::Arc;

use super::sheet::Sheet;
use crate::data::dataset::{Dataset, Kind, Shapes};
use crate::data::limits::ROWS;
use crate::data::message::{InputError, Result, counted};
use crate::data::plan::{Dialect, Plan};
use crate::data::table::{Labels, Lines, Origin, geometry};

/// Rows may differ in length. Unless the plan names columns, all but the id hold corners.
pub(crate) fn read(sheet: &Sheet<'_>, plan: &Plan, dialect: &Dialect) -> Result<Dataset> {
    let heading = sheet.heading(0, plan.options.header, dialect);
    let (columns, id) = plan.columns(&heading)?;
    let (mut polygons, mut ids, mut lines) = (Vec::new(), Labels::default(), Lines::default());
    for row in sheet.records().skip(usize::from(plan.options.header)) {
        let row = row?;
        let mut cells: Vec<(usize, &str)> = match columns[..] {
            [] => row.iter().enumerate().filter(|(column, _)| Some(*column) != id).collect(),
            _ => columns.iter().map(|&column| (column, row.cell(column))).collect(),
        };
        cells.truncate(cells.iter().rposition(|it| !it.1.is_empty()).map_or(0, |last| last + 1));
        let locate =
            |column, error: InputError| error.on_line(row.line).in_column(heading.label(column));
        let number = |&(column, cell): &_| {
            sheet.notation.read(row.line, cell).map_err(|it| locate(column, it))
        };
        let values: Vec<f64> = match cells.iter().find(|it| geometry::keyword(it.1).is_some()) {
            Some(&(column, cell)) => {
                geometry::polygon(cell).map_err(|it| locate(column, it))?.0.into_flattened()
            }
            None => cells.iter().map(number).collect::<Result<_>>()?,
        };
        let (corners, []) = values.as_chunks::<2>() else {
            let cause =
                format!("{} are not an x and a y for each corner", counted(values.len(), "number"));
            return Err(
                InputError::at(row.line, cause).advise("if one is an id, name it with `id`")
            );
        };
        polygons.push(geometry::opened(corners.to_vec()));
        ids.push(id.map_or("", |column| row.cell(column)));
        lines.push(row.line);
        ROWS.check(polygons.len())?;
    }
    let naming =
        id.map_or(String::new(), |column| format!("; ids from column {}", heading.label(column)));
    let dataset = Dataset::new(
        plan,
        Kind::Shapes(Shapes::Polygons(polygons)),
        format!("one polygon a row{naming}"),
    );
    Ok(Dataset { ids: id.map(|_| Arc::new(ids)), origin: Origin::Lines(lines), ..dataset })
}
