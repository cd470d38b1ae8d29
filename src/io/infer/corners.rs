//! Finds the header, the ids and the corners in rows of polygons.

use crate::data::message::{Code, Notices};
use crate::data::options::InputKind;
use crate::data::plan::{Content, Dialect, Plan, Syntax};
use crate::data::table::{geometry, is_number};
use crate::io::formats::delimited::{Record, Sheet};

/// Whether the polygons are all well-known text, so that the rows make a table.
pub(crate) fn is_table(sheet: &Sheet<'_>) -> bool {
    let has_geometry =
        |record: &Record<'_>| record.iter().any(|cell| geometry::keyword(cell).is_some());
    let lists_corners = |record: &Record<'_>| {
        !has_geometry(record) && record.iter().filter(|it| is_number(it)).count() >= 6
    };
    sheet.sample.iter().any(has_geometry) && !sheet.sample.iter().any(lists_corners)
}

pub(super) fn plan(
    sheet: &Sheet<'_>,
    plan: &mut Plan,
    dialect: &mut Dialect,
    notices: &mut Notices,
) {
    let is_data = |cell: &str| is_number(cell) || geometry::keyword(cell).is_some();
    let wordy = sheet.sample.iter().take_while(|record| !record.iter().any(is_data)).count();
    let above = plan.options.has_header().map_or(wordy, |has| if has { wordy.max(1) } else { 0 });
    let (titles, options) = (above.saturating_sub(1), &mut plan.options);
    for title in &sheet.sample[..titles] {
        notices.note(Code::SkippedLine, format!("line {} is skipped as a title", title.line));
    }
    dialect.width = sheet.sample[titles..].iter().map(Record::width).max().unwrap_or(0);
    let (heading, rows) = (sheet.heading(titles, above > 0, dialect), &sheet.sample[above..]);
    // Beside `x1,y1,…`, a column under another name is no corner.
    let is_corner = |&it: &usize| {
        heading.name(it).trim_matches(|c: char| c.is_ascii_digit() || c == '_').len() == 1
            || (it > 0 && heading.name(it).is_empty())
    };
    let (corners, mut others): (Vec<usize>, Vec<usize>) = (0..dialect.width).partition(is_corner);
    others.retain(|&it| it > 0);
    if options.columns.is_empty()
        && corners.len() >= 6
        && corners.len().is_multiple_of(2)
        && !others.is_empty()
        && sheet.sample[titles].width() == dialect.width
    {
        notices.note(Code::UnusedColumn, format!("columns not read: {}", heading.listed(&others)));
        options.columns = heading.references(&corners);
    }
    if heading.role(0).names_rows()
        || (!rows.is_empty() && rows.iter().all(|row| !is_data(row.cell(0))))
    {
        options.id.get_or_insert_with(|| heading.reference(0));
    }
    (options.header, options.no_header, options.input) =
        (above > 0, above == 0, Some(InputKind::Table));
    (plan.content, plan.syntax) = (Content::Corners, Syntax::Delimited(dialect.clone()));
    plan.skip(sheet.lines_of(0..titles));
}
