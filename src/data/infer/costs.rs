//! Finds the costs between two sets: as a table of rows against columns, or with one pair a row.

use std::collections::HashSet;

use foldhash::fast::RandomState;

use super::arbiter::{Evidence, Question};
use super::doubts::{is_series, treatment};
use super::ends;
use super::lexicon::{CAPACITIES, Hint, Role, WEIGHTS, names_members};
use super::purpose::counts_rows;
use crate::data::message::{Code, InputError, Notices, Result, listed};
use crate::data::options::{InputKind, Needs, ReadOptions};
use crate::data::plan::{Content, Plan};
use crate::data::table::statistic;
use crate::data::table::{Table, count_distinct, is_number};

pub(super) const NOT_COSTS: &str =
    "pass `sides COLUMN` or a second file to measure rows, or `input matrix` for costs";

pub(super) fn plan(table: &Table, plan: &mut Plan, notices: &mut Notices) -> Result<()> {
    let options = &plan.options.clone();
    let for_rows = options
        .those(|it| it.means_items && !matches!(it.needs, Needs::Ids | Needs::Columns))
        .first()
        .copied();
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
    if let Some(columns) = list_columns(table, &free, options, notices)? {
        doubt_shared_names(table, &columns, notices);
        plan.take(Content::CostList, table, &columns, None);
        plan.options.input = Some(InputKind::Edges);
    } else {
        let (columns, id) = rectangle(table, &free, options, notices)?;
        plan.take(Content::Costs, table, &columns, id);
        plan.options.input = Some(InputKind::Matrix);
    }
    Ok(())
}

/// The leading columns that label the rows.
fn label_columns(table: &Table, free: &[usize], notices: &mut Notices) -> Vec<usize> {
    let heading = &table.heading;
    let is_label = |&&column: &&usize| {
        let is_named = heading.role(column).names_rows()
            || matches!(heading.hint(column), Hint::Key | Hint::Index | Hint::Number | Hint::Name);
        table.columns[column].holds_names() || is_named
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
    let evidence = match numbers {
        Some(it) if counts_rows(it) && is_unlike => Evidence::Strong,
        Some(it) => Evidence::Weak.when(counts_rows(it) || (is_unlike && it.iter().is_sorted())),
        None => Evidence::None,
    };
    let question = Question {
        code: Code::Id,
        subject: &format!("column {label} counts up, and is"),
        proposed: "the rows' names",
        usual: "costs",
        remedy: &format!("pass `id {label}`, or choose the costs with `columns`"),
    };
    question.settle(evidence, notices).then_some(column).into_iter().collect()
}

/// The columns of costs, and that of the ids.
fn rectangle(
    table: &Table,
    free: &[usize],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Vec<usize>, Option<usize>)> {
    let heading = &table.heading;
    let (mut columns, mut id) =
        (heading.find_all(&options.columns)?, heading.find(options.id.as_ref())?);
    if columns.is_empty() {
        let free: Vec<usize> = free.iter().copied().filter(|&it| Some(it) != id).collect();
        let labels = label_columns(table, &free, notices);
        let is_sum = |&it: &usize| {
            statistic(heading.name(it)).is_some()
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
                .warn(
                    Code::UnusedColumn,
                    format!("columns not read as costs: {}", heading.listed(&unused)),
                )
                .advise("choose with `columns`");
        }
        id = id.or(labels.iter().copied().min_by_key(|&it| heading.role(it) == Role::Index));
    } else if id.is_none() {
        id = free
            .iter()
            .copied()
            .find(|it| !columns.contains(it) && table.columns[*it].holds_names());
    }
    if columns.is_empty() {
        return Err(InputError::new("there is no column of costs").advise(NOT_COSTS));
    }
    if options.input.is_none() {
        doubt_rectangle(table, &columns, id.is_some() || options.capacity.is_some(), notices)?;
    }
    Ok((columns, id))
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
            heading.listed(&axes)
        );
        return Err(InputError::new(cause).advise(NOT_COSTS));
    }
    let is_capacity = |&&it: &&usize| CAPACITIES.is_in(heading.name(it));
    if let Some(label) = columns.iter().find(is_capacity).map(|&it| heading.label(it)) {
        notices
            .warn(Code::ColumnPurpose, format!("column {label} is read as costs"))
            .advise(format!("pass `capacity {label}`, or `input matrix`"));
    }
    let quantities = columns.iter().filter(|&&it| heading.hint(it) == Hint::Quantity).count();
    if (quantities * 2 >= columns.len() && !is_series(table, columns))
        || (!has_names && table.len() > TALL * columns.len())
    {
        notices
            .warn(
                Code::Kind,
                "the table is read as costs, rows against columns, but its rows may be items",
            )
            .advise(NOT_COSTS);
    }
    Ok(())
}

/// The two ends and the cost, if the table is such a list. `free` has the columns without another use.
fn list_columns(
    table: &Table,
    free: &[usize],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<Vec<usize>>> {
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
    let is_numeric = |&it: &usize| !table.columns[it].holds_names();
    let is_cost = |&it: &usize| is_numeric(&it) && WEIGHTS.is_in(table.heading.name(it));
    let named = found
        .filter(|it| it.evidence.is_taken() && !is_stated)
        .and_then(|it| Some([it.ends[0], it.ends[1], it.weight?]));
    let named = named.filter(|it| it.iter().all(|it| free.contains(it)));
    let last = among
        .iter()
        .copied()
        .rfind(is_cost)
        .or(among.iter().copied().skip(2).find(is_numeric))
        .or(among.iter().copied().find(is_numeric).filter(|_| among.len() == 3));
    let mut others = among.iter().copied().filter(|&it| Some(it) != last);
    let guess = named.or_else(|| Some([others.next()?, others.next()?, last?]));
    let is_sure =
        named.is_some() || among.len() == 3 || among.iter().filter(|it| is_cost(it)).count() == 1;
    let Some(columns) = guess.filter(|_| options.input.is_none()) else {
        return match options.input {
            Some(InputKind::Edges) => guess
                .filter(|_| is_sure)
                .map_or_else(|| ends::columns(table, found, options, notices), |it| Ok(it.into()))
                .map(Some),
            _ => Ok(None),
        };
    };
    let evidence = match found.filter(|_| named.is_some()) {
        _ if options.id.is_some() => Evidence::None,
        Some(found) => found.evidence.max(list_evidence(table, columns, among.len() == 3)),
        None => list_evidence(table, columns, among.len() == 3).min(if is_sure {
            Evidence::Clear
        } else {
            Evidence::Strong
        }),
    };
    let question = Question {
        code: Code::Kind,
        subject: "the costs are",
        proposed: &format!("one pair a row, in columns {}", table.heading.listed(&columns)),
        usual: "rows against columns",
        remedy: "pass `input edges` and `columns`, or `input matrix`",
    };
    Ok(question.settle(evidence, notices).then(|| columns.into()))
}

/// `is_whole_table` says that there are no other columns.
fn list_evidence(table: &Table, [a, b, cost]: [usize; 3], is_whole_table: bool) -> Evidence {
    let ([first, second], name) =
        ([a, b].map(|it| &table.columns[it]), |it| table.heading.name(it));
    // Under such a name, `0601.01` is a census tract.
    let is_label = |it: usize| {
        matches!(table.heading.hint(it), Hint::Name | Hint::Key | Hint::Code)
            || table.heading.role(it).names_rows()
            || ends::holds_labels(&table.columns[it])
    };
    let repeats = || first.repeats().min(second.repeats());
    let is_list = || {
        repeats() > 0
            && count_distinct(table.len(), |row| (first.label(row), second.label(row)))
                == table.len()
    };
    let is_named = WEIGHTS.is_in(name(cost)) && !WEIGHTS.is_in(name(b));
    let are_members = names_members(name(a)) && names_members(name(b));
    let has_fractions = table.columns[cost].as_numbers().is_some_and(|it| !it.is_whole());
    match () {
        () if !is_label(a) || !is_label(b) => Evidence::None,
        () if (is_whole_table && (table.columns[b].holds_names() || is_named))
            || (is_named && (are_members || is_list())) =>
        {
            Evidence::Clear
        }
        () if (are_members || table.columns[b].holds_names()) && is_list() => Evidence::Strong,
        () if !is_whole_table => Evidence::None,
        () if (table.columns[a].holds_names() && first.repeats() > 0)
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
fn doubt_shared_names(table: &Table, ends: &[usize], notices: &mut Notices) {
    let [first, second] = [0, 1].map(|end| &table.columns[ends[end]]);
    let is_graph = ends::plainly_named(table).is_some();
    if !is_graph && first.tally().texts.min(second.tally().texts) == 0 {
        return;
    }
    let (first, second) = (first.labels(), second.labels());
    let mut known: HashSet<&str, RandomState> = first.iter().collect();
    let shared: Vec<&str> =
        second.iter().filter(|it| known.remove(it) && (is_graph || !is_number(it))).collect();
    if !shared.is_empty() {
        let text =
            format!("names that stand in both columns count once in each set: {}", listed(shared));
        notices
            .warn(Code::Kind, text)
            .advise("if the rows are the edges of one graph, use the command solve");
    }
}
