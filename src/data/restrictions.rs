//! The side conditions that a table's columns state, and the rows that missing values rule out.

use std::sync::Arc;

use super::choices::Missing;
use super::error::{InputError, Result};
use super::labels::Numbering;
use super::notice::Notices;
use super::number::is_in_range;
use super::options::ReadOptions;
use super::phrases::{counted, listed, quoted};
use super::table::Table;
use crate::problem::{Caliper, Rule};
use crate::space::number_labels;

/// The columns that conditions name.
#[derive(Debug, Default)]
pub(crate) struct Restricting {
    pub(crate) groups: Vec<usize>,
    pub(crate) apart: Vec<usize>,
    /// Each with its width.
    pub(crate) calipers: Vec<(usize, f64)>,
    /// Of two sets. Neither is ever measured.
    pub(crate) sides: Option<usize>,
    pub(crate) capacity: Option<usize>,
}

/// A rule from a column, and the same in words.
#[derive(Debug, Clone)]
pub(crate) struct Restriction {
    pub(crate) rule: Rule<'static>,
    pub(crate) words: String,
}

impl Restricting {
    pub(crate) fn find(table: &Table, options: &ReadOptions) -> Result<Self> {
        let heading = &table.heading;
        // A column's own name may have a comma in it.
        let find_listed = |names: &mut dyn Iterator<Item = &String>| {
            let split = |name: &String| match heading.find(Some(name)) {
                Ok(_) => vec![name.clone()],
                Err(_) => name.split(',').map(Into::into).collect(),
            };
            heading.find_all(&names.flat_map(split).collect::<Vec<_>>())
        };
        let mut calipers = Vec::new();
        for (name, width) in &options.calipers {
            if !(0.0..f64::INFINITY).contains(width) {
                return Err(InputError::of_option(
                    "caliper",
                    format!(": {width} is not finite and at least 0"),
                ));
            }
            calipers.extend(
                heading.find_all(std::slice::from_ref(name))?.into_iter().map(|it| (it, *width)),
            );
        }
        let groups = find_listed(&mut options.group.iter().chain(&options.more_groups))?;
        let apart = find_listed(&mut options.apart.iter())?;
        if let Some(&column) = apart.iter().find(|it| groups.contains(it)) {
            let error = InputError::new("no pair can both agree and differ there");
            return Err(error.in_column(heading.label(column)).advise("choose `group` or `apart`"));
        }
        let [sides, capacity] =
            [&options.sides, &options.capacity].map(|it| heading.find(it.as_ref()));
        let (sides, capacity) = (sides?, capacity?);
        if let Some(column) = sides.filter(|it| groups.contains(it)) {
            return Err(InputError::new("the two sets cannot agree there")
                .in_column(heading.label(column))
                .advise("choose `group` or `sides`"));
        }
        Ok(Self { groups, apart, calipers, sides, capacity })
    }

    /// The columns that are labels, and so are not measured unasked.
    pub(crate) fn labels(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().chain(&self.apart).copied()
    }

    /// Writes itself into a record of the reading.
    pub(crate) fn record(&self, table: &Table, read_as: &mut ReadOptions) {
        let name = |&column: &usize| table.heading.reference(column);
        read_as.group = self.groups.first().map(name);
        read_as.more_groups = self.groups.iter().skip(1).map(name).collect();
        read_as.apart = self.apart.iter().map(name).collect();
        read_as.calipers =
            self.calipers.iter().map(|(column, width)| (name(column), *width)).collect();
    }

    /// The rows with a missing value in one of these columns or of `measured`.
    pub(crate) fn incomplete_rows(
        &self,
        table: &Table,
        measured: &[usize],
        notices: &mut Notices,
    ) -> Vec<usize> {
        let mut columns: Vec<usize> = self
            .labels()
            .chain(self.calipers.iter().map(|it| it.0))
            .chain(self.sides)
            .chain(measured.iter().copied())
            .collect();
        columns.sort_unstable();
        columns.dedup();
        let gaps = |column: usize| {
            (0..table.len()).filter(move |&row| table.columns[column].is_missing(row))
        };
        let (mut rows, mut causes) = (Vec::new(), Vec::new());
        for column in columns {
            let before = rows.len();
            rows.extend(gaps(column));
            causes
                .extend((rows.len() > before).then(|| {
                    format!("{} in {}", rows.len() - before, table.heading.label(column))
                }));
        }
        rows.sort_unstable();
        rows.dedup();
        if !rows.is_empty() {
            notices.note(format!(
                "set aside {} with missing values: {}",
                counted(rows.len(), "row"),
                listed(causes)
            ));
        }
        rows
    }

    pub(crate) fn read(
        &self,
        table: &Table,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Vec<Restriction>> {
        let mut found = Vec::new();
        let mut groups: Option<Arc<[u32]>> = None;
        for &column in &self.groups {
            let labels = read_labels(table, column, "groups", notices)?;
            groups = Some(match groups {
                Some(earlier) => {
                    number_labels(earlier.iter().zip(&*labels)).map(|it| it as u32).collect()
                }
                None => labels,
            });
        }
        found.extend(groups.map(Restriction::groups));
        for &column in &self.apart {
            let rule = Rule::Apart(read_labels(table, column, "labels", notices)?);
            found.push(Restriction {
                rule,
                words: format!("a different {}", table.heading.label(column)),
            });
        }
        for &(column, width) in &self.calipers {
            let rule = Rule::Caliper(Caliper {
                values: read_values(table, column, options, notices)?,
                width,
            });
            found.push(Restriction {
                rule,
                words: format!("{} within {width}", table.heading.label(column)),
            });
        }
        Ok(found)
    }
}

impl Restriction {
    /// The labels are numbered from 0.
    pub(crate) fn groups(labels: Arc<[u32]>) -> Self {
        let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
        Self {
            rule: Rule::Groups(labels),
            words: format!("pairs within {}", counted(count, "group")),
        }
    }
}

/// Numbers a column's labels in order of appearance. `NA` is one too: it may be North America.
pub(crate) fn read_labels(
    table: &Table,
    column: usize,
    noun: &str,
    notices: &mut Notices,
) -> Result<Arc<[u32]>> {
    table
        .require_filled(column)
        .map_err(|it| it.advise("pass `missing drop` to set such rows aside"))?;
    let (cells, mut numbering) = (&table.columns[column], Numbering::default());
    let labels = cells.labels().iter().map(|label| numbering.number(label) as u32).collect();
    if let Some((a, b)) = numbering.lookalikes() {
        notices.warn(format!("{} and {} are different {noun}", quoted(a), quoted(b)));
    }
    if let Some(row) = (0..table.len()).find(|&row| cells.is_missing(row)) {
        let (place, cell) = (table.place(row, column), quoted(&cells.label(row)));
        notices
            .warn(format!("{place}: {cell} is taken for a label"))
            .advise("pass `missing drop` if it is a missing value");
    }
    Ok(labels)
}

fn read_values(
    table: &Table,
    column: usize,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Arc<[f64]>> {
    let cells = &table.columns[column];
    let read = |row| match cells.number(row) {
        value if is_in_range(value) => Ok(Some(value)),
        _ if cells.is_missing(row)
            && options.missing == Some(Missing::Mean)
            && !cells.is_blank() =>
        {
            Ok(None)
        }
        _ => Err(table.value_refusal(row, column)),
    };
    let values: Vec<Option<f64>> = (0..table.len()).map(read).collect::<Result<_>>()?;
    let present = values.iter().flatten().count();
    let mean = values.iter().flatten().sum::<f64>() / present as f64;
    if present < values.len() {
        let (label, count) =
            (table.heading.label(column), counted(values.len() - present, "missing value"));
        notices.note(format!("the caliper on {label} takes the mean for {count}"));
    }
    Ok(values.into_iter().map(|it| it.unwrap_or(mean)).collect())
}
