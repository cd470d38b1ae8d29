//! Hands the exact solver the pairs that a user, or their neighbour oracle, suggests.

use super::Matcher;
use crate::abandon::attempt;
use crate::approx::toolkit::neighbor_lists;
use crate::graph::Pair;
use crate::problem::Control;
use crate::sealed::Token;
use crate::space::Watch;
use crate::{Error, Result, Space};

/// The neighbours that an oracle is asked for: as many as the solver would seek. Of two sets, about
/// half are in the wrong one.
const NEIGHBORS: usize = 10;
const NEIGHBORS_OF_TWO_SETS: usize = 2 * NEIGHBORS;

impl Matcher<'_> {
    /// The space with those pairs. `first_len` is that of the first of two sets.
    ///
    /// The oracle sees the caller's own space, once, so an index that was built on it can answer.
    pub(super) fn with_suggestions<'s>(
        &self,
        space: &Space<'s>,
        first_len: Option<usize>,
        control: &Control<'_>,
    ) -> Result<Space<'s>> {
        let is_across = |&(a, b): &Pair| first_len.is_none_or(|len| (a < len) != (b < len));
        if let Some((a, b)) = self.start.iter().find(|it| !is_across(it)) {
            let reason = format!("({a}, {b}) lies within one set; count on through the second");
            return Err(Error::parameter("start_from", reason));
        }
        let mut pairs = self.start.to_vec();
        // Near items are of no use to the greatest total, and the solver has the built-in search.
        if !self.maximize && !self.neighbors.is_built_in(Token) {
            let k = if first_len.is_some() { NEIGHBORS_OF_TWO_SETS } else { NEIGHBORS };
            let watched = space.watched(Watch { is_cancelled: control.should_stop, ..Watch::NONE });
            let mut listed = match attempt(|| neighbor_lists(&*self.neighbors, &watched, k)) {
                None | Some(Err(Error::Cancelled)) => Vec::new(),
                Some(lists) => lists?.edges().collect(),
            };
            listed.sort_unstable();
            listed.dedup();
            pairs.extend(listed.iter().map(|it| it.ends()).filter(is_across));
        }
        Ok(space.suggesting(&pairs))
    }

    /// Refuses pairs to start from, for input that has no use for them.
    pub(crate) fn refuse_start(&self, input: &str) -> Result<()> {
        match self.start.is_empty() {
            true => Ok(()),
            false => Err(Error::Unsupported(format!("`start_from` needs a space, not {input}"))),
        }
    }
}
