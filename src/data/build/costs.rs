//! Costs between two sets: a table of rows against columns, or a list with one pair a row.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use super::conditions::read_capacities;
use super::edges;
use crate::data::dataset::{Dataset, Items, Kind, Pool, Sets};
use crate::data::message::{Code, InputError, Notices, Result, counted};
use crate::data::plan::{Plan, misfit};
use crate::data::table::{Labels, Numbering, Rows, Table, count_distinct};
use crate::graph::Edge;

pub(super) fn rectangle(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let (heading, (columns, id)) = (&table.heading, plan.columns(&table.heading)?);
    let (lens @ [_, width], are_all_given) = ([table.len(), columns.len()], |it: &Rows| {
        it.values
            .par_chunks(1 << 14)
            .all(|run| run.iter().fold(true, |all, &it| all & (it > f64::NEG_INFINITY)))
    });
    let costs = match table.whole_block(&columns).filter(are_all_given) {
        Some(block) => block,
        None if width == 0 => return Err(misfit()),
        None => {
            let cells = (0..table.len())
                .flat_map(|row| columns.iter().map(move |&it| cost(table, row, it)));
            Rows::new(cells.collect::<Result<_>>()?, width)
        }
    };
    let gaps = costs.values.iter().enumerate().filter(|it| it.1.is_infinite());
    tell_gaps(table, gaps.map(|(at, _)| (at / width, columns[at % width])), notices);
    table.doubt_digits(&columns, notices);
    let mut sets = Sets::in_turn(lens, ["rows".into(), "columns".into()]);
    sets.capacities = read_capacities(table, &plan.options, |_| true)?;
    let ids = (id.is_some() || !heading.names.is_empty()).then(|| {
        let rows = (0..lens[0]).map(|row| {
            id.map_or_else(|| row.to_string().into(), |it| table.columns[it].label(row))
        });
        let name = |at: usize| {
            heading.names.get(columns[at]).map_or_else(|| at.to_string().into(), Cow::from)
        };
        Arc::new(rows.chain((0..width).map(name)).collect())
    });
    let description =
        format!("the costs of {} against {}", counted(lens[0], "row"), counted(width, "column"));
    let dataset = Dataset::new(plan, Kind::TwoSets(Pool::Costs(costs), sets), description);
    Ok(Dataset { ids, columns: heading.labels(&columns), ..dataset })
}

pub(super) fn list(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let (columns, weight) = edges::ends_and_weight(&plan.columns(&table.heading)?.0, notices)?;
    let (mut ends, mut names) =
        ([Vec::new(), Vec::new()], [Numbering::default(), Numbering::default()]);
    for (side, column) in columns.into_iter().enumerate() {
        edges::check_vertices(table, column, notices)?;
        ends[side] =
            table.columns[column].labels().iter().map(|it| names[side].number(it)).collect();
        names[side].doubt_lookalikes("vertices", notices);
    }
    let (rows, lens) = (0..table.len(), names.each_ref().map(|it| it.labels.len()));
    let costs = rows.clone().map(|row| weight.map_or(Ok(1.0), |it| cost(table, row, it)));
    let costs: Vec<f64> = costs.collect::<Result<_>>()?;
    tell_gaps(
        table,
        rows.clone().filter(|&row| costs[row].is_infinite()).filter_map(|row| Some((row, weight?))),
        notices,
    );
    table.doubt_digits(weight.as_slice(), notices);
    let edge = |row: usize| Edge::new(ends[0][row], lens[0] + ends[1][row], costs[row]);
    let edges: Vec<Edge> = rows.filter(|&row| costs[row].is_finite()).map(edge).collect();
    if let repeats @ 1.. = edges.len() - count_distinct(edges.len(), |at| edges[at].ends()) {
        let count = counted(repeats, "row");
        notices.warn(
            Code::RepeatedPairs,
            format!("the pair of {count} is listed earlier too, and its best cost counts"),
        );
    }
    let mut sets = Sets::in_turn(lens, columns.map(|it| table.heading.label(it)));
    if let Some(by_row) = read_capacities(table, &plan.options, |_| true)? {
        let capacities = sets.capacities.insert(Vec::new());
        for (row, (&vertex, capacity)) in ends[0].iter().zip(by_row).enumerate() {
            capacities.extend((vertex == capacities.len()).then_some(capacity));
            if capacities[vertex] != capacity {
                let cause =
                    format!("its capacity is {capacity} here, but {} above", capacities[vertex]);
                return Err(table.fault(row, columns[0], InputError::new(cause)));
            }
        }
    }
    let [first, second] = [0, 1].map(|at| format!("{} in column {}", lens[at], sets.names[at]));
    let source = weight.map_or(String::new(), |it| {
        format!(", at the costs in column {}", table.heading.label(it))
    });
    let description =
        format!("{} between {first} and {second}{source}", counted(edges.len(), "edge"));
    let pool = Pool::Items(Items::Graph { vertices: lens[0] + lens[1], edges });
    let ids = Some(Arc::new(Labels::joined(names.iter().map(|it| &it.labels))));
    Ok(Dataset { ids, ..Dataset::new(plan, Kind::TwoSets(pool, sets), description) })
}

/// A cell's cost, which is infinite if the pair cannot be made.
fn cost(table: &Table, row: usize, column: usize) -> Result<f64> {
    let value = table.columns[column].cost(row).ok_or_else(|| table.refusal(row, column))?;
    Ok(if value.is_finite() { value } else { f64::INFINITY })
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
            .warn(Code::BannedPairs, format!("{text}, as at {}", table.place(row, column)))
            .advise("write Inf to say so"),
        None if count > 0 => _ = notices.note(Code::BannedPairs, text),
        None => {}
    }
}
