//! The masses of two sets, and how they are counted in whole units.

use crate::assignment::Sides;
use crate::assignment::bounds::Bounds;
use crate::assignment::flow::Mass;
use crate::assignment::level::even_out;
use crate::exact::total;
use crate::problem::Conditions;
use crate::{Error, Result};

/// The greater total is counted as up to 2 to this power units, so that every amount is a float.
const MASS_BITS: i32 = 52;
/// Totals that differ by no more than this share are equal.
const EQUAL_TOTALS: f64 = 1e-9;
/// A total that is so many times what can move would take too many of the bits.
const LOPSIDED: f64 = 1024.0;

/// How much mass each item of two sets has, and how much is to move.
///
/// By default each set's items share a mass of 1. Totals within one part in 10⁹ count as equal, and
/// otherwise the smaller is moved. Masses are rounded to 2⁻⁵² of the greater total. One that dwarfs
/// what can move, such as 1e20 for "unlimited", is first cut down to twice that, which changes no plan.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
#[must_use]
pub struct Masses {
    pub(crate) given: Option<[Vec<f64>; 2]>,
    pub(crate) is_normalized: bool,
    pub(crate) amount: Option<f64>,
}

/// Masses in whole units.
#[derive(Debug)]
pub(crate) struct Counted {
    pub(crate) bounds: Bounds,
    /// The mass of a unit is the first of these over the second.
    scale: [f64; 2],
    /// The most that is to move.
    pub(crate) limit: Mass,
}

impl Masses {
    /// One for each item of each set. They must be finite and at least 0.
    pub fn new(
        first: impl IntoIterator<Item = f64>,
        second: impl IntoIterator<Item = f64>,
    ) -> Self {
        Self {
            given: Some([first.into_iter().collect(), second.into_iter().collect()]),
            ..Self::default()
        }
    }

    /// Scales each set to a total of 1.
    pub fn normalize(self) -> Self {
        Self { is_normalized: true, ..self }
    }

    /// Moves only so much, at the least cost: partial transport.
    pub fn amount(self, mass: f64) -> Self {
        Self { amount: Some(mass), ..self }
    }

    /// The total of each set, once it is scaled.
    pub(crate) fn totals(&self) -> [f64; 2] {
        self.given
            .as_ref()
            .filter(|_| !self.is_normalized)
            .map_or([1.0; 2], |it| it.each_ref().map(|it| total(it)))
    }

    pub(crate) fn are_equal([a, b]: [f64; 2]) -> bool {
        (a - b).abs() <= EQUAL_TOTALS * a.max(b)
    }

    /// Solving and checking both start here.
    pub(crate) fn count(&self, sides: &Sides<'_>, conditions: &Conditions<'_>) -> Result<Counted> {
        if Mass::BITS < u64::BITS {
            return Err(Error::Unsupported("transport needs a 64-bit platform".into()));
        }
        let ones = || sides.lens.map(|len| vec![1.0; len]);
        let masses = self.given.clone().unwrap_or_else(ones);
        let sums = [0, 1].map(|set| checked_total(&masses[set], sides.lens[set], set));
        let (sums, totals) = ([sums[0].clone()?, sums[1].clone()?], self.totals());
        if self.is_normalized && sums.contains(&0.0) && !sides.lens.contains(&0) {
            return Err(Error::parameter("normalize", "a set has no mass to scale"));
        }
        let (smaller, greater) = (totals[0].min(totals[1]), totals[0].max(totals[1]));
        let movable = self.amount.map_or(smaller, |it| it.min(smaller));
        let is_lopsided = movable > 0.0 && greater > LOPSIDED * movable;
        let is_equal = Self::are_equal(totals) && !sums.contains(&0.0) && !is_lopsided;
        let (mut counts, scale) = match is_equal.then(|| in_proportion(&masses)).flatten() {
            Some((counts, sum)) => (counts, [smaller, sum]),
            None => {
                // Twice, so that the item still has mass to spare, and its dual is that of the true mass.
                let ceiling = if is_lopsided { 2.0 * movable } else { f64::INFINITY };
                let shares = [0, 1].map(|set| {
                    let divisor = if totals[set] == sums[set] { 1.0 } else { sums[set] };
                    Vec::from_iter(masses[set].iter().map(|it| (it / divisor).min(ceiling)))
                });
                let greater =
                    if is_lopsided { total(&shares[0]).max(total(&shares[1])) } else { greater };
                // A power of two, so that whole masses stay exact.
                let unit = 2_f64.powi(libm::frexp(greater).1 - 1) * 2_f64.powi(1 - MASS_BITS);
                if !unit.is_normal() {
                    return Err(Error::parameter(
                        "masses",
                        format!("their total, {greater:e}, is out of range"),
                    ));
                }
                let count = |mass: f64| (mass / unit).round() as Mass;
                (shares.map(|it| it.into_iter().map(count).collect()), [unit, 1.0])
            }
        };
        if is_equal {
            even_out(counts.each_mut().map(|it| &mut it[..]));
        }
        let sums = counts.each_ref().map(|it| it.iter().sum::<Mass>());
        let possible = sums[0].min(sums[1]);
        let limit = match self.amount {
            None => possible,
            Some(amount) if (amount - smaller).abs() <= f64::EPSILON * smaller => possible,
            Some(amount) if (0.0..=smaller * (1.0 + EQUAL_TOTALS)).contains(&amount) => {
                ((amount / scale[0] * scale[1]).round() as Mass).min(possible)
            }
            Some(amount) => {
                return Err(Error::parameter(
                    "amount",
                    format!("{amount} is not from 0 to the smaller total, {smaller}"),
                ));
            }
        };
        // One cost for all is put on the smaller set, which leaves out what the greater must pay in any case.
        let unused_cost = |item: usize| match conditions.unpaired_cost {
            Some(cost) => {
                2.0 * cost * f64::from(sides.set_of(item) == usize::from(sums[1] < sums[0]))
            }
            None => conditions.cost_of_unpaired(item),
        };
        let unused_costs =
            (0..sides.len()).filter(|_| conditions.prices_unpaired()).map(unused_cost).collect();
        Ok(Counted {
            bounds: Bounds { upper: counts.concat(), unused_costs, ..Bounds::default() },
            scale,
            limit,
        })
    }
}

impl Counted {
    /// The mass of so many units.
    pub(crate) fn mass(&self, units: f64) -> f64 {
        units / self.scale[1] * self.scale[0]
    }
}

fn checked_total(masses: &[f64], len: usize, set: usize) -> Result<f64> {
    let refusal = |reason: String| {
        Err(Error::parameter(
            "masses",
            format!("the {} set has {reason}", ["first", "second"][set]),
        ))
    };
    match masses.iter().position(|it| !(it.is_finite() && *it >= 0.0)) {
        _ if masses.len() != len => refusal(format!("{} for {len} rows", masses.len())),
        Some(row) => {
            refusal(format!("{} in row {row}, which is not finite and at least 0", masses[row]))
        }
        None => Some(total(masses))
            .filter(|it| it.is_finite())
            .map_or_else(|| refusal("more than a number can hold".into()), Ok),
    }
}

/// Counts with one sum that are exactly in proportion to each set's masses, if those are whole numbers or
/// all alike. Rounding would leave crumbs to be moved.
fn in_proportion(masses: &[Vec<f64>; 2]) -> Option<([Vec<Mass>; 2], f64)> {
    let whole = |masses: &Vec<f64>| -> Option<(Vec<u64>, u64)> {
        let is_alike = masses.iter().all(|&it| it == masses[0]);
        let count = |&mass: &f64| {
            if is_alike { Some(1) } else { (mass.fract() == 0.0).then_some(mass as u64) }
        };
        let counts: Vec<u64> = masses.iter().map(count).collect::<Option<_>>()?;
        let sum = counts.iter().try_fold(0, |sum: u64, &it| sum.checked_add(it))?;
        Some((counts, sum))
    };
    let sets = [whole(&masses[0])?, whole(&masses[1])?];
    let product = sets[0].1.checked_mul(sets[1].1).filter(|&it| it >> MASS_BITS == 0)?;
    // As many units as there may be, so that any amount is near a whole number of them.
    let sum = product << (MASS_BITS as u32 - 1 - product.ilog2());
    Some((
        sets.map(|(counts, own)| counts.into_iter().map(|it| (it * (sum / own)) as Mass).collect()),
        sum as f64,
    ))
}
