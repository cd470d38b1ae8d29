//! Distance matrices: the full square or one triangle, wherever its cells are kept.

use super::choices::{InputKind, Symmetrize};
use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::evidence::Evidence;
use super::items::{Items, NO_DISTANCE};
use super::limits::MATRIX_ROWS;
use super::notice::Notices;
use super::number::is_in_range;
use super::options::ReadOptions;
use super::phrases::counted;
use crate::space::DistanceMatrix;

/// A cell in which nothing is written.
pub(crate) const BLANK: f64 = f64::NAN;
/// A cell such as `Inf` or `NA`, which says that the pair has no distance.
pub(crate) const GAP: f64 = f64::INFINITY;

/// The rows that the evidence on a square is taken from.
const TELLING_ROWS: usize = 200;
/// The share by which two computations of one distance differ in single precision.
const ROUNDING: f64 = 1e-6;
/// The same for a distance of 0, where a square root magnifies the noise.
const ROUNDING_AT_ZERO: f64 = 2e-3;

/// A square of cells.
pub(crate) trait Square {
    fn len(&self) -> usize;

    /// A number, [`BLANK`] or [`GAP`].
    fn cell(&self, row: usize, column: usize) -> f64;

    /// Where the user finds a cell.
    fn place(&self, row: usize, column: usize) -> String;

    fn fault(&self, row: usize, column: usize, cause: String) -> InputError {
        InputError::new(format!("{}: {cause}", self.place(row, column)))
    }
}

/// Whether mirrored cells are equal, up to the noise of computing them twice.
pub(crate) fn mirror_agrees(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.abs().min(b.abs())
}

/// Every `(a, b)` with `a < b`.
fn above_diagonal(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn is_given(value: f64) -> bool {
    value.is_finite() && value != 0.0
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Diagonal {
    /// Zeros up to rounding, blanks or gaps.
    Zero,
    /// One value that no other cell exceeds: a ban on pairing a row with itself, or a similarity.
    Greatest(f64),
    Other,
}

/// The sizes of a square's first cells.
struct Scale {
    median: f64,
    greatest: f64,
}

impl Scale {
    fn of(square: &impl Square) -> Self {
        let pairs = above_diagonal(square.len().min(TELLING_ROWS));
        let cells = pairs.flat_map(|(a, b)| [square.cell(a, b), square.cell(b, a)]);
        let mut sizes: Vec<f64> = cells.filter(|&it| is_given(it)).map(f64::abs).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let size = |at: usize| sizes.get(at).copied().unwrap_or(0.0);
        // The lower quartile stands in where half the cells hold a large ban, such as 1e9.
        let median = size(sizes.len() / 2).min(10.0 * size(sizes.len() / 4));
        Self { median, greatest: size(sizes.len().saturating_sub(1)) }
    }

    fn is_zero(&self, value: f64) -> bool {
        !is_given(value) || (value.fract() != 0.0 && value.abs() <= ROUNDING_AT_ZERO * self.median)
    }

    /// Whole numbers carry no rounding noise.
    fn agrees(&self, a: f64, b: f64) -> bool {
        let noise = ROUNDING * self.median.max(a.abs().min(b.abs()));
        mirror_agrees(a, b) || ((a - b).abs() <= noise && (a.fract() != 0.0 || b.fract() != 0.0))
    }

    fn diagonal(&self, square: &impl Square) -> Diagonal {
        let cells = || (0..square.len()).map(|at| square.cell(at, at));
        let first = cells().next().unwrap_or(0.0);
        if cells().all(|value| self.is_zero(value)) {
            Diagonal::Zero
        } else if first >= self.greatest && cells().all(|value| self.agrees(value, first)) {
            Diagonal::Greatest(first)
        } else {
            Diagonal::Other
        }
    }
}

/// How strongly the numbers alone show distances, and not a few points in as many dimensions.
pub(crate) fn evidence(square: &impl Square) -> Evidence {
    use Evidence::{Clear, Strong, Weak};
    let (len, scale) = (square.len(), Scale::of(square));
    let (mut mirrored, mut clashing, mut gaps, mut pairs) = (0, 0, 0, 0);
    let (mut positive, mut absent) = ([0; 2], [0; 2]);
    for (a, b) in above_diagonal(len.min(TELLING_ROWS)) {
        let cells @ [above, below] = [square.cell(a, b), square.cell(b, a)];
        let agrees = is_given(above) && scale.agrees(above, below);
        mirrored += usize::from(agrees);
        clashing += usize::from(!agrees && (is_given(above) || is_given(below)));
        gaps += usize::from(!above.is_finite() && !below.is_finite());
        for (half, value) in cells.into_iter().enumerate() {
            positive[half] += usize::from(value > 0.0);
            absent[half] += usize::from(!value.is_finite());
        }
        pairs += 1;
    }
    if scale.greatest == 0.0 && !(len > 2 && absent.contains(&pairs) && gaps == 0) {
        return Evidence::None;
    }
    let is_triangle = absent.contains(&pairs);
    let is_mirrored = mirrored * 2 >= pairs - gaps;
    let has_full_half = positive.contains(&pairs);
    match (scale.diagonal(square), len) {
        (Diagonal::Zero, 2) => Weak.when(is_mirrored),
        (_, ..=2) => Evidence::None,
        (Diagonal::Zero, _) if is_triangle || is_mirrored || (len > 3 && has_full_half) => Clear,
        (Diagonal::Zero, 3) => Weak.when(positive == [pairs; 2]),
        // Mostly zeros, as in an adjacency matrix.
        (Diagonal::Zero, _) if clashing == 0 && mirrored > 1 => Strong,
        (Diagonal::Zero, _) => Weak.when(len > 4 || positive[0] + positive[1] > pairs),
        (Diagonal::Greatest(_), 3) => Strong.when(is_triangle || (is_mirrored && clashing == 0)),
        (Diagonal::Greatest(_), _) if is_triangle || (is_mirrored && clashing == 0) => Clear,
        (Diagonal::Greatest(value), _) if value > scale.greatest && has_full_half => Strong,
        (Diagonal::Greatest(_), _) => Weak.when(is_mirrored),
        (Diagonal::Other, 3) => Weak.when(mirrored == pairs),
        (Diagonal::Other, _) if is_triangle || (is_mirrored && clashing == 0) => Strong,
        (Diagonal::Other, _) => {
            Weak.when(mirrored * 4 >= pairs * 3 || has_scattered_diagonal(square))
        }
    }
}

/// Whether each row and each column has just one 0, as when the rows are in another order.
fn has_scattered_diagonal(square: &impl Square) -> bool {
    let (len, mut is_taken) = (square.len(), vec![false; square.len()]);
    (0..len).all(|row| {
        let mut zeros = (0..len).filter(|&column| square.cell(row, column) == 0.0);
        matches!((zeros.next(), zeros.next()), (Some(only), None) if !std::mem::replace(&mut is_taken[only], true))
    })
}

/// Whether to read a square as distances, given the options. Warns of a close call.
pub(crate) fn decide(evidence: Evidence, options: &ReadOptions, notices: &mut Notices) -> bool {
    if let Some(kind) = options.input {
        return kind == InputKind::Matrix;
    }
    let is_allowed = options.table_option().is_none();
    let is_taken = is_allowed && (evidence.is_taken() || options.symmetrize.is_some());
    if is_taken && evidence == Evidence::Strong && options.symmetrize.is_none() {
        notices
            .warn("the rows are read as a distance matrix, but may be points")
            .advise("pass `input matrix` or `input table`");
    } else if !is_taken && (evidence.is_taken() || (is_allowed && evidence.is_close())) {
        notices
            .warn("the rows are read as points, but may be a distance matrix")
            .advise("pass `input matrix` or `input table`");
    }
    is_taken
}

/// Adds the way out of a matrix that the user did not ask for.
pub(crate) fn unless_points(error: InputError, options: &ReadOptions) -> InputError {
    match options.input {
        Some(_) => error,
        None => error.advise("if the rows are points and not distances, pass `input table`"),
    }
}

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
            value if -value <= ROUNDING * self.scale.median && value > -1.0 => return Ok(0.0),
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

pub(crate) fn read(
    square: &impl Square,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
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
        symmetrize: options.symmetrize,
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
        notices.note(format!(
            "{} marked as infinite or missing cannot be made",
            counted(gaps, "pair")
        ));
    }
    if blanks > 0 {
        notices
            .warn(format!("{} left blank cannot be made", counted(blanks, "pair")))
            .advise("write Inf to say so");
    }
    if zeros > 2 && zeros * 4 > len * (len - 1) / 2 && !are_zeros_twins(&matrix) {
        notices
            .warn(format!(
                "{} are at distance 0, which makes them the best",
                counted(zeros, "pair")
            ))
            .advise("if 0 means that there is no edge, write Inf");
    }
    let part = match (uses_upper == uses_lower, halves.is_upper) {
        (true, _) => "a distance matrix",
        (false, true) => "the upper triangle of a distance matrix",
        (false, false) => "the lower triangle of a distance matrix",
    };
    let items =
        if gaps + blanks > 0 { Items::PartialMatrix(matrix) } else { Items::Matrix(matrix) };
    Ok(Dataset::new(options, InputKind::Matrix, items, part))
}

/// Whether rows at distance 0 are alike in all else, as repeated items are.
fn are_zeros_twins(matrix: &DistanceMatrix) -> bool {
    use crate::Metric;
    let len = matrix.len().min(TELLING_ROWS);
    let are_alike =
        |a, b| (0..len).all(|c| mirror_agrees(matrix.distance(&a, &c), matrix.distance(&b, &c)));
    above_diagonal(len).all(|(a, b)| matrix.distance(&a, &b) > 0.0 || are_alike(a, b))
}

fn doubt_diagonal(square: &impl Square, scale: &Scale, notices: &mut Notices) {
    match scale.diagonal(square) {
        Diagonal::Zero => {}
        // Similarities come as shares and as percentages.
        Diagonal::Greatest(value) if scale.agrees(value, 1.0) || value == 100.0 => {
            notices.warn(format!(
                "the diagonal is {value}, as for similarities, but the least values are paired"
            ));
        }
        Diagonal::Greatest(value) => {
            notices.note(format!("the diagonal of {value} is ignored"));
        }
        Diagonal::Other => {
            let at = (0..square.len()).find(|&at| !scale.is_zero(square.cell(at, at))).unwrap_or(0);
            let place = square.place(at, at);
            notices.warn(format!(
                "the diagonal is ignored, but is not 0 at {place}: are these distances?"
            ));
        }
    }
}
