//! Reads measured columns that may hold categories or missing values, and their weights.

use crate::data::dataset::Variables;
use crate::data::limits;
use crate::data::message::{Code, InputError, Notices, Result, counted, listed};
use crate::data::options::{Missing, ReadOptions};
use crate::data::plan::ColumnType;
use crate::data::table::{Numbering, Rows, Table, is_in_range};

/// Whether `measured` needs [`read`], since it is more than numbers in every cell.
pub(super) fn is_mixed(
    table: &Table,
    measured: &[usize],
    types: &[Option<ColumnType>],
    options: &ReadOptions,
) -> bool {
    let has_gaps = |&it: &usize| (0..table.len()).any(|row| table.columns[it].is_missing(row));
    measured.iter().any(|&it| types[it] == Some(ColumnType::Category))
        || (options.keeps_gaps() && measured.iter().any(has_gaps))
}

/// The numbers of the measured columns, with a number for each level and NaN for a missing value.
pub(super) fn read(
    table: &Table,
    measured: &[usize],
    types: &[Option<ColumnType>],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Rows, Variables)> {
    let (width, mut variables, mut values) = (measured.len(), Variables::default(), Vec::new());
    limits::reserve(&mut values, table.len() * width)?;
    values.resize(table.len() * width, f64::NAN);
    let mut gaps = Vec::new();
    for (at, &column) in measured.iter().enumerate() {
        let (cells, mut missing) = (&table.columns[column], 0);
        let mut levels = (types[column] == Some(ColumnType::Category)).then(Numbering::default);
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
            let (count, all) =
                (counted(levels.labels.len(), "level"), listed(levels.labels.iter()));
            notices.note(Code::Category, format!("column {label} is a category of {count}: {all}"));
            levels.doubt_lookalikes(&format!("levels of column {label}"), notices);
            variables.categories.push(at);
        }
    }
    variables.has_gaps = !gaps.is_empty();
    if variables.has_gaps && options.missing == Some(Missing::Mean) {
        notices.note(
            Code::Missing,
            format!("missing values are filled in from the other rows: {}", listed(gaps)),
        );
    } else if variables.has_gaps {
        notices
            .note(
                Code::Missing,
                format!(
                    "missing values count for no pair, so the time grows as n²: {}",
                    listed(gaps)
                ),
            )
            .advise("`missing drop` and `missing mean` are faster");
    }
    Ok((Rows::new(values, width), variables))
}

/// The weight of each measured column, or none if the options give none.
pub(super) fn weights(
    table: &Table,
    measured: &[usize],
    options: &ReadOptions,
) -> Result<Vec<f64>> {
    let mut weights = vec![None; if options.weights.is_empty() { 0 } else { measured.len() }];
    for (name, weight) in &options.weights {
        for column in table.heading.find_all(std::slice::from_ref(name))? {
            let refusal = |cause| InputError::new(cause).in_column(table.heading.label(column));
            let Some(at) = measured.iter().position(|&it| it == column) else {
                return Err(
                    refusal("it has a weight, but is not measured").advise("add it to `columns`")
                );
            };
            if weights[at].replace(*weight).is_some() {
                return Err(refusal("it has two weights"));
            }
        }
    }
    Ok(weights.into_iter().map(|it| it.unwrap_or(1.0)).collect())
}

/// Warns if one column's scale decides nearly all of an L_p distance.
pub(super) fn doubt_scales(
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
            .warn(
                Code::Scale,
                format!(
                    "the scale of column {} decides nearly all of the distance",
                    table.heading.label(measured[at])
                ),
            )
            .advise("pass `standardize` to let the other columns count, or `weights`");
    }
}
