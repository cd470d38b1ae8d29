//! Parquet files, as a table with a column for each leaf of the schema.

mod cells;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

use crate::abandon::checkpoint;
use crate::data::limits::{self, COLUMNS, PARQUET_BYTES, ROWS};
use crate::data::message::{Code, InputError, Notices, Result, excerpt, listed};
use crate::data::table::Table;
use cells::{CELL_BYTES, Cell, Cells};

pub(super) const MAGIC: &[u8] = b"PAR1\x15";
/// The rows that are decoded between two checks of the limit.
const BATCH_ROWS: usize = 1024;

fn broken(error: impl Display) -> InputError {
    InputError::new(format!("this Parquet file cannot be read: {error}"))
}

fn rewrite_by(module: &str) -> String {
    format!("convert it in Python: {module}.read_parquet(path).to_parquet('data.parquet')")
}

pub(super) fn table(bytes: Vec<u8>, notices: &mut Notices) -> Result<Table> {
    // A damaged file must give an error even where the parser would rather panic.
    let attempt = AssertUnwindSafe(|| {
        read(&SerializedFileReader::new(Bytes::from(bytes)).map_err(broken)?, notices)
    });
    catch_unwind(attempt).unwrap_or_else(|_| Err(broken("it is damaged")))
}

fn read(file: &dyn FileReader, notices: &mut Notices) -> Result<Table> {
    let (about, groups) = (file.metadata().file_metadata(), file.metadata().row_groups());
    let (schema, rows) = (about.schema_descr(), usize::try_from(about.num_rows()).map_err(broken)?);
    ROWS.check(rows)?;
    COLUMNS.check(schema.num_columns())?;
    // What the file claims spares unpacking it. What it holds is counted too.
    let chunks = groups.iter().flat_map(|it| it.columns());
    let size = |count: i64| usize::try_from(count).unwrap_or(usize::MAX);
    // The parser would print a panic for these, before we could turn it into an error.
    let mut spans = chunks.clone().flat_map(|it| {
        [it.dictionary_page_offset().unwrap_or(it.data_page_offset()), it.compressed_size()]
    });
    if spans.any(i64::is_negative) {
        return Err(broken("it is damaged"));
    }
    let claims = chunks.map(|it| {
        size(it.uncompressed_size()).max(size(it.num_values()).saturating_mul(CELL_BYTES))
    });
    let claimed = claims.fold(0, usize::saturating_add);
    PARQUET_BYTES.check(claimed)?;
    limits::check_memory(claimed)?;
    if groups
        .iter()
        .flat_map(|it| it.columns())
        .any(|it| matches!(it.compression(), Compression::BROTLI(_) | Compression::LZO))
    {
        return Err(broken("it is packed by Brotli or LZO").advise(rewrite_by("pandas")));
    }
    let stored = about.key_value_metadata().into_iter().flatten();
    let value_of = |key: &str| {
        serde_json::from_str::<Value>(stored.clone().find(|it| it.key == key)?.value.as_ref()?).ok()
    };
    let (geo, pandas) =
        (value_of("geo").unwrap_or_default(), value_of("pandas").unwrap_or_default());
    let (mut columns, mut unread, mut unpacked) = (Vec::new(), Vec::new(), 0);
    for (at, leaf) in schema.columns().iter().enumerate() {
        let is_list = leaf.max_rep_level() > 0;
        let name = if is_list {
            schema.get_column_root(at).name().to_owned()
        } else {
            leaf.path().string()
        };
        // In a map or a list of records, a value's place in its list does not say what it is.
        let is_list_beside = |other: usize| {
            other < schema.num_columns()
                && schema.column(other).max_rep_level() > 0
                && schema.get_column_root_idx(other) == schema.get_column_root_idx(at)
        };
        if is_list && [at.wrapping_sub(1), at + 1].into_iter().any(is_list_beside) {
            unread.push(name);
            continue;
        }
        let geo = &geo["columns"][schema.get_column_root(at).name()];
        if geo["encoding"].as_str().is_some_and(|it| it != "WKB") {
            return Err(broken("its geometry is in GeoArrow form").advise(rewrite_by("geopandas")));
        }
        let mut described = pandas["columns"].as_array().into_iter().flatten();
        let described = described.find(|it| it["field_name"] == *name).unwrap_or(&Value::Null);
        let mut cells = Cells::new(leaf, geo, described["numpy_type"].as_str().unwrap_or_default());
        for group in 0..groups.len() {
            let reader = file
                .get_row_group(group)
                .and_then(|it| it.get_column_reader(at))
                .map_err(broken)?;
            decode(reader, leaf, &mut cells, &mut unpacked)
                .map_err(|it| it.in_column(excerpt(&name)))?;
        }
        let is_category = described["pandas_type"] == "categorical";
        match cells.into_columns(rows, is_list, is_category) {
            None => unread.push(name),
            Some(parts) if is_list => columns
                .extend(parts.into_iter().enumerate().map(|(at, it)| (format!("{name}.{at}"), it))),
            Some(parts) => columns.extend(parts.into_iter().map(|it| (name.clone(), it))),
        }
    }
    unread.dedup();
    if !unread.is_empty() {
        notices.warn(
            Code::UnusedColumn,
            format!("columns of a kind that is not read: {}", listed(unread)),
        );
    }
    // pandas stores its index last. It comes first here, as in the CSV file that pandas would write.
    let index = pandas["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
    let is_level = |name: &String| index.iter().any(|it| it == name);
    let (mut levels, columns): (Vec<_>, Vec<_>) =
        columns.into_iter().partition(|it| is_level(&it.0));
    levels.iter_mut().filter(|it| it.0.starts_with("__index_level_")).for_each(|it| it.0.clear());
    let keys = levels.len();
    let mut table = Table::new(levels.into_iter().chain(columns))?;
    table.heading.keys = keys;
    if table.width() > 0 && table.len() != rows {
        Err(broken("its count of rows is wrong"))
    } else {
        Ok(table)
    }
}

fn decode(
    reader: ColumnReader,
    leaf: &ColumnDescriptor,
    cells: &mut Cells,
    unpacked: &mut usize,
) -> Result<()> {
    let mut sink = Sink { leaf, cells, unpacked };
    match reader {
        ColumnReader::BoolColumnReader(it) => sink.drain(it, |&it| Cell::Flag(it)),
        ColumnReader::Int32ColumnReader(it) => sink.drain(it, |&it| Cell::Whole(it.into(), 32)),
        ColumnReader::Int64ColumnReader(it) => sink.drain(it, |&it| Cell::Whole(it, 64)),
        ColumnReader::Int96ColumnReader(it) => sink.drain(it, |it| Cell::Micros(it.to_micros())),
        ColumnReader::FloatColumnReader(it) => sink.drain(it, |&it| Cell::Number(it.into())),
        ColumnReader::DoubleColumnReader(it) => sink.drain(it, |&it| Cell::Number(it)),
        ColumnReader::ByteArrayColumnReader(it) => sink.drain(it, |it| Cell::Bytes(it.data())),
        ColumnReader::FixedLenByteArrayColumnReader(it) => {
            sink.drain(it, |it| Cell::Bytes(it.data()))
        }
    }
}

struct Sink<'a> {
    leaf: &'a ColumnDescriptor,
    cells: &'a mut Cells,
    /// The bytes of all columns so far.
    unpacked: &'a mut usize,
}

impl Sink<'_> {
    fn drain<T: DataType>(
        &mut self,
        mut reader: ColumnReaderImpl<T>,
        cell: fn(&T::T) -> Cell<'_>,
    ) -> Result<()> {
        loop {
            checkpoint();
            let (mut definitions, mut repetitions, mut values) =
                (Vec::new(), Vec::new(), Vec::new());
            let read = reader.read_records(
                BATCH_ROWS,
                Some(&mut definitions),
                Some(&mut repetitions),
                &mut values,
            );
            let (levels @ 1.., mut values) = (read.map_err(broken)?.2, values.iter()) else {
                return Ok(());
            };
            let before = *self.unpacked;
            for at in 0..levels {
                let is_given =
                    definitions.get(at).is_none_or(|&it| it == self.leaf.max_def_level());
                let value = is_given.then(|| values.next()).flatten().map(cell);
                *self.unpacked +=
                    self.cells.push(value, repetitions.get(at).is_none_or(|&it| it == 0));
                PARQUET_BYTES.check(*self.unpacked)?;
            }
            // A dictionary of long texts can unpack to far more than the file claims. Until the
            // size has doubled again, a buffer may double as well.
            if before.leading_zeros() > self.unpacked.leading_zeros() {
                limits::check_memory(self.unpacked.saturating_mul(4))?;
            }
        }
    }
}
