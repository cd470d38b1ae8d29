//! A metric by its name.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::data::message::{ErrorKind, InputError, Result};

/// A built-in metric, chosen at run time.
///
/// ```
/// use metric_matching::data::MetricName;
///
/// assert_eq!("manhattan".parse(), Ok(MetricName::Lp(1.0)));
/// assert_eq!(MetricName::Lp(3.0).to_string(), "lp:3");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum MetricName {
    /// `l1`, `l2`, `linf` or `lp:P`: [`Minkowski`](crate::Minkowski), for a P of at least 1.
    Lp(f64),
    /// `haversine`: [`Haversine`](crate::Haversine), in kilometres.
    Haversine,
    /// `mahalanobis`: [`Mahalanobis`](crate::space::Mahalanobis), fitted to all rows.
    Mahalanobis,
    /// `angular`: [`Angular`](crate::space::Angular), in radians.
    Angular,
    /// `hamming`: [`Hamming`](crate::space::Hamming), over columns or the characters of one.
    Hamming,
    /// `levenshtein`: [`Levenshtein`](crate::space::Levenshtein).
    Levenshtein,
    /// `gower`: [`Gower`](crate::space::Gower), over numbers and categories.
    Gower,
    /// `random`: [`Random`](crate::space::Random), which measures no column.
    Random,
    /// `cosine`: 1 less the cosine of the angle. It breaks the triangle inequality.
    Cosine,
}

/// The metrics that compare two texts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextMetric {
    Hamming,
    Levenshtein,
}

impl MetricName {
    pub(crate) const L2: Self = Self::Lp(2.0);

    const NAMES: [(&str, Self); 15] = [
        ("l2", Self::L2),
        ("l1", Self::Lp(1.0)),
        ("linf", Self::Lp(f64::INFINITY)),
        ("haversine", Self::Haversine),
        ("mahalanobis", Self::Mahalanobis),
        ("angular", Self::Angular),
        ("cosine", Self::Cosine),
        ("hamming", Self::Hamming),
        ("levenshtein", Self::Levenshtein),
        ("gower", Self::Gower),
        ("random", Self::Random),
        ("euclidean", Self::L2),
        ("manhattan", Self::Lp(1.0)),
        ("cityblock", Self::Lp(1.0)),
        ("chebyshev", Self::Lp(f64::INFINITY)),
    ];

    pub(crate) fn on_text(self) -> Option<TextMetric> {
        match self {
            Self::Hamming => Some(TextMetric::Hamming),
            Self::Levenshtein => Some(TextMetric::Levenshtein),
            Self::Lp(_)
            | Self::Haversine
            | Self::Mahalanobis
            | Self::Angular
            | Self::Cosine
            | Self::Gower
            | Self::Random => None,
        }
    }

    /// Whether the input is read as text, with no search for numbers.
    pub(crate) fn compares_text(self) -> bool {
        self.on_text().is_some() || self == Self::Random
    }

    /// Whether its columns can be categories, be scaled and have their gaps filled.
    pub(crate) fn takes_variables(self) -> bool {
        match self {
            Self::Lp(_) | Self::Mahalanobis | Self::Angular | Self::Cosine | Self::Gower => true,
            Self::Haversine | Self::Hamming | Self::Levenshtein | Self::Random => false,
        }
    }

    /// The unit of its distances, unless that is the data's own.
    pub(crate) fn unit(self) -> Option<&'static str> {
        match self {
            Self::Haversine => Some("km"),
            Self::Angular => Some("radians"),
            Self::Lp(_) | Self::Mahalanobis | Self::Hamming | Self::Levenshtein => None,
            Self::Cosine | Self::Gower | Self::Random => None,
        }
    }
}

impl From<TextMetric> for MetricName {
    fn from(metric: TextMetric) -> Self {
        match metric {
            TextMetric::Hamming => Self::Hamming,
            TextMetric::Levenshtein => Self::Levenshtein,
        }
    }
}

impl FromStr for MetricName {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        let refusal = |cause: String| InputError::new(cause).of_kind(ErrorKind::Usage);
        let name = name.to_ascii_lowercase();
        if let Some(p) = name.strip_prefix("lp:") {
            return match p.parse() {
                Ok(p) if p >= 1.0 => Ok(Self::Lp(p)),
                _ => Err(refusal("lp:P is a metric only for a number P of at least 1".into())),
            };
        }
        let known = Self::NAMES.iter().find(|it| it.0 == name).map(|it| it.1);
        let names = || Self::NAMES.map(|it| it.0).join(", ");
        known.ok_or_else(|| refusal(format!("choose lp:P, {}", names())))
    }
}

impl fmt::Display for MetricName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::Lp(1.0) => "l1",
            Self::Lp(2.0) => "l2",
            Self::Lp(f64::INFINITY) => "linf",
            Self::Lp(p) => return write!(f, "lp:{p}"),
            Self::Haversine => "haversine",
            Self::Mahalanobis => "mahalanobis",
            Self::Angular => "angular",
            Self::Cosine => "cosine",
            Self::Hamming => "hamming",
            Self::Levenshtein => "levenshtein",
            Self::Gower => "gower",
            Self::Random => "random",
        })
    }
}

impl TryFrom<String> for MetricName {
    type Error = InputError;

    fn try_from(name: String) -> Result<Self, InputError> {
        name.parse()
    }
}

impl From<MetricName> for String {
    fn from(metric: MetricName) -> Self {
        metric.to_string()
    }
}
