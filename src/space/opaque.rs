//! A metric known only by its answers, which are checked as they come.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::MAX_DISTANCE;
use super::matrix::triangle_index;
use crate::random::SplitMix64;
use crate::{Error, Result};

/// The most items whose distances are remembered: 100 MB.
const MOST_REMEMBERED: usize = 5000;
/// The bits of a NaN, which no checked distance has.
const UNKNOWN: u64 = u64::MAX;

pub(super) struct Opaque<'a> {
    distance: Box<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>,
    remembered: Vec<AtomicU64>,
    /// The earliest pair of rows that was given an invalid distance.
    fault: Mutex<Option<(usize, usize, f64)>>,
}

impl<'a> Opaque<'a> {
    pub(super) fn new(
        len: usize,
        is_costly: bool,
        distance: Box<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>,
    ) -> Self {
        let cells = if is_costly && len <= MOST_REMEMBERED { len * len / 2 } else { 0 };
        let remembered = (0..cells).map(|_| AtomicU64::new(UNKNOWN)).collect();
        Self { distance, remembered, fault: Mutex::new(None) }
    }

    /// The distance between two rows. An invalid one counts as 0 until `check` reports it.
    pub(super) fn between(&self, a: usize, b: usize) -> f64 {
        if a == b {
            return 0.0;
        }
        let Some(cell) = self.remembered.get(triangle_index(a, b)) else {
            return self.ask(a.min(b), a.max(b));
        };
        if cell.load(Relaxed) == UNKNOWN {
            cell.store(self.ask(a.min(b), a.max(b)).to_bits(), Relaxed);
        }
        f64::from_bits(cell.load(Relaxed))
    }

    fn ask(&self, a: usize, b: usize) -> f64 {
        let value = (self.distance)(a, b);
        if (0.0..=MAX_DISTANCE).contains(&value) {
            return value.abs(); // Turns −0 into 0.
        }
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        if fault.is_none_or(|(first, second, _)| (a, b) < (first, second)) {
            *fault = Some((a, b, value));
        }
        0.0
    }

    pub(super) fn check(&self) -> Result<()> {
        match *self.fault.lock().unwrap_or_else(PoisonError::into_inner) {
            Some((a, b, value)) => Err(Error::InvalidDistance { a, b, value }),
            None => Ok(()),
        }
    }

    /// Looks for a broken triangle: among all triples of a few rows, else in a fixed sample.
    pub(super) fn seems_metric(&self, len: usize) -> bool {
        const SAMPLE: usize = 24;
        let mut random = SplitMix64(len as u64);
        let rows: Vec<usize> = match len {
            ..=SAMPLE => (0..len).collect(),
            _ => (0..SAMPLE).map(|_| random.below(len)).collect(),
        };
        let mut table = [[0.0; SAMPLE]; SAMPLE];
        let pairs = || (0..rows.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        for (a, b) in pairs() {
            table[a][b] = self.between(rows[a], rows[b]);
            table[b][a] = table[a][b];
        }
        pairs().all(|(a, b)| {
            (0..rows.len()).all(|via| table[a][b] <= (table[a][via] + table[via][b]) * (1.0 + 1e-9))
        })
    }
}
