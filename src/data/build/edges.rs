//! A table with one pair a row: a graph's edges, or a distance matrix in long form.

use std::sync::Arc;

use super::arcs::Arcs;
use super::square;
use crate::data::dataset::{Dataset, Items, Kind};
use crate::data::limits::{self, MATRIX_ROWS};
use crate::data::message::{Code, InputError, Notices, Result, counted, quoted};
use crate::data::options::InputKind;
use crate::data::plan::{Plan, misfit};
use crate::data::table::{GAP, Labels, Square, Table, is_gap};

/// The rows of a table as pairs of numbered vertices.
struct PairList<'t> {
    table: &'t Table,
    /// Without one, each edge weighs 1.
    weight: Option<usize>,
    pairs: Vec<[u32; 2]>,
    /// [`GAP`] where a row says that its pair has none.
    weights: Vec<f64>,
    ids: Labels,
}

pub(super) fn read(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let (columns, _) = plan.columns(&table.heading)?;
    let (ends, weight) = ends_and_weight(&columns, notices)?;
    let (pairs, ids) = vertices(table, ends, "vertices", notices)?;
    let read = |row, column: usize| {
        let value = table.columns[column].cost(row).filter(|&it| it > f64::NEG_INFINITY);
        value.ok_or_else(|| table.refusal(row, column))
    };
    let weights = (0..table.len()).map(|row| weight.map_or(Ok(1.0), |it| read(row, it)));
    let list = PairList { table, weight, pairs, weights: weights.collect::<Result<_>>()?, ids };
    table.doubt_digits(weight.as_slice(), notices);
    let names = table.heading.listed(&columns);
    let dataset = if plan.options.input == Some(InputKind::Matrix) {
        let description = format!("a distance matrix in long form, in columns {names}");
        Dataset { description, ..square::read(&LongForm::new(&list)?, plan, notices)? }
    } else {
        let edges =
            list.arcs(notices)?.into_edges(|it| list.ids.get(it).into(), &plan.options, notices);
        let description = format!("{} in columns {names}", counted(edges.len(), "edge"));
        Dataset::new(
            plan,
            Kind::OneSet(Items::Graph { vertices: list.ids.len(), edges }),
            description,
        )
    };
    Ok(Dataset { ids: Some(Arc::new(list.ids)), ..dataset })
}

pub(super) fn ends_and_weight(
    columns: &[usize],
    notices: &mut Notices,
) -> Result<([usize; 2], Option<usize>)> {
    match *columns {
        [a, b, weight] => Ok(([a, b], Some(weight))),
        [a, b] => {
            tell_unweighted(notices);
            Ok(([a, b], None))
        }
        _ => Err(misfit()),
    }
}

pub(crate) fn tell_unweighted(notices: &mut Notices) {
    notices.note(Code::Weights, "the edges have no weights, so each counts as 1");
}

/// Each row's two vertices, and their names. If those are all numbers they are put in order, so that
/// vertex 7 of 0, 1, 2… is row 7.
pub(super) fn vertices(
    table: &Table,
    ends: [usize; 2],
    noun: &str,
    notices: &mut Notices,
) -> Result<(Vec<[u32; 2]>, Labels)> {
    ends.into_iter().try_for_each(|column| check_vertices(table, column, notices))?;
    let (mut pairs, names) = table.number_vertices(ends);
    names.doubt_lookalikes(noun, notices);
    let numbers: Option<Vec<u64>> = names.labels.iter().map(|label| label.parse().ok()).collect();
    let Some(numbers) = numbers else { return Ok((pairs, names.labels)) };
    let (mut order, mut rows) = (Vec::from_iter(0..numbers.len()), vec![0; numbers.len()]);
    order.sort_by_key(|&vertex| numbers[vertex]);
    order.iter().enumerate().for_each(|(row, &vertex)| rows[vertex] = row as u32);
    pairs.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = rows[*vertex as usize]);
    Ok((pairs, order.iter().map(|&vertex| names.labels.get(vertex)).collect()))
}

/// Any text can name a vertex, but `NA` or `about 7` among numbers is more likely a fault.
pub(crate) fn check_vertices(table: &Table, column: usize, notices: &mut Notices) -> Result<()> {
    table.require_filled(column)?;
    let (cells, is_numeric) =
        (&table.columns[column], table.columns[column].as_numbers().is_some());
    let is_odd = |&row: &usize| {
        let cell = cells.label(row);
        is_gap(&cell)
            || (is_numeric && cells.number(row).is_nan() && cell.contains(char::is_numeric))
    };
    let may_be_odd = cells.as_written().is_some();
    if let Some(row) = (0..table.len() * usize::from(may_be_odd)).find(is_odd) {
        let (place, cell) = (table.place(row, column), quoted(&cells.label(row)));
        notices
            .warn(Code::VertexName, format!("{place}: {cell} is taken for the name of a vertex"));
    }
    Ok(())
}

impl PairList<'_> {
    fn arcs(&self, notices: &mut Notices) -> Result<Arcs> {
        let (mut arcs, mut loops, mut gaps) = (Arcs::default(), Vec::new(), Vec::new());
        for (row, (&[a, b], &weight)) in self.pairs.iter().zip(&self.weights).enumerate() {
            match (a == b, weight == GAP) {
                (true, _) => loops.push(row),
                (false, true) => gaps.push(row),
                (false, false) => arcs.push(a as usize, b as usize, weight)?,
            }
        }
        let first = |rows: &[usize]| self.table.origin.place(rows[0]);
        if !loops.is_empty() {
            let (count, first) = (counted(loops.len(), "edge"), first(&loops));
            notices.note(
                Code::Loops,
                format!("passed over {count} from a vertex to itself, first at {first}"),
            );
        }
        if !gaps.is_empty() {
            // Infinity is a ban. A missing weight may be a loss.
            let is_lost = self.weight.is_some_and(|it| {
                gaps.iter().any(|&row| self.table.columns[it].number(row).is_nan())
            });
            let (count, first) = (counted(gaps.len(), "edge"), first(&gaps));
            notices.add(
                Code::BannedPairs,
                is_lost,
                format!("passed over {count} with no finite weight, first at {first}"),
            );
        }
        Ok(arcs)
    }
}

/// A list of pairs as a square. A pair that is listed once has that distance both ways.
struct LongForm<'l> {
    list: &'l PairList<'l>,
    /// The row of the list for each cell, counted from 1, or 0.
    rows: Vec<u32>,
}

impl<'l> LongForm<'l> {
    fn new(list: &'l PairList<'l>) -> Result<Self> {
        let (len, mut rows) = (list.ids.len(), Vec::new());
        MATRIX_ROWS.check(len)?;
        limits::reserve(&mut rows, len * len)?;
        rows.resize(len * len, 0);
        for (row, &[a, b]) in list.pairs.iter().enumerate() {
            let earlier =
                std::mem::replace(&mut rows[a as usize * len + b as usize], row as u32 + 1);
            if let Some(earlier) = (earlier as usize).checked_sub(1)
                && list.weights[earlier] != list.weights[row]
            {
                let cause = format!(
                    "this pair has another distance at {}",
                    list.table.origin.place(earlier)
                );
                return Err(list.table.origin.fault(row, InputError::new(cause)));
            }
        }
        Ok(Self { list, rows })
    }

    fn row(&self, a: usize, b: usize) -> Option<usize> {
        let listed = |a, b| (self.rows[a * self.len() + b] as usize).checked_sub(1);
        listed(a, b).or_else(|| listed(b, a))
    }
}

impl Square for LongForm<'_> {
    fn len(&self) -> usize {
        self.list.ids.len()
    }

    fn cell(&self, row: usize, column: usize) -> f64 {
        self.row(row, column).map_or(GAP, |row| self.list.weights[row])
    }

    fn place(&self, row: usize, column: usize) -> String {
        self.list.table.place(self.row(row, column).unwrap_or(0), self.list.weight.unwrap_or(0))
    }
}
