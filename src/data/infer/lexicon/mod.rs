//! What the name of a column says about it: a [`Role`], a [`Hint`], or a word from one of the lists.

mod lists;

use crate::data::table::{Heading, is_number, is_word, words};
use lists::{
    CATEGORIES, CODES, DATES, INDIVIDUALS, KEYS, MARKS, MEMBERS, NAMES, NOT_IDS, NOUNS, NUMBERED,
    PLACES, QUANTITIES, VERTICES,
};

pub(crate) use lists::*;

/// What a column's name says that it holds. The names of rows come first, the best one first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Id,
    /// Such as `patient_id` or `subject`.
    Key,
    Name,
    /// A row number, such as the unnamed column of pandas and R.
    Index,
    Latitude,
    Longitude,
    /// Such as `x` or `x2`.
    Axis,
    Radius,
    Text,
    Other,
}

impl Role {
    pub(crate) fn of(name: &str) -> Self {
        let words = words(name);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
        match words[..] {
            ["id" | "identifier" | "uuid" | "uid"] => Self::Id,
            [] if name.is_empty() || name == "#" => Self::Index,
            ["index" | "idx" | "row" | "rowid" | "rownames" | "no" | "nr"]
            | ["unnamed", _]
            | ["row", "names" | "number" | "num" | "no"] => Self::Index,
            [.., "id"]
            | ["id", ..]
            | ["key" | "subject" | "patient" | "participant" | "node" | "vertex"]
            | ["userid" | "geonameid" | "objectid" | "fid" | "pid"] => Self::Key,
            ["name" | "label"] => Self::Name,
            ["lat"] | ["latitude"] => Self::Latitude,
            ["long"] | ["long", "deg" | "dd"] | [_, "long"] => Self::Longitude,
            _ if has(&["lat", "latitude"]) => Self::Latitude,
            _ if has(&["lon", "lng", "longitude"]) => Self::Longitude,
            ["x" | "y" | "z" | "t"] => Self::Axis,
            ["x", number] if number.parse::<u32>().is_ok() => Self::Axis,
            ["r"] | ["radius", ..] => Self::Radius,
            ["text" | "word" | "string" | "sequence"] => Self::Text,
            _ => Self::Other,
        }
    }

    pub(crate) fn names_rows(self) -> bool {
        self <= Self::Index
    }
}

/// What a name hints at. Unlike a role, it counts only where the cells bear it out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hint {
    /// A row number that a program added: `Unnamed: 0.1`, `level_0`, `...1`.
    Index,
    /// An identifier: `SUBJID`, `mrn`, `case_no`.
    Key,
    /// An identifier or a quantity: `ticket_number`, but also `atomic_number`.
    Number,
    /// Digits that stand for something: `zip`, `phone`, `area_code`.
    Code,
    Date,
    /// `first_name`, `title`.
    Name,
    /// A class that many rows share: `site`, `sex`.
    Category,
    /// A quantity: `age`, `income`.
    Quantity,
    /// Some variable, as a program or a formula would call it: `a`, `V1`, `2019`, or no name.
    Variable,
    /// Both coordinates of a place: `location`, `latlon`.
    Place,
    None,
}

impl Hint {
    pub(crate) fn of(name: &str) -> Self {
        let words = words(name);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let has = |list: Words| words.iter().any(|word| list.has(word));
        let is_digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let Some((&last, before)) = words.split_last() else { return Self::Variable };
        match words[..] {
            ["unnamed", ..]
            | ["level", "0"]
            | ["index", "level", _]
            | ["index", "0" | "1" | "2"] => Self::Index,
            [_] if name.starts_with("...") => Self::Index,
            [.., "created" | "updated" | "modified", "at" | "on"] => Self::Date,
            _ if DATES.has(last) || words[0] == "date" => Self::Date,
            _ if CODES.has(last) => Self::Code,
            _ if KEYS.has(last) && before.len() < 2 => Self::Key,
            _ if last.len() > 2 && last.ends_with("id") && !NOT_IDS.has(last) => Self::Key,
            [.., "no" | "nr" | "num" | "number" | "nummer" | "key"] => {
                let is_numbered = before.last().is_none_or(|word| NUMBERED.has(word));
                if is_numbered { Self::Key } else { Self::Number }
            }
            [only]
                if ["no", "num", "code"]
                    .iter()
                    .filter_map(|it| only.strip_suffix(it))
                    .any(|it| NUMBERED.has(it)) =>
            {
                Self::Key
            }
            ["s", "n"] => Self::Number,
            [only] if INDIVIDUALS.has(only) => Self::Number,
            _ if last.ends_with("nummer") || last.ends_with("nr") => Self::Number,
            _ if NAMES.has(last) => Self::Name,
            _ if has(PLACES) => Self::Place,
            _ if has(QUANTITIES) => Self::Quantity,
            _ if CATEGORIES.has(last) => Self::Category,
            [only] if only.chars().count() == 1 || is_digits(only) => Self::Variable,
            [_, number] if is_digits(number) => Self::Variable,
            _ => Self::None,
        }
    }
}

impl Heading {
    pub(crate) fn role(&self, column: usize) -> Role {
        match self.names.get(column) {
            Some(name) if column < self.keys && (column > 0 || !name.is_empty()) => {
                if Role::of(name).names_rows() { Role::of(name) } else { Role::Key }
            }
            // Only a leading column without a name is an index.
            Some(name) if !name.is_empty() || column == 0 => Role::of(name),
            _ => Role::Other,
        }
    }

    pub(crate) fn hint(&self, column: usize) -> Hint {
        Hint::of(self.name(column))
    }

    /// The first column whose whole name is in the list.
    pub(crate) fn named(&self, list: Words) -> Option<usize> {
        self.names.iter().position(|name| list.is_name(name))
    }
}

/// Whether a text reads like the name of a column.
pub(crate) fn is_column_name(cell: &str) -> bool {
    let is_hint = !matches!(Hint::of(cell), Hint::None | Hint::Variable);
    let is_role = !matches!(Role::of(cell), Role::Other | Role::Axis | Role::Radius);
    is_word(cell)
        && words(cell).len() <= 2
        && !cell.contains(|c: char| c.is_numeric() || c == ',')
        && (is_hint || is_role || NOUNS.has(&cell.to_lowercase()))
}

/// Whether a name says what the members of a set are.
pub(crate) fn names_members(name: &str) -> bool {
    let is_member = |word: &String| MEMBERS.has(word.strip_suffix('s').unwrap_or(word));
    let words = words(name);
    words.iter().any(is_member) && !words.iter().any(|it| is_number(it))
}

/// Two columns whose names differ only as two ends do, and whether they surely name vertices.
pub(crate) fn named_ends(names: &[String]) -> Option<([usize; 2], bool)> {
    /// Matching names takes time that grows as the square of their number.
    const MOST_NAMES: usize = 100;
    let names: Vec<String> = names.iter().take(MOST_NAMES).map(|it| words(it).concat()).collect();
    let mut found = Vec::new();
    for (first, second, is_sure) in MARKS {
        for (a, name) in names.iter().enumerate() {
            let before = name.strip_prefix(first).map(|stem| (stem, format!("{second}{stem}")));
            let after = name.strip_suffix(first).map(|stem| (stem, format!("{stem}{second}")));
            for (stem, other) in before.into_iter().chain(after) {
                let Some(b) = names.iter().position(|name| *name == other) else { continue };
                let is_vertex = VERTICES.has(stem)
                    || stem.strip_suffix("id").is_some_and(|it| VERTICES.has(it));
                // R's `melt` and pandas' `stack` name the two sides of a matrix so.
                if is_vertex
                    || matches!(stem, "var" | "level" | "v" | "n" | "p")
                    || (stem.is_empty() && !matches!(first, "x" | "0" | "1"))
                {
                    found.push(([a, b], is_vertex || (is_sure && stem.is_empty())));
                }
            }
        }
    }
    found.iter().find(|it| it.1).or(found.first()).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_hint_by_their_words_and_not_by_their_letters() {
        let cases = [
            (Hint::Index, "Unnamed: 0.1|level_0|...1|__index_level_0__"),
            (Hint::Key, "SUBJID|USUBJID|custid|MRN|case_no|Subject Number"),
            (Hint::Number, "atomic_number"),
            (Hint::Date, "visit_date|DOB|created_at|Date of birth"),
            (Hint::Quantity, "age|days_since_visit|Income (USD)"),
            (Hint::Variable, "V1|a|2019|feature_12|"),
            (Hint::None, "uric_acid|lipid|num_children|update"),
        ];
        for (hint, names) in cases {
            names.split('|').for_each(|name| assert_eq!(Hint::of(name), hint, "{name}"));
        }
    }
}
