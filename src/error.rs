//! The one error type of the library.

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a matching could not be computed. Rows and columns count from 0, in input order.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is NaN, infinite or outside the range that the metric accepts.
    #[error("row {row}, column {column}: {value:?} is not {expected}")]
    #[non_exhaustive]
    InvalidCoordinate {
        /// The item at fault.
        row: usize,
        /// Its coordinate at fault.
        column: usize,
        /// What it holds.
        value: f64,
        /// What it should be.
        expected: &'static str,
    },
    /// An item's length differs from that of the others.
    #[error("row {row} has {found} values where {expected} are expected")]
    #[non_exhaustive]
    DimensionMismatch {
        /// The item at fault.
        row: usize,
        /// The length that it should have.
        expected: usize,
        /// Its length.
        found: usize,
    },
    /// An item cannot be used: a zero vector under the angular metric, a negative radius.
    #[error("row {row}: {reason}")]
    #[non_exhaustive]
    InvalidItem {
        /// The item at fault.
        row: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// A metric returned a negative, NaN or oversized distance.
    #[error("the distance between rows {a} and {b} is {value:?}, not a number from 0 to 1e295")]
    #[non_exhaustive]
    InvalidDistance {
        /// The earlier row.
        a: usize,
        /// The later row.
        b: usize,
        /// What the metric returned.
        value: f64,
    },
    /// A metric's embedding, lower bound or cutoff says something that its distance belies.
    #[error("rows {a} and {b} break a promise of the metric: {reason}")]
    #[non_exhaustive]
    FalseClaim {
        /// The earlier row.
        a: usize,
        /// The later row.
        b: usize,
        /// What was promised, and what was found.
        reason: String,
    },
    /// A distance matrix differs from its transpose.
    #[error("cell ({a}, {b}) is {forward:?} but cell ({b}, {a}) is {backward:?}")]
    #[non_exhaustive]
    Asymmetric {
        /// The row of the cell.
        a: usize,
        /// Its column.
        b: usize,
        /// Its value.
        forward: f64,
        /// The value of its mirror image.
        backward: f64,
    },
    /// An edge of a graph is a loop, names a missing vertex or has no finite weight.
    #[error("edge {edge}: {reason}")]
    #[non_exhaustive]
    InvalidEdge {
        /// The edge's place in the list.
        edge: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// An option is out of range.
    #[error("{name}: {reason}")]
    #[non_exhaustive]
    InvalidParameter {
        /// The option.
        name: &'static str,
        /// What is wrong with its value.
        reason: String,
    },
    /// A perfect matching was required and there is none.
    #[error("there is no perfect matching: at least {unmatched} would stay unpaired")]
    #[non_exhaustive]
    NoPerfectMatching {
        /// A lower bound on the vertices that any matching misses.
        unmatched: usize,
    },
    /// The chosen algorithm cannot honour an option or take this kind of input.
    #[error("{0}")]
    Unsupported(String),
    /// The work would pass a stated limit or budget.
    #[error("{needed} {what} would pass the limit of {limit}; {advice}")]
    #[non_exhaustive]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// How many are needed, or an estimate.
        needed: u64,
        /// How many are allowed.
        limit: u64,
        /// A way out.
        advice: &'static str,
    },
    /// An oracle or solver failed, or broke the contract of its trait.
    #[error("{0}")]
    Oracle(String),
    /// An approximation or an overlap was cancelled. Neither has a result until its end.
    #[error("the run was cancelled")]
    Cancelled,
    /// A certificate does not prove what it claims.
    #[error("the certificate is rejected: {0}")]
    InvalidCertificate(String),
}

impl Error {
    /// An [`Error::InvalidItem`], for a custom metric or shape that refuses a row.
    pub fn invalid_item(row: usize, reason: impl Into<String>) -> Self {
        Self::InvalidItem { row, reason: reason.into() }
    }

    /// An [`Error::NoPerfectMatching`], for a custom solver that finds none. At least `unmatched`
    /// vertices stay unpaired.
    pub fn no_perfect_matching(unmatched: usize) -> Self {
        Self::NoPerfectMatching { unmatched }
    }

    pub(crate) fn parameter(name: &'static str, reason: impl Into<String>) -> Self {
        Self::InvalidParameter { name, reason: reason.into() }
    }
}
