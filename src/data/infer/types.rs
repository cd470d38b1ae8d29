//! Settles the types of the columns that are measured or compared.

use std::borrow::Cow;

use super::doubts::is_quantity;
use super::lexicon::{Hint, Role};
use super::{dates, places};
use crate::data::message::{Code, Notices, Result};
use crate::data::options::{MetricName, ReadOptions, ShapeKind};
use crate::data::plan::{ColumnType, Plan, Restricting};
use crate::data::table::Table;

/// `parts` are one table, or two whose measured columns correspond. `are_named` says that the user
/// chose those.
pub(super) fn settle(
    parts: &mut [(&Table, &mut Plan)],
    are_named: bool,
    notices: &mut Notices,
) -> Result<()> {
    let mut measured = Vec::new();
    for (table, plan) in parts.iter_mut() {
        let (heading, options) = (&table.heading, &plan.options);
        let own = heading.find_all(&options.columns)?;
        let Restricting { compared, during, scored, .. } = Restricting::find(heading, options)?;
        let mut numbers: Vec<usize> = compared.iter().map(|it| it.0).chain(during).collect();
        // An array has numbers by design. Columns that the user did not name are judged already.
        let is_named = are_named && !options.compares_text() && !table.is_array();
        let compared = numbers.len();
        for &column in own.iter().filter(|_| is_named).chain(&scored) {
            numbers.extend((!numbers.contains(&column)).then_some(column));
        }
        for (at, column) in numbers.into_iter().enumerate() {
            let found = dates::order(table, column, notices)?;
            if found.is_none() && at < compared {
                dates::doubt_unit(table, column, notices);
            }
            plan.types.extend(found.map(|it| (heading.reference(column), ColumnType::Dates(it))));
        }
        let dated = plan.types(heading)?;
        for column in scored.into_iter().filter(|&it| dated[it].is_none()) {
            if is_category(table, column) {
                plan.types.push((heading.reference(column), ColumnType::Category));
            } else {
                doubt_slope(table, column, notices);
            }
        }
        measured.push(own);
    }
    // The cells of both tables are the evidence, and the first plan has the verdict.
    let mut both = Cow::Borrowed(parts[0].0);
    for (&a, &b) in measured[0].iter().zip(measured.get(1).into_iter().flatten()) {
        if both.columns[a].tally().texts > 0 {
            both.to_mut().columns[a] = both.columns[a].followed_by(&parts[1].0.columns[b]);
        }
    }
    let (table, plan, measured) = (&*both, &mut *parts[0].1, &measured[0]);
    let (dated, Plan { options, types, .. }) = (plan.types(&table.heading)?, plan);
    let metric = options.metric.unwrap_or(MetricName::L2);
    let mut add = |column, kind| types.push((table.heading.reference(column), kind));
    match (&measured[..], options.shape) {
        _ if metric.compares_text() => {}
        (&[only], None) if dated[only].is_none() && places::holds_points(table, only) => {
            let (kind, metric) = places::of_points(table, only, options.metric, notices);
            options.metric = Some(metric);
            add(only, kind);
        }
        (&[only], Some(ShapeKind::Polygon)) if places::holds_geometry(table, only, "") => {
            add(only, ColumnType::Geometry)
        }
        (_, shape) => {
            for &column in measured.iter().filter(|&&it| dated[it].is_none()) {
                if shape.is_none() && metric.takes_variables() && is_category(table, column) {
                    doubt_category(table, column, notices);
                    add(column, ColumnType::Category);
                } else if let Some(kind) = places::of_angles(table, column) {
                    add(column, kind);
                }
            }
        }
    }
    options.metric = options.shape.map_or(options.metric.or(Some(metric)), |_| options.metric);
    draw_seed(options, notices);
    Ok(())
}

/// A random pairing draws a seed unless it is given one.
pub(crate) fn draw_seed(options: &mut ReadOptions, notices: &mut Notices) {
    if options.metric == Some(MetricName::Random)
        && options.measure.is_none()
        && options.seed.is_none()
    {
        // Short enough to type.
        let seed = *options.seed.insert(crate::random::fresh_seed() % 1_000_000_000);
        notices
            .note(Code::Seed, "a new seed is drawn")
            .advise(format!("`seed {seed}` repeats this pairing"));
    }
}

/// Whether a column holds the levels of a category, and not names or numbers gone wrong.
pub(crate) fn is_category(table: &Table, column: usize) -> bool {
    let cells = &table.columns[column];
    let has_levels = || cells.repeats() > 0 || table.heading.hint(column) == Hint::Category;
    cells.is_categorical()
        || (cells.as_numbers().is_none()
            && !cells.is_blank()
            && table.heading.role(column) != Role::Axis
            && !places::holds_angles(table, column)
            && !cells.sample().all(|cell| is_quantity(&cell))
            && has_levels())
}

/// Codes are numbers, so a score fits them with one slope. With two levels that is a category's fit.
fn doubt_slope(table: &Table, column: usize, notices: &mut Notices) {
    let (cells, hint) = (&table.columns[column], table.heading.hint(column));
    let is_padded =
        |cell: Cow<'_, str>| cell.len() > 1 && cell.starts_with('0') && cell.parse::<u64>().is_ok();
    let is_code = hint == Hint::Code || cells.sample().any(is_padded);
    if (is_code || hint == Hint::Category)
        && cells.as_numbers().is_some_and(|it| it.is_whole())
        && cells.len() - cells.repeats() > 2
    {
        let text =
            format!("column {} is fitted as a number, with one slope", table.heading.label(column));
        notices
            .add(Code::Category, is_code, text)
            .advise("write its levels as words if they have no order");
    }
}

fn doubt_category(table: &Table, column: usize, notices: &mut Notices) {
    /// More levels than this, most of them rare, suggest dates, names or numbers written as text.
    const FEW_LEVELS: usize = 12;
    let cells = &table.columns[column];
    let has_many = || cells.len() - cells.repeats() > FEW_LEVELS.max(cells.len() / 3);
    if !cells.is_categorical() && (table.heading.hint(column) == Hint::Date || has_many()) {
        let label = table.heading.label(column);
        notices
            .warn(Code::Category, format!("all the levels of column {label} are equally far apart"))
            .advise("write numbers if they have an order");
    }
}
