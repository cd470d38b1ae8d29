//! Numbers as people write them.

use unicode_normalization::UnicodeNormalization;

use crate::data::limits::MAGNITUDE;
use crate::data::message::{Code, InputError, Notices, Result, quoted};
use crate::data::options::Decimal;

impl Decimal {
    /// The decimal mark, and the mark between thousands.
    fn marks(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }
}

/// What a cell seems to hold, before the notation is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellKind {
    Number,
    /// Empty, or a word for a missing value.
    Missing,
    Text,
}

impl CellKind {
    pub(crate) fn of(cell: &str) -> Self {
        const MISSING: [&str; 17] = [
            "", "na", "n/a", "n.a.", "<na>", "null", "none", "missing", "-", "--", "?", ".",
            "#n/a", "#div/0!", "#value!", "#ref!", "\\n",
        ];
        let bare = cell.strip_suffix('%').unwrap_or(cell);
        let reads = |decimal| Notation { decimal, has_thousands: true }.parse(bare).is_some();
        if may_be_number(bare) && (reads(Decimal::Point) || reads(Decimal::Comma)) {
            Self::Number
        } else if !cell.ends_with(|c: char| c.is_ascii_digit())
            // In any other case, the missing time of pandas is a name.
            && (cell == "NaT" || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)))
        {
            Self::Missing
        } else {
            Self::Text
        }
    }
}

/// Whether a cell says that it has no value.
pub(crate) fn is_gap(cell: &str) -> bool {
    CellKind::of(cell) == CellKind::Missing
        || ["nan", "∞", "+∞", "–", "—"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// From here on, a float cannot hold every whole number.
pub(crate) const EXACT_INTEGERS: f64 = (1_u64 << 53) as f64;

pub(crate) fn tell_rounded(place: &str, notices: &mut Notices) {
    notices
        .warn(Code::Rounded, format!("{place}: whole numbers beyond 2^53 are rounded"))
        .advise("subtract a common part first");
}

/// Rules most words out at once: a number has no letters but those of `1e3`, `nan` and `infinity`.
#[inline]
fn may_be_number(cell: &str) -> bool {
    let is_foreign = |byte: u8| {
        byte.is_ascii_alphabetic()
            && !matches!(byte | 32, b'a' | b'e' | b'f' | b'i' | b'n' | b't' | b'y')
    };
    !cell.bytes().any(is_foreign)
}

/// Text that is not a mistyped number.
pub(crate) fn is_word(cell: &str) -> bool {
    let starts_as_number = cell.trim_start_matches(['-', '+', '.']).starts_with(char::is_numeric);
    is_text(cell) && !starts_as_number
}

/// Whether a cell is a whole number written so that its value gives its text back: not `007`,
/// `+7` or `7.0`, and not too long for a float.
#[inline]
pub(crate) fn is_plain_whole(cell: &str) -> bool {
    const EXACT_DIGITS: usize = 15;
    let digits = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let is_led = matches!(digits, [b'1'..=b'9', ..]) || cell == "0";
    is_led && digits.len() <= EXACT_DIGITS && digits.iter().all(u8::is_ascii_digit)
}

/// The value of a cell that [is a plain whole number](is_plain_whole).
#[inline]
pub(crate) fn plain_whole(cell: &str) -> Option<f64> {
    let value =
        |digits: &str| digits.bytes().fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
    is_plain_whole(cell)
        .then(|| cell.strip_prefix('-').map_or_else(|| value(cell), |it| -value(it)) as f64)
}

/// Whether a value can be measured.
#[inline]
pub(crate) fn is_in_range(value: f64) -> bool {
    value.abs() <= MAGNITUDE
}

pub(crate) fn is_number(cell: &str) -> bool {
    CellKind::of(cell) == CellKind::Number
}

pub(crate) fn is_text(cell: &str) -> bool {
    CellKind::of(cell) == CellKind::Text
}

/// How one file writes its numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Notation {
    pub(crate) decimal: Decimal,
    /// Whether the other mark may stand between thousands.
    pub(crate) has_thousands: bool,
}

impl Notation {
    pub(crate) const PLAIN: Self = Self { decimal: Decimal::Point, has_thousands: false };

    /// The notation that these cells show. `prefers_comma` settles a file with only `1,234`.
    pub(crate) fn detect<'c>(
        cells: impl Iterator<Item = (usize, &'c str)>,
        prefers_comma: bool,
    ) -> Result<Self> {
        // For each notation: the cells that only it reads, and those that it reads as grouped.
        let (mut only, mut grouped, mut open) = ([0; 2], [0; 2], None);
        let decimals = [Decimal::Point, Decimal::Comma];
        for (line, cell) in cells.filter(|(_, cell)| cell.contains(['.', ','])) {
            let reads = decimals.map(|decimal| Self { decimal, has_thousands: true }.parse(cell));
            for side in [0, 1].into_iter().filter(|&side| reads[side].is_some()) {
                only[side] += usize::from(reads[1 - side].is_none());
                grouped[side] += usize::from(cell.contains(decimals[side].marks().1));
            }
            if reads.iter().all(Option::is_some) && cell.contains(',') {
                open.get_or_insert((line, cell));
            }
        }
        let side = match open.filter(|_| only == [0, 0]) {
            Some((line, cell)) if !prefers_comma => {
                let cause = format!("the comma in {} may mark decimals or thousands", quoted(cell));
                return Err(
                    InputError::at(line, cause).advise("pass `decimal comma` or `decimal point`")
                );
            }
            Some(_) => 1,
            None => usize::from(only[1] > only[0]),
        };
        // One grouped cell is more likely a slip of the decimal mark.
        let has_thousands = grouped[side] > 1 && only[side] > 0 && only[1 - side] == 0;
        Ok(Self { decimal: decimals[side], has_thousands })
    }

    /// A finite number within the limits, or why the cell is none.
    #[inline]
    pub(crate) fn read(self, line: usize, cell: &str) -> Result<f64> {
        match self.parse(cell) {
            Some(value) if is_in_range(value) => Ok(value),
            value => Err(refusal(cell, value).on_line(line)),
        }
    }

    #[inline]
    pub(crate) fn parse(self, cell: &str) -> Option<f64> {
        if self.decimal == Decimal::Point
            && let Ok(value) = fast_float2::parse(cell)
        {
            return Some(value);
        }
        self.parse_dressed(cell)
    }

    fn parse_dressed(self, cell: &str) -> Option<f64> {
        const SYMBOLS: [char; 6] = ['$', '€', '£', '¥', '°', ' '];
        // Short of digits, which need not be ASCII, only `nan` and `inf` are numbers.
        let is_telling = |it: u8| it.is_ascii_digit() || !it.is_ascii() || it | 32 == b'n';
        if cell.len() > 1024 || !cell.bytes().any(is_telling) {
            return None;
        }
        let (mark, thousands) = self.decimal.marks();
        if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-' || byte == mark as u8) {
            return parse_with_mark(cell, mark);
        }
        // Folds full-width digits and no-break spaces, but not the likes of ² and ½.
        let fold = |c: char| match c {
            '−' | '–' => '-',
            '’' => '\'',
            _ if c.is_whitespace() => ' ',
            '\u{ff01}'..='\u{ff5e}' => c.nfkc().next().unwrap_or(c),
            _ => c,
        };
        let folded: String = cell.chars().map(fold).collect();
        let (sign, unsigned) = folded.split_at(usize::from(folded.starts_with(['-', '+'])));
        let bare = unsigned.trim_matches(SYMBOLS);
        let (whole, rest) = bare.split_at(bare.find([mark, 'e', 'E']).unwrap_or(bare.len()));
        let is_between = |c| c == ' ' || c == '\'' || (c == thousands && self.has_thousands);
        let groups: Vec<&str> = whole.split(is_between).collect();
        if let [first, later @ ..] = &groups[..]
            && !later.is_empty()
        {
            let first = first.trim_start_matches('-');
            let is_led = (1..=3).contains(&first.len()) && !first.starts_with('0');
            if !is_led || later.iter().any(|group| group.len() != 3) {
                return None;
            }
        }
        parse_with_mark(&format!("{sign}{}{rest}", groups.concat()), mark)
    }
}

fn parse_with_mark(number: &str, mark: char) -> Option<f64> {
    if mark == '.' {
        return fast_float2::parse(number).ok();
    }
    if number.contains('.') || number.starts_with(mark) || number.ends_with(mark) {
        return None;
    }
    let mut buffer = [0; 64];
    let bytes = buffer.get_mut(..number.len())?;
    for (slot, byte) in bytes.iter_mut().zip(number.bytes()) {
        *slot = if byte == b',' { b'.' } else { byte };
    }
    fast_float2::parse(bytes).ok()
}

/// Why a cell, which was parsed as `value`, cannot be measured.
#[cold]
pub(crate) fn refusal(cell: &str, value: Option<f64>) -> InputError {
    let shown = quoted(cell);
    let cause = match value {
        Some(value) if value.is_finite() => format!("{shown} is past the limit of {MAGNITUDE:e}"),
        Some(_) => format!("{shown} is not a finite number"),
        None if cell.is_empty() => "the cell is empty, but a number is needed".into(),
        None if cell.ends_with('%') => format!("{shown} is a percentage; write a plain number"),
        None if cell.contains(':') && cell.contains([' ', '-', '/']) => {
            return InputError::new(format!("{shown} is not a number, nor a date that is known"))
                .advise("write dates as 2024-01-31T10:30+01:00");
        }
        None if CellKind::of(cell) == CellKind::Number => {
            let cause = format!("{shown} is not written like the other numbers");
            return InputError::new(cause).advise("see `decimal`");
        }
        None => format!("{shown} is not a number"),
    };
    InputError::new(cause)
}

/// A count or an index.
pub(crate) fn whole_number(line: usize, word: &str) -> Result<usize> {
    word.parse()
        .map_err(|_| InputError::at(line, format!("{} is not a whole number", quoted(word))))
}

/// Whether values go 0, 1, 2… or 1, 2, 3…, as row numbers do.
pub(crate) fn counts_up<'c>(cells: impl IntoIterator<Item = &'c str>) -> bool {
    let mut numbers = cells.into_iter().map(|cell| cell.parse::<usize>().ok());
    let Some(Some(first @ 0..=1)) = numbers.next() else { return false };
    numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_all(cells: &[&str]) -> Result<Vec<f64>> {
        let notation = Notation::detect(cells.iter().map(|&cell| (1, cell)), false)?;
        cells.iter().map(|cell| notation.read(1, cell)).collect()
    }

    #[test]
    fn the_other_cells_settle_what_a_comma_means() {
        assert_eq!(read_all(&["1,234", "2,5"]), Ok(vec![1.234, 2.5]));
        assert_eq!(read_all(&["1,234", "5,000", "2.5"]), Ok(vec![1234.0, 5000.0, 2.5]));
        assert_eq!(read_all(&["1.234,5", "2.000"]), Ok(vec![1234.5, 2000.0]));
        assert_eq!(read_all(&["1.234", "2.000"]), Ok(vec![1.234, 2.0]));
        assert!(read_all(&["1,234", "5,000"]).is_err());
        assert!(read_all(&["50,72724", "52.216"]).is_err());
    }

    #[test]
    fn dressed_numbers_are_read_and_lookalikes_are_not() {
        let cells = ["−1.5", "１２", "$3", "-$4.50", "1 000", "1'000.5", "12.5°", "+1E3"];
        assert_eq!(read_all(&cells), Ok(vec![-1.5, 12.0, 3.0, -4.5, 1e3, 1000.5, 12.5, 1e3]));
        for cell in ["1 2", "10²", "1.2.3", "5%", "2020-01-02", "1e999", "nan", "--1", "0x10"] {
            assert!(read_all(&[cell]).is_err(), "{cell}");
        }
    }
}
