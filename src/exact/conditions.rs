//! Side conditions on a matching.

use std::collections::BTreeSet;

use crate::graph::Pair;
use crate::{Error, Result};

#[derive(Debug, Clone, Default)]
pub(crate) struct Conditions {
    pub(crate) leave_out: usize,
    pub(crate) max_distance: Option<f64>,
    /// Each with its lower index first.
    pub(crate) forbidden: BTreeSet<Pair>,
    pub(crate) groups: Option<Vec<usize>>,
}

impl Conditions {
    pub(crate) fn validate(&self, len: usize) -> Result<()> {
        if self.leave_out > len {
            let reason = format!("cannot leave out {} of {len} rows", self.leave_out);
            return Err(Error::parameter("leave_out", reason));
        }
        if self.max_distance.is_some_and(f64::is_nan) {
            return Err(Error::parameter("max_distance", "it is NaN"));
        }
        if let Some((a, b)) = self.forbidden.iter().find(|pair| pair.1 >= len) {
            let reason = format!("the pair ({a}, {b}) is not among the {len} rows");
            return Err(Error::parameter("forbid", reason));
        }
        match &self.groups {
            Some(groups) if groups.len() != len => {
                Err(Error::parameter("groups", format!("{} labels for {len} rows", groups.len())))
            }
            _ => Ok(()),
        }
    }

    /// Whether some pairs within a group are ruled out.
    pub(crate) fn bans_pairs(&self) -> bool {
        self.max_distance.is_some() || !self.forbidden.is_empty()
    }

    /// The number of pairs wanted among `len` items, if that many are possible.
    pub(crate) fn wanted_pairs(&self, len: usize) -> usize {
        len.saturating_sub(self.leave_out) / 2
    }

    pub(crate) fn group(&self, index: usize) -> usize {
        self.groups.as_ref().map_or(0, |groups| groups[index])
    }

    #[inline]
    pub(crate) fn allows(&self, a: usize, b: usize, distance: f64) -> bool {
        self.max_distance.is_none_or(|limit| distance <= limit)
            && self.group(a) == self.group(b)
            && !self.forbidden.contains(&(a.min(b), a.max(b)))
    }
}
