//! An input on its way to a dataset, by a plan.

use super::delimited::{Grid, Sheet, View, corners};
use super::file::{File, Source};
use super::rewrite::rewritten;
use super::{counted, geojson, lines, records, text, tsplib};
use crate::data::dataset::Dataset;
use crate::data::limits::COLUMNS;
use crate::data::message::{InputError, Notices, Result};
use crate::data::plan::{Content, Dialect, Layout, Part, Plan, Syntax, misfit};
use crate::data::read::{Task, network};
use crate::data::table::Table;

#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub(crate) source: Source,
    /// Its table is empty until it is loaded, and stays so if the input is no table.
    pub(crate) part: Part,
    pub(crate) grid: Option<Grid>,
}

impl Reading {
    /// See [`File::unpack`].
    pub(crate) fn open(
        file: File,
        mut plan: Plan,
        as_saved: bool,
        notices: &mut Notices,
    ) -> Result<Self> {
        let (name, source) =
            (file.name.clone(), file.unpack(&mut plan.options, as_saved, notices)?);
        Ok(Self { source, part: Part { table: Table::empty(), plan, name }, grid: None })
    }

    /// Rewrites a text that has just been opened, if the plan names a layout.
    pub(crate) fn lay_out(&mut self, notices: &mut Notices) -> Result<()> {
        if let (Source::Text(text), Syntax::Delimited(Dialect { layout: Some(layout), .. })) =
            (&mut self.source, &self.part.plan.syntax)
        {
            match rewritten(text, *layout, notices)? {
                Some(rows) => *text = rows,
                // The only geometry may have stood in a title, which is skipped by now.
                None if !layout.moves_lines() => {}
                None => return Err(misfit()),
            }
        }
        Ok(())
    }

    pub(crate) fn is_table(&self) -> bool {
        let Plan { syntax, content, .. } = &self.part.plan;
        !matches!(self.source, Source::Graph(_))
            && !matches!(syntax, Syntax::Tsplib | Syntax::Counted(_))
            && !matches!(content, Content::Corners | Content::Grid(_))
    }

    pub(crate) fn load(&mut self, suspects: &[usize], notices: &mut Notices) -> Result<()> {
        let plan = &self.part.plan;
        if let Content::Grid(layout) = plan.content {
            self.grid =
                Some(with_sheet(&self.source, plan, |sheet, _| Grid::new(sheet, 0, layout.mark))?);
        } else if self.is_table() {
            self.part.table = load_table(&self.source, plan, suspects, notices)?;
        }
        Ok(())
    }

    /// Builds what no table holds. Nothing, if this is a table for the task to build from.
    pub(crate) fn build(
        &self,
        task: &Task,
        is_alone: bool,
        notices: &mut Notices,
    ) -> Result<Option<Dataset>> {
        let (plan, text) = (&self.part.plan, || self.source.text().ok_or_else(misfit));
        let refusal = |cause, way_out| Err(InputError::new(cause).advise(way_out));
        match (task, &self.source, &plan.syntax, &plan.content) {
            (Task::OneSet, Source::Graph(graph), ..) => graph.read(plan, notices),
            (Task::TwoSets, Source::Graph(graph), ..) if is_alone => graph.read_sets(plan, notices),
            (Task::Streets, Source::Graph(graph), ..) => network(graph.listing()?, plan, notices),
            (_, Source::Graph(_), ..) => {
                Err(InputError::new("a graph cannot stand for a table of rows"))
            }
            (Task::OneSet, _, Syntax::Tsplib, _) => tsplib::read(text()?, plan, notices),
            (.., Syntax::Tsplib, _) => {
                refusal("a TSPLIB instance is one set", "write its coordinates as a table")
            }
            (Task::OneSet, _, &Syntax::Counted(counting), _) => {
                counted::read(text()?, counting, plan, notices)
            }
            (Task::Streets, _, &Syntax::Counted(counting), _)
                if plan.options.columns.is_empty() =>
            {
                network(counted::listing(text()?, counting, plan, notices)?, plan, notices)
            }
            (.., Syntax::Counted(_), _) => refusal(
                "a graph under a count of its vertices and edges is one set",
                "pass `skip_lines` for the count, if each edge starts in the first set",
            ),
            (Task::OneSet, .., Content::Corners) => {
                with_sheet(&self.source, plan, |sheet, dialect| corners::read(sheet, plan, dialect))
            }
            (Task::OneSet, .., &Content::Grid(layout)) => {
                View::new(self.grid.as_ref().ok_or_else(misfit)?, plan.options.header, layout)
                    .read(plan, notices)
            }
            (Task::OneSet, Source::Text(_), Syntax::Lines, _) => lines::read(&self.part),
            _ if self.is_table() => return Ok(None),
            _ => Err(misfit()),
        }
        .map(Some)
    }
}

/// See [`Sheet::table`] for `suspects`.
pub(crate) fn load_table(
    source: &Source,
    plan: &Plan,
    suspects: &[usize],
    notices: &mut Notices,
) -> Result<Table> {
    match (source, &plan.syntax) {
        (Source::Table(table), _) => Ok(table.clone()),
        (Source::Text(text), Syntax::GeoJson) => geojson::table(text, plan),
        (Source::Text(text), Syntax::Records) => records::table(text),
        (Source::Text(text), Syntax::Lines) => lines::table(text, plan),
        _ => {
            with_sheet(source, plan, |sheet, dialect| sheet.table(plan, dialect, suspects, notices))
        }
    }
}

/// Runs `read` on the text as a sheet, in which all the lines that the plan skips are blank.
pub(crate) fn with_sheet<T>(
    source: &Source,
    plan: &Plan,
    read: impl FnOnce(&Sheet<'_>, &Dialect) -> Result<T>,
) -> Result<T> {
    let (Some(text), Syntax::Delimited(dialect)) = (source.text(), &plan.syntax) else {
        return Err(misfit());
    };
    COLUMNS.check(dialect.width)?;
    let skipped = if dialect.layout.is_some_and(Layout::moves_lines) {
        &dialect.skipped
    } else {
        &plan.options.skip_lines
    };
    let blanked = (!skipped.is_empty()).then(|| text::blank_lines(text.into(), skipped));
    read(&Sheet::by_plan(blanked.as_deref().unwrap_or(text), &plan.options, dialect)?, dialect)
}
