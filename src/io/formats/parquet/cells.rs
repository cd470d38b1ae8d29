//! The values of one Parquet column, as numbers or as the texts that a CSV file would have.

use std::borrow::Cow;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use num_bigint::BigInt;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

use crate::data::limits::{COLUMNS, PARQUET_BYTES};
use crate::data::table::geometry::{DEGREES, system_named};
use crate::data::table::{Column, Labels, Notation};
use crate::io::formats::npy::half_precision;

/// What is kept of a cell beside any text.
pub(super) const CELL_BYTES: usize = 8;

/// A value as it is stored.
pub(super) enum Cell<'v> {
    Flag(bool),
    /// With its number of bits.
    Whole(i64, u32),
    /// Since 1970.
    Micros(i64),
    Number(f64),
    Bytes(&'v [u8]),
}

/// What the stored values stand for.
enum Meaning {
    Plain,
    Unsigned,
    /// So many digits follow the point.
    Decimal(i32),
    /// Since 1970, in units of so many nanoseconds.
    Moment(i128),
    /// The same since midnight.
    Clock(i128),
    /// In units of which a day has so many.
    Duration(f64),
    Half,
    /// Well-known binary, in this coordinate system.
    Geometry(u32),
    /// Bytes that are no text, such as a UUID.
    Binary,
}

pub(super) struct Cells {
    meaning: Meaning,
    /// Floats are kept here, and all else as text.
    numbers: Option<Vec<f64>>,
    texts: Labels,
    /// How many values each row has. A missing list has one.
    lengths: Vec<u32>,
    is_readable: bool,
}

impl Cells {
    /// `geo` is what GeoParquet says of the column, and `dtype` what pandas does.
    pub(super) fn new(leaf: &ColumnDescriptor, geo: &Value, dtype: &str) -> Self {
        use ConvertedType::{
            DATE, DECIMAL, TIME_MICROS, TIME_MILLIS, TIMESTAMP_MICROS, TIMESTAMP_MILLIS, UINT_32,
            UINT_64,
        };
        let system = geo.get("crs").map_or(DEGREES, system_described);
        let is_unit = |it: &&str| dtype.strip_prefix("timedelta64") == Some(*it);
        let thousands = ["[s]", "[ms]", "[us]", "[ns]"].iter().position(is_unit);
        let duration = thousands.map(|it| Meaning::Duration(86_400.0 * 1000_f64.powi(it as i32)));
        let meaning =
            duration.unwrap_or_else(|| match (leaf.logical_type_ref(), leaf.converted_type()) {
                (Some(LogicalType::Timestamp(it)), _) if it.unit == TimeUnit::NANOS => {
                    Meaning::Moment(1)
                }
                (_, TIMESTAMP_MICROS) => Meaning::Moment(1000),
                (_, TIMESTAMP_MILLIS) => Meaning::Moment(1_000_000),
                (Some(LogicalType::Time(it)), _) if it.unit == TimeUnit::NANOS => Meaning::Clock(1),
                (_, TIME_MICROS) => Meaning::Clock(1000),
                (_, TIME_MILLIS) => Meaning::Clock(1_000_000),
                (_, DATE) => Meaning::Moment(86_400_000_000_000),
                (_, DECIMAL) => Meaning::Decimal(leaf.type_scale()),
                (_, UINT_32 | UINT_64) => Meaning::Unsigned,
                (Some(LogicalType::Float16), _) => Meaning::Half,
                (Some(LogicalType::Uuid), _) => Meaning::Binary,
                _ if geo["encoding"] == "WKB" => Meaning::Geometry(system),
                (Some(LogicalType::Geometry(it)), _) => Meaning::geometry(it.crs.as_deref()),
                (Some(LogicalType::Geography(it)), _) => Meaning::geometry(it.crs.as_deref()),
                _ => Meaning::Plain,
            });
        let is_float = matches!(leaf.physical_type(), Physical::FLOAT | Physical::DOUBLE)
            || matches!(meaning, Meaning::Half);
        Self {
            meaning,
            numbers: is_float.then(Vec::new),
            texts: Labels::default(),
            lengths: Vec::new(),
            is_readable: true,
        }
    }

    /// Returns the bytes that it takes.
    pub(super) fn push(&mut self, cell: Option<Cell<'_>>, starts_row: bool) -> usize {
        match self.lengths.last_mut().filter(|_| !starts_row) {
            Some(length) => *length += 1,
            None => self.lengths.push(1),
        }
        if let Some(numbers) = &mut self.numbers {
            numbers.push(match cell {
                Some(Cell::Number(value)) => value,
                Some(Cell::Bytes(&[low, high])) => {
                    half_precision(u16::from_le_bytes([low, high]).into())
                }
                _ => f64::NAN,
            });
            return CELL_BYTES;
        }
        let text = cell.map_or(Some("".into()), |it| self.meaning.text(it));
        self.is_readable &= text.is_some();
        self.texts.push(text.as_deref().unwrap_or_default());
        CELL_BYTES + text.map_or(0, |it| it.len())
    }

    /// One column, or one for each place in lists of one length. Nothing, for any other kind.
    pub(super) fn into_columns(
        self,
        rows: usize,
        is_list: bool,
        is_category: bool,
    ) -> Option<Vec<Column>> {
        let width = self.lengths.iter().max().map_or(1, |&it| it as usize);
        let is_gap = |at: usize| match &self.numbers {
            Some(numbers) => numbers[at].is_nan(),
            None => self.texts.get(at).is_empty(),
        };
        // Each row's first value, and its length. A missing list repeats its one gap.
        let starts = || {
            self.lengths.iter().scan(0, |next, &length| {
                let start = std::mem::replace(next, *next + length as usize);
                Some((start, length as usize))
            })
        };
        let is_even =
            || starts().all(|(at, length)| length == width || (length == 1 && is_gap(at)));
        let is_small = COLUMNS.check(width).is_ok()
            && PARQUET_BYTES.check(rows.saturating_mul(width * CELL_BYTES)).is_ok();
        if !self.is_readable || (is_list && !(is_small && self.lengths.len() == rows && is_even()))
        {
            return None;
        }
        let column = |at: usize| {
            let places = starts().map(|(start, length)| start + at.min(length - 1));
            match &self.numbers {
                Some(numbers) => Column::numbers(places.map(|it| numbers[it])),
                None if is_category => Column::categories(places.map(|it| self.texts.get(it))),
                None => {
                    Column::of_cells(places.map(|it| self.texts.get(it)).collect(), Notation::PLAIN)
                }
            }
        };
        Some((0..width).map(column).collect())
    }
}

/// The number of a coordinate system that is described in PROJJSON.
fn system_described(description: &Value) -> u32 {
    system_named(description["id"]["code"].to_string().trim_matches('"'))
}

impl Meaning {
    /// Parquet's own types have a name or a description of their system, or are in degrees.
    fn geometry(crs: Option<&str>) -> Self {
        Self::Geometry(crs.filter(|it| !it.is_empty()).map_or(DEGREES, |it| {
            serde_json::from_str(it).map_or_else(|_| system_named(it), |it| system_described(&it))
        }))
    }

    fn text<'v>(&self, cell: Cell<'v>) -> Option<Cow<'v, str>> {
        let moment = |nanoseconds: i128| {
            let seconds = SignedDuration::from_secs(
                i64::try_from(nanoseconds.div_euclid(1_000_000_000)).ok()?,
            );
            let moment = DateTime::constant(
                1970,
                1,
                1,
                0,
                0,
                0,
                nanoseconds.rem_euclid(1_000_000_000) as i32,
            )
            .checked_add(seconds)
            .ok()?;
            Some(match self {
                Self::Clock(_) => moment.time().to_string(),
                _ => moment.to_string().trim_end_matches("T00:00:00").to_owned(),
            })
        };
        let decimal = |digits: i128, scale: i32| {
            if scale == 0 { digits.to_string() } else { format!("{digits}e-{scale}") }
        };
        Some(
            match (cell, self) {
                (Cell::Flag(flag), _) => flag.to_string(),
                (Cell::Micros(count), _) => moment(i128::from(count) * 1000)?,
                (Cell::Whole(count, _), Self::Moment(unit) | Self::Clock(unit)) => {
                    moment(i128::from(count) * unit)?
                }
                (Cell::Whole(count, _), Self::Duration(day)) => (count as f64 / day).to_string(),
                (Cell::Whole(digits, _), &Self::Decimal(scale)) => decimal(digits.into(), scale),
                (Cell::Whole(value, bits), Self::Unsigned) => {
                    (value as u64 & u64::MAX >> (64 - bits)).to_string()
                }
                (Cell::Whole(value, _), _) => value.to_string(),
                (Cell::Number(value), _) => value.to_string(),
                (Cell::Bytes(bytes), &Self::Decimal(scale)) => {
                    decimal(i128::try_from(BigInt::from_signed_bytes_be(bytes)).ok()?, scale)
                }
                (Cell::Bytes(bytes), Self::Geometry(system)) => {
                    format!("SRID={system};{}", well_known_text(bytes)?)
                }
                (Cell::Bytes(bytes), Self::Binary) => bytes
                    .iter()
                    .flat_map(|it| [it >> 4, it & 15])
                    .filter_map(|it| char::from_digit(it.into(), 16))
                    .collect(),
                (Cell::Bytes(bytes), _) => {
                    return str::from_utf8(bytes).ok().map(|it| it.trim().into());
                }
            }
            .into(),
        )
    }
}

/// A point, a line or a polygon without holes, from well-known binary in the usual byte order.
fn well_known_text(bytes: &[u8]) -> Option<String> {
    let (&[1, a, b, 0, 0], rest) = bytes.split_first_chunk()? else { return None };
    let (kind, rest) = match (u16::from_le_bytes([a, b]), rest) {
        (1, _) => (("POINT (", ")", 2), rest),
        (1001, _) => (("POINT Z (", ")", 3), rest),
        (2, [_, _, _, _, rest @ ..]) => (("LINESTRING (", ")", 2), rest),
        (3, [1, 0, 0, 0, _, _, _, _, rest @ ..]) => (("POLYGON ((", "))", 2), rest),
        _ => return None,
    };
    let numbers: Vec<String> =
        rest.as_chunks().0.iter().map(|&it| f64::from_le_bytes(it).to_string()).collect();
    let corners: Vec<String> = numbers.chunks(kind.2).map(|it| it.join(" ")).collect();
    Some(format!("{}{}{}", kind.0, corners.join(", "), kind.1))
}
