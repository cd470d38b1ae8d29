//! Rows of numbers in one block, which keeps wide rows in single precision if they came so.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::Coordinates;
use super::point::{dimension, values};

/// Narrower rows are read too often to be widened each time, and take little room anyway.
const LEAST_COMPACT_WIDTH: usize = 32;

/// It dereferences to all its numbers in double precision. For a compact block that makes a copy,
/// so code that wide rows pass through asks for a [`row`](Self::row) or a [`value`](Self::value).
#[derive(Debug, Clone)]
pub(crate) enum Block {
    Plain(Vec<f64>),
    Compact(Compact),
}

#[derive(Debug, Clone)]
pub(crate) struct Compact {
    singles: Arc<Vec<f32>>,
    width: usize,
    /// Each row's place among those of `singles`, unless that is its own.
    places: Option<Vec<u32>>,
    /// What each row of `singles` is divided by. Everything is then multiplied by the second part.
    scales: Option<(Arc<Vec<f64>>, f64)>,
    widened: OnceLock<Vec<f64>>,
}

impl Compact {
    fn place(&self, row: usize) -> usize {
        self.places.as_ref().map_or(row, |places| places[row] as usize)
    }

    fn rows(&self) -> usize {
        self.places.as_ref().map_or(self.singles.len() / self.width, Vec::len)
    }

    #[inline]
    fn part(&self, row: usize, columns: std::ops::Range<usize>) -> (&[f32], Option<(f64, f64)>) {
        let place = self.place(row);
        let scale = self.scales.as_ref().map(|(divisors, factor)| (divisors[place], *factor));
        (&self.singles[place * self.width..][columns], scale)
    }

    fn row(&self, row: usize) -> Vec<f64> {
        match self.part(row, 0..self.width) {
            (singles, None) => singles.iter().map(|&x| f64::from(x)).collect(),
            (singles, scale) => singles.iter().map(|&x| widen(x, scale)).collect(),
        }
    }
}

#[inline(always)]
fn widen(x: f32, scale: Option<(f64, f64)>) -> f64 {
    scale.map_or(x.into(), |(divisor, factor)| f64::from(x) / divisor * factor)
}

impl Block {
    pub(crate) fn of_singles(singles: Vec<f32>, width: usize) -> Self {
        if width < LEAST_COMPACT_WIDTH {
            return Self::Plain(singles.into_iter().map(f64::from).collect());
        }
        let (singles, widened) = (Arc::new(singles), OnceLock::new());
        Self::Compact(Compact { singles, width, places: None, scales: None, widened })
    }

    /// The coordinates of items that all have as many.
    pub(super) fn of_items<C: Coordinates>(items: &[C]) -> Self {
        let (width, count) = (dimension(items), items.len() * dimension(items));
        let is_single = |item| values(item).all(|x| f64::from(x as f32) == x);
        if width >= LEAST_COMPACT_WIDTH && items.iter().all(is_single) {
            let mut singles = Vec::with_capacity(count);
            items.iter().for_each(|item| singles.extend(values(item).map(|x| x as f32)));
            return Self::of_singles(singles, width);
        }
        let mut doubles = Vec::with_capacity(count);
        items.iter().for_each(|item| doubles.extend(values(item)));
        Self::Plain(doubles)
    }

    /// For a fresh block: each row divided by its own number, and then multiplied by `factor`.
    pub(super) fn scaled(mut self, divisors: Vec<f64>, factor: f64) -> Self {
        match &mut self {
            Self::Plain(doubles) => {
                let width = (doubles.len() / divisors.len().max(1)).max(1);
                for (row, divisor) in doubles.chunks_mut(width).zip(divisors) {
                    row.iter_mut().for_each(|x| *x = *x / divisor * factor);
                }
            }
            Self::Compact(compact) => compact.scales = Some((Arc::new(divisors), factor)),
        }
        self
    }

    /// The numbers as they are stored, if that is in single precision and in their own order.
    #[cfg(feature = "io")]
    pub(crate) fn as_singles(&self) -> Option<&[f32]> {
        match self {
            Self::Compact(Compact { singles, places: None, scales: None, .. }) => Some(singles),
            _ => None,
        }
    }

    pub(crate) fn into_doubles(self) -> Vec<f64> {
        match self {
            Self::Plain(doubles) => doubles,
            compact => compact.to_vec(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Plain(doubles) => doubles.len(),
            Self::Compact(compact) => compact.rows() * compact.width,
        }
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize, width: usize) -> Cow<'_, [f64]> {
        match self {
            Self::Plain(doubles) => doubles[row * width..][..width].into(),
            Self::Compact(compact) => compact.row(row).into(),
        }
    }

    pub(crate) fn rows(
        &self,
        width: usize,
    ) -> impl ExactSizeIterator<Item = Cow<'_, [f64]>> + Clone {
        (0..self.len() / width).map(move |row| self.row(row, width))
    }

    #[inline(always)]
    pub(crate) fn value(&self, row: usize, column: usize, width: usize) -> f64 {
        match self {
            Self::Plain(doubles) => doubles[row * width + column],
            Self::Compact(compact) => {
                let (singles, scale) = compact.part(row, column..column + 1);
                widen(singles[0], scale)
            }
        }
    }

    /// These rows, in this order. A compact block shares its numbers with them.
    pub(crate) fn select(&self, rows: &[u32], width: usize) -> Self {
        match self {
            Self::Plain(doubles) => {
                let mut selected = Vec::with_capacity(rows.len() * width);
                rows.iter().for_each(|&row| {
                    selected.extend(doubles[row as usize * width..][..width].iter().copied())
                });
                Self::Plain(selected)
            }
            Self::Compact(compact) => Self::Compact(Compact {
                singles: Arc::clone(&compact.singles),
                width,
                places: Some(rows.iter().map(|&row| compact.place(row as usize) as u32).collect()),
                scales: compact.scales.clone(),
                widened: OnceLock::new(),
            }),
        }
    }
}

impl Deref for Block {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        match self {
            Self::Plain(doubles) => doubles,
            Self::Compact(compact) => compact.widened(),
        }
    }
}

impl Compact {
    #[inline(never)]
    fn widened(&self) -> &[f64] {
        self.widened.get_or_init(|| {
            let mut doubles = Vec::with_capacity(self.rows() * self.width);
            (0..self.rows()).for_each(|row| doubles.extend(self.row(row)));
            doubles
        })
    }
}
