//! An input before it is read: the bytes of a file, or what a program holds in memory.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

#[cfg(feature = "parquet")]
use super::parquet;
use super::workbook::{self, Worksheet};
use super::{npy, text};
use crate::abandon::checkpoint;
use crate::data::build::GraphData;
use crate::data::limits::{self, GZIP_BYTES};
use crate::data::message::{InputError, Notices, Result};
use crate::data::options::ReadOptions;
use crate::data::table::{Notation, Table};

const GZIP: &[u8] = b"\x1f\x8b";

#[derive(Debug, Clone)]
pub(crate) struct File {
    pub(crate) name: Option<String>,
    pub(crate) bytes: Vec<u8>,
    /// What stands in for the bytes, if the input was never a file.
    pub(crate) held: Option<Source>,
}

/// An input that is unpacked and decoded.
#[derive(Debug, Clone)]
pub(crate) enum Source {
    Table(Table),
    Graph(Arc<GraphData>),
    /// The lines to skip are blank.
    Text(String),
    /// A worksheet as text with commas, and the notation of its numbers.
    Sheet(String, Result<Notation>),
}

impl File {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = text::file_name(path);
        let bytes = text::read_bytes(path).map_err(|error| error.in_file(Some(&name)))?;
        Ok(Self { name: Some(name), bytes, held: None })
    }

    pub(crate) fn unnamed(bytes: Vec<u8>) -> Self {
        Self { name: None, bytes, held: None }
    }

    pub(crate) fn is_workbook(&self) -> bool {
        self.bytes.starts_with(workbook::MAGIC)
    }

    /// Whether its name promises a table.
    pub(crate) fn is_spreadsheet(&self) -> bool {
        let name = self.name.as_deref().unwrap_or_default().to_ascii_lowercase();
        [".csv", ".tsv"].iter().any(|it| name.trim_end_matches(".gz").ends_with(it))
    }

    /// Opens it by its first bytes, and writes a workbook's sheet into the options. If that is to be
    /// read `as_saved`, merged cells stay empty and every formula has its saved value.
    pub(crate) fn unpack(
        self,
        options: &mut ReadOptions,
        as_saved: bool,
        notices: &mut Notices,
    ) -> Result<Source> {
        let bytes = match self.held {
            Some(held) => return Ok(held),
            None if self.bytes.starts_with(GZIP) => gunzip(&self.bytes)?,
            None => self.bytes,
        };
        if bytes.starts_with(workbook::MAGIC) {
            let Worksheet { name, text, notation } =
                workbook::read(&bytes, options, as_saved, notices)?;
            (options.sheet, options.delimiter) = (Some(name), None);
            return Ok(Source::Sheet(text::blank_lines(text, &options.skip_lines), notation));
        } else if options.sheet.is_some() {
            return Err(InputError::of_option("sheet", " applies only to a workbook"));
        } else if bytes.starts_with(npy::MAGIC) {
            return npy::table(
                &bytes,
                options.input == Some(crate::data::options::InputKind::Grid),
                notices,
            )
            .map(Source::Table);
        }
        #[cfg(feature = "parquet")]
        if bytes.starts_with(parquet::MAGIC) {
            return parquet::table(bytes, notices).map(Source::Table);
        }
        let text = text::decode(bytes, options.encoding.as_deref(), notices)?;
        Ok(Source::Text(text::blank_lines(text, &options.skip_lines)))
    }
}

impl Source {
    pub(crate) fn text(&self) -> Option<&str> {
        let (Self::Text(text) | Self::Sheet(text, _)) = self else { return None };
        Some(text)
    }
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>> {
    let (mut decoder, mut bytes) = (MultiGzDecoder::new(packed), Vec::new());
    /// Unpacked in steps, a file that is too large fails before memory does.
    const STEP: usize = 1 << 24;
    loop {
        checkpoint();
        limits::reserve(&mut bytes, STEP)?;
        let count = (&mut decoder).take(STEP as u64).read_to_end(&mut bytes);
        GZIP_BYTES.check(bytes.len())?;
        if count.map_err(|error| InputError::new(format!("this gzip file is damaged: {error}")))?
            < STEP
        {
            return Ok(bytes);
        }
    }
}
