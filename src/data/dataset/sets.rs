//! Which set each row of a dataset is in, and how many partners it may take.

use super::kept::Kept;
use crate::data::message::{Code, Notices, Result};
use crate::graph::Pair;
use crate::problem::refuse_bans_within_a_set;

/// How a dataset's rows divide into two sets.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    /// By row.
    pub(crate) is_first: Vec<bool>,
    /// The row that results call 0 in the second set. It is 0 if both are rows of one table.
    pub(crate) offset: usize,
    pub(crate) names: [String; 2],
    /// By row of the first set.
    pub(crate) capacities: Option<Vec<usize>>,
}

impl Sets {
    /// So many rows of one set, and then so many of the other.
    pub(crate) fn in_turn(lens: [usize; 2], names: [String; 2]) -> Self {
        let is_first = (0..lens[0] + lens[1]).map(|row| row < lens[0]).collect();
        Self { is_first, offset: lens[0], names, ..Self::default() }
    }

    /// How many rows of each set are not set aside.
    pub(crate) fn lens(&self, kept: &Kept) -> [usize; 2] {
        [true, false].map(|side| {
            let dropped = kept.dropped.iter().filter(|&&row| self.is_first[row] == side);
            self.is_first.iter().filter(|&&it| it == side).count() - dropped.count()
        })
    }

    /// Looks for a matcher's forbidden pairs that are numbered within each set, as a result's are, and
    /// not by the dataset's rows. All must be among those rows.
    pub(crate) fn check_forbidden(
        &self,
        mut pairs: impl Iterator<Item = Pair> + Clone,
        notices: &mut Notices,
    ) -> Result<()> {
        let Some((a, b)) = pairs.clone().next() else { return Ok(()) };
        if self.offset == 0 {
            // Results count the rows of one table alike, and a history may hold any two of them.
            if let Some(pair) = pairs.find(|&(a, b)| self.is_first[a] == self.is_first[b]) {
                notices.no_effect("forbid", &format!("on {pair:?}, two rows of one set"));
            }
            return Ok(());
        }
        refuse_bans_within_a_set(pairs.clone(), self.offset)?;
        if pairs.all(|(_, b)| b < self.is_first.len() - self.offset) {
            let reading =
                format!("in ({a}, {b}), the {b} is row {} of the second set", b - self.offset);
            notices
                .warn(
                    Code::HistoryIds,
                    format!("forbidden pairs count through both sets: {reading}"),
                )
                .advise("name them by their ids, with `read_forbidden`, to leave no doubt");
        }
        Ok(())
    }
}
