//! Hands a dataset to the solvers, as a space or a graph.
// A new metric or kind of item must be given its own arm.
#![deny(clippy::wildcard_enum_match_arm)]

use std::borrow::Cow;

use rayon::prelude::*;

use crate::abandon::checkpoint;
use crate::data::dataset::{Dataset, Items, Kind, NO_DISTANCE, Pool};
use crate::data::message::{Code, Notices, listed};
use crate::data::options::{ByRow, MetricName, TextMetric};
use crate::data::table::Rows;
use crate::graph::{Bump, Edge, Graph};
use crate::problem::Source;
use crate::space::norm::power;
use crate::space::{Angular, Cosine, DistanceMatrix, Hamming, Levenshtein, Powered};
use crate::{Error, Haversine, Metric, Minkowski, Result, Space};

impl Dataset {
    /// Runs `job` on the items. Approximations need `checks_triangles` for a guarantee on a matrix.
    pub(crate) fn with_source<T>(
        &self,
        checks_triangles: bool,
        notices: &mut Notices,
        job: impl FnOnce(Source<'_>) -> Result<T>,
    ) -> Result<T> {
        let (arena, power) = (Bump::new(), self.options().power);
        let unsupported = |reason: &str| Err(Error::Unsupported(reason.into()));
        let items = match &self.kind {
            Kind::OneSet(items) | Kind::TwoSets(Pool::Items(items), _) => items,
            Kind::TwoSets(Pool::Costs(_), _) => {
                return unsupported("a table of costs has no distances within a set");
            }
            Kind::Streets(_) => return unsupported("the distances along streets are not listed"),
            Kind::Shapes(_) => return unsupported("shapes have no distances"),
        };
        match items {
            Items::Points(rows, metric) => self.with_points(rows, *metric, notices, job),
            Items::Texts(texts, TextMetric::Hamming) => {
                job(Source::Space(&self.space(texts, Hamming)?))
            }
            Items::Texts(texts, TextMetric::Levenshtein) => {
                job(Source::Space(&self.space(texts, Levenshtein)?))
            }
            Items::Measured(len, measure) => {
                let rows: Vec<usize> = (0..*len).map(|item| self.kept.row(item)).collect();
                let is_first = self.sets().map(|it| &it.is_first[..]);
                job(Source::Space(&self.space(&rows, ByRow { measure, is_first })?))
            }
            Items::Cities(cities) => job(Source::Space(&self.space(&cities.places, cities.cost)?)),
            Items::Matrix(matrix) => {
                let is_metric = checks_triangles
                    && power.is_none_or(|it| it <= 1.0)
                    && obeys_triangle_inequality(matrix, notices);
                job(Source::Space(&Space::of_costs(matrix.len(), is_metric, |a, b| {
                    self.raised(matrix.distance(&a, &b))
                })))
            }
            Items::PartialMatrix(matrix) => job(Source::Graph(Graph::borrowing(
                &arena,
                matrix.len(),
                &self.raised_edges(&given_pairs(matrix))?,
            )?)),
            Items::Graph { vertices, edges } => {
                job(Source::Graph(Graph::borrowing(&arena, *vertices, &self.raised_edges(edges)?)?))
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
        let columns = self.variables.columns(self.options());
        let flat_norm = match metric {
            MetricName::Lp(p) if columns.is_none() => Some(p),
            MetricName::Random => Some(2.0),
            MetricName::Lp(_)
            | MetricName::Haversine
            | MetricName::Mahalanobis
            | MetricName::Angular
            | MetricName::Cosine
            | MetricName::Hamming
            | MetricName::Levenshtein
            | MetricName::Gower => None,
        };
        if let Some(p) = flat_norm {
            let (norm, power) = (Minkowski::new(p)?, self.options().power.unwrap_or(1.0));
            return job(Source::Space(&Space::from_shared(
                rows.values.clone(),
                rows.width,
                norm,
                power,
            )?));
        }
        if let (Some(singles), None) = (rows.values.as_singles(), &columns) {
            let points: Vec<&[f32]> = singles.chunks_exact(rows.width).collect();
            if metric == MetricName::Angular {
                return job(Source::Space(&self.space(&points, Angular)?));
            } else if metric == MetricName::Cosine {
                return job(Source::Space(&self.space(&points, Cosine)?));
            }
        }
        let (points, is_plain): (Vec<&[f64]>, _) = (rows.iter().collect(), columns.is_none());
        let columns = columns.unwrap_or_default();
        let metric: Box<dyn Metric<&[f64]> + Send> = match metric {
            MetricName::Lp(p) => Box::new(columns.fit(&points, Minkowski::new(p)?)?),
            MetricName::Haversine => Box::new(Haversine),
            MetricName::Angular if is_plain => Box::new(Angular),
            MetricName::Angular => Box::new(columns.fit(&points, Angular)?),
            MetricName::Cosine if is_plain => Box::new(Cosine),
            MetricName::Cosine => Box::new(columns.fit(&points, Cosine)?),
            MetricName::Mahalanobis => {
                let metric = match self.sets() {
                    Some(sets) => columns.fit_pooled_mahalanobis(
                        &points,
                        (0..points.len()).map(|it| sets.is_first[self.kept.row(it)]),
                    )?,
                    None => columns.fit_mahalanobis(&points)?,
                };
                self.tell_ignored(&metric.ignored_numbers(), notices);
                Box::new(metric)
            }
            MetricName::Gower => Box::new(columns.fit_gower(&points)?),
            MetricName::Hamming => Box::new(Hamming),
            MetricName::Levenshtein | MetricName::Random => {
                return Err(Error::Unsupported(format!("{metric} measures no numbers")));
            }
        };
        job(Source::Space(&self.space(&points, metric)?))
    }

    fn space<'a, T: Sync>(
        &self,
        items: &'a [T],
        metric: impl Metric<T> + Send + 'a,
    ) -> Result<Space<'a>> {
        match self.options().power {
            Some(power) => Space::new(items, Powered::new(metric, power)?),
            None => Space::new(items, metric),
        }
    }

    pub(crate) fn raised(&self, distance: f64) -> f64 {
        self.options().power.map_or(distance, |exponent| power(distance, exponent))
    }

    fn raised_edges<'e>(&self, edges: &'e [Edge]) -> Result<Cow<'e, [Edge]>> {
        if self.options().power.is_none() {
            return Ok(edges.into());
        }
        if let Some(edge) = edges.iter().find(|edge| edge.length < 0.0) {
            let (a, b) = (self.name(edge.ends().0), self.name(edge.ends().1));
            return Err(Error::parameter(
                "power",
                format!("the weight between {a} and {b} is negative"),
            ));
        }
        Ok(edges.iter().map(|&edge| Edge { length: self.raised(edge.length), ..edge }).collect())
    }

    fn tell_ignored(&self, columns: &[usize], notices: &mut Notices) {
        if !columns.is_empty() {
            let names = listed(columns.iter().map(|&it| self.column_name(it)));
            notices.note(
                Code::UnusedColumn,
                format!("columns left out as constant or collinear with earlier ones: {names}"),
            );
        }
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
        notices.note(
            Code::TriangleInequality,
            format!("the triangle inequality is checked only up to {MOST_ROWS} rows"),
        );
        return false;
    }
    let rows: Vec<Vec<f64>> =
        (0..len).map(|a| (0..len).map(|b| matrix.distance(&a, &b)).collect()).collect();
    let has_shortcut = |a: usize, b: usize| {
        checkpoint();
        let direct = rows[a][b] * (1.0 - 1e-12);
        rows[a].iter().zip(&rows[b]).fold(false, |found, (to, from)| found | (to + from < direct))
    };
    let broken = (0..len)
        .into_par_iter()
        .find_map_first(|b| Some(((0..b).find(|&a| has_shortcut(a, b))?, b)));
    if let Some((a, b)) = broken {
        notices.note(
            Code::TriangleInequality,
            format!("rows {a} and {b} break the triangle inequality"),
        );
    }
    broken.is_none()
}
