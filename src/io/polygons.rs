//! Polygons, one a row: corners as `x1, y1, x2, y2, …` or as well-known text.

use super::dataset::{Dataset, Items, Lines};
use super::error::{InputError, Result, counted};
use super::labels::Labels;
use super::limits::ROWS;
use super::number::{Notation, is_number};
use super::options::{InputKind, ReadOptions};
use super::table::{Heading, Record, Sheet};

/// Rows may differ in length, so this reader cannot share the table's view of columns.
pub fn read(sheet: &Sheet<'_>, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Dataset> {
    let notation = sheet.noted_notation(notes)?;
    let is_data = |cell: &str| is_number(cell) || well_known_ring(cell).is_some();
    let wordy = sheet.sample.iter().take_while(|record| !record.iter().any(is_data)).count();
    let above = options.has_header().map_or(wordy, |has| if has { wordy.max(1) } else { 0 });
    let (preamble, sample) = sheet.sample.split_at(above.min(sheet.sample.len()));
    notes.extend(
        preamble.iter().rev().skip(1).map(|it| format!("line {} is skipped as a title", it.line)),
    );
    let names: Vec<String> =
        preamble.last().iter().flat_map(|it| it.iter()).map(Into::into).collect();
    let width = sample.iter().map(Record::width).max().unwrap_or(0).max(names.len());
    let heading = Heading { names, width };
    let columns = heading.find_all(&options.columns)?;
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
        let ring = cells.iter().find_map(|&(column, cell)| Some((column, well_known_ring(cell)?)));
        let values: Vec<f64> = match ring {
            Some((column, ring)) => {
                let words = ring.split([',', ' ']).filter(|word| !word.is_empty());
                words.map(|word| read(Notation::PLAIN, column, word)).collect::<Result<_>>()?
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
            .advise("if one is an id, name it with --id"));
        };
        // Many formats close a ring by repeating its first corner.
        let is_closed = corners.len() > 1 && corners.first() == corners.last();
        polygons.push(corners[..corners.len() - usize::from(is_closed)].to_vec());
        ids.push(id.map_or("", |column| row.cell(column)));
        lines.push(row.line);
        ROWS.check(polygons.len())?;
    }
    let naming = id.map(|column| format!("; ids from column {}", heading.label(column)));
    let description = format!("one polygon a row{}", naming.unwrap_or_default());
    let dataset = Dataset::new(InputKind::Table, Items::Polygons(polygons), description);
    Ok(Dataset { ids: id.map(|_| ids), lines, ..dataset })
}

/// What stands between the brackets of `POLYGON ((0 0, 1 0, 0 1, 0 0))`.
fn well_known_ring(cell: &str) -> Option<&str> {
    let (keyword, rest) = cell.split_once("((")?;
    keyword.trim().eq_ignore_ascii_case("polygon").then(|| rest.trim_end_matches(')'))
}
