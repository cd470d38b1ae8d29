//! A history of blocks with one member a line, whose other cells say which block of which round it is.

use std::collections::HashMap;

use super::directory::Directory;
use crate::blocks::within;
use crate::data::infer::lexicon::{BLOCKS, OCCASIONS};
use crate::data::message::{Code, Notices, Result};
use crate::io::formats::delimited::Record;
use crate::io::infer::dialect;

/// Returns whether the text is such a history: one of this program's, or a table with a column of blocks
/// and just one of ids.
pub(super) fn read_csv(
    text: &str,
    directory: &mut Directory<'_>,
    notices: &mut Notices,
) -> Result<bool> {
    let Ok(sheet) = dialect::split(text, None) else { return Ok(false) };
    let Some((header, sample)) = sheet.sample.split_first() else { return Ok(false) };
    let names: Vec<&str> = header.iter().collect();
    let (all, named) = (|| 0..names.len(), |name: &str| names.iter().position(|&it| it == name));
    let Some(block) = all()
        .find(|&it| BLOCKS.is_in(names[it]) && sample.iter().all(|row| row.width() <= names.len()))
    else {
        return Ok(false);
    };
    let key: Vec<usize> = all().filter(|&it| it == block || OCCASIONS.is_in(names[it])).collect();
    let own_row = named("row").filter(|_| names[block] == "block");
    let holds_ids = |&column: &usize| {
        !key.contains(&column) && sample.iter().any(|it| directory.knows(it.cell(column)))
    };
    let id = match (own_row, &all().filter(holds_ids).collect::<Vec<_>>()[..]) {
        (Some(_), _) => named("id"),
        // Columns such as `group 1` and `group 2` hold the two sides of a pair.
        (None, &[only])
            if !sample.iter().any(|it| {
                directory.knows(it.cell(block)) && it.cell(block).contains(char::is_alphabetic)
            }) =>
        {
            Some(only)
        }
        _ => return Ok(false),
    };
    let (mut numbers, mut blocks, mut joined) = (HashMap::new(), Vec::<Vec<Record<'_>>>::new(), 0);
    for record in sheet.records() {
        let record = record?;
        // Histories that were joined repeat their header, and number their blocks anew.
        if record.iter().eq(header.iter()) {
            joined += 1;
        } else if !record.cell(block).is_empty() {
            let cells: Vec<String> = key.iter().map(|&it| record.cell(it).into()).collect();
            let number = *numbers.entry((joined, cells)).or_insert(blocks.len());
            blocks.resize_with(blocks.len().max(number + 1), Vec::new);
            blocks[number].push(record);
        }
    }
    for members in &blocks {
        for (a, b) in within(&members.iter().collect::<Vec<_>>()) {
            match own_row {
                Some(row) => {
                    directory.add_result([a, b].map(|it| (id.map(|id| it.cell(id)), it.cell(row))))
                }
                None => directory
                    .add([a, b].map(|it| it.cell(id.unwrap_or(0))))
                    .map_err(|it| it.on_line(b.line))?,
            }
        }
    }
    if own_row.is_none() {
        let (member, key) = (
            names[id.unwrap_or(0)],
            key.iter().map(|&it| names[it]).collect::<Vec<_>>().join(" and "),
        );
        notices.note(
            Code::HistoryColumns,
            format!("the rows of column {member} have met if they agree in {key}"),
        );
    }
    Ok(true)
}
