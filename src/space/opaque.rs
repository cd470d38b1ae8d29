//! A metric known only by its answers, which are checked as they come.

use std::sync::{Mutex, PoisonError};

use super::claims::{self, Pair, Rows, false_claim};
use super::memory::Memory;
use super::{MAX_DISTANCE, Rounding};
use crate::random::SplitMix64;
use crate::{Error, Result};

/// The pairs whose median gives a costly metric's usual distance.
const USUAL_SAMPLE: usize = 15;
/// The rows among which every pair and every triangle is tried.
const SAMPLE: usize = 24;
/// A side may exceed the other two by this share, which is rounding and breaks no triangle.
const TRIANGLE_SLACK: f64 = 1e-9;
/// The pairs that show whether a metric ever gives up at a cutoff.
const CUTOFF_SAMPLE: usize = 4;
/// Of the pairs that a bound or a cutoff would spare, about so many for each row are measured all the
/// same, if that row meets all others. Among so few rows, every pair is.
const AUDITS_PER_ROW: usize = 32;

pub(super) struct Opaque<'a> {
    rows: Box<dyn Rows + 'a>,
    memory: Memory,
    pub(super) rounding: Rounding,
    /// Whether the metric has a lower bound of any use, and whether it may give up at a cutoff.
    pub(super) has_bound: bool,
    gives_up: bool,
    /// A pair is audited if its hash is at most this.
    audited: u64,
    /// The fault of the earliest pair of rows that had one.
    fault: Mutex<Option<(Pair, Error)>>,
}

/// All the distances among a few rows.
pub(super) struct Sample {
    len: usize,
    /// Each place's pairs with the places before it.
    pub(super) measured: Vec<(Pair, f64)>,
}

/// Each of a few rows with those before it. They are all the rows, if those are few.
pub(super) fn sample_pairs(len: usize) -> impl Iterator<Item = Pair> {
    let mut random = SplitMix64(len as u64);
    let rows: [usize; SAMPLE] =
        std::array::from_fn(|at| if len <= SAMPLE { at } else { random.below(len) });
    let places = (0..len.min(SAMPLE)).flat_map(|b| (0..b).map(move |a| (a, b)));
    places.map(move |(a, b)| (rows[a].min(rows[b]), rows[a].max(rows[b])))
}

impl<'a> Opaque<'a> {
    pub(super) fn new(len: usize, is_costly: bool, rows: Box<dyn Rows + 'a>) -> Self {
        let mut opaque = Self {
            rows,
            memory: Memory::None,
            rounding: Rounding::DOUBLE,
            has_bound: false,
            gives_up: false,
            audited: u64::MAX / len.div_ceil(AUDITS_PER_ROW).max(1) as u64,
            fault: Mutex::new(None),
        };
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

    /// Measures a sample, which is all rows if they are few, and learns from it what the metric offers.
    pub(super) fn survey(&mut self, len: usize, precision: f64) -> Sample {
        let measured: Vec<(Pair, f64)> =
            sample_pairs(len).map(|(a, b)| ((a, b), self.between(a, b))).collect();
        self.rounding =
            Rounding::of(precision, &measured.iter().map(|it| it.1).collect::<Vec<_>>());
        let apart = || measured.iter().filter(|it| it.0.0 != it.0.1);
        self.has_bound = apart().any(|&((a, b), _)| self.rows.lower_bound(a, b) != 0.0);
        apart().for_each(|&((a, b), distance)| _ = self.checked(a, b, distance));
        // Few rows are all measured already.
        let mut tried = apart().filter(|it| len > SAMPLE && it.1 > 0.0).take(CUTOFF_SAMPLE);
        self.gives_up = tried.any(|&((a, b), _)| self.rows.distance_within(a, b, 0.0).is_none());
        Sample { len: len.min(SAMPLE), measured }
    }

    /// The distance between two rows. An invalid one counts as 0 until `check` reports it.
    pub(super) fn between(&self, a: usize, b: usize) -> f64 {
        self.within(a, b, f64::INFINITY).unwrap_or(f64::INFINITY)
    }

    /// The same, unless it is known to be beyond `reach`.
    pub(super) fn within(&self, a: usize, b: usize, reach: f64) -> Option<f64> {
        let (a, b) = (a.min(b), a.max(b));
        if a == b {
            return Some(0.0);
        }
        if !(self.has_bound || self.gives_up) || reach == f64::INFINITY {
            return self.memory.within((a, b), reach, || Some(self.ask(a, b)));
        }
        let is_audited = || SplitMix64((a as u64) << u32::BITS | b as u64).next() <= self.audited;
        if self.has_bound && self.lower_bound(a, b) > reach && !is_audited() {
            return None;
        }
        self.memory.within((a, b), reach, || {
            if !self.gives_up {
                return Some(self.ask(a, b));
            }
            let cutoff = reach.max(0.0) + 2.0 * self.rounding.slack(reach.max(0.0));
            let answer = self.rows.distance_within(a, b, cutoff);
            if is_audited() {
                let distance = self.ask(a, b);
                let slack = self.rounding.slack(distance);
                self.note((a, b), claims::of_cutoff((cutoff, answer), distance, slack));
            }
            answer.map(|distance| self.checked(a, b, distance))
        })
    }

    pub(super) fn bounds(&self, a: usize, b: usize) -> (f64, f64) {
        if a == b {
            (0.0, 0.0)
        } else {
            self.memory.bounds((a, b), || self.ask(a.min(b), a.max(b)))
        }
    }

    #[inline]
    pub(super) fn lower_bound(&self, a: usize, b: usize) -> f64 {
        self.rounding.below(self.rows.lower_bound(a, b))
    }

    #[inline]
    fn ask(&self, a: usize, b: usize) -> f64 {
        self.checked(a, b, self.rows.distance(a, b))
    }

    #[inline]
    fn checked(&self, a: usize, b: usize, value: f64) -> f64 {
        if !(0.0..=MAX_DISTANCE).contains(&value) {
            self.keep_fault((a, b), Error::InvalidDistance { a, b, value });
            return 0.0;
        }
        if self.has_bound {
            self.note((a, b), claims::of_lower_bound(self.lower_bound(a, b), value));
        }
        value.abs() // Turns −0 into 0.
    }

    /// Keeps the `reason` why two rows break a claim, if there is one.
    #[inline]
    pub(super) fn note(&self, (a, b): Pair, reason: Option<String>) {
        if let Some(reason) = reason {
            self.keep_fault((a.min(b), a.max(b)), false_claim((a, b), reason));
        }
    }

    #[cold]
    fn keep_fault(&self, pair: Pair, error: Error) {
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        if fault.as_ref().is_none_or(|it| pair < it.0) {
            *fault = Some((pair, error));
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        fault.as_ref().map_or(Ok(()), |it| Err(it.1.clone()))
    }
}

impl Sample {
    /// Whether none of its triangles is broken by more than rounding.
    pub(super) fn seems_metric(&self, rounding: Rounding) -> bool {
        let mut table = [[0.0; SAMPLE]; SAMPLE];
        let places = || (0..self.len).flat_map(|b| (0..b).map(move |a| (a, b)));
        for ((a, b), &(_, distance)) in places().zip(&self.measured) {
            (table[a][b], table[b][a]) = (distance, distance);
        }
        places().all(|(a, b)| {
            let direct = table[a][b] * (1.0 - TRIANGLE_SLACK) - rounding.slack(table[a][b]);
            (0..self.len).all(|via| direct <= table[a][via] + table[b][via])
        })
    }
}
