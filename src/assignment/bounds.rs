//! The general terms of a flow between two sets, item by item.

use super::flow::Mass;
use crate::{Error, Result};

/// Real masses are counted in a unit that makes the greater sum about 2 to this power. No mass is then
/// off by more than a float's rounding of that sum.
const MASS_BITS: i32 = usize::BITS as i32 - 12;

/// Items are numbered through the first set and on through the second.
#[derive(Debug, Clone, Default)]
pub(crate) struct Bounds {
    /// The most flow that each item may have.
    pub(crate) upper: Vec<Mass>,
    /// The least that it must have. Empty for all 0.
    pub(crate) lower: Vec<Mass>,
    /// What each unit costs by which an item stays below its upper bound. If these are given, the flow
    /// need not be the greatest.
    pub(crate) unused_costs: Vec<f64>,
    /// Whether a pair carries at most 1. If not, it has no limit.
    pub(crate) is_once_only: bool,
}

impl Bounds {
    /// Upper bounds for real masses, of which `first_len` are the first set's; and the mass of a unit.
    #[cfg(test)]
    pub(crate) fn of_masses(masses: &[f64], first_len: usize) -> Result<(Self, f64)> {
        if let Some(row) = masses.iter().position(|it| !(it.is_finite() && *it >= 0.0)) {
            return Err(Error::parameter("masses", format!("row {row} has {}", masses[row])));
        }
        let (first, second) = masses.split_at(first_len.min(masses.len()));
        let greater = first.iter().sum::<f64>().max(second.iter().sum());
        // A power of two, so that whole masses stay exact.
        let unit =
            if greater > 0.0 { (greater.log2().ceil() - f64::from(MASS_BITS)).exp2() } else { 1.0 };
        if !unit.is_normal() {
            return Err(Error::parameter(
                "masses",
                format!("their sum, {greater:e}, is out of range"),
            ));
        }
        let upper = masses.iter().map(|it| (it / unit).round() as Mass).collect();
        Ok((Self { upper, ..Self::default() }, unit))
    }

    /// For so many items.
    pub(super) fn validate(&self, len: usize) -> Result<()> {
        let lens = [
            ("upper bounds", self.upper.len()),
            ("lower bounds", self.lower.len()),
            ("unused costs", self.unused_costs.len()),
        ];
        for (at, (name, count)) in lens.into_iter().enumerate() {
            if count != len && (at == 0 || count > 0) {
                return Err(Error::parameter(name, format!("{count} for {len} rows")));
            }
        }
        if let Some(row) =
            self.lower.iter().zip(&self.upper).position(|(lower, upper)| lower > upper)
        {
            return Err(Error::parameter(
                "lower bounds",
                format!("that of row {row} is above its upper bound"),
            ));
        }
        if let Some(row) = self.unused_costs.iter().position(|it| !(it.is_finite() && *it >= 0.0)) {
            return Err(Error::parameter(
                "unused costs",
                format!("row {row} has {}", self.unused_costs[row]),
            ));
        }
        let sum = self.upper.iter().fold(0, |sum: Mass, &it| sum.saturating_add(it));
        match sum >> (MASS_BITS + 2) {
            0 => Ok(()),
            _ => Err(Error::parameter("upper bounds", "their sum is too large")),
        }
    }
}
