//! Hands a dataset to the solvers, as a space or a graph.
// A new metric or kind of item must be given its own arm.
#![deny(clippy::wildcard_enum_match_arm)]

use rayon::prelude::*;

use super::dataset::Dataset;
use super::items::{Items, NO_DISTANCE};
use super::metric::{MetricName, TextMetric};
use super::notice::Notices;
use super::phrases::listed;
use super::rows::Rows;
use crate::exact::Source;
use crate::graph::{Bump, Edge, Graph};
use crate::space::{Angular, DistanceMatrix, Hamming, Levenshtein, Mahalanobis};
use crate::{Error, Haversine, Metric, Minkowski, Result, Space};

impl Dataset {
    /// Runs `job` on the items. Approximations need `checks_triangles` for a guarantee on a matrix.
    pub(crate) fn with_source<T>(
        &self,
        checks_triangles: bool,
        notices: &mut Notices,
        job: impl FnOnce(Source<'_>) -> Result<T>,
    ) -> Result<T> {
        let arena = Bump::new();
        match &self.items {
            Items::Points(rows, metric) => self.with_points(rows, *metric, notices, job),
            Items::Texts(texts, TextMetric::Hamming) => {
                job(Source::Space(&Space::new(texts, Hamming)?))
            }
            Items::Texts(texts, TextMetric::Levenshtein) => {
                job(Source::Space(&Space::new(texts, Levenshtein)?))
            }
            Items::Cities(cities) => job(Source::Space(&Space::new(&cities.places, cities.cost)?)),
            Items::Matrix(matrix) => {
                let is_metric = checks_triangles && obeys_triangle_inequality(matrix, notices);
                job(Source::Space(&Space::from_fn(matrix.len(), is_metric, |a, b| {
                    matrix.distance(&a, &b)
                })))
            }
            Items::PartialMatrix(matrix) => {
                let graph = Graph::new_in(&arena, matrix.len(), &given_pairs(matrix))?;
                job(Source::Graph(graph))
            }
            Items::Graph { vertices, edges } => {
                job(Source::Graph(Graph::new_in(&arena, *vertices, edges)?))
            }
            Items::Balls(_) | Items::Boxes(_) | Items::Polygons(_) => {
                Err(Error::Unsupported("shapes have no distances".into()))
            }
        }
    }

    fn with_points<T>(
        &self,
        rows: &Rows,
        metric: MetricName,
        notices: &mut Notices,
        job: impl FnOnce(Source<'_>) -> Result<T>,
    ) -> Result<T> {
        let is_flat = matches!(metric, MetricName::Lp(_));
        let points: Vec<&[f64]> = if is_flat { Vec::new() } else { rows.iter().collect() };
        let space = match metric {
            MetricName::Lp(p) => {
                Space::from_shared(rows.values.clone(), rows.width, Minkowski::new(p)?)?
            }
            MetricName::Haversine => Space::new(&points, Haversine)?,
            MetricName::Angular => Space::new(&points, Angular)?,
            MetricName::Mahalanobis => Space::new(&points, self.fit(&points, notices)?)?,
            MetricName::Hamming => Space::new(&points, Hamming)?,
            MetricName::Levenshtein => {
                return Err(Error::Unsupported("levenshtein needs text".into()));
            }
        };
        job(Source::Space(&space))
    }

    fn fit(&self, points: &[&[f64]], notices: &mut Notices) -> Result<Mahalanobis> {
        let metric = Mahalanobis::fit(points)?;
        if !metric.ignored_columns().is_empty() {
            let names = listed(metric.ignored_columns().iter().map(|&it| self.column_name(it)));
            notices.note(format!(
                "columns left out as constant or collinear with earlier ones: {names}"
            ));
        }
        Ok(metric)
    }
}

fn given_pairs(matrix: &DistanceMatrix) -> Vec<Edge> {
    let pairs = (0..matrix.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let edges = pairs.map(|(a, b)| Edge::new(a, b, matrix.distance(&a, &b)));
    edges.filter(|edge| edge.length() < NO_DISTANCE).collect()
}

/// Whether every triangle can be checked, and holds.
fn obeys_triangle_inequality(matrix: &DistanceMatrix, notices: &mut Notices) -> bool {
    /// The check takes cubic time: about a second here.
    const MOST_ROWS: usize = 2000;
    let len = matrix.len();
    if len > MOST_ROWS {
        notices.note(format!("the triangle inequality is checked only up to {MOST_ROWS} rows"));
        return false;
    }
    let rows: Vec<Vec<f64>> =
        (0..len).map(|a| (0..len).map(|b| matrix.distance(&a, &b)).collect()).collect();
    let has_shortcut = |a: usize, b: usize| {
        let direct = rows[a][b] * (1.0 - 1e-12);
        rows[a].iter().zip(&rows[b]).fold(false, |found, (to, from)| found | (to + from < direct))
    };
    let broken = (0..len)
        .into_par_iter()
        .find_map_first(|b| Some(((0..b).find(|&a| has_shortcut(a, b))?, b)));
    if let Some((a, b)) = broken {
        notices.note(format!("rows {a} and {b} break the triangle inequality"));
    }
    broken.is_none()
}
