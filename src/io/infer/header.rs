//! Finds where a table starts: past its titles, its header and a row of units.

use std::cmp::Reverse;

use crate::data::infer::lexicon::Role;
use crate::data::message::{Code, InputError, Notices, Result, quoted};
use crate::data::options::{ReadOptions, Separator};
use crate::data::plan::Names;
use crate::data::table::{CellKind, counts_up, is_number, is_word, same_name};
use crate::io::formats::delimited::{Record, Sheet};

/// The most records above the data.
const LONGEST_PREAMBLE: usize = 40;

/// The top of a table. Its numbers are places in the sheet's sample.
#[derive(Debug)]
pub(crate) struct Top {
    pub(crate) names: Names,
    pub(crate) width: usize,
    /// The first record that is no title.
    pub(crate) first: usize,
    pub(crate) has_header: bool,
    /// The first row of data.
    pub(crate) start: usize,
    /// The columns whose later cells are numbers.
    pub(crate) numeric: Vec<usize>,
}

/// The first look at a table, which `first_row` may overrule.
pub(crate) fn find(sheet: &Sheet<'_>, options: &ReadOptions, notices: &mut Notices) -> Result<Top> {
    let survey = Survey::new(sheet, options);
    let sample = &sheet.sample;

    let titles = sample.iter().take(LONGEST_PREAMBLE).take_while(|it| survey.is_title(it)).count();
    let below_titles = (titles < sample.len()).then_some(titles);
    let header = match options.has_header() {
        Some(false) => None,

        Some(true) => survey.best_header().or(below_titles),
        None => survey.best_header(),
    };
    let first = header.unwrap_or(titles);
    if let Some(title) = sample[..first].last() {
        let above = if first > 1 { " and what is above it" } else { "" };
        let (line, text) = (title.line, title.iter().find(|cell| !cell.is_empty()));
        let text = quoted(text.unwrap_or_default());
        let with_numbers = || {
            sample[..first].iter().filter(|it| it.width() > 1 && is_number(it.cell(it.width() - 1)))
        };
        let is_like_data = with_numbers()
            .zip(with_numbers().skip(1))
            .any(|(a, b)| a.width() == b.width() && !a.cell(0).ends_with(':'));
        let notice = notices.add(
            Code::SkippedLine,
            is_like_data,
            format!("line {line} ({text}){above} is skipped as a title"),
        );
        if is_like_data {
            notice.advise(format!("if those rows are no data, pass `skip_lines 1-{line}`"));
        }
    }
    let mut start = first + usize::from(header.is_some());
    let (names, width) = if let Some(header) = header {
        if let Some(units) = sample.get(start).filter(|it| survey.is_units(it)) {
            notices.note(
                Code::SkippedLine,
                format!("line {} is skipped as a row of units", units.line),
            );
            start += 1;
        }
        survey.heading(&sample[header], &sample[start..])
    } else {
        survey.doubt_split_decimals(titles, notices)?;
        (
            if survey.has_commented_header(titles) { Names::InComment } else { Names::InHeader },
            survey.width,
        )
    };
    Ok(Top { names, width, first, has_header: header.is_some(), start, numeric: survey.numeric })
}

/// What the later rows of the sample say about the columns.
struct Survey<'a, 't> {
    sheet: &'a Sheet<'t>,
    options: &'a ReadOptions,
    /// The columns that the options name.
    requested: Vec<String>,
    body: &'a [Record<'t>],
    width: usize,
    numeric: Vec<usize>,
}

impl<'a, 't> Survey<'a, 't> {
    fn new(sheet: &'a Sheet<'t>, options: &'a ReadOptions) -> Self {
        let body = &sheet.sample[sheet.sample.len() / 2..];
        let widths: Vec<usize> = sheet.sample.iter().map(Record::width).collect();
        let later = &widths[widths.len() / 2..];
        let votes = |among: &[usize], width| among.iter().filter(|&&it| it == width).count();
        // A lone odd row at the end of a short file must not outvote the rest.
        let voters = if later.len() > 2 { later } else { &widths };
        let has_number = |at: &usize| sheet.sample[*at].iter().any(is_number);
        let candidates = (widths.len() - voters.len()..widths.len()).rev();
        let winner = candidates.max_by_key(|at| (has_number(at), votes(voters, widths[*at])));
        let width = winner.map_or(0, |at| widths[at]);
        let is_numeric = |&column: &usize| {
            let count =
                |kind| body.iter().filter(|it| CellKind::of(it.cell(column)) == kind).count();
            count(CellKind::Number) >= count(CellKind::Text).max(1)
        };
        let requested = options.named_columns().into_iter().map(|it| it.1).collect();
        Self {
            sheet,
            options,
            requested,
            body,
            width,
            numeric: (0..width).filter(is_numeric).collect(),
        }
    }

    fn numeric_cells<'r>(&self, record: &'r Record<'_>) -> impl Iterator<Item = &'r str> {
        self.numeric.iter().map(|&column| record.cell(column))
    }

    fn is_data(&self, record: &Record<'_>) -> bool {
        match self.numeric[..] {
            [] => record.fill() >= self.width,
            _ => record.width() <= self.width && self.numeric_cells(record).all(is_number),
        }
    }

    /// Words that cannot be a row of data, even one with its numbers missing.
    fn is_title(&self, record: &Record<'_>) -> bool {
        let is_spaced = self.sheet.separator == Separator::Space;
        let is_wordy = is_word(record.cell(0)) && (is_spaced || record.fill() == 1);
        let is_misfit = match self.numeric.first() {
            Some(0) => record.width() != self.width,
            _ => record.cells.len() < self.width && (!is_spaced || !record.iter().any(is_number)),
        };
        is_wordy && is_misfit
    }

    fn best_header(&self) -> Option<usize> {
        let sample = &self.sheet.sample;
        let data = sample.iter().position(|record| self.is_data(record)).unwrap_or(sample.len());
        let candidates = sample.iter().enumerate().take(LONGEST_PREAMBLE.min(data + 1));
        let merit = |(at, record): &(usize, &Record<'_>)| {
            let known =
                record.iter().filter(|cell| !cell.is_empty() && self.is_known(cell)).count();
            let stands_apart = sample.get(at + 1).is_some_and(|next| next.line > record.line + 1);
            let fits = record.width() <= self.width || at + 1 == data;
            (fits, record.fill().min(self.width), known, !stands_apart, Reverse(*at))
        };
        candidates.filter(|(_, record)| self.is_header(record)).max_by_key(merit).map(|it| it.0)
    }

    fn is_requested(&self, cell: &str) -> bool {
        !is_number(cell) && self.requested.iter().any(|name| same_name(name, cell))
    }

    fn is_known(&self, cell: &str) -> bool {
        Role::of(cell) != Role::Other || self.is_requested(cell)
    }

    fn is_header(&self, record: &Record<'_>) -> bool {
        // R heads one column with one word, as a title would, but then quotes its row numbers.
        let is_quoted = |row: &Record<'_>| self.sheet.text[row.offset..].starts_with('"');
        let is_r_style = self.body.iter().all(|row| is_quoted(row) && is_number(row.cell(0)))
            && self.sheet.separator == Separator::Space;
        let may_be_shifted = record.width() + 1 == self.width && (record.width() > 1 || is_r_style);
        if self.is_title(record) && !may_be_shifted {
            return false;
        }
        if record.iter().any(|cell| self.is_requested(cell)) {
            return true;
        }
        let recurs = |column: usize| {
            let mut others = self.sheet.sample.iter().filter(|other| other.line > record.line);
            others.any(|other| other.cell(column) == record.cell(column))
        };
        if self.numeric.is_empty() {
            let is_named = record.iter().any(|cell| is_word(cell) && self.is_known(cell));
            let is_distinct = !(0..record.width().min(64)).any(recurs);
            return is_distinct && (is_named || self.has_categories());
        }
        let words = self.numeric_cells(record).filter(|cell| is_word(cell)).count();
        let numbers = self.numeric_cells(record).filter(|cell| is_number(cell)).count();
        let has_known_word = self.numeric_cells(record).any(|it| is_word(it) && self.is_known(it));
        // R leaves the row names without a heading, which shifts the others.
        let is_shifted = record.width() + 1 == self.width && record.iter().all(is_word);
        let first = record.cell(0);
        let heads_ids = is_word(first) && Role::of(first) <= Role::Name && !recurs(0);
        words > numbers || has_known_word || is_shifted || heads_ids || self.is_numbered(record)
    }

    /// Whether every column repeats values, so that a row of unseen ones stands out.
    fn has_categories(&self) -> bool {
        let repeats = |column: usize| {
            let mut values: Vec<&str> = self.body.iter().map(|it| it.cell(column)).collect();
            values.sort_unstable();
            values.windows(2).any(|pair| pair[0] == pair[1])
        };
        self.width > 1 && (1..self.width.min(64)).all(repeats)
    }

    /// Headers made of numbers: the default names of pandas, and years.
    fn is_numbered(&self, record: &Record<'_>) -> bool {
        let later = || record.iter().skip(1);
        let is_indexed = record.cell(0).is_empty()
            && record.cell(1) == "0"
            && counts_up(later())
            && self.body.iter().all(|row| !row.cell(0).is_empty());
        let is_whole = |cell: &str| cell.parse::<i64>().is_ok();
        let stands_out =
            self.body.len() > 1 && !self.body.iter().flat_map(Record::iter).any(is_whole);
        let years: Vec<u32> = later().map_while(|cell| cell.parse().ok()).collect();
        let is_years = is_word(record.cell(0))
            && years.len() + 1 == record.width()
            && years.len() > 1
            && (1800..2200).contains(&years[0])
            && years.windows(2).all(|pair| pair[0] < pair[1] && pair[1] < 2200);
        is_indexed || (stands_out && (is_years || (self.width > 2 && is_pandas_header(record))))
    }

    fn is_units(&self, record: &Record<'_>) -> bool {
        const UNITS: [&str; 14] = [
            "m", "km", "cm", "mm", "kg", "g", "s", "deg", "degrees", "°", "%", "years", "ft", "mi",
        ];
        let is_unit = |cell: &str| {
            let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
            UNITS.contains(&cell) || (is_bracketed && !cell.contains(|c: char| c.is_ascii_digit()))
        };
        // Dashes alone may be missing values, unless the row has no id either.
        let has_blank_id = record.cell(0).is_empty() && self.width > 2;
        !self.numeric.is_empty()
            && record.iter().all(|cell| cell.is_empty() || cell == "-" || is_unit(cell))
            && (has_blank_id || self.numeric_cells(record).any(is_unit))
    }

    /// `numpy.savetxt` writes its header as a comment.
    fn has_commented_header(&self, first_row: usize) -> bool {
        let is_header = |it: Record<'_>| {
            it.width() == self.width
                && it.iter().all(is_word)
                && it.iter().any(|cell| self.is_known(cell))
        };
        self.options.has_header().is_none()
            && self.sheet.comment_above(first_row).is_some_and(is_header)
    }

    /// One column with decimal commas splits into two of whole numbers. One word above them may be a
    /// title or a header, and a fraction may start with 0.
    fn doubt_split_decimals(&self, titles: usize, notices: &mut Notices) -> Result<()> {
        const REMEDY: &str = "pass `delimiter comma` for two, or `delimiter semicolon` for one";
        let is_whole = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        let is_padded = |cell: &str| cell.len() > 1 && cell.starts_with('0');
        let (sample, is_open) = (
            &self.sheet.sample,
            self.sheet.separator == Separator::Comma && self.options.delimiter.is_none(),
        );
        if !is_open || self.width != 2 || !self.body.iter().flat_map(Record::iter).all(is_whole) {
            return Ok(());
        }
        if let [title, first, ..] = &sample[..]
            && (titles, title.cells.len(), first.line) == (1, 1, title.line + 1)
            && !title.cell(0).starts_with('#')
        {
            return Err(InputError::at(
                first.line,
                "this is two numbers, or one with a decimal comma",
            )
            .advise(REMEDY));
        } else if let Some(row) =
            sample.iter().find(|it| is_padded(it.cell(1)) && !is_padded(it.cell(0)))
            && !self.options.means_items()
            && !self.options.states_distances()
        {
            let text = format!(
                "{} is read as a number of its own, but may follow a decimal comma",
                quoted(row.cell(1))
            );
            notices.warn(Code::Notation, text).advise(REMEDY);
        }
        Ok(())
    }

    fn heading(&self, header: &Record<'_>, rows: &[Record<'_>]) -> (Names, usize) {
        let firsts = || rows.iter().map(|row| row.cell(0));
        // R and pandas print an index with no name, even beside a column of ids.
        let is_printed = self.sheet.separator == Separator::Space
            && (self.sheet.text[header.offset..].starts_with('"') || counts_up(firsts()));
        let has_row_names = header.width() + 1 == self.width
            && (header.cells.len() < self.width || self.sheet.separator == Separator::Space)
            && rows.iter().all(|row| row.width() == self.width)
            && (counts_up(firsts()) || firsts().all(is_word))
            && (is_printed || !Role::of(header.cell(0)).names_rows());
        if has_row_names {
            (Names::OneShort, self.width)
        } else {
            (Names::InHeader, header.width().max(self.width.min(header.cells.len())))
        }
    }
}

pub(super) fn is_pandas_header(record: &Record<'_>) -> bool {
    record.cell(0) == "0" && counts_up(record.iter())
}
