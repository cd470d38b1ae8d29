//! Costs between two sets, as a table of rows against columns.

use std::sync::Arc;

use rayon::prelude::*;

use super::cost_cells::{cost, tell_gaps};
use super::division::{Sets, read_capacities};
use super::pairs;
use super::signs::{holds_names, is_series, names_members, treatment};
use crate::data::choices::InputKind;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::hints::{Hint, is_among};
use crate::data::items::Items;
use crate::data::names::{Role, words};
use crate::data::notice::Notices;
use crate::data::number::is_number;
use crate::data::options::{ReadOptions, Rules};
use crate::data::phrases::{counted, listed};
use crate::data::points;
use crate::data::purpose::counts_rows;
use crate::data::rows::Rows;
use crate::data::summary::is_summary_label;
use crate::data::table::Table;

const NOT_COSTS: &str =
    "pass `sides COLUMN` or a second file to measure rows, or `input matrix` for costs";

pub(super) fn read(table: &Table, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    let for_rows = ReadOptions { id: None, columns: Vec::new(), ..options.clone() }.table_option();
    if let Some(name) = for_rows.or((options.input == Some(InputKind::Table)).then_some("input")) {
        return Err(InputError::of_option(
            name,
            " is for rows to measure, but one table alone holds costs",
        )
        .advise("pass `sides COLUMN` or a second file"));
    }
    let capacity = table.heading.find(options.capacity.as_ref())?;
    let free: Vec<usize> = (0..table.width()).filter(|&it| Some(it) != capacity).collect();
    if options.input.is_none()
        && let Some(column) = treatment(table)
    {
        let label = table.heading.label(column);
        let error = InputError::new(format!(
            "one table alone holds costs, but column {label} looks like a treatment"
        ));
        return Err(error.advise(format!("pass `sides {label}`, or `input matrix` for costs")));
    }
    match pairs::columns(table, &free, options, notices)? {
        Some(columns) => pairs::read(table, columns, options, notices),
        None => read_rectangle(table, &free, options, notices),
    }
}

/// The leading columns that label the rows.
fn label_columns(table: &Table, free: &[usize], notices: &mut Notices) -> Vec<usize> {
    let heading = &table.heading;
    let is_label = |&&column: &&usize| {
        let is_named = heading.role(column).names_rows()
            || matches!(
                Hint::of(heading.name(column)),
                Hint::Key | Hint::Index | Hint::Number | Hint::Name
            );
        holds_names(table, column) || is_named
    };
    let labels: Vec<usize> = free.iter().take_while(is_label).copied().collect();
    let is_distinct = |&&it: &&usize| {
        table.columns[it].as_numbers().is_some_and(|it| it.is_whole())
            && table.columns[it].repeats() == 0
    };
    let Some((&column, others)) = free.split_first().filter(|it| {
        labels.is_empty() && !it.1.is_empty() && !table.is_array() && is_distinct(&it.0)
    }) else {
        return labels;
    };
    let (name, label) = (heading.name(column), heading.label(column));
    let are_numbered = others.iter().all(|&it| is_number(heading.name(it))) && !is_number(name);
    if are_numbered
        || (names_members(name) && !others.iter().any(|&it| names_members(heading.name(it))))
        || (is_series(table, others) && !is_series(table, free))
    {
        return vec![column];
    }
    let numbers = table.columns[column].as_numbers().filter(|_| table.len() > 2);
    let is_unlike = !heading.names.is_empty() && Hint::of(name) != Hint::Variable;
    let is_taken = is_unlike && numbers.is_some_and(counts_rows);
    if numbers.is_some_and(|it| counts_rows(it) || (is_unlike && it.iter().is_sorted())) {
        let reading = if is_taken { "the rows' names" } else { "costs" };
        notices
            .warn(format!("column {label} counts up, and is read as {reading}"))
            .advise(format!("pass `id {label}`, or choose the costs with `columns`"));
    }
    is_taken.then_some(column).into_iter().collect()
}

fn read_rectangle(
    table: &Table,
    free: &[usize],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    let heading = &table.heading;
    let (mut columns, mut id) =
        (heading.find_all(&options.columns)?, heading.find(options.id.as_ref())?);
    if columns.is_empty() {
        let free: Vec<usize> = free.iter().copied().filter(|&it| Some(it) != id).collect();
        let labels = label_columns(table, &free, notices);
        let is_sum = |&it: &usize| {
            is_summary_label(heading.name(it))
                && Some(&it) == free.last()
                && free.len() > labels.len() + 2
        };
        let is_void = |&it: &usize| {
            table.columns[it].is_blank() && heading.name(it).is_empty() && !heading.names.is_empty()
        };
        let unused: Vec<usize>;
        (unused, columns) =
            free.iter().skip(labels.len()).partition(|it| is_sum(it) || is_void(it));
        if unused.iter().any(is_sum) {
            notices
                .warn(format!("columns not read as costs: {}", listed(heading.labels(&unused))))
                .advise("choose with `columns`");
        }
        id = id.or(labels.iter().copied().min_by_key(|&it| heading.role(it) == Role::Index));
    } else if id.is_none() && options.rules != Rules::Recorded {
        id = free.iter().copied().find(|it| !columns.contains(it) && holds_names(table, *it));
    }
    if columns.is_empty() {
        return Err(InputError::new("there is no column of costs").advise(NOT_COSTS));
    }
    if options.input.is_none() {
        doubt_rectangle(table, &columns, id.is_some() || options.capacity.is_some(), notices)?;
    }
    let costs = match points::whole_block(table, &columns).filter(|it| {
        it.values
            .par_chunks(1 << 14)
            .all(|run| run.iter().fold(true, |all, &it| all & (it > f64::NEG_INFINITY)))
    }) {
        Some(block) => block,
        None => {
            let cells = (0..table.len())
                .flat_map(|row| columns.iter().map(move |&column| cost(table, row, column)));
            Rows::new(
                cells.collect::<Result<_>>().map_err(|it| {
                    if options.input.is_none() { it.advise(NOT_COSTS) } else { it }
                })?,
                columns.len(),
            )
        }
    };
    let gaps = costs.values.iter().enumerate().filter(|it| it.1.is_infinite());
    tell_gaps(
        table,
        gaps.map(|(at, _)| (at / columns.len(), columns[at % columns.len()])),
        notices,
    );
    let lens = [table.len(), columns.len()];
    let sets = Sets {
        capacities: read_capacities(table, options, |_| true)?,
        ..Sets::in_turn(lens, ["rows".into(), "columns".into()])
    };
    let description =
        format!("the costs of {} against {}", counted(lens[0], "row"), counted(lens[1], "column"));
    let mut dataset = Dataset::new(options, InputKind::Matrix, Items::Costs(costs), description);
    (dataset.read_as.columns, dataset.read_as.id) =
        (heading.references(&columns), id.map(|it| heading.reference(it)));
    let ids = (id.is_some() || !heading.names.is_empty()).then(|| {
        let rows = (0..lens[0]).map(|row| {
            id.map_or_else(|| row.to_string().into(), |it| table.columns[it].label(row))
        });
        let names = columns.iter().enumerate().map(|(at, &it)| {
            if heading.names.is_empty() { at.to_string().into() } else { heading.name(it).into() }
        });
        Arc::new(rows.chain(names).collect())
    });
    Ok(Dataset { ids, columns: heading.labels(&columns), sets: Some(sets), ..dataset })
}

/// Refuses, or warns of, a table whose rows look like items and not like costs.
fn doubt_rectangle(
    table: &Table,
    columns: &[usize],
    has_names: bool,
    notices: &mut Notices,
) -> Result<()> {
    /// A table with so many rows to a column, and no names, is more likely a cloud of points.
    const TALL: usize = 50;
    let heading = &table.heading;
    let is_axis = |&it: &usize| {
        matches!(heading.role(it), Role::Latitude | Role::Longitude)
            || ["x", "y"].contains(&heading.name(it))
    };
    let axes: Vec<usize> = columns.iter().copied().filter(is_axis).collect();
    if axes.len() > 1 {
        let cause = format!(
            "one table alone holds costs, but columns {} look like coordinates",
            listed(heading.labels(&axes))
        );
        return Err(InputError::new(cause).advise(NOT_COSTS));
    }
    let is_capacity = |&&it: &&usize| {
        words(heading.name(it))
            .iter()
            .any(|word| is_among(word, "capacity places seats slots quota supply"))
    };
    if let Some(label) = columns.iter().find(is_capacity).map(|&it| heading.label(it)) {
        notices
            .warn(format!("column {label} is read as costs"))
            .advise(format!("pass `capacity {label}`, or `input matrix`"));
    }
    let quantities =
        columns.iter().filter(|&&it| Hint::of(heading.name(it)) == Hint::Quantity).count();
    if (quantities * 2 >= columns.len() && !is_series(table, columns))
        || (!has_names && table.len() > TALL * columns.len())
    {
        notices
            .warn("the table is read as costs, rows against columns, but its rows may be items")
            .advise(NOT_COSTS);
    }
    Ok(())
}
