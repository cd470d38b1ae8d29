//! Plans for two sets: two tables, one with a column of sides, or a table of costs.

use super::items::{self, Selection, measure_all_columns};
use super::lexicon::{FIRST_SET, SECOND_SET};
use super::{costs, summary, types};
use crate::data::message::{Code, InputError, Notices, Result, listed, quoted};
use crate::data::options::{InputKind, MetricName};
use crate::data::plan::{Part, Plan};
use crate::data::table::{Numbering, Table, comparable, same_name};

pub(crate) fn two_sets(parts: &mut [Part], notices: &mut Notices) -> Result<()> {
    let (is_alone, is_grid) =
        (parts.len() == 1, parts[0].plan.options.input == Some(InputKind::Grid));
    if let Some((option, ..)) = parts[0].plan.options.named_columns().first().filter(|_| is_grid) {
        return Err(InputError::of_option(
            option.name,
            " names a column, but a grid has only cells",
        ));
    }
    for Part { table, plan, name } in parts.iter_mut().filter(|it| it.table.len() > 0 && !is_grid) {
        let mut own = Notices::default();
        summary::remove(table, plan, &mut own);
        notices.append(match name {
            Some(name) if !is_alone => own.about(name),
            _ => own,
        });
        measure_all_columns(table, &mut plan.options);
    }
    let mut wide = Part::widened(parts, notices)?;
    for Part { table, plan: Plan { options, .. }, .. } in &mut wide {
        if is_grid {
            (options.columns, options.mass) =
                (vec![format!("1-{}", table.width() - 1)], Some(table.width().to_string()));
        } else if !options.propensity.is_empty()
            && options.columns.is_empty()
            && options.metric != Some(MetricName::Random)
        {
            options.columns = table.heading.references(&[table.width() - 1]);
        }
    }
    let outcome = plan_sets(&mut wide, notices);
    parts.iter_mut().zip(wide).for_each(|(part, wide)| part.plan = wide.plan);
    outcome
}

fn plan_sets(parts: &mut [Part], notices: &mut Notices) -> Result<()> {
    match parts {
        [first, second] => two_tables([first, second], notices),
        [Part { table, plan, .. }] if table.len() > 0 && plan.options.sides.is_none() => {
            costs::plan(table, plan, notices)
        }
        [Part { table, plan, .. }] if table.len() > 0 => {
            let chosen = items::plan(table, plan, notices)?;
            let column = chosen.restricting.sides.expect("the options name it");
            let levels = first_levels(table, column, plan.options.first_side.as_deref(), notices);
            plan.first_set = levels.map_err(|it| it.in_column(table.heading.label(column)))?;
            Ok(())
        }
        _ => Ok(()),
    }
}

/// The values in a column of sides that mark the first set.
fn first_levels(
    table: &Table,
    column: usize,
    wanted: Option<&str>,
    notices: &mut Notices,
) -> Result<Vec<String>> {
    let (cells, label, mut levels) =
        (&table.columns[column], table.heading.label(column), Numbering::default());
    for (row, cell) in cells.labels().iter().enumerate() {
        (!cells.is_missing(row) || wanted == Some(cell)).then(|| levels.number(cell));
    }
    let (levels, plain) = (&levels.labels, |level: &str| comparable(level).to_lowercase());
    let those = |test: &dyn Fn(&str) -> bool| -> Vec<String> {
        levels.iter().filter(|it| test(it)).map(Into::into).collect()
    };
    let all = listed(levels.iter().map(quoted));
    let refusal = |cause: String| {
        let example = levels.iter().next().unwrap_or("1");
        Err(InputError::new(cause)
            .advise(format!("name the first set's, as in `sides {label}={example}`")))
    };
    let Some(wanted) = wanted else {
        let first = those(&|it| FIRST_SET.has(&plain(it)));
        let others = those(&|it| !FIRST_SET.has(&plain(it)) && !SECOND_SET.has(&plain(it)));
        if !others.is_empty() && (levels.len() != 2 || first.is_empty()) {
            return refusal(format!("it is not evident which of {all} marks the first set"));
        } else if others.iter().any(|it| it.parse::<f64>().is_ok()) {
            // Where the other value is 2, the treated may be either.
            notices
                .warn(
                    Code::Sides,
                    format!("of the values {all} in column {label}, 1 is taken for the first set"),
                )
                .advise(format!("pass `sides {label}=1` or the other"));
        }
        return Ok(first);
    };
    let (first, exact) = (
        those(&|it| plain(it) == plain(wanted)),
        those(&|it| comparable(it) == comparable(wanted)),
    );
    if first.is_empty() && levels.len() > 1 {
        return refusal(format!("no row has the value {}, but there are {all}", quoted(wanted)));
    } else if first.len() > 1 {
        notices.warn(
            Code::Sides,
            format!("column {label} has {} in several letter cases: {all}", quoted(wanted)),
        );
    }
    Ok(if exact.is_empty() { first } else { exact })
}

/// One of two tables, and what its own columns are for.
struct Half<'p> {
    table: &'p Table,
    plan: &'p mut Plan,
    name: String,
    chosen: Selection,
}

fn two_tables(mut parts: [&mut Part; 2], notices: &mut Notices) -> Result<()> {
    // The ids may have another name in one of the tables.
    let has_id =
        parts.each_ref().map(|it| it.table.heading.find(it.plan.options.id.as_ref()).is_ok());
    (0..2)
        .filter(|&at| !has_id[at] && has_id[1 - at])
        .for_each(|at| parts[at].plan.options.id = None);
    name_alike(&mut parts);
    let (mut halves, are_named) = (Vec::new(), !parts[0].plan.options.columns.is_empty());
    for (at, part) in parts.into_iter().enumerate().filter(|it| it.1.table.len() > 0) {
        let (name, mut own) = (part.title(at), Notices::default());
        let chosen = Selection::infer(&part.table, &part.plan.options, &mut own);
        notices.append(own.about(&name));
        let chosen = chosen.map_err(|it| it.in_file(Some(&name)))?;
        halves.push(Half { table: &part.table, plan: &mut part.plan, name, chosen });
    }
    if let [first, second] = &mut halves[..] {
        align(first, second, notices)?;
        // Of several columns that could name the rows, the one that both tables have is meant.
        if first.plan.options.id.is_none()
            && first.chosen.id.is_some_and(|it| second.namesake(first, it).is_none())
        {
            let shared = second.chosen.id.and_then(|it| first.namesake(second, it));
            first.chosen.id =
                shared.filter(|it| !first.chosen.measured.contains(it)).or(first.chosen.id);
        }
    }
    for Half { table, plan, chosen, .. } in &mut halves {
        chosen.record(table, plan);
    }
    let mut parts: Vec<_> = halves.into_iter().map(|it| (it.table, it.plan)).collect();
    if !parts.is_empty() {
        types::settle(&mut parts, are_named, notices)?;
    }
    if let [(_, first), (_, second)] = &mut parts[..] {
        (second.options.metric, second.options.seed) = (first.options.metric, first.options.seed);
    }
    Ok(())
}

/// A column that is given by its number in the first table is its namesake in the second, if there is one.
fn name_alike([first, second]: &mut [&mut Part; 2]) {
    let (own, other) = (&first.table.heading, &second.table.heading);
    let names = |references: &[String]| {
        let names: Vec<String> =
            own.find_all(references).ok()?.into_iter().map(|it| own.name(it).into()).collect();
        let is_shared =
            |name: &String| !name.is_empty() && other.names.iter().any(|it| same_name(it, name));
        names.iter().all(is_shared).then_some(names)
    };
    let (given, options) = (&first.plan.options, &mut second.plan.options);
    if own.names != other.names && given.columns == options.columns {
        options.columns = names(&given.columns).unwrap_or_else(|| given.columns.clone());
        options.id = names(given.id.as_slice()).and_then(|mut it| it.pop()).or(options.id.take());
    }
}

impl Half<'_> {
    fn namesake(&self, other: &Half<'_>, column: usize) -> Option<usize> {
        self.table.heading.namesake(&other.table.heading, column)
    }

    fn labels(&self, columns: &[usize]) -> String {
        format!("{} in {}", self.table.heading.listed(columns), self.name)
    }
}

/// Makes the two lists of measured columns correspond.
fn align<'p>(first: &mut Half<'p>, second: &mut Half<'p>, notices: &mut Notices) -> Result<()> {
    let (these, those) = (first.chosen.measured.clone(), second.chosen.measured.clone());
    let both = format!("{} and {}", first.labels(&these), second.labels(&those));
    let is_named = [&first.table, &second.table].map(|it| !it.heading.names.is_empty());
    let is_stated = !first.plan.options.columns.is_empty();
    let is_places =
        [&first.chosen, &second.chosen].map(|it| it.metric == Some(MetricName::Haversine));
    let namesakes: Vec<Option<usize>> =
        these.iter().map(|&it| second.namesake(first, it)).collect();
    if is_places[0] != is_places[1] && these.len() == those.len() {
        return Err(
            InputError::new(format!("of {both}, only one are places")).advise("name a `metric`")
        );
    }
    let is_settled = is_places == [true; 2] || these.is_empty();
    if is_settled || is_stated || is_named != [true; 2] {
        if these.len() != those.len() {
            return Err(InputError::new(format!("the columns {both} differ in number"))
                .advise("choose with `columns`"));
        } else if !is_settled
            && is_named.contains(&true)
            && !namesakes.iter().copied().eq(those.iter().copied().map(Some))
        {
            notices.note(
                Code::MatchedColumns,
                format!("these columns are matched by their order: {both}"),
            );
        }
    } else {
        let shared = these
            .iter()
            .zip(namesakes)
            .filter_map(|(&a, b)| Some((a, b.filter(|it| those.contains(it))?)));
        (first.chosen.measured, second.chosen.measured) = shared.unzip();
        if first.chosen.measured.is_empty() {
            return Err(InputError::new(format!("the columns {both} have no name in common"))
                .advise("rename them, or give their numbers with `columns`"));
        }
        for (half, mut all) in [(&*first, these), (&*second, those)] {
            all.retain(|it| !half.chosen.measured.contains(it));
            if !all.is_empty() {
                notices
                    .warn(
                        Code::MatchedColumns,
                        format!(
                            "left out, as the other set has nothing to measure against: {}",
                            half.labels(&all)
                        ),
                    )
                    .advise("choose with `columns`");
            }
        }
    }
    Ok(())
}
