//! Reads the input of a certificate as it was read then. The fingerprint shows that it is the same.

use super::file::{CertificateFile, StatedResult};
use super::fingerprint::fingerprint;
use super::legacy;
use crate::data::dataset::Dataset;
use crate::data::message::{Code, ErrorKind, InputError, Notices, Result};
use crate::data::options::ReadOptions;
use crate::data::plan::Plan;
use crate::data::read::Task;
use crate::io::formats::{File, Reading};
use crate::io::read::{follow, guess};

pub(super) fn find(
    certificate: &CertificateFile,
    files: &[&File],
    renamed: &ReadOptions,
) -> Result<Dataset> {
    let (CertificateFile { input: stated, claim, version, .. }, rejection) =
        (certificate, |cause: String| InputError::new(cause).of_kind(ErrorKind::Rejected));
    let is_count_right = matches!(claim, StatedResult::Assign(_) | StatedResult::Transport(_))
        || (files.len() == 2) == matches!(claim, StatedResult::Paths(_));
    if !is_count_right || stated.plans.len() != if *version < 3 { 0 } else { files.len() } {
        return Err(rejection("its record of the input does not fit its claim".into()));
    }
    let mut first = ReadOptions { measure: renamed.measure.clone(), ..stated.read_as.clone() };
    first.id = renamed.id.clone().or(first.id);
    if !renamed.columns.is_empty() {
        first.columns.clone_from(&renamed.columns);
    }
    let inputs: Vec<(&File, ReadOptions)> = files
        .iter()
        .copied()
        .zip([first].into_iter().chain(stated.other_read_as.clone()))
        .collect();
    let fits = |dataset: &Dataset| {
        dataset.len() == stated.rows && fingerprint(dataset) == stated.fingerprint
    };
    let build =
        |readings: &[&Reading]| for_claim(claim, readings.to_vec(), |task, it| follow(task, &it));
    let afresh = |inputs: Vec<(&File, ReadOptions)>| {
        for_claim(claim, inputs.into_iter().map(|it| (it.0.clone(), it.1)).collect(), guess)
    };
    let mut outcome = match version {
        1 | 2 => match legacy::find(claim, &inputs, stated.rows, &|it| build(it).ok().filter(fits))
        {
            Some(dataset) => return Ok(compared(dataset, afresh(legacy::as_given(&inputs)))),
            None => afresh(inputs.clone()),
        },
        _ => load(&inputs, &stated.plans).and_then(|it| build(&it.iter().collect::<Vec<_>>())),
    };
    if outcome.as_ref().is_ok_and(fits) {
        return outcome;
    }
    // A file may have been saved another way since, which no plan can know.
    let mut attempts = vec![inputs.clone(); 1 << inputs.len()];
    for (which, attempt) in (1..).zip(&mut attempts) {
        let chosen = attempt
            .iter_mut()
            .enumerate()
            .filter(|it| which >> it.0 & 1 == 1 || which == 1 << inputs.len());
        chosen.for_each(|(_, (file, options))| *options = resaved(options, file));
    }
    if let Some((_, options)) = attempts.last_mut().and_then(|it| it.first_mut()) {
        (options.id, options.columns) = (renamed.id.clone(), renamed.columns.clone());
    }
    for (at, attempt) in attempts.into_iter().enumerate() {
        match afresh(attempt) {
            Ok(mut dataset) if fits(&dataset) => {
                dataset.notices.note(
                    Code::ReadingChanged,
                    "the input has another form than it had, but holds the same items",
                );
                return Ok(dataset);
            }
            Ok(dataset) => outcome = outcome.or(Ok(dataset)),
            Err(error) if outcome.is_err() && at == 0 => outcome = Err(error),
            Err(_) => {}
        }
    }
    Err(rejection(match outcome?.len() {
        rows if rows != stated.rows => format!("it is for {} rows, not {rows}", stated.rows),
        _ => "it is for another input: a value, id, group or the metric has changed".into(),
    }))
}

fn load(inputs: &[(&File, ReadOptions)], plans: &[Plan]) -> Result<Vec<Reading>> {
    let load = |(&(file, ref options), plan): (&(&File, ReadOptions), &Plan)| {
        let (plan, notices) =
            (Plan { options: options.clone(), ..plan.clone() }, &mut Notices::default());
        let mut reading = Reading::open(file.clone(), plan, false, notices)?;
        reading.lay_out(notices).and_then(|()| reading.load(&[], notices)).map(|()| reading)
    };
    inputs
        .iter()
        .zip(plans)
        .map(|it| load(it).map_err(|error| error.in_file(it.0.0.name.as_deref())))
        .collect()
}

/// Reads the inputs as what the claim is about. Stops come before their network.
fn for_claim<T>(
    claim: &StatedResult,
    mut inputs: Vec<T>,
    read: impl Fn(Task, Vec<T>) -> Result<Dataset>,
) -> Result<Dataset> {
    let task = match claim {
        StatedResult::Solve(_) | StatedResult::Overlap { .. } | StatedResult::Blocks { .. } => {
            Task::OneSet
        }
        StatedResult::Assign(_) | StatedResult::Transport(_) => Task::TwoSets,
        StatedResult::Route { .. } => Task::Streets,
        StatedResult::Paths(_) => Task::Stops(Box::new(read(Task::Streets, inputs.split_off(1))?)),
    };
    read(task, inputs)
}

fn resaved(options: &ReadOptions, file: &File) -> ReadOptions {
    let sheet = options.sheet.clone().filter(|_| file.is_workbook());
    ReadOptions {
        header: false,
        no_header: false,
        delimiter: None,
        decimal: None,
        encoding: None,
        skip_lines: Vec::new(),
        sheet,
        ..options.clone()
    }
}

/// Warns if an earlier release read the input otherwise than it is read `today`.
fn compared(mut dataset: Dataset, today: Result<Dataset>) -> Dataset {
    let today = match today {
        Ok(today) if fingerprint(&today) == fingerprint(&dataset) => return dataset,
        Ok(today) => format!("read as {} rows; {}", today.len(), today.description),
        Err(_) => "refused".into(),
    };
    let text = format!(
        "the proof holds for the file as it was read then, but left to itself it is now {today}"
    );
    dataset
        .notices
        .warn(Code::ReadingChanged, text)
        .advise("solve it again unless that reading was meant");
    dataset
}
