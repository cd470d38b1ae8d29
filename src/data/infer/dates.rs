//! Whether a column that is measured or compared holds dates, and in which order their parts come.

use std::borrow::Cow;

use super::arbiter::{Evidence, Question};
use super::lexicon::Hint;
use super::purpose::{Inquiry, Purpose};
use crate::data::message::{Code, InputError, Notices, Result, quoted};
use crate::data::table::date::{self, DateOrder};
use crate::data::table::{Column, Table};

/// Fewer numbers than this may look like dates by chance.
const FEWEST_BY_DESIGN: usize = 4;

const ORDERS: [DateOrder; 3] = [DateOrder::Year, DateOrder::Day, DateOrder::Month];

/// Whether all the cells are texts that read as dates, in one order or another.
pub(super) fn are_written(cells: &Column) -> bool {
    cells.as_numbers().is_none()
        && !cells.is_blank()
        && cells.sample().all(|it| is_date(&it, &ORDERS))
}

fn is_date(cell: &str, orders: &[DateOrder]) -> bool {
    orders.iter().any(|&order| date::days(cell, order).is_some())
}

/// The order that reads the most cells. It is an error if the column leaves it open.
pub(super) fn order(
    table: &Table,
    column: usize,
    notices: &mut Notices,
) -> Result<Option<DateOrder>> {
    let (cells, label) = (&table.columns[column], table.heading.label(column));
    let (is_numeric, hint) = (cells.as_numbers().is_some(), table.heading.hint(column));
    // Only a name can tell that 31012024 is no quantity.
    let orders = &ORDERS[..if is_numeric && hint != Hint::Date { 1 } else { 3 }];
    if cells.as_numbers().is_some_and(|it| it.range().1 < 1e6) {
        return Ok(None);
    }
    let (count, dates) =
        (cells.sample().count(), cells.sample().filter(|it| is_date(it, orders)).count());
    let evidence = match hint {
        _ if 2 * dates <= count => Evidence::None,
        _ if !is_numeric => Evidence::Clear,
        Hint::Date => Evidence::Clear,
        // Among many dates, one such as 99999999 is a fault, and no sign of a quantity.
        _ if (count - dates) * 10 > count => Evidence::Weak,
        Hint::Quantity if dates < FEWEST_BY_DESIGN => Evidence::Weak,
        _ if dates < FEWEST_BY_DESIGN => Evidence::Strong,
        _ => Evidence::Clear,
    };
    let question = Question {
        code: Code::Dates,
        subject: &format!("column {label} is"),
        proposed: "dates",
        usual: "plain numbers",
        remedy: "write dates as 2024-01-31, and other numbers in a larger unit",
    };
    if !question.settle(evidence, notices) {
        return Ok(None);
    } else if cells.sample().filter(|it| date::days(it, DateOrder::Year).is_some()).count() == dates
    {
        doubt_century(table, column, DateOrder::Year, notices);
        return Ok(Some(DateOrder::Year));
    }
    let read =
        |row: usize| [DateOrder::Day, DateOrder::Month].map(|it| date::days(&cells.label(row), it));
    let telling = (0..table.len()).map(read).find(|[a, b]| a.is_some() != b.is_some());
    let order = match (telling, (0..table.len()).find(|&row| matches!(read(row), [a, b] if a != b)))
    {
        (None, Some(row)) => {
            let cause = format!(
                "{} may have its day or its month first, and no date in the column tells which",
                quoted(&cells.label(row))
            );
            return Err(table
                .fault(row, column, InputError::new(cause))
                .advise("write them as 2024-01-31"));
        }
        (Some([None, _]), _) => DateOrder::Month,
        _ => DateOrder::Day,
    };
    doubt_century(table, column, order, notices);
    Ok(Some(order))
}

/// Warns if a condition compares what seem to be dates, in a form that does not count days.
pub(super) fn doubt_unit(table: &Table, column: usize, notices: &mut Notices) {
    /// A count of days is less, and eight digits are judged by [`order`].
    const MOST_DAYS: f64 = 1e5;
    let high = table.columns[column].as_numbers().map_or(0.0, |it| it.range().1);
    let suspicion = Inquiry::new(table).suspicion(column);
    if high > MOST_DAYS
        && !(1e7..1e8).contains(&high)
        && suspicion.is_some_and(|it| it.purpose == Purpose::Date)
    {
        let label = table.heading.label(column);
        notices
            .warn(
                Code::Dates,
                format!("column {label} may hold dates, but is compared as plain numbers"),
            )
            .advise("write dates as 2024-01-31 to count in days");
    }
}

/// A year of two digits may be in another century, or be a day.
fn doubt_century(table: &Table, column: usize, order: DateOrder, notices: &mut Notices) {
    let short = |cell: Cow<'_, str>| {
        let plain = date::plain(&cell, order).filter(|it| !cell.contains(&it[..4]))?;
        Some(format!(
            "in column {}, {} is taken for {plain}",
            table.heading.label(column),
            quoted(&cell)
        ))
    };
    if let Some(text) = table.columns[column].sample().find_map(short) {
        notices.warn(Code::Dates, text).advise("write years with four digits");
    }
}
