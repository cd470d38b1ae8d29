//! From files to a dataset: by a plan that is guessed, or by one that is given.

use rayon::prelude::*;

use super::formats::{File, Reading, Source, text, workbook};
use crate::data::dataset::Dataset;
use crate::data::infer::way_out;
use crate::data::message::{InputError, Notices, Result, quoted};
use crate::data::options::ReadOptions;
use crate::data::plan::{Content, Part, Syntax};
use crate::data::read::Task;

/// Reads one file, or the two of two sets, each with its own options.
pub(crate) fn guess(task: Task, files: Vec<(File, ReadOptions)>) -> Result<Dataset> {
    let (options, is_alone) = (files[0].1.clone(), files.len() == 1);
    let name = files[0].0.name.clone().filter(|_| is_alone);
    let outcome = task.run(&options, files.len(), |task, notices| {
        let open = |(file, options): (File, ReadOptions)| {
            let (name, mut own) = (file.name.clone(), Notices::default());
            let outcome = Reading::guess(file, &options, &task, is_alone, &mut own);
            let own = if let Some(name) = name.as_deref().filter(|_| !is_alone) {
                own.about(name)
            } else {
                own
            };
            (outcome.map_err(|it| it.in_file(name.as_deref())), own)
        };
        let (mut readings, mut doubts) = (Vec::new(), Notices::default());
        for (outcome, own) in files.into_par_iter().map(open).collect::<Vec<_>>() {
            notices.append(own);
            let (reading, more) = outcome?;
            readings.push(reading);
            doubts.append(more);
        }
        let is_one_set = matches!(task, Task::OneSet);
        let outcome = infer(&task, &mut readings, notices)
            .and_then(|()| build(task, &readings.iter().collect::<Vec<_>>(), notices));
        let Reading { source, part, .. } = &readings[0];
        if outcome.is_err() || part.plan.content == Content::Items {
            notices.append(doubts);
        }
        match outcome.map_err(|it| way_out(it, &part.plan.content, &options))? {
            dataset
                if dataset.is_empty()
                    && is_one_set
                    && source.text().is_some_and(|it| {
                        !text::trim(it).is_empty() || !options.skip_lines.is_empty()
                    }) =>
            {
                Err(InputError::new("no row of data is found, although the file is not empty")
                    .advise("see `no_header`, `delimiter` and `input`"))
            }
            dataset => Ok(dataset),
        }
    });
    outcome.map_err(|it| it.in_file(name.as_deref()))
}

/// Builds from readings that are loaded, by their plans alone.
pub(crate) fn follow(task: Task, readings: &[&Reading]) -> Result<Dataset> {
    let Part { plan, name, .. } = &readings[0].part;
    let outcome =
        task.run(&plan.options, readings.len(), |task, notices| build(task, readings, notices));
    outcome.map_err(|it| it.in_file(name.as_deref().filter(|_| readings.len() == 1)))
}

/// Completes the plans of tables.
fn infer(task: &Task, readings: &mut [Reading], notices: &mut Notices) -> Result<()> {
    if !readings.iter().all(Reading::is_table)
        || (matches!(task, Task::OneSet) && readings[0].part.plan.syntax == Syntax::Lines)
    {
        return Ok(());
    }
    let mut parts: Vec<Part> = readings.iter().map(|it| it.part.clone()).collect();
    let outcome = task.infer(&mut parts, notices);
    for (reading, part) in readings.iter_mut().zip(parts) {
        // Vertices `1.1` and `1.10` differ, but only the values of such cells are kept at first.
        let is_lost = part
            .plan
            .label_columns(&part.table.heading)
            .iter()
            .any(|&it| !part.table.columns[it].is_verbatim());
        reading.part = part;
        if is_lost && outcome.is_ok() {
            reading.load(&[], notices)?;
        }
        if outcome.is_ok() && matches!(reading.source, Source::Sheet(..)) {
            workbook::refuse_unsaved(&reading.part)
                .map_err(|it| it.in_file(reading.part.name.as_deref()))?;
        }
    }
    outcome
}

fn build(task: Task, readings: &[&Reading], notices: &mut Notices) -> Result<Dataset> {
    let (is_alone, mut own) = (readings.len() == 1, None);
    for reading in readings {
        own = reading
            .build(&task, is_alone, notices)
            .map_err(|it| it.in_file(reading.part.name.as_deref()))?;
    }
    let parts: Vec<Part> = readings.iter().map(|it| it.part.clone()).collect();
    let mut dataset = own.map_or_else(|| task.build(&parts, notices), Ok)?;
    if let (Source::Sheet(..), Some(name), true) =
        (&readings[0].source, &dataset.options().sheet, is_alone)
    {
        dataset.description = format!("sheet {}; {}", quoted(name), dataset.description);
    }
    Ok(Dataset { file: parts[0].name.clone().filter(|_| is_alone), ..dataset })
}

/// Reads a file as one set, or as two if the options name a column of sides.
pub(crate) fn read_one(file: File, options: &ReadOptions) -> Result<Dataset> {
    guess(Task::of_one(options), vec![(file, options.clone())])
}

pub(crate) fn read_two(
    first: File,
    second: Option<File>,
    options: &ReadOptions,
) -> Result<Dataset> {
    let second = second.map(|it| (it, options.for_second_set()));
    guess(Task::TwoSets, [(first, options.clone())].into_iter().chain(second).collect())
}
