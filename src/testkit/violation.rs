//! What a check reports.

/// The relative error that every comparison allows.
const TOLERANCE: f64 = 1e-9;

pub(super) type Outcome<T = ()> = Result<T, Violation>;

/// A broken axiom, contract or theorem. Items are named by their places in the input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// A distance is negative or not finite, or an item is not at distance 0 from itself.
    #[error("d({a}, {b}) is {value:?}")]
    #[non_exhaustive]
    Distance {
        /// One item.
        a: usize,
        /// The other, or the same.
        b: usize,
        /// What the metric returned.
        value: f64,
    },
    /// A distance depends on the order of its items.
    #[error("d({a}, {b}) is {forward:?} but d({b}, {a}) is {backward:?}")]
    #[non_exhaustive]
    Symmetry {
        /// One item.
        a: usize,
        /// The other.
        b: usize,
        /// The distance from `a` to `b`.
        forward: f64,
        /// The distance from `b` to `a`.
        backward: f64,
    },
    /// A detour is shorter than the direct way.
    #[error("d({a}, {b}) is {direct:?} but d({a}, {via}) + d({via}, {b}) is only {detour:?}")]
    #[non_exhaustive]
    Triangle {
        /// One end.
        a: usize,
        /// The item on the detour.
        via: usize,
        /// The other end.
        b: usize,
        /// The distance between the ends.
        direct: f64,
        /// The length of the detour.
        detour: f64,
    },
    /// A quantity is not what a contract or theorem says.
    #[error("{claim}: found {found:?} against {expected:?}")]
    #[non_exhaustive]
    Claim {
        /// What should hold.
        claim: String,
        /// The quantity.
        found: f64,
        /// What it should equal, or not exceed.
        expected: f64,
    },
    /// An answer has the wrong form, such as pairs that miss an item.
    #[error("{0}")]
    Malformed(String),
    /// The thing under test returned an error.
    #[error(transparent)]
    Failed(#[from] crate::Error),
}

pub(super) fn is_at_most(found: f64, limit: f64) -> bool {
    found <= limit + TOLERANCE * limit.abs()
}

pub(super) fn is_close(a: f64, b: f64) -> bool {
    is_at_most(a, b) && is_at_most(b, a)
}

pub(super) fn at_most(claim: impl ToString, found: f64, limit: f64) -> Outcome {
    claimed(is_at_most(found, limit), claim, found, limit)
}

pub(super) fn equal(claim: impl ToString, found: f64, expected: f64) -> Outcome {
    claimed(is_close(found, expected), claim, found, expected)
}

fn claimed(holds: bool, claim: impl ToString, found: f64, expected: f64) -> Outcome {
    if holds { Ok(()) } else { Err(Violation::Claim { claim: claim.to_string(), found, expected }) }
}

pub(super) fn require(holds: bool, complaint: impl ToString) -> Outcome {
    if holds { Ok(()) } else { Err(Violation::Malformed(complaint.to_string())) }
}
