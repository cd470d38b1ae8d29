//! The cells of a table of costs, whichever way it is laid out.

use crate::data::crosstable::is_gap;
use crate::data::error::Result;
use crate::data::notice::Notices;
use crate::data::phrases::counted;
use crate::data::table::Table;

/// A cell's cost, which is infinite if the pair cannot be made.
pub(super) fn cost(table: &Table, row: usize, column: usize) -> Result<f64> {
    match table.columns[column].number(row) {
        value if value.is_finite() => Ok(value),
        value
            if value.is_infinite()
                || (value.is_nan() && is_gap(&table.columns[column].label(row))) =>
        {
            Ok(f64::INFINITY)
        }
        _ => Err(table.refusal(row, column)),
    }
}

/// Infinity is a ban. Any other gap may be a loss.
pub(super) fn tell_gaps(
    table: &Table,
    gaps: impl Iterator<Item = (usize, usize)>,
    notices: &mut Notices,
) {
    let (mut count, mut unclear) = (0, None);
    for (row, column) in gaps {
        count += 1;
        unclear = unclear
            .or((table.columns[column].number(row) != f64::INFINITY).then_some((row, column)));
    }
    let text = format!("{} with no finite cost cannot be made", counted(count, "pair"));
    match unclear {
        Some((row, column)) => notices
            .warn(format!("{text}, as at {}", table.place(row, column)))
            .advise("write Inf to say so"),
        None if count > 0 => _ = notices.note(text),
        None => {}
    }
}
