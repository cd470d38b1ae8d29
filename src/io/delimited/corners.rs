//! Polygons, one a row: corners as `x1, y1, x2, y2, …` or as well-known text.

use std::sync::Arc;

use super::records::Record;
use super::sheet::Sheet;
use crate::data::choices::InputKind;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::geometry;
use crate::data::items::Items;
use crate::data::labels::Labels;
use crate::data::limits::ROWS;
use crate::data::names::Heading;
use crate::data::notice::Notices;
use crate::data::number::{Notation, is_number};
use crate::data::options::{ReadOptions, Rules};
use crate::data::origin::{Lines, Origin};
use crate::data::phrases::{counted, listed};

/// Whether the polygons are all well-known text, so that the rows make a table.
pub(crate) fn is_table(sheet: &Sheet<'_>) -> bool {
    let has_geometry =
        |record: &Record<'_>| record.iter().any(|cell| geometry::keyword(cell).is_some());
    let lists_corners = |record: &Record<'_>| {
        !has_geometry(record) && record.iter().filter(|it| is_number(it)).count() >= 6
    };
    sheet.sample.iter().any(has_geometry) && !sheet.sample.iter().any(lists_corners)
}

/// Rows may differ in length, so this reader cannot share the table's view of columns.
pub(crate) fn read(
    sheet: &Sheet<'_>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    let notation = sheet.noted_notation(notices)?;
    let is_first_look = options.rules == Rules::FirstLook;
    let is_geometry = |cell: &str| {
        if is_first_look { plain_ring(cell).is_some() } else { geometry::keyword(cell).is_some() }
    };
    let is_data = |cell: &str| is_number(cell) || is_geometry(cell);
    let wordy = sheet.sample.iter().take_while(|record| !record.iter().any(is_data)).count();
    let above = options.has_header().map_or(wordy, |has| if has { wordy.max(1) } else { 0 });
    let (preamble, sample) = sheet.sample.split_at(above.min(sheet.sample.len()));
    let titles = || preamble.iter().rev().skip(1).rev().map(|it| it.line);
    titles().for_each(|line| _ = notices.note(format!("line {line} is skipped as a title")));
    let names: Vec<String> =
        preamble.last().iter().flat_map(|it| it.iter()).map(Into::into).collect();
    let width = sample.iter().map(Record::width).max().unwrap_or(0).max(names.len());
    let heading = Heading { names, width, ..Heading::default() };
    let mut columns = heading.find_all(&options.columns)?;
    // Beside `x1,y1,…`, a column under another name is no corner.
    let (corners, others): (Vec<usize>, Vec<usize>) = (0..width).partition(|&it| {
        let name = heading.name(it);
        (name.is_empty() && it > 0)
            || name.trim_matches(|c: char| c.is_ascii_digit() || c == '_').len() == 1
    });
    let others: Vec<usize> = others.into_iter().filter(|&it| it > 0).collect();
    if columns.is_empty()
        && corners.len() >= 6
        && corners.len().is_multiple_of(2)
        && !others.is_empty()
        && heading.names.len() == width
        && !is_first_look
    {
        notices.note(format!("columns not read: {}", listed(heading.labels(&others))));
        columns = corners;
    }
    let starts_with_text = !sample.is_empty() && sample.iter().all(|row| !is_data(row.cell(0)));
    let id = (heading.find(options.id.as_ref())?)
        .or((starts_with_text || heading.role(0).names_rows()).then_some(0));

    let (mut polygons, mut ids, mut lines) = (Vec::new(), Labels::default(), Lines::default());
    for row in sheet.records().skip(above) {
        let row = row?;
        let mut cells: Vec<(usize, &str)> = match columns[..] {
            [] => row.iter().enumerate().filter(|(column, _)| Some(*column) != id).collect(),
            _ => columns.iter().map(|&column| (column, row.cell(column))).collect(),
        };
        cells.truncate(cells.iter().rposition(|it| !it.1.is_empty()).map_or(0, |last| last + 1));
        let read = |notation: Notation, column, cell| {
            notation.read(row.line, cell).map_err(|error| error.in_column(heading.label(column)))
        };
        let values: Vec<f64> = match cells.iter().find(|it| is_geometry(it.1)) {
            Some(&(column, cell)) if is_first_look => {
                let words = plain_ring(cell)
                    .unwrap_or_default()
                    .split([',', ' '])
                    .filter(|it| !it.is_empty());
                words.map(|word| read(Notation::PLAIN, column, word)).collect::<Result<_>>()?
            }
            Some(&(column, cell)) => {
                let locate =
                    |error: InputError| error.on_line(row.line).in_column(heading.label(column));
                geometry::polygon(cell).map_err(locate)?.0.into_flattened()
            }
            None => {
                cells.iter().map(|&(at, cell)| read(notation, at, cell)).collect::<Result<_>>()?
            }
        };
        let (corners, []) = values.as_chunks::<2>() else {
            let found = counted(values.len(), "number");
            return Err(InputError::at(
                row.line,
                format!("{found} are not an x and a y for each corner"),
            )
            .advise("if one is an id, name it with `id`"));
        };
        polygons.push(geometry::opened(corners.to_vec()));
        ids.push(id.map_or("", |column| row.cell(column)));
        lines.push(row.line);
        ROWS.check(polygons.len())?;
    }
    let naming = id.map(|column| format!("; ids from column {}", heading.label(column)));
    let description = format!("one polygon a row{}", naming.unwrap_or_default());
    let mut dataset =
        Dataset::new(options, InputKind::Table, Items::Polygons(polygons), description);
    sheet.record(&mut dataset.read_as);
    (dataset.read_as.header, dataset.read_as.no_header) = (above > 0, above == 0);
    dataset.read_as.skip_lines.extend(titles().map(|line| line..=line));
    dataset.read_as.id = id.map(|column| heading.reference(column));
    Ok(Dataset { ids: id.map(|_| Arc::new(ids)), origin: Origin::Lines(lines), ..dataset })
}

/// What stands between the brackets of `POLYGON ((0 0, 1 0, 0 1, 0 0))`. The first look knows no
/// other form.
fn plain_ring(cell: &str) -> Option<&str> {
    let (keyword, rest) = cell.split_once("((")?;
    keyword.trim().eq_ignore_ascii_case("polygon").then(|| rest.trim_end_matches(')'))
}
