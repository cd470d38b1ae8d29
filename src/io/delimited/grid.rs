//! Finds the layout in which delimited text is a distance matrix.

use std::collections::HashSet;

use super::frame::lines_of;
use super::layout::{Layout, Line, View};
use super::records::Record;
use super::sheet::Sheet;
use crate::data::choices::InputKind;
use crate::data::dataset::Dataset;
use crate::data::error::Result;
use crate::data::evidence::Evidence;
use crate::data::labels::{Labels, comparable};
use crate::data::limits::MATRIX_ROWS;
use crate::data::notice::Notices;
use crate::data::number::{counts_up, is_number, is_text};
use crate::data::options::ReadOptions;
use crate::data::square::{self, Square};

/// The most lines or cells that titles and labels add to a side of the square.
const SLACK: usize = 4;

/// The lines of a sheet below its titles.
pub(crate) struct Grid<'a, 't> {
    sheet: &'a Sheet<'t>,
    titles: usize,
    lines: Vec<Line>,
}

/// A view, and how much speaks for it.
pub(crate) struct Finding<'g> {
    view: View<'g>,
    pub(crate) evidence: Evidence,
}

impl<'a, 't> Grid<'a, 't> {
    /// Nothing, if the sheet has not about as many rows as its first or last row is long.
    pub(crate) fn new(sheet: &'a Sheet<'t>) -> Result<Option<Self>> {
        let Some(widest) = sheet.sample.iter().map(|record| record.cells.len()).max() else {
            return Ok(None);
        };
        let grows = sheet.sample.windows(2).rev().take(3).all(|it| it[0].width() < it[1].width());
        let count = sheet.records().take(widest + SLACK + 1).count();
        if count.abs_diff(widest) > SLACK && !(grows && count > widest) {
            return Ok(None);
        }
        Self::of_any_size(sheet).map(Some)
    }

    /// The sheet must have a record.
    pub(crate) fn of_any_size(sheet: &'a Sheet<'t>) -> Result<Self> {
        let (notation, titles, mut lines) =
            (sheet.notation.clone()?, count_titles(&sheet.sample), Vec::new());
        let is_once_a_row = |mark: &&str| {
            sheet.sample[titles + 1..]
                .iter()
                .all(|it| it.iter().filter(|cell| cell == mark).count() == 1)
        };
        let mark = ["X", "x", "*", "\\"]
            .into_iter()
            .find(is_once_a_row)
            .filter(|_| sheet.sample.len() > titles + 2);
        for record in sheet.records().skip(titles) {
            lines.push(Line::new(&record?, notation, mark)?);
            MATRIX_ROWS.check(lines.len().saturating_sub(SLACK))?;
        }
        Ok(Self { sheet, titles, lines })
    }

    fn top(&self) -> &Record<'t> {
        &self.sheet.sample[self.titles]
    }

    fn below(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.lines[1..].iter().map(|line| line.first.as_str())
    }

    /// Whether the header repeats the rows' labels, as no table of points does.
    fn is_cross_table(&self) -> bool {
        let (top, below) = (self.top(), self.below());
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
            self.sheet.sample.get(self.titles + 1).is_some_and(|it| it.cell(1).is_empty());
        let are_numbers = counts_up(below.clone())
            || (!has_blank_diagonal
                && below.clone().all(|it| it.parse::<u64>().is_ok())
                && are_distinct(below.clone()));
        let are_labels = below.clone().any(is_text) || (are_numbers && !is_number(top.cell(0)));
        below.len() > 1 && are_labels && (repeats(1) || repeats(0))
    }

    /// Whether the header holds the rows' labels in some order, beside a corner that is no number.
    fn has_same_labels(&self) -> bool {
        let columns: HashSet<_> = self.top().iter().skip(1).map(comparable).collect();
        columns.len() > 2
            && !is_number(self.top().cell(0))
            && self.top().width() == self.lines.len()
            && columns.len() == self.below().len()
            && columns == self.below().map(comparable).collect()
    }

    /// The layout that the labels suggest, before any value is looked at.
    fn first_guess(&self, options: &ReadOptions) -> Layout {
        let (top, below, is_cross_table) = (self.top(), self.below(), self.is_cross_table());
        let is_labelled =
            is_cross_table || below.clone().filter(|it| is_text(it)).count() * 2 > below.len();
        let has_header = options.has_header().unwrap_or_else(|| {
            let names = top.iter().skip(usize::from(is_labelled));
            let is_numbered = top.width() == below.len() && counts_up(top.iter());
            let texts = names.clone().filter(|cell| is_text(cell)).count();
            is_cross_table || is_numbered || texts * 2 > names.count()
        });
        Layout { has_header, is_labelled, has_diagonal: None }
    }

    /// The layouts that the options allow, the first guess first.
    fn layouts(&self, options: &ReadOptions) -> impl Iterator<Item = Layout> {
        let (guess, stated) = (self.first_guess(options), options.has_header());
        let others = [(false, false), (true, false), (false, true), (true, true)];
        let others = others.into_iter().map(move |(has_header, is_labelled)| Layout {
            has_header,
            is_labelled,
            ..guess
        });
        [guess].into_iter().chain(
            others.filter(move |it| *it != guess && stated.is_none_or(|has| has == it.has_header)),
        )
    }

    /// The first of the views with the most evidence.
    pub(crate) fn best(&self, options: &ReadOptions) -> Finding<'_> {
        let weigh = |(at, layout)| {
            let view = View::new(self.top(), &self.lines, layout);
            let evidence =
                self.evidence(&view, at == 0).max(Evidence::Weak.when(view.starts_as_matrix()));
            Finding { evidence, view }
        };
        let is_sound = |it: &Finding<'_>| it.view.fault.is_none() && it.view.has_matrix_outline();
        let mut findings = self.layouts(options).enumerate().map(weigh);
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
                square::evidence(view)
            } else {
                Evidence::None
            }
        };
        let Layout { has_header, is_labelled, .. } = view.layout;
        if is_first_guess && has_header && self.is_cross_table() {
            // pandas numbers the rows and the columns of a table of points too.
            return Evidence::Clear.when(!counts_up(self.below()) || by_values() > Evidence::None);
        }
        let has_corner = has_header && is_labelled && !is_number(self.top().cell(0));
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
            has_header && view.len() < 4 && self.top().iter().filter(is_coordinate).count() > 1;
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

    pub(crate) fn read(
        &self,
        finding: &Finding<'_>,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Dataset> {
        let Layout { has_header, is_labelled, .. } = finding.view.layout;
        for title in self.sheet.sample[..self.titles].iter().filter(|it| !is_number(it.cell(0))) {
            notices.note(format!("line {} is skipped as a title", title.line));
        }
        self.sheet.noted_notation(notices)?;
        if !has_header
            && !is_labelled
            && options.has_header().is_none()
            && may_start_with_labels(&finding.view)
        {
            notices
                .warn(format!("line {} is read as distances, but may hold labels", self.top().line))
                .advise("pass `header` or `no_header`");
        }
        let mut dataset = finding.view.read(options, notices)?;
        self.sheet.record(&mut dataset.read_as);
        (dataset.read_as.header, dataset.read_as.no_header) = (has_header, !has_header);
        dataset.read_as.skip_lines.extend(lines_of(self.sheet, 0..self.titles));
        Ok(dataset)
    }

    /// Every matrix that the sheet can be read as, under every choice of ids.
    pub(crate) fn every_reading(
        &self,
        options: &ReadOptions,
        mut fits: impl FnMut(&Dataset) -> bool,
    ) -> Option<Dataset> {
        let options = options.clone().input(InputKind::Matrix);
        let diagonals =
            |layout| [None, Some(false)].map(|has_diagonal| Layout { has_diagonal, ..layout });
        self.layouts(&options).flat_map(diagonals).find_map(|layout| {
            let finding = Finding {
                view: View::new(self.top(), &self.lines, layout),
                evidence: Evidence::None,
            };
            let mut dataset = self.read(&finding, &options, &mut Notices::default()).ok()?;
            for labels in finding.view.labels {
                dataset.ids = labels.map(std::sync::Arc::new);
                if fits(&dataset) {
                    return Some(dataset);
                }
            }
            None
        })
    }
}

/// Labels 1, 2, 3… beside a corner of 0 make a square that is as symmetric as its inside. But they
/// are seldom the distances from one more point.
fn may_start_with_labels(view: &View<'_>) -> bool {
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
