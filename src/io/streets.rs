//! Reads a file of streets, and one of stops on them.

use std::sync::Arc;

use super::counted::{self, Dialect};
use super::delimited::frame::is_column_name;
use super::file::{File, Form, Held};
use super::{features, npy, tables, text};
use crate::data::ends::named_ends;
use crate::data::error::{InputError, Result};
use crate::data::labels::Labels;
use crate::data::limits;
use crate::data::notice::Notices;
use crate::data::number::is_text;
use crate::data::streets::{self, Listing, Street, stops};
use crate::data::{Dataset, InputKind, ReadOptions};

pub(crate) fn read(file: File, options: &ReadOptions) -> Result<Dataset> {
    let name = file.name.clone();
    let dataset = streets::read_by(options, |notices| read_any(file, options, notices));
    Ok(Dataset { file: name.clone(), ..dataset.map_err(|it| it.in_file(name.as_deref()))? })
}

fn read_any(file: File, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    if options.input.is_some_and(|it| it != InputKind::Edges) {
        return Err(InputError::of_option("input", " must be edges for a network of streets"));
    }
    let options = options.clone().input(InputKind::Edges);
    if let Some(Held::Graph(graph)) = &file.held {
        return graph.read_streets(&options, notices);
    }
    if file.held.is_none() && !file.is_workbook() && !file.bytes.starts_with(npy::MAGIC) {
        file.check_sheet(&options)?;
        let text = text::blank_lines(
            text::decode(file.bytes, options.encoding.as_deref(), notices)?,
            &options.skip_lines,
        );
        if features::is_json_object(&text) {
            Form::GeoJson.doubt(&options, notices);
            let (table, by_shape) = features::table_of_lines(&text, &options)?;
            // Numbered ends, as OSMnx writes them, say more than the shapes do. Named ones may be cross streets.
            let ends = named_ends(&table.heading.names).filter(|it| {
                it.0.iter()
                    .all(|&it| table.columns[it].as_numbers().is_some_and(|it| it.is_whole()))
            });
            return streets::rows::read(
                &table,
                if ends.is_some() { &options } else { &by_shape },
                notices,
            );
        } else if let Some(dialect) = counted::detect(&text).filter(|_| options.columns.is_empty())
        {
            Form::Counted.doubt(&options, notices);
            return read_counted(&text, dialect, &options, notices);
        }
        let (table, options) = tables::of_text(&text, file.is_spreadsheet, &options, notices)?;
        return streets::rows::read(&table, &options, notices);
    }
    let (table, options) = tables::read(file, &options, notices)?;
    streets::rows::read(&table, &options, notices)
}

fn read_counted(
    text: &str,
    dialect: Dialect,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    if options.required.is_some() {
        return Err(InputError::of_option(
            "required",
            format!(" needs a column, but {} has none", dialect.name()),
        ));
    }
    let mut streets = Vec::new();
    let vertices = counted::each_edge(text, dialect, notices, |a, b, length| {
        if length < 0.0 {
            return Err(InputError::new(format!("the length {length} is negative")));
        }
        limits::reserve(&mut streets, 1)?;
        streets.push(Street {
            ends: [a as u32, b as u32],
            length,
            row: streets.len() as u32,
            is_required: true,
            is_one_way: false,
        });
        Ok(())
    })?;
    let names = (dialect != Dialect::Plain).then(|| Arc::new(Labels::counting(vertices)));
    let is_directed =
        dialect == Dialect::Dimacs && text.lines().any(|it| it.starts_with(['a', 'A']));
    Listing { streets, vertices, names, is_directed, ..Listing::default() }.into_dataset(
        options,
        &format!("in {}", dialect.name()),
        notices,
    )
}

pub(crate) fn read_stops(file: File, options: &ReadOptions, network: Dataset) -> Result<Dataset> {
    let name = file.name.clone();
    let dataset = Dataset::read_by(&ReadOptions::new(), |notices| {
        let mut options = options.clone();
        // In a bare list, only the network can tell whether the first line is a header.
        if let Some(streets) = network.streets().filter(|_| {
            file.held.is_none() && options.has_header().is_none() && options.columns.is_empty()
        }) && let Ok((list, _)) =
            tables::read(file.clone(), &options.clone().no_header(), &mut Notices::default())
            && list.width() == 1
            && list.len() > 0
        {
            let first = list.columns[0].label(0);
            let is_header = streets.directory()(&first).is_none() && is_text(&first);
            if is_header && !is_column_name(&first) && !stops::names_vertices(&first) {
                notices
                    .warn("the first line names no vertex, so it is read as a header")
                    .advise("pass `header` or `no_header`");
            }
            if first == "0" && list.len() > 1 && list.columns[0].label(1) != "1" {
                notices.warn("the first line is read as vertex 0, but may be the header that pandas writes").advise("pass `header` or `no_header`");
            }
            options = options.with_header(is_header);
        }
        let (table, options) = tables::read(file, &options, notices)?;
        stops::read(network, &table, &options, notices)
    });
    Ok(Dataset { file: name.clone(), ..dataset.map_err(|it| it.in_file(name.as_deref()))? })
}
