//! A grid of masses as a table: one row for each cell, with its indexes and then its mass.

use crate::data::limits::{self, ROWS};
use crate::data::message::{InputError, Result};
use crate::data::table::{Rows, Table};

/// The measured peak of a transport, for each index and mass of a cell.
const BYTES_PER_VALUE: usize = 64;

pub(super) fn cells(grid: &Table) -> Result<Table> {
    let mut axes = [&[grid.len()], &grid.heading.axes[..]].concat();
    axes.extend((axes.len() == 1 && grid.width() > 1).then_some(grid.width()));
    let (len, mut values) = (grid.len().saturating_mul(grid.width()), Vec::new());
    ROWS.check(len)?;
    limits::check_memory(len.saturating_mul((axes.len() + 1) * BYTES_PER_VALUE))?;
    for cell in 0..len {
        let (row, column) = (cell / grid.width(), cell % grid.width());
        let mut stride = len;
        values.extend(axes.iter().map(|&axis| {
            stride /= axis;
            (cell / stride % axis) as f64
        }));
        match grid.columns[column].number(row) {
            mass if mass < 0.0 => {
                return Err(grid.fault(
                    row,
                    column,
                    InputError::new(format!("the mass {mass} is negative")),
                ));
            }
            mass if mass.is_finite() => values.push(mass),
            _ => return Err(grid.refusal(row, column)),
        }
    }
    Ok(Table::of_array(Rows::new(values, axes.len() + 1)))
}
