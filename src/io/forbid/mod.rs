//! Lists of pairs that must not meet: histories, and this program's own results.

mod directory;
mod history;
mod result;

use self::directory::Directory;
use super::file::File;
use super::{features, text, workbook};
use crate::data::choices::Separator;
use crate::data::dataset::Dataset;
use crate::data::error::Result;
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;
use crate::graph::Pair;

/// Adds a file's pairs to the dataset's forbidden ones, and its notices to the dataset's.
pub(super) fn read(mut file: File, options: &ReadOptions, dataset: &mut Dataset) -> Result<()> {
    let (name, mut notices) = (file.name.take().unwrap_or_default(), Notices::default());
    let outcome = read_pairs(file, options, dataset, &mut notices);
    let notices = notices.about(&name);
    match outcome {
        Ok(pairs) => {
            dataset.forbidden.extend(pairs);
            dataset.notices.append(notices);
            Ok(())
        }
        Err(error) => Err(error.in_file(Some(&name)).after(notices)),
    }
}

fn read_pairs(
    file: File,
    options: &ReadOptions,
    dataset: &Dataset,
    notices: &mut Notices,
) -> Result<Vec<Pair>> {
    let (text, separator) = match file.is_workbook() {
        true => (workbook::read(&file.bytes, options, notices)?.text, Some(Separator::Comma)),
        false => {
            (text::decode(file.bytes, options.encoding.as_deref(), notices)?, options.delimiter)
        }
    };
    let text = text::blank_lines(text, &options.skip_lines);
    let mut directory = Directory::new(dataset);
    if features::is_json_object(&text) {
        result::read_json(&text, &mut directory)?;
    } else if !(options.columns.is_empty() && result::read_csv(&text, &mut directory)?) {
        history::read(&text, separator, options, &mut directory, notices)?;
    }
    directory.finish(notices)
}
