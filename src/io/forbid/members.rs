//! A history of blocks with one member a line, whose other cells say which block of which round it is.

use std::collections::HashMap;

use super::directory::Directory;
use crate::blocks::within;
use crate::data::infer::lexicon::{BLOCKS, OCCASIONS};
use crate::data::message::{Code, Notices, Result, counted, listed};
use crate::data::table::{CellKind, same_name};
use crate::io::formats::delimited::Record;
use crate::io::infer::dialect;

const OWN_COLUMNS: [&str; 5] = ["round", "block", "id", "row", "arm"];

/// What the columns of such a history hold.
struct Columns {
    /// Those that could say which block it is. The first does.
    blocks: Vec<usize>,
    /// Those that say which round.
    occasions: Vec<usize>,
    id: Option<usize>,
    /// Only in this program's own results.
    row: Option<usize>,
}

impl Columns {
    /// Nothing, unless there is a column of blocks and just one of members.
    fn find(names: &[&str], sample: &[Record<'_>], directory: &Directory<'_>) -> Option<Self> {
        let (all, named) =
            (|| 0..names.len(), |name: &str| names.iter().position(|&it| it == name));
        let knows = |column: usize| {
            sample.iter().map(move |it| it.cell(column)).filter(|it| directory.knows(it))
        };
        let blocks: Vec<usize> = all().filter(|&it| BLOCKS.is_in(names[it])).collect();
        let occasions: Vec<usize> =
            all().filter(|&it| OCCASIONS.is_in(names[it]) && !blocks.contains(&it)).collect();
        let first = *blocks.first()?;
        if names.iter().all(|it| OWN_COLUMNS.contains(it)) && named("row").is_some() {
            return Some(Self { blocks, occasions, id: named("id"), row: named("row") });
        }
        let members: Vec<usize> = all()
            .filter(|it| {
                !blocks.contains(it) && !occasions.contains(it) && knows(*it).next().is_some()
            })
            .collect();
        let is_id = |&it: &usize| {
            directory.dataset.options().id.as_ref().is_some_and(|id| same_name(id, names[it]))
        };
        // Columns such as `team a` and `team b` hold the two sides of a pair.
        let holds_names = knows(first).any(|it| it.contains(char::is_alphabetic));
        let id =
            if let [only] = members[..] { Some(only) } else { members.into_iter().find(is_id) };
        // A column of members beside one of their opponents is a list of pairs, whatever the table.
        let has_rival = |id: usize| {
            all().any(|it| {
                it != id
                    && knows(it).any(|cell| cell.contains(char::is_alphabetic))
                    && names[it] != "name"
            })
        };
        let id = id.filter(|&it| !holds_names && !has_rival(it))?;
        Some(Self { blocks, occasions, id: Some(id), row: None })
    }
}

/// Returns whether the text is such a history.
pub(super) fn read_csv(
    text: &str,
    directory: &mut Directory<'_>,
    notices: &mut Notices,
) -> Result<bool> {
    let Ok(sheet) = dialect::split(text, None) else { return Ok(false) };
    let Some((header, sample)) = sheet.sample.split_first() else { return Ok(false) };
    let names: Vec<&str> = header.iter().collect();
    let Some(Columns { blocks: rivals, occasions, id, row }) =
        Columns::find(&names, sample, directory)
    else {
        return Ok(false);
    };
    let (mut numbers, mut blocks) = (HashMap::new(), Vec::<Vec<Record<'_>>>::new());
    let (mut joined, mut round, mut blockless) = (0, vec![String::new(); occasions.len()], 0);
    for record in sheet.records() {
        let record = record?;
        // Histories that were joined repeat their header, and number their blocks anew.
        if record.iter().eq(header.iter()) {
            joined += 1;
            continue;
        }
        // A spreadsheet may name a round only on its first line.
        for (own, cell) in round
            .iter_mut()
            .zip(&occasions)
            .map(|(own, &it)| (own, record.cell(it)))
            .filter(|it| !it.1.is_empty())
        {
            cell.clone_into(own);
        }
        if CellKind::of(record.cell(rivals[0])) == CellKind::Missing {
            blockless += 1;
            continue;
        }
        let number = *numbers
            .entry((joined, round.clone(), record.cell(rivals[0]).to_owned()))
            .or_insert(blocks.len());
        blocks.resize_with(blocks.len().max(number + 1), Vec::new);
        blocks[number].push(record);
    }
    for members in &blocks {
        for (a, b) in within(&members.iter().collect::<Vec<_>>()) {
            match row {
                Some(row) => {
                    directory.add_result([a, b].map(|it| (id.map(|id| it.cell(id)), it.cell(row))))
                }
                None => directory
                    .add([a, b].map(|it| it.cell(id.unwrap_or(0))))
                    .map_err(|it| it.on_line(b.line))?,
            }
        }
    }
    if let (Some(id), None) = (id, row) {
        let (listing, alone) = (
            |columns: &[usize]| listed(columns.iter().map(|&it| names[it].to_owned())),
            blocks.iter().filter(|it| it.len() == 1).count(),
        );
        let key = listing(&[&occasions[..], &rivals[..1]].concat());
        let doubt = match rivals.len() {
            2.. => format!(", though each of {} could name the block", listing(&rivals)),
            _ if 2 * alone > blocks.len() => {
                format!(", which leaves {} alone", counted(alone, "line"))
            }
            _ => String::new(),
        };
        notices.add(
            Code::HistoryColumns,
            !doubt.is_empty(),
            format!("those in column {} have met if they agree in {key}{doubt}", names[id]),
        );
        if blockless > 0 {
            notices.add(
                Code::HistoryIds,
                blockless >= blocks.len(),
                format!("passed over {} with no block", counted(blockless, "line")),
            );
        }
    }
    Ok(true)
}
