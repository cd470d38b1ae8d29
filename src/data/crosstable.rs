//! A distance matrix among the columns of a table, perhaps with other columns beside it.

use std::collections::HashMap;
use std::sync::Arc;

use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::evidence::{Evidence, SAMPLE_ROWS};
use super::hints::Hint;
use super::labels::{Labels, comparable};
use super::limits::MATRIX_ROWS;
use super::notice::Notices;
use super::number::{CellKind, counts_up, is_number, is_text};
use super::options::{ReadOptions, Rules};
use super::phrases::{listed, quoted};
use super::square::{self, BLANK, GAP, Square};
use super::table::Table;

pub(crate) struct CrossTable<'t> {
    table: &'t Table,
    /// The table's column for each row.
    columns: Vec<usize>,
    /// The column that names the rows.
    labels: Option<usize>,
}

impl<'t> CrossTable<'t> {
    /// The matrix whose rows are named after its columns, in any order.
    pub(crate) fn by_name(table: &'t Table) -> Option<Result<Self>> {
        let (names, rows) = (&table.heading.names, table.len().min(SAMPLE_ROWS));
        if table.len() > 2 * names.len() {
            return None;
        }
        let named = names.iter().enumerate().filter(|(_, name)| !name.is_empty());
        let columns: HashMap<_, usize> = named.map(|(at, name)| (comparable(name), at)).collect();
        let find = |labels: usize, row| {
            columns.get(&*comparable(&table.columns[labels].label(row))).copied()
        };
        let is_numeric = |column: usize| table.columns[column].tally().numbers > 0;
        let holds_names = |&labels: &usize| {
            let mut found: Vec<usize> = (0..rows).filter_map(|row| find(labels, row)).collect();
            found.sort_unstable();
            found.dedup();
            found.retain(|&column| is_numeric(column) && column != labels);
            found.len() > 1 && found.len() * 2 > rows
        };
        let labels = [0, names.len().checked_sub(1)?].into_iter().find(holds_names)?;
        let matched = Self::matched(table, labels, |row| find(labels, row));
        // Points that pandas wrote have numbers for names on both sides, too.
        let are_words = table.columns[labels].sample().any(|label| is_text(&label));
        let is_evident = |it: &Self| !is_number(&names[labels]) && it.evidence().is_taken();
        (are_words || matched.as_ref().is_ok_and(is_evident)).then_some(matched)
    }

    fn matched(
        table: &'t Table,
        labels: usize,
        find: impl Fn(usize) -> Option<usize>,
    ) -> Result<Self> {
        MATRIX_ROWS.check(table.len())?;
        let (mut columns, mut is_used) = (Vec::new(), vec![false; table.width()]);
        for row in 0..table.len() {
            let fault = |cause| {
                let label = quoted(&table.columns[labels].label(row));
                table.origin.fault(row, InputError::new(format!("the row {label} {cause}")))
            };
            let column = find(row).ok_or_else(|| fault("has no column of its name"))?;
            if std::mem::replace(&mut is_used[column], true) {
                return Err(fault("is repeated"));
            }
            columns.push(column);
        }
        let is_stray = |&column: &usize| {
            let is_numeric = table.columns[column].tally().numbers > 0;
            !is_used[column]
                && column != labels
                && is_numeric
                && !table.heading.name(column).is_empty()
        };
        match (0..table.width()).find(is_stray) {
            Some(column) => {
                Err(InputError::new("no row has its name").in_column(table.heading.label(column)))
            }
            None => Ok(Self { table, columns, labels: Some(labels) }),
        }
    }

    /// The matrix in the stated columns, or else in the last columns of numbers.
    pub(crate) fn by_place(table: &'t Table, options: &ReadOptions) -> Result<Option<Self>> {
        /// The most columns of ids and indexes before the distances.
        const MOST_LEADING: usize = 2;
        let id = table.heading.find(options.id.as_ref())?;
        let mut columns = table.heading.find_all(&options.columns)?;
        if columns.is_empty() {
            let is_numeric =
                |&it: &usize| Some(it) != id && table.columns[it].as_numbers().is_some();
            columns = (0..table.width()).filter(is_numeric).collect();
            let leading = columns.len().saturating_sub(table.len());
            let is_label =
                |&it: &usize| table.columns[it].as_numbers().is_some_and(|it| it.is_whole());
            if leading <= MOST_LEADING
                && !table.is_array()
                && columns[..leading].iter().all(is_label)
            {
                columns.drain(..leading);
            }
        }
        if columns.len() != table.len() || columns.is_empty() {
            return Ok(None);
        }
        let is_unique = |&it: &usize| table.columns[it].repeats() == 0 && !columns.contains(&it);
        let labels = id
            .or((0..columns[0]).rev().find(is_unique).filter(|_| options.rules != Rules::Recorded));
        Ok(Some(Self { table, columns, labels }))
    }

    pub(crate) fn read(&self, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
        let Self { table, columns, labels } = self;
        let is_flawed = |row: usize, column: usize| {
            let cells = &table.columns[column];
            cells.number(row).is_nan() && !is_gap(&cells.label(row))
        };
        for &column in columns {
            if let Some(row) = (0..table.len()).find(|&row| is_flawed(row, column)) {
                return Err(table.refusal(row, column));
            }
        }
        let mut is_used = vec![false; table.width()];
        columns.iter().chain(labels).for_each(|&column| is_used[column] = true);
        let unused: Vec<usize> = (0..table.width()).filter(|&column| !is_used[column]).collect();
        if !unused.is_empty() && options.columns.is_empty() {
            notices.note(format!("columns not read: {}", listed(table.heading.labels(&unused))));
        }
        let mut dataset = square::read(self, options, notices)?;
        let names: Labels = columns.iter().map(|&column| table.heading.name(column)).collect();
        let is_id = |&column: &usize| {
            options.id.is_some() || !prefers_column_names(&table.columns[column].labels(), &names)
        };
        let id = labels.filter(|&it| table.columns[it].is_verbatim()).filter(is_id);
        dataset.ids = match id {
            Some(column) => Some(table.columns[column].labels()),
            None => Some(Arc::new(names)).filter(|it| it.iter().all(|name| !name.is_empty())),
        };
        dataset.read_as.columns = table.heading.references(columns);
        dataset.read_as.id = id.map(|column| table.heading.reference(column));
        Ok(Dataset { columns: table.heading.labels(columns), ..dataset })
    }

    pub(crate) fn evidence(&self) -> Evidence {
        square::evidence(self)
    }
}

/// Whether the rows are merely numbered, while the columns have names that someone chose.
pub(crate) fn prefers_column_names(rows: &Labels, columns: &Labels) -> bool {
    let is_made_up = |name: &str| {
        Hint::of(name) == Hint::Variable && name.ends_with(|c: char| c.is_ascii_digit())
    };
    rows.len() == columns.len() && counts_up(rows.iter()) && !columns.iter().all(is_made_up)
}

/// Whether a cell says that it has no value.
pub(crate) fn is_gap(cell: &str) -> bool {
    CellKind::of(cell) == CellKind::Missing
        || ["nan", "∞", "+∞", "–", "—"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

impl Square for CrossTable<'_> {
    fn len(&self) -> usize {
        self.columns.len()
    }

    fn cell(&self, row: usize, column: usize) -> f64 {
        let cells = &self.table.columns[self.columns[column]];
        match cells.number(row) {
            value if !value.is_nan() => value,
            _ if cells.as_written().is_some_and(|it| it.get(row).is_empty()) => BLANK,
            _ => GAP,
        }
    }

    fn place(&self, row: usize, column: usize) -> String {
        self.table.place(row, self.columns[column])
    }
}
