//! An input before it is read: the bytes of a file, or what a program holds in memory.

use std::path::Path;
use std::sync::Arc;

use super::{text, workbook};
use crate::data::error::{InputError, Result};
use crate::data::graph::GraphData;
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;
use crate::data::table::Table;

/// The bytes of an input, with what its name says.
#[derive(Debug, Clone)]
pub(crate) struct File {
    pub(crate) name: Option<String>,
    /// Whether the name ends in `.csv` or `.tsv`.
    pub(crate) is_spreadsheet: bool,
    pub(crate) bytes: Vec<u8>,
    /// What stands in for the bytes, if the input was never a file.
    pub(crate) held: Option<Held>,
}

/// An input that a program holds in memory.
#[derive(Debug, Clone)]
pub(crate) enum Held {
    Table(Table),
    Graph(Arc<GraphData>),
}

/// The formats other than delimited text, which takes every option on the form of a file.
#[derive(Debug, Clone, Copy)]
pub(super) enum Form {
    Npy,
    Workbook,
    GeoJson,
    Tsplib,
    Counted,
    Lines,
}

impl Form {
    /// Warns of each option on the form of a file that this format has no use for.
    pub(super) fn doubt(self, options: &ReadOptions, notices: &mut Notices) {
        let (case, taken): (_, &[&str]) = match self {
            Self::Npy => ("on a .npy file", &[]),
            Self::Workbook => {
                ("on a workbook", &["header", "no_header", "decimal", "skip_lines", "sheet"])
            }
            Self::GeoJson => ("on GeoJSON", &["encoding", "skip_lines"]),
            Self::Tsplib => ("on a TSPLIB file", &["encoding", "skip_lines"]),
            Self::Counted => ("on a graph under a count of its edges", &["encoding", "skip_lines"]),
            Self::Lines => {
                ("on a list of texts", &["header", "no_header", "encoding", "skip_lines"])
            }
        };
        // A certificate's record holds what was found, beside what was asked for.
        let unused = options.file_options().filter(|it| !taken.contains(it));
        unused.filter(|_| options.weighs_evidence()).for_each(|it| notices.no_effect(it, case));
    }
}

impl File {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = text::file_name(path);
        let bytes = text::read_bytes(path).map_err(|error| error.in_file(Some(&name)))?;
        let extension = path.extension().unwrap_or_default();
        let is_spreadsheet = ["csv", "tsv"].iter().any(|it| extension.eq_ignore_ascii_case(it));
        Ok(Self { name: Some(name), is_spreadsheet, bytes, held: None })
    }

    pub(crate) fn unnamed(bytes: Vec<u8>) -> Self {
        Self { name: None, is_spreadsheet: false, bytes, held: None }
    }

    pub(crate) fn is_workbook(&self) -> bool {
        self.bytes.starts_with(workbook::MAGIC)
    }

    pub(crate) fn check_sheet(&self, options: &ReadOptions) -> Result<()> {
        match options.sheet.is_some() && !self.is_workbook() {
            true => Err(InputError::of_option("sheet", " applies only to a workbook")),
            false => Ok(()),
        }
    }
}
