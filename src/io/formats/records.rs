//! JSON records, in one array or one a line, as a table with a column for each key.

use std::collections::HashMap;
use std::fmt;

use foldhash::fast::RandomState;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::abandon::checkpoint;
use crate::data::limits::{COLUMNS, RECORD_CELLS, ROWS};
use crate::data::message::{InputError, Result, excerpt, quoted};
use crate::data::table::{Column, Labels, Notation, Table};

/// Objects within a record give columns such as `home.lat`, down to this depth.
const MOST_DEPTH: usize = 3;

/// The members of an object, in order.
struct Members<'t>(Vec<(String, &'t RawValue)>);

impl<'t> Deserialize<'t> for Members<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'t> Visitor<'t> for Members<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

#[derive(Default)]
struct Gathered {
    names: Vec<String>,
    places: HashMap<String, usize, RandomState>,
    cells: Vec<Labels>,
}

fn invalid(error: serde_json::Error) -> InputError {
    InputError::new(format!("these are not valid JSON records: {error}"))
}

pub(crate) fn table(text: &str) -> Result<Table> {
    let is_array = text.trim_start().starts_with('[');
    let records: Result<Vec<&RawValue>, _> = match is_array {
        true => serde_json::from_str(text),
        false => serde_json::Deserializer::from_str(text).into_iter().collect(),
    };
    let records =
        records.map_err(|error| match text.contains("NaN") || text.contains("Infinity") {
            true => invalid(error).advise("JSON has no NaN or Infinity, so write null"),
            false => invalid(error),
        });
    let (records, mut gathered) = (records?, Gathered::default());
    ROWS.check(records.len())?;
    for (row, record) in records.iter().enumerate() {
        checkpoint();
        gathered.add(row, record, records.len()).map_err(|error| error.in_row(row))?;
    }
    if !is_array && records.len() == 1 {
        let error =
            InputError::new("this is one JSON object, and neither records nor valid GeoJSON");
        return Err(
            error.advise("write an object for each row, as pandas does under orient='records'")
        );
    }
    let column = |mut cells: Labels| {
        (cells.len()..records.len()).for_each(|_| cells.push(""));
        Column::of_cells(cells, Notation::PLAIN)
    };
    Table::new(gathered.names.into_iter().zip(gathered.cells.into_iter().map(column)))
}

impl Gathered {
    fn add(&mut self, row: usize, record: &RawValue, rows: usize) -> Result<()> {
        if !record.get().starts_with('{') {
            return Err(InputError::new(format!("{} is not an object", quoted(record.get()))));
        }
        let mut left = vec![(String::new(), record.get(), 0)];
        while let Some((name, value, depth)) = left.pop() {
            let mut parts = Vec::new();
            if value.starts_with('{') && depth < MOST_DEPTH {
                parts = serde_json::from_str::<Members<'_>>(value).map_err(invalid)?.0;
            } else if value.starts_with('[')
                && !value.contains(['"', '{'])
                && value.matches('[').count() == 1
            {
                // A vector is a run of columns. Two numbers stay together, since they may be a place.
                let items: Vec<&RawValue> = serde_json::from_str(value).map_err(invalid)?;
                parts.extend(
                    (0..)
                        .map(|at| at.to_string())
                        .zip(items)
                        .filter(|_| value.matches(',').nth(1).is_some()),
                );
            }
            if parts.is_empty() && depth > 0 {
                self.put(row, name, value, rows)?;
                continue;
            }
            let path = |key: String| if depth == 0 { key } else { format!("{name}.{key}") };
            left.extend(
                parts.into_iter().rev().map(|(key, part)| (path(key), part.get(), depth + 1)),
            );
        }
        Ok(())
    }

    fn put(&mut self, row: usize, name: String, value: &str, rows: usize) -> Result<()> {
        let at = self.places.get(&name).copied().unwrap_or(self.names.len());
        if at == self.names.len() {
            COLUMNS.check(at + 1)?;
            RECORD_CELLS.check((at + 1).saturating_mul(rows))?;
            self.places.insert(name.clone(), at);
            self.names.push(name);
            self.cells.push(Labels::default());
        }
        let cells = &mut self.cells[at];
        if cells.len() > row {
            return Err(InputError::new("the record has this key twice")
                .in_column(excerpt(&self.names[at])));
        }
        (cells.len()..row).for_each(|_| cells.push(""));
        match value {
            "null" => cells.push(""),
            _ if value.starts_with('"') => {
                cells.push(serde_json::from_str::<String>(value).map_err(invalid)?.trim())
            }
            _ => cells.push(value),
        }
        Ok(())
    }
}
