//! Checks a flow under general [bounds](crate::assignment::bounds).
//!
//! Let f be the flow of an item, and u its cost for each unused place. If every allowed pair weighs at
//! least the duals y of its two items, any flow costs at least
//!
//! ```text
//! Σ u·upper + Σ (y − u)·f.
//! ```
//!
//! Each set's f add up to the total flow and lie within their bounds, so the last sum is least if the
//! places of least y − u are filled first. A once-only pair with flow may weigh less than its duals.
//! It carries at most 1 in any flow, so it takes no more than that surplus off the bound.

use super::AllowedPairs;
use crate::Result;
use crate::assignment::Certificate;
use crate::assignment::certificate::Duals;
use crate::exact::check::{ROUNDING, require};
use crate::graph::Pair;

/// A cost of so many units counts as no more, which keeps its product with any mass within an `i128`.
const MOST_UNITS: f64 = 1e20;

/// What is true of a flow.
#[derive(Debug)]
pub(crate) struct Checked {
    /// With the costs of unused places.
    pub(crate) total: f64,
    /// On the total of any flow that is as great, or under costs of unused places of any at all.
    pub(crate) lower_bound: f64,
    /// Whether no greater flow is possible, or none is needed.
    pub(crate) is_enough: bool,
}

impl AllowedPairs<'_> {
    /// `flows` are between items, in order. Their sum may be at most `limit`.
    pub(crate) fn verify_plan(
        &self,
        flows: &[(Pair, usize)],
        limit: usize,
        certificate: &Certificate,
    ) -> Result<Checked> {
        let (sides, pairs) = (self.sides, flows.iter().map(|it| it.0).collect::<Vec<Pair>>());
        require(pairs.is_sorted_by(|a, b| a < b), || {
            "its pairs are repeated or out of order".into()
        })?;
        let (mut used, mut weights) = (vec![0_usize; sides.len()], Vec::new());
        for &((a, b), amount) in flows {
            let is_pair = a < sides.lens[0]
                && (sides.lens[0]..sides.len()).contains(&b)
                && (amount == 1 || !sides.is_once_only());
            let weight = is_pair.then(|| self.weight_at((a, b), self.cost((a, b)))).flatten();
            require(weight.is_some(), || {
                format!("a flow of {amount} is not allowed between {a} and {b}")
            })?;
            weights.extend(weight);
            [a, b].into_iter().for_each(|item| used[item] = used[item].saturating_add(amount));
        }
        let mut total: f64 =
            weights.iter().zip(flows).map(|(weight, it)| weight * it.1 as f64).sum();
        for (item, &used) in used.iter().enumerate() {
            let is_within = (sides.lower_bound(item)..=sides.capacity(item)).contains(&used);
            require(is_within, || format!("the flow of row {item} is out of its bounds"))?;
            total += sides.unused_cost(item) * (sides.capacity(item) - used) as f64;
        }
        let count: usize = flows.iter().map(|it| it.1).sum();
        require(count <= limit, || format!("a flow of {count} is above the limit"))?;

        let exempt = if sides.is_once_only() { &pairs[..] } else { &[] };
        let limit = sides.places().into_iter().fold(limit, usize::min);
        let most = match (count < limit).then(|| self.most_pairs(&certificate.cover, exempt)) {
            Some(Ok(most)) => most.min(limit),
            // A cover need not fit a flow that is not meant to be greatest.
            Some(Err(fault)) if !sides.has_unused_costs() => return Err(fault),
            _ => limit,
        };
        let counts = if sides.has_unused_costs() { [0, most] } else { [count; 2] };
        let mut lower_bound =
            if most == 0 { total } else { counts[1] as f64 * self.least_weight() };
        if let Some(duals) = &certificate.duals {
            let rounding = if sides.geometric().is_some() { ROUNDING } else { 0.0 };
            let [coarse, fine] = self.check_duals(duals, [&pairs, exempt], rounding)?;
            let in_units = |cost: f64| (cost / coarse / fine).min(MOST_UNITS).floor() as i128;
            let demand = |(a, b): Pair| i128::from(duals.values[a]) + i128::from(duals.values[b]);
            let surplus = |(&pair, &weight): (&Pair, &f64)| {
                demand(pair).saturating_sub(in_units(weight)).max(0)
            };
            let surplus = exempt.iter().zip(&weights).map(surplus).fold(0, i128::saturating_add);
            let bound = self.least_filling(duals, &in_units, counts).saturating_sub(surplus) as f64
                * coarse
                * fine;
            let bound = bound - rounding * bound.abs();
            lower_bound = lower_bound.max(if bound.is_finite() { bound } else { f64::MIN });
        }
        Ok(Checked { total, lower_bound, is_enough: counts[1] == most })
    }

    /// The least of the sums above, for a total flow from `fewest` to `most`. Some flow must be possible.
    fn least_filling(
        &self,
        duals: &Duals,
        in_units: &dyn Fn(f64) -> i128,
        [fewest, most]: [usize; 2],
    ) -> i128 {
        let (sides, mut sum) = (self.sides, 0);
        // For each set: the places that must be filled, then the others from the cheapest.
        let [first, second] = self.items(|_| true).map(|items| {
            let (mut required, mut optional) = (Vec::new(), Vec::new());
            for item in items.into_iter().map(|it| it as usize) {
                let (unused, lower) = (in_units(sides.unused_cost(item)), sides.lower_bound(item));
                let price = i128::from(duals.values[item]) - unused;
                sum += unused * sides.capacity(item) as i128;
                required.push((price, lower));
                optional.push((price, sides.capacity(item) - lower));
            }
            optional.sort_unstable();
            (
                required.iter().map(|it| it.1).sum::<usize>(),
                required.into_iter().chain(optional).filter(|it| it.1 > 0),
            )
        });
        let fewest = fewest.max(first.0).max(second.0);
        let (mut first, mut second, mut count) = (first.1.peekable(), second.1.peekable(), 0);
        while let Some((a, b)) = first.peek_mut().zip(second.peek_mut()) {
            let goal = if a.0 + b.0 < 0 { most.max(fewest) } else { fewest };
            let amount = a.1.min(b.1).min(goal.saturating_sub(count));
            if amount == 0 {
                break;
            }
            (sum, count, a.1, b.1) =
                (sum + (a.0 + b.0) * amount as i128, count + amount, a.1 - amount, b.1 - amount);
            first.next_if(|it| it.1 == 0);
            second.next_if(|it| it.1 == 0);
        }
        sum
    }
}
