//! Where the user finds each row.

use crate::data::message::InputError;

#[derive(Debug, Clone, Default)]
pub(crate) enum Origin {
    /// Rows of a data frame, or items that have no one place in a file.
    #[default]
    Rows,
    /// Lines of a file, or rows of a worksheet.
    Lines(Lines),
    /// Rows of a bare array of numbers.
    Array,
    /// Features of a GeoJSON file.
    Features,
    /// The rows of two named tables, so many of which are the first's.
    Two(Box<[(String, Self); 2]>, usize),
    /// Just these rows of another origin.
    Among(Box<Self>, std::sync::Arc<[usize]>),
}

impl Origin {
    pub(crate) fn line(&self, row: usize) -> Option<usize> {
        match self {
            Self::Lines(lines) => lines.of(row),
            Self::Rows | Self::Array | Self::Features | Self::Two(..) | Self::Among(..) => None,
        }
    }

    /// The origin before any rows were taken out, and a row's number there.
    pub(crate) fn whole(&self, mut row: usize) -> (&Self, usize) {
        let mut origin = self;
        while let Self::Among(whole, rows) = origin {
            (origin, row) = (whole, rows.get(row).copied().unwrap_or(row));
        }
        (origin, row)
    }

    /// If there are two tables: the name and origin of a row's own, and its number there.
    fn own_table(&self, row: usize) -> Option<(&str, &Self, usize)> {
        let (Self::Two(parts, first_len), row) = self.whole(row) else { return None };
        let (part, row) = row.checked_sub(*first_len).map_or((0, row), |it| (1, it));
        Some((&parts[part].0, &parts[part].1, row))
    }

    /// A row as the user knows it.
    pub(crate) fn place(&self, row: usize) -> String {
        if let Some((name, origin, row)) = self.own_table(row) {
            return format!("{name}, {}", origin.place(row));
        }
        let (origin, row) = self.whole(row);
        match (origin, origin.line(row)) {
            (_, Some(line)) => format!("line {line}"),
            (Self::Features, _) => format!("feature {}", row + 1),
            _ => format!("row {row}"),
        }
    }

    pub(crate) fn fault(&self, row: usize, error: InputError) -> InputError {
        if let Some((name, origin, row)) = self.own_table(row) {
            return origin.fault(row, error).in_file(Some(name));
        }
        let (origin, row) = self.whole(row);
        match origin.line(row) {
            Some(line) => error.on_line(line),
            None if matches!(origin, Self::Features) => error.within(&origin.place(row)),
            None => error.in_row(row),
        }
    }
}

/// The line on which each row starts. Only the jumps are kept.
#[derive(Debug, Clone, Default)]
pub(crate) struct Lines {
    /// Rows that do not directly follow the row before, with their lines.
    jumps: Vec<(usize, usize)>,
    rows: usize,
}

impl Lines {
    #[inline]
    pub(crate) fn push(&mut self, line: usize) {
        if self.jumps.last().is_none_or(|&(row, start)| start + (self.rows - row) != line) {
            self.jumps.push((self.rows, line));
        }
        self.rows += 1;
    }

    /// Adds rows whose lines were counted from 0 at `first_line`.
    pub(crate) fn append(&mut self, later: &Self, first_line: usize) {
        let rows = self.rows;
        self.jumps.extend(later.jumps.iter().map(|(row, line)| (row + rows, line + first_line)));
        self.rows += later.rows;
    }

    pub(crate) fn len(&self) -> usize {
        self.rows
    }

    pub(crate) fn of(&self, row: usize) -> Option<usize> {
        let jump = self.jumps.partition_point(|jump| jump.0 <= row).checked_sub(1)?;
        let (first, line) = self.jumps[jump];
        Some(line + (row - first))
    }
}

impl FromIterator<usize> for Lines {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        let mut lines = Self::default();
        numbers.into_iter().for_each(|line| lines.push(line));
        lines
    }
}
