//! Reads the chosen columns of a table into items.

use super::columns::Selection;
use super::{Record, Table};
use crate::io::dataset::{Dataset, Items, Rows};
use crate::io::error::{InputError, Result, counted, listed};
use crate::io::labels::{Labels, Numbering};
use crate::io::limits;
use crate::io::lines::text_item;
use crate::io::number::{CellKind, Notation, is_number};
use crate::io::options::{InputKind, MetricName, ReadOptions};

#[derive(Default)]
struct Part {
    values: Vec<f64>,
    texts: Labels,
    ids: Labels,
    groups: Labels,
}

pub fn read(table: &Table<'_>, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Dataset> {
    let heading = &table.heading;
    if heading.width == 0 {
        return Dataset::empty(options);
    }
    let chosen = Selection::infer(table, options, notes)?;
    check_choice(table, &chosen)?;
    let is_text = chosen.metric.compares_text();
    let notation = if is_text { Notation::PLAIN } else { table.sheet.noted_notation(notes)? };
    let first_line = table.sample().first().map_or(0, |row| row.line);
    let locate = |error: InputError, row: &Record<'_>, column: usize| {
        let error = error.in_column(heading.label(column));
        let is_wordy = chosen.measured.iter().all(|&column| !is_number(row.cell(column)));
        match (row.line == first_line, heading.names.is_empty()) {
            (true, true) if CellKind::of(row.cell(column)) == CellKind::Text => {
                error.advise("if this line names the columns, pass --header")
            }
            (true, false) if is_wordy => {
                error.advise(format!("if this line is not data, pass --skip-lines {first_line}"))
            }
            _ => error,
        }
    };
    let gathered = table.gather(|part: &mut Part, row| {
        limits::reserve(&mut part.values, chosen.measured.len())?;
        for &column in &chosen.measured {
            let cell = row.cell(column);
            if !is_text {
                let value = notation.read(row.line, cell);
                part.values.push(value.map_err(|error| locate(error, row, column))?);
            } else {
                let text = filled(row, column).and_then(|cell| text_item(row.line, cell));
                part.texts.push(&text.map_err(|error| locate(error, row, column))?);
            }
        }
        if let Some(column) = chosen.id {
            part.ids.push(row.cell(column));
        }
        if let Some(column) = chosen.group {
            part.groups
                .push(filled(row, column).map_err(|it| it.in_column(heading.label(column)))?);
        }
        Ok(())
    })?;
    if gathered.comments > 0 {
        notes.push(format!("skipped {} among the rows", counted(gathered.comments, "# comment")));
    }

    let parts = &gathered.parts;
    let joined = |of: fn(&Part) -> &Labels| parts.iter().flat_map(move |part| of(part).iter());
    let width = chosen.measured.len();
    let items = if is_text && width == 1 {
        Items::Texts(joined(|part| &part.texts).map(str::to_owned).collect(), chosen.metric)
    } else {
        let mut values = Vec::new();
        limits::reserve(&mut values, gathered.lines.len() * width)?;
        parts.iter().for_each(|part| values.extend(&part.values));
        // Hamming asks only whether cells are equal, so any number can stand for a category.
        let mut categories = Numbering::default();
        values.extend(joined(|part| &part.texts).map(|cell| categories.number(cell) as f64));
        Items::from_rows(Rows { values, width }, options.shape, chosen.metric)?
    };
    let mut dataset = Dataset::new(InputKind::Table, items, chosen.describe(heading));
    dataset.ids = match (chosen.id, &dataset.items) {
        (Some(_), _) => Some(joined(|part| &part.ids).collect()),
        (None, Items::Texts(texts, _)) => Some(texts.iter().collect()),
        (None, _) => None,
    };
    if chosen.group.is_some() {
        dataset.set_groups(&joined(|part| &part.groups).collect(), notes);
    }
    Ok(Dataset { columns: heading.labels(&chosen.measured), lines: gathered.lines, ..dataset })
}

fn filled<'r>(row: &'r Record<'_>, column: usize) -> Result<&'r str> {
    match row.cell(column) {
        "" => Err(InputError::at(row.line, "the cell is empty")),
        cell => Ok(cell),
    }
}

fn check_choice(table: &Table<'_>, chosen: &Selection) -> Result<()> {
    let heading = &table.heading;
    let all = || listed((0..heading.width).map(|column| heading.label(column)));
    match (chosen.measured.len(), chosen.metric) {
        (0, metric) if metric.compares_text() => {
            Err(InputError::new(format!("pick the text to compare with --columns, from {}", all())))
        }
        (0, _) => Err(InputError::new(format!("no column of numbers to measure among {}", all()))
            .advise("see --columns and --delimiter, or --metric levenshtein for text")),
        (2.., MetricName::Levenshtein) => {
            let names = listed(heading.labels(&chosen.measured));
            Err(InputError::new(format!("levenshtein compares one column, not {names}"))
                .advise("pick it with --columns, or pass --input lines"))
        }
        _ => Ok(()),
    }
}
