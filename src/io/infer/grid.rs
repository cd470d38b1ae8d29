//! Finds the layout in which delimited text is a distance matrix.

use std::collections::HashSet;

use crate::data::infer::Evidence;
use crate::data::infer::matrix::{self, prefers_column_names};
use crate::data::message::Result;
use crate::data::options::ReadOptions;
use crate::data::plan::GridLayout;
use crate::data::table::{Labels, Square, comparable, counts_up, is_number, is_text};
use crate::io::formats::delimited::{Grid, Record, Sheet, View};

/// A view, and how much speaks for it.
pub(crate) struct Finding<'g> {
    pub(super) view: View<'g>,
    pub(crate) evidence: Evidence,
}

/// The grid below any titles, their number, and the mark on its diagonal. Nothing, if the sheet has
/// not about as many rows as its first or last row is long.
pub(super) fn find(sheet: &Sheet<'_>) -> Result<Option<(Grid, usize, Option<char>)>> {
    let widest = sheet.sample.iter().map(|record| record.cells.len()).max().unwrap_or(0);
    let grows = sheet.sample.windows(2).rev().take(3).all(|it| it[0].width() < it[1].width());
    let count = sheet.records().take(widest + Grid::SLACK + 1).count();
    if count.abs_diff(widest) > Grid::SLACK && !(grows && count > widest) {
        return Ok(None);
    }
    let titles = count_titles(&sheet.sample);
    let is_once_a_row = |&mark: &char| {
        sheet.sample[titles + 1..]
            .iter()
            .all(|it| it.iter().filter(|cell| cell.chars().eq([mark])).count() == 1)
    };
    let mark = ['X', 'x', '*', '\\']
        .into_iter()
        .find(is_once_a_row)
        .filter(|_| sheet.sample.len() > titles + 2);
    Ok(Some((Grid::new(sheet, titles, mark)?, titles, mark)))
}

impl Grid {
    fn below(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.lines[1..].iter().map(|line| line.first.as_str())
    }

    /// Whether the header repeats the rows' labels, as no table of points does.
    fn is_cross_table(&self) -> bool {
        let (top, below) = (&self.top, self.below());
        let repeats = |skip: usize| {
            top.width() == below.len() + skip
                && top
                    .iter()
                    .skip(skip)
                    .zip(below.clone())
                    .all(|(a, b)| comparable(a) == comparable(b))
        };
        // A symmetric matrix repeats its first row in its first column too.
        let has_blank_diagonal =
            self.lines.get(1).is_some_and(|it| it.values.get(1).is_none_or(|it| it.is_nan()));
        let are_numbers = counts_up(below.clone())
            || (!has_blank_diagonal
                && below.clone().all(|it| it.parse::<u64>().is_ok())
                && are_distinct(below.clone()));
        let are_labels = below.clone().any(is_text) || (are_numbers && !is_number(top.cell(0)));
        below.len() > 1 && are_labels && (repeats(1) || repeats(0))
    }

    /// Whether the header holds the rows' labels in some order, beside a corner that is no number.
    fn has_same_labels(&self) -> bool {
        let columns: HashSet<_> = self.top.iter().skip(1).map(comparable).collect();
        columns.len() > 2
            && !is_number(self.top.cell(0))
            && self.top.width() == self.lines.len()
            && columns.len() == self.below().len()
            && columns == self.below().map(comparable).collect()
    }

    /// Whether the labels suggest a header, and labelled rows, before any value is looked at.
    fn first_guess(&self, options: &ReadOptions) -> (bool, bool) {
        let (top, below, is_cross_table) = (&self.top, self.below(), self.is_cross_table());
        let is_labelled =
            is_cross_table || below.clone().filter(|it| is_text(it)).count() * 2 > below.len();
        let has_header = options.has_header().unwrap_or_else(|| {
            let names = top.iter().skip(usize::from(is_labelled));
            let is_numbered = top.width() == below.len() && counts_up(top.iter());
            let texts = names.clone().filter(|cell| is_text(cell)).count();
            is_cross_table || is_numbered || texts * 2 > names.count()
        });
        (has_header, is_labelled)
    }

    /// The first of the views with the most evidence.
    pub(crate) fn best(&self, options: &ReadOptions) -> Finding<'_> {
        let weigh = |(at, (has_header, is_labelled))| {
            let layout = GridLayout { is_labelled, has_diagonal: true, ..GridLayout::default() };
            let mut view = View::new(self, has_header, layout);
            if !view.slope.is_empty() && !is_diagonal(&view) {
                view = View::new(self, has_header, GridLayout { has_diagonal: false, ..layout });
            }
            view.layout.are_ids_above = match &view.labels {
                [Some(rows), Some(columns)] => prefers_column_names(rows, columns),
                [rows, _] => rows.is_none(),
            };
            Finding {
                evidence: self
                    .evidence(&view, at == 0)
                    .max(Evidence::Weak.when(starts_as_matrix(&view))),
                view,
            }
        };
        let guess = self.first_guess(options);
        let is_allowed =
            |it: &(bool, bool)| *it != guess && options.has_header().is_none_or(|has| has == it.0);
        let others = [(false, false), (true, false), (false, true), (true, true)]
            .into_iter()
            .filter(is_allowed);
        let is_sound = |it: &Finding<'_>| it.view.fault.is_none() && it.view.has_matrix_outline();
        let mut findings = [guess].into_iter().chain(others).enumerate().map(weigh);
        let first = findings.next().expect("there is always a first guess");
        findings.fold(first, |best, it| {
            if (it.evidence, is_sound(&it)) > (best.evidence, is_sound(&best))
                && best.evidence < Evidence::Clear
            {
                it
            } else {
                best
            }
        })
    }

    fn evidence(&self, view: &View<'_>, is_first_guess: bool) -> Evidence {
        let by_values = || {
            if view.has_matrix_outline() && !view.is_wordy {
                matrix::evidence(view)
            } else {
                Evidence::None
            }
        };
        let (has_header, is_labelled) = (view.has_header, view.layout.is_labelled);
        if is_first_guess && has_header && self.is_cross_table() {
            // pandas numbers the rows and the columns of a table of points too.
            return Evidence::Clear.when(!counts_up(self.below()) || by_values() > Evidence::None);
        }
        let has_corner = has_header && is_labelled && !is_number(self.top.cell(0));
        if has_corner && view.is_out_of_order && self.has_same_labels() {
            return Evidence::Clear;
        }
        let is_label = |cell: &str| has_corner || !is_number(cell) || cell.parse::<u64>().is_ok();
        let are_labels =
            |labels: &Labels| are_distinct(labels.iter()) && labels.iter().all(is_label);
        let are_labels = view.labels.iter().flatten().all(are_labels);
        let is_coordinate =
            |name: &&str| ["x", "y", "z"].iter().any(|it| name.eq_ignore_ascii_case(it));
        let has_coordinates =
            has_header && view.len() < 4 && self.top.iter().filter(is_coordinate).count() > 1;
        // A diagonal that is blank in its first cell alone starts at the corner between the labels.
        let takes_corner = !has_header && view.cell(0, 0).is_nan() && !view.cell(1, 1).is_nan();
        match () {
            () if !is_first_guess && (view.fault.is_some() || !are_labels || view.len() < 3) => {
                Evidence::None
            }
            () if takes_corner => by_values().min(Evidence::Weak),
            // Among several layouts, a small one may fit by chance.
            () if has_coordinates || (!is_first_guess && !has_corner && view.len() == 3) => {
                by_values().min(Evidence::Strong)
            }
            () => by_values(),
        }
    }
}

/// Labels 1, 2, 3… beside a corner of 0 make a square that is as symmetric as its inside. But they
/// are seldom the distances from one more point.
pub(super) fn may_start_with_labels(view: &View<'_>) -> bool {
    let (len, first) = (view.len(), |at| view.cell(0, at));
    let is_rising = (1..len).all(|at| first(at).fract() == 0.0 && first(at) > first(at - 1));
    let is_unlike = |at: usize| {
        let between = view.cell(at, at + 1);
        between.fract() != 0.0
            || between > first(at) + first(at + 1)
            || between < first(at + 1) - first(at)
    };
    len > 3 && is_rising && (1..len - 1).any(is_unlike)
}

fn are_distinct<'l>(mut labels: impl Iterator<Item = &'l str>) -> bool {
    let mut seen = HashSet::new();
    labels.all(|label| seen.insert(label))
}

/// Titles, and the row count that PHYLIP puts first, are single cells that label no row.
fn count_titles(sample: &[Record<'_>]) -> usize {
    let is_title = |pair: &[Record<'_>]| {
        let (first, next) = (&pair[0], &pair[1]);
        let starts_triangle = next.width() == 2 && is_text(next.cell(0)) && is_number(next.cell(1));
        let is_size = first.cell(0).parse::<usize>().is_ok_and(|it| it > 2 && next.width() >= it);
        let is_count = (is_number(first.cell(0)) && is_text(next.cell(0))) || is_size;
        first.width() == 1 && (is_count || (is_text(first.cell(0)) && !starts_triangle))
    };
    sample.windows(2).take(3).take_while(|pair| is_title(pair)).count()
}

/// Whether this would be a matrix, but for its last rows or columns being lost or added.
fn starts_as_matrix(view: &View<'_>) -> bool {
    view.corner().is_some_and(|it| {
        it.len() > 3
            && (1..it.len()).all(|at| it.cell(0, at) == it.cell(at, 0))
            && matrix::evidence(&it) == Evidence::Clear
    })
}

/// Whether the cells along a triangle's slope are no distances: all next to nothing, or all one
/// value that stands above the rest.
fn is_diagonal(view: &View<'_>) -> bool {
    const NOISE: f64 = 1e-4;
    let (cells, greatest) = (&view.slope, view.finite_values().fold(0.0, f64::max));
    let is_nothing =
        |it: &f64| !it.is_normal() || (it.fract() != 0.0 && it.abs() <= NOISE * greatest.min(1e3));
    let is_top = cells.len() > 2
        && cells.iter().all(|&it| it == greatest)
        && view.finite_values().filter(|&it| it == greatest).count() == cells.len();
    cells.iter().all(is_nothing) || is_top
}
