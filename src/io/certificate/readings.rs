//! Finds the reading of a file that a certificate was made from.
//!
//! Any reading will do whose fingerprint is the certificate's, since it then has the same items.

use super::file::Input;
use super::fingerprint::fingerprint;
use super::first_look;
use crate::data::dataset::Dataset;
use crate::data::error::{ErrorKind, InputError, Result};
use crate::data::options::{ReadOptions, Rules};
use crate::io::file::File;

pub(super) fn find(file: &File, stated: &Input, renamed: &ReadOptions) -> Result<Dataset> {
    let mut options = stated.read_as.clone();
    options.id = renamed.id.clone().or(options.id);
    if !renamed.columns.is_empty() {
        options.columns.clone_from(&renamed.columns);
    }
    let fits = |dataset: &Dataset| {
        dataset.len() == stated.rows && fingerprint(dataset) == stated.fingerprint
    };
    let is_full_record = options.has_header().is_some();
    // The file may have been saved another way since, or have had its columns renamed.
    let resaved = ReadOptions {
        header: false,
        no_header: false,
        delimiter: None,
        decimal: None,
        encoding: None,
        skip_lines: Vec::new(),
        sheet: options.sheet.clone().filter(|_| file.is_workbook()),
        ..options.clone()
    };
    let relabelled =
        ReadOptions { id: renamed.id.clone(), columns: renamed.columns.clone(), ..resaved.clone() };
    let recorded =
        is_full_record.then(|| ReadOptions { rules: Rules::Recorded, ..options.clone() });
    let mut attempts: Vec<ReadOptions> =
        recorded.into_iter().chain([options.clone(), resaved, relabelled]).collect();
    attempts.dedup();

    let mut first_miss = None;
    for attempt in &attempts {
        match file.clone().read(attempt) {
            Ok(dataset) if fits(&dataset) && is_full_record => return Ok(dataset),
            Ok(dataset) if fits(&dataset) => {
                return Ok(with_todays_reading(dataset, file, &options));
            }
            outcome
                if !matches!(first_miss, Some(Ok(_)))
                    && (outcome.is_ok() || first_miss.is_none()) =>
            {
                first_miss = Some(outcome.map(|it| it.len()));
            }
            _ => {}
        }
    }
    if !options.is_beyond_version_1()
        && let Some(dataset) = first_look::find(file, &options, stated.rows, fits)
    {
        return Ok(with_todays_reading(
            Dataset { file: file.name.clone(), ..dataset },
            file,
            &options,
        ));
    }
    let cause = match first_miss.transpose()? {
        Some(rows) if rows != stated.rows => format!("it is for {} rows, not {rows}", stated.rows),
        _ => "it is for another input: a value, id, group or the metric has changed".into(),
    };
    Err(InputError::new(cause).of_kind(ErrorKind::Rejected))
}

/// Warns if the reading rested on a guess that would now go another way.
fn with_todays_reading(mut dataset: Dataset, file: &File, options: &ReadOptions) -> Dataset {
    let today = match file.clone().read(&ReadOptions { input: None, ..options.clone() }) {
        Ok(today) if fingerprint(&today) == fingerprint(&dataset) => return dataset,
        Ok(today) => format!("read as {} rows; {}", today.len(), today.description),
        Err(_) => "refused".into(),
    };
    dataset
        .notices
        .warn(format!(
            "the proof holds for the file as it was read then, but left to itself it is now {today}"
        ))
        .advise("solve it again unless that reading was meant");
    dataset
}
