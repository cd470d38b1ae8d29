//! Decides between two readings by the evidence for one of them, and warns where it is close.

use crate::data::message::{Code, Notices};
use crate::data::options::ReadOptions;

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

/// A choice between a proposed reading and the usual one.
pub(crate) struct Question<'a> {
    pub(crate) code: Code,
    /// With its verb, such as "the rows are".
    pub(crate) subject: &'a str,
    pub(crate) proposed: &'a str,
    pub(crate) usual: &'a str,
    /// The options that settle it.
    pub(crate) remedy: &'a str,
}

impl Question<'_> {
    /// Whether the proposed reading is taken.
    pub(crate) fn settle(&self, evidence: Evidence, notices: &mut Notices) -> bool {
        let Self { code, subject, proposed, usual, remedy } = *self;
        if evidence.is_close() {
            let [taken, other] =
                if evidence.is_taken() { [proposed, usual] } else { [usual, proposed] };
            notices
                .warn(code, format!("{subject} read as {taken}, but may be {other}"))
                .advise(remedy);
        }
        evidence.is_taken()
    }

    /// The same for a kind of input that options can rule out, or ask for.
    pub(crate) fn settle_kind(
        &self,
        evidence: Evidence,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> bool {
        let evidence = match options.means_items() {
            true => Evidence::Weak.when(evidence.is_taken()),
            // That option says that there are distances, though not in which form.
            false if options.symmetrize.is_some() => Evidence::Clear,
            false => evidence,
        };
        self.settle(evidence, notices)
    }
}
