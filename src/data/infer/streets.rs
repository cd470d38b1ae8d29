//! Finds the columns of a table of streets, and whether a two-way street has one row or two.

use rayon::prelude::*;

use super::arbiter::Evidence;
use super::lexicon::{
    DIRECTIONS, DISTANCES, LENGTHS, ONE_DIRECTION, Role, WAYS_BACK, WEIGHTS, Words, named_ends,
};
use super::matrix::Found;
use super::{places, summary};
use crate::data::message::{Code, InputError, Notices, Result, counted};
use crate::data::options::{Listed, ReadOptions};
use crate::data::plan::{Content, Plan, StreetColumns};
use crate::data::table::{Axis, Numbering, SAMPLE_ROWS, Table, comparable, geometry};

pub(crate) fn streets(table: &mut Table, plan: &mut Plan, notices: &mut Notices) -> Result<()> {
    if table.len() == 0 {
        return Ok(());
    }
    summary::remove(table, plan, notices);
    let table = &*table;
    let heading = &table.heading;
    let holds_lines = |&it: &usize| {
        let kind = table.columns[it].sample().next().and_then(|it| geometry::keyword(&it));
        kind.is_some_and(|it| it.ends_with("LINESTRING"))
    };
    let (mut columns, mut lines) =
        (heading.find_all(&plan.options.columns)?, (0..table.width()).find(holds_lines));
    match columns[..] {
        [only] => lines = Some(only),
        [] | [_, _] => columns = ends_and_length(table, &columns, lines, &plan.options, notices)?,
        [_, _, _] => {}
        _ => {
            return Err(InputError::of_option(
                "columns",
                " takes two ends and a length, or one column of lines",
            ));
        }
    }
    if let (Some(column), None) = (lines, plan.options.metric) {
        let (cells, mut doubts) = (&table.columns[column], Notices::default());
        let said = places::stated_system(cells);
        let fits = said == Some(true)
            || (0..table.len()).into_par_iter().all(|row| geometry::fits_globe(&cells.label(row)));
        let subject = format!("the lines of column {} are", heading.label(column));
        plan.options.metric = Some(places::earth_or_plane(&subject, said, fits, &mut doubts));
        // Beside a column of lengths, the lines are only drawn.
        notices.append(if columns.last() == Some(&column) { doubts } else { doubts.softened() });
    }
    let (places, are_places_on_earth) = end_places(table).unwrap_or_default();
    let has = |name| heading.named(Words(name)).is_some();
    let reference = |column: Option<usize>| column.map(|it| heading.reference(it));
    let found = StreetColumns {
        lines: reference(lines),
        one_way: reference(heading.named(Words("oneway"))),
        way_back: reference(heading.named(WAYS_BACK).filter(|it| {
            !columns.contains(it)
                && columns.get(2).is_some_and(|&it| Words("cost").is_name(heading.name(it)))
        })),
        places: heading.references(&places),
        are_places_on_earth,
        is_directed: has("reversed") || (has("osmid") && has("key")),
    };
    plan.take(Content::Streets(found), table, &columns, None);
    plan.extras.directed = directed_rows(table);
    Ok(())
}

/// By row, whether some column says that the street has one direction.
fn directed_rows(table: &Table) -> Vec<bool> {
    let mut marks = Vec::new();
    for column in (0..table.width()).filter(|&it| DIRECTIONS.is_name(table.heading.name(it))) {
        let cells = table.columns[column].labels();
        // F is forward where B is both ways, and elsewhere false.
        let is_false = |cell: &str| {
            cell.eq_ignore_ascii_case("f")
                && table.heading.named(Words("oneway isoneway directed isdirected")) == Some(column)
                && !cells.iter().take(SAMPLE_ROWS).any(|it| it == "B")
        };
        let (mut levels, mut verdicts) = (Numbering::default(), Vec::new());
        marks.resize(table.len(), false);
        for (mark, cell) in marks.iter_mut().zip(cells.iter()) {
            let level = levels.number(cell);
            if level == verdicts.len() {
                verdicts.push(ONE_DIRECTION.is_name(&comparable(cell)) && !is_false(cell));
            }
            *mark |= verdicts[level];
        }
    }
    if let Some(back) = table.heading.named(WAYS_BACK).and_then(|it| table.columns[it].as_numbers())
    {
        marks.resize(table.len(), false);
        marks.iter_mut().zip(back.iter()).for_each(|(mark, length)| *mark |= length < 0.0);
    }
    marks
}

/// The two ends and then the length or the lines, if there are any; or else the lines alone.
fn ends_and_length(
    table: &Table,
    stated: &[usize],
    lines: Option<usize>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Vec<usize>> {
    let heading = &table.heading;
    let named = stated.try_into().ok().or_else(|| named_ends(&heading.names).map(|it| it.0));
    if let (None, Some(lines)) = (named, lines) {
        return Ok(vec![lines]);
    }
    let free: Vec<usize> = (0..table.width())
        .filter(|&it| table.width() <= 3 || heading.role(it) != Role::Index)
        .collect();
    let is_axis = |&it: &usize| places::axis(table, it).is_some() || heading.role(it) == Role::Axis;
    if named.is_none() && free.iter().take(2).any(is_axis) {
        return Err(InputError::new("the rows have coordinates, but no ends")
            .advise("name the junctions, or write each street as a LINESTRING"));
    } else if stated.is_empty() && Found::by_name(table).is_some_and(|it| it.is_ok()) {
        return Err(InputError::new("this is a matrix, but streets need one row each"));
    }
    let refusal = || {
        InputError::new("streets need two ends and a length, or a line")
            .advise(format!("name them with `columns`, from {}", heading.listed(&heading.all())))
    };
    let ends = named.or(free.first_chunk().copied()).ok_or_else(refusal)?;
    let required = heading.find(options.required.as_ref())?;
    let is_other = |it: usize| !ends.contains(&it) && Some(it) != required;
    let is_numeric = |&it: &usize| is_other(it) && table.columns[it].as_numbers().is_some();
    let numbers: Vec<usize> = free.iter().copied().filter(is_numeric).collect();
    let by_word =
        |list: Words| numbers.iter().copied().filter(|&it| list.is_in(heading.name(it))).collect();
    let is_bare = matches!(numbers[..], [only] if lines.is_none() && !heading.role(only).names_rows() && !DIRECTIONS.is_name(heading.name(only)));
    let mut lengths: Vec<usize> = [LENGTHS, DISTANCES, WEIGHTS]
        .into_iter()
        .map(by_word)
        .find(|it: &Vec<usize>| !it.is_empty())
        .unwrap_or_else(|| {
            if is_bare || heading.names.is_empty() { numbers.clone() } else { Vec::new() }
        });
    if lengths.len() > 1 {
        lengths.retain(|&it| !WAYS_BACK.is_name(heading.name(it)));
    }
    let columns: Vec<usize> = ends.into_iter().chain(lengths.first().copied().or(lines)).collect();
    let may_be_length = |&it: &usize| {
        let name = heading.name(it);
        is_other(it)
            && (WEIGHTS.is_in(name)
                || named.is_none()
                || (numbers.contains(&it)
                    && !heading.role(it).names_rows()
                    && !DIRECTIONS.is_name(name)))
    };
    let is_fractional =
        ends.iter().any(|&it| table.columns[it].as_numbers().is_some_and(|it| !it.is_whole()));
    if columns.len() == 2
        && stated.is_empty()
        && (free.iter().any(may_be_length) || (named.is_none() && is_fractional))
    {
        return Err(refusal());
    } else if lengths.len() > 1
        || (named.is_none() && (free.len() > 3 + usize::from(required.is_some()) || is_fractional))
    {
        let taken = heading.listed(&columns);
        notices
            .warn(Code::Weights, format!("the ends and the length are taken from columns {taken}, but others may be meant"))
            .advise("name them with `columns`");
    }
    Ok(columns)
}

/// Two coordinates for each end, such as `lat1,lon1,lat2,lon2`, and whether they are on the Earth.
fn end_places(table: &Table) -> Option<(Vec<usize>, bool)> {
    let two = |test: &dyn Fn(usize) -> bool| {
        <[usize; 2]>::try_from((0..table.width()).filter(|&it| test(it)).collect::<Vec<_>>()).ok()
    };
    let on_earth = [Axis::Latitude, Axis::Longitude]
        .map(|axis| two(&|it| places::axis(table, it) == Some(axis)));
    let in_plane = ["x", "y"].map(|axis| two(&|it| Words(axis).is_in(table.heading.name(it))));
    let is_on_earth = !on_earth.contains(&None);
    let [first, second] = if is_on_earth { on_earth } else { in_plane };
    Some((vec![first?[0], second?[0], first?[1], second?[1]], is_on_earth))
}

/// Whether opposite rows are one street. Of the `two_way` rows, so many pairs are `opposed`.
pub(crate) fn listed_twice(
    opposed: usize,
    two_way: usize,
    is_expected: bool,
    notices: &mut Notices,
) -> Listed {
    let evidence = match () {
        () if is_expected || (2 * opposed == two_way && opposed > 1) => Evidence::Clear,
        () if opposed > 0 && 4 * opposed >= two_way => Evidence::Strong,
        () => Evidence::Weak.when(opposed > 0),
    };
    if opposed > 0 {
        let times = if evidence.is_taken() { "once" } else { "twice" };
        let text =
            format!("{} listed in both directions count {times}", counted(opposed, "street"));
        notices
            .add(Code::ListedTwice, evidence.is_close(), text)
            .advise("pass `listed twice` if each is one street, or `listed once` if each row is");
    }
    if evidence.is_taken() { Listed::Twice } else { Listed::Once }
}
