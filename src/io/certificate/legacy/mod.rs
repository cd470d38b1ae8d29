//! The readings that certificates of versions 1 and 2 were made from. **This module is frozen.**
//!
//! Those store no plan. Version 2 has most of one in its options, and version 1 only what the user
//! gave. So each plan that those releases could have come to is tried, the likeliest first, and the
//! fingerprint tells which it was. Nothing here uses `infer`, which is free to change.

mod meaning;
mod syntax;

use super::file::StatedResult;
use crate::data::dataset::Dataset;
use crate::data::message::Notices;
use crate::data::options::ReadOptions;
use crate::data::plan::Plan;
use crate::io::formats::{File, Reading, Source};
use meaning::{Subject, Trial};

pub(super) fn find(
    claim: &StatedResult,
    inputs: &[(&File, ReadOptions)],
    rows: usize,
    fits: &dyn Fn(&[&Reading]) -> Option<Dataset>,
) -> Option<Dataset> {
    let (subject, other) = match claim {
        StatedResult::Solve(_) | StatedResult::Overlap { .. } => (Subject::OneSet(rows), None),
        StatedResult::Assign(_) if inputs.len() == 1 => (Subject::BothSets, None),
        StatedResult::Assign(_) => (Subject::HalfOfTwo, Some(Subject::HalfOfTwo)),
        StatedResult::Transport(_) | StatedResult::Blocks { .. } => return None,
        StatedResult::Route { .. } => (Subject::Streets, None),
        StatedResult::Paths(_) => (Subject::Stops, Some(Subject::Streets)),
    };
    each_reading(&inputs[0], subject, &|first| match other {
        Some(other) => each_reading(&inputs[1], other, &|second| fits(&[first, second])),
        None => fits(&[first]),
    })
}

/// The options as their user gave them. Version 1 adds the kind of input, and no header.
pub(super) fn as_given<'f>(inputs: &[(&'f File, ReadOptions)]) -> Vec<(&'f File, ReadOptions)> {
    let mut inputs = inputs.to_vec();
    if let [(file, options)] = &mut inputs[..]
        && file.held.is_none()
        && options.has_header().is_none()
        && options.columns.is_empty()
    {
        options.input = None;
    }
    inputs
}

fn each_reading(
    (file, options): &(&File, ReadOptions),
    subject: Subject,
    trial: Trial<'_>,
) -> Option<Dataset> {
    let mut reading =
        Reading::open((*file).clone(), Plan::new(options), true, &mut Notices::default()).ok()?;
    let attempt = |reading: &Reading| {
        syntax::each(reading, subject, &|loaded| meaning::each(loaded, subject, trial))
    };
    attempt(&reading).or_else(|| {
        // `\N` and `NaT` were texts like any other, and no missing values.
        let Source::Text(text) = &mut reading.source else { return None };
        let marked = text.replace("\\N", "\\N\u{fffd}").replace("NaT", "NaT\u{fffd}");
        *text = Some(marked).filter(|it| it.len() > text.len())?;
        attempt(&reading)
    })
}
