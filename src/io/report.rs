//! Results as CSV and JSON.

use std::io::{self, Write};

use metric_matching::Matching;
use metric_matching::graph::Pair;
use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::certificate::Objective;
use super::error::listed;
use super::labels::Labels;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Csv,
    Json,
}

/// A pairing. Its fields are those of the JSON object.
#[derive(Debug, Default, Serialize)]
pub struct Report<'a> {
    pub points: usize,
    pub algorithm: &'a str,
    pub optimal: bool,
    #[serde(flatten)]
    pub weighed: Option<Weighed<'a>>,
    pub pairs: &'a [Pair],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distances: Option<&'a [f64]>,
    pub unmatched: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ids: Option<&'a Labels>,
}

/// What only `solve` reports.
#[derive(Debug, Serialize)]
pub struct Weighed<'a> {
    pub metric: &'a str,
    pub objective: Objective,
    pub weight: f64,
    pub longest: f64,
    pub lower_bound: f64,
    pub guarantee: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    levels: Vec<Level>,
}

#[derive(Debug, Serialize)]
struct Level {
    pub size: usize,
    pub rounds: usize,
    pub weight: f64,
    pub exact: bool,
}

impl Serialize for Labels {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'a> Report<'a> {
    pub fn of_matching(
        matching: &'a Matching,
        algorithm: &'a str,
        metric: &'a str,
        objective: Objective,
        ids: Option<&'a Labels>,
    ) -> Self {
        let levels = matching.levels().iter().map(|level| Level {
            size: level.size,
            rounds: level.rounds,
            weight: level.weight,
            exact: level.is_exact,
        });
        let weighed = Weighed {
            metric,
            objective,
            weight: matching.weight(),
            longest: matching.longest(),
            lower_bound: matching.lower_bound(),
            guarantee: matching.guarantee(),
            levels: levels.collect(),
        };
        Self {
            points: 2 * matching.pairs().len() + matching.unmatched().len(),
            algorithm,
            optimal: matching.is_optimal(),
            weighed: Some(weighed),
            pairs: matching.pairs(),
            distances: Some(matching.distances()),
            unmatched: matching.unmatched(),
            ids,
        }
    }

    /// A line that names the unpaired rows, if there are any.
    pub fn describe_unpaired(&self) -> Option<String> {
        let name =
            |&row: &usize| self.ids.map_or_else(|| format!("row {row}"), |it| it.get(row).into());
        let (count, names) = (self.unmatched.len(), listed(self.unmatched.iter().map(name)));
        (count > 0).then(|| format!("{count} unpaired: {names}"))
    }

    pub fn write(&self, format: Format, out: &mut impl Write) -> io::Result<()> {
        match format {
            Format::Csv => self.write_csv(out),
            Format::Json => write_json(self, out),
        }
    }

    fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        const ROWS_A_TASK: usize = 1 << 12;
        const ROWS_A_BATCH: usize = 1 << 16;
        let distance = if self.distances.is_some() { ",distance" } else { "" };
        match self.ids {
            Some(_) => writeln!(out, "id_a,id_b{distance},row_a,row_b")?,
            None => writeln!(out, "row_a,row_b{distance}")?,
        }
        let rows = self.pairs.len() + self.unmatched.len();
        for batch in (0..rows).step_by(ROWS_A_BATCH) {
            let end = rows.min(batch + ROWS_A_BATCH);
            let format = |start: usize| {
                let mut text = Vec::with_capacity(40 * ROWS_A_TASK);
                (start..end.min(start + ROWS_A_TASK)).for_each(|row| self.push_row(row, &mut text));
                text
            };
            let texts: Vec<_> =
                (batch..end).into_par_iter().step_by(ROWS_A_TASK).map(format).collect();
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }

    /// A pair or, after all the pairs, an unpaired row with no partner.
    fn push_row(&self, row: usize, text: &mut Vec<u8>) {
        let ends = match self.pairs.get(row) {
            Some(&(a, b)) => [Some(a), Some(b)],
            None => [Some(self.unmatched[row - self.pairs.len()]), None],
        };
        let push_ends = |text: &mut Vec<u8>, ids: Option<&Labels>| {
            for end in ends {
                match (end, ids) {
                    (Some(end), Some(ids)) => push_text(ids.get(end), text),
                    (Some(end), None) => text.extend(itoa::Buffer::new().format(end).as_bytes()),
                    (None, _) => {}
                }
                text.push(b',');
            }
        };
        push_ends(text, self.ids);
        if let Some(distances) = self.distances {
            distances.get(row).into_iter().for_each(|&distance| push_number(distance, text));
            text.push(b',');
        }
        if self.ids.is_some() {
            push_ends(text, None);
        }
        text.pop();
        text.push(b'\n');
    }
}

pub fn write_json(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// The shortest digits that read back as the same number.
pub fn push_number(value: f64, text: &mut Vec<u8>) {
    let mut buffer = ryu::Buffer::new();
    let digits = buffer.format(value);
    text.extend(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
}

/// A CSV cell, which is empty if there is no number.
pub fn optional_number(value: Option<f64>) -> String {
    let mut digits = Vec::new();
    value.into_iter().for_each(|value| push_number(value, &mut digits));
    digits.into_iter().map(char::from).collect()
}

/// A CSV cell that a spreadsheet shows as text and never runs as a formula.
pub fn push_text(cell: &str, text: &mut Vec<u8>) {
    let is_formula = cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && !cell.parse::<f64>().is_ok_and(f64::is_finite);
    // A spreadsheet may also split at a semicolon or tab, and so start a new cell.
    let needs_quotes = cell.contains([',', '"', '\n', '\r', ';', '\t']) || cell.starts_with('#');
    text.extend(needs_quotes.then_some(b'"'));
    text.extend(is_formula.then_some(b'\''));
    if needs_quotes {
        text.extend(cell.replace('"', "\"\"").as_bytes());
        text.push(b'"');
    } else {
        text.extend(cell.as_bytes());
    }
}

/// A number to nine significant digits, for people to read.
pub fn readable(value: f64) -> String {
    let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
    if value.fract() == 0.0 && value.abs() < 1e15 {
        value.to_string()
    } else if (1e-5..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
