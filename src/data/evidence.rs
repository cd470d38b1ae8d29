//! How strongly the data speaks for a reading other than the default one.

/// The rows that the evidence on a column is taken from. Enough for chance to be ruled out, and
/// few enough to cost nothing beside a large file.
pub(crate) const SAMPLE_ROWS: usize = 2000;

/// The weight of the evidence for a reading. The two middle grades are close calls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// The reading is not taken, and nothing is said.
    None,
    /// The reading is not taken, and a warning offers it.
    Weak,
    /// The reading is taken, and a warning offers the default.
    Strong,
    /// The reading is taken, with a note at most.
    Clear,
}

impl Evidence {
    pub(crate) fn is_taken(self) -> bool {
        self >= Self::Strong
    }

    pub(crate) fn is_close(self) -> bool {
        matches!(self, Self::Weak | Self::Strong)
    }

    /// This grade if the condition holds, and otherwise none.
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::None }
    }
}
