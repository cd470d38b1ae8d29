//! Signs that a table holds two sets: a column of treatments, or the names of a table of costs.

use crate::data::crosstable::is_gap;
use crate::data::hints::{Hint, is_among};
use crate::data::labels::{Numbering, comparable};
use crate::data::names::words;
use crate::data::number::is_number;
use crate::data::table::Table;

const TREATMENTS: &str = "treat treated treatment trt tx arm exposed exposure case intervention";

/// A level as it is compared with the known words.
pub(super) fn plain(level: &str) -> String {
    comparable(level).to_lowercase()
}

/// A column of two values that is named like a treatment.
pub(crate) fn treatment(table: &Table) -> Option<usize> {
    (0..table.width()).find(|&column| {
        let (cells, mut levels) = (&table.columns[column], Numbering::default());
        let (words, is_two) = (words(table.heading.name(column)), || {
            cells.sample().all(|it| levels.number(&it) < 2) && table.len() - cells.repeats() > 1
        });
        let is_named = words.iter().any(|word| is_among(word, TREATMENTS));
        let is_marked = || {
            words == ["group"]
                && cells.sample().any(|it| is_among(&plain(&it), "treated treatment control"))
        };
        (is_named || is_marked()) && { is_two }()
    })
}

/// Whether a name says what the members of a set are.
pub(crate) fn names_members(name: &str) -> bool {
    const MEMBERS: &str = "worker agent person employee staff student pupil school driver vehicle machine \
        doctor nurse reviewer paper job task project shift slot room site facility warehouse depot customer \
        supplier treated control case row column from to source target origin destination";
    let is_member = |word: &String| is_among(word.strip_suffix('s').unwrap_or(word), MEMBERS);
    let words = words(name);
    words.iter().any(is_member) && !words.iter().any(|it| is_number(it))
}

pub(super) fn holds_names(table: &Table, column: usize) -> bool {
    let cells = &table.columns[column];
    cells.as_numbers().is_none() && !cells.sample().all(|it| is_gap(&it))
}

/// Whether the columns are named as the members of a set are: `task 1`, `task 2` and so on.
pub(super) fn is_series(table: &Table, columns: &[usize]) -> bool {
    const VARIABLES: &str = "v x y z f d pc dim col column var feature feat component emb q item";
    let stem = |&column: &usize| {
        <[String; 2]>::try_from(words(table.heading.name(column))).ok().map(|[stem, _]| stem)
    };
    let first = columns.first().and_then(stem).filter(|it| !is_among(it, VARIABLES));
    columns.len() > 1 && first.is_some() && columns.iter().all(|it| stem(it) == first)
}

/// Whether a table that is read as points looks like the costs between two sets.
pub(crate) fn resembles_costs(table: &Table, measured: &[usize]) -> bool {
    let heading = &table.heading;
    let is_name = |&it: &usize| {
        heading.name(it).starts_with(char::is_uppercase) && Hint::of(heading.name(it)) == Hint::None
    };
    let has_corner = heading.name(0).is_empty() || heading.name(0).contains(['/', '\\']);
    measured.len() > 2
        && measured.len() + 1 == table.width()
        && holds_names(table, 0)
        && (is_series(table, measured) || (has_corner && measured.iter().all(is_name)))
}
