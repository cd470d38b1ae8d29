//! Decides which columns are measured, which one names the rows, and under what metric.

use std::collections::HashSet;

use super::Table;
use super::names::{Heading, Role, same_name, words};
use crate::io::error::{InputError, Result, listed};
use crate::io::number::{CellKind, counts_up, is_number, is_text};
use crate::io::options::{MetricName, ReadOptions, ShapeKind};

#[derive(Debug)]
pub struct Selection {
    pub measured: Vec<usize>,
    pub id: Option<usize>,
    pub group: Option<usize>,
    pub metric: MetricName,
}

impl Selection {
    /// What the options say outright.
    pub fn stated(heading: &Heading, options: &ReadOptions) -> Result<Self> {
        Ok(Self {
            measured: heading.find_all(&options.columns)?,
            id: heading.find(options.id.as_ref())?,
            group: heading.find(options.group.as_ref())?,
            metric: options.metric.unwrap_or(MetricName::L2),
        })
    }

    pub fn infer(
        table: &Table<'_>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let heading = &table.heading;
        let mut chosen = Self::stated(heading, options)?;
        let is_stated = !chosen.measured.is_empty();
        let index = numbering_column(table, options).filter(|_| !is_stated && chosen.id.is_none());
        if chosen.id.is_none() {
            chosen.id = chosen.find_id(table).or(index);
        }
        if !is_stated {
            let is_label = |column| match heading.role(column) {
                Role::Name => !chosen.metric.compares_text(),
                role => role.names_rows() || index == Some(column),
            };
            chosen.measured = chosen.free(heading).filter(|&column| !is_label(column)).collect();
        }
        let may_be_places = options.metric.is_none_or(|it| it == MetricName::Haversine);
        let is_places =
            may_be_places && options.shape.is_none() && chosen.take_places(heading, is_stated)?;
        if !is_stated {
            if !is_places {
                chosen.keep_measurable(table)?;
                chosen.order_by_names(heading, options.shape);
            }
            chosen.explain(table, index, notes);
        }
        if let (MetricName::Haversine, false, [a, b]) =
            (chosen.metric, is_places, &chosen.measured[..])
        {
            let [a, b] = [a, b].map(|&column| heading.label(column));
            notes.push(format!(
                "column {a} is read as latitude and {b} as longitude; see --columns"
            ));
        }
        Ok(chosen)
    }

    /// The columns that neither name nor group the rows.
    pub fn free(&self, heading: &Heading) -> impl Iterator<Item = usize> + use<> {
        let taken = [self.id, self.group];
        (0..heading.width).filter(move |&column| !taken.contains(&Some(column)))
    }

    pub fn describe(&self, heading: &Heading) -> String {
        let noun = if self.measured.len() == 1 { "column" } else { "columns" };
        let mut text = format!("{noun} {}", listed(heading.labels(&self.measured)));
        for (purpose, column) in [("ids", self.id), ("groups", self.group)] {
            if let Some(column) = column {
                text += &format!("; {purpose} from column {}", heading.label(column));
            }
        }
        if heading.names.is_empty() { text + "; no header" } else { text }
    }

    fn find_id(&self, table: &Table<'_>) -> Option<usize> {
        let (heading, sample) = (&table.heading, table.sample());
        let measured: HashSet<usize> = self.measured.iter().copied().collect();
        let unused = || self.free(heading).filter(|column| !measured.contains(column));
        let cells = |column: usize| sample.iter().map(move |row| row.cell(column));
        let distinct = |column| cells(column).collect::<HashSet<_>>().len();
        let is_distinct = |column| distinct(column) == sample.len();
        // A few ids in the first column may be numbers. Elsewhere that is a column gone wrong.
        let is_text = |column| {
            let numbers = cells(column).filter(|cell| is_number(cell)).count();
            let texts = cells(column).filter(|cell| is_text(cell)).count();
            texts * 2 > sample.len() && (numbers == 0 || column == 0)
        };
        // Under a text metric, text is what is measured unless another column is left for that.
        let is_spare = |column: usize| {
            !self.metric.compares_text()
                || !measured.is_empty()
                || (column == 0 && heading.width > 1 && heading.role(0) == Role::Name)
                || (column == 0 && heading.width == 2 && heading.names.is_empty())
        };
        let rank = |column: usize| match heading.role(column) {
            Role::Id => Some(0),
            Role::Key if is_distinct(column) => Some(1),
            Role::Name if is_spare(column) && is_distinct(column) => Some(2),
            Role::Index => Some(if is_text(column) { 2 } else { 5 }),
            Role::Name | Role::Key if is_spare(column) && column == 0 => Some(4),
            Role::Name | Role::Other | Role::Text if is_spare(column) && is_text(column) => {
                let is_varied = distinct(column) * 2 > sample.len()
                    && (column == 0 || heading.role(column) == Role::Name);
                if is_distinct(column) { Some(3) } else { is_varied.then_some(4) }
            }
            _ => None,
        };
        unused().filter_map(|column| Some((rank(column)?, column))).min().map(|best| best.1)
    }

    /// Narrows the measured columns to a latitude and a longitude, if their names say so.
    fn take_places(&mut self, heading: &Heading, is_stated: bool) -> Result<bool> {
        let with = |role| -> Vec<usize> {
            self.measured.iter().copied().filter(|&it| heading.role(it) == role).collect()
        };
        match (&with(Role::Latitude)[..], &with(Role::Longitude)[..]) {
            ([], _) | (_, []) => Ok(false),
            (&[latitude], &[longitude]) if !is_stated || self.measured.len() == 2 => {
                (self.measured, self.metric) = (vec![latitude, longitude], MetricName::Haversine);
                Ok(true)
            }
            _ => {
                let names = listed(heading.labels(&self.measured));
                Err(InputError::new(format!("{names} are more than one latitude and longitude"))
                    .advise("pick two with --columns, or name a --metric"))
            }
        }
    }

    /// Drops empty columns and, unless the metric compares text, those that are mostly text.
    fn keep_measurable(&mut self, table: &Table<'_>) -> Result<()> {
        let is_plain = |column| table.sample().iter().all(|row| is_number(row.cell(column)));
        let doubtful: Vec<usize> =
            self.measured.iter().copied().filter(|&it| !is_plain(it)).collect();
        if !doubtful.is_empty() {
            // The whole file decides, so that early gaps do not cost a column.
            let tallies = table.gather(|tally: &mut Vec<[usize; 3]>, row| {
                tally.resize(doubtful.len(), [0; 3]);
                for (counts, &column) in tally.iter_mut().zip(&doubtful) {
                    counts[CellKind::of(row.cell(column)) as usize] += 1;
                }
                Ok(())
            })?;
            let count = |at: usize, kind: CellKind| -> usize {
                tallies.parts.iter().filter_map(|it| Some(it.get(at)?[kind as usize])).sum()
            };
            self.measured.retain(|column| {
                let Ok(at) = doubtful.binary_search(column) else { return true };
                let (numbers, texts) = (count(at, CellKind::Number), count(at, CellKind::Text));
                let is_axis = matches!(table.heading.role(*column), Role::Axis | Role::Radius);
                match self.metric.compares_text() {
                    true => numbers + texts > 0,
                    false => numbers * 3 >= texts.max(1) || is_axis,
                }
            });
        }
        if self.metric == MetricName::Levenshtein && self.measured.len() > 1 {
            self.measured.retain(|column| doubtful.contains(column));
        }
        Ok(())
    }

    /// Follows names such as `r,x,y` and `xmin,xmax,ymin,ymax` rather than their order.
    fn order_by_names(&mut self, heading: &Heading, shape: Option<ShapeKind>) {
        let is_high = |column: usize| {
            let name = heading.names.get(column).map(|it| words(it).concat()).unwrap_or_default();
            ["max", "high", "hi"].iter().any(|it| name.starts_with(it) || name.ends_with(it))
        };
        match shape {
            Some(ShapeKind::Ball) => {
                self.measured.sort_by_key(|&it| heading.role(it) == Role::Radius)
            }
            Some(ShapeKind::Box) => self.measured.sort_by_key(|&it| is_high(it)),
            // On a map, y is the latitude.
            None if self.metric == MetricName::Haversine => {
                self.measured.sort_by_key(|&it| !same_name(&heading.label(it), "y"));
            }
            _ => {}
        }
    }

    fn explain(&self, table: &Table<'_>, index: Option<usize>, notes: &mut Vec<String>) {
        let heading = &table.heading;
        let measured: HashSet<usize> = self.measured.iter().copied().collect();
        let is_filled = |column| table.sample().iter().any(|row| !row.cell(column).is_empty());
        let is_named = |column| heading.names.get(column).is_some_and(|it: &String| !it.is_empty());
        let unused = self.free(heading).filter(|it| !measured.contains(it));
        let unused: Vec<usize> = unused.filter(|&it| is_filled(it) || is_named(it)).collect();
        if !unused.is_empty() {
            notes.push(format!("columns not measured: {}", listed(heading.labels(&unused))));
        }
        let first = heading.label(0);
        if index.is_some() {
            notes.push(format!(
                "column {first} is taken to number the rows; --columns can have it measured"
            ));
        } else if measured.contains(&0) && measured.len() > 1 && first_column_counts(table) {
            notes.push(format!("column {first} counts the rows but is measured; see --id"));
        }
    }
}

fn first_column_counts(table: &Table<'_>) -> bool {
    table.sample().len() > 2
        && table.heading.role(0) == Role::Other
        && counts_up(table.sample().iter().map(|row| row.cell(0)))
}

/// A first column of row numbers or zero-padded codes, beside columns of another kind.
fn numbering_column(table: &Table<'_>, options: &ReadOptions) -> Option<usize> {
    let (heading, sample) = (&table.heading, table.sample());
    let is_fractional = |column| sample.iter().any(|row| row.cell(column).parse::<i64>().is_err());
    let is_evident = match heading.names.first().map(String::as_str) {
        None => options.shape.is_none() && (1..heading.width).all(is_fractional),
        // R gives this name to the index that it wrote itself.
        Some("X") => !heading.names.iter().any(|name| name == "Y"),
        // Names such as `a` and `V1` are those of variables.
        Some(name) => {
            matches!(name, "i" | "n") || words(name).first().is_some_and(|it| it.len() > 1)
        }
    };
    let firsts = || sample.iter().map(|row| row.cell(0));
    let counts = heading.width > 2 && sample.len() > 5 && is_evident && counts_up(firsts());
    let are_codes = firsts()
        .all(|it| it.parse::<u64>().is_ok() && it.len() == sample[0].cell(0).len())
        && firsts().any(|it| it.len() > 2 && it.starts_with('0'))
        && heading.role(0) == Role::Other;
    (counts || (are_codes && heading.width > 1)).then_some(0)
}
