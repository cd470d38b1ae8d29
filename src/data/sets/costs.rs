//! Costs between two sets: a table of rows against columns, or one pair a row.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Sets, read_capacities, sides};
use crate::data::choices::InputKind;
use crate::data::crosstable::is_gap;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::evidence::Evidence;
use crate::data::hints::{Hint, is_among};
use crate::data::items::Items;
use crate::data::labels::{Labels, Numbering, count_distinct};
use crate::data::names::{Role, words};
use crate::data::notice::Notices;
use crate::data::number::is_in_range;
use crate::data::options::{ReadOptions, Rules};
use crate::data::phrases::{counted, listed, quoted};
use crate::data::purpose::counts_rows;
use crate::data::rows::Rows;
use crate::data::summary::is_summary_label;
use crate::data::table::Table;
use crate::data::{edges, ends, points};
use crate::graph::Edge;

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
        && let Some(column) = sides::treatment(table)
    {
        let label = table.heading.label(column);
        let error = InputError::new(format!(
            "one table alone holds costs, but column {label} looks like a treatment"
        ));
        return Err(error.advise(format!("pass `sides {label}`, or `input matrix` for costs")));
    }
    match pair_columns(table, &free, options, notices)? {
        Some(columns) => read_pairs(table, columns, options, notices),
        None => read_rectangle(table, &free, options, notices),
    }
}

fn holds_names(table: &Table, column: usize) -> bool {
    let cells = &table.columns[column];
    cells.as_numbers().is_none() && !cells.sample().all(|it| is_gap(&it))
}

/// The two ends and the cost, if the table has one pair a row.
fn pair_columns(
    table: &Table,
    free: &[usize],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<[usize; 3]>> {
    let stated = table.heading.find_all(&options.columns)?;
    let is_index = |&&it: &&usize| free.len() > 3 && table.heading.role(it) == Role::Index;
    let among: Vec<usize> = if stated.is_empty() {
        free.iter().filter(|it| !is_index(it)).copied().collect()
    } else {
        stated
    };
    let found = ends::find(table)
        .filter(|it| it.ends.iter().chain(&it.weight).all(|it| among.contains(it)));
    let named = found
        .filter(|it| it.evidence.is_taken() && (among.len() != 3 || options.columns.is_empty()));
    let named = named.and_then(|it| Some([it.ends[0], it.ends[1], it.weight?]));
    let only = <[usize; 3]>::try_from(&among[..]).ok().map(|mut it| {
        it.sort_by_key(|&column| {
            !holds_names(table, column) && ends::is_weight_name(table.heading.name(column))
        });
        it
    });
    match (options.input, named.or(only)) {
        (Some(InputKind::Edges), None) => edges::columns(table, found, options).map(Some),
        (Some(InputKind::Edges), columns) => Ok(columns),
        (Some(_), _) | (_, None) => Ok(None),
        (None, Some(columns @ [a, b, cost])) => {
            let [first, second] = [a, b].map(|it| &table.columns[it]);
            let are_labels = [first, second]
                .iter()
                .all(|it| it.as_numbers().is_none_or(|it| it.is_whole() && it.range().0 >= 0.0));
            let is_list = || {
                count_distinct(table.len(), |row| (first.label(row), second.label(row)))
                    == table.len()
                    && first.repeats().min(second.repeats()) > 0
            };
            let is_cost = |column| ends::is_weight_name(table.heading.name(column));
            let evidence = match found.map_or(Evidence::None, |it| it.evidence) {
                _ if options.id.is_some() || !are_labels || holds_names(table, cost) => {
                    Evidence::None
                }
                _ if holds_names(table, b) || (is_cost(cost) && !is_cost(b)) => Evidence::Clear,
                evidence if evidence.is_taken() => evidence,
                _ if holds_names(table, a) && first.repeats() > 0 => Evidence::Strong,
                _ if table.len() <= 3 || !is_list() => Evidence::None,
                _ if first.as_numbers().is_some_and(|it| it.iter().is_sorted())
                    || 2 * first.repeats().min(second.repeats()) > table.len() =>
                {
                    Evidence::Strong
                }
                _ => Evidence::Weak,
            };
            if evidence.is_close() {
                let [taken, other] = if evidence.is_taken() {
                    ["one pair a row", "rows against columns"]
                } else {
                    ["rows against columns", "one pair a row"]
                };
                notices
                    .warn(format!("the costs are read as {taken}, but may be {other}"))
                    .advise("pass `input edges` or `input matrix`");
            }
            Ok(evidence.is_taken().then_some(columns))
        }
    }
}

/// A cell's cost, which is infinite if the pair cannot be made.
fn cost(table: &Table, row: usize, column: usize) -> Result<f64> {
    match table.columns[column].number(row) {
        value if is_in_range(value) => Ok(value),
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
fn tell_gaps(table: &Table, gaps: impl Iterator<Item = (usize, usize)>, notices: &mut Notices) {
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

fn read_pairs(
    table: &Table,
    columns @ [a, b, weight]: [usize; 3],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    let (mut ends, mut names) =
        ([Vec::new(), Vec::new()], [Numbering::default(), Numbering::default()]);
    for (side, column) in [a, b].into_iter().enumerate() {
        edges::check_vertices(table, column, options, notices)?;
        ends[side] =
            table.columns[column].labels().iter().map(|it| names[side].number(it)).collect();
        if let Some((a, b)) = names[side].lookalikes() {
            notices.warn(format!("{} and {} are different vertices", quoted(a), quoted(b)));
        }
    }
    let lens = names.each_ref().map(|it| it.labels.len());
    let costs: Vec<f64> =
        (0..table.len()).map(|row| cost(table, row, weight)).collect::<Result<_>>()?;
    tell_gaps(
        table,
        (0..costs.len()).filter(|&row| costs[row].is_infinite()).map(|row| (row, weight)),
        notices,
    );
    let edge = |row: usize| {
        costs[row].is_finite().then(|| Edge::new(ends[0][row], lens[0] + ends[1][row], costs[row]))
    };
    let edges: Vec<Edge> = (0..costs.len()).filter_map(edge).collect();
    if let repeats @ 1.. = edges.len() - count_distinct(edges.len(), |at| edges[at].ends()) {
        notices.warn(format!(
            "the pair of {} is listed earlier too, and its best cost counts",
            counted(repeats, "row")
        ));
    }
    let mut sets = Sets::in_turn(lens, [a, b].map(|it| table.heading.label(it)));
    if let Some(by_row) = read_capacities(table, options, |_| true)? {
        let capacities = sets.capacities.insert(Vec::new());
        for (row, (&vertex, capacity)) in ends[0].iter().zip(by_row).enumerate() {
            capacities.extend((vertex == capacities.len()).then_some(capacity));
            if capacities[vertex] != capacity {
                return Err(table.fault(
                    row,
                    a,
                    InputError::new(format!(
                        "its capacity is {capacity} here, but {} above",
                        capacities[vertex]
                    )),
                ));
            }
        }
    }
    let description = format!(
        "{} between {} in column {} and {} in column {}, at the costs in column {}",
        counted(edges.len(), "edge"),
        lens[0],
        sets.names[0],
        lens[1],
        sets.names[1],
        table.heading.label(weight)
    );
    let mut dataset = Dataset::new(
        options,
        InputKind::Edges,
        Items::Graph { vertices: lens[0] + lens[1], edges },
        description,
    );
    (dataset.read_as.columns, dataset.read_as.id) = (table.heading.references(&columns), None);
    let ids = Some(Arc::new(Labels::joined(names.iter().map(|it| &it.labels))));
    Ok(Dataset { ids, columns: table.heading.labels(&columns), sets: Some(sets), ..dataset })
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
    let counts = |&&it: &&usize| {
        labels.is_empty()
            && free.len() > 1
            && table.len() > 2
            && !table.is_array()
            && table.columns[it].as_numbers().is_some_and(counts_rows)
    };
    let Some(&column) = free.first().filter(counts) else { return labels };
    let is_taken = !heading.names.is_empty() && Hint::of(heading.name(column)) != Hint::Variable;
    let (label, reading) =
        (heading.label(column), if is_taken { "the rows' names" } else { "costs" });
    notices
        .warn(format!("column {label} counts up, and is read as {reading}"))
        .advise(format!("pass `id {label}`, or choose the costs with `columns`"));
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
        it.values.par_chunks(1 << 14).all(|run| {
            run.iter().fold(true, |all, &it| all & (is_in_range(it) | (it == f64::INFINITY)))
        })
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

/// Whether the columns are named as the members of a set are: `task 1`, `task 2` and so on.
fn is_series(table: &Table, columns: &[usize]) -> bool {
    const VARIABLES: &str = "v x y z f d pc dim col column var feature feat component emb q item";
    let stem = |&column: &usize| {
        <[String; 2]>::try_from(words(table.heading.name(column))).ok().map(|[stem, _]| stem)
    };
    let first = columns.first().and_then(stem).filter(|it| !is_among(it, VARIABLES));
    columns.len() > 1 && first.is_some() && columns.iter().all(|it| stem(it) == first)
}

/// Whether a table that is read as points looks like the costs between two sets.
pub(crate) fn resembles_costs(table: &Table, measured: &[usize]) -> bool {
    let heading = &table.heading;
    let is_name = |&it: &usize| {
        heading.name(it).starts_with(char::is_uppercase) && Hint::of(heading.name(it)) == Hint::None
    };
    let has_corner = heading.name(0).is_empty() || heading.name(0).contains(['/', '\\']);
    measured.len() > 2
        && measured.len() + 1 == table.width()
        && holds_names(table, 0)
        && (is_series(table, measured) || (has_corner && measured.iter().all(is_name)))
}
