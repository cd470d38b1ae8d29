//! Settles how delimited text is read: as a square, as polygons, or as a table below its header.

use super::grid::{self, Finding};
use super::header::{self, Top};
use super::{corners, dialect, first_row};
use crate::data::infer::Evidence;
use crate::data::infer::lexicon::{Hint, WEIGHTS, named_ends};
use crate::data::infer::matrix::{Found, MATRIX};
use crate::data::message::{Code, Notices, Result};
use crate::data::options::{InputKind, ReadOptions, Separator, ShapeKind};
use crate::data::plan::{Content, Dialect, GridLayout, Layout, Part, Syntax, misfit};
use crate::data::read::Task;
use crate::data::table::is_number;
use crate::io::formats::delimited::{Grid, Record, Sheet};
use crate::io::formats::{Reading, Source, load_table};

/// Loads the reading. The notices that are returned hold only if the rows turn out to be items.
pub(super) fn read(
    reading: &mut Reading,
    task: &Task,
    is_costs: bool,
    notices: &mut Notices,
) -> Result<Notices> {
    let (Reading { source, part, grid }, mut doubts) = (reading, Notices::default());
    let (given, Syntax::Delimited(mut dialect)) =
        (part.plan.options.clone(), part.plan.syntax.clone())
    else {
        return Ok(doubts);
    };
    let (text, own) =
        (source.text().unwrap_or_default(), dialect.layout.and_then(Layout::separator));
    let known = if let Source::Sheet(_, notation) = &*source { Some(notation) } else { None };
    let mut sheet =
        dialect::split(text, own.or(known.map(|_| Separator::Comma)).or(given.delimiter))?;
    if own.is_some() {
        sheet.notation.has_thousands = true;
    } else {
        sheet.notation = dialect::notation(&sheet, known, &given, notices)?;
        part.plan.options.delimiter = known.is_none().then_some(sheet.separator);
        part.plan.options.decimal = Some(sheet.notation.decimal);
    }
    dialect.has_thousands = sheet.notation.has_thousands;
    part.plan.syntax = Syntax::Delimited(dialect.clone());
    let (finder, is_one_set) = (
        Finder { source, sheet: &sheet, task, given: &given, dialect: &dialect, is_costs },
        matches!(task, Task::OneSet),
    );
    if sheet.sample.is_empty() {
        return Ok(doubts);
    } else if is_one_set && given.shape == Some(ShapeKind::Polygon) && !corners::is_table(&sheet) {
        corners::plan(&sheet, &mut part.plan, &mut dialect.clone(), notices);
        return Ok(doubts);
    } else if is_one_set && finder.matrix(part, grid, &mut doubts)? {
        notices.append(doubts);
        return Ok(Notices::default());
    }
    let as_table = finder.table(part, None, notices);
    *part = match as_table {
        Err(error) if is_one_set && given.allows(InputKind::Matrix) => {
            finder.cross_table(part, notices).ok_or(error)?
        }
        outcome => outcome?,
    };
    Ok(doubts)
}

struct Finder<'a> {
    source: &'a Source,
    sheet: &'a Sheet<'a>,
    task: &'a Task,
    /// The options, without what is found here.
    given: &'a ReadOptions,
    dialect: &'a Dialect,
    /// Whether the file stands alone for two sets.
    is_costs: bool,
}

impl Finder<'_> {
    /// Whether the sheet is a distance matrix. If so, the part has its plan, and a table or a grid.
    fn matrix(
        &self,
        part: &mut Part,
        loaded: &mut Option<Grid>,
        notices: &mut Notices,
    ) -> Result<bool> {
        let (given, is_stated) = (self.given, self.given.input == Some(InputKind::Matrix));
        let may_be = if given.input.is_some() {
            is_stated && given.id.is_none()
        } else {
            given.shape.is_none() && !given.compares_text()
        };
        let (grid, titles, mark) =
            match (may_be && given.columns.is_empty()).then(|| grid::find(self.sheet)) {
                Some(Ok(Some(found))) => found,
                Some(Err(error)) if is_stated => return Err(error),
                _ => return Ok(false),
            };
        let Finding { view, evidence } = grid.best(given);
        // `symmetrize` says that there are distances, but not that they form a square.
        if !is_stated
            && (evidence == Evidence::None || !MATRIX.settle_kind(evidence, given, notices))
        {
            return Ok(false);
        } else if view.fault.is_some() || !evidence.is_taken() {
            // A table may show a matrix in another order, among other columns or in long form.
            let (mut own, mut unheard) = (Notices::default(), Notices::default());
            let other = self.cross_table(part, &mut own).or_else(|| {
                (is_stated && view.read(&part.plan, &mut unheard).is_err()).then_some(())?;
                let found = self.table(part, None, &mut own).ok()?;
                let mut trial = [found.clone()];
                Task::OneSet
                    .infer(&mut trial, &mut unheard)
                    .and_then(|()| Task::OneSet.build(&trial, &mut unheard))
                    .ok()
                    .map(|_| found)
            });
            if let Some(found) = other {
                (*part, *notices) = (found, own);
                return Ok(true);
            }
        }
        for title in self.sheet.sample[..titles].iter().filter(|it| !is_number(it.cell(0))) {
            notices.note(Code::SkippedLine, format!("line {} is skipped as a title", title.line));
        }
        if !view.has_header
            && !view.layout.is_labelled
            && given.has_header().is_none()
            && grid::may_start_with_labels(&view)
        {
            let text = format!("line {} is read as distances, but may hold labels", grid.top.line);
            notices.warn(Code::Header, text).advise("pass `header` or `no_header`");
        }
        part.plan.content = Content::Grid(GridLayout { mark, ..view.layout });
        part.plan.options =
            part.plan.options.clone().with_header(view.has_header).input(InputKind::Matrix);
        part.plan.skip(self.sheet.lines_of(0..titles));
        *loaded = Some(grid);
        Ok(true)
    }

    /// A table whose rows are named after its columns, and may end early.
    fn cross_table(&self, part: &Part, notices: &mut Notices) -> Option<Part> {
        let (sample, mut own) = (&self.sheet.sample, Notices::default());
        (sample.len() <= 2 * sample.iter().map(Record::width).max()? + Grid::SLACK).then_some(())?;
        let has_header = self.given.has_header().unwrap_or(!is_number(sample[0].cell(0)));
        let mut found = self.table(part, Some(has_header), &mut own).ok()?;
        Found::by_name(&found.table).map(drop)?;
        (found.plan.content, found.plan.options.input) = (Content::Square, Some(InputKind::Matrix));
        notices.append(own);
        Some(found)
    }

    /// Finds the top of the table, and loads it. Under a `forced` header, rows may end early.
    fn table(&self, part: &Part, forced: Option<bool>, notices: &mut Notices) -> Result<Part> {
        let Top { first, has_header, start, names, width, .. } =
            self.top(forced.or(self.given.has_header()), notices)?;
        let dialect = Dialect { names, width, is_padded: forced.is_some(), ..self.dialect.clone() };
        let (heading, mut part) = (self.sheet.heading(first, has_header, &dialect), part.clone());
        (part.plan.options, part.plan.syntax) =
            (part.plan.options.with_header(has_header), Syntax::Delimited(dialect));
        part.plan.skip(
            [0..first, first + usize::from(has_header)..start]
                .into_iter()
                .filter_map(|it| self.sheet.lines_of(it)),
        );
        let ends = named_ends(&heading.names).map(|it| it.0);
        // Three columns may be a list of pairs, whose ends `1.1` and `1.10` differ.
        let may_be_pairs = self.given.input == Some(InputKind::Edges)
            || (width == 3
                && heading.names.iter().any(|it| WEIGHTS.is_in(it))
                && !matches!(self.task, Task::OneSet));
        let may_be_label = |&it: &usize| {
            may_be_pairs
                || heading.role(it).names_rows()
                || ends.is_some_and(|ends| ends.contains(&it))
                || matches!(heading.hint(it), Hint::Key | Hint::Code | Hint::Number | Hint::Index)
        };
        let suspects: Vec<usize> = (0..width).filter(may_be_label).collect();
        part.table = load_table(self.source, &part.plan, &suspects, notices)?;
        Ok(part)
    }

    /// The first look at the top, unless a second opinion overrules it.
    fn top(&self, has_header: Option<bool>, notices: &mut Notices) -> Result<Top> {
        let (sheet, mut own) = (self.sheet, Notices::default());
        let look = |has_header: Option<bool>, notices: &mut Notices| {
            header::find(
                sheet,
                &has_header.map_or(self.given.clone(), |it| self.given.clone().with_header(it)),
                notices,
            )
        };
        let top = look(has_header, &mut own)?;
        let Some(rows @ [first, ..]) =
            sheet.sample.get(top.first..).filter(|_| has_header.is_none())
        else {
            notices.append(own);
            return Ok(top);
        };
        let verdict = match self.task {
            Task::Stops(network) if top.width == 1 && self.given.columns.is_empty() => {
                first_row::heads_stops(rows, network.streets().ok_or_else(misfit)?, notices)
            }
            task => {
                let numbered = first_row::has_numbered_columns(rows, self.is_costs)
                    .when(!top.has_header && !matches!(task, Task::OneSet));
                first_row::settle(
                    first.line,
                    top.has_header,
                    first_row::dissent(sheet, &top).max(numbered),
                    notices,
                )
            }
        };
        if verdict != top.has_header {
            return look(Some(verdict), notices);
        }
        notices.append(own);
        Ok(top)
    }
}
