//! Whether stops are given by the names of their vertices or by their places, and in which columns.

use super::items::{self, measure_all_columns};
use super::lexicon::{JUNCTIONS, PLANE_AXES, Role};
use super::{places, summary};
use crate::data::dataset::Streets;
use crate::data::message::{Code, InputError, Notices, Result};
use crate::data::options::{InputKind, MetricName, ReadOptions};
use crate::data::plan::{Content, Plan};
use crate::data::table::Table;

pub(crate) fn stops(
    streets: &Streets,
    table: &mut Table,
    plan: &mut Plan,
    notices: &mut Notices,
) -> Result<()> {
    if table.len() == 0 {
        return Ok(());
    }
    summary::remove(table, plan, notices);
    measure_all_columns(table, &mut plan.options);
    let (heading, options) = (&table.heading, &mut plan.options);
    if let Some(column) = vertex_column(streets, table, options, notices)? {
        let is_name =
            |&it: &usize| it != column && matches!(heading.role(it), Role::Id | Role::Name);
        let id = heading.find(options.id.as_ref())?.or((0..table.width()).find(is_name));
        options.input = Some(InputKind::Table);
        plan.take(Content::Vertices, table, &[column], id);
        return Ok(());
    }
    let is_on_earth = streets.geometry.as_ref().is_some_and(|it| it.is_on_earth);
    options.metric = Some(if is_on_earth { MetricName::Haversine } else { MetricName::L2 });
    if options.columns.is_empty() && heading.find_all(&["x".into(), "y".into()]).is_ok() {
        options.columns = if is_on_earth { ["y", "x"] } else { ["x", "y"] }.map(Into::into).into();
    }
    items::plan(table, plan, notices).map(drop)
}

/// The column that names the stops' vertices, unless they are to be found by their places.
fn vertex_column(
    streets: &Streets,

    table: &Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<usize>> {
    let (heading, find) = (&table.heading, streets.directory());
    let stated = heading.find_all(&options.columns)?;
    let known =
        |column: usize| table.columns[column].sample().filter(|it| find(it).is_some()).count();
    let is_named = |&it: &usize| JUNCTIONS.is_in(heading.name(it));
    let is_axis = |it: usize| {
        matches!(heading.role(it), Role::Latitude | Role::Longitude | Role::Axis)
            || PLANE_AXES.is_name(heading.name(it))
    };
    let is_coordinate = |&it: &usize| {
        places::holds_points(table, it)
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
            format!("columns {} all name vertices", heading.listed(&ranked))
        };
        notices
            .warn(
                Code::Kind,
                format!("{doubt}, so the stops are taken from column {}", heading.label(best)),
            )
            .advise("name it with `columns`");
    }
    Ok(Some(best))
}
