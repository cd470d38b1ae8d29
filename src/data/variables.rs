//! Reads measured columns that may hold categories or missing values, and their weights.

use super::choices::Missing;
use super::doubts::is_quantity;
use super::error::{InputError, Result};
use super::hints::Hint;
use super::labels::Numbering;
use super::limits;
use super::metric::MetricName;
use super::names::Role;
use super::notice::Notices;
use super::number::is_in_range;
use super::options::ReadOptions;
use super::phrases::{counted, listed, quoted};
use super::places;
use super::rows::Rows;
use super::table::Table;
use crate::space::Columns;

/// What is known of the measured columns beyond their numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Variables {
    /// Which of them are categories. Their levels are numbered in order of appearance.
    pub(crate) categories: Vec<usize>,
    /// One for each, or none.
    pub(crate) weights: Vec<f64>,
    /// Whether some values are missing, and so NaN.
    pub(crate) has_gaps: bool,
}

impl Variables {
    /// How to measure them, unless they are plain numbers.
    pub(crate) fn columns(&self, options: &ReadOptions) -> Option<Columns> {
        let mut columns = Columns::new();
        if !self.categories.is_empty() {
            columns = columns.categories(self.categories.iter().copied());
        }
        if !self.weights.is_empty() {
            columns = columns.weights(self.weights.iter().copied());
        }
        if options.standardize {
            columns = columns.standardize();
        }
        if self.has_gaps && options.missing == Some(Missing::Mean) {
            columns = columns.fill_missing();
        }
        Some(columns).filter(|it| *it != Columns::new())
    }
}

/// Whether a column holds the levels of a category, and not names or numbers gone wrong.
pub(crate) fn is_category(table: &Table, column: usize) -> bool {
    let cells = &table.columns[column];
    let has_levels =
        || cells.repeats() > 0 || Hint::of(table.heading.name(column)) == Hint::Category;
    cells.is_categorical()
        || (cells.as_numbers().is_none()
            && !cells.is_blank()
            && table.heading.role(column) != Role::Axis
            && !places::holds_angles(table, column)
            && !cells.sample().all(|cell| is_quantity(&cell))
            && has_levels())
}

/// Whether `measured` needs [`read`], since it is more than numbers in every cell.
pub(crate) fn is_mixed(
    table: &Table,
    measured: &[usize],
    metric: MetricName,
    options: &ReadOptions,
) -> bool {
    let has_gaps =
        |&column: &usize| (0..table.len()).any(|row| table.columns[column].is_missing(row));
    metric.takes_variables()
        && (measured.iter().any(|&column| is_category(table, column))
            || (options.keeps_gaps() && measured.iter().any(has_gaps)))
}

/// The numbers of the measured columns, with a number for each level and NaN for a missing value.
pub(crate) fn read(
    table: &Table,
    measured: &[usize],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Rows, Variables)> {
    let (width, mut variables, mut values) = (measured.len(), Variables::default(), Vec::new());
    limits::reserve(&mut values, table.len() * width)?;
    values.resize(table.len() * width, f64::NAN);
    let mut gaps = Vec::new();
    for (at, &column) in measured.iter().enumerate() {
        let (cells, mut levels) =
            (&table.columns[column], is_category(table, column).then(Numbering::default));
        let mut missing = 0;
        for row in 0..table.len() {
            values[row * width + at] = match (&mut levels, cells.is_missing(row)) {
                (_, true) if options.keeps_gaps() => {
                    missing += 1;
                    continue;
                }
                (Some(levels), false) => levels.number(&cells.label(row)) as f64,
                (None, false) if is_in_range(cells.number(row)) => cells.number(row),
                _ => return Err(table.value_refusal(row, column)),
            };
        }
        let label = table.heading.label(column);
        if missing == table.len() {
            return Err(InputError::new("it has no values").in_column(label));
        }
        gaps.extend((missing > 0).then(|| format!("{missing} in {label}")));
        if let Some(levels) = levels {
            tell_levels(table, column, &levels, notices);
            variables.categories.push(at);
        }
    }
    variables.has_gaps = !gaps.is_empty();
    if variables.has_gaps && options.missing == Some(Missing::Mean) {
        notices.note(format!("missing values are filled in from the other rows: {}", listed(gaps)));
    } else if variables.has_gaps {
        notices
            .note(format!(
                "missing values count for no pair, so the time grows as n²: {}",
                listed(gaps)
            ))
            .advise("`missing drop` and `missing mean` are faster");
    }
    Ok((Rows::new(values, width), variables))
}

fn tell_levels(table: &Table, column: usize, levels: &Numbering, notices: &mut Notices) {
    /// More levels than this, most of them rare, suggest dates, names or numbers written as text.
    const FEW_LEVELS: usize = 12;
    let (label, count) = (table.heading.label(column), levels.labels.len());
    let is_doubtful = !table.columns[column].is_categorical()
        && (Hint::of(table.heading.name(column)) == Hint::Date
            || count > FEW_LEVELS.max(table.len() / 3));
    let text = format!(
        "column {label} is a category of {}: {}",
        counted(count, "level"),
        listed(levels.labels.iter())
    );
    let notice = notices.add(is_doubtful, text);
    if is_doubtful {
        notice.advise("all its levels are equally far apart; write numbers if they have an order");
    }
    if let Some((a, b)) = levels.lookalikes() {
        notices.warn(format!(
            "{} and {} are different levels of column {label}",
            quoted(a),
            quoted(b)
        ));
    }
}

/// The stated weights by column of the table. Each must be of a measured column.
pub(crate) fn weights(
    table: &Table,
    measured: &[usize],
    options: &ReadOptions,
) -> Result<Vec<(usize, f64)>> {
    let mut weights: Vec<(usize, f64)> = Vec::new();
    for (name, weight) in &options.weights {
        if !(0.0..f64::INFINITY).contains(weight) {
            return Err(InputError::of_option(
                "weights",
                format!(": {weight} is not finite and at least 0"),
            ));
        }
        for column in table.heading.find_all(std::slice::from_ref(name))? {
            let refusal = |cause| InputError::new(cause).in_column(table.heading.label(column));
            if !measured.contains(&column) {
                return Err(
                    refusal("it has a weight, but is not measured").advise("add it to `columns`")
                );
            }
            if weights.iter().any(|it| it.0 == column) {
                return Err(refusal("it has two weights"));
            }
            weights.push((column, *weight));
        }
    }
    Ok(weights)
}

/// Warns if one column's scale decides nearly all of an L_p distance.
pub(crate) fn doubt_scales(
    table: &Table,
    measured: &[usize],
    rows: &Rows,
    variables: &Variables,
    notices: &mut Notices,
) {
    /// A column with this share of the variance has ten times the spread of all the others.
    const NEARLY_ALL: f64 = 0.99;
    /// Enough rows to judge by, taken from all over the table.
    const SAMPLE: usize = 2000;
    /// The axes of a map or a room share a unit, however long and thin it is.
    const MOST_AXES: usize = 3;
    let is_axis = |&column: &usize| match table.heading.name(column).to_lowercase().as_str() {
        "" => measured.len() <= MOST_AXES,
        name => matches!(name, "x" | "y" | "z"),
    };
    if rows.len() < 3 || measured.len() != rows.width || measured.iter().all(is_axis) {
        return;
    }
    let variance = |at: usize| {
        let cells = (0..rows.len())
            .step_by(rows.len().div_ceil(SAMPLE))
            .map(|row| rows.values.value(row, at, rows.width));
        let cells: Vec<f64> = cells.filter(|x| !x.is_nan()).collect();
        let mean = |of: &dyn Fn(f64) -> f64| {
            cells.iter().map(|&x| of(x)).sum::<f64>() / cells.len().max(1) as f64
        };
        let middle = mean(&|x| x - cells[0]);
        let variance = mean(&|x| (x - cells[0] - middle).powi(2));
        // A category's indicators vary by less than 1 in all.
        if variables.categories.contains(&at) { variance.min(1.0) } else { variance }
    };
    let variances: Vec<f64> = (0..rows.width).map(variance).collect();
    let total: f64 = variances.iter().sum();
    if let Some(at) = variances.iter().position(|&it| it >= NEARLY_ALL * total)
        && variances.iter().filter(|&&it| it > 0.0).count() > 1
    {
        notices
            .warn(format!(
                "the scale of column {} decides nearly all of the distance",
                table.heading.label(measured[at])
            ))
            .advise("pass `standardize` to let the other columns count, or `weights`");
    }
}
