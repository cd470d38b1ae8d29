//! NumPy's `.npy` arrays, versions 1 to 3.

use metric_matching::space::DistanceMatrix;

use super::dataset::{Dataset, Items, Rows};
use super::error::{InputError, Result, quoted};
use super::labels::Labels;
use super::limits::{self, COLUMNS, MAGNITUDE, MATRIX_ROWS, ROWS};
use super::matrix::{self, Square};
use super::options::{InputKind, ReadOptions};
use super::table::{Heading, Selection};

pub const MAGIC: &[u8] = b"\x93NUMPY";

struct Array<'b> {
    data: &'b [u8],
    element: Element,
    rows: usize,
    columns: usize,
    is_flat: bool,
    is_column_major: bool,
}

#[derive(Clone, Copy)]
struct Element {
    size: usize,
    is_big_endian: bool,
    from_bits: fn(u64) -> f64,
}

impl Element {
    fn named(descr: &str) -> Option<Self> {
        let (order, code) = descr.split_at_checked(1)?;
        let from_bits: fn(u64) -> f64 = match code {
            "f8" => f64::from_bits,
            "f4" => |bits| f32::from_bits(bits as u32).into(),
            "f2" => half_precision,
            "i8" => |bits| bits as i64 as f64,
            "i4" => |bits| (bits as i32).into(),
            "i2" => |bits| (bits as i16).into(),
            "i1" => |bits| (bits as i8).into(),
            "u8" | "u4" | "u2" | "u1" | "b1" => |bits| bits as f64,
            _ => return None,
        };
        let size = code[1..].parse().ok()?;
        "<>|".contains(order).then_some(Self { size, is_big_endian: order == ">", from_bits })
    }
}

fn half_precision(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64);
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

impl<'b> Array<'b> {
    fn parse(bytes: &'b [u8]) -> Result<Self> {
        let broken = || InputError::new("the .npy header is cut short or malformed");
        let (length, rest) = match bytes[MAGIC.len()..] {
            [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            _ => return Err(broken()),
        };
        let (header, data) = rest.split_at_checked(length as usize).ok_or_else(broken)?;
        let header = String::from_utf8_lossy(header).replace('"', "'");
        let field = |key: &str| {
            let value = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
            value.map(|(_, value)| value.trim_start()).ok_or_else(broken)
        };
        let descr = field("'descr'")?;
        let descr = descr.strip_prefix('\'').and_then(|it| it.split('\'').next()).unwrap_or(descr);
        let element = Element::named(descr).ok_or_else(|| {
            InputError::new(format!("the dtype {} is not a plain real number", quoted(descr)))
                .advise("save array.astype(float)")
        })?;
        let shape = field("'shape'")?.strip_prefix('(').and_then(|it| it.split_once(')'));
        let sizes =
            shape.ok_or_else(broken)?.0.split(',').map(str::trim).filter(|it| !it.is_empty());
        let sizes: Option<Vec<usize>> =
            sizes.map(|it| it.trim_end_matches('L').parse().ok()).collect();
        let (rows, columns, is_flat) = match sizes.ok_or_else(broken)?[..] {
            [rows] => (rows, 1, true),
            [rows, columns @ 1..=usize::MAX] => (rows, columns, false),
            ref other => {
                return Err(InputError::new(format!("the shape {other:?} is not rows by columns")));
            }
        };
        if rows.checked_mul(columns).and_then(|it| it.checked_mul(element.size)) != Some(data.len())
        {
            let (size, found) = (element.size, data.len());
            return Err(InputError::new(format!(
                "the header claims {rows} by {columns} values of {size} bytes, but {found} bytes follow"
            )));
        }
        COLUMNS.check(columns)?;
        let is_column_major = field("'fortran_order'")?.starts_with("True");
        Ok(Self { data, element, rows, columns, is_flat, is_column_major })
    }

    #[inline]
    fn get(&self, row: usize, column: usize) -> f64 {
        let Element { size, is_big_endian, from_bits } = self.element;
        let at = if self.is_column_major {
            column * self.rows + row
        } else {
            row * self.columns + column
        };
        let bytes = self.data[at * size..][..size].iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        from_bits(if is_big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    }

    fn finite(&self, row: usize, column: usize) -> Result<f64> {
        let value = self.get(row, column);
        if value.abs() <= MAGNITUDE {
            return Ok(value);
        }
        let cause = format!("{value:e} is not a finite number of magnitude at most {MAGNITUDE:e}");
        Err(self.fault(row, column, cause))
    }

    /// The upper triangle in one row, as `scipy.spatial.distance.pdist` returns it.
    fn condensed(&self) -> Result<Dataset> {
        let len = (2 * self.rows).isqrt() + 1;
        if len * (len - 1) / 2 != self.rows {
            return Err(InputError::new(format!("{} values do not fill a triangle", self.rows)));
        }
        MATRIX_ROWS.check(len)?;
        let distance = |a, b| self.get(a * len + b - (a + 1) * (a + 2) / 2, 0);
        let items = Items::Matrix(DistanceMatrix::from_fn(len, distance)?);
        Ok(Dataset::new(InputKind::Matrix, items, "a condensed distance matrix"))
    }

    fn points(&self, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Dataset> {
        ROWS.check(self.rows)?;
        let heading = Heading { names: Vec::new(), width: self.columns };
        let mut chosen = Selection::stated(&heading, options)?;
        if chosen.measured.is_empty() {
            chosen.measured = chosen.free(&heading).collect();
        }
        let (width, mut values) = (chosen.measured.len(), Vec::new());
        if width == 0 {
            return Err(InputError::new("no column is left to measure"));
        }
        limits::reserve(&mut values, self.rows * width)?;
        for row in 0..self.rows {
            for &column in &chosen.measured {
                values.push(self.finite(row, column)?);
            }
        }
        let labels = |column| -> Result<Labels> {
            (0..self.rows).map(|row| Ok(self.finite(row, column)?.to_string())).collect()
        };
        let items = Items::from_rows(Rows { values, width }, options.shape, chosen.metric)?;
        let mut dataset = Dataset::new(InputKind::Table, items, chosen.describe(&heading));
        dataset.columns = heading.labels(&chosen.measured);
        dataset.ids = chosen.id.map(labels).transpose()?;
        if let Some(column) = chosen.group {
            dataset.set_groups(&labels(column)?, notes);
        }
        Ok(dataset)
    }
}

impl Square for Array<'_> {
    fn len(&self) -> usize {
        self.rows
    }

    fn cell(&self, row: usize, column: usize) -> Option<f64> {
        Some(self.get(row, column)).filter(|value| !value.is_nan())
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("element [{row}, {column}]")
    }
}

pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Vec<String>) -> Result<Dataset> {
    let array = Array::parse(bytes)?;
    let is_square = array.rows == array.columns;
    match options.input {
        None if is_square && !options.implies_table() && matrix::seems_distances(&array) => {
            matrix::read(&array, notes).map_err(super::unless_points)
        }
        None | Some(InputKind::Table) => array.points(options, notes),
        Some(InputKind::Matrix) if array.is_flat => array.condensed(),
        Some(InputKind::Matrix) if is_square => matrix::read(&array, notes),
        Some(InputKind::Matrix) => {
            Err(InputError::new(format!("{} by {} is not square", array.rows, array.columns)))
        }
        Some(_) => Err(InputError::new("a .npy array holds a table or a matrix; see --input")),
    }
}
