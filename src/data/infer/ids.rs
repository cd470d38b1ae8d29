//! Chooses the column that names the rows.

use super::arbiter::Evidence;
use super::doubts::has_coordinates;
use super::lexicon::{Hint, Role};
use super::purpose::{Purpose, Suspicion};
use crate::data::message::{Code, Notices, counted, quoted};
use crate::data::table::{Numbering, Table, geometry, is_word};

/// Why a column might name the rows, the best reason first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    NamedId,
    Key,
    Name,
    Text,
    Index,
    /// Dates and codes.
    Other,
}

/// A column that may serve, and what is suspected of it if it holds numbers.
pub(crate) type Candidate = (usize, Option<Suspicion>);

/// The best column whose values all differ. Failing that, one of names with a few namesakes.
pub(crate) fn choose(
    table: &Table,
    candidates: &[Candidate],
    notices: &mut Notices,
) -> Option<usize> {
    let merit = |&(column, suspicion): &Candidate| Some((merit(table, column, suspicion)?, column));
    let mut ranked: Vec<(Merit, usize)> = candidates.iter().filter_map(merit).collect();
    ranked.sort_unstable();
    let repeats = |column: usize| table.columns[column].repeats();
    let unique = ranked.iter().map(|it| it.1).find(|&column| repeats(column) == 0);
    let has_few_namesakes = |&&(merit, column): &&(Merit, usize)| {
        let is_category = table.heading.hint(column) == Hint::Category;
        match merit {
            Merit::Name => repeats(column) * 2 < table.len(),
            Merit::Text if column == 0 && !is_category => {
                repeats(column) * 2 < table.len() && repeats(column) <= (table.len() / 10).max(1)
            }
            _ => false,
        }
    };
    let chosen = unique.or_else(|| ranked.iter().find(has_few_namesakes).map(|it| it.1));
    if let (None, Some(column)) = (unique, chosen) {
        let (label, count) = (table.heading.label(column), counted(repeats(column), "name"));
        notices.note(
            Code::Id,
            format!("column {label} repeats {count}; row numbers tell namesakes apart"),
        );
    }
    if let Some(&(Merit::NamedId, column)) = ranked.first().filter(|it| Some(it.1) != chosen) {
        let (label, value) = (table.heading.label(column), first_repeat(table, column));
        notices
            .add(
                Code::Id,
                chosen.is_none(),
                format!("column {label} repeats {value}, so it is not the id"),
            )
            .advise(format!("pass `id {label}` to use it all the same"));
    }
    chosen
}

fn merit(table: &Table, column: usize, suspicion: Option<Suspicion>) -> Option<Merit> {
    /// Up to one name in so many may read as a number, as `Nan` or `1860` do.
    const TEXTS_A_NUMBER: usize = 20;
    let cells = &table.columns[column];
    if cells.is_categorical() || !cells.is_verbatim() || (cells.is_blank() && table.len() > 0) {
        return None;
    }
    let tally = cells.tally();
    // A few ids in the first column may be numbers. Elsewhere that is a column gone wrong.
    let is_text = tally.texts * 2 > table.len()
        && (column == 0 || tally.numbers * TEXTS_A_NUMBER <= tally.texts);
    Some(match (table.heading.role(column), table.heading.hint(column)) {
        (Role::Id, _) => Merit::NamedId,
        (Role::Key, _) => Merit::Key,
        (Role::Name, _) => Merit::Name,
        (Role::Axis | Role::Latitude | Role::Longitude | Role::Radius, _) if is_text => {
            return None;
        }
        _ if is_text
            && cells.sample().next().is_some_and(|it| geometry::keyword(&it).is_some()) =>
        {
            return None;
        }
        (_, Hint::Place) if is_text && cells.sample().all(|it| has_coordinates(&it)) => {
            return None;
        }
        (_, Hint::Key) if is_text => Merit::Key,
        (Role::Index, _) | (_, Hint::Name) if is_text => Merit::Name,
        (_, Hint::Date) if is_text => Merit::Other,
        _ if is_text && (column == 0 || cells.sample().any(|cell| is_word(&cell))) => Merit::Text,
        _ if is_text => Merit::Other,
        _ => match suspicion.filter(|it| it.evidence >= Evidence::Strong)?.purpose {
            Purpose::Id => Merit::Key,
            Purpose::Index => Merit::Index,
            Purpose::Code | Purpose::Date => Merit::Other,
        },
    })
}

fn first_repeat(table: &Table, column: usize) -> String {
    let (cells, mut seen) = (&table.columns[column], Numbering::default());
    let row = (0..table.len()).find(|&row| seen.number(&cells.label(row)) < row);
    row.map_or_else(|| "a value".into(), |row| quoted(&cells.label(row)))
}
