//! Checks a transport, which is a [plan](super::plan) whose bounds are masses in whole units.

use super::AllowedPairs;
use crate::Result;
use crate::assignment::Certificate;
use crate::exact::check::require;
use crate::exact::{TOLERANCE, Verified, total};
use crate::graph::Pair;

impl AllowedPairs<'_> {
    /// `pairs` are counted within each set. At most `limit` units move, and `mass` is that of so many.
    pub(crate) fn verify_transport(
        &self,
        pairs: &[Pair],
        limit: usize,
        mass: &dyn Fn(f64) -> f64,
        certificate: &Certificate,
    ) -> Result<Verified> {
        let (version, amounts) = (certificate.version, &certificate.amounts);
        require(version == Certificate::LATEST_VERSION && amounts.len() == pairs.len(), || {
            "it is not for this transport".into()
        })?;
        let flow = |(&(a, b), &amount): (&Pair, &u64)| {
            ((a, b.saturating_add(self.sides.lens[0])), amount as usize)
        };
        let flows: Vec<(Pair, usize)> = pairs.iter().zip(amounts).map(flow).collect();
        let checked = self.verify_plan(&flows, limit, certificate)?;
        let terms: Vec<f64> = checked
            .weights
            .iter()
            .zip(amounts)
            .map(|(weight, &it)| weight * mass(it as f64))
            .collect();
        let (weight, own_costs, bound) =
            (total(&terms), mass(total(&checked.unused_costs)), mass(checked.lower_bound.floor()));
        let is_optimal = checked.is_enough
            && weight + own_costs - bound <= TOLERANCE * (weight + own_costs).abs();
        Ok(Verified {
            weight,
            lower_bound: (bound - own_costs).min(weight),
            upper_bound: weight,
            is_optimal,
            is_close: is_optimal,
            magnitude: terms.iter().map(|it| it.abs()).sum(),
            own_costs,
        })
    }
}
