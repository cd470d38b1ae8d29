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
    let (options, fits) =
        (renaming(&stated.read_as, renamed), |dataset: &Dataset| fits(dataset, stated));
    let is_full_record = options.has_header().is_some() || file.held.is_some();
    let resaved = resaved(&options, file);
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
        && file.held.is_none()
        && let Some(dataset) = first_look::find(file, &options, stated.rows, fits)
    {
        return Ok(with_todays_reading(
            Dataset { file: file.name.clone(), ..dataset },
            file,
            &options,
        ));
    }
    Err(mismatch(stated, first_miss.transpose()?))
}

type Reader = fn((File, &ReadOptions), Option<(File, &ReadOptions)>) -> Result<Dataset>;

/// The same for two sets or for streets, which have always had their reading recorded in full.
pub(super) fn find_recorded(
    first: &File,
    second: Option<&File>,
    stated: &Input,
    renamed: &ReadOptions,
    read: Reader,
) -> Result<Dataset> {
    let (options, mut rows) = (renaming(&stated.read_as, renamed), Ok(0));
    for [is_resaved, is_other_resaved] in [[false; 2], [true, false], [false, true], [true; 2]] {
        let way = |options: &ReadOptions, file: &File, is_resaved: bool| {
            if is_resaved {
                resaved(options, file)
            } else {
                ReadOptions { rules: Rules::Recorded, ..options.clone() }
            }
        };
        let other = second
            .zip(stated.other_read_as.as_ref())
            .map(|(file, options)| way(options, file, is_other_resaved));
        match read(
            (first.clone(), &way(&options, first, is_resaved)),
            second.cloned().zip(other.as_ref()),
        ) {
            Ok(dataset) if fits(&dataset, stated) => return Ok(dataset),
            outcome if outcome.is_ok() || rows == Ok(0) => rows = outcome.map(|it| it.len()),
            _ => {}
        }
    }
    // In a very short file the titles may have swayed the first reading, which the record skips.
    let afresh = ReadOptions { columns: renamed.columns.clone(), ..resaved(&options, first) };
    let other = second.cloned().zip(stated.other_read_as.as_ref());
    if let Some(dataset) = read((first.clone(), &afresh), other).ok().filter(|it| fits(it, stated))
    {
        return Ok(dataset);
    }
    Err(mismatch(stated, Some(rows?)))
}

fn renaming(recorded: &ReadOptions, renamed: &ReadOptions) -> ReadOptions {
    let columns = if renamed.columns.is_empty() { &recorded.columns } else { &renamed.columns };
    ReadOptions {
        id: renamed.id.clone().or(recorded.id.clone()),
        columns: columns.clone(),
        measure: renamed.measure.clone(),
        ..recorded.clone()
    }
}

/// The file may have been saved another way since.
fn resaved(options: &ReadOptions, file: &File) -> ReadOptions {
    ReadOptions {
        header: false,
        no_header: false,
        delimiter: None,
        decimal: None,
        encoding: None,
        skip_lines: Vec::new(),
        sheet: options.sheet.clone().filter(|_| file.is_workbook()),
        ..options.clone()
    }
}

fn fits(dataset: &Dataset, stated: &Input) -> bool {
    dataset.len() == stated.rows && fingerprint(dataset) == stated.fingerprint
}

fn mismatch(stated: &Input, rows: Option<usize>) -> InputError {
    let cause = match rows {
        Some(rows) if rows != stated.rows => format!("it is for {} rows, not {rows}", stated.rows),
        _ => "it is for another input: a value, id, group or the metric has changed".into(),
    };
    InputError::new(cause).of_kind(ErrorKind::Rejected)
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
