//! Whether a column of numbers holds something other than a quantity.

use super::arbiter::Evidence;
use super::lexicon::{GRID_COLUMNS, Hint, Role, Words};
use crate::data::table::{Numbers, Table, words};

/// The fewest rows that count up by design and not by chance.
const FEWEST_COUNTING: usize = 4;
/// The same, for certainty.
const SURELY_COUNTING: usize = 6;
/// A column with this many times the range of all others decides the distance alone.
const DOMINANT_RANGE: f64 = 10.0;

/// What numbers may be for, other than to be measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Id,
    Index,
    Code,
    Date,
}

/// A purpose, and how much speaks for it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Suspicion {
    pub(crate) purpose: Purpose,
    pub(crate) evidence: Evidence,
    /// Whether the column's name says so, and not just its cells.
    pub(crate) is_named: bool,
}

impl Purpose {
    /// Completes "column a …".
    pub(crate) fn predicate(self) -> &'static str {
        match self {
            Self::Id => "seems to hold ids",
            Self::Index => "counts the rows",
            Self::Code => "seems to hold codes",
            Self::Date => "seems to hold dates",
        }
    }
}

/// Weighs the columns of one table.
pub(crate) struct Inquiry<'t> {
    table: &'t Table,
    /// The widest and the second widest range of a column.
    widest: [f64; 2],
    /// Whether a column of texts or one named as an id already names the rows.
    has_id: bool,
    has_y: bool,
    has_grid_column: bool,
    are_others_fractional: bool,
}

impl<'t> Inquiry<'t> {
    pub(crate) fn new(table: &'t Table) -> Self {
        let mut widest = [0.0; 2];
        for (low, high) in table.columns.iter().filter_map(|it| Some(it.as_numbers()?.range())) {
            widest[1] = (high - low).max(widest[1]);
            widest.sort_by(|a, b| b.total_cmp(a));
        }

        let mut later = table.columns.iter().skip(1);
        Self {
            table,
            widest,
            has_id: (0..table.width()).any(|column| {
                let is_named = matches!(table.heading.role(column), Role::Id | Role::Name);
                is_named || (column == 0 && table.columns[0].as_numbers().is_none())
            }),
            has_y: table.heading.named(Words("y")).is_some(),
            has_grid_column: table.heading.named(GRID_COLUMNS).is_some(),
            are_others_fractional: later.all(|it| it.as_numbers().is_none_or(|it| !it.is_whole())),
        }
    }

    pub(crate) fn suspicion(&self, column: usize) -> Option<Suspicion> {
        let numbers = self.table.columns[column].as_numbers()?;
        let with = |is_named| move |(purpose, evidence)| Suspicion { purpose, evidence, is_named };
        let found = match self.by_name(column, numbers) {
            Some(found) => with(true)(found),
            None => self.by_cells(column, numbers).map(with(false))?,
        };
        // A bare array is all numbers by design.
        let most = if self.table.is_array() { Evidence::Weak } else { Evidence::Clear };
        let evidence = found.evidence.min(most);
        (evidence > Evidence::None).then_some(Suspicion { evidence, ..found })
    }

    /// The verdict of the name, as far as the cells bear it out. Nothing leaves it to the cells.
    fn by_name(&self, column: usize, numbers: &Numbers) -> Option<(Purpose, Evidence)> {
        use Evidence::{Clear, Strong, Weak};
        let heading = &self.table.heading;
        let (name, is_whole) = (heading.name(column), numbers.is_whole());
        let is_unique = || is_whole && self.table.columns[column].repeats() == 0;
        let unless = |condition, otherwise| if condition { Clear } else { otherwise };
        // R calls the index that it wrote itself `X`, and a second one `X.1`.
        let is_r_index = (name == "X" || name.starts_with("X.")) && !self.has_y;
        Some(match (heading.role(column), Hint::of(name)) {
            (Role::Id | Role::Name, _) => (Purpose::Id, Clear),
            (Role::Key, _) => (Purpose::Id, unless(is_whole, Strong)),
            (Role::Index, _) if self.has_grid_column && name.eq_ignore_ascii_case("row") => {
                (Purpose::Index, Evidence::None)
            }
            (Role::Index, Hint::Index | Hint::Variable) | (_, Hint::Index) => {
                (Purpose::Index, unless(is_whole, Strong))
            }
            (Role::Index, _) if is_whole => (Purpose::Index, unless(is_unique(), Strong)),
            (Role::Index, _) => (Purpose::Id, Weak),
            (Role::Axis, _) if is_r_index && numbers.sample().count() > 2 && is_unique() => {
                let is_sorted = numbers.sample().is_sorted();
                (
                    Purpose::Index,
                    unless(counts_rows(numbers), if is_sorted { Strong } else { Weak }),
                )
            }
            (Role::Axis | Role::Radius | Role::Latitude | Role::Longitude, _) => {
                (Purpose::Index, Evidence::None)
            }
            (_, Hint::Date) => {
                /// Day 10,000 of a spreadsheet is in 1927, and R's is in 1997.
                const LEAST_SERIAL: f64 = 10_000.0;
                (Purpose::Date, unless(numbers.range().1 >= LEAST_SERIAL, Strong))
            }
            (_, Hint::Code) if is_whole => (Purpose::Code, Clear),
            (_, Hint::Key) if is_whole => (Purpose::Id, unless(is_unique(), Strong)),
            (_, Hint::Number) if is_whole => (Purpose::Id, if is_unique() { Strong } else { Weak }),
            _ => return None,
        })
    }

    fn by_cells(&self, column: usize, numbers: &Numbers) -> Option<(Purpose, Evidence)> {
        use Evidence::{Clear, Strong, Weak};
        let (heading, cells) = (&self.table.heading, &self.table.columns[column]);
        let (name, rows) = (heading.name(column), numbers.sample().count());
        if self.table.width() < 2 || rows < 2 || !numbers.is_whole() {
            return None;
        }
        let hint = if matches!(name, "i" | "n") { Hint::None } else { Hint::of(name) };
        // Where the name says nothing either way, the cells alone cannot decide.
        let lean = if matches!(hint, Hint::Variable | Hint::Quantity) { Weak } else { Strong };
        if self.is_zero_padded(column) {
            return Some(if column == 0 { (Purpose::Id, Clear) } else { (Purpose::Code, lean) });
        }
        if numbers.sample().all(|it| is_packed_date(it) || is_packed_date(it / 1e6)) {
            return Some((Purpose::Date, lean));
        }
        if numbers.sample().all(is_unix_time) {
            let is_named = words(name).iter().any(|it| it.ends_with("time") || it == "ts");
            return Some((
                Purpose::Date,
                if is_named { Strong } else { Weak.when(hint != Hint::Quantity) },
            ));
        }
        let is_month = |value: f64| is_packed_date(value * 100.0 + 1.0);
        if numbers.sample().all(is_month)
            || (hint == Hint::None
                && rows >= FEWEST_COUNTING
                && numbers.sample().all(is_serial_day))
        {
            return Some((Purpose::Date, Weak));
        }
        if rows > 2 && counts_rows(numbers) {
            let leads = column == 0 && self.table.width() > 2 && rows >= SURELY_COUNTING;
            let evidence = match hint {
                Hint::Variable
                    if heading.names.is_empty() && leads && self.are_others_fractional =>
                {
                    Clear
                }
                Hint::Variable => Weak,
                Hint::Quantity if leads => Strong,
                Hint::Quantity => Weak.when(rows >= SURELY_COUNTING),
                _ if leads => Clear,
                _ if rows >= FEWEST_COUNTING => Strong,
                _ => Weak,
            };
            return Some((Purpose::Index, evidence));
        }
        if hint == Hint::Quantity || rows < FEWEST_COUNTING {
            return None;
        }
        let (low, high) = numbers.range();
        let is_run = high - low + 1.0 == rows as f64;
        let is_dominant = high - low >= self.widest[0].max(DOMINANT_RANGE * self.widest[1]);
        // Measurements drawn from so few values would all but surely repeat.
        let is_crowded = high - low < (rows * rows) as f64 / 20.0;
        let is_one_length = low >= 1000.0 && low.log10().floor() == high.log10().floor();
        let is_sorted = numbers.sample().is_sorted();
        // A few small numbers are in order, or in a run, by chance.
        let is_telling = low >= 100.0 || (rows >= SURELY_COUNTING && is_run) || is_crowded;
        let is_apart = is_dominant && is_one_length && !self.has_id;
        let evidence = match is_run {
            _ if !is_telling => Weak.when(is_dominant && column == 0 && hint == Hint::None),
            true if is_sorted => lean,
            true => Weak.when(rows >= SURELY_COUNTING),
            false if is_apart && (is_sorted || column == 0) => lean,
            false if is_one_length && column == 0 && hint == Hint::None && !self.has_id => Weak,
            false => Weak
                .when(is_crowded || (is_dominant && (is_sorted || is_one_length || column == 0))),
        };
        (evidence > Evidence::None
            && low >= 0.0
            && is_sample_distinct(numbers)
            && cells.repeats() == 0)
            .then_some((Purpose::Id, evidence))
    }

    fn is_zero_padded(&self, column: usize) -> bool {
        let cells = &self.table.columns[column];
        let Some(length) = cells.as_written().and(cells.sample().next()).map(|it| it.len()) else {
            return false;
        };
        cells.sample().all(|cell| cell.len() == length && cell.parse::<u64>().is_ok())
            && cells.sample().any(|cell| length > 2 && cell.starts_with('0'))
    }
}

/// Whether values go 0, 1, 2… or 1, 2, 3….
pub(crate) fn counts_rows(numbers: &Numbers) -> bool {
    let first = numbers.sample().next().filter(|&first| first == 0.0 || first == 1.0);
    first.is_some_and(|first| numbers.sample().enumerate().all(|(at, it)| it == first + at as f64))
}

/// Spares most columns a pass over all their rows.
fn is_sample_distinct(numbers: &Numbers) -> bool {
    let mut values: Vec<f64> = numbers.sample().collect();
    values.sort_unstable_by(f64::total_cmp);
    values.windows(2).all(|pair| pair[0] < pair[1])
}

/// Such as 20200131, whatever its fraction.
fn is_packed_date(value: f64) -> bool {
    let digits = value as u64;
    let (year, month, day) = (digits / 10_000, digits / 100 % 100, digits % 100);
    (1900..2100).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day)
}

/// A spreadsheet's number for a day from 2010 to 2030.
fn is_serial_day(value: f64) -> bool {
    (40_179.0..47_849.0).contains(&value)
}

/// Seconds or milliseconds since 1970, from 2001 to 2039.
fn is_unix_time(value: f64) -> bool {
    (1e9..2.2e9).contains(&value) || (1e12..2.2e12).contains(&value)
}
