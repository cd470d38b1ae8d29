//! A table with one pair a row: a graph's edges, or a distance matrix in long form.

use std::sync::Arc;

use super::choices::InputKind;
use super::crosstable::is_gap;
use super::dataset::Dataset;
use super::directions::Arcs;
use super::ends::{self, EdgeColumns};
use super::error::{InputError, Result};
use super::items::Items;
use super::labels::Labels;
use super::limits::{self, MATRIX_ROWS};
use super::notice::Notices;
use super::options::ReadOptions;
use super::phrases::{counted, listed, quoted};
use super::square::{self, GAP, Square};
use super::table::Table;

/// The two ends and the weight: as stated, as found, or the only three columns.
pub(crate) fn columns(
    table: &Table,
    found: Option<EdgeColumns>,
    options: &ReadOptions,
) -> Result<[usize; 3]> {
    let found = found.filter(|it| table.width() != 3 || it.weight.is_some());
    match (&table.heading.find_all(&options.columns)?[..], found) {
        (&[a, b, weight], _)
        | ([], Some(EdgeColumns { ends: [a, b], weight: Some(weight), .. })) => Ok([a, b, weight]),
        ([], _) if table.width() == 3 => Ok([0, 1, 2]),
        _ => {
            let all = listed((0..table.width()).map(|column| table.heading.label(column)));
            Err(InputError::new("an edge list needs three columns: two ends and a weight")
                .advise(format!("name them with `columns`, from {all}")))
        }
    }
}

/// The rows of a table as pairs of numbered vertices.
struct PairList<'t> {
    table: &'t Table,
    weight: usize,
    pairs: Vec<[u32; 2]>,
    /// [`GAP`] where a row says that its pair has none.
    weights: Vec<f64>,
    ids: Labels,
}

pub(crate) fn read(
    table: &Table,
    columns @ [a, b, weight]: [usize; 3],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    [a, b].into_iter().try_for_each(|column| check_vertices(table, column, options, notices))?;
    let (mut pairs, vertices) = ends::number_vertices(table, [a, b]);
    if let Some((a, b)) = vertices.lookalikes() {
        notices.warn(format!("{} and {} are different vertices", quoted(a), quoted(b)));
    }
    if let Some(rival) = ends::rival_weight(table, weight).filter(|_| options.columns.is_empty()) {
        let [weight, rival] = [weight, rival].map(|column| table.heading.label(column));
        notices
            .warn(format!("the weights are from column {weight}, and not {rival}"))
            .advise("pass `input edges` and `columns`");
    }
    let cells = &table.columns[weight];
    let read = |row| match cells.number(row) {
        value if value.is_finite() || value == GAP => Ok(value),
        value if value.is_nan() && is_gap(&cells.label(row)) => Ok(GAP),
        _ => Err(table.refusal(row, weight)),
    };
    let weights = (0..table.len()).map(read).collect::<Result<_>>()?;
    let ids = renumber(vertices.labels, &mut pairs);
    let list = PairList { table, weight, pairs, weights, ids };
    let names = listed(table.heading.labels(&columns));
    let mut dataset = if options.input.map_or(list.fills_matrix(), |it| it == InputKind::Matrix) {
        let dataset = square::read(&LongForm::new(&list)?, options, notices)?;
        Dataset {
            description: format!("a distance matrix in long form, in columns {names}"),
            ..dataset
        }
    } else {
        let edges = list.arcs(notices)?.into_edges(|it| list.ids.get(it).into(), options, notices);
        let description = format!("{} in columns {names}", counted(edges.len(), "edge"));
        Dataset::new(
            options,
            InputKind::Edges,
            Items::Graph { vertices: list.ids.len(), edges },
            description,
        )
    };
    (dataset.read_as.columns, dataset.read_as.id) = (table.heading.references(&columns), None);
    Ok(Dataset {
        ids: Some(Arc::new(list.ids)),
        columns: table.heading.labels(&columns),
        ..dataset
    })
}

/// Any text can name a vertex, but `NA` or `about 7` among numbers is more likely a fault.
pub(crate) fn check_vertices(
    table: &Table,
    column: usize,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<()> {
    table.require_filled(column)?;
    let (cells, is_numeric) =
        (&table.columns[column], table.columns[column].as_numbers().is_some());
    let is_odd = |&row: &usize| {
        let cell = cells.label(row);
        is_gap(&cell)
            || (is_numeric && cells.number(row).is_nan() && cell.contains(char::is_numeric))
    };
    let may_be_odd = options.weighs_evidence() && cells.as_written().is_some();
    if let Some(row) = (0..table.len() * usize::from(may_be_odd)).find(is_odd) {
        let (place, cell) = (table.place(row, column), quoted(&cells.label(row)));
        notices.warn(format!("{place}: {cell} is taken for the name of a vertex"));
    }
    Ok(())
}

impl PairList<'_> {
    /// Whether there is a row for every cell of a square or of a triangle with its diagonal.
    fn fills_matrix(&self) -> bool {
        let (len, rows) = (self.ids.len(), self.pairs.len());
        let is_distinct = || super::labels::count_distinct(rows, |row| self.pairs[row]) == rows;
        [len * len, len * (len + 1) / 2].contains(&rows)
            && self.pairs.iter().filter(|[a, b]| a == b).count() == len
            && self.weights.iter().all(|&weight| weight >= 0.0)
            && MATRIX_ROWS.check(len).is_ok()
            && is_distinct()
    }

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
            notices.note(format!("passed over {count} from a vertex to itself, first at {first}"));
        }
        if !gaps.is_empty() {
            // Infinity is a ban. A missing weight may be a loss.
            let is_lost =
                gaps.iter().any(|&row| self.table.columns[self.weight].number(row).is_nan());
            let (count, first) = (counted(gaps.len(), "edge"), first(&gaps));
            notices.add(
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
        self.list.table.place(self.row(row, column).unwrap_or(0), self.list.weight)
    }
}

/// Puts vertices that are all numbers in numeric order, so that vertex 7 of 0, 1, 2… is row 7.
pub(crate) fn renumber(labels: Labels, pairs: &mut [[u32; 2]]) -> Labels {
    let numbers: Option<Vec<u64>> = labels.iter().map(|label| label.parse().ok()).collect();
    let Some(numbers) = numbers else { return labels };
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by_key(|&vertex| numbers[vertex]);
    let mut rows = vec![0; order.len()];
    order.iter().enumerate().for_each(|(row, &vertex)| rows[vertex] = row as u32);
    pairs.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = rows[*vertex as usize]);
    order.iter().map(|&vertex| labels.get(vertex)).collect()
}
