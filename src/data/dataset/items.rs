//! What is paired, and what prices a pair.

use super::cities::Cities;
use crate::data::options::{Measure, MetricName, Missing, ReadOptions, TextMetric};
use crate::data::table::Rows;
use crate::graph::Edge;
use crate::space::{Columns, DistanceMatrix, Random};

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
}

/// What prices the pairs of two sets.
#[derive(Debug)]
pub(crate) enum Pool {
    /// Those of both sets.
    Items(Items),
    /// The rows against the columns. Infinity forbids a pair.
    Costs(Rows),
}

#[derive(Debug)]
pub(crate) enum Shapes {
    Balls(Rows),
    Boxes(Rows),
    Polygons(Vec<Vec<[f64; 2]>>),
}

impl Items {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Points(rows, _) => rows.len(),
            Self::Texts(texts, _) => texts.len(),
            Self::Cities(cities) => cities.places.len(),
            Self::Matrix(matrix) | Self::PartialMatrix(matrix) => matrix.len(),
            Self::Graph { vertices: len, .. } | Self::Measured(len, _) => *len,
        }
    }

    /// The name of what prices or joins a pair.
    pub(crate) fn measure(&self) -> String {
        match self {
            Self::Points(_, metric) => metric.to_string(),
            Self::Texts(_, metric) => MetricName::from(*metric).to_string(),
            Self::Cities(cities) => format!("tsplib:{}", cities.cost.name()),
            Self::Matrix(_) | Self::PartialMatrix(_) => "matrix".into(),
            Self::Graph { .. } => "edges".into(),
            Self::Measured(..) => "custom".into(),
        }
    }

    /// The metric, if the user could have named another.
    pub(crate) fn metric(&self) -> Option<MetricName> {
        match self {
            Self::Points(_, metric) => Some(*metric),
            Self::Texts(_, metric) => Some((*metric).into()),
            Self::Measured(..) => Some(MetricName::Random),
            Self::Cities(_) | Self::Matrix(_) | Self::PartialMatrix(_) | Self::Graph { .. } => None,
        }
    }

    /// Items that no column measures: for the caller's measure, or else for a random pairing.
    pub(crate) fn unmeasured(len: usize, options: &ReadOptions) -> Self {
        if let Some(measure) = &options.measure {
            return Self::Measured(len, measure.clone());
        }
        let places = (0..len).flat_map(|item| Random::new(options.seed.unwrap_or(0)).place(item));
        Self::Points(Rows::new(places.collect(), 2), MetricName::Random)
    }
}

/// What is known of the measured columns beyond their numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Variables {
    /// Which of them are categories. Their levels are numbered in order of appearance.
    pub(crate) categories: Vec<usize>,
    /// One for each, or none.
    pub(crate) weights: Vec<f64>,
    /// Whether some values are missing, and so NaN.
    pub(crate) has_gaps: bool,
}

impl Variables {
    /// How to measure them, unless they are plain numbers.
    pub(crate) fn columns(&self, options: &ReadOptions) -> Option<Columns> {
        let mut columns = Columns::new();
        if !self.categories.is_empty() {
            columns = columns.categories(self.categories.iter().copied());
        }
        if !self.weights.is_empty() {
            columns = columns.weights(self.weights.iter().copied());
        }
        if options.standardize {
            columns = columns.standardize();
        }
        if self.has_gaps && options.missing == Some(Missing::Mean) {
            columns = columns.fill_missing();
        }
        Some(columns).filter(|it| *it != Columns::new())
    }
}
