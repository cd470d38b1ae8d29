//! A direct solver for a full table of costs, for calls too small to repay the general solver's setup.
//!
//! **Guarantee.** Every row gets a column, at a total that is [optimal](crate#what-optimal-means), and
//! exactly so for integers. The search runs in floating point, and its duals are then checked with
//! rounding accounted for. A table that fails the check is [declined](Outcome::Declined).
//!
//! **Cost.** At worst `rows² × columns` steps, eight at a time, and a few passes over the table if few
//! rows compete. Memory is linear in the columns: the table is read in place.
//!
//! **Source.** Shortest augmenting paths after a reduction of rows and columns: Jonker and Volgenant,
//! *A Shortest Augmenting Path Algorithm for Dense and Sparse Linear Assignment Problems* (1987), and for
//! rectangles Crouse, *On Implementing 2D Rectangular Assignment Algorithms* (2016).

mod gate;
mod pairing;
mod proof;
mod reduce;
mod search;
mod survey;
mod table;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, Simd, dispatch};

use crate::exact::{TOLERANCE, total};
use crate::space::MAX_DISTANCE;
use gate::Gate;
use pairing::{Pairing, Stop};
use survey::Survey;
use table::{AsGiven, Reading, Table};

/// Floats hold every integer up to twice this, so also the sum of any two below it.
const EXACT_INTEGERS: f64 = (1u64 << 52) as f64;

/// A table with no more rows than columns, and what is asked of it.
#[derive(Debug, Clone, Copy)]
pub struct Dense<'a> {
    /// Row after row. Infinity forbids a pair, or minus infinity under `maximize`.
    pub costs: &'a [f64],
    /// The length of a row.
    pub columns: usize,
    /// Whether the greatest total is wanted.
    pub maximize: bool,
    /// Whether the costs were integers, of which those beyond 2⁵³ may have been rounded.
    pub is_whole: bool,
    /// The table is declined once the searches have read so many costs.
    pub budget: u64,
}

/// What [`Dense::solve`] makes of a table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    /// The column of each row.
    Optimal(Vec<usize>),
    /// The forbidden pairs leave some row without a column.
    Infeasible,
    /// It is for the general solver: it is invalid, over the budget, or beyond double precision.
    Declined,
}

impl Dense<'_> {
    /// Solves the table on this thread. Among equal costs, each row takes the first free column.
    pub fn solve(&self) -> Outcome {
        self.solve_at(Level::new())
    }

    fn solve_at(&self, level: Level) -> Outcome {
        let Some(table) = Table::new(self.costs, self.columns, self.maximize) else {
            return Outcome::Declined;
        };
        match dispatch!(level, simd => self.assign(simd, &table)) {
            Ok(columns) => Outcome::Optimal(columns),
            Err(Stop::Infeasible) => Outcome::Infeasible,
            Err(Stop::Declined) => Outcome::Declined,
        }
    }

    #[inline(always)]
    fn assign<S: Simd>(&self, simd: S, table: &Table<'_>) -> Result<Vec<usize>, Stop> {
        let mut pairing = Pairing::new(table.rows, table.columns);
        let survey = Survey::of(simd, table, &mut pairing)?;
        if self.is_whole && survey.least.abs() > EXACT_INTEGERS {
            return Err(Stop::Declined);
        }
        // If each row has its own least cost, there is nothing to prove.
        if !pairing.is_full() {
            match Gate::find(simd, table, survey.magnitude) {
                Some(gate) => self.complete(simd, table, gate, &survey, &mut pairing)?,
                None => self.complete(simd, table, AsGiven, &survey, &mut pairing)?,
            }
        }
        // Below this total, no assignment has a cost that was rounded.
        if self.is_whole
            && pairing.pairs().map(|(a, b)| table.cost(a, b) - survey.least).sum::<f64>()
                >= EXACT_INTEGERS
        {
            return Err(Stop::Declined);
        }
        Ok(pairing.column_of)
    }

    /// Finds columns for the rows that lack one, and proves the result.
    #[inline(always)]
    fn complete<S: Simd>(
        &self,
        simd: S,
        table: &Table<'_>,
        reading: impl Reading,
        survey: &Survey,
        pairing: &mut Pairing,
    ) -> Result<(), Stop> {
        if reading.greatest(survey.magnitude) > MAX_DISTANCE {
            return Err(Stop::Declined);
        }
        if table.rows == table.columns {
            reduce::set_prices(simd, table, reading, &survey.row_minima, pairing)?;
        }
        search::complete(simd, table, reading, &survey.row_minima, pairing, self.budget)?;
        let tolerance = self.tolerance(table, survey, pairing).min(reading.margin());
        let is_proved = proof::holds(simd, table, reading, &survey.row_minima, pairing, tolerance);
        if is_proved { Ok(()) } else { Err(Stop::Declined) }
    }

    /// At most half of what the standard allows, so that the rounding of the bounds does not matter.
    ///
    /// Whichever tier sets the standard's cap, that is no less than the least of the magnitudes here.
    fn tolerance(&self, table: &Table<'_>, survey: &Survey, pairing: &Pairing) -> f64 {
        if self.is_whole {
            return 0.5;
        }
        let mut terms = Vec::with_capacity(table.rows);
        terms.extend(pairing.pairs().map(|(a, b)| table.cost(a, b)).filter(|&it| it != 0.0));
        let cap = terms.iter().fold(survey.least_gain.min(f64::MAX), |cap, it| cap.min(it.abs()));
        let share = TOLERANCE / 2.0;
        (share * cap * terms.len() as f64).min(share * total(&terms).abs())
    }
}
