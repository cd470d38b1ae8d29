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

use std::ops::{Add, Sub};

use super::AllowedPairs;
use crate::Result;
use crate::assignment::Certificate;
use crate::exact::Dyadic;
use crate::exact::check::{ROUNDING, in_units, require};
use crate::graph::Pair;

/// A cost of so many units counts as no more, which keeps its product with any mass within an `i128`.
const MOST_UNITS: f64 = 1e20;

/// What is true of a flow.
#[derive(Debug)]
pub(crate) struct Checked {
    /// Of each pair.
    pub(crate) weights: Vec<f64>,
    /// The cost of each item's unused places, where they have one.
    pub(crate) unused_costs: Vec<f64>,
    /// On the total of any flow that is as great, or under costs of unused places of any at all.
    /// It is rounded as `unused_costs` are, so that its distance from their total is exact.
    pub(crate) lower_bound: Dyadic,
    /// Whether no greater flow is possible, or none is needed.
    pub(crate) is_enough: bool,
}

/// A number that adds up without rounding. Whole units are quicker, and layers need more digits.
trait Exact: Clone + Default + Ord + Add<Output = Self> + Sub<Output = Self> {
    fn times(self, count: usize) -> Self;
}

impl Exact for i128 {
    fn times(self, count: usize) -> Self {
        self * count as i128
    }
}

impl Exact for Dyadic {
    fn times(self, count: usize) -> Self {
        self * count
    }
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
        let weigh = |(a, b): Pair| {
            let is_pair = a < sides.lens[0] && sides.items_of(1).contains(&b);
            is_pair.then(|| self.weight_at((a, b), self.cost((a, b))))?
        };
        for &((a, b), amount) in flows {
            let weight = weigh((a, b)).filter(|_| amount == 1 || !sides.is_once_only());
            require(weight.is_some(), || {
                format!("a flow of {amount} is not allowed between {a} and {b}")
            })?;
            weights.extend(weight);
            [a, b].into_iter().for_each(|item| used[item] = used[item].saturating_add(amount));
        }
        let (mut unused_costs, mut roundings) = (Vec::new(), Vec::new());
        for (item, &used) in used.iter().enumerate() {
            let is_within = (sides.lower_bound(item)..=sides.capacity(item)).contains(&used);
            require(is_within, || format!("the flow of row {item} is out of its bounds"))?;
            let (each, unused) = (sides.unused_cost(item), (sides.capacity(item) - used) as f64);
            let cost = each * unused;
            roundings.extend(Some(each.mul_add(unused, -cost)).filter(|it| it.is_normal()));
            unused_costs.extend((cost > 0.0).then_some(cost));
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
        let floor = || Dyadic::of(self.least_weight()) * counts[1];
        let mut exempt: Vec<(Pair, f64)> =
            exempt.iter().copied().zip(weights.iter().copied()).collect();
        for &pair in
            certificate.duals.iter().flat_map(|it| &it.exempt).filter(|_| sides.is_once_only())
        {
            exempt.extend(weigh(pair).map(|weight| (pair, weight)));
        }
        exempt.sort_by_key(|it| it.0);
        let (exempted, exempt) =
            (|| exempt.iter().copied(), &exempt.iter().map(|it| it.0).collect::<Vec<_>>());
        let rounded_off = Dyadic::total(&roundings);
        let lower_bound = if most == 0 {
            Dyadic::total(&unused_costs) + rounded_off.clone()
        } else if !certificate.layers.is_empty() {
            let layers = self.check_layers(&certificate.layers, [&pairs, exempt])?;
            self.least_total(&|item| layers.total(item), &Dyadic::of, exempted(), counts)
        } else if let Some(duals) = &certificate.duals {
            let rounding = if sides.geometric().is_some() { ROUNDING } else { 0.0 };
            let unit = self.check_duals(duals, [&pairs, exempt], rounding)?;
            let units = |cost: f64| {
                in_units(cost, 0.0, unit).clamp(-MOST_UNITS, MOST_UNITS).floor() as i128
            };
            let is_in_range = exempted().all(|it| in_units(it.1, 0.0, unit) > -MOST_UNITS);
            require(is_in_range, || "its unit is out of range".into())?;
            let bound =
                self.least_total(&|item| duals.values[item].into(), &units, exempted(), counts);
            let size = weights.iter().zip(flows).map(|(weight, it)| weight.abs() * it.1 as f64);
            let margin = rounding * (size.sum::<f64>() + unused_costs.iter().sum::<f64>());
            floor().max(Dyadic::new(bound, duals.exponent) - Dyadic::of(margin.min(f64::MAX)))
        } else {
            floor()
        };
        let lower_bound = lower_bound - rounded_off;
        Ok(Checked { weights, unused_costs, lower_bound, is_enough: counts[1] == most })
    }

    /// The least of the sums above, for a total flow from `fewest` to `most`, less the surplus of the
    /// `exempt` pairs with their weights. Some flow must be possible. `of_cost` must not round up.
    fn least_total<T: Exact>(
        &self,
        dual: &dyn Fn(usize) -> T,
        of_cost: &dyn Fn(f64) -> T,
        exempt: impl Iterator<Item = (Pair, f64)>,
        [fewest, most]: [usize; 2],
    ) -> T {
        let (sides, zero) = (self.sides, T::default);
        let surplus =
            exempt.map(|((a, b), weight)| (dual(a) + dual(b) - of_cost(weight)).max(zero()));
        let mut sum = surplus.fold(zero(), T::sub);
        // For each set: the places that must be filled, then the others from the cheapest.
        let [first, second] = self.items(|_| true).map(|items| {
            let (mut required, mut optional) = (Vec::new(), Vec::new());
            for item in items.into_iter().map(|it| it as usize) {
                let (unused, lower) = (of_cost(sides.unused_cost(item)), sides.lower_bound(item));
                let price = dual(item) - unused.clone();
                sum = std::mem::take(&mut sum) + unused.times(sides.capacity(item));
                required.push((price.clone(), lower));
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
            let price = a.0.clone() + b.0.clone();
            let goal = if price < zero() { most.max(fewest) } else { fewest };
            let amount = a.1.min(b.1).min(goal.saturating_sub(count));
            if amount == 0 {
                break;
            }
            (sum, count, a.1, b.1) =
                (sum + price.times(amount), count + amount, a.1 - amount, b.1 - amount);
            first.next_if(|it| it.1 == 0);
            second.next_if(|it| it.1 == 0);
        }
        sum
    }
}
