//! Several dual solutions in different units, whose sum is checked without rounding.
//!
//! Each layer's own bound holds for costs that are its demands. So if no allowed pair weighs less than
//! the sum of its demands, the sum of the bounds holds for the weights.

use super::duals::NestedDuals;
use super::rules::{GREATEST_EXPONENT, require};
use crate::Result;
use crate::exact::certificate::DualSolution;
use crate::exact::dyadic::{Dyadic, scaled};
use crate::graph::{NONE, Pair};

/// A sum of demands in floating point is off by at most this share of its terms, and this amount.
const FLOAT_ERROR: (f64, f64) = (1e-13, 1e-300);
/// Each gains at least two bits, of the 2,400 that units can span.
const MOST_LAYERS: usize = 1200;

pub(crate) struct Layers<'a> {
    /// Each with the place of every item.
    layers: Vec<(NestedDuals<'a>, Vec<u32>)>,
}

/// Of some items, for each layer but the last: their greatest total, and their first and last place.
#[derive(Default)]
pub(crate) struct Extent(Box<[(i128, usize, usize)]>);

impl<'a> Layers<'a> {
    /// Checks that each layer has a dual for just those of `len` items that need one.
    pub(crate) fn new(
        proofs: &'a [DualSolution],
        len: usize,
        needs_dual: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        require((1..=MOST_LAYERS).contains(&proofs.len()), || "it has too many layers".into())?;
        let layer = |proof: &'a DualSolution| {
            require(proof.exponent.unsigned_abs() <= GREATEST_EXPONENT, || {
                "its unit is out of range".into()
            })?;
            let mut places = vec![NONE; len];
            let place = |(at, &row): (u32, &u32)| {
                places.get_mut(row as usize).is_some_and(|it| std::mem::replace(it, at) == NONE)
            };
            let fits = (0..).zip(&proof.rows).all(place)
                && (0..len).all(|it| (places[it] != NONE) == needs_dual(it));
            require(fits, || "it is for another number of rows".into())?;
            Ok((NestedDuals::new(proof)?, places))
        };
        Ok(Self { layers: proofs.iter().map(layer).collect::<Result<_>>()? })
    }

    pub(super) fn last(&self) -> &NestedDuals<'a> {
        &self.layers[self.layers.len() - 1].0
    }

    /// An item's total in the last layer.
    pub(crate) fn last_total(&self, item: usize) -> i64 {
        let place = self.layers[self.layers.len() - 1].1[item];
        self.last().proof.totals.get(place as usize).copied().unwrap_or(0)
    }

    /// The sum of an item's totals in all the layers. It must have a dual.
    pub(crate) fn total(&self, item: usize) -> Dyadic {
        let own = |(duals, places): &(NestedDuals<'_>, Vec<u32>)| {
            Dyadic::new(duals.total(places[item] as usize), duals.proof.exponent)
        };
        self.layers.iter().map(own).sum()
    }

    /// A weight in the units of the last layer, never too high.
    pub(crate) fn in_units(&self, weight: f64) -> f64 {
        let units = scaled(weight, -self.last().proof.exponent);
        // A negative weight must not underflow to 0, nor a positive one be rounded up.
        if weight < 0.0 {
            units.min(-1.0)
        } else if units < 1.0 {
            0.0
        } else {
            units
        }
    }

    /// Whether the layers together demand more of a pair than its weight.
    pub(crate) fn exceed(&self, (a, b): Pair, weight: f64) -> bool {
        let demand = |(duals, places): &(NestedDuals<'_>, Vec<u32>)| {
            (duals.demand(places[a] as usize, places[b] as usize), duals.proof.exponent)
        };
        if [a, b].map(|it| self.layers[0].1[it]).contains(&NONE) || !weight.is_finite() {
            return false;
        }
        let terms =
            self.layers.iter().map(demand).map(|(units, exponent)| scaled(units as f64, exponent));
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), it| (sum + it, size + it.abs()));
        let is_clear = sum + FLOAT_ERROR.0 * size + FLOAT_ERROR.1 < weight && size.is_finite();
        !is_clear
            && self.layers.iter().map(demand).map(|it| Dyadic::new(it.0, it.1)).sum::<Dyadic>()
                > Dyadic::of(weight)
    }

    pub(crate) fn extent(&self, items: impl Iterator<Item = usize> + Clone) -> Extent {
        let of_layer = |(duals, places): &(NestedDuals<'_>, Vec<u32>)| {
            let places = items.clone().map(|it| places[it] as usize);
            places.fold((i128::MIN, usize::MAX, 0), |(total, first, last), it| {
                (total.max(duals.total(it)), first.min(it), last.max(it))
            })
        };
        Extent(self.layers[..self.layers.len() - 1].iter().map(of_layer).collect())
    }

    /// In the units of the last layer, no less than the others demand of `a` and any item of an extent.
    pub(crate) fn most_demanded(&self, a: usize, extent: &Extent) -> f64 {
        let of_layer = |((duals, places), &(total, first, last)): (
            &(NestedDuals<'_>, Vec<u32>),
            &(i128, usize, usize),
        )| {
            let own = places[a] as usize;
            let units = duals.total(own) + total - 2 * duals.around(first.min(own), last.max(own));
            let demand = scaled(units as f64, duals.proof.exponent - self.last().proof.exponent);
            demand + FLOAT_ERROR.0 * demand.abs()
        };
        let sum: f64 = self.layers.iter().zip(&extent.0).map(of_layer).sum();
        if sum.is_finite() { sum + 1.0 } else { f64::INFINITY }
    }

    /// The bound on `quota` pairs, or on fewer with a forfeit for each that is lacking. The items from
    /// `first_len` on are a second set.
    pub(crate) fn bound(
        &self,
        (quota, forfeit): (usize, Option<f64>),
        first_len: usize,
        capacity: impl Fn(usize) -> usize + Copy,
    ) -> Dyadic {
        let (mut worth, mut shortfall) = (Dyadic::default(), Dyadic::default());
        for DualSolution { exponent, rows, totals, blossoms } in
            self.layers.iter().map(|it| it.0.proof)
        {
            let exact = |units: i128| Dyadic::new(units, *exponent);
            let of_set = |is_first: bool| {
                let duals =
                    rows.iter().map(|&it| it as usize).zip(totals.iter().copied().map(i128::from));
                duals.filter(move |it| (it.0 < first_len) == is_first)
            };
            let first = of_set(true).map(|it| it.1).max().unwrap_or(0);
            let second = of_set(false).map(|it| it.1).max().unwrap_or(first);
            let below = |is_first, greatest| {
                of_set(is_first)
                    .map(move |(item, total)| (greatest - total) * capacity(item) as i128)
            };
            let repeats =
                blossoms.iter().map(|&(_, size, dual)| i128::from(size - 1) * i128::from(dual));
            worth = worth + exact(first + second);
            shortfall = shortfall
                + exact(below(true, first).chain(below(false, second)).chain(repeats).sum());
        }
        // The bound is linear in the number of pairs, so it is least at one end.
        forfeit.map_or(worth.clone(), |it| worth.min(Dyadic::of(it))) * quota - shortfall
    }
}
