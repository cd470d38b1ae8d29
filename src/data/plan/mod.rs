//! How an input is read, with nothing left open.
//!
//! Guessing ends in a [`Plan`], and building starts from one. A certificate stores it, so the names
//! of its fields and variants can never change.

mod added;
mod grid;
mod restricting;
mod syntax;

use serde::{Deserialize, Serialize};

use super::message::{InputError, Notices, Result};
use super::options::{ColumnUse, InputKind, ReadOptions};
use super::table::date::DateOrder;
use super::table::{Axis, Heading, Table};
use crate::data::options::Declaration;

pub(crate) use added::{SCORES, free_name};
pub(crate) use restricting::Restricting;
pub(crate) use syntax::{Counting, Dialect, GridLayout, Layout, Names, Syntax};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Plan {
    /// The user's, with what they left open filled in. A certificate has them as `read_as`.
    #[serde(skip)]
    pub(crate) options: ReadOptions,
    pub(crate) syntax: Syntax,
    pub(crate) content: Content,
    /// The columns that are measured or compared, and are not plain numbers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) types: Vec<(String, ColumnType)>,
    /// The values in the column of sides that mark the first set.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) first_set: Vec<String>,
    /// Of a propensity score, once it is fitted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) coefficients: Vec<(String, Option<f64>)>,
    #[serde(skip)]
    pub(crate) extras: Extras,
}

/// What the rows stand for. The options name the columns.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Content {
    /// There are no rows, or the syntax leaves no choice.
    #[default]
    Implied,
    /// Points, texts, shapes or places to stop at.
    Items,
    /// Polygons, in rows of any length.
    Corners,
    /// Distances, with a column for each row.
    Square,
    /// The same in text that need not be a table.
    Grid(GridLayout),
    /// The same in one run of numbers.
    Condensed,
    /// Two ends and any weight. Under `input matrix`, every pair of a matrix.
    Edges,
    /// Between two sets: rows against columns.
    Costs,
    /// Between two sets: two ends and any cost.
    CostList,
    Streets(StreetColumns),
    /// Stops, by the names of their vertices.
    Vertices,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum ColumnType {
    Category,
    Dates(DateOrder),
    /// Degrees and minutes, or compass letters, which must be those of any axis that is given.
    Angles(Option<Axis>),
    /// Two coordinates in each cell.
    Pairs {
        is_east_first: bool,
    },
    /// Points or polygons in well-known text.
    Geometry,
}

/// The columns of streets beside their ends and length.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct StreetColumns {
    pub(crate) lines: Option<String>,
    /// It marks the streets that are never half of a two-way street.
    pub(crate) one_way: Option<String>,
    /// The length of the way back. Where one of the two is negative, the other counts.
    pub(crate) way_back: Option<String>,
    /// Two coordinates of the first end, and two of the second.
    pub(crate) places: Vec<String>,
    pub(crate) are_places_on_earth: bool,
    /// Whether each direction has a row.
    pub(crate) is_directed: bool,
}

/// What no proof rests on, and so no certificate stores. Columns are given by their index.
#[derive(Debug, Clone, Default)]
pub(crate) struct Extras {
    /// Names beside the ids, by which a history may know the rows.
    pub(crate) aliases: Option<usize>,
    /// Places that are not measured, for a map.
    pub(crate) places: Vec<(usize, Option<ColumnType>)>,
    /// The columns that two sets are compared in.
    pub(crate) covariates: Vec<usize>,
    /// By row, whether a street is marked as having a direction.
    pub(crate) directed: Vec<bool>,
}

/// A table with its plan, and what messages call it.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    pub(crate) table: Table,
    pub(crate) plan: Plan,
    pub(crate) name: Option<String>,
}

impl Plan {
    /// Nothing is settled yet but what the user says.
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self { options: options.clone(), ..Self::default() }
    }

    /// Settles what a table holds, and in which columns.
    pub(crate) fn take(
        &mut self,
        content: Content,
        table: &Table,
        columns: &[usize],
        id: Option<usize>,
    ) {
        self.content = content;
        self.options.columns = table.heading.references(columns);
        self.options.id = id.map(|it| table.heading.reference(it));
    }

    /// The columns that are read, and that of the ids.
    pub(crate) fn columns(&self, heading: &Heading) -> Result<(Vec<usize>, Option<usize>)> {
        Ok((heading.find_all(&self.options.columns)?, heading.find(self.options.id.as_ref())?))
    }

    /// Each column's type, unless it holds plain numbers or is not measured.
    pub(crate) fn types(&self, heading: &Heading) -> Result<Vec<Option<ColumnType>>> {
        let mut types = vec![None; heading.width];
        for (name, kind) in &self.types {
            heading.find(Some(name))?.into_iter().for_each(|it| types[it] = Some(*kind));
        }
        Ok(types)
    }

    /// The columns that are needed just as they are written: `1.1` and `1.10` are two vertices.
    pub(crate) fn label_columns(&self, heading: &Heading) -> Vec<usize> {
        let ends = match self.content {
            Content::Edges | Content::CostList | Content::Streets(_) | Content::Vertices => 2,
            _ => 0,
        };
        let is_label = |it: &(&Declaration, _, _)| matches!(it.0.columns, ColumnUse::Labels);
        let named = self.options.named_columns().into_iter().filter(is_label).map(|it| it.1);
        let mut columns = heading.find_all(&self.options.columns).unwrap_or_default();
        columns.truncate(ends);
        columns.extend(named.flat_map(|it| heading.find_all(&[it]).unwrap_or_default()));
        columns
    }

    /// Passes over these lines of the text that is split into cells.
    pub(crate) fn skip(
        &mut self,
        lines: impl IntoIterator<Item = std::ops::RangeInclusive<usize>>,
    ) {
        let skipped = match &mut self.syntax {
            Syntax::Delimited(it) if it.layout.is_some_and(Layout::moves_lines) => &mut it.skipped,
            _ => &mut self.options.skip_lines,
        };
        skipped.extend(lines);
        skipped.sort_by_key(|lines| *lines.start());
        skipped.dedup();
    }
}

impl Part {
    /// These parts as their plans see them: a [grid] as its cells, and with any [added] columns.
    pub(crate) fn widened(parts: &[Self], notices: &mut Notices) -> Result<Vec<Self>> {
        let mut parts = parts.to_vec();
        let options = parts[0].plan.options.clone();
        for (at, part) in
            parts.iter_mut().enumerate().filter(|_| options.input == Some(InputKind::Grid))
        {
            part.table =
                grid::cells(&part.table).map_err(|it| it.in_file(Some(&part.title(at))))?;
        }
        added::widen(parts.iter_mut().map(|it| &mut it.table).collect(), &options, notices);
        Ok(parts)
    }

    /// Of two tables, the name of the one at this place.
    pub(crate) fn title(&self, at: usize) -> String {
        self.name.clone().unwrap_or_else(|| ["the first table", "the second table"][at].into())
    }
}

/// For a plan that was not made for this input.
pub(crate) fn misfit() -> InputError {
    InputError::new("the input cannot be read as its certificate records")
}
