//! Decides what the table of one set holds: items, a distance matrix or edges.

use super::arbiter::{Evidence, Question};
use super::costs::NOT_COSTS;
use super::doubts::{resembles_costs, treatment};
use super::ends::{self, EdgeColumns};
use super::items::{self, measure_all_columns};
use super::lexicon::named_ends;
use super::matrix::{self, CONDENSED, Found, MATRIX};
use super::purpose::counts_rows;
use super::summary;
use crate::data::message::{Code, InputError, Notices, Result, counted};
use crate::data::options::{InputKind, ReadOptions};
use crate::data::plan::{Content, Plan};
use crate::data::table::Table;

pub(crate) fn one_set(table: &mut Table, plan: &mut Plan, notices: &mut Notices) -> Result<()> {
    let options = &plan.options.clone();
    let may_be_pairs =
        options.input.is_none() && options.shape.is_none() && !options.compares_text();
    match options.input {
        _ if table.len() == 0 => return Ok(()),
        Some(InputKind::Matrix) => return stated_matrix(table, plan, notices),
        // An array in memory holds distances only if the caller says so.
        None | Some(InputKind::Table | InputKind::Lines) if table.heading.is_indexed => {
            let square = Found::by_place(table, options)?
                .filter(|_| may_be_pairs && options.columns.is_empty());
            MATRIX.settle(
                Evidence::Weak.when(square.is_some_and(|it| it.evidence().is_taken())),
                notices,
            );
            plan.options.input = Some(InputKind::Table);
            measure_all_columns(table, &mut plan.options);
            return points(table, options, plan, notices);
        }
        Some(kind @ (InputKind::Tsplib | InputKind::Lines | InputKind::Grid)) => {
            return Err(InputError::of_option(
                "input",
                format!(": a table cannot be read as {kind}"),
            ));
        }
        Some(InputKind::Table | InputKind::Edges) | None => {}
    }
    if let Some(found) = may_be_pairs.then(|| evident_matrix(table, options, notices)).flatten() {
        return found.map(|it| it.record(plan, notices)).map_err(|it| it.advise(NO_MATRIX));
    }
    summary::remove(table, plan, notices);
    let is_stated = options.input == Some(InputKind::Edges);
    match may_be_pairs.then(|| evident_edges(table, options, notices)).flatten() {
        Some(found) => edges(table, Some(found), plan, notices).map_err(|it| it.advise(NO_EDGES)),
        None if is_stated => edges(table, ends::find(table), plan, notices),
        None => points(table, options, plan, notices),
    }
}

const NO_MATRIX: &str = "if the rows are points and not distances, pass `input table`";
const NO_EDGES: &str = "if the rows are items and not edges, pass `input table`";

/// Adds the way out of a kind of input that the user did not ask for.
pub(crate) fn way_out(error: InputError, content: &Content, options: &ReadOptions) -> InputError {
    match content {
        _ if options.input.is_some() => error,
        Content::Square | Content::Grid(_) => error.advise(NO_MATRIX),
        Content::Edges => error.advise(NO_EDGES),
        Content::Costs => error.advise(NOT_COSTS),
        _ => error,
    }
}

/// `options` are as the user gave them.
fn points(
    table: &Table,
    options: &ReadOptions,
    plan: &mut Plan,
    notices: &mut Notices,
) -> Result<()> {
    let (chosen, is_open) = (items::plan(table, plan, notices)?, options.input.is_none());
    let is_free = |&column: &usize| chosen.restricting.unmeasured().all(|it| it != column);
    if let Some(label) = treatment(table).filter(is_free).map(|it| table.heading.label(it)) {
        notices
            .note(
                Code::Sides,
                format!("column {label} looks like a treatment, but any two rows may be paired"),
            )
            .advise(format!(
                "the command assign, with `sides {label}`, pairs one set with the other"
            ));
    } else if is_open && options.columns.is_empty() && resembles_costs(table, &chosen.measured) {
        notices
            .warn(Code::Kind, "the rows are read as points, but may be costs against the columns")
            .advise("use the command assign, or pass `input table`");
    } else if is_open && !options.means_items() {
        CONDENSED.settle(matrix::condensed_evidence(table, &chosen.measured), notices);
    }
    Ok(())
}

fn edges(
    table: &Table,
    found: Option<EdgeColumns>,
    plan: &mut Plan,
    notices: &mut Notices,
) -> Result<()> {
    let columns = ends::columns(table, found, &plan.options, notices)?;
    let kind =
        || if ends::fills_matrix(table, &columns) { InputKind::Matrix } else { InputKind::Edges };
    plan.options.input.get_or_insert_with(kind);
    plan.take(Content::Edges, table, &columns, None);
    Ok(())
}

fn evident_matrix<'t>(
    table: &'t Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Option<Result<Found<'t>>> {
    let (evidence, found) = match Found::by_name(table) {
        Some(found) => (Evidence::Clear, found),
        None => Found::by_place(table, options).ok()?.map(|it| (it.evidence(), Ok(it)))?,
    };
    MATRIX.settle_kind(evidence, options, notices).then_some(found)
}

fn evident_edges(
    table: &Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Option<EdgeColumns> {
    // Columns that the user picked are what is measured, unless they are plainly an edge's ends.
    let stated = table.heading.find_all(&options.columns).ok()?;
    if !stated.is_empty() && named_ends(&table.heading.names).is_none() {
        return None;
    }
    let found = ends::find(table)
        .filter(|it| stated.is_empty() || it.ends.iter().all(|it| stated.contains(it)))?;
    let question = Question {
        proposed: &format!(
            "edges, with their ends in columns {}",
            table.heading.listed(&found.ends)
        ),
        usual: "items",
        remedy: "pass `input edges` or `input table`",
        ..MATRIX
    };
    let options =
        ReadOptions { symmetrize: found.weight.and(options.symmetrize), ..options.clone() };
    question.settle_kind(found.evidence, &options, notices).then_some(found)
}

/// Finds a matrix in whatever form the table has room for.
fn stated_matrix(table: &Table, plan: &mut Plan, notices: &mut Notices) -> Result<()> {
    let options = &plan.options;
    let by_name = Found::by_name(table).filter(|_| options.columns.is_empty()).transpose()?;
    let by_place = Found::by_place(table, options)?;
    let ends = (by_name.is_none() && !(table.is_array() && by_place.is_some()))
        .then(|| ends::find(table))
        .flatten();
    let is_long = ends
        .is_some_and(|it| it.evidence.is_taken() || (by_place.is_none() && it.evidence.is_close()));
    if let Some(found) = by_name.or(by_place.filter(|it| !is_long || it.evidence().is_taken())) {
        found.record(plan, notices);
        return Ok(());
    } else if is_long || options.columns.len() == 3 {
        return edges(table, ends, plan, notices);
    }
    let mut columns = table.heading.find_all(&options.columns)?;
    if columns.is_empty() {
        // R and pandas write a vector beside the numbers of its rows.
        let is_indexed =
            table.width() == 2 && table.columns[0].as_numbers().is_some_and(counts_rows);
        columns.extend(usize::from(is_indexed && table.len() > 1)..table.width());
    }
    if table.len().min(columns.len()) == 1
        && columns.iter().all(|&it| table.columns[it].as_numbers().is_some())
    {
        plan.take(Content::Condensed, table, &columns, None);
        return Ok(());
    }
    let [rows, columns] = [counted(table.len(), "row"), counted(table.width(), "column")];
    Err(InputError::new(format!("{rows} of {columns} are not a square"))
        .advise("pick the distances with `columns`"))
}
