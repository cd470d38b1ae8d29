//! What a job reads: a file, or the like in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::data::build::GraphData;
use crate::data::limits::{COLUMNS, ROWS};
use crate::data::message::Result;
use crate::data::table::{Column, Heading, Notation, Origin, Rows, Table};
use crate::io::formats::{File, Source};

/// One input of a job.
#[derive(Debug)]
pub enum Input {
    /// A file, or standard input if the path is `-`.
    Path(PathBuf),
    /// The bytes of a file.
    Bytes(Vec<u8>),
    /// The named columns of a data frame.
    Frame(Vec<(String, Cells)>),
    /// Rows of so many numbers, one row after another. NaN is a missing value.
    Array(Vec<f64>, usize),
    /// The same in single precision.
    Singles(Vec<f32>, usize),
    /// The cells of a grid with these axes, the last of which runs fastest.
    Grid(Vec<f64>, Vec<usize>),
    /// Texts, each of which is an item.
    Texts(Vec<String>),
    /// A graph.
    Graph(GraphData),
}

/// A column of a data frame.
#[derive(Debug)]
pub enum Cells {
    /// NaN is a missing value.
    Numbers(Vec<f64>),
    /// Typed as a file's cells are, so that one `?` among numbers is refused and hides no column.
    Written(Vec<String>),
    /// Texts that are measured only if the options name them.
    Labels(Vec<String>),
    /// The levels, and each row's place among them. Any other number is a missing value.
    Categories(Vec<String>, Vec<i64>),
}

impl Input {
    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    pub(super) fn open(self) -> Result<File> {
        let held = match self {
            Self::Path(path) => return File::open(&path),
            Self::Bytes(bytes) => return Ok(File::unnamed(bytes)),
            Self::Graph(graph) => Source::Graph(Arc::new(graph)),
            Self::Frame(columns) => {
                Source::Table(Table::new(columns.into_iter().map(|it| (it.0, it.1.into_column())))?)
            }
            Self::Array(values, width) => of_array(Rows::new(values, width.max(1)))?,
            Self::Singles(values, width) => of_array(Rows::of_singles(values, width.max(1)))?,
            Self::Grid(values, axes) => {
                let later = axes.get(1..).unwrap_or_default();
                let mut table =
                    Table::of_array(Rows::new(values, later.iter().product::<usize>().max(1)));
                table.heading.axes = later.into();
                Source::Table(table)
            }
            Self::Texts(texts) => {
                ROWS.check(texts.len())?;
                Source::Table(Table {
                    heading: Heading { width: 1, is_indexed: true, ..Heading::default() },
                    columns: vec![Column::texts(texts)],
                    origin: Origin::Array,
                })
            }
        };
        Ok(File { held: Some(held), ..File::unnamed(Vec::new()) })
    }
}

impl Cells {
    fn into_column(self) -> Column {
        match self {
            Self::Numbers(values) => Column::numbers(values),
            Self::Written(cells) => Column::of_cells(cells.iter().collect(), Notation::PLAIN),
            Self::Labels(cells) => Column::texts(cells),
            Self::Categories(levels, codes) => {
                let level = |&code| usize::try_from(code).ok().and_then(|it| levels.get(it));
                Column::categories(codes.iter().map(|code| level(code).map_or("", String::as_str)))
            }
        }
    }
}

fn of_array(rows: Rows) -> Result<Source> {
    COLUMNS.check(rows.width)?;
    ROWS.check(rows.len())?;
    let mut table = Table::of_array(rows);
    table.heading.is_indexed = true;
    Ok(Source::Table(table))
}

/// Pairs that must not meet.
#[derive(Debug)]
pub enum Forbidden {
    /// A history or an earlier result.
    File(Input),
    /// Pairs of ids, or of rows if the input has no ids.
    Ids(Vec<[String; 2]>),
    /// The same for whole numbers, which are also rows if no id is a number.
    Numbers(Vec<[i64; 2]>),
}

impl Forbidden {
    pub(super) fn input(&self) -> Option<&Input> {
        if let Self::File(input) = self { Some(input) } else { None }
    }
}
