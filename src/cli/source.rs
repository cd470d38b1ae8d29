//! Hands what was read to the library, as a space or a graph.

use metric_matching::exact::{Certificate, Verified};
use metric_matching::graph::{Bump, Graph, Pair};
use metric_matching::space::{Angular, Hamming, Levenshtein, Mahalanobis};
use metric_matching::{Error, Haversine, Matcher, Matching, Metric, Minkowski, Result, Space};
use rayon::prelude::*;

use super::console::Console;
use crate::io::certificate::{Conditions, Objective};
use crate::io::dataset::{Dataset, Items};
use crate::io::error::listed;
use crate::io::options::MetricName;

pub enum Source<'a> {
    Space(Space<'a>),
    Graph(Graph<'a>),
}

impl Source<'_> {
    pub fn solve(&self, matcher: &Matcher<'_>) -> Result<Matching> {
        match self {
            Self::Space(space) => matcher.solve_space(space),
            Self::Graph(graph) => matcher.solve_graph(graph),
        }
    }

    pub fn verify(
        &self,
        matcher: &Matcher<'_>,
        pairs: &[Pair],
        duals: &Certificate,
    ) -> Result<Verified> {
        match self {
            Self::Space(space) => matcher.verify_space(space, pairs, duals),
            Self::Graph(graph) => matcher.verify_graph(graph, pairs, duals),
        }
    }
}

/// Takes the items out of `dataset`, so that they are not held twice, and runs `job` on them.
pub fn with_source<T>(
    dataset: &mut Dataset,
    console: Console,
    job: impl FnOnce(&Source<'_>) -> Result<T>,
) -> Result<T> {
    match dataset.take_items() {
        Items::Points(rows, MetricName::Lp(p)) => job(&Source::Space(Space::from_coordinates(
            rows.values,
            rows.width,
            Minkowski::new(p)?,
        )?)),
        Items::Points(rows, metric) => {
            let rows: Vec<&[f64]> = rows.iter().collect();
            job(&Source::Space(match metric {
                MetricName::Haversine => Space::new(&rows, Haversine)?,
                MetricName::Angular => Space::new(&rows, Angular)?,
                MetricName::Mahalanobis => Space::new(&rows, fit(&rows, dataset, console)?)?,
                _ => Space::new(&rows, Hamming)?,
            }))
        }
        Items::Texts(texts, MetricName::Hamming) => {
            job(&Source::Space(Space::new(&texts, Hamming)?))
        }
        Items::Texts(texts, _) => job(&Source::Space(Space::new(&texts, Levenshtein)?)),
        Items::Cities(cities) => job(&Source::Space(Space::new(&cities.places, cities.cost)?)),
        Items::Matrix(matrix) => job(&Source::Space(Space::from_matrix(&matrix))),
        Items::Graph { vertices, edges } => {
            let arena = Bump::new();
            let graph = Graph::new_in(&arena, vertices, &edges)?;
            drop(edges);
            job(&Source::Graph(graph))
        }
        Items::Balls(_) | Items::Boxes(_) | Items::Polygons(_) => {
            Err(Error::Unsupported("shapes have no distances".into()))
        }
    }
}

/// Gives the approximations their guarantees on a matrix, if every triangle in it can be checked.
pub fn check_triangles(dataset: &mut Dataset, console: Console) {
    const MOST_ROWS: usize = 2000;
    let Items::Matrix(matrix) = &dataset.items else { return };
    let len = matrix.len();
    if len > MOST_ROWS {
        return console
            .note(format_args!("the triangle inequality is checked only up to {MOST_ROWS} rows"));
    }
    let rows: Vec<Vec<f64>> =
        (0..len).map(|a| (0..len).map(|b| matrix.distance(&a, &b)).collect()).collect();
    let has_shortcut = |a: usize, b: usize| {
        let direct = rows[a][b] * (1.0 - 1e-12);
        rows[a].iter().zip(&rows[b]).fold(false, |found, (to, from)| found | (to + from < direct))
    };
    match (0..len)
        .into_par_iter()
        .find_map_first(|b| Some(((0..b).find(|&a| has_shortcut(a, b))?, b)))
    {
        Some((a, b)) => {
            console.note(format_args!("rows {a} and {b} break the triangle inequality"))
        }
        None => dataset.items = Items::Matrix(matrix.clone().assume_metric()),
    }
}

fn fit(rows: &[&[f64]], dataset: &Dataset, console: Console) -> Result<Mahalanobis> {
    let metric = Mahalanobis::fit(rows)?;
    if !metric.ignored_columns().is_empty() {
        let names = listed(metric.ignored_columns().iter().map(|&it| dataset.column_name(it)));
        console.note(format_args!(
            "columns left out as constant or collinear with earlier ones: {names}"
        ));
    }
    Ok(metric)
}

/// A matcher under these side conditions. Solving and verifying both start from it.
pub fn matcher<'a>(conditions: &Conditions, dataset: &Dataset) -> Matcher<'a> {
    let objective = match conditions.objective {
        Objective::Total => metric_matching::Objective::Total,
        Objective::Bottleneck => metric_matching::Objective::Bottleneck,
    };
    let mut matcher = Matcher::new()
        .objective(objective)
        .leave_out(conditions.leave_out)
        .forbid(conditions.forbid.iter().copied());
    if let Some(distance) = conditions.max_distance {
        matcher = matcher.max_distance(distance);
    }
    match &dataset.groups {
        Some(groups) => matcher.groups(groups),
        None => matcher,
    }
}
