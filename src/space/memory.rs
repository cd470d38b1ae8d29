//! What is remembered of a costly metric's answers.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU16, AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::matrix::triangle_index;
use crate::abandon::checkpoint;

/// The most items whose distances are remembered in full: 100 MB.
const MOST_IN_FULL: usize = 5000;
/// The most distances that are remembered roughly: 2 GB, or all those of 46,000 items.
const MOST_ROUGH: usize = 1 << 30;
/// Rough memory starts once one pair in so many has been asked for. An index that prunes well
/// never gets that far.
const PATIENCE: usize = 32;
/// So that threads seldom share a write, about one question in so many is counted.
const COUNTED: usize = 251;
/// Clearing all cells takes seconds, so Ctrl-C is looked for after so many.
const CLEARED: usize = 1 << 22;
/// The unit of rough distances is kept within these, so that every step of them is a normal float.
const LEAST_UNIT: f64 = 1e-100;
const GREATEST_UNIT: f64 = 1e100;
/// The bits of a NaN, which no checked distance has.
const UNKNOWN: u64 = u64::MAX;

pub(super) enum Memory {
    None,
    Full(Vec<AtomicU64>),
    Rough(RoughMemory),
}

pub(super) struct RoughMemory {
    pairs: usize,
    asked: AtomicUsize,
    /// By [`triangle_index`]: a [`Rough`] distance, or 0.
    cells: OnceLock<Vec<AtomicU16>>,
    /// A power of two near the usual distance.
    unit: f64,
}

/// A distance in 16 bits: a float with five bits of exponent and ten of mantissa, rounded down, and
/// a last bit that says if it is exact. Whole numbers up to 2,048 are.
#[derive(Clone, Copy)]
struct Rough(u16);

impl Rough {
    const SHIFT: u32 = f64::MANTISSA_DIGITS - 1 - 10;
    /// Step 0 is unknown. Step 1 starts at 0, and the last one has no end.
    const LAST_STEP: u64 = (1 << 15) - 1;
    /// The steps span from 2⁻²⁰ units to 2¹².
    const OFFSET: u64 = (1023 - 20) << 10;

    fn new(units: f64) -> Self {
        let step = (units.to_bits() >> Self::SHIFT).saturating_sub(Self::OFFSET);
        let step = step.clamp(1, Self::LAST_STEP);
        Self((step << 1) as u16 | u16::from(Self::start(step) == units))
    }

    fn start(step: u64) -> f64 {
        match step {
            1 => 0.0,
            ..=Self::LAST_STEP => f64::from_bits((step + Self::OFFSET) << Self::SHIFT),
            _ => f64::INFINITY,
        }
    }

    fn bounds(self, unit: f64) -> (f64, f64) {
        let step = u64::from(self.0 >> 1);
        (Self::start(step) * unit, Self::start(step + u64::from(self.0 & 1 == 0)) * unit)
    }
}

impl Memory {
    /// `usual` gives a typical distance, and is called only if there are many items.
    pub(super) fn for_items(len: usize, usual: impl FnOnce() -> f64) -> Self {
        if len <= MOST_IN_FULL {
            return Self::Full((0..len * len / 2).map(|_| AtomicU64::new(UNKNOWN)).collect());
        }
        let unit = f64::from_bits(
            usual().clamp(LEAST_UNIT, GREATEST_UNIT).to_bits() & f64::INFINITY.to_bits(),
        );
        let pairs = len.saturating_mul(len - 1) / 2;
        Self::Rough(RoughMemory { pairs, asked: 0.into(), cells: OnceLock::new(), unit })
    }

    /// The distance between two different rows, unless it is known to be beyond `reach`.
    #[inline]
    pub(super) fn within(
        &self,
        (a, b): (usize, usize),
        reach: f64,
        ask: impl FnOnce() -> Option<f64>,
    ) -> Option<f64> {
        match self {
            Self::None => ask(),
            Self::Full(cells) => {
                let cell = &cells[triangle_index(a, b)];
                if cell.load(Relaxed) == UNKNOWN {
                    cell.store(ask()?.to_bits(), Relaxed);
                }
                Some(f64::from_bits(cell.load(Relaxed)))
            }
            Self::Rough(memory) => match memory.recall(triangle_index(a, b)) {
                Some((low, high)) if low == high => Some(low),
                Some((low, _)) => (low <= reach).then(ask)?,
                None => Some(memory.learn(triangle_index(a, b), ask()?)),
            },
        }
    }

    /// Narrow bounds on that distance. They are the same whether or not it was remembered.
    #[inline]
    pub(super) fn bounds(&self, (a, b): (usize, usize), ask: impl FnOnce() -> f64) -> (f64, f64) {
        let Self::Rough(memory) = self else {
            let distance = self.within((a, b), f64::INFINITY, || Some(ask())).unwrap_or(0.0);
            return (distance, distance);
        };
        let at = triangle_index(a, b);
        // The first and last steps are too wide to be of use.
        let is_narrow = |&(low, high): &(f64, f64)| high <= 2.0 * low;
        memory.recall(at).filter(is_narrow).unwrap_or_else(|| {
            let distance = memory.learn(at, ask());
            Some(memory.round(distance).bounds(memory.unit))
                .filter(is_narrow)
                .unwrap_or((distance, distance))
        })
    }
}

impl RoughMemory {
    fn round(&self, distance: f64) -> Rough {
        // A distance must not underflow to an exact 0.
        Rough::new(if distance > 0.0 { (distance / self.unit).max(f64::MIN_POSITIVE) } else { 0.0 })
    }

    #[inline]
    fn recall(&self, at: usize) -> Option<(f64, f64)> {
        let code = self.cells.get()?.get(at)?.load(Relaxed);
        (code != 0).then(|| Rough(code).bounds(self.unit))
    }

    fn learn(&self, at: usize, distance: f64) -> f64 {
        match self.cells.get() {
            Some(cells) => {
                cells.get(at).into_iter().for_each(|it| it.store(self.round(distance).0, Relaxed))
            }
            None if at.is_multiple_of(COUNTED)
                && self.asked.fetch_add(COUNTED, Relaxed) > self.pairs / PATIENCE =>
            {
                self.cells.get_or_init(|| {
                    // Where there is no room, nothing is remembered.
                    let (mut cells, count) = (Vec::new(), self.pairs.min(MOST_ROUGH));
                    if cells.try_reserve_exact(count).is_ok() {
                        while cells.len() < count {
                            checkpoint();
                            cells.resize_with(count.min(cells.len() + CLEARED), AtomicU16::default);
                        }
                    }
                    cells
                });
            }
            None => {}
        }
        distance
    }
}
