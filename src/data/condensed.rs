//! The upper triangle of a distance matrix in one row, as SciPy's `pdist` and R's `dist` keep it.

use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::notice::Notices;
use super::options::ReadOptions;
use super::square::{self, BLANK, GAP, Square};

struct Condensed<N, P> {
    len: usize,
    number: N,
    place: P,
}

/// Reads `count` numbers. `place` says where the user finds each.
pub(crate) fn read(
    count: usize,
    number: impl Fn(usize) -> f64,
    place: impl Fn(usize) -> String,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    let len = (2 * count).isqrt() + 1;
    if len * (len - 1) / 2 != count {
        return Err(InputError::new(format!("{count} values do not fill a triangle")));
    }
    let dataset = square::read(&Condensed { len, number, place }, options, notices)?;
    Ok(Dataset { description: "a condensed distance matrix".into(), ..dataset })
}

impl<N, P> Condensed<N, P> {
    fn index(&self, a: usize, b: usize) -> usize {
        let (a, b) = (a.min(b), a.max(b));
        (a * self.len + b).saturating_sub((a + 1) * (a + 2) / 2)
    }
}

impl<N: Fn(usize) -> f64, P: Fn(usize) -> String> Square for Condensed<N, P> {
    fn len(&self) -> usize {
        self.len
    }

    fn cell(&self, row: usize, column: usize) -> f64 {
        if row >= column {
            return BLANK;
        }
        Some((self.number)(self.index(row, column))).filter(|it| !it.is_nan()).unwrap_or(GAP)
    }

    fn place(&self, row: usize, column: usize) -> String {
        (self.place)(self.index(row, column))
    }
}
