//! Puts stops on a network.

use std::sync::Arc;

use super::items::{self, empty};
use crate::data::dataset::{Dataset, Geometry, Items, Kind, Place, Streets};
use crate::data::message::{Code, InputError, Notices, Result, counted, quoted, readable};
use crate::data::plan::{Content, Part, Plan, misfit};
use crate::data::table::{Rows, Table};
use crate::{Haversine, Space};

pub(crate) fn place_stops(
    network: Dataset,
    Part { table, plan, .. }: &Part,
    notices: &mut Notices,
) -> Result<Dataset> {
    let Kind::Streets(mut streets) = network.kind else { return Err(misfit()) };
    let (vertices, mut dataset) = match (&plan.content, &streets.geometry) {
        _ if table.len() == 0 => (Vec::new(), empty(plan)?),
        (Content::Vertices, _) => by_name(&streets, table, plan)?,
        (Content::Items, Some(geometry)) => by_place(geometry, table, plan, notices)?,
        _ => return Err(misfit()),
    };
    let on_earth = streets.geometry.as_ref().filter(|it| it.is_on_earth);
    dataset.other_places = on_earth
        .map(|it| Rows::new(vertices.iter().flat_map(|&vertex| it.places[vertex]).collect(), 2));
    dataset.description +=
        &format!("\n{}: {}", network.file.as_deref().unwrap_or("the network"), network.description);
    streets.stops = Some(vertices);
    Ok(Dataset {
        kind: Kind::Streets(streets),
        other_plan: Some(Box::new(network.plan)),
        ..dataset
    })
}

fn by_name(streets: &Streets, table: &Table, plan: &Plan) -> Result<(Vec<usize>, Dataset)> {
    let ((columns, id), find) = (plan.columns(&table.heading)?, streets.directory());
    let &column = columns.first().ok_or_else(misfit)?;
    let vertices = table.read_cells(column, |_, name| {
        find(name)
            .ok_or_else(|| InputError::new(format!("the network has no vertex {}", quoted(name))))
    })?;
    let names = || Arc::new(vertices.iter().map(|&it| streets.name(it)).collect());
    let ids = Some(id.map_or_else(names, |it| table.columns[it].labels()));
    let description = format!("vertices from column {}", table.heading.label(column));
    let dataset = Dataset::new(
        plan,
        Kind::OneSet(Items::Graph { vertices: 0, edges: Vec::new() }),
        description,
    );
    Ok((vertices, Dataset { ids, origin: table.origin.clone(), ..dataset }))
}

fn by_place(
    geometry: &Geometry,
    table: &Table,
    plan: &Plan,
    notices: &mut Notices,
) -> Result<(Vec<usize>, Dataset)> {
    let dataset = items::read(table, &[], plan, notices)?;
    let places: &[Place] = match dataset.items() {
        Some(Items::Points(rows, _)) if rows.width == 2 && rows.len() == table.len() => {
            rows.values.as_chunks().0
        }
        _ => {
            return Err(
                InputError::new("a stop needs two coordinates").advise("name them with `columns`")
            );
        }
    };
    if geometry.is_on_earth {
        Space::new(places, Haversine).map_err(|it| dataset.locate(it))?;
    }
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
    notices.add(Code::Snapped, farthest > width / 2.0, text);
    Ok((snaps.into_iter().map(|it| it.0).collect(), dataset))
}
