//! A table with one street a row: two ends and a length, or a line on a map.

use std::sync::Arc;

use super::listing::Listing;
use crate::data::build::{edges, places};
use crate::data::dataset::{Geometry, Place, Street};
use crate::data::message::{Code, InputError, Notices, Result, counted, quoted};
use crate::data::options::{MetricName, ReadOptions};
use crate::data::plan::{Content, Plan, StreetColumns, misfit};
use crate::data::table::{Table, comparable, geometry, is_in_range, is_on_globe};

/// The marks of a street that is required or not, and of one that is never half of a two-way street.
const YES: [&str; 7] = ["1", "true", "yes", "y", "t", "x", "required"];
const NO: [&str; 7] = ["0", "false", "no", "n", "f", "optional", ""];
const ONE_WAY: [&str; 7] = ["1", "-1", "true", "yes", "t", "b_to_a", "a_to_b"];

/// For each row, the parts of its line.
type Courses = (Geometry, Vec<Vec<Vec<Place>>>);

pub(crate) fn list_streets(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Listing> {
    let found = match &plan.content {
        _ if table.len() == 0 => {
            return Ok(Listing { source: "an empty file".into(), ..Listing::default() });
        }
        Content::Streets(found) => found,
        _ => return Err(misfit()),
    };
    let (heading, (used, _)) = (&table.heading, plan.columns(&table.heading)?);
    let [lines, one_way, required] =
        [&found.lines, &found.one_way, &plan.options.required].map(|it| heading.find(it.as_ref()));
    let (lines, one_way, required) = (lines?, one_way?, required?);
    let street = |row: usize| {
        let is_required = required.map_or(Ok(true), |column| is_marked(table, row, column))?;
        let is_one_way = one_way.is_some_and(|it| ONE_WAY.contains(&&*mark(table, row, it)));
        Ok(Street { ends: [0; 2], length: 1.0, row: row as u32, is_required, is_one_way })
    };
    let mut streets: Vec<Street> = (0..table.len()).map(street).collect::<Result<_>>()?;
    let are_drawn = lines.is_some_and(|it| !used.contains(&it));
    let shapes =
        lines.map(|it| read_lines(table, it, are_drawn, plan.options.metric)).transpose()?;
    let (listing, source) = match shapes {
        Some((frame, shapes)) if used.len() == 1 => {
            let parts = streets
                .into_iter()
                .zip(shapes)
                .flat_map(|(street, parts)| parts.into_iter().map(move |it| (street, it)));
            (
                frame.join_lines(&parts.collect::<Vec<_>>()),
                "lines joined at shared points, from column",
            )
        }
        shapes => {
            let (ends, length) = edges::ends_and_weight(&used, notices)?;
            let (pairs, names) = edges::vertices(table, ends, "junctions", notices)?;
            streets.iter_mut().zip(pairs).for_each(|(street, ends)| street.ends = ends);
            let measured = shapes.as_ref().filter(|_| length == lines);
            if let Some((frame, shapes)) = measured {
                let length =
                    |parts: &Vec<Vec<Place>>| parts.iter().map(|it| frame.length(it)).sum();
                streets
                    .iter_mut()
                    .zip(shapes)
                    .for_each(|(street, parts)| street.length = length(parts));
            } else if let Some(column) = length {
                let way_back = heading.find(found.way_back.as_ref())?;
                read_lengths(table, column, way_back, &mut streets, &plan.options, notices)?;
            }
            let (vertices, is_in_km) = (names.len(), measured.is_some_and(|it| it.0.is_on_earth));
            let listing = Listing {
                streets,
                vertices,
                names: Some(Arc::new(names)),
                is_in_km,
                ..Listing::default()
            };
            let placed = shapes.and_then(|(frame, shapes)| {
                frame.place_vertices(&listing, shapes.into_iter().map(|it| it.concat()).collect())
            });
            (
                Listing {
                    geometry: placed.or_else(|| end_places(table, found, &listing)),
                    ..listing
                },
                "columns",
            )
        }
    };
    let is_index =
        |column: usize| column == 0 && heading.names.first().is_some_and(String::is_empty);
    let own =
        (0..table.width()).filter(|&it| !used.contains(&it) && Some(it) != lines && !is_index(it));
    Ok(Listing {
        columns: own.map(|it| (heading.label(it), table.columns[it].clone())).collect(),
        has_lines: lines.is_some(),
        is_directed: found.is_directed,
        directed: plan.extras.directed.clone(),
        source: format!("{source} {}", heading.listed(&used)),
        ..listing
    })
}

/// Lines that are only drawn may be missing.
fn read_lines(
    table: &Table,
    column: usize,
    are_drawn: bool,
    metric: Option<MetricName>,
) -> Result<Courses> {
    let mut lines = table.read_cells(column, |row, cell| {
        match are_drawn && table.columns[column].is_missing(row) {
            true => Ok(Vec::new()),
            false => geometry::lines(cell),
        }
    })?;
    places::check_one_system(table, column)?;
    let is_on_earth = match metric.ok_or_else(misfit)? {
        MetricName::Haversine => true,
        MetricName::L2 => false,
        other => {
            return Err(InputError::of_option(
                "metric",
                format!(": lines are measured by l2 or haversine, not {other}"),
            ));
        }
    };
    let is_off = |parts: &Vec<Vec<Place>>| {
        is_on_earth && parts.iter().flatten().any(|&[x, y]| !is_on_globe(y, x))
    };
    if let Some(row) = lines.iter().position(is_off) {
        let error = InputError::new("this is no longitude and latitude");
        return Err(table.fault(row, column, error).advise("pass `metric l2` for a plane"));
    }
    lines.iter_mut().flatten().flatten().filter(|_| is_on_earth).for_each(|place| place.swap(0, 1));
    Ok((Geometry { is_on_earth, ..Geometry::default() }, lines))
}

/// Beside a column for the way back, a negative length closes one direction.
fn read_lengths(
    table: &Table,
    column: usize,
    way_back: Option<usize>,
    streets: &mut [Street],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<()> {
    let mut unequal = 0;
    for (row, street) in streets.iter_mut().enumerate() {
        let there = table.columns[column].number(row);
        let back = way_back.map(|it| table.columns[it].number(row)).filter(|&it| is_in_range(it));
        street.length = match back.unwrap_or(there) {
            _ if !is_in_range(there) => return Err(table.refusal(row, column)),
            back if there.max(back) < 0.0 => {
                return Err(table.fault(
                    row,
                    column,
                    InputError::new(format!("the length {there} is negative")),
                ));
            }
            back if there.min(back) < 0.0 => {
                street.is_one_way = true;
                there.max(back)
            }
            back if there == back => there,
            back => {
                unequal += usize::from(options.symmetrize.is_none());
                options.symmetrize.map_or(there, |how| how.apply(there, back))
            }
        };
    }
    if unequal > 0 {
        let text = format!(
            "the way back has another length in {}, and is not used",
            counted(unequal, "row")
        );
        notices.warn(Code::Directions, text).advise("pass `symmetrize mean`, min or max");
    }
    Ok(())
}

fn mark(table: &Table, row: usize, column: usize) -> String {
    comparable(&table.columns[column].label(row)).to_lowercase()
}

fn is_marked(table: &Table, row: usize, column: usize) -> Result<bool> {
    let cell = mark(table, row, column);
    if YES.contains(&&*cell) || NO.contains(&&*cell) {
        return Ok(YES.contains(&&*cell));
    }
    let error = InputError::new(format!("{} is neither yes nor no", quoted(&cell)));
    Err(table.fault(row, column, error).advise("write 1 or 0"))
}

/// The places of the vertices, from two coordinates for each end.
fn end_places(table: &Table, found: &StreetColumns, listing: &Listing) -> Option<Geometry> {
    let (columns, is_on_earth) =
        (table.heading.find_all(&found.places).ok()?, found.are_places_on_earth);
    let mut places = vec![None; listing.vertices];
    for (row, street) in listing.streets.iter().enumerate() {
        for (end, vertex) in street.ends.into_iter().enumerate() {
            let place =
                columns.as_chunks::<2>().0.get(end)?.map(|it| table.columns[it].number(row));
            let is_valid = place.into_iter().all(is_in_range)
                && (!is_on_earth || is_on_globe(place[0], place[1]));
            // Columns that disagree about a vertex are not its place.
            (is_valid && *places[vertex as usize].get_or_insert(place) == place).then_some(())?;
        }
    }
    Some(Geometry {
        is_on_earth,
        places: places.into_iter().collect::<Option<_>>()?,
        bends: Vec::new(),
    })
}
