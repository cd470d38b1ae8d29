//! Lists of pairs that must not meet.

use std::borrow::Cow;
use std::collections::HashMap;

use metric_matching::graph::Pair;

use super::dataset::Dataset;
use super::error::{InputError, Result, counted, quoted};
use super::labels::comparable;
use super::number::is_number;
use super::options::ReadOptions;
use super::table::{Record, Separator, Sheet};

/// An id's row, and a second row if the id is repeated.
type Found = (usize, Option<usize>);

/// Finds rows by id, or by number from 0 if there are no ids.
struct Directory<'d> {
    dataset: &'d Dataset,
    rows: Option<HashMap<Cow<'d, str>, Found>>,
}

impl<'d> Directory<'d> {
    fn new(dataset: &'d Dataset, by_id: bool) -> Self {
        let rows = dataset.ids.as_ref().filter(|_| by_id).map(|ids| {
            let mut rows = HashMap::<_, Found>::with_capacity(ids.len());
            for (row, id) in ids.iter().enumerate() {
                rows.entry(comparable(id))
                    .and_modify(|it| it.1 = it.1.or(Some(row)))
                    .or_insert((row, None));
            }
            rows
        });
        Self { dataset, rows }
    }

    fn look_up(&self, name: &str) -> Option<Found> {
        let Some(rows) = &self.rows else {
            let row = comparable(name).parse().ok().filter(|&row| row < self.dataset.items.len());
            return row.map(|row| (row, None));
        };
        // The CSV writer puts an apostrophe before an id that looks like a formula.
        let find = |name| rows.get(&*comparable(name)).copied();
        find(name).or_else(|| find(name.strip_prefix('\'')?))
    }

    fn row(&self, line: usize, name: &str) -> Result<usize> {
        let (shown, len) = (quoted(name), self.dataset.items.len());
        let cause = match self.look_up(name) {
            Some((row, None)) => return Ok(row),
            Some((first, Some(second))) => {
                let [first, second] = [first, second].map(|row| self.dataset.place(row));
                format!("the id {shown} is repeated in the input, at {first} and {second}")
            }
            None if self.rows.is_some() => format!("no row of the input has the id {shown}"),
            None => {
                format!("{shown} is not among the {len} rows, which have no ids and count from 0")
            }
        };
        Err(InputError::at(line, cause))
    }
}

/// Reads two ids a row. The CSV of an earlier result is such a list too.
pub fn read(text: &str, dataset: &Dataset, notes: &mut Vec<String>) -> Result<Vec<Pair>> {
    let mut sheet = Sheet::new(text, &ReadOptions::default())?;
    if sheet.separator == Separator::Space && sheet.sample.iter().any(|it| it.width() != 2) {
        let delimiter = text.contains(',').then_some(Separator::Comma);
        sheet = Sheet::new(text, &ReadOptions { delimiter, ..ReadOptions::default() })?;
    }
    let top = sheet.sample.first().map_or("", |record| record.cell(0));
    let is_result = matches!(top, "id_a" | "row_a");
    let directory = Directory::new(dataset, top != "row_a");
    let is_heading = |record: &&Record<'_>| {
        record.iter().all(|it| directory.look_up(it).is_none() && !is_number(it))
    };
    let titles = sheet.sample.iter().take_while(|it| it.width() == 1 && is_heading(it)).count();
    let header = sheet.sample.get(titles).filter(|it| is_result || is_heading(it));
    let skipped = titles + usize::from(header.is_some());
    for record in sheet.sample[..skipped].iter().filter(|_| !is_result) {
        let (line, text) = (record.line, quoted(&record.iter().collect::<Vec<_>>().join(", ")));
        notes.push(format!(
            "line {line} of the forbidden pairs ({text}) names no row, so it is a heading"
        ));
    }
    // Under a header, an unnamed index may come first and remarks may follow.
    let first = usize::from(header.is_some_and(|it| it.cell(0).is_empty()));
    let widest = header.map_or(2, |it| it.width().max(2));

    let mut pairs = Vec::new();
    for record in sheet.records().skip(skipped) {
        let record = record?;
        let [a, b] = [first, first + 1].map(|column| record.cell(column));
        if is_result && b.is_empty() {
            continue;
        }
        if !(first + 2..=widest).contains(&record.width()) {
            let found = counted(record.width(), "cell");
            return Err(InputError::at(record.line, format!("a pair is two cells, not {found}")));
        }
        let (a, b) = (directory.row(record.line, a)?, directory.row(record.line, b)?);
        pairs.extend((a != b).then_some((a.min(b), a.max(b))));
    }
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}
