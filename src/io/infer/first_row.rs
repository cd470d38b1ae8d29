//! A second opinion on whether the first row is a header: by how unlike the other rows it is.

use super::header::{Top, is_pandas_header};
use crate::data::dataset::Streets;
use crate::data::infer::lexicon::{
    Hint, JUNCTIONS, Role, is_column_name, named_ends, names_members,
};
use crate::data::infer::{Evidence, Question};
use crate::data::message::{Code, Notices};
use crate::data::plan::Names;
use crate::data::table::{
    Angle, Notation, counts_up, geometry, is_number, is_plain_whole, is_text, is_word,
};
use crate::io::formats::delimited::{Record, Sheet};

/// The evidence against what the first look made of the first row.
pub(super) fn dissent(sheet: &Sheet<'_>, top: &Top) -> Evidence {
    let Some((first, rows)) = sheet.sample[top.first..].split_first() else {
        return Evidence::None;
    };
    if rows.is_empty() || (!top.has_header && top.names == Names::InComment) {
        return Evidence::None;
    }
    let notation = sheet.notation;
    let view = Opening { first, rows, numeric: &top.numeric, notation };
    match (top.has_header, top.numeric.is_empty()) {
        (true, _) => view.as_data(),
        (false, _) if view.has_program_names() => Evidence::Clear,
        (false, true) => view.as_header_of_texts(),
        (false, false) => view
            .as_header_of_numbers()
            .max(Evidence::Strong.when(is_quoted_alone(sheet, first, &rows[0]))),
    }
}

/// R quotes all names, even those that are numbers, and never its values.
fn is_quoted_alone(sheet: &Sheet<'_>, first: &Record<'_>, next: &Record<'_>) -> bool {
    let quoted_cells = |record: &Record<'_>| {
        sheet.text[record.offset..].lines().next().map_or(0, |it| it.matches('"').count() / 2)
    };
    let numbers = next.iter().filter(|cell| Notation::PLAIN.parse(cell).is_some()).count();
    quoted_cells(first) == first.width()
        && first.iter().all(|cell| !cell.contains(','))
        && quoted_cells(next) < next.width()
        && numbers > 0
}

struct Opening<'a, 't> {
    first: &'a Record<'t>,
    rows: &'a [Record<'t>],
    numeric: &'a [usize],
    notation: Notation,
}

/// What the ids `ID1`, `ID2` or `Patient A`, `Patient B` have in common.
fn stem(cell: &str) -> Option<&str> {
    let by_digit = cell.find(|c: char| c.is_ascii_digit());
    let stem = &cell[..by_digit.or_else(|| cell.rfind([' ', '_', '-']))?];
    stem.contains(char::is_alphabetic).then_some(stem)
}

impl Opening<'_, '_> {
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column))
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.cells(column).filter_map(|cell| self.notation.parse(cell))
    }

    fn values(&self, row: &Record<'_>) -> Vec<f64> {
        self.numeric.iter().filter_map(|&it| self.notation.parse(row.cell(it))).collect()
    }

    /// The stem that most ids in a column share.
    fn common_stem(&self, column: usize) -> Option<&str> {
        let common = stem(self.rows[0].cell(column))?;
        let count = self.cells(column).filter(|cell| stem(cell) == Some(common)).count();
        (count * 2 > self.rows.len()).then_some(common)
    }

    fn as_data(&self) -> Evidence {
        let is_number = |&column: &usize| self.notation.parse(self.first.cell(column)).is_some();
        let has_numbers = self.numeric.iter().all(is_number);
        let is_like_ids = |column: usize| {
            let (own, shared) = (stem(self.first.cell(column)), self.common_stem(column));
            let is_numbered = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
            own.is_some()
                && own == shared
                && is_numbered(self.first.cell(column)) == is_numbered(self.rows[0].cell(column))
        };
        // `V1,V2` may head rows named `V1`, `V2`.
        let is_series = self.numeric.iter().any(|&it| {
            stem(self.first.cell(it)).is_some_and(|it| Some(it) == stem(self.first.cell(0)))
        });
        if is_like_ids(0)
            && !is_series
            && !self.first.iter().skip(1).any(is_column_name)
            && self.first.width() == self.rows[0].width()
        {
            return if has_numbers { Evidence::Clear } else { Evidence::Weak };
        }
        let is_named = self
            .first
            .iter()
            .any(|cell| cell.is_empty() || is_column_name(cell) || Role::of(cell) != Role::Other);
        let names = self.values(self.first);
        // Numbers that name columns go up or down.
        let is_jumbled = has_numbers
            && !self.first.cell(0).is_empty()
            && names.len() > 1
            && !is_rising(&names)
            && !are_years(&names);
        let words = || self.numeric.iter().map(|&column| self.first.cell(column));
        let is_one_word = self.numeric.len() > 1
            && !is_named
            && words().zip(words().skip(1)).all(|(a, b)| a == b);
        Evidence::Weak.when(is_jumbled || is_one_word || (self.numeric.is_empty() && !is_named))
    }

    /// Whether the row heads an index as pandas and R do, or names the two ends of an edge.
    fn has_program_names(&self) -> bool {
        let is_unseen = |column: usize| {
            let name = self.first.cell(column);
            let is_like =
                |cell: &str| cell == name || (stem(cell).is_some() && stem(cell) == stem(name));
            name.len() > 1 && !self.rows.iter().flat_map(Record::iter).any(is_like)
        };
        let names: Vec<String> = self.first.iter().map(Into::into).collect();
        let heads_index = self.first.cell(0).is_empty()
            && self.first.fill() + 1 == self.rows[0].width()
            && self.rows.len() > 1
            && counts_up(self.cells(0));
        let is_over_texts = |column| self.cells(column).all(is_word);
        let heads_levels =
            self.first.iter().eq(["", "", "0"]) && self.rows.iter().all(|row| row.fill() > 1);
        heads_levels
            || (heads_index && (self.rows.len() > 2 || self.first.iter().any(is_word)))
            || (self.first.width() > 1
                && is_pandas_header(self.first)
                && (0..self.first.width()).any(is_over_texts))
            || self.numeric.iter().any(|&column| is_column_name(self.first.cell(column)))
            || names
                .iter()
                .enumerate()
                .any(|(at, name)| Hint::of(name) == Hint::Index && is_unseen(at))
            || named_ends(&names).is_some_and(|(ends, _)| ends.into_iter().all(is_unseen))
    }

    fn as_header_of_texts(&self) -> Evidence {
        let is_place = |cell: &str| {
            geometry::keyword(cell).is_some()
                || Angle::parse(cell).is_some()
                || Angle::parse_pair(cell).is_some()
        };
        let of_column = |column: usize| {
            let name = self.first.cell(column);
            match self.cells(column).any(|cell| cell == name) {
                false
                    if is_word(name)
                        && !is_place(name)
                        && self.cells(column).take(3).all(is_place) =>
                {
                    Evidence::Clear
                }
                false => Evidence::Weak.when(is_column_name(name)),
                true => Evidence::None,
            }
        };
        let grades: Vec<Evidence> = (0..self.first.width().min(64)).map(of_column).collect();
        let is_all_names = grades.len() > 1 && !grades.contains(&Evidence::None);
        grades.into_iter().max().unwrap_or(Evidence::None).max(Evidence::Strong.when(is_all_names))
    }

    /// Whether the first row's label reads as a column's name, and else whether it is the odd one out.
    fn label_evidence(&self) -> (bool, bool) {
        let Some(column) = (0..self.first.width()).find(|it| !self.numeric.contains(it)) else {
            return (false, false);
        };
        let cell = self.first.cell(column);
        let is_name = (cell.is_empty() || is_column_name(cell))
            && self.cells(column).all(|it| is_text(it) && it != cell && !is_column_name(it));
        let lacks_stem = self.common_stem(column).is_some() && stem(cell).is_none();
        let is_lower = |cell: &str| cell.starts_with(char::is_lowercase);
        let is_odd = lacks_stem || (is_lower(cell) && !self.cells(column).any(is_lower));
        (is_name, self.rows.len() > 2 && is_word(cell) && is_odd)
    }

    /// Whether each of these numbers is whole above fractions, or far from all that stand below it.
    fn stands_apart(&self, names: &[f64]) -> bool {
        let is_apart = |(&column, &name): (&usize, &f64)| {
            let is_whole = |it: f64| it.fract() == 0.0;
            let by_kind = is_whole(name)
                && self.numbers(column).filter(|&it| is_whole(it)).count() * 4 < self.rows.len();
            let by_size = self.numbers(column).all(|it| it.abs() * 2.0 < name)
                || self.numbers(column).all(|it| it > 2.0 * name + 5.0);
            by_kind || (by_size && (names.len() > 2 || is_year(name)))
        };
        self.rows.len() > 1 && self.numeric.iter().zip(names).all(is_apart)
    }

    /// Years, wavelengths, doses and the default names of pandas go up in steps.
    fn as_header_of_numbers(&self) -> Evidence {
        use Evidence::{Clear, Strong, Weak};
        let names = self.values(self.first);
        if names.len() != self.numeric.len() {
            return Evidence::None;
        }
        let is_alone_in = |test: fn(&[f64]) -> bool| {
            test(&names)
                && self.rows.iter().filter(|row| test(&self.values(row))).count() * 2
                    <= self.rows.len()
        };
        let is_pandas = self.first.width() > 1 && is_pandas_header(self.first);
        // pandas calls a lone column 0, but many a sorted list starts with it too.
        if self.first.iter().eq(["0"]) {
            return Weak.when(!self.numbers(0).is_sorted() && self.numbers(0).all(|it| it != 0.0));
        }
        let ((is_name, is_odd), stands_apart) = (self.label_evidence(), self.stands_apart(&names));
        if !(is_alone_in(are_years) || is_alone_in(is_even) || is_pandas) {
            return match is_rising(&names) && names.len() > 1 {
                true if is_name || (is_odd && stands_apart) => Strong,
                true => Weak.when(is_odd || (stands_apart && names.len() > 2)),
                false => Weak.when(is_name),
            };
        }
        match (is_name || (is_odd && stands_apart), stands_apart) {
            (true, _) if names.len() > 1 || stands_apart => Clear,
            (_, true) if is_pandas || names.len() > 3 || (names.len() > 1 && are_years(&names)) => {
                Strong
            }
            (false, false) if names.len() == 1 => Evidence::None,
            _ => Weak,
        }
    }
}

fn is_year(value: f64) -> bool {
    value.fract() == 0.0 && (1800.0..2200.0).contains(&value)
}

fn is_rising(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b)
}

fn are_years(values: &[f64]) -> bool {
    values.iter().all(|&it| is_year(it)) && (is_rising(values) || values.is_sorted_by(|a, b| a > b))
}

/// Whether three or more values rise in equal steps.
fn is_even(values: &[f64]) -> bool {
    let is_straight = |it: &[f64]| (it[0] + it[2] - 2.0 * it[1]).abs() < 1e-9;
    values.len() > 2 && is_rising(values) && values.windows(3).all(is_straight)
}

/// Whether a line is a header, given what it was taken for and the evidence against that.
pub(super) fn settle(
    line: usize,
    is_header: bool,
    against: Evidence,
    notices: &mut Notices,
) -> bool {
    let [proposed, usual] = if is_header { ["data", "a header"] } else { ["a header", "data"] };
    let question = Question {
        code: Code::Header,
        subject: &format!("line {line} is"),
        proposed,
        usual,
        remedy: "pass `header` or `no_header`",
    };
    is_header != question.settle(against, notices)
}

/// Whether the first row is like `worker,201,202` or `course,1,2,3`, above a table of costs.
pub(super) fn has_numbered_columns(rows: &[Record<'_>], is_costs: bool) -> Evidence {
    let [top, below @ ..] = rows else { return Evidence::None };
    let fits = top.width() > 2
        && top.iter().skip(1).all(is_plain_whole)
        && below.first().is_some_and(|it| it.width() == top.width() && !names_members(it.cell(0)));
    let (corner, is_counted) = (top.cell(0), counts_up(top.iter().skip(1)));
    let are_labels = |test: fn(&str) -> bool| below.iter().all(|it| test(it.cell(0)));
    match () {
        () if top.iter().eq(["1", "2"]) && below.len() > 1 && is_costs => Evidence::Weak,
        () if !fits || !is_text(corner) => Evidence::None,
        () if names_members(corner)
            || are_labels(is_number)
            || (is_counted && is_word(corner) && are_labels(|it| !is_word(it))) =>
        {
            Evidence::Clear
        }
        // Ranks may be in order too.
        () => Evidence::Weak.when(is_counted && top.width() > 3),
    }
}

/// Whether the first of a list of stops is its header, which only the network can tell.
pub(super) fn heads_stops(rows: &[Record<'_>], streets: &Streets, notices: &mut Notices) -> bool {
    let first = rows[0].cell(0);
    if first == "0" && rows.get(1).is_some_and(|it| it.cell(0) != "1") {
        notices
            .warn(
                Code::Header,
                "the first line is read as vertex 0, but may be the header that pandas writes",
            )
            .advise("pass `header` or `no_header`");
    }
    let evidence = if is_column_name(first) || JUNCTIONS.is_in(first) {
        Evidence::Clear
    } else {
        Evidence::Strong
    };
    settle(
        rows[0].line,
        false,
        evidence.when(streets.directory()(first).is_none() && is_text(first)),
        notices,
    )
}
