//! A table of earlier pairs, perhaps with rounds, dates and results beside the two ids.

use std::cmp::Reverse;

use super::directory::Directory;
use crate::data::infer::lexicon::{Hint, NOT_PLAYERS, ORDINALS, Role, named_ends};
use crate::data::message::{Code, InputError, Notices, Result, quoted};
use crate::data::options::{ReadOptions, Separator};
use crate::data::table::{Heading, above_diagonal, is_number, is_text, is_word, same_name, words};
use crate::io::formats::delimited::{Record, Records};

/// The records that show the separator and the columns.
const TELLING_RECORDS: usize = 400;

pub(super) fn read(
    text: &str,
    separator: Option<Separator>,
    options: &ReadOptions,
    directory: &mut Directory<'_>,
    notices: &mut Notices,
) -> Result<()> {
    let separator = separator.unwrap_or_else(|| best_separator(text, directory));
    let records = || {
        Records::new(text, separator, 1)
            .filter(|it| !it.as_ref().is_ok_and(|it| it.cell(0).starts_with("sep=")))
    };
    let sample: Vec<Record<'_>> = records().take(TELLING_RECORDS).collect::<Result<_>>()?;
    let (above, header) = find_header(&sample, options, directory);
    let rows = &sample[above..];
    let names: Vec<String> = header.iter().flat_map(|it| it.iter()).map(Into::into).collect();
    let width = rows.iter().map(Record::width).max().unwrap_or(0).max(names.len()).max(2);
    let heading = Heading { names, width, ..Heading::default() };
    for record in sample[..above]
        .iter()
        .filter(|it| header.is_none_or(|header| header.line != it.line) || width == 2)
    {
        let (line, text) = (record.line, quoted(&record.iter().collect::<Vec<_>>().join(", ")));
        notices.note(
            Code::SkippedLine,
            format!("line {line} ({text}) names no row, so it is a heading"),
        );
    }
    let columns = match heading.find_all(&options.columns)?[..] {
        ref stated @ [_, _, ..] => stated.to_vec(),
        [] if width == 2 => vec![0, 1],
        [] => find_columns(&heading, rows, directory, notices)?,
        [_] => return Err(InputError::of_option("forbid_columns", " takes two columns or more")),
    };
    for record in records().skip(above) {
        let record = record?;
        // Histories that were joined repeat their header.
        if header.is_some_and(|header| header.iter().eq(record.iter())) {
            continue;
        }
        if record.width() > width {
            return Err(not_a_pair(&record));
        }
        let mut names: Vec<&str> = columns.iter().map(|&column| record.cell(column)).collect();
        if record.fill() == 1 && !names.iter().any(|it| directory.knows(it)) {
            let cell = record.cell(record.width() - 1);
            let is_title = NOT_PLAYERS.is_in(cell);
            notices.add(
                Code::SkippedLine,
                !is_title,
                format!("line {} ({}) is no pair", record.line, quoted(cell)),
            );
            continue;
        }
        // Every two members of a group have met. A smaller group leaves its last places empty.
        names.truncate(names.iter().rposition(|it| !it.is_empty()).map_or(0, |it| it + 1).max(2));
        for (a, b) in above_diagonal(names.len()) {
            directory.add([names[a], names[b]]).map_err(|error| error.on_line(record.line))?;
        }
    }
    Ok(())
}

fn not_a_pair(record: &Record<'_>) -> InputError {
    InputError::at(record.line, format!("a pair is two cells, not {}", record.width()))
        .advise("pick them with `forbid_columns`")
}

/// The separator that leaves the most known ids, and then the most cells.
fn best_separator(text: &str, directory: &Directory<'_>) -> Separator {
    use Separator::{Comma, Pipe, Semicolon, Space, Tab};
    let merit = |&separator: &Separator| {
        let records =
            || Records::new(text, separator, 1).take(TELLING_RECORDS).map_while(Result::ok);
        let known: usize =
            records().map(|it| it.iter().filter(|cell| directory.knows(cell)).count()).sum();
        (known, separator != Space && records().any(|it| it.width() > 1))
    };
    // Among equals the last is taken.
    [Space, Pipe, Semicolon, Tab, Comma].into_iter().max_by_key(merit).unwrap_or(Comma)
}

/// How many records stand above the pairs, and the header among them. A record that names a row
/// is a pair, unless the options show otherwise.
fn find_header<'s, 't>(
    sample: &'s [Record<'t>],
    options: &ReadOptions,
    directory: &Directory<'_>,
) -> (usize, Option<&'s Record<'t>>) {
    let is_strange =
        |record: &Record<'_>| record.iter().all(|it| !directory.knows(it) && !is_number(it));
    let titles = sample
        .iter()
        .take(sample.len().saturating_sub(1))
        .take_while(|it| it.fill() == 1 && is_strange(it))
        .count();
    let Some(first) = sample.get(titles) else { return (titles, None) };
    let is_requested = first
        .iter()
        .any(|cell| is_text(cell) && options.columns.iter().any(|it| same_name(it, cell)));
    // pandas heads its index with nothing, and unnamed columns with 0 and 1.
    let is_pandas = first.iter().eq(["", "0", "1"]);
    let names: Vec<String> = first.iter().map(Into::into).collect();
    let has_names = named_ends(&names).is_some()
        || first.iter().any(|it| Role::of(it) != Role::Other || Hint::of(it) == Hint::Name);
    // Two people who have left look like a header, if their ids are numbered or come up again.
    let recurs = |cell: &str| {
        sample[titles + 1..]
            .iter()
            .any(|it| !it.iter().eq(first.iter()) && it.iter().any(|it| it == cell))
    };
    let is_like_ids = first.iter().any(|cell| !cell.is_empty() && recurs(cell))
        || first.iter().all(|it| it.contains(char::is_numeric));
    let is_heading = is_strange(first)
        && (has_names || (!is_like_ids && sample.len() > titles + 1) || first.width() > 2);
    match options.has_header().unwrap_or(is_requested || is_pandas || is_heading) {
        true => (titles + 1, Some(first)),
        false => (titles, None),
    }
}

/// The columns that hold ids: two, or more if they are named as the members of a group are.
fn find_columns(
    heading: &Heading,
    rows: &[Record<'_>],
    directory: &Directory<'_>,
    notices: &mut Notices,
) -> Result<Vec<usize>> {
    let count = |column| rows.iter().filter(|it| directory.knows(it.cell(column))).count();
    let hits: Vec<usize> = (0..heading.width).map(count).collect();
    let is_other = |column: usize| {
        let is_index = !heading.names.is_empty() && heading.role(column) == Role::Index;
        is_index || NOT_PLAYERS.is_in(heading.name(column))
    };
    let (members, mut stems): (Vec<usize>, Vec<String>) = (0..heading.width)
        .filter(|&it| hits[it] > 0 && !is_other(it))
        .filter_map(|it| Some((it, member_stem(heading.name(it))?)))
        .unzip();
    stems.dedup();
    if members.len() > 2 && stems.len() == 1 {
        notices
            .note(
                Code::HistoryColumns,
                format!("every two of the columns {} have met", heading.listed(&members)),
            )
            .advise("see `forbid_columns`");
        return Ok(members);
    }
    // Without a header, lines of three names or more are groups.
    let is_name = |cell: &str| cell.is_empty() || (is_word(cell) && directory.knows(cell));
    if heading.names.is_empty() && rows.iter().all(|it| it.iter().all(is_name)) {
        notices
            .note(Code::HistoryColumns, "every two names on a line have met")
            .advise("see `forbid_columns`");
        return Ok(heading.all());
    }
    let are_players = |ends: &[usize; 2]| !ends.iter().any(|&it| is_other(it));
    // Where `winner` and `loser` are all that hold ids, they are the players.
    let mut ranked: Vec<usize> = (0..heading.width).collect();
    ranked.sort_by_key(|&it| (hits[it] == 0, is_other(it), Reverse(hits[it])));
    let is_rival = |&it: &usize| {
        hits[it] > 0 && hits[it] * 2 >= hits[ranked[1]] && is_other(it) == is_other(ranked[1])
    };
    let mut rivals: Vec<usize> = match named_ends(&heading.names).map(|it| it.0).filter(are_players)
    {
        Some(ends) => ends.into(),
        None => ranked[..2]
            .iter()
            .copied()
            .chain(ranked[2..].iter().copied().filter(is_rival))
            .collect(),
    };
    rivals.sort_unstable();
    // Rounds and games are numbered in order, from the start.
    let numbers = |column| {
        rows.iter().map(|it| it.cell(column).parse::<u64>().ok()).collect::<Option<Vec<_>>>()
    };
    let is_count =
        |column| numbers(column).is_some_and(|it| it.is_sorted() && it.first() <= Some(&1));
    let skips_count = rivals.len() > 2 && is_count(rivals[0]) && !is_count(rivals[2]);
    if rivals.len() > 2 && heading.names.is_empty() && !skips_count {
        return Err(rows
            .iter()
            .find(|it| it.width() > 2)
            .map_or_else(|| InputError::new("a pair is two cells"), not_a_pair));
    }
    let columns = [0, 1].map(|at| rivals[at + usize::from(skips_count)]);
    let text = format!("the pairs are read from columns {}", heading.listed(&columns));
    // Small numbers are ids by chance, if the players are named in a way that the input does not know.
    let is_unknown = |&it: &usize| hits[it] == 0 && rows.iter().all(|row| is_word(row.cell(it)));
    let unknown: Vec<usize> = (0..heading.width).filter(is_unknown).collect();
    // A column that is passed over may hold a third member.
    rivals.extend(
        (0..heading.width)
            .filter(|&it| {
                hits[it] > 0 && !is_other(it) && !rivals.contains(&it) && numbers(it).is_none()
            })
            .collect::<Vec<_>>(),
    );
    match rivals.len() {
        2 if unknown.len() > 1 && columns.iter().all(|&it| numbers(it).is_some()) => notices
            .warn(
                Code::HistoryColumns,
                format!("{text}, since {} name no row", heading.listed(&unknown)),
            )
            .advise("see `id` and `forbid_columns`"),
        2 => notices.note(Code::HistoryColumns, text).advise("see `forbid_columns`"),
        _ => notices
            .warn(
                Code::HistoryColumns,
                format!("{text}, but {} all hold ids", heading.listed(&rivals)),
            )
            .advise("pass `forbid_columns` with all whose rows have met"),
    }
    Ok(columns.into())
}

/// What is left of a name such as `player 3` or `third`, without what tells the members apart.
fn member_stem(name: &str) -> Option<String> {
    let (marks, stem): (Vec<String>, Vec<String>) =
        words(name).into_iter().partition(|it| is_number(it) || ORDINALS.has(it));
    (marks.len() == 1).then(|| stem.concat())
}
