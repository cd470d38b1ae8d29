//! Two tables as one, in which each row of the second follows those of the first.

use std::iter::repeat_n;
use std::sync::Arc;

use super::conditions::{check_periods, read_capacities};
use super::items::{self, empty};
use crate::data::dataset::{Dataset, Sets};
use crate::data::message::{InputError, Notices, Result, counted};
use crate::data::plan::{ColumnType, Content, Part, Plan, Restricting, misfit};
use crate::data::table::{Column, Labels, Origin, Rows, Table};

/// One of the tables, with its dates in days.
struct Half<'p> {
    table: Table,
    plan: &'p Plan,
    name: String,
    measured: Vec<usize>,
    ids: Option<Arc<Labels>>,
}

pub(super) fn read(parts: [&Part; 2], notices: &mut Notices) -> Result<Dataset> {
    let lens = parts.map(|it| it.table.len());
    let (mut sets, mut halves) =
        (Sets::in_turn(lens, [0, 1].map(|at| parts[at].title(at))), Vec::new());
    for (Part { table, plan, .. }, name) in
        parts.into_iter().zip(sets.names.clone()).filter(|it| it.0.table.len() > 0)
    {
        let locate = |error: InputError| error.in_file(Some(&name));
        let (measured, id) = plan.columns(&table.heading).map_err(locate)?;
        let ids = id.map(|it| table.columns[it].labels());
        let table = items::with_days(table, plan, notices).map_err(locate)?;
        halves.push(Half { table, plan, name, measured, ids });
    }
    let mut dataset = match &halves[..] {
        [] => empty(&parts[0].plan)?,
        [first, later @ ..] => {
            let table =
                later.first().map_or_else(|| Ok(first.table.clone()), |it| joined(first, it))?;
            check_periods(&halves.iter().map(|it| (&it.table, it.plan)).collect::<Vec<_>>())?;
            let locate = |error: InputError| error.in_file(later.is_empty().then_some(&first.name));
            let mut dataset =
                items::read_counted(&table, &sets.is_first, None, first.plan, notices)
                    .map_err(locate)?;
            if lens[0] > 0 {
                let capacities = read_capacities(&first.table, &first.plan.options, |row| {
                    dataset.kept.item(row).is_some()
                });
                sets.capacities = capacities.map_err(|it| it.in_file(parts[0].name.as_deref()))?;
            }
            let ([first, second], [these, those]) = (sets.lens(&dataset.kept), &sets.names);
            let counts =
                format!("{} of {these} against {second} of {those}; ", counted(first, "row"));
            dataset.description.insert_str(0, &counts);
            dataset
        }
    };
    if halves.iter().any(|it| it.ids.is_some()) {
        let numbers = |len: usize| Arc::new((0..len).map(|row| row.to_string()).collect());
        let ids: Vec<_> = halves
            .iter()
            .map(|it| it.ids.clone().unwrap_or_else(|| numbers(it.table.len())))
            .collect();
        (dataset.ids, dataset.aliases) =
            (Some(Arc::new(Labels::joined(ids.iter().map(|it| &**it)))), None);
    }
    let coefficients = std::mem::take(&mut dataset.plan.coefficients);
    dataset.plan = Plan { content: Content::Items, coefficients, ..parts[0].plan.clone() };
    dataset.other_plan = Some(Box::new(parts[1].plan.clone()));
    Ok(dataset.divided(sets))
}

/// The first table's columns, each continued by its counterpart in the second, or else by blanks.
fn joined(first: &Half<'_>, second: &Half<'_>) -> Result<Table> {
    let [own, other] = [&first.table, &second.table];
    let [these, those] = [first, second].map(|it| -> Result<_> {
        let restricting = Restricting::find(&it.table.heading, &it.plan.options)?;
        Ok((
            Vec::from_iter(
                restricting
                    .complete()
                    .chain(restricting.during.iter().chain(&it.measured).copied()),
            ),
            it.plan.types(&it.table.heading)?,
        ))
    });
    let ((these, own_types), (those, other_types)) = (these?, those?);
    let mut counterparts = vec![None; own.width()];
    let extras = &first.plan.extras;
    for column in extras
        .covariates
        .iter()
        .copied()
        .chain(extras.aliases)
        .chain(extras.places.iter().map(|it| it.0))
    {
        counterparts[column] = other.heading.namesake(&own.heading, column);
    }
    if these.len() != those.len() {
        return Err(misfit());
    }
    for (at, (&a, &b)) in these.iter().zip(&those).enumerate() {
        let is_measured =
            at + first.measured.len() >= these.len() && !first.plan.options.compares_text();
        let holds = |cells: &Column, kind| match kind {
            _ if cells.is_blank() => None,
            Some(ColumnType::Dates(_)) => Some("dates"),
            _ => Some(if is_measured && cells.as_numbers().is_some() { "numbers" } else { "" }),
        };
        if let Some((x, y)) =
            holds(&own.columns[a], own_types[a]).zip(holds(&other.columns[b], other_types[b]))
            && x != y
        {
            let (a, b, what) = (
                own.heading.label(a),
                other.heading.label(b),
                if x.min(y).is_empty() { x.max(y) } else { "dates" },
            );
            let both = format!("{a} in {} and {b} in {}", first.name, second.name);
            return Err(InputError::new(format!("of the columns {both}, only one holds {what}")));
        }
        counterparts[a] = Some(b);
    }
    let blank = Column::texts(repeat_n("", own.len() + other.len()));
    let column = |(cells, counterpart): (&Column, Option<usize>)| {
        counterpart.map_or_else(|| blank.clone(), |it| cells.followed_by(&other.columns[it]))
    };
    let columns = match stacked_singles(first, second) {
        Some(rows) => Table::of_array(rows).columns,
        None => own.columns.iter().zip(counterparts).map(column).collect(),
    };
    let parts = [first, second].map(|it| (it.name.clone(), it.table.origin.clone()));
    Ok(Table {
        heading: own.heading.clone(),
        columns,
        origin: Origin::Two(Box::new(parts), own.len()),
    })
}

/// Two arrays in single precision as one, if both are measured whole. Joining them column by column
/// would widen them.
fn stacked_singles(first: &Half<'_>, second: &Half<'_>) -> Option<Rows> {
    let [above, below] = [first, second]
        .map(|it| it.table.whole_block(&it.measured).filter(|_| it.table.is_array()));
    let (above, below) = (above?, below?);
    let singles = [above.values.as_singles()?, below.values.as_singles()?];
    Some(Rows::of_singles(singles.concat(), above.width))
}
