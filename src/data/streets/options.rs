//! Refuses the options that have no meaning for streets or stops.

use crate::data::dataset::Dataset;
use crate::data::error::{ErrorKind, InputError, Result};
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;

/// Runs a reader of streets, after refusing the options that have no meaning for them.
pub(crate) fn read_by(
    options: &ReadOptions,
    reader: impl FnOnce(&mut Notices) -> Result<Dataset>,
) -> Result<Dataset> {
    refuse_measures(
        &ReadOptions { metric: None, columns: Vec::new(), ..options.clone() },
        "streets",
    )?;
    if options.seed.is_some() {
        let error = InputError::of_option("seed", " does not apply to streets");
        return Err(error.of_kind(ErrorKind::Usage));
    }
    Dataset::read_by(&ReadOptions::new(), reader)
}

pub(super) fn refuse_measures(options: &ReadOptions, subject: &str) -> Result<()> {
    let others = [
        ("power", options.power.is_some()),
        ("missing", options.missing.is_some()),
        ("ratio", options.ratio.is_some()),
        ("capacity", options.capacity.is_some()),
    ];
    match options.table_option().or(others.into_iter().find(|it| it.1).map(|it| it.0)) {
        Some(name) => Err(InputError::of_option(name, format!(" does not apply to {subject}"))
            .of_kind(ErrorKind::Usage)),
        None => Ok(()),
    }
}
