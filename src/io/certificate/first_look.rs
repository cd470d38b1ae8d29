//! The readings that a certificate without a full record may have been made from.
//!
//! The release that wrote those took a first look at a file, and stored only the kind of input and
//! the options that were given. Its choice of columns and ids is among the few that are tried here.

use crate::data::choices::{InputKind, ShapeKind};
use crate::data::dataset::Dataset;
use crate::data::items::Items;
use crate::data::metric::MetricName;
use crate::data::names::{Role, same_name};
use crate::data::notice::Notices;
use crate::data::options::{ReadOptions, Rules};
use crate::data::rows::Rows;
use crate::data::table::Table;
use crate::data::{edges, ends, points, selection};
use crate::io::delimited::frame::Frame;
use crate::io::delimited::grid::Grid;
use crate::io::delimited::sheet::Sheet;
use crate::io::delimited::{corners, read};
use crate::io::file::File;
use crate::io::text;

pub(super) fn find(
    file: &File,
    options: &ReadOptions,
    rows: usize,
    fits: impl Fn(&Dataset) -> bool,
) -> Option<Dataset> {
    let options = &ReadOptions { rules: Rules::FirstLook, ..options.clone() };
    if let Some(dataset) = file.clone().read(options).ok().filter(&fits) {
        return Some(dataset);
    }
    let notices = &mut Notices::default();
    let text = text::decode(file.bytes.clone(), options.encoding.as_deref(), notices).ok()?;
    let text = text::blank_lines(text, &options.skip_lines);
    let sheet = &Sheet::new(&text, options).ok()?;
    if options.input == Some(InputKind::Matrix) {
        let by_place = sheet
            .sample
            .first()
            .and_then(|_| Grid::of_any_size(sheet).ok())
            .and_then(|grid| grid.every_reading(options, &fits));
        return by_place
            .or_else(|| read::read_cross_table(sheet, options, notices)?.ok().filter(&fits));
    }
    if options.shape == Some(ShapeKind::Polygon) {
        return corners::read(sheet, options, notices).ok().filter(&fits);
    }
    let frame = Frame::new(sheet, options, notices).ok()?;
    let mut table = frame.table(options, true, notices).ok()?;
    let total = total_line(&table)
        .filter(|_| table.len() != rows || options.input == Some(InputKind::Edges));
    if total.is_some() {
        table.remove_rows(&[table.len() - 1]);
    }
    let mut dataset = match options.input? {
        InputKind::Edges => {
            let stated = table.heading.find_all(&options.columns).ok()?.try_into().ok();
            let columns = stated
                .or(ends::plainly_named(&table))
                .or((table.width() == 3).then_some([0, 1, 2]))?;
            edges::read(&table, columns, options, notices).ok().filter(&fits)?
        }
        // A header alone was taken for no points, under the metric that its names chose.
        _ if rows == 0 && table.len() == 0 => {
            let points = |metric| Items::Points(Rows::new(Vec::new(), 2), metric);
            let metrics = [options.metric.unwrap_or(MetricName::L2), MetricName::Haversine];
            metrics
                .into_iter()
                .map(|it| Dataset::new(options, InputKind::Table, points(it), "a header alone"))
                .find(fits)?
        }
        _ if table.len() == rows => find_columns(&table, options, fits)?,
        _ => return None,
    };
    frame.record(&mut dataset.read_as);
    dataset.read_as.skip_lines.extend(total.map(|line| line..=line));
    Some(dataset)
}

/// The line of a last row that is labelled as a total.
fn total_line(table: &Table) -> Option<usize> {
    const LABELS: [&str; 6] = ["total", "totals", "sum", "grand total", "summe", "gesamt"];
    let row = table.len().checked_sub(1)?;
    let label = table.columns.iter().map(|it| it.label(row)).find(|it| !it.is_empty())?;
    table
        .origin
        .line(row)
        .filter(|_| LABELS.iter().any(|it| label.trim_end_matches(':').eq_ignore_ascii_case(it)))
}

fn find_columns(
    table: &Table,
    options: &ReadOptions,
    fits: impl Fn(&Dataset) -> bool,
) -> Option<Dataset> {
    let heading = &table.heading;
    let stated_id = heading.find(options.id.as_ref()).ok()?;
    let group = heading.find(options.group.as_ref()).ok()?;
    let free = (0..table.width()).filter(|&it| ![stated_id, group].contains(&Some(it)));
    let choices = match heading.find_all(&options.columns).ok()? {
        stated if stated.is_empty() => measured_columns(table, free.clone().collect(), options),
        stated => vec![stated],
    };
    choices.iter().filter(|it| !it.is_empty()).find_map(|measured| {
        let others = free.clone().filter(|it| stated_id.is_none() && !measured.contains(it));
        [stated_id].into_iter().chain(others.map(Some)).find_map(|id| {
            let attempt = ReadOptions {
                columns: heading.references(measured),
                id: id.map(|column| heading.reference(column)),
                rules: Rules::Recorded,
                ..options.clone()
            };
            points::read(table, &attempt, &mut Notices::default()).ok().filter(&fits)
        })
    })
}

/// All columns of numbers whose names are not those of ids, with or without the first; a latitude
/// and a longitude; or, under a metric on text, any one column.
fn measured_columns(table: &Table, free: Vec<usize>, options: &ReadOptions) -> Vec<Vec<usize>> {
    let (heading, is_text) = (&table.heading, options.compares_text());
    let is_measured = |&column: &usize| {
        let (cells, role) = (&table.columns[column], heading.role(column));
        let is_label = role.names_rows() && !(is_text && role == Role::Name);
        !is_label && !cells.is_blank() && (is_text || cells.as_numbers().is_some())
    };
    let mut all: Vec<usize> = free.iter().copied().filter(is_measured).collect();
    selection::order_for_shape(table, &mut all, options.shape);
    if options.metric == Some(MetricName::Haversine) {
        all.sort_by_key(|&it| !same_name(heading.name(it), "y"));
    }
    let with = |test: &dyn Fn(usize) -> bool| all.iter().copied().filter(|&it| test(it)).collect();
    let is_place = |it| matches!(heading.role(it), Role::Latitude | Role::Longitude);
    let mut choices = vec![all.clone(), with(&|it| it > 0), with(&is_place)];
    choices.extend(all.iter().filter(|_| is_text).map(|&column| vec![column]));
    choices
}
