//! A second opinion on whether the first row is a header: by how unlike the other rows it is.

use super::header::{Top, is_pandas_header};
use super::records::Record;
use super::sheet::Sheet;
use crate::data::angle::Angle;
use crate::data::evidence::Evidence;
use crate::data::geometry;
use crate::data::hints::{Hint, is_among};
use crate::data::names::{Role, words};
use crate::data::number::{Notation, is_text, is_word};

/// Names of columns of text that are seldom an item themselves.
const NOUNS: &str = "city town country company street place product term phrase item items words \
                     string strings texts person people player student value label labels";

/// Whether a text reads like the name of a column.
pub(crate) fn is_column_name(cell: &str) -> bool {
    let is_hint = !matches!(Hint::of(cell), Hint::None | Hint::Variable);
    let is_role = !matches!(Role::of(cell), Role::Other | Role::Axis | Role::Radius);
    is_word(cell)
        && words(cell).len() <= 2
        && !cell.contains(char::is_numeric)
        && (is_hint || is_role || is_among(&cell.to_lowercase(), NOUNS))
}

/// The evidence against what the first look made of the first row.
pub(super) fn dissent(sheet: &Sheet<'_>, top: &Top) -> Evidence {
    let Some((first, rows)) = sheet.sample[top.first..].split_first() else {
        return Evidence::None;
    };
    if rows.is_empty() || (!top.has_header && !top.heading.names.is_empty()) {
        return Evidence::None;
    }
    let notation = sheet.notation.clone().unwrap_or(Notation::PLAIN);
    let view = View { first, rows, numeric: &top.numeric, notation };
    match (top.has_header, top.numeric.is_empty()) {
        (true, _) => view.as_data(),
        (false, true) => view.as_header_of_texts(),
        (false, false) => view.as_header_of_numbers(),
    }
}

struct View<'a, 't> {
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

impl View<'_, '_> {
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column))
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.cells(column).filter_map(|cell| self.notation.parse(cell))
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
        if is_like_ids(0) && !is_series && self.first.width() == self.rows[0].width() {
            return if has_numbers { Evidence::Clear } else { Evidence::Weak };
        }
        let is_named = self
            .first
            .iter()
            .any(|cell| cell.is_empty() || is_column_name(cell) || Role::of(cell) != Role::Other);
        Evidence::Weak.when(self.numeric.is_empty() && !is_named)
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

    /// Years, wavelengths, doses and the default names of pandas go up in steps.
    fn as_header_of_numbers(&self) -> Evidence {
        use Evidence::{Clear, Strong, Weak};
        let values = |row: &Record<'_>| -> Vec<f64> {
            self.numeric.iter().filter_map(|&it| self.notation.parse(row.cell(it))).collect()
        };
        let names = values(self.first);
        let is_year = |it: &f64| it.fract() == 0.0 && (1800.0..2200.0).contains(it);
        let are_years = |it: &[f64]| {
            it.iter().all(is_year) && it.windows(2).all(|it| it[0] != it[1]) && is_monotone(it)
        };
        let is_even = |it: &[f64]| {
            it.len() > 2
                && it[0] < it[1]
                && it.windows(3).all(|it| (it[0] + it[2] - 2.0 * it[1]).abs() < 1e-9)
        };
        let is_pandas = self.first.width() > 1 && is_pandas_header(self.first);
        let is_stepped = |it: &[f64]| are_years(it) || is_even(it);
        let label = (0..self.first.width()).find(|it| !self.numeric.contains(it));
        let heads_labels = label.is_some_and(|column| {
            let cell = self.first.cell(column);
            let is_filled = self.cells(column).all(is_text);
            is_filled
                && (cell.is_empty() || is_column_name(cell))
                && self.cells(column).all(|it| it != cell && !is_column_name(it))
        });
        let lacks_stem = label.is_some_and(|it| {
            self.rows.len() > 2
                && self.common_stem(it).is_some()
                && is_word(self.first.cell(it))
                && stem(self.first.cell(it)).is_none()
        });
        let are_others_stepped =
            self.rows.iter().filter(|row| is_stepped(&values(row))).count() * 2 > self.rows.len();
        if names.len() != self.numeric.len()
            || !(is_stepped(&names) || is_pandas)
            || are_others_stepped
        {
            return Weak.when(
                names.len() == self.numeric.len()
                    && (heads_labels || (lacks_stem && is_monotone(&names) && names.len() > 1)),
            );
        }
        let is_apart = |(&column, &name): (&usize, &f64)| {
            let is_whole = |it: f64| it.fract() == 0.0;
            let by_kind = is_whole(name)
                && self.numbers(column).filter(|&it| is_whole(it)).count() * 4 < self.rows.len();
            let by_size = self.numbers(column).all(|it| it.abs() * 2.0 < name)
                || self.numbers(column).all(|it| it > 2.0 * name + 5.0);
            by_kind || (by_size && (names.len() > 2 || is_year(&name)))
        };
        let stands_apart = self.rows.len() > 1 && self.numeric.iter().zip(&names).all(is_apart);
        match (heads_labels || (lacks_stem && stands_apart), stands_apart) {
            (true, _) if names.len() > 1 || stands_apart => Clear,
            (_, true) if names.len() > 1 && (are_years(&names) || names.len() > 3) => Strong,
            (_, true) if is_pandas => Strong,
            (false, false) if names.len() == 1 => Evidence::None,
            _ => Weak,
        }
    }
}

fn is_monotone(values: &[f64]) -> bool {
    values.is_sorted() || values.iter().rev().is_sorted()
}
