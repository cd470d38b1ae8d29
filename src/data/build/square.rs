//! Distance matrices: the full square or one triangle, wherever its cells are kept.

use std::sync::Arc;

use crate::Metric;
use crate::data::dataset::{Dataset, Items, Kind, NO_DISTANCE};
use crate::data::limits::MATRIX_ROWS;
use crate::data::message::{Code, Notices, Result, counted};
use crate::data::options::Symmetrize;
use crate::data::plan::{Plan, misfit};
use crate::data::table::{
    BLANK, Condensed, CrossTable, Diagonal, GAP, Labels, Scale, Square, TELLING_ROWS, Table,
    above_diagonal, is_given, is_in_range, mirror_agrees,
};
use crate::space::DistanceMatrix;

/// Reads the distance of each pair from the half or halves that are in use.
struct Halves<'s, S> {
    square: &'s S,
    scale: Scale,
    is_upper: bool,
    is_full: bool,
    symmetrize: Option<Symmetrize>,
}

impl<S: Square> Halves<'_, S> {
    fn checked(&self, a: usize, b: usize) -> Result<f64> {
        let cause = match self.square.cell(a, b) {
            value if value >= 0.0 && (is_in_range(value) || value == GAP) => return Ok(value),
            value if value.is_nan() => "the distance is missing".into(),
            value if value > 0.0 => format!("the distance {value:e} is past the limit"),
            value if self.scale.is_noise(value) => return Ok(0.0),
            value => format!("the distance {value} is negative"),
        };
        Err(self.square.fault(a, b, cause))
    }

    /// The distance of `a < b`, or [`GAP`], or [`BLANK`] if both of its cells are.
    fn distance(&self, a: usize, b: usize) -> Result<f64> {
        if !self.is_full {
            return if self.is_upper { self.checked(a, b) } else { self.checked(b, a) };
        }
        let cells = [self.square.cell(a, b), self.square.cell(b, a)];
        if cells.iter().all(|it| it.is_nan()) {
            return Ok(BLANK);
        }
        let (there, back) = (self.checked(a, b)?, self.checked(b, a)?);
        match self.symmetrize {
            Some(how) => Ok(how.apply(there, back)),
            None if self.scale.agrees(there, back) => Ok(there),
            None => {
                let shown =
                    |value: f64| if value == GAP { "missing".into() } else { value.to_string() };
                let (there, back, mirror) = (shown(there), shown(back), self.square.place(a, b));
                let cause = format!("it is {back}, but its mirror image at {mirror} is {there}");
                Err(self.square.fault(b, a, cause).advise(
                    "if the two directions differ, as travel times do, pass `symmetrize mean`, min or max",
                ))
            }
        }
    }
}

pub(crate) fn read(square: &impl Square, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let len = square.len();
    MATRIX_ROWS.check(len)?;
    // `numpy.triu` and its like fill the unused half with zeros.
    let uses_upper = above_diagonal(len).any(|(a, b)| is_given(square.cell(a, b)));
    let uses_lower = above_diagonal(len).any(|(a, b)| is_given(square.cell(b, a)));
    let halves = Halves {
        square,
        scale: Scale::of(square),
        is_upper: uses_upper || (!uses_lower && len > 1 && square.cell(0, 1).is_finite()),
        is_full: uses_upper && uses_lower,
        symmetrize: plan.options.symmetrize,
    };
    let (mut fault, mut gaps, mut blanks, mut zeros) = (None, 0, 0, 0);
    let matrix = DistanceMatrix::from_fn(len, |a, b| {
        let value = if fault.is_some() { Ok(0.0) } else { halves.distance(a, b) };
        let value = value.map_err(|error| fault = Some(error)).unwrap_or(0.0);
        gaps += usize::from(value == GAP);
        blanks += usize::from(value.is_nan());
        zeros += usize::from(value == 0.0);
        if value.is_finite() { value } else { NO_DISTANCE }
    })?;
    fault.map_or(Ok(()), Err)?;

    doubt_diagonal(square, &halves.scale, notices);
    if gaps > 0 {
        notices.note(
            Code::BannedPairs,
            format!("{} marked as infinite or missing cannot be made", counted(gaps, "pair")),
        );
    }
    if blanks > 0 {
        notices
            .warn(
                Code::BannedPairs,
                format!("{} left blank cannot be made", counted(blanks, "pair")),
            )
            .advise("write Inf to say so");
    }
    if zeros > 2 && zeros * 4 > len * (len - 1) / 2 && !are_zeros_twins(&matrix) {
        notices
            .warn(
                Code::ZeroDistances,
                format!("{} are at distance 0, which makes them the best", counted(zeros, "pair")),
            )
            .advise("if 0 means that there is no edge, write Inf");
    }
    let part = match (uses_upper == uses_lower, halves.is_upper) {
        (true, _) => "a distance matrix",
        (false, true) => "the upper triangle of a distance matrix",
        (false, false) => "the lower triangle of a distance matrix",
    };
    let items =
        if gaps + blanks > 0 { Items::PartialMatrix(matrix) } else { Items::Matrix(matrix) };
    Ok(Dataset::new(plan, Kind::OneSet(items), part))
}

/// Whether rows at distance 0 are alike in all else, as repeated items are.
fn are_zeros_twins(matrix: &DistanceMatrix) -> bool {
    let len = matrix.len().min(TELLING_ROWS);
    let are_alike =
        |a, b| (0..len).all(|c| mirror_agrees(matrix.distance(&a, &c), matrix.distance(&b, &c)));
    above_diagonal(len).all(|(a, b)| matrix.distance(&a, &b) > 0.0 || are_alike(a, b))
}

fn doubt_diagonal(square: &dyn Square, scale: &Scale, notices: &mut Notices) {
    match scale.diagonal(square) {
        Diagonal::Zero => {}
        // Similarities come as shares and as percentages.
        Diagonal::Greatest(value) if scale.agrees(value, 1.0) || value == 100.0 => {
            notices.warn(
                Code::Diagonal,
                format!(
                    "the diagonal is {value}, as for similarities, but the least values are paired"
                ),
            );
        }
        Diagonal::Greatest(value) => {
            notices.note(Code::Diagonal, format!("the diagonal of {value} is ignored"));
        }
        Diagonal::Other => {
            let at = (0..square.len()).find(|&at| !scale.is_zero(square.cell(at, at))).unwrap_or(0);
            let place = square.place(at, at);
            notices.warn(
                Code::Diagonal,
                format!("the diagonal is ignored, but is not 0 at {place}: are these distances?"),
            );
        }
    }
}

/// The square with a column of the table for each of its rows.
pub(super) fn of_columns(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let (columns, id) = plan.columns(&table.heading)?;
    let square = CrossTable::new(table, columns);
    if square.len() != table.len() {
        return Err(misfit());
    } else if square.block.is_none() {
        require_costs(table, &square.columns)?;
    }
    let names: Labels = square.columns.iter().map(|&it| table.heading.name(it)).collect();
    let names = Some(Arc::new(names)).filter(|it| it.iter().all(|name| !name.is_empty()));
    Ok(Dataset {
        ids: id.map(|it| table.columns[it].labels()).or(names),
        ..read(&square, plan, notices)?
    })
}

/// The upper triangle in one run of numbers.
pub(super) fn of_run(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let (columns, _) = plan.columns(&table.heading)?;
    require_costs(table, &columns)?;
    let dataset = read(&Condensed::new(table, &columns)?, plan, notices)?;
    Ok(Dataset { description: "a condensed distance matrix".into(), ..dataset })
}

fn require_costs(table: &Table, columns: &[usize]) -> Result<()> {
    columns.iter().try_for_each(|&column| {
        let fault = (0..table.len()).find(|&row| table.columns[column].cost(row).is_none());
        fault.map_or(Ok(()), |row| Err(table.refusal(row, column)))
    })
}
