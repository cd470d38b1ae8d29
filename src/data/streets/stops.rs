//! Stops on a network, and their pairs.

use std::sync::Arc;

use super::geometry::Geometry;
use super::network::Streets;
use super::options::refuse_measures;
use crate::Matcher;
use crate::data::choices::InputKind;
use crate::data::conditions::Conditions;
use crate::data::dataset::Dataset;
use crate::data::error::{ErrorKind, InputError, Result};
use crate::data::hints::is_among;
use crate::data::items::Items;
use crate::data::metric::MetricName;
use crate::data::names::{Role, words};
use crate::data::notice::Notices;
use crate::data::options::{ReadOptions, Rules};
use crate::data::pairing::{Outcome, Pairing};
use crate::data::phrases::{counted, listed, quoted, readable};
use crate::data::places::holds_points;
use crate::data::points;
use crate::data::rows::Rows;
use crate::data::selection::Selection;
use crate::data::table::Table;
use crate::routes::Paths;

impl Dataset {
    /// Puts stops on a dataset of [streets](Self::from_streets), which [`solve`](Self::solve) then pairs
    /// by shortest path. A column names their vertices, or else their places snap to the nearest.
    ///
    /// # Errors
    ///
    /// Names a stop that is no vertex, or says that there are no streets or no places to snap to.
    pub fn with_stops(self, stops: &Table, options: &ReadOptions) -> Result<Self> {
        Self::read_by(&ReadOptions::new(), |notices| read(self, stops, options, notices))
    }

    pub(crate) fn pair_stops(
        &self,
        streets: &Streets,
        matcher: &Matcher<'_>,
        conditions: Conditions,
    ) -> Result<Pairing<'_>> {
        let usage = |cause: String| InputError::new(cause).of_kind(ErrorKind::Usage);
        let stops = streets
            .stops
            .as_deref()
            .ok_or_else(|| usage("there are no stops on these streets to pair".into()))?;
        if let Some(text) =
            conditions.describe(self).or(matcher.conditions.first_demand().map(Into::into))
        {
            return Err(usage(format!(
                "pairs along a network take no conditions, such as: {text}"
            )));
        } else if matcher.algorithm != crate::approx::Algorithm::Exact {
            return Err(usage("pairs along a network need the exact algorithm".into()));
        }
        let paths = streets.network.pair_by(stops, matcher.conditions.ties)?;
        let proof = matcher.certify.then(|| streets.network.certify(stops, &paths)).transpose()?;
        let (Paths { matching, edges }, mut notices) = (paths, Notices::default());
        let unheeded =
            [("time_limit", matcher.time_limit.is_some()), ("exact", matcher.exact.is_some())];
        for (option, _) in unheeded.into_iter().filter(|it| it.1) {
            notices.no_effect(option, "on pairs along a network");
        }
        match matching.unmatched().len() {
            0 => {}
            1 => _ = notices.note("the count is odd, so one row is unpaired"),
            count => _ = notices.warn(format!("{count} pieces of the network that no street connects each have an odd number of stops")),
        }
        Ok(Pairing {
            paths: Some((edges, proof)),
            ..Pairing::new(self, "exact", Outcome::Lightest(matching, conditions), notices)
        })
    }
}

pub(crate) fn read(
    network: Dataset,
    table: &Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    refuse_measures(
        &ReadOptions { id: None, columns: Vec::new(), metric: None, ..options.clone() },
        "stops on a network",
    )?;
    if options.states_distances() {
        notices.no_effect("input", "on stops, which are a table, or on their network");
    }
    let Items::Streets(mut streets) = network.items else {
        return Err(InputError::new("stops need a network of streets").of_kind(ErrorKind::Usage));
    };
    let name = network.file.as_deref().unwrap_or("the network");
    notices.append(network.notices.about(name));
    let find = streets.directory();
    let (vertices, mut dataset) = match vertex_column(&streets, &find, table, options, notices)? {
        _ if table.len() == 0 => (Vec::new(), Dataset::empty(options)?),
        Some(column) => by_name(&streets, &find, table, column, options)?,
        None => by_place(
            streets.geometry.as_ref().expect("places are sought only where there are some"),
            table,
            options,
            notices,
        )?,
    };
    drop(find);
    let on_earth = streets.geometry.as_ref().filter(|it| it.is_on_earth);
    dataset.other_places = on_earth
        .map(|it| Rows::new(vertices.iter().flat_map(|&vertex| it.places[vertex]).collect(), 2));
    dataset.description += &format!("\n{name}: {}", network.description);
    streets.stops = Some(vertices);
    Ok(Dataset { items: Items::Streets(streets), ..dataset })
}

pub(crate) fn names_vertices(name: &str) -> bool {
    words(name).iter().any(|word| {
        is_among(
            word,
            "node nodes vertex vertices junction junctions osmid intersection location stop stops",
        )
    })
}

/// The column that names the stops' vertices, unless they are to be found by their places.
fn vertex_column(
    streets: &Streets,
    find: impl Fn(&str) -> Option<usize>,
    table: &Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<usize>> {
    let heading = &table.heading;
    if table.len() == 0 {
        return Ok(None);
    }
    let stated = heading.find_all(&options.columns)?;
    let known =
        |column: usize| table.columns[column].sample().filter(|it| find(it).is_some()).count();
    let is_named = |&it: &usize| names_vertices(heading.name(it));
    let is_axis = |it: usize| {
        matches!(heading.role(it), Role::Latitude | Role::Longitude | Role::Axis)
            || is_among(&heading.name(it).to_lowercase(), "easting northing")
    };
    let is_coordinate = |&it: &usize| {
        holds_points(table, it)
            || (is_axis(it) && (0..table.width()).filter(|&it| is_axis(it)).count() > 1)
    };
    let is_bare = heading.names.is_empty()
        && table.width() == 2
        && table.columns.iter().all(|it| it.as_numbers().is_some_and(|it| !it.is_whole()));
    let has_places = if stated.is_empty() {
        is_bare || (0..table.width()).any(|it| is_coordinate(&it))
    } else {
        stated.len() > 1 || is_coordinate(&stated[0])
    };
    let named = (0..table.width()).find(|it| stated.is_empty() && is_named(it) && known(*it) > 0);
    if has_places && named.is_none() && streets.geometry.is_some() {
        return Ok(None);
    } else if has_places && !stated.is_empty() {
        return Err(InputError::new("the network has no coordinates for the stops to snap to")
            .advise("name their vertices' column with `columns`"));
    } else if let Some(column) = stated.first().copied().or(named) {
        return Ok(Some(column));
    }
    let mut ranked: Vec<usize> = (0..table.width()).filter(|it| !is_coordinate(it)).collect();
    ranked.sort_by_key(|&it| (heading.role(it) == Role::Index, std::cmp::Reverse(known(it))));
    let Some(&best) = ranked.first() else {
        return Err(InputError::new("the network has no coordinates for the stops to snap to"));
    };
    // A column with one stop that is no vertex may still be the one that is meant.
    ranked.retain(|&it| 2 * known(it) >= known(best).max(1) && heading.role(it) != Role::Index);
    if ranked.len() > 1 || has_places {
        let doubt = if has_places {
            "the network has no coordinates".into()
        } else {
            format!("columns {} all name vertices", listed(heading.labels(&ranked)))
        };
        notices
            .warn(format!("{doubt}, so the stops are taken from column {}", heading.label(best)))
            .advise("name it with `columns`");
    }
    Ok(Some(best))
}

fn by_name(
    streets: &Streets,
    find: impl Fn(&str) -> Option<usize>,
    table: &Table,
    column: usize,
    options: &ReadOptions,
) -> Result<(Vec<usize>, Dataset)> {
    let (names, heading) = (table.columns[column].labels(), &table.heading);
    let vertex = |(row, name)| {
        find(name).ok_or_else(|| {
            table.fault(
                row,
                column,
                InputError::new(format!("the network has no vertex {}", quoted(name))),
            )
        })
    };
    let vertices: Vec<usize> = names.iter().enumerate().map(vertex).collect::<Result<_>>()?;
    let is_name = |&it: &usize| {
        it != column
            && options.rules != Rules::Recorded
            && matches!(heading.role(it), Role::Id | Role::Name)
    };
    let id = heading.find(options.id.as_ref())?.or((0..table.width()).find(is_name));
    let mut dataset = Dataset::new(
        options,
        InputKind::Table,
        Items::Graph { vertices: 0, edges: Vec::new() },
        format!("vertices from column {}", heading.label(column)),
    );
    (dataset.read_as.columns, dataset.read_as.id) =
        (heading.references(&[column]), id.map(|it| heading.reference(it)));
    let ids = id.map_or_else(
        || Arc::new(vertices.iter().map(|&it| streets.name(it)).collect()),
        |it| table.columns[it].labels(),
    );
    Ok((vertices, Dataset { ids: Some(ids), origin: table.origin.clone(), ..dataset }))
}

fn by_place(
    geometry: &Geometry,
    table: &Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Vec<usize>, Dataset)> {
    let metric = if geometry.is_on_earth { MetricName::Haversine } else { MetricName::L2 };
    let mut options = options.clone().metric(metric);
    if options.columns.is_empty() && table.heading.find_all(&["x".into(), "y".into()]).is_ok() {
        options = options.columns(if geometry.is_on_earth { ["y", "x"] } else { ["x", "y"] });
    }
    let dataset = points::read_chosen(
        table,
        &Selection::infer(table, &options, notices)?,
        &options,
        notices,
    )?;
    dataset
        .with_source(false, &mut Notices::default(), |_| Ok(()))
        .map_err(|it| dataset.locate(it))?;
    let places = match &dataset.items {
        Items::Points(rows, _) if rows.width == 2 => rows.values.as_chunks().0,
        _ => {
            return Err(
                InputError::new("a stop needs two coordinates").advise("name them with `columns`")
            );
        }
    };
    let (snaps, unit) = (geometry.snap(places)?, geometry.unit());
    let (row, &(_, farthest)) =
        snaps.iter().enumerate().max_by(|a, b| a.1.1.total_cmp(&b.1.1)).expect("there are stops");
    // A stop that is farther off than the network is wide has its axes swapped, or is in another system.
    let width = geometry
        .places
        .iter()
        .map(|it| geometry.distance(it, &geometry.places[0]))
        .fold(0.0, f64::max);
    let text = format!(
        "{} snapped to the nearest vertex; the farthest, at {}, moved {}{unit}",
        counted(snaps.len(), "stop"),
        table.origin.place(row),
        readable(farthest)
    );
    notices.add(farthest > width / 2.0, text);
    Ok((snaps.into_iter().map(|it| it.0).collect(), dataset))
}
