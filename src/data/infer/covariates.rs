//! The columns whose balance is reported.

use super::dates;
use super::lexicon::Hint;
use crate::data::plan::Restricting;
use crate::data::table::Table;

/// In a wider table, only the columns that are measured or scored are compared.
const MOST_COVARIATES: usize = 1000;

/// Every column that does not label the rows, measured or not.
pub(super) fn choose(
    table: &Table,
    measured: &[usize],
    id: Option<usize>,
    restricting: &Restricting,
) -> Vec<usize> {
    let mut is_used = vec![false; table.width()];
    measured.iter().chain(&restricting.scored).for_each(|&it| is_used[it] = true);
    let is_other = |column: usize| {
        let is_label = table.heading.role(column).names_rows()
            || dates::are_written(&table.columns[column])
            || matches!(
                table.heading.hint(column),
                Hint::Index | Hint::Key | Hint::Code | Hint::Date | Hint::Name
            );
        let has_use = [id, restricting.sides, restricting.capacity].contains(&Some(column))
            || restricting.bookkeeping().any(|it| it == column);
        !is_label && !has_use
    };
    (0..table.width())
        .filter(|&it| is_used[it] || (table.width() <= MOST_COVARIATES && is_other(it)))
        .collect()
}
