//! A table with one street a row: two ends and a length, or a line on a map.

use std::sync::Arc;

use super::geometry::{Geometry, Place};
use super::listing::Listing;
use super::street::Street;
use crate::data::angle::Axis;
use crate::data::crosstable::CrossTable;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::hints::is_among;
use crate::data::labels::comparable;
use crate::data::metric::MetricName;
use crate::data::names::{Role, words};
use crate::data::notice::Notices;
use crate::data::number::is_in_range;
use crate::data::options::ReadOptions;
use crate::data::phrases::{listed, quoted};
use crate::data::table::Table;
use crate::data::{edges, ends, geometry, places};

const YES: &str = "1 true yes y t x required";
const NO: &str = "0 false no n f optional";

/// The columns that make the streets.
struct Layout {
    ends: Option<[usize; 2]>,
    length: Option<usize>,
    lines: Option<usize>,
}

pub(crate) fn read(table: &Table, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    if table.len() == 0 {
        return Listing::default().into_dataset(options, "an empty file", notices);
    }
    let (heading, layout) = (&table.heading, Layout::find(table, options, notices)?);
    let (required, one_way) = (heading.find(options.required.as_ref())?, named(table, "oneway"));
    let mark = |row: usize| {
        let is_required = required.map_or(Ok(true), |column| is_marked(table, row, column))?;
        let is_one_way = one_way.is_some_and(|it| {
            is_among(
                &comparable(&table.columns[it].label(row)).to_lowercase(),
                "1 -1 true yes t b_to_a a_to_b",
            )
        });
        Ok(Street { ends: [0; 2], length: 0.0, row: row as u32, is_required, is_one_way })
    };
    let mut streets: Vec<Street> = (0..table.len()).map(mark).collect::<Result<_>>()?;
    let mut read_as = options.clone();
    let lines = layout
        .lines
        .map(|column| read_lines(table, column, &layout, &mut read_as, notices))
        .transpose()?;
    let mut listing = match (layout.ends, lines) {
        (Some(columns), lines) => {
            columns
                .into_iter()
                .try_for_each(|it| edges::check_vertices(table, it, options, notices))?;
            let (mut pairs, names) = ends::number_vertices(table, columns);
            if let Some((a, b)) = names.lookalikes() {
                notices.warn(format!("{} and {} are different junctions", quoted(a), quoted(b)));
            }
            let names = edges::renumber(names.labels, &mut pairs);
            for (row, (street, ends)) in streets.iter_mut().zip(pairs).enumerate() {
                (street.ends, street.length) = (ends, length(table, row, &layout, lines.as_ref())?);
            }
            let is_in_km =
                layout.length.is_none() && lines.as_ref().is_some_and(|it| it.0.is_on_earth);
            let listing = Listing {
                streets,
                vertices: names.len(),
                names: Some(Arc::new(names)),
                is_in_km,
                ..Listing::default()
            };
            let placed = lines.and_then(|(frame, lines)| {
                frame.place_vertices(&listing, lines.into_iter().map(|it| it.concat()).collect())
            });
            Listing { geometry: placed.or_else(|| end_places(table, &listing)), ..listing }
        }
        (None, lines) => {
            let (frame, lines) = lines.expect("a layout has ends or lines");
            let parts = streets
                .into_iter()
                .zip(lines)
                .flat_map(|(street, parts)| parts.into_iter().map(move |it| (street, it)));
            frame.join_lines(&parts.collect::<Vec<_>>())
        }
    };
    listing.has_lines = layout.lines.is_some();
    listing.is_directed = named(table, "reversed").is_some()
        || (named(table, "osmid").is_some() && named(table, "key").is_some());
    let used: Vec<usize> =
        layout.ends.into_iter().flatten().chain(layout.length.or(layout.lines)).collect();
    let is_own = |it: &usize| {
        !used.contains(it)
            && Some(*it) != layout.lines
            && !(heading.role(*it) == Role::Index && heading.name(*it).is_empty())
    };
    listing.columns = (0..table.width())
        .filter(is_own)
        .map(|it| (heading.label(it), table.columns[it].clone()))
        .collect();
    read_as.columns = heading.references(&used);
    let source = if layout.ends.is_some() {
        "columns"
    } else {
        "lines joined at shared points, from column"
    };
    listing.into_dataset(&read_as, &format!("{source} {}", listed(heading.labels(&used))), notices)
}

fn named(table: &Table, name: &str) -> Option<usize> {
    (0..table.width()).find(|&it| words(table.heading.name(it)).concat() == name)
}

impl Layout {
    fn find(table: &Table, options: &ReadOptions, notices: &mut Notices) -> Result<Self> {
        let heading = &table.heading;
        let holds_lines = |&it: &usize| {
            table.columns[it]
                .sample()
                .next()
                .and_then(|it| geometry::keyword(&it))
                .is_some_and(|it| it.ends_with("LINESTRING"))
        };
        let lines = (0..table.width()).find(holds_lines);
        let stated = heading.find_all(&options.columns)?;
        let ends = match stated[..] {
            [only] => return Ok(Self { ends: None, length: None, lines: Some(only) }),
            [a, b, last] if Some(last) == lines => {
                return Ok(Self { ends: Some([a, b]), length: None, lines });
            }
            [a, b, length] => return Ok(Self { ends: Some([a, b]), length: Some(length), lines }),
            [a, b] => Some([a, b]),
            [] => ends::named_ends(&heading.names).map(|it| it.0),
            _ => {
                return Err(InputError::of_option(
                    "columns",
                    " takes two ends and a length, or one column of lines",
                ));
            }
        };
        if ends.is_none() && lines.is_some() {
            return Ok(Self { ends, length: None, lines });
        }
        let free: Vec<usize> = (0..table.width())
            .filter(|&it| table.width() <= 3 || heading.role(it) != Role::Index)
            .collect();
        let is_named = ends.is_some();
        if !is_named
            && free
                .iter()
                .take(2)
                .any(|&it| places::axis(table, it).is_some() || heading.role(it) == Role::Axis)
        {
            return Err(InputError::new("the rows have coordinates, but no ends")
                .advise("name the junctions, or write each street as a LINESTRING"));
        } else if stated.is_empty() && CrossTable::by_name(table).is_some_and(|it| it.is_ok()) {
            return Err(InputError::new("this is a matrix, but streets need one row each"));
        }
        let ends = ends.or(free.first_chunk().copied());
        let required = heading.find(options.required.as_ref())?;
        let is_number = |&it: &usize| {
            table.columns[it].as_numbers().is_some()
                && ends.is_some_and(|ends| !ends.contains(&it))
                && Some(it) != required
        };
        let numbers: Vec<usize> = free.iter().copied().filter(is_number).collect();
        let by_word = |wanted: &str| {
            numbers
                .iter()
                .copied()
                .filter(|&it| words(heading.name(it)).iter().any(|word| is_among(word, wanted)))
                .collect::<Vec<_>>()
        };
        let ranked = [
            by_word("length len"),
            by_word("distance dist km miles meters metres"),
            numbers.iter().copied().filter(|&it| ends::is_weight_name(heading.name(it))).collect(),
        ];
        let is_bare =
            numbers.len() == 1 && lines.is_none() && !heading.role(numbers[0]).names_rows();
        let lengths = ranked
            .into_iter()
            .find(|it| !it.is_empty())
            .unwrap_or(if is_bare || heading.names.is_empty() { numbers } else { Vec::new() });
        let (Some(columns), true) = (ends, !lengths.is_empty() || lines.is_some()) else {
            let all = listed((0..table.width()).map(|it| heading.label(it)));
            return Err(InputError::new("streets need two ends and a length, or a line")
                .advise(format!("name them with `columns`, from {all}")));
        };
        let is_fractional = columns
            .iter()
            .any(|&it| table.columns[it].as_numbers().is_some_and(|it| !it.is_whole()));
        if lengths.len() > 1
            || (!is_named && (free.len() > 3 + usize::from(required.is_some()) || is_fractional))
        {
            let taken = listed(heading.labels(&[&columns, &lengths[..1]].concat()));
            notices.warn(format!("the ends and the length are taken from columns {taken}, but others may be meant")).advise("name them with `columns`");
        }
        Ok(Self { ends, length: lengths.first().copied(), lines })
    }
}

/// For each row, the parts of its line.
type Lines = (Geometry, Vec<Vec<Vec<Place>>>);

fn read_lines(
    table: &Table,
    column: usize,
    layout: &Layout,
    read_as: &mut ReadOptions,
    notices: &mut Notices,
) -> Result<Lines> {
    let cells = &table.columns[column];
    let read = |row| match cells.is_missing(row) && layout.length.is_some() {
        true => Ok(Vec::new()),
        false => geometry::lines(&cells.label(row)).map_err(|it| table.fault(row, column, it)),
    };
    let mut lines = places::first_fault_or_all(table.len(), read)?;
    let off_globe =
        lines.iter().position(|it| it.iter().flatten().any(|&[x, y]| !places::is_on_globe(y, x)));
    let system = places::stated_system(table, column)?.map(places::is_geographic_system);
    let is_on_earth = match read_as.metric {
        Some(MetricName::Haversine) => true,
        Some(MetricName::L2) => false,
        Some(other) => {
            return Err(InputError::of_option(
                "metric",
                format!(": lines are measured by l2 or haversine, not {other}"),
            ));
        }
        None => system.unwrap_or(off_globe.is_none()),
    };
    if let Some(row) = off_globe.filter(|_| is_on_earth) {
        return Err(table
            .fault(row, column, InputError::new("this is no longitude and latitude"))
            .advise("pass `metric l2` for a plane"));
    } else if is_on_earth && system.is_none() && read_as.metric.is_none() {
        let text =
            format!("column {} is read as longitudes and latitudes", table.heading.label(column));
        notices
            .add(layout.length.is_none(), text)
            .advise("pass `metric haversine` if so, or `metric l2` for a plane");
    } else if !is_on_earth && off_globe.is_none() && read_as.metric.is_none() {
        let label = table.heading.label(column);
        notices
            .add(
                layout.length.is_none(),
                format!("column {label} is read as lines in a plane, but they may be degrees"),
            )
            .advise("pass `metric l2` for a plane, or `metric haversine` for degrees");
    }
    read_as.metric = Some(if is_on_earth { MetricName::Haversine } else { MetricName::L2 });
    lines.iter_mut().flatten().flatten().filter(|_| is_on_earth).for_each(|place| place.swap(0, 1));
    Ok((Geometry { is_on_earth, ..Geometry::default() }, lines))
}

fn length(table: &Table, row: usize, layout: &Layout, lines: Option<&Lines>) -> Result<f64> {
    let Some(column) = layout.length else {
        return Ok(
            lines.map_or(0.0, |(frame, lines)| lines[row].iter().map(|it| frame.length(it)).sum())
        );
    };
    match table.columns[column].number(row) {
        value if !is_in_range(value) => Err(table.refusal(row, column)),
        value if value < 0.0 => Err(table.fault(
            row,
            column,
            InputError::new(format!("the length {value} is negative")),
        )),
        value => Ok(value),
    }
}

fn is_marked(table: &Table, row: usize, column: usize) -> Result<bool> {
    let cell = comparable(&table.columns[column].label(row)).to_lowercase();
    if is_among(&cell, YES) || is_among(&cell, NO) || cell.is_empty() {
        return Ok(is_among(&cell, YES));
    }
    Err(table
        .fault(row, column, InputError::new(format!("{} is neither yes nor no", quoted(&cell))))
        .advise("write 1 or 0"))
}

/// The places of the vertices, from two columns of each coordinate, such as `lat1,lon1,lat2,lon2`.
fn end_places(table: &Table, listing: &Listing) -> Option<Geometry> {
    let two = |test: &dyn Fn(usize) -> bool| {
        <[usize; 2]>::try_from((0..table.width()).filter(|&it| test(it)).collect::<Vec<_>>()).ok()
    };
    let on_earth = [Axis::Latitude, Axis::Longitude]
        .map(|axis| two(&|it| places::axis(table, it) == Some(axis)));
    let in_plane = ["x", "y"]
        .map(|axis| two(&|it| words(table.heading.name(it)).iter().any(|word| word == axis)));
    let is_on_earth = !on_earth.contains(&None);
    let [Some(first), Some(second)] = (if is_on_earth { on_earth } else { in_plane }) else {
        return None;
    };
    let mut places = vec![None; listing.vertices];
    for (row, street) in listing.streets.iter().enumerate() {
        for (end, vertex) in street.ends.into_iter().enumerate() {
            let place = [first[end], second[end]].map(|it| table.columns[it].number(row));
            let is_valid = place.into_iter().all(is_in_range)
                && (!is_on_earth || places::is_on_globe(place[0], place[1]));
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
