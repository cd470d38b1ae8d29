//! Reads each row of a table as an item or a shape.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use super::{conditions, places, records, variables};
use crate::data::dataset::{Dataset, Items, Kept, Kind, Shapes, Variables};
use crate::data::limits::{self, TEXT_CHARACTERS};
use crate::data::message::{Code, InputError, Notices, Result, counted, quoted};
use crate::data::options::{InputKind, MetricName, Missing, ReadOptions, ShapeKind};
use crate::data::plan::{ColumnType, Plan, Restricting, misfit};
use crate::data::table::date::{self, DateOrder};
use crate::data::table::{
    Column, Labels, Numbering, Rows, Table, composed, is_in_range, is_number, is_on_globe, is_text,
};
use crate::space::DistanceMatrix;

/// `is_first` says by row which of two sets it is in, and is empty for one set.
pub(super) fn read(
    table: &Table,
    is_first: &[bool],
    plan: &Plan,
    notices: &mut Notices,
) -> Result<Dataset> {
    let ids = plan.columns(&table.heading)?.1.map(|it| table.columns[it].labels());
    read_counted(&with_days(table, plan, notices)?, is_first, ids, plan, notices)
}

/// The table with its dates counted in days.
pub(super) fn with_days(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Table> {
    let mut counted = table.clone();
    for (column, kind) in plan.types(&table.heading)?.into_iter().enumerate() {
        let Some(ColumnType::Dates(order)) = kind else { continue };
        let days = table.read_cells(column, |row, cell| match date::days(cell, order) {
            Some(days) => Ok(days),
            None if table.columns[column].is_missing(row) => Ok(f64::NAN),
            None => Err(InputError::new(format!("{} is not a date like the others", quoted(cell)))),
        })?;
        counted.columns[column] = Column::numbers(days);
        let order = match order {
            DateOrder::Year => "",
            DateOrder::Day => ", with the day first",
            DateOrder::Month => ", with the month first",
        };
        let label = table.heading.label(column);
        notices.note(Code::Dates, format!("the dates in column {label} count in days{order}"));
    }
    Ok(counted)
}

/// Reads a table whose dates are numbers already.
pub(super) fn read_counted(
    table: &Table,
    is_first: &[bool],
    ids: Option<Arc<Labels>>,
    plan: &Plan,
    notices: &mut Notices,
) -> Result<Dataset> {
    let (measured, _) = plan.columns(&table.heading)?;
    let restricting = Restricting::find(&table.heading, &plan.options)?;
    let dropped = match plan.options.missing {
        Some(Missing::Drop) => {
            conditions::incomplete_rows(table, is_first, &restricting, &measured, notices)
        }
        _ => Vec::new(),
    };
    let mut complete = Cow::Borrowed(table);
    if dropped.len() == table.len() {
        return Err(
            InputError::new("every row has a missing value").advise("choose other `columns`")
        );
    } else if !dropped.is_empty() {
        complete.to_mut().remove_rows(&dropped);
    }
    let kept = Kept::without(dropped, table.len());
    let is_first: Vec<bool> =
        (0..complete.len()).filter_map(|it| is_first.get(kept.row(it)).copied()).collect();
    let scores = match &restricting.scored[..] {
        [] => None,
        scored => Some(records::score(complete.to_mut(), &is_first, scored, plan, notices)?),
    };
    let mut dataset = Dataset { kept, ..read_complete(&complete, &measured, plan, notices)? };
    dataset.restrictions = conditions::read(&complete, &restricting, &plan.options, notices)?;
    dataset.restrictions.extend(conditions::read_periods(
        &complete,
        &is_first,
        &restricting.during,
    )?);
    let read = |column, noun, options, notices: &mut _| {
        conditions::read_amounts(&complete, column, noun, options, notices)
    };
    dataset.unpaired_costs = read(restricting.unpaired_costs, "cost", &plan.options, notices)?;
    // No mean stands in for a mass.
    let as_given = ReadOptions::new();
    dataset.masses = read(restricting.masses, "mass", &as_given, notices)?;
    dataset.records.samples =
        restricting.samples.map(|it| records::samples(&complete, it, notices)).transpose()?;
    if !is_first.is_empty() || plan.options.keeps_rows {
        dataset.records.covariates =
            records::covariates(&complete, &[&measured[..], &restricting.scored].concat(), plan)?;
    }
    if let Some(scores) = scores {
        (dataset.plan.coefficients, dataset.records.logits) =
            (scores.coefficients().into(), Some(scores.logits().into()));
    }
    dataset.ids = ids.or_else(|| match (dataset.items(), &measured[..]) {
        (Some(Items::Texts(..)), &[only]) => {
            Some(Arc::new(table.columns[only].labels().iter().map(composed).collect()))
        }
        _ => None,
    });
    dataset.aliases = plan.extras.aliases.and_then(|it| table.columns[it].as_written().cloned());
    Ok(dataset)
}

/// Reads the rows that are to be paired, all but their ids and conditions.
fn read_complete(
    table: &Table,
    measured: &[usize],
    plan: &Plan,
    notices: &mut Notices,
) -> Result<Dataset> {
    let (options, types) = (&plan.options, plan.types(&table.heading)?);
    let (mut columns, mut variables) = (table.heading.labels(measured), Variables::default());
    let (metric, shape) = (options.metric.unwrap_or(MetricName::L2), options.shape);
    let whole = measured
        .first()
        .and_then(|&it| types[it])
        .filter(|it| matches!(it, ColumnType::Geometry | ColumnType::Pairs { .. }));
    let kind = match (metric.on_text(), measured, whole) {
        _ if metric == MetricName::Random => Kind::OneSet(Items::unmeasured(table.len(), options)),
        (_, [], _) => return Err(misfit()),
        (Some(metric), &[only], _) => Kind::OneSet(Items::Texts(texts(table, only)?, metric)),
        (Some(_), several, _) => of_rows(levels(table, several)?, shape, metric)?,
        (None, &[only], Some(_)) if shape.is_some() => {
            Kind::Shapes(places::polygons(table, only, notices)?)
        }
        (None, &[only], Some(kind)) => {
            let rows = places::points(table, only, kind, metric, notices)?;
            columns = vec![columns.remove(0); rows.width];
            of_rows(rows, None, metric)?
        }
        _ if shape.is_none()
            && metric.takes_variables()
            && variables::is_mixed(table, measured, &types, options) =>
        {
            let rows;
            (rows, variables) = variables::read(table, measured, &types, options, notices)?;
            Kind::OneSet(Items::Points(rows, metric))
        }
        _ => of_rows(numbers(table, measured, &types)?, shape, metric)?,
    };
    variables.weights = variables::weights(table, measured, options)?;
    if let Kind::OneSet(Items::Points(rows, MetricName::Lp(_))) = &kind
        && !options.standardize
        && variables.weights.is_empty()
    {
        variables::doubt_scales(table, measured, rows, &variables, notices);
    }
    if !metric.compares_text() {
        table.doubt_digits(measured, notices);
    }
    let dataset = Dataset::new(plan, kind, describe(table, measured, plan)?);
    let other_places = dataset.places().is_none().then(|| for_map(table, plan)).flatten();
    Ok(Dataset { columns, variables, other_places, origin: table.origin.clone(), ..dataset })
}

fn describe(table: &Table, measured: &[usize], plan: &Plan) -> Result<String> {
    let heading = &table.heading;
    if plan.options.input == Some(InputKind::Grid) {
        return Ok(format!("the cells of grids with {}", counted(measured.len(), "dimension")));
    }
    let named = |columns: &[usize]| {
        format!("column{} {}", if columns.len() == 1 { "" } else { "s" }, heading.listed(columns))
    };
    let mut text = if measured.is_empty() { "nothing is measured".into() } else { named(measured) };
    let (id, groups) =
        (plan.columns(heading)?.1, Restricting::find(heading, &plan.options)?.groups);
    for (purpose, columns) in
        [("ids", id.as_slice()), ("groups", &groups)].into_iter().filter(|it| !it.1.is_empty())
    {
        text += &format!("; {purpose} from {}", named(columns));
    }
    Ok(if heading.names.is_empty() { text + "; no header" } else { text })
}

/// Rows of numbers as the shapes, or else the points, that the user says they are.
pub(crate) fn of_rows(rows: Rows, shape: Option<ShapeKind>, metric: MetricName) -> Result<Kind> {
    let (width, found) = (rows.width, counted(rows.width, "column"));
    let needed = match (shape, metric) {
        (Some(ShapeKind::Ball), _) if width >= 2 => return Ok(Kind::Shapes(Shapes::Balls(rows))),
        (Some(ShapeKind::Box), _) if width % 2 == 0 => {
            return Ok(Kind::Shapes(Shapes::Boxes(rows)));
        }
        (Some(ShapeKind::Polygon), _) if width % 2 == 0 => {
            let polygons = rows.iter().map(|it| it.as_chunks().0.into());
            return Ok(Kind::Shapes(Shapes::Polygons(polygons.collect())));
        }
        (Some(ShapeKind::Ball), _) => "a ball needs a centre and then a radius",
        (Some(ShapeKind::Box), _) => "a box needs a low corner and then a high corner",
        (Some(ShapeKind::Polygon), _) => "a polygon needs an x and a y for each corner",
        (None, MetricName::Haversine) if width != 2 => "haversine needs a latitude and a longitude",
        (None, MetricName::Levenshtein) => "levenshtein needs text",
        (None, _) => return Ok(Kind::OneSet(Items::Points(rows, metric))),
    };
    Err(InputError::new(format!("{needed}, not {found} of numbers")).advise("see `columns`"))
}

/// A dataset with no rows, of the kind that the options ask for.
pub(crate) fn empty(plan: &Plan) -> Result<Dataset> {
    let (options, metric) = (&plan.options, plan.options.metric.unwrap_or(MetricName::L2));
    let kind = match (options.input, metric.on_text()) {
        (Some(InputKind::Edges), _) => {
            Kind::OneSet(Items::Graph { vertices: 0, edges: Vec::new() })
        }
        (Some(InputKind::Matrix), _) => {
            Kind::OneSet(Items::Matrix(DistanceMatrix::from_fn(0, |_, _| 0.0)?))
        }
        (_, Some(metric)) => Kind::OneSet(Items::Texts(Vec::new(), metric)),
        (_, None) => of_rows(Rows::new(Vec::new(), 2), options.shape, metric)?,
    };
    Ok(Dataset::new(plan, kind, "an empty file"))
}

pub(crate) fn texts(table: &Table, column: usize) -> Result<Vec<String>> {
    // In a list, an empty text is a text like any other.
    if !table.is_array() {
        table.require_filled(column)?;
    }
    table.read_cells(column, |_, text| {
        TEXT_CHARACTERS.check(text.chars().count()).map(|()| composed(text).into_owned())
    })
}

/// Hamming asks only whether cells are equal, so any number can stand for a level.
fn levels(table: &Table, columns: &[usize]) -> Result<Rows> {
    columns.iter().try_for_each(|&column| table.require_filled(column))?;
    if table.is_array() {
        return numbers(table, columns, &[]);
    }
    let (mut values, mut levels) = (Vec::new(), Numbering::default());
    limits::reserve(&mut values, table.len() * columns.len())?;
    for row in 0..table.len() {
        values
            .extend(columns.iter().map(|&it| levels.number(&table.columns[it].label(row)) as f64));
    }
    Ok(Rows::new(values, columns.len()))
}

/// `types` are by column of the table, as far as they go.
fn numbers(table: &Table, columns: &[usize], types: &[Option<ColumnType>]) -> Result<Rows> {
    let width = columns.len();
    let rows = match table.whole_block(columns) {
        Some(block) => block,
        None => {
            let read = |&column: &usize| match types.get(column) {
                Some(&Some(ColumnType::Angles(axis))) => places::angles(table, column, axis),
                _ => Ok(table.columns[column].clone()),
            };
            let (cells, mut values) =
                (columns.iter().map(read).collect::<Result<Vec<_>>>()?, Vec::new());
            limits::reserve(&mut values, table.len() * width)?;
            values.resize(table.len() * width, 0.0);
            values.par_chunks_mut(width).enumerate().for_each(|(row, values)| {
                values.iter_mut().zip(&cells).for_each(|(value, cells)| *value = cells.number(row));
            });
            Rows::new(values, width)
        }
    };
    let fault = rows.values.rows(width).enumerate().find_map(|(row, values)| {
        Some((row, values.iter().position(|&value| !is_in_range(value))?))
    });
    fault.map_or(Ok(rows), |(row, at)| Err(refusal(table, columns, row, columns[at])))
}

/// Why a cell is no number. In the first row, the cause may be a header.
fn refusal(table: &Table, measured: &[usize], row: usize, column: usize) -> InputError {
    let (error, cell) =
        (table.value_refusal(row, column), |column: usize| table.columns[column].label(row));
    match (table.origin.line(row).filter(|_| row == 0), table.heading.names.is_empty()) {
        (Some(_), true) if is_text(&cell(column)) => {
            error.advise("if this line names the columns, pass `header`")
        }
        (Some(line), false)
            if measured.iter().all(|&column| !is_number(&cell(column)))
                && table.columns[column].tally().numbers > 0 =>
        {
            error.advise(format!("if this line is not data, pass `skip_lines {line}`"))
        }
        _ => error,
    }
}

/// The places that a table has beside what is measured, if they can all be read.
fn for_map(table: &Table, plan: &Plan) -> Option<Rows> {
    let rows = match plan.extras.places[..] {
        [(column, Some(kind))] => {
            places::points(table, column, kind, MetricName::Haversine, &mut Notices::default())
        }
        [north, east] => {
            let mut types = vec![None; table.width()];
            (types[north.0], types[east.0]) = (north.1, east.1);
            numbers(table, &[north.0, east.0], &types)
        }
        _ => return None,
    };
    rows.ok().filter(|rows| rows.iter().all(|it| is_on_globe(it[0], it[1])))
}
