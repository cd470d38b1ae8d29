//! Pairs stops along a network, by shortest path.

use super::conditions::Conditions;
use super::pairing::{Outcome, Pairing};
use crate::Matcher;
use crate::data::dataset::{Dataset, Streets};
use crate::data::message::{Code, ErrorKind, InputError, Notices, Result};
use crate::routes::Paths;

impl Dataset {
    pub(crate) fn pair_stops(
        &self,
        streets: &Streets,
        matcher: &Matcher<'_>,
        conditions: Conditions,
    ) -> Result<Pairing<'_>> {
        let usage = |cause: String| InputError::new(cause).of_kind(ErrorKind::Usage);
        let stops = streets
            .stops
            .as_deref()
            .ok_or_else(|| usage("there are no stops on these streets to pair".into()))?;
        if let Some(text) =
            conditions.describe(self).or(matcher.conditions.first_demand().map(Into::into))
        {
            return Err(usage(format!(
                "pairs along a network take no conditions, such as: {text}"
            )));
        } else if matcher.algorithm != crate::approx::Algorithm::Exact {
            return Err(usage("pairs along a network need the exact algorithm".into()));
        }
        let paths = streets.network.pair_by(stops, matcher.conditions.ties)?;
        let proof = matcher.certify.then(|| streets.network.certify(stops, &paths)).transpose()?;
        let (Paths { matching, edges }, mut notices) = (paths, Notices::default());
        let unheeded =
            [("time_limit", matcher.time_limit.is_some()), ("exact", matcher.exact.is_some())];
        for (option, _) in unheeded.into_iter().filter(|it| it.1) {
            notices.no_effect(option, "on pairs along a network");
        }
        match matching.unmatched().len() {
            0 => {}
            1 => _ = notices.note(Code::Unpaired, "the count is odd, so one row is unpaired"),
            count => _ = notices.warn(Code::Disconnected, format!("{count} pieces of the network that no street connects each have an odd number of stops")),
        }
        Ok(Pairing {
            paths: Some((edges, proof)),
            ..Pairing::new(self, "exact", Outcome::Lightest(matching, conditions), notices)
        })
    }
}
