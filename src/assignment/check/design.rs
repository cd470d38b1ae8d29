//! Checks a design, whose aims come in stages.
//!
//! A stage counts the partners of one set's items, up to some depth each. Its cover shows that no count
//! is greater than the result's. Any rival with that count must then fill every covered item as far as
//! it counts, give no other item more than counts, have no pair within the cover, and have each pair
//! outside it. So those become bounds, groups and fixed pairs, and the duals need only hold under them.

use super::AllowedPairs;
use crate::Result;
use crate::assignment::Certificate;
use crate::assignment::bounds::Bounds;
use crate::exact::check::{Among, Claim, require};
use crate::exact::{Census, Dyadic, Verified};
use crate::graph::Pair;
use crate::problem::{Conditions, Rule};
use crate::space::Watch;

/// What is known of any rival.
struct Rivals<'a> {
    bounds: Bounds,
    conditions: Conditions<'a>,
    /// In order.
    fixed: Vec<Pair>,
}

impl<'a> AllowedPairs<'a> {
    /// The pairs are by item, and have been found to be allowed and within the capacities.
    pub(super) fn verify_design(
        &self,
        (pairs, weights): (Vec<Pair>, Vec<f64>),
        wanted: usize,
        certificate: &Certificate,
    ) -> Result<Verified> {
        let (sides, mut weighed): (_, Vec<_>) =
            (self.sides, pairs.into_iter().zip(weights).collect());
        weighed.sort_unstable_by_key(|it| it.0);
        let (pairs, weights): (Vec<Pair>, Vec<f64>) = weighed.into_iter().unzip();
        require(pairs.is_sorted_by(|a, b| a < b), || "a pair is made twice".into())?;
        let mut partners = vec![0; sides.len()];
        pairs.iter().flat_map(|&(a, b)| [a, b]).for_each(|item| partners[item] += 1);
        let link = pairs.iter().find(|&&(a, b)| sides.is_full && partners[a].min(partners[b]) > 1);
        require(link.is_none(), || {
            let (a, b) = link.map(|&(a, b)| (a, b - sides.lens[0])).unwrap_or_default();
            format!("both rows of the pair ({a}, {b}) have other partners")
        })?;

        let rivals = self.rivals((&pairs, &partners), wanted, &certificate.stages)?;
        let floor = self.least_weight();
        let (own_costs, bound, is_enough) = match rivals {
            Some(Rivals { bounds, conditions, fixed }) => {
                let is_fixed = |pair: &Pair| fixed.binary_search(pair).is_ok();
                let free: Vec<_> =
                    pairs.iter().filter(|it| !is_fixed(it)).map(|&it| (it, 1)).collect();
                let rest = AllowedPairs {
                    sides: &sides.bounded(&bounds),
                    conditions: &conditions,
                    ..*self
                };
                // Sets of one against the rest have fewer pairs than items.
                let limit = if sides.is_full { sides.len() } else { wanted - fixed.len() };
                let checked = rest.verify_plan(&free, limit, certificate)?;
                let held = pairs
                    .iter()
                    .zip(&weights)
                    .filter(|it| is_fixed(it.0))
                    .map(|it| Dyadic::of(*it.1));
                (checked.unused_costs, checked.lower_bound + held.sum(), checked.is_enough)
            }
            None => (Vec::new(), Dyadic::of(floor) * pairs.len(), false),
        };
        let is_negated = self.negated_up_to.is_some();
        let among = match sides.geometric() {
            Some(space) => Among::Distances(space),
            None if is_negated || sides.has_negative_costs() || !certificate.layers.is_empty() => {
                let costs: Vec<f64> =
                    (0..sides.len()).map(|it| self.conditions.cost_of_unpaired(it)).collect();
                Among::Costs(sides.census(is_negated, None, Watch::NONE).with_unpaired(&costs))
            }
            None => Among::Costs(Census::default()),
        };
        let claim = Claim { weights: &weights, forfeit: None, own_costs: &own_costs, floor, among };
        Ok(claim.under_exact_bound(pairs.len(), bound).provided(is_enough))
    }

    /// Nothing, unless the covers prove the count of each stage the greatest.
    fn rivals(
        &self,
        (pairs, partners): (&[Pair], &[usize]),
        wanted: usize,
        covers: &[Vec<u32>],
    ) -> Result<Option<Rivals<'a>>> {
        let (sides, items) = (self.sides, 0..self.sides.len());
        require(covers.len() == sides.stages().len(), || "it is for another design".into())?;
        let is_priced = self.conditions.prices_unpaired() || sides.is_full;
        let mut bounds = Bounds {
            upper: items.clone().map(|it| sides.capacity(it)).collect(),
            lower: vec![0; sides.len()],
            unused_costs: items
                .clone()
                .filter(|_| is_priced)
                .map(|it| self.conditions.cost_of_unpaired(it))
                .collect(),
            is_once_only: sides.could_repeat_pairs(),
        };
        let mut groups = self.conditions.groups().map_or_else(|| vec![0; sides.len()], Vec::from);
        let (exempt, mut fixed) = (if bounds.is_once_only { pairs } else { &[] }, Vec::new());
        for ((set, depth), cover) in sides.stages().into_iter().zip(covers) {
            let counted = |item: usize| match sides.set_of(item) == set {
                true => sides.capacity(item).min(depth),
                false => sides.capacity(item),
            };
            let count: usize = sides.items_of(set).map(|item| partners[item].min(depth)).sum();
            if count == wanted && !sides.is_full && !is_priced {
                // No pair is left for a place that does not count.
                bounds.upper = items.clone().map(counted).collect();
                continue;
            }
            let stage = Bounds { upper: items.clone().map(counted).collect(), ..Bounds::default() };
            if (AllowedPairs { sides: &sides.bounded(&stage), ..*self })
                .most_pairs(cover, exempt)?
                > count
            {
                return Ok(None);
            }
            let mut is_covered = vec![false; sides.len()];
            cover.iter().for_each(|&item| is_covered[item as usize] = true);
            for item in items.clone() {
                match is_covered[item] {
                    true => bounds.lower[item] = bounds.lower[item].max(counted(item)),
                    false => bounds.upper[item] = bounds.upper[item].min(counted(item)),
                }
                groups[item] =
                    2 * groups[item] + u32::from(is_covered[item] == (sides.set_of(item) == 0));
            }
            fixed.extend(exempt.iter().filter(|&&(a, b)| !is_covered[a] && !is_covered[b]));
        }
        for item in fixed.iter().flat_map(|&(a, b)| [a, b]) {
            require(bounds.upper[item] > 0, || format!("row {item} has too many partners"))?;
            bounds.upper[item] -= 1;
        }
        let mut conditions = self.conditions.clone();
        conditions.add(Rule::Groups(groups.into()));
        Ok(Some(Rivals { bounds, conditions, fixed }))
    }
}
