//! Lists of pairs that must not meet: histories, and this program's own results.

mod directory;
mod history;
mod members;
mod result;

use std::borrow::Cow;

use super::formats::geojson::is_json_object;
use super::formats::rewrite::rewritten;
use super::formats::{File, Source, records};
use crate::data::dataset::{Dataset, Items};
use crate::data::message::{InputError, Notices, Result};
use crate::data::options::{ReadOptions, Separator};
use crate::data::plan::Layout;
use crate::data::table::{Table, is_number};
use directory::Directory;

/// Adds a file's pairs to the dataset's forbidden ones, and its notices to the dataset's.
pub(crate) fn read(mut file: File, options: &ReadOptions, dataset: &mut Dataset) -> Result<()> {
    let name = file.name.take();
    add_to(dataset, name.as_deref(), |directory, notices| {
        read_pairs(file, options, directory, notices)
    })
}

/// The same for a list of pairs of ids, or of rows if the dataset has no ids.
pub(crate) fn read_ids(pairs: &[[String; 2]], dataset: &mut Dataset) -> Result<()> {
    add_to(dataset, None, |directory, _| add_each(pairs, |[a, b]| directory.add([a, b])))
}

/// The same for whole numbers, which are rows unless some id is a number.
pub(crate) fn read_numbers(pairs: &[[i64; 2]], dataset: &mut Dataset) -> Result<()> {
    let are_ids = dataset.ids.iter().flat_map(|ids| ids.iter()).any(is_number);
    let are_ids = are_ids && !matches!(dataset.items(), Some(Items::Texts(..)));
    add_to(dataset, None, |directory, _| {
        add_each(pairs, |&[a, b]| match are_ids {
            true => directory.add([&a.to_string(), &b.to_string()]),
            false => directory.add_rows([a, b]),
        })
    })
}

fn add_each<T>(pairs: &[T], mut add: impl FnMut(&T) -> Result<()>) -> Result<()> {
    let located = |(at, pair)| add(pair).map_err(|error| error.within(&format!("pair {at}")));
    pairs.iter().enumerate().try_for_each(located)
}

fn add_to(
    dataset: &mut Dataset,
    name: Option<&str>,
    find_pairs: impl FnOnce(&mut Directory<'_>, &mut Notices) -> Result<()>,
) -> Result<()> {
    let (name, mut notices) = (name.unwrap_or("the forbidden pairs"), Notices::default());
    let mut directory = Directory::new(dataset);
    let outcome =
        find_pairs(&mut directory, &mut notices).and_then(|()| directory.finish(&mut notices));
    let notices = notices.about(name);
    match outcome {
        Ok(pairs) => {
            dataset.forbidden.extend(pairs);
            dataset.notices.append(notices);
            dataset.check_strictly(&[])
        }
        Err(error) => Err(error.in_file(Some(name)).after(notices)),
    }
}

fn read_pairs(
    file: File,
    options: &ReadOptions,
    directory: &mut Directory<'_>,
    notices: &mut Notices,
) -> Result<()> {
    let (text, separator) = match file.unpack(&mut options.clone(), false, notices)? {
        Source::Sheet(text, _) => (text, Some(Separator::Comma)),
        Source::Text(text) if text.trim_start().strip_prefix('[').is_some_and(is_json_object) => {
            (as_text(&records::table(&text)?), Some(Separator::Comma))
        }
        Source::Text(text) if is_json_object(&text) || options.delimiter.is_some() => {
            (text, options.delimiter)
        }
        Source::Text(text) => match rewritten(&text, Layout::Brackets, notices)? {
            Some(rows) => (rows, Some(Separator::Tab)),
            None => (text, None),
        },
        Source::Table(table) => (as_text(&table), Some(Separator::Comma)),
        Source::Graph(_) => {
            return Err(InputError::new("a graph cannot stand for a list of pairs"));
        }
    };
    if is_json_object(&text) {
        result::read_json(&text, directory)?;
    } else if !(options.columns.is_empty()
        && (result::read_csv(&text, directory)? || members::read_csv(&text, directory, notices)?))
    {
        history::read(&text, separator, options, directory, notices)?;
    }
    Ok(())
}

/// A table as CSV.
fn as_text(table: &Table) -> String {
    let line = |cells: Vec<Cow<'_, str>>| {
        cells
            .iter()
            .map(|it| format!("\"{}\"", it.replace('"', "\"\"")))
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    let rows = (0..table.len()).map(|row| table.columns.iter().map(|it| it.label(row)).collect());
    [table.heading.names.iter().map(Cow::from).collect()]
        .into_iter()
        .chain(rows)
        .map(line)
        .collect()
}
