//! Reads the files that a command names, and says how they were understood.

use std::path::Path;

use metric_matching::Error;

use super::console::Console;
use super::failure::{Failure, Result, file_name};
use crate::io::dataset::{Dataset, Items};
use crate::io::error::counted;
use crate::io::options::{MetricName, ReadOptions};
use crate::io::text::{decode, is_standard_stream, read_bytes};

pub fn load(path: &Path, options: &ReadOptions, console: Console) -> Result<Dataset> {
    let extension = path.extension().unwrap_or_default();
    let is_spreadsheet = ["csv", "tsv"].iter().any(|it| extension.eq_ignore_ascii_case(it));
    let mut notes = Vec::new();
    let outcome =
        read_bytes(path).and_then(|it| crate::io::read(it, is_spreadsheet, options, &mut notes));
    if let Ok(Dataset { items, description, .. }) = &outcome {
        let rows = counted(items.len(), "row");
        console.say(format_args!("{}: {rows}; {description}", file_name(path)));
        let measure = items.measure();
        console.say(match items {
            Items::Balls(_) | Items::Boxes(_) | Items::Polygons(_) => format!("shape: {measure}"),
            Items::Points(_, MetricName::Haversine) => format!("metric: {measure}, in km"),
            Items::Points(_, MetricName::Angular) => format!("metric: {measure}, in radians"),
            _ => format!("metric: {measure}"),
        });
    }
    // What was assumed on the way often explains an error.
    notes.iter().for_each(|note| console.note(note));
    let dataset = outcome.map_err(|error| Failure::input(path, error))?;
    if dataset.items.len() == 0 {
        console.warn("the input has no rows");
    }
    Ok(dataset)
}

pub fn load_text(path: &Path, encoding: Option<&str>, console: Console) -> Result<String> {
    let mut notes = Vec::new();
    let text = read_bytes(path).and_then(|bytes| decode(bytes, encoding, &mut notes));
    notes.iter().for_each(|note| console.note(format_args!("{}: {note}", file_name(path))));
    text.map_err(|error| Failure::input(path, error))
}

pub fn refuse_reading_stdin_twice(paths: &[&Path]) -> Result<()> {
    match paths.iter().filter(|path| is_standard_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::Usage("only one file can be standard input".into())),
    }
}

/// Blames an error of the library on the options or on the input.
pub fn blame(error: Error, path: &Path, dataset: &Dataset) -> Failure {
    match error {
        Error::Unsupported(reason) => Failure::Usage(reason),
        Error::InvalidParameter { name, reason, .. } => {
            Failure::Usage(format!("--{}: {reason}", name.replace('_', "-")))
        }
        Error::InvalidCertificate(reason) => Failure::Rejected(reason),
        other => Failure::input(path, dataset.locate(other)),
    }
}
