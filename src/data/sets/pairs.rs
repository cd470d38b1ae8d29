//! Costs between two sets, as a list with one pair a row.

use std::collections::HashSet;
use std::sync::Arc;

use super::cost_cells::{cost, tell_gaps};
use super::division::{Sets, read_capacities};
use super::signs::{holds_names, names_members};
use crate::data::choices::InputKind;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::evidence::Evidence;
use crate::data::items::Items;
use crate::data::labels::{Labels, Numbering, count_distinct};
use crate::data::names::Role;
use crate::data::notice::Notices;
use crate::data::number::is_number;
use crate::data::options::ReadOptions;
use crate::data::phrases::{counted, listed, quoted};
use crate::data::table::Table;
use crate::data::{edges, ends};
use crate::graph::Edge;

/// The two ends and the cost, if the table is such a list. `free` has the columns without another use.
pub(super) fn columns(
    table: &Table,
    free: &[usize],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<[usize; 3]>> {
    let mut among = table.heading.find_all(&options.columns)?;
    let (is_stated, found) = (!among.is_empty(), ends::find(table));
    if !is_stated {
        let numbers_rows = |&it: &usize| {
            free.len() > 3
                && matches!(table.heading.role(it), Role::Id | Role::Key | Role::Index)
                && table.columns[it].repeats() == 0
        };
        among = free
            .iter()
            .copied()
            .skip(usize::from(free.first().is_some_and(numbers_rows)))
            .collect();
    }
    let is_cost =
        |&it: &usize| !holds_names(table, it) && ends::is_weight_name(table.heading.name(it));
    let named = found
        .filter(|it| it.evidence.is_taken() && !is_stated)
        .and_then(|it| Some([it.ends[0], it.ends[1], it.weight?]));
    let named = named.filter(|it| it.iter().all(|it| free.contains(it)));
    let last = among.iter().copied().rfind(is_cost).or(among
        .iter()
        .copied()
        .skip(2)
        .find(|&it| !holds_names(table, it)));
    let mut others = among.iter().copied().filter(|&it| Some(it) != last);
    let guess = named.or_else(|| Some([others.next()?, others.next()?, last?]));
    let is_sure =
        named.is_some() || among.len() == 3 || among.iter().filter(|it| is_cost(it)).count() == 1;
    let Some(columns) = guess.filter(|_| options.input.is_none()) else {
        return match options.input {
            Some(InputKind::Edges) => guess
                .filter(|_| is_sure)
                .map_or_else(|| edges::columns(table, found, options), Ok)
                .map(Some),
            _ => Ok(None),
        };
    };
    let evidence = match found.filter(|_| named.is_some()) {
        _ if options.id.is_some() => Evidence::None,
        Some(found) => found.evidence,
        None => evidence(table, columns, among.len() == 3).min(if is_sure {
            Evidence::Clear
        } else {
            Evidence::Strong
        }),
    };
    if evidence.is_close() {
        let list = format!("one pair a row, in columns {}", listed(table.heading.labels(&columns)));
        let [taken, other] = if evidence.is_taken() {
            [&list, "rows against columns"]
        } else {
            ["rows against columns", &list]
        };
        notices
            .warn(format!("the costs are read as {taken}, but may be {other}"))
            .advise("pass `input edges` and `columns`, or `input matrix`");
    }
    Ok(evidence.is_taken().then_some(columns))
}

/// `is_whole_table` says that there are no other columns.
fn evidence(table: &Table, [a, b, cost]: [usize; 3], is_whole_table: bool) -> Evidence {
    let ([first, second], name) =
        ([a, b].map(|it| &table.columns[it]), |it| table.heading.name(it));
    let are_labels = [first, second]
        .iter()
        .all(|it| it.as_numbers().is_none_or(|it| it.is_whole() && it.range().0 >= 0.0));
    let repeats = || first.repeats().min(second.repeats());
    let is_list = || {
        repeats() > 0
            && count_distinct(table.len(), |row| (first.label(row), second.label(row)))
                == table.len()
    };
    let is_named = ends::is_weight_name(name(cost)) && !ends::is_weight_name(name(b));
    let are_members = names_members(name(a)) && names_members(name(b));
    let has_fractions = table.columns[cost].as_numbers().is_some_and(|it| !it.is_whole());
    match () {
        () if !are_labels => Evidence::None,
        () if (is_whole_table && (holds_names(table, b) || is_named))
            || (is_named && (are_members || is_list())) =>
        {
            Evidence::Clear
        }
        () if (are_members || holds_names(table, b)) && is_list() => Evidence::Strong,
        () if !is_whole_table => Evidence::None,
        () if (holds_names(table, a) && first.repeats() > 0)
            || (has_fractions && table.len() > 2 && table.heading.names.is_empty()) =>
        {
            Evidence::Strong
        }
        () if table.len() <= 3 || !is_list() => Evidence::None,
        () if first.as_numbers().is_some_and(|it| it.iter().is_sorted())
            || 2 * repeats() > table.len() =>
        {
            Evidence::Strong
        }
        () => Evidence::Weak,
    }
}

/// Two sets may both be numbered from 1. A word in both columns is more likely one vertex of one graph.
fn doubt_shared_names(table: &Table, [first, second]: &[Numbering; 2], notices: &mut Notices) {
    let is_graph = ends::plainly_named(table).is_some();
    let known: HashSet<&str> =
        first.labels.iter().filter(|it| is_graph || !is_number(it)).collect();
    let shared: Vec<&str> = second.labels.iter().filter(|it| known.contains(it)).collect();
    if !shared.is_empty() {
        let text =
            format!("names that stand in both columns count once in each set: {}", listed(shared));
        notices.warn(text).advise("if the rows are the edges of one graph, use the command solve");
    }
}

pub(super) fn read(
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
    doubt_shared_names(table, &names, notices);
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
