//! A metric known only by its answers, which are checked as they come.

use std::sync::{Mutex, PoisonError};

use super::MAX_DISTANCE;
use super::memory::Memory;
use crate::random::SplitMix64;
use crate::{Error, Result};

/// The pairs whose median gives a costly metric's usual distance.
const USUAL_SAMPLE: usize = 15;
/// The rows among which every triangle is tried.
const TRIANGLE_SAMPLE: usize = 24;
/// A side may exceed the other two by this share, which is rounding and breaks no triangle.
const TRIANGLE_SLACK: f64 = 1e-9;

pub(super) struct Opaque<'a> {
    distance: Box<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>,
    memory: Memory,
    /// The earliest pair of rows that was given an invalid distance.
    fault: Mutex<Option<(usize, usize, f64)>>,
}

impl<'a> Opaque<'a> {
    pub(super) fn new(
        len: usize,
        is_costly: bool,
        distance: Box<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>,
    ) -> Self {
        let mut opaque = Self { distance, memory: Memory::None, fault: Mutex::new(None) };
        if is_costly {
            let usual = || {
                let mut sample: [f64; USUAL_SAMPLE] =
                    std::array::from_fn(|at| opaque.ask(at, (at + 1) * len / (USUAL_SAMPLE + 1)));
                sample.sort_by(f64::total_cmp);
                sample[sample.len() / 2..].iter().copied().find(|&it| it > 0.0).unwrap_or(1.0)
            };
            opaque.memory = Memory::for_items(len, usual);
        }
        opaque
    }

    /// The distance between two rows. An invalid one counts as 0 until `check` reports it.
    pub(super) fn between(&self, a: usize, b: usize) -> f64 {
        self.within(a, b, f64::INFINITY).unwrap_or(f64::INFINITY)
    }

    /// The same, unless it is known to be beyond `reach`.
    pub(super) fn within(&self, a: usize, b: usize, reach: f64) -> Option<f64> {
        if a == b {
            Some(0.0)
        } else {
            self.memory.within((a, b), reach, || self.ask(a.min(b), a.max(b)))
        }
    }

    pub(super) fn bounds(&self, a: usize, b: usize) -> (f64, f64) {
        if a == b {
            (0.0, 0.0)
        } else {
            self.memory.bounds((a, b), || self.ask(a.min(b), a.max(b)))
        }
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
        let mut random = SplitMix64(len as u64);
        let rows: Vec<usize> = match len {
            ..=TRIANGLE_SAMPLE => (0..len).collect(),
            _ => (0..TRIANGLE_SAMPLE).map(|_| random.below(len)).collect(),
        };
        let mut table = [[0.0; TRIANGLE_SAMPLE]; TRIANGLE_SAMPLE];
        let pairs = || (0..rows.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        for (a, b) in pairs() {
            table[a][b] = self.between(rows[a], rows[b]);
            table[b][a] = table[a][b];
        }
        pairs().all(|(a, b)| {
            (0..rows.len())
                .all(|via| table[a][b] <= (table[a][via] + table[via][b]) * (1.0 + TRIANGLE_SLACK))
        })
    }
}
