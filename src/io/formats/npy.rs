//! NumPy's `.npy` arrays, versions 1 to 3.

use rayon::prelude::*;

use crate::data::limits::{self, COLUMNS, ROWS};
use crate::data::message::{InputError, Notices, Result, quoted};
use crate::data::table::{EXACT_INTEGERS, Rows, Table, tell_rounded};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

struct Array<'b> {
    data: &'b [u8],
    element: Element,
    rows: usize,
    columns: usize,
    /// With more than two axes, those that the columns run through.
    axes: Vec<usize>,
    is_column_major: bool,
}

#[derive(Clone, Copy)]
struct Element {
    size: usize,
    is_big_endian: bool,
    /// Whether single precision holds every value.
    is_single: bool,
    /// Whether it is an integer that a float may round.
    is_long: bool,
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
        let (is_big_endian, is_single) = (order == ">", size <= 2 || code == "f4");
        "<>|".contains(order).then_some(Self {
            size,
            is_big_endian,
            is_single,
            is_long: matches!(code, "i8" | "u8"),
            from_bits,
        })
    }
}

pub(super) fn half_precision(bits: u64) -> f64 {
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
    fn parse(bytes: &'b [u8], is_grid: bool) -> Result<Self> {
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
        let (rows, columns, axes) = match sizes.ok_or_else(broken)?[..] {
            [rows] => (rows, 1, Vec::new()),
            [rows, columns @ 1..=usize::MAX] => (rows, columns, Vec::new()),
            [rows, ref axes @ ..] if is_grid && !axes.contains(&0) => (
                rows,
                axes.iter().fold(1, |product: usize, &it| product.saturating_mul(it)),
                axes.into(),
            ),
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
        Ok(Self { data, element, rows, columns, axes, is_column_major })
    }

    #[inline]
    fn get(&self, row: usize, column: usize) -> f64 {
        let Element { size, is_big_endian, from_bits, .. } = self.element;
        let at = if self.is_column_major {
            // In this order, too, the earlier axes run faster.
            let turn =
                |(at, rest): (usize, usize), axis: &usize| (at * axis + rest % axis, rest / axis);
            let (at, rest) = self.axes.iter().rev().fold((0, column), turn);
            (at + rest) * self.rows + row
        } else {
            row * self.columns + column
        };
        let bytes = self.data[at * size..][..size].iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        from_bits(if is_big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    }

    fn table(&self) -> Result<Table> {
        ROWS.check(self.rows)?;
        let Element { size, is_big_endian, is_single, from_bits, .. } = self.element;
        if is_single {
            let mut values = Vec::new();
            limits::reserve(&mut values, self.rows * self.columns)?;
            if size == 4 && !is_big_endian && !self.is_column_major {
                values.extend(self.data.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it)));
            }
            for row in values.len() / self.columns..self.rows {
                values.extend((0..self.columns).map(|column| self.get(row, column) as f32));
            }
            return Ok(Table::of_array(Rows::of_singles(values, self.columns)));
        }
        let mut values = Vec::new();
        limits::reserve(&mut values, self.rows * self.columns)?;
        if size == 8 && !is_big_endian && !self.is_column_major {
            // The usual form, which a large table of costs should not spell out byte by byte.
            values.par_extend(
                self.data.as_chunks().0.par_iter().map(|&it| from_bits(u64::from_le_bytes(it))),
            );
        }
        for row in values.len() / self.columns..self.rows {
            values.extend((0..self.columns).map(|column| self.get(row, column)));
        }
        Ok(Table::of_array(Rows::new(values, self.columns)))
    }
}

pub(super) fn table(bytes: &[u8], is_grid: bool, notices: &mut Notices) -> Result<Table> {
    let array = Array::parse(bytes, is_grid)?;
    let mut table = array.table()?;
    table.heading.axes.clone_from(&array.axes);
    let is_rounded =
        |&at: &usize| array.get(at / array.columns, at % array.columns).abs() >= EXACT_INTEGERS;
    if array.element.is_long
        && let Some(at) = (0..array.rows * array.columns).find(is_rounded)
    {
        tell_rounded(&table.place(at / array.columns, at % array.columns), notices);
    }
    Ok(table)
}
