//! The most that the readers accept. `docs/formats.md` states the same figures.

use std::collections::TryReserveError;

use super::message::{InputError, Result};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) most: u64,
    what: &'static str,
}

pub(crate) const FILE_BYTES: Limit = Limit { most: 8 << 30, what: "bytes in a file" };
pub(crate) const LINE_BYTES: Limit = Limit { most: 16 << 20, what: "bytes in a line" };
pub(crate) const ROWS: Limit = Limit { most: 100_000_000, what: "rows" };
pub(crate) const COLUMNS: Limit = Limit { most: 100_000, what: "columns" };
pub(crate) const MATRIX_ROWS: Limit = Limit { most: 20_000, what: "rows in a distance matrix" };
pub(crate) const EDGES: Limit = Limit { most: 500_000_000, what: "edges" };
pub(crate) const TEXT_CHARACTERS: Limit =
    Limit { most: 100_000, what: "characters in a text item" };
pub(crate) const UNPACKED_BYTES: Limit =
    Limit { most: 1 << 30, what: "bytes in an unpacked workbook" };
pub(crate) const GZIP_BYTES: Limit = Limit { most: 4 << 30, what: "bytes unpacked from gzip" };
#[cfg(feature = "parquet")]
pub(crate) const PARQUET_BYTES: Limit =
    Limit { most: 4 << 30, what: "bytes unpacked from Parquet" };
pub(crate) const RECORD_CELLS: Limit = Limit { most: 200_000_000, what: "cells in JSON records" };
pub(crate) const SHEET_CELLS: Limit = Limit { most: 100_000_000, what: "cells in a worksheet" };
pub(crate) const ODS_ROWS: Limit = Limit { most: 1 << 20, what: "rows in an .ods sheet" };
pub(crate) const ODS_COLUMNS: Limit = Limit { most: 1 << 14, what: "columns in an .ods sheet" };
/// The greatest magnitude of a number.
pub(crate) const MAGNITUDE: f64 = 1e290;

impl Limit {
    #[inline]
    pub(crate) fn check(self, count: usize) -> Result<()> {
        if count as u64 <= self.most { Ok(()) } else { Err(self.passed()) }
    }

    #[inline]
    pub(crate) fn check_at(self, line: usize, count: usize) -> Result<()> {
        self.check(count).map_err(|error| error.on_line(line))
    }

    #[cold]
    fn passed(self) -> InputError {
        InputError::new(format!("the limit of {} {} is passed", self.most, self.what))
    }
}

/// Makes room for `more` values, or says that memory is short.
pub(crate) fn reserve<T>(values: &mut Vec<T>, more: usize) -> Result<()> {
    values.try_reserve(more).map_err(short_of_memory)
}

/// Checks a table that is about to be spelled out, since blanks can make it far larger than its file.
pub(crate) fn check_cells(count: usize) -> Result<()> {
    /// The measured peak for a blank cell, while its table is read.
    const BYTES_PER_CELL: usize = 22;
    SHEET_CELLS.check(count)?;
    check_memory(count.saturating_mul(BYTES_PER_CELL))
}

/// Says beforehand that memory is short for so many bytes, where running out would abort.
pub(crate) fn check_memory(bytes: usize) -> Result<()> {
    let mut trial = Vec::<u8>::new();
    reserve(&mut trial, bytes)?;
    // The optimiser would otherwise drop an allocation that is never used.
    std::hint::black_box(&trial);
    Ok(())
}

pub(crate) fn short_of_memory(_: TryReserveError) -> InputError {
    InputError::new("there is not enough memory to read it")
}
