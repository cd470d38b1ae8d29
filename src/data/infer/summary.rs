//! Rows that sum up the others, and so are no items.

use rayon::prelude::*;

use super::arbiter::Evidence;
use crate::data::message::{Code, Notices};
use crate::data::plan::Plan;
use crate::data::table::{Numbers, Origin, Statistic, Table, statistic};

/// The share by which a printed total may differ from the true one.
const ROUNDING: f64 = 1e-3;
/// Fewer rows than this add up to another one by chance.
const FEWEST_SUMMED: usize = 3;
/// More labels than this are a category, such as `total` beside `male` and `female`.
const MOST_LABELLED: usize = 1000;

/// Takes the evident summary rows out of a file's table, and has the plan skip them.
pub(super) fn remove(table: &mut Table, plan: &mut Plan, notices: &mut Notices) {
    let mut removed = Vec::new();
    for (row, evidence) in weigh(table) {
        let place = table.origin.place(row);
        match table.origin.line(row) {
            Some(_) if evidence.is_taken() => {
                notices.note(
                    Code::SummaryRow,
                    format!("{place} is skipped as a summary of other rows"),
                );
                removed.push(row);
            }
            line => {
                let warning = notices.warn(
                    Code::SummaryRow,
                    format!("{place} may sum up other rows, but is read as data"),
                );
                match line {
                    Some(line) => warning.advise(format!("pass `skip_lines {line}` if it is not")),
                    None => warning.advise("drop it if it is not"),
                }
            }
        }
    }
    plan.skip(removed.iter().filter_map(|&row| table.origin.line(row)).map(|line| line..=line));
    if !removed.is_empty() {
        table.remove_rows(&removed);
    }
}

/// The rows that may be summaries, in order, each with its evidence.
fn weigh(table: &Table) -> Vec<(usize, Evidence)> {
    let columns: Vec<&Numbers> = table.columns.iter().filter_map(|it| it.as_numbers()).collect();
    if columns.is_empty() || matches!(table.origin, Origin::Array | Origin::Features) {
        return Vec::new();
    }
    let labelled = labelled_rows(table);
    if labelled.is_empty() {
        return unlabelled_total(table, &columns).into_iter().collect();
    }
    let is_item = |row: &usize| labelled.binary_search_by_key(row, |it| it.0).is_err();
    let items: Vec<usize> = (0..table.len()).filter(is_item).collect();
    let mut overall = [None, None, None];
    let mut weighed = Vec::new();
    for (at, &(row, statistic)) in labelled.iter().enumerate() {
        let Some(slot) = overall.get_mut(statistic as usize) else { continue };
        let of_all: &Vec<f64> = slot.get_or_insert_with(|| compute(statistic, &columns, &items));
        // A subtotal covers the rows since the summary before it.
        let section: Vec<usize> =
            (at.checked_sub(1).map_or(0, |it| labelled[it].0 + 1)..row).collect();
        let agrees = |expected: &[f64]| {
            let (agreed, given) = agreement(&columns, row, expected);
            agreed * 2 >= given.max(1)
        };
        let is_true = agrees(of_all)
            || (section.len() > 1 && agrees(&compute(statistic, &columns, &section)));
        weighed.push((row, if is_true { Evidence::Clear } else { Evidence::Weak }));
    }
    // Beside a true total or mean, the likes of `Max` are suspect too.
    for block in labelled.chunk_by(|a, b| a.0 + 1 == b.0) {
        if block.iter().any(|it| weighed.contains(&(it.0, Evidence::Clear))) {
            let others = block.iter().filter(|it| it.1 == Statistic::Other);
            let grade = |row| {
                if is_other_statistic(&columns, row, &items) {
                    Evidence::Clear
                } else {
                    Evidence::Weak
                }
            };
            weighed.extend(others.map(|it| (it.0, grade(it.0))));
        }
    }
    // pandas labels the margin of a pivot table `All`.
    if weighed.is_empty() {
        return unlabelled_total(table, &columns).into_iter().collect();
    }
    weighed.sort_unstable();
    weighed
}

/// The rows whose first filled cell is the label of a summary.
fn labelled_rows(table: &Table) -> Vec<(usize, Statistic)> {
    /// Labels stand at the left, after an index at most.
    const LABEL_COLUMNS: usize = 3;
    let columns = table.columns.iter().take(LABEL_COLUMNS).filter(|it| it.tally().texts > 0);
    let columns: Vec<_> = columns.filter_map(|it| it.as_written()).collect();
    if columns.is_empty() {
        return Vec::new();
    }
    let label = |row| columns.iter().map(|cells| cells.get(row)).find(|cell| !cell.is_empty());
    let rows =
        (0..table.len()).into_par_iter().filter_map(|row| Some((row, statistic(label(row)?)?)));
    let mut rows: Vec<_> = rows.collect();
    rows.truncate(MOST_LABELLED);
    rows
}

/// A first or last row that is the sum of all the others, under some other label or none.
fn unlabelled_total(table: &Table, columns: &[&Numbers]) -> Option<(usize, Evidence)> {
    let len = Some(table.len()).filter(|&len| len > FEWEST_SUMMED)?;
    [len - 1, 0].into_iter().find_map(|row| {
        // A total of positive numbers exceeds them. That rules most tables out at once.
        let exceeds = |it: &&&Numbers| {
            let others = it.iter().enumerate().filter(|&(at, _)| at != row);
            it.get(row) > 0.0
                && others.map(|it| it.1).all(|other| other.is_nan() || other < it.get(row))
        };
        let exceeding: Vec<&Numbers> = columns.iter().filter(exceeds).copied().collect();
        let given = columns.iter().filter(|it| !it.get(row).is_nan()).count();
        if exceeding.len() * 2 < given.max(1) {
            return None;
        }
        let others: Vec<usize> = (0..len).filter(|&at| at != row).collect();
        let agreed = agreement(&exceeding, row, &compute(Statistic::Sum, &exceeding, &others)).0;
        let labels = table.columns.iter().find(|it| it.tally().texts > 0);
        let is_nameless = labels
            .is_some_and(|it| it.label(row).is_empty() || statistic(&it.label(row)).is_some());
        let evidence = match agreed {
            2.. if agreed * 2 > given && is_nameless => Evidence::Clear,
            2.. if agreed * 2 > given => Evidence::Weak,
            1 if given == 1 && (is_nameless || len > FEWEST_SUMMED + 1) => Evidence::Weak,
            _ => return None,
        };
        Some((row, evidence))
    })
}

fn values<'a>(column: &'a Numbers, rows: &'a [usize]) -> impl Iterator<Item = f64> + Clone + 'a {
    rows.iter().map(|&row| column.get(row)).filter(|value| !value.is_nan())
}

fn compute(statistic: Statistic, columns: &[&Numbers], rows: &[usize]) -> Vec<f64> {
    let of = |column: &&Numbers| {
        let values = values(column, rows);
        match statistic {
            Statistic::Sum => values.sum(),
            Statistic::Mean => values.clone().sum::<f64>() / values.count() as f64,
            Statistic::Median => {
                let mut sorted: Vec<f64> = values.collect();
                sorted.sort_unstable_by(f64::total_cmp);
                let middle = |len: usize| sorted.get(len / 2).copied().unwrap_or(f64::NAN);
                f64::midpoint(middle(sorted.len().saturating_sub(1)), middle(sorted.len()))
            }
            Statistic::Other => f64::NAN,
        }
    };
    columns.iter().map(of).collect()
}

/// In how many columns a row has the expected value, and in how many it has any.
fn agreement(columns: &[&Numbers], row: usize, expected: &[f64]) -> (usize, usize) {
    let given = columns.iter().map(|it| it.get(row)).zip(expected).filter(|it| !it.0.is_nan());
    (given.clone().filter(|&(found, &expected)| is_rounded(found, expected)).count(), given.count())
}

/// Whether `found` is `expected`, perhaps printed to one decimal or two.
fn is_rounded(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= ROUNDING * found.abs()
        || [10.0, 100.0].iter().any(|scale| (expected * scale).round() / scale == found)
}

/// Whether a row holds mostly the least, the greatest, the count or the spread of the items.
fn is_other_statistic(columns: &[&Numbers], row: usize, items: &[usize]) -> bool {
    let fits = |column: &&&Numbers| {
        let values = values(column, items);
        let count = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let squares: f64 = values.clone().map(|value| (value - mean).powi(2)).sum();
        let [sample, population] = [squares / (count - 1.0), squares / count];
        let (least, most) =
            (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        let known = [least, most, count, sample, population, sample.sqrt(), population.sqrt()];
        known.into_iter().any(|expected| is_rounded(column.get(row), expected))
    };
    let given = columns.iter().filter(|it| !it.get(row).is_nan()).count();
    columns.iter().filter(fits).count() * 2 > given
}
