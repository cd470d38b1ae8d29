//! Finds the format of a text, and reads it as far as a table or a grid.

use serde::Deserialize;
use serde_json::Value;

use super::{delimited, lines};
use crate::data::infer::draw_seed;
use crate::data::infer::lexicon::{Words, named_ends};
use crate::data::message::{Code, InputError, Notices, Result};
use crate::data::options::{Decimal, InputKind, MetricName, ReadOptions};
use crate::data::plan::{Content, Counting, Dialect, Layout, Part, Plan, StreetColumns, Syntax};
use crate::data::read::Task;
use crate::data::table::Table;
use crate::io::formats::geojson::{GEOMETRY, is_json_object};
use crate::io::formats::rewrite::rewritten;
use crate::io::formats::text::filled_lines;
use crate::io::formats::{File, Reading, Source, counted, foreign, tsplib};

impl Reading {
    /// Opens a file, and settles the syntax of its plan. `is_alone` says that there is no second set.
    /// The notices that are returned hold only if the rows turn out to be items.
    pub(crate) fn guess(
        file: File,
        options: &ReadOptions,
        task: &Task,
        is_alone: bool,
        notices: &mut Notices,
    ) -> Result<(Self, Notices)> {
        let (is_spreadsheet, is_file, mut plan) =
            (file.is_spreadsheet(), file.held.is_none(), Plan::new(options));
        if matches!(task, Task::Streets) {
            if options.input.is_some_and(|it| it != InputKind::Edges) {
                return Err(InputError::of_option(
                    "input",
                    " must be edges for a network of streets",
                ));
            }
            (plan.options.input, plan.content) =
                (Some(InputKind::Edges), Content::Streets(StreetColumns::default()));
        }
        // Only the user can say that a grid has a header.
        let is_bare_grid = options.input == Some(InputKind::Grid) && options.has_header().is_none();
        plan.options.no_header |= is_bare_grid;
        let (mut reading, mut doubts) =
            (Self::open(file, plan, false, notices)?, Notices::default());
        let Self { source, part: Part { plan, .. }, .. } = &mut reading;
        let is_costs = matches!(task, Task::TwoSets) && is_alone && options.sides.is_none();
        match source {
            Source::Text(text) => {
                plan.syntax =
                    syntax(text, is_spreadsheet, task, is_costs, &mut plan.options, notices)?
            }
            _ if is_file
                && !matches!(task, Task::OneSet)
                && matches!(options.input, Some(InputKind::Lines | InputKind::Tsplib)) =>
            {
                return Err(InputError::of_option(
                    "input",
                    " names a kind of text, and this file is none",
                ));
            }
            Source::Sheet(..) => plan.syntax = Syntax::Delimited(Dialect::default()),
            Source::Graph(_) => plan.options.input = Some(InputKind::Edges),
            Source::Table(_) => {}
        }
        if is_file {
            doubt_options(source, plan, options, notices);
        }
        match plan.syntax {
            Syntax::Delimited(_) => {
                doubts = delimited::read(&mut reading, task, is_costs, notices)?
            }
            _ => reading.load(&[], notices)?,
        }
        let Part { table, plan, .. } = &mut reading.part;
        if plan.syntax == Syntax::GeoJson {
            choose_geometry(table, plan);
        } else if is_bare_grid && starts_with_column_numbers(table) {
            notices
                .warn(
                    Code::Header,
                    "the first row is read as masses, but counts the columns as pandas does",
                )
                .advise("pass `header` or `no_header`");
        }
        Ok((reading, doubts))
    }
}

/// Whether the first row goes 0, 1, 2 and so on. Of two masses, that may well be chance.
fn starts_with_column_numbers(table: &Table) -> bool {
    let mut columns = table.columns.iter().enumerate();
    !table.is_array()
        && table.len() > 1
        && table.width() > 2
        && columns.all(|(at, cells)| cells.number(0) == at as f64)
}

/// A text in another layout is rewritten. What a format implies is written into the options.
fn syntax(
    text: &mut String,
    is_spreadsheet: bool,
    task: &Task,
    is_costs: bool,
    options: &mut ReadOptions,
    notices: &mut Notices,
) -> Result<Syntax> {
    let (is_open, input, is_one_set) =
        (options.input.is_none(), options.input, matches!(task, Task::OneSet));
    let is_list = input == Some(InputKind::Lines)
        || (is_one_set && is_open && options.compares_text() && options.columns.is_empty());
    if !is_list {
        foreign::refuse_text(text)?;
    }
    if let Some(syntax) =
        json_syntax(text).filter(|it| !is_list || (*it == Syntax::Records && is_open))
    {
        return Ok(syntax);
    } else if input == Some(InputKind::Lines)
        || (is_open && lines::is_text_list(text, is_spreadsheet, options, notices))
    {
        let has_header =
            options.has_header().unwrap_or_else(|| lines::has_header(text, options, notices));
        options.metric =
            options.metric.filter(|it| it.compares_text()).or(Some(MetricName::Levenshtein));
        *options = options.clone().with_header(has_header).input(InputKind::Lines);
        if is_one_set {
            draw_seed(options, notices);
        }
        return Ok(Syntax::Lines);
    } else if input == Some(InputKind::Tsplib) || (is_open && is_tsplib(text)) {
        options.input = Some(InputKind::Tsplib);
        return Ok(Syntax::Tsplib);
    } else if let Some(counting) = counting_of(text).filter(|_| options.allows(InputKind::Edges)) {
        options.input = Some(InputKind::Edges);
        return Ok(Syntax::Counted(counting));
    }
    // Each with the kind of input that it implies, and whether it then has a header.
    let layouts = [
        (Layout::Blocks, None),
        (Layout::RMatrix, None),
        (Layout::Brackets, None),
        (Layout::OrLibrary, Some((InputKind::Matrix, false))),
        (Layout::OrList, Some((InputKind::Edges, false))),
        (Layout::Phylip, Some((InputKind::Matrix, true))),
        (Layout::Attributes, Some((InputKind::Edges, false))),
        (Layout::Arcs, Some((InputKind::Edges, false))),
        (Layout::BareGeometry, None),
    ];
    let is_for_costs = |layout| matches!(layout, Layout::OrLibrary | Layout::OrList);
    for (layout, implied) in layouts.into_iter().filter(|it| is_costs || !is_for_costs(it.0)) {
        if implied.is_none_or(|it| options.allows(it.0))
            && let Some(rows) = rewritten(text, layout, notices)?
        {
            if matches!(task, Task::Streets)
                && layout == Layout::Attributes
                && text.contains("'oneway': True")
            {
                let warning =
                    "every street is taken as two-way, although the input marks some as one-way";
                notices.warn(Code::OneWay, warning);
            }
            *text = rows;
            if let Some((kind, has_header)) = implied {
                *options = options.clone().input(kind).with_header(has_header);
            }
            return Ok(Syntax::Delimited(Dialect { layout: Some(layout), ..Dialect::default() }));
        }
    }
    Ok(Syntax::Delimited(Dialect::default()))
}

fn json_syntax(text: &str) -> Option<Syntax> {
    #[derive(Deserialize)]
    struct Typed {
        r#type: Option<Value>,
    }
    if text.trim_start().strip_prefix('[').is_some_and(is_json_object) {
        return Some(Syntax::Records);
    }
    // A collection says so early, as a rule, which spares a pass over all of it.
    let is_collection =
        text.get(..text.len().min(200)).is_some_and(|it| it.contains("\"FeatureCollection\""));
    let is_shape = |name: &str| {
        ["Feature", "Point", "LineString", "Polygon", "Collection"]
            .iter()
            .any(|it| name.ends_with(it))
    };
    let is_record = || {
        let first = serde_json::Deserializer::from_str(text).into_iter::<Typed>().next();
        first
            .and_then(Result::ok)
            .is_some_and(|it| !it.r#type.as_ref().and_then(Value::as_str).is_some_and(is_shape))
    };
    is_json_object(text)
        .then(|| if !is_collection && is_record() { Syntax::Records } else { Syntax::GeoJson })
}

/// GeoJSON is measured by its geometry. But numbered ends, as OSMnx writes them, say more about streets
/// than their shapes do. Named ones may be cross streets.
fn choose_geometry(table: &Table, Plan { options, content, .. }: &mut Plan) {
    let is_numbered =
        |column: usize| table.columns[column].as_numbers().is_some_and(|it| it.is_whole());
    let has_ends = matches!(content, Content::Streets(_))
        && named_ends(&table.heading.names).is_some_and(|it| it.0.into_iter().all(is_numbered));
    options.input.get_or_insert(InputKind::Table);
    let holds_distances = options.states_distances() && *content == Content::Implied;
    if options.columns.is_empty() && !options.compares_text() && !has_ends && !holds_distances {
        options.columns = vec![GEOMETRY.into()];
    }
}

/// Warns of each of the user's options on the form of a file that its format has no use for.
fn doubt_options(source: &Source, plan: &Plan, given: &ReadOptions, notices: &mut Notices) {
    let (case, unused) = match (source, &plan.syntax) {
        (Source::Table(table), _) => (
            if table.is_array() { "on a .npy file" } else { "on a Parquet file" },
            "header no_header delimiter decimal encoding skip_lines",
        ),
        (Source::Sheet(..), _) => ("on a workbook", "delimiter encoding"),
        (_, Syntax::GeoJson) => ("on GeoJSON", "header no_header delimiter decimal"),
        (_, Syntax::Records) => ("on JSON records", "header no_header delimiter decimal"),
        (_, Syntax::Tsplib) => ("on a TSPLIB file", "header no_header delimiter decimal"),
        (_, Syntax::Counted(_)) => {
            ("on a graph under a count of its edges", "header no_header delimiter decimal")
        }
        (_, Syntax::Lines) => ("on a list of texts", "delimiter decimal"),
        (_, Syntax::Delimited(Dialect { layout: Some(layout), .. })) if layout.moves_lines() => {
            let is_overruled = |name: &str| match name {
                "delimiter" => given.delimiter != layout.separator(),
                "decimal" => given.decimal != Some(Decimal::Point),
                _ => name.ends_with("header") && given.has_header() != plan.options.has_header(),
            };
            return given
                .those(|it| is_overruled(it.name))
                .into_iter()
                .for_each(|it| notices.no_effect(it, "on a file in this layout"));
        }
        _ => return,
    };
    given
        .those(|it| Words(unused).has(it.name))
        .into_iter()
        .for_each(|it| notices.no_effect(it, case));
}

fn is_tsplib(text: &str) -> bool {
    const KEYS: [&str; 4] =
        ["DIMENSION", "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"];
    let head = filled_lines(text).take(100).map(|(_, line)| tsplib::keyword(line));
    let mut keys = head.filter(|(key, _)| KEYS.iter().any(|it| key.eq_ignore_ascii_case(it)));
    // A word list may hold "dimension", but not with a value.
    keys.any(|(key, value)| key.contains('_') || value.parse::<u64>().is_ok())
        && filled_lines(text).take(100).any(|(_, line)| line.contains([':', '_']))
}

fn counting_of(text: &str) -> Option<Counting> {
    /// A table whose rows all start with `c` must not be read to its end here.
    const MOST_COMMENT_BYTES: usize = 1 << 20;
    let head =
        &text[..(0..=text.len().min(MOST_COMMENT_BYTES)).rfind(|&at| text.is_char_boundary(at))?];
    let lines = |counting| {
        counted::statements(head, counting).map(|it| counted::first_words(it.1).collect::<Vec<_>>())
    };
    let are_whole = |words: &[&str]| words.iter().all(|word| word.parse::<u64>().is_ok());
    if head.trim_start().get(..14).is_some_and(|it| it.eq_ignore_ascii_case("%%MatrixMarket")) {
        return Some(Counting::MatrixMarket);
    }
    if let ["p" | "P", name, counts @ ..] = &lines(Counting::Dimacs).next()?[..] {
        return (!are_whole(&[name]) && counts.len() == 2 && are_whole(counts))
            .then_some(Counting::Dimacs);
    }
    let mut lines = lines(Counting::Plain);
    let mut counts = lines.next()?;
    if counts.len() == 1 {
        counts.extend(lines.next()?);
    }
    let rows: Vec<_> = lines.take(3).collect();
    let is_edge = |row: &Vec<&str>| row.len() == 3 && are_whole(&row[..2]);
    // A packed triangle or a ragged table may start alike, but not go on so.
    let has_edges = rows.first().is_some_and(is_edge)
        && rows.iter().filter(|row| is_edge(row)).count() * 2 > rows.len();
    (counts.len() == 2 && are_whole(&counts) && counts[1] != "0" && has_edges)
        .then_some(Counting::Plain)
}
