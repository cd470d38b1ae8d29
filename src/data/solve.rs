//! Pairs a dataset at the least total distance.

use super::conditions::Conditions;
use super::dataset::Dataset;
use super::error::{ErrorKind, InputError, Result};
use super::items::Items;
use super::notice::Notices;
use super::pairing::{Outcome, Pairing};
use super::phrases::counted;
use crate::approx::Algorithm;
use crate::{Matcher, Matching};

impl Dataset {
    /// Pairs the items as `matcher` says, within the dataset's groups and without its forbidden pairs.
    ///
    /// # Errors
    ///
    /// Names the line and column of an item that the metric refuses, or the option that is out of
    /// range or that the algorithm cannot honour. Groups must come from
    /// [`ReadOptions::group`](super::ReadOptions::group), since a certificate finds them in the input.
    pub fn solve(&self, matcher: &Matcher<'_>) -> Result<Pairing<'_>> {
        if matcher.conditions.groups.is_some() {
            let error = InputError::new("a dataset takes its groups from a column");
            return Err(error.of_kind(ErrorKind::Usage).advise("pass `group` when reading it"));
        }
        let conditions = Conditions::new(matcher, self);
        if conditions.leave_out > self.len() {
            let cause = format!(
                "cannot leave out {} of {}",
                conditions.leave_out,
                counted(self.len(), "row")
            );
            return Err(InputError::new(cause).in_file(self.file.as_deref()));
        }
        let (matcher, mut notices) = (conditions.impose(matcher.clone(), self), Notices::default());
        let is_exact = matches!(matcher.algorithm, Algorithm::Exact);
        if let (false, Items::PartialMatrix(_)) = (is_exact, &self.items) {
            let cause = format!(
                "{} needs all distances, but some pairs have none",
                matcher.algorithm.name()
            );
            return Err(InputError::new(cause).of_kind(ErrorKind::Usage));
        }
        let matching = match self.with_source(!is_exact, &mut notices, |source| matcher.run(source))
        {
            Ok(matching) => matching,
            Err(error) => return Err(self.locate(error).after(notices)),
        };
        self.explain_unpaired(&matching, &conditions, &mut notices);
        let outcome = Outcome::Lightest(matching, conditions);
        Ok(Pairing { dataset: self, algorithm: matcher.algorithm.name(), outcome, notices })
    }

    fn explain_unpaired(
        &self,
        matching: &Matching,
        conditions: &Conditions,
        notices: &mut Notices,
    ) {
        let Conditions { leave_out, max_distance, .. } = *conditions;
        let kept = self.len() - leave_out;
        let missing = kept / 2 - matching.pairs().len();
        if missing > 0 {
            let is_proved = matching.guarantee().is_some();
            let cause =
                if is_proved { "the allowed pairs hold no more" } else { "more may be possible" };
            // Whoever sets a limit or groups expects some rows to be left over.
            let is_expected = is_proved && (max_distance.is_some() || self.groups.is_some());
            let missing = counted(missing, "pair");
            notices
                .add(!is_expected, format!("the pairing is {missing} short of complete: {cause}"));
        } else if kept % 2 == 1 && leave_out > 0 {
            notices.note(format!(
                "leaving out {leave_out} leaves an odd count, so one more is unpaired"
            ));
        } else if kept % 2 == 1 {
            notices.note("the count is odd, so one row is unpaired");
        }
    }
}
