//! One typed column of a table.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::labels::{Labels, Numbering, comparable, count_distinct};
use super::number::{CellKind, Notation, is_gap, refusal};
use super::rows::Rows;
use crate::data::message::InputError;

/// The rows that the evidence on a column is taken from. Enough for chance to be ruled out, and
/// few enough to cost nothing beside a large file.
pub(crate) const SAMPLE_ROWS: usize = 2000;

/// A column of a [`Table`](super::Table): numbers, texts or categories, some of which may be
/// missing.
#[derive(Debug, Clone)]
pub struct Column {
    values: Values,
    /// How many cells are numbers, and how many are texts. The others are missing.
    tally: Tally,
    distinct: OnceLock<usize>,
}

#[derive(Debug, Clone)]
enum Values {
    Numbers(Numbers),
    /// An empty text is missing.
    Texts(Arc<Labels>),
    /// Each row's place among the levels. They are never measured as numbers.
    Categories {
        levels: Labels,
        codes: Vec<usize>,
    },
}

/// One column of a block of numbers. NaN stands for a cell that is missing or no number.
#[derive(Debug, Clone)]
pub(crate) struct Numbers {
    pub(crate) block: Rows,
    pub(crate) offset: usize,
    written: Written,
}

/// What is known of how numbers were written, which matters once they serve as labels.
#[derive(Debug, Clone)]
pub(crate) enum Written {
    /// As their values print.
    Plainly,
    /// In a way that was not kept, such as `1.50`.
    Otherwise,
    As(Arc<Labels>, Notation),
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) numbers: usize,
    pub(crate) texts: usize,
}

impl Numbers {
    #[inline]
    pub(crate) fn get(&self, row: usize) -> f64 {
        self.block.values.value(row, self.offset, self.block.width)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.block.len()).map(|row| self.get(row))
    }

    /// The values that evidence is taken from.
    pub(crate) fn sample(&self) -> impl Iterator<Item = f64> + Clone {
        self.iter().filter(|value| !value.is_nan()).take(SAMPLE_ROWS)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.sample().all(|value| value.fract() == 0.0)
    }

    /// The least and the greatest value of the sample.
    pub(crate) fn range(&self) -> (f64, f64) {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        self.sample().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }
}

impl Column {
    /// A column of numbers, in which NaN is a missing value.
    pub fn numbers(values: impl IntoIterator<Item = f64>) -> Self {
        let block = Rows::new(values.into_iter().collect(), 1);
        let numbers = block.values.iter().filter(|value| !value.is_nan()).count();
        let values = Values::Numbers(Numbers { block, offset: 0, written: Written::Plainly });
        Self::new(values, Tally { numbers, texts: 0 })
    }

    /// A column of texts, in which an empty one is a missing value.
    ///
    /// Texts may name the rows, be compared by a metric on text, or hold places or dates.
    pub fn texts(values: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let labels: Labels = values.into_iter().collect();
        let texts = labels.iter().filter(|text| !text.is_empty()).count();
        Self::new(Values::Texts(Arc::new(labels)), Tally { numbers: 0, texts })
    }

    /// A column of categories, given by each row's level. An empty level is a missing value.
    ///
    /// Categories are never measured as numbers, and never taken for the id unasked.
    pub fn categories(values: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut levels = Numbering::default();
        let codes: Vec<usize> = values.into_iter().map(|it| levels.number(it.as_ref())).collect();
        let levels = levels.labels;
        let texts = codes.iter().filter(|&&code| !levels.get(code).is_empty()).count();
        Self::new(Values::Categories { levels, codes }, Tally { numbers: 0, texts })
    }

    fn new(values: Values, tally: Tally) -> Self {
        Self { values, tally, distinct: OnceLock::new() }
    }

    /// One column of a block, all of whose cells are numbers.
    pub(crate) fn of_block(block: Rows, offset: usize, written: Written) -> Self {
        let tally = Tally { numbers: block.len(), texts: 0 };
        Self::new(Values::Numbers(Numbers { block, offset, written }), tally)
    }

    /// Types the cells of a file. A few numbers among texts show a column of numbers gone wrong,
    /// which must be refused by its first fault and not be passed over.
    pub(crate) fn of_cells(cells: Labels, notation: Notation) -> Self {
        /// The most texts for each number in a column of numbers.
        const TEXTS_A_NUMBER: usize = 3;
        let count = |cell| match CellKind::of(cell) {
            CellKind::Number => (1, 0),
            CellKind::Text => (0, 1),
            CellKind::Missing => (0, 0),
        };
        let (numbers, texts) =
            cells.par_iter().map(count).reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
        let values = if numbers * TEXTS_A_NUMBER >= texts.max(1) {
            let values = cells.par_iter().map(|cell| notation.parse(cell).unwrap_or(f64::NAN));
            let block = Rows::new(values.collect(), 1);
            let written = Written::As(Arc::new(cells), notation);
            Values::Numbers(Numbers { block, offset: 0, written })
        } else {
            Values::Texts(Arc::new(cells))
        };
        Self::new(values, Tally { numbers, texts })
    }

    pub(crate) fn len(&self) -> usize {
        match &self.values {
            Values::Numbers(numbers) => numbers.block.len(),
            Values::Texts(texts) => texts.len(),
            Values::Categories { codes, .. } => codes.len(),
        }
    }

    pub(crate) fn tally(&self) -> Tally {
        self.tally
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.tally.numbers + self.tally.texts == 0
    }

    pub(crate) fn is_categorical(&self) -> bool {
        matches!(self.values, Values::Categories { .. })
    }

    pub(crate) fn as_numbers(&self) -> Option<&Numbers> {
        match &self.values {
            Values::Numbers(numbers) => Some(numbers),
            Values::Texts(_) | Values::Categories { .. } => None,
        }
    }

    /// The cells as they were written, if they were kept.
    pub(crate) fn as_written(&self) -> Option<&Arc<Labels>> {
        match &self.values {
            Values::Texts(cells)
            | Values::Numbers(Numbers { written: Written::As(cells, _), .. }) => Some(cells),
            Values::Numbers(_) | Values::Categories { .. } => None,
        }
    }

    /// Whether [`label`](Self::label) gives every cell back just as it was written.
    pub(crate) fn is_verbatim(&self) -> bool {
        !matches!(self.values, Values::Numbers(Numbers { written: Written::Otherwise, .. }))
    }

    /// A cell as text.
    pub(crate) fn label(&self, row: usize) -> Cow<'_, str> {
        match &self.values {
            Values::Texts(cells)
            | Values::Numbers(Numbers { written: Written::As(cells, _), .. }) => {
                cells.get(row).into()
            }
            Values::Numbers(numbers) if numbers.get(row).is_nan() => "".into(),
            Values::Numbers(numbers) => numbers.get(row).to_string().into(),
            Values::Categories { levels, codes } => levels.get(codes[row]).into(),
        }
    }

    pub(crate) fn labels(&self) -> Arc<Labels> {
        if let Some(cells) = self.as_written() {
            return Arc::clone(cells);
        }
        let (mut labels, mut digits) = (Labels::default(), itoa::Buffer::new());
        for row in 0..self.len() {
            // Whole numbers print several times faster as such.
            match self.number(row) {
                value if value.is_sign_positive() && value < 1e15 && value.fract() == 0.0 => {
                    labels.push(digits.format(value as u64))
                }
                _ => labels.push(&self.label(row)),
            }
        }
        Arc::new(labels)
    }

    /// The same with a decimal point and no marks between thousands, whatever the file has.
    pub(crate) fn plain_labels(&self) -> Arc<Labels> {
        match &self.values {
            Values::Numbers(numbers @ Numbers { written: Written::As(written, notation), .. })
                if *notation != Notation::PLAIN =>
            {
                let cell = |(cell, value): (&str, f64)| {
                    if value.is_nan() || cell.bytes().all(|it| it.is_ascii_digit()) {
                        cell.into()
                    } else {
                        value.to_string()
                    }
                };
                Arc::new(written.iter().zip(numbers.iter()).map(cell).collect())
            }
            _ => self.labels(),
        }
    }

    /// The cells that evidence is taken from, less the missing ones.
    pub(crate) fn sample(&self) -> impl Iterator<Item = Cow<'_, str>> + Clone {
        let cells = (0..self.len()).map(|row| self.label(row));
        cells.filter(|cell| CellKind::of(cell) != CellKind::Missing).take(SAMPLE_ROWS)
    }

    /// A cell's number, or NaN if it has none.
    #[inline]
    pub(crate) fn number(&self, row: usize) -> f64 {
        match &self.values {
            Values::Numbers(numbers) => numbers.get(row),
            Values::Texts(texts) => Notation::PLAIN.parse(texts.get(row)).unwrap_or(f64::NAN),
            Values::Categories { .. } => f64::NAN,
        }
    }

    /// Whether a cell is empty or a word for a missing value. Among texts, `none` is an answer.
    pub(crate) fn is_missing(&self, row: usize) -> bool {
        match &self.values {
            Values::Numbers(numbers) if !numbers.get(row).is_nan() => false,
            Values::Categories { .. } => self.label(row).is_empty(),
            Values::Texts(cells) if cells.get(row).eq_ignore_ascii_case("none") => false,
            Values::Numbers(_) | Values::Texts(_) => {
                let cell = self.label(row);
                cell.eq_ignore_ascii_case("nan") || CellKind::of(&cell) == CellKind::Missing
            }
        }
    }

    /// Whether it holds texts, and not just gaps.
    pub(crate) fn holds_names(&self) -> bool {
        self.as_numbers().is_none() && !self.sample().all(|it| is_gap(&it))
    }

    /// A cost or weight, which is infinite where the cell says that there is none.
    pub(crate) fn cost(&self, row: usize) -> Option<f64> {
        let value = Some(self.number(row)).filter(|it| !it.is_nan());
        value.or_else(|| is_gap(&self.label(row)).then_some(f64::INFINITY))
    }

    /// Why a cell cannot be measured.
    pub(crate) fn refusal(&self, row: usize) -> InputError {
        let cell = self.label(row);
        match &self.values {
            Values::Numbers(Numbers { written: Written::As(_, notation), .. }) => {
                refusal(&cell, notation.parse(&cell))
            }
            Values::Numbers(_) if cell.is_empty() => InputError::new("the value is missing"),
            Values::Numbers(numbers) => {
                refusal(&format!("{:e}", numbers.get(row)), Some(numbers.get(row)))
            }
            Values::Texts(_) => refusal(&cell, Notation::PLAIN.parse(&cell)),
            Values::Categories { .. } => InputError::new("a category is not a number"),
        }
    }

    /// How many rows repeat the value of an earlier one.
    pub(crate) fn repeats(&self) -> usize {
        let count = || match (self.as_written(), &self.values) {
            // By length first, so that `p9` comes before `p10`.
            (Some(cells), _) if cells.is_comparable() => count_distinct(cells.len(), |row| {
                let cell = cells.get(row);
                (cell.len(), cell)
            }),
            (Some(cells), _) => count_distinct(cells.len(), |row| {
                let cell = comparable(cells.get(row));
                (cell.len(), cell)
            }),
            (None, Values::Categories { levels, .. }) => levels.len(),
            (None, _) => count_distinct(self.len(), |row| self.number(row).to_bits()),
        };
        self.len() - self.distinct.get_or_init(count)
    }

    /// Its rows, and then those of another column.
    pub(crate) fn followed_by(&self, other: &Self) -> Self {
        let tally = Tally {
            numbers: self.tally.numbers + other.tally.numbers,
            texts: self.tally.texts + other.tally.texts,
        };
        let joined = || Labels::joined([&*self.plain_labels(), &*other.plain_labels()].into_iter());
        match (&self.values, &other.values) {
            (Values::Numbers(a), Values::Numbers(b)) => {
                let written = match (&a.written, &b.written) {
                    (Written::Plainly, Written::Plainly) => Written::Plainly,
                    (Written::As(..), _) | (_, Written::As(..)) => {
                        Written::As(Arc::new(joined()), Notation::PLAIN)
                    }
                    _ => Written::Otherwise,
                };
                Self::new(
                    Values::Numbers(Numbers {
                        block: Rows::new(a.iter().chain(b.iter()).collect(), 1),
                        offset: 0,
                        written,
                    }),
                    tally,
                )
            }
            (Values::Categories { .. }, _) | (_, Values::Categories { .. }) => {
                Self::categories(joined().iter())
            }
            (Values::Texts(_), Values::Texts(_)) => {
                Self::new(Values::Texts(Arc::new(joined())), tally)
            }
            _ => Self::of_cells(joined(), Notation::PLAIN),
        }
    }

    /// These rows alone, typed afresh.
    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        let cells = || rows.iter().map(|&row| self.label(row));
        match &self.values {
            Values::Numbers(Numbers { written: Written::As(_, notation), .. }) => {
                Self::of_cells(cells().collect(), *notation)
            }
            Values::Numbers(numbers) => {
                let block = Rows::new(rows.iter().map(|&row| numbers.get(row)).collect(), 1);
                Self::of_block(block, 0, numbers.written.clone())
            }
            Values::Texts(_) => {
                let count = |kind| cells().filter(|cell| CellKind::of(cell) == kind).count();
                let tally =
                    Tally { numbers: count(CellKind::Number), texts: count(CellKind::Text) };
                Self::new(Values::Texts(Arc::new(cells().collect())), tally)
            }
            Values::Categories { .. } => Self::categories(cells()),
        }
    }
}
