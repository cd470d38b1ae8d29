//! How a text could have become cells.

use super::meaning::{Subject, Trial, names_rows};
use crate::data::dataset::Dataset;
use crate::data::message::Notices;
use crate::data::options::{Decimal, InputKind, ReadOptions, Separator, ShapeKind};
use crate::data::plan::{
    Content, Counting, Dialect, GridLayout, Layout, Names, Part, Plan, StreetColumns, Syntax,
};
use crate::data::table::{Heading, counts_up, is_number, is_text};
use crate::io::formats::delimited::{Record, Sheet};
use crate::io::formats::geojson::is_json_object;
use crate::io::formats::{Reading, Source, with_sheet};

/// Unless the count of rows says otherwise, the data starts within so many records.
const MOST_ABOVE: usize = 5;
const TOTALS: [&str; 6] = ["total", "totals", "sum", "grand total", "summe", "gesamt"];

pub(super) fn each(opened: &Reading, subject: Subject, trial: Trial<'_>) -> Option<Dataset> {
    let (Some(text), plan) = (opened.source.text(), &opened.part.plan) else {
        return attempt(opened, opened.part.plan.clone(), trial);
    };
    let with = |syntax| Plan { syntax, ..plan.clone() };
    let mut plans = match plan.options.input {
        Some(InputKind::Lines) => vec![with(Syntax::Lines)],
        Some(InputKind::Tsplib) => vec![with(Syntax::Tsplib)],
        Some(InputKind::Edges) => [Counting::Plain, Counting::Dimacs, Counting::MatrixMarket]
            .map(|it| with(Syntax::Counted(it)))
            .into(),
        _ => Vec::new(),
    };
    if is_json_object(text) {
        let content = if subject == Subject::Streets {
            Content::Streets(StreetColumns::default())
        } else {
            Content::Implied
        };
        plans.push(Plan { content, ..with(Syntax::GeoJson) });
    }
    let layouts = [
        Layout::Blocks,
        Layout::RMatrix,
        Layout::Brackets,
        Layout::Phylip,
        Layout::Attributes,
        Layout::BareGeometry,
    ];
    plans.into_iter().find_map(|plan| attempt(opened, plan, trial)).or_else(|| {
        layouts.map(Some).into_iter().chain([None]).find_map(|layout| {
            let mut reading = opened.clone();
            reading.part.plan.syntax = Syntax::Delimited(Dialect {
                layout,
                has_thousands: true,
                is_padded: true,
                ..Dialect::default()
            });
            reading.lay_out(&mut Notices::default()).ok()?;
            dialects(&reading, layout)
                .into_iter()
                .flat_map(|it| tops(&reading, it, subject))
                .find_map(|plan| attempt(&reading, plan, trial))
        })
    })
}

fn attempt(opened: &Reading, plan: Plan, trial: Trial<'_>) -> Option<Dataset> {
    let mut reading = Reading { part: Part { plan, ..opened.part.clone() }, ..opened.clone() };
    reading.load(&[], &mut Notices::default()).ok().and_then(|()| trial(&reading))
}

/// The plan under each separator and decimal mark that the text has, unless they are recorded.
fn dialects(reading: &Reading, layout: Option<Layout>) -> Vec<Plan> {
    use Separator::{Comma, Pipe, Semicolon, Space, Tab};
    let (plan, text) = (&reading.part.plan, reading.source.text().unwrap_or_default());
    let is_settled =
        matches!(reading.source, Source::Sheet(..)) || layout.and_then(Layout::separator).is_some();
    let is_there =
        |it: &Separator| [Comma, Space].contains(it) || text.contains(char::from(it.byte()));
    let separators = [Comma, Semicolon, Tab, Pipe, Space]
        .into_iter()
        .filter(|it| plan.options.delimiter.map_or(is_there(it), |known| known == *it));
    let decimals = [Decimal::Point, Decimal::Comma].into_iter().filter(|&it| {
        plan.options.decimal.map_or(it == Decimal::Point || text.contains(','), |known| known == it)
    });
    let each = |(separator, decimal)| Plan {
        options: plan.options.clone().delimiter(separator).decimal(decimal),
        ..plan.clone()
    };
    if is_settled {
        vec![plan.clone()]
    } else {
        separators
            .flat_map(|it| decimals.clone().map(move |decimal| (it, decimal)))
            .map(each)
            .collect()
    }
}

/// The plan with each header and first row that it may have had, and with or without a last row of totals.
fn tops(reading: &Reading, plan: Plan, subject: Subject) -> Vec<Plan> {
    let found = with_sheet(&reading.source, &plan, |sheet, dialect| {
        let (options, mut plans) = (&plan.options, Vec::new());
        let (count, last) = sheet
            .records()
            .try_fold((0_usize, None), |(count, _), it| it.map(|it| (count + 1, Some(it))))?;
        let is_total = |it: &Record<'_>| {
            it.iter()
                .find(|it| !it.is_empty())
                .is_some_and(|it| TOTALS.contains(&&*it.trim_end_matches(':').to_lowercase()))
        };
        let total = last.filter(is_total).map(|it| it.line);
        let starts: Vec<(usize, bool)> = match subject {
            Subject::OneSet(rows) if options.input == Some(InputKind::Table) => [false, true]
                .into_iter()
                .filter_map(|has_total| {
                    Some((count.checked_sub(rows + usize::from(has_total))?, has_total))
                })
                .collect(),
            Subject::OneSet(_) => [false, true]
                .into_iter()
                .flat_map(|has_total| (0..=MOST_ABOVE).map(move |it| (it, has_total)))
                .collect(),
            _ if options.has_header().is_some() => vec![(options.header.into(), false)],
            _ => (0..=MOST_ABOVE).map(|it| (it, false)).collect(),
        };
        for (start, has_total) in
            starts.into_iter().filter(|it| it.0 <= sheet.sample.len() && (!it.1 || total.is_some()))
        {
            let headers = (0..start).rev().map(Some).chain([None]);
            for header in headers.filter(|&it| could_precede(&sheet.sample, start, it, options)) {
                let rows = sheet.sample[start..].iter().chain(header.map(|it| &sheet.sample[it]));
                let width = rows.map(Record::width).max().unwrap_or(0);
                let is_short = header.is_some_and(|it| sheet.sample[it].width() < width);
                let names = [Names::InHeader, Names::OneShort, Names::InComment];
                let are_possible =
                    [true, is_short, header.is_none() && sheet.comment_above(start).is_some()];
                for names in names.into_iter().zip(are_possible).filter(|it| it.1).map(|it| it.0) {
                    let syntax = Syntax::Delimited(Dialect { names, width, ..dialect.clone() });
                    let mut plan = Plan {
                        options: options.clone().with_header(header.is_some()),
                        syntax,
                        ..plan.clone()
                    };
                    let above =
                        [0..header.unwrap_or(start), header.map_or(start, |it| it + 1)..start];
                    plan.skip(
                        above
                            .into_iter()
                            .filter_map(|it| sheet.lines_of(it))
                            .chain(total.filter(|_| has_total).map(|it| it..=it)),
                    );
                    if matches!(subject, Subject::OneSet(_)) {
                        plans.extend(unlike_tables(
                            &plan,
                            &sheet.heading(
                                header.unwrap_or(0),
                                header.is_some(),
                                &Dialect { width, ..Dialect::default() },
                            ),
                            sheet,
                        ));
                    }
                    plans.push(plan);
                }
            }
        }
        Ok(plans)
    });
    found.unwrap_or_default()
}

/// The plan as one for a grid or for rows of corners, if the options allow.
fn unlike_tables(plan: &Plan, heading: &Heading, sheet: &Sheet<'_>) -> Vec<Plan> {
    let mut plans = Vec::new();
    if plan.options.input == Some(InputKind::Matrix) && plan.options.columns.is_empty() {
        let is_there = |mark: &char| {
            sheet.sample.iter().flat_map(Record::iter).any(|it| it.chars().eq([*mark]))
        };
        for mark in
            [None].into_iter().chain(['X', 'x', '*', '\\'].into_iter().filter(is_there).map(Some))
        {
            let layout = |bits: u8| GridLayout {
                is_labelled: bits & 1 > 0,
                are_ids_above: bits & 2 > 0,
                has_diagonal: bits & 4 == 0,
                mark,
            };
            plans.extend(
                (0..8).map(|bits| Plan { content: Content::Grid(layout(bits)), ..plan.clone() }),
            );
        }
    } else if plan.options.shape == Some(ShapeKind::Polygon) && heading.width > 0 {
        // Beside `x1,y1,…`, version 2 passed over a column under another name.
        let is_corner = |&it: &usize| {
            heading.name(it).trim_matches(|c: char| c.is_ascii_digit() || c == '_').len() == 1
        };
        let corners = heading.references(&Vec::from_iter((0..heading.width).filter(is_corner)));
        for (columns, id) in [&plan.options.columns, &corners]
            .into_iter()
            .flat_map(|it| [(it, plan.options.id.clone()), (it, Some(heading.reference(0)))])
        {
            plans.push(Plan {
                content: Content::Corners,
                options: ReadOptions { columns: columns.clone(), id, ..plan.options.clone() },
                ..plan.clone()
            });
        }
    }
    plans
}

/// Whether the records before `start` could have been passed over, with this one as the header. A row
/// that has been added since must not pass for a title.
fn could_precede(
    sample: &[Record<'_>],
    start: usize,
    header: Option<usize>,
    options: &ReadOptions,
) -> bool {
    let body = &sample[(sample.len() / 2).max(start)..];
    let width = body.iter().map(Record::width).max().unwrap_or(0);
    let numeric: Vec<usize> = (0..width)
        .filter(|&it| {
            body.iter().any(|row| is_number(row.cell(it)))
                && !body.iter().any(|row| is_text(row.cell(it)))
        })
        .collect();
    let is_data = |record: &Record<'_>| match numeric[..] {
        [] if body.is_empty() && record.iter().all(is_number) => true,
        [] => header.is_none() && record.fill() >= width,
        _ => numeric.iter().all(|&it| is_number(record.cell(it))),
    };
    let is_header = |record: &Record<'_>| {
        let are_years =
            record.iter().skip(1).all(|it| it.parse().is_ok_and(|it| (1800..2200).contains(&it)));
        let is_numbered = record.cell(0).is_empty()
            || counts_up(record.iter())
            || (is_text(record.cell(0)) && are_years);
        options.header
            || options.input == Some(InputKind::Matrix)
            || !is_data(record)
            || is_numbered
            || names_rows(record.cell(0), false)
    };
    options.has_header().is_none_or(|has| has == header.is_some())
        && (0..start).all(|at| {
            if header == Some(at) { is_header(&sample[at]) } else { !is_data(&sample[at]) }
        })
}
