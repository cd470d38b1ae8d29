//! Reads the files that a command names, and says how they were understood.

use std::path::Path;

use super::console::Console;
use super::failure::{Failure, Result};
use crate::data::{Dataset, ReadOptions};
use crate::io::text::is_standard_stream;

pub fn load(path: &Path, options: &ReadOptions, console: Console) -> Result<Dataset> {
    Ok(announce(crate::io::read(path, options)?, console))
}

pub fn announce(dataset: Dataset, console: Console) -> Dataset {
    console.say(&dataset);
    console.tell(dataset.notices());
    dataset
}

pub fn refuse_reading_stdin_twice(paths: &[&Path]) -> Result<()> {
    match paths.iter().filter(|path| is_standard_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::Usage("only one file can be standard input".into())),
    }
}
