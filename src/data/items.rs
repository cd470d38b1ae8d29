//! What is paired, and what prices a pair.

use super::choices::ShapeKind;
use super::cities::Cities;
use super::error::{InputError, Result};
use super::measure::Measure;
use super::metric::{MetricName, TextMetric};
use super::notice::Notices;
use super::options::ReadOptions;
use super::phrases::counted;
use super::rows::Rows;
use super::streets::Streets;
use crate::graph::Edge;
use crate::random::fresh_seed;
use crate::space::{DistanceMatrix, Random};

/// What a partial matrix stores for a pair that has no distance. No number that is read reaches it.
pub(crate) const NO_DISTANCE: f64 = 1e295;

#[derive(Debug)]
pub(crate) enum Items {
    /// Never under Levenshtein's metric. Under `random`, the places that the seed gives.
    Points(Rows, MetricName),
    Texts(Vec<String>, TextMetric),
    /// So many, at the caller's own distances.
    Measured(usize, Measure),
    Cities(Cities),
    Matrix(DistanceMatrix),
    /// A matrix in which [`NO_DISTANCE`] forbids a pair.
    PartialMatrix(DistanceMatrix),
    Graph {
        vertices: usize,
        edges: Vec<Edge>,
    },
    /// Between two sets: the rows, and then the columns. Infinity forbids a pair.
    Costs(Rows),
    /// Its stops, or else its vertices.
    Streets(Box<Streets>),
    Balls(Rows),
    Boxes(Rows),
    Polygons(Vec<Vec<[f64; 2]>>),
}

impl Items {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Points(rows, _) | Self::Balls(rows) | Self::Boxes(rows) => rows.len(),
            Self::Texts(texts, _) => texts.len(),
            Self::Cities(cities) => cities.places.len(),
            Self::Matrix(matrix) | Self::PartialMatrix(matrix) => matrix.len(),
            Self::Graph { vertices: len, .. } | Self::Measured(len, _) => *len,
            Self::Costs(costs) => costs.len() + costs.width,
            Self::Streets(it) => it.stops.as_ref().map_or(it.network.len, Vec::len),
            Self::Polygons(polygons) => polygons.len(),
        }
    }

    /// The name of what prices or joins a pair.
    pub(crate) fn measure(&self) -> String {
        match self {
            Self::Points(_, metric) => metric.to_string(),
            Self::Texts(_, metric) => MetricName::from(*metric).to_string(),
            Self::Cities(cities) => format!("tsplib:{}", cities.cost.name()),
            Self::Matrix(_) | Self::PartialMatrix(_) | Self::Costs(_) => "matrix".into(),
            Self::Graph { .. } => "edges".into(),
            Self::Measured(..) => "custom".into(),
            Self::Streets(_) => "network".into(),
            Self::Balls(_) => "ball".into(),
            Self::Boxes(_) => "box".into(),
            Self::Polygons(_) => "polygon".into(),
        }
    }

    /// The metric, if the user could have named another.
    pub(crate) fn metric(&self) -> Option<MetricName> {
        match self {
            Self::Points(_, metric) => Some(*metric),
            Self::Texts(_, metric) => Some((*metric).into()),
            Self::Measured(..) => Some(MetricName::Random),
            Self::Cities(_) | Self::Matrix(_) | Self::PartialMatrix(_) | Self::Graph { .. } => None,
            Self::Balls(_)
            | Self::Boxes(_)
            | Self::Polygons(_)
            | Self::Costs(_)
            | Self::Streets(_) => None,
        }
    }

    pub(crate) fn are_shapes(&self) -> bool {
        matches!(self, Self::Balls(_) | Self::Boxes(_) | Self::Polygons(_))
    }

    /// Items that no column measures: for the caller's measure, or else a random pairing. The latter
    /// draws a seed into `options` unless they have one.
    pub(crate) fn unmeasured(len: usize, options: &mut ReadOptions, notices: &mut Notices) -> Self {
        if let Some(measure) = &options.measure {
            return Self::Measured(len, measure.clone());
        }
        let seed = *options.seed.get_or_insert_with(|| {
            // Short enough to type.
            let seed = fresh_seed() % 1_000_000_000;
            notices
                .note("a new seed is drawn")
                .advise(format!("`seed {seed}` repeats this pairing"));
            seed
        });
        let places = (0..len).flat_map(|item| Random::new(seed).place(item));
        Self::Points(Rows::new(places.collect(), 2), MetricName::Random)
    }

    /// Rows of numbers as the shapes, or else the points, that the user says they are.
    pub(crate) fn from_rows(
        rows: Rows,
        shape: Option<ShapeKind>,
        metric: MetricName,
    ) -> Result<Self> {
        let (width, found) = (rows.width, counted(rows.width, "column"));
        let needed = match (shape, metric) {
            (Some(ShapeKind::Ball), _) if width >= 2 => return Ok(Self::Balls(rows)),
            (Some(ShapeKind::Box), _) if width % 2 == 0 => return Ok(Self::Boxes(rows)),
            (Some(ShapeKind::Polygon), _) if width % 2 == 0 => {
                return Ok(Self::Polygons(rows.iter().map(|it| it.as_chunks().0.into()).collect()));
            }
            (Some(ShapeKind::Ball), _) => "a ball needs a centre and then a radius",
            (Some(ShapeKind::Box), _) => "a box needs a low corner and then a high corner",
            (Some(ShapeKind::Polygon), _) => "a polygon needs an x and a y for each corner",
            (None, MetricName::Haversine) if width != 2 => {
                "haversine needs a latitude and a longitude"
            }
            (None, MetricName::Levenshtein) => "levenshtein needs text",
            (None, _) => return Ok(Self::Points(rows, metric)),
        };
        Err(InputError::new(format!("{needed}, not {found} of numbers")).advise("see `columns`"))
    }
}
