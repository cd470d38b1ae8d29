//! What the user says about a file. A certificate stores it, so that `verify` reads alike.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use super::number::Decimal;
use super::table::Separator;
use super::text::encoding_named;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Reading the input")]
pub struct ReadOptions {
    /// l2, l1, linf, lp:P, haversine, mahalanobis, angular, hamming or levenshtein
    /// [default: l2, or haversine for columns named as latitude and longitude]
    #[arg(long, short)]
    pub metric: Option<MetricName>,
    /// The column that names the rows, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    pub id: Option<String>,
    /// The columns to measure: names, numbers from 1 or ranges such as 2-5
    /// [default: the numeric ones, less ids and indexes]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// What the file holds [default: detected]
    #[arg(long, value_name = "KIND")]
    pub input: Option<InputKind>,
    /// The first row names the columns [default: detected]
    #[arg(long)]
    pub header: bool,
    /// The first row is data
    #[arg(long, conflicts_with = "header")]
    pub no_header: bool,
    /// What separates cells [default: detected]
    #[arg(long)]
    pub delimiter: Option<Separator>,
    /// The decimal mark; the other mark may then group thousands [default: detected]
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// The code page, such as windows-1251 or shift_jis [default: UTF-8 or UTF-16]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<String>,
    /// Lines to pass over, counted from 1, such as 1-3,7
    #[arg(long, value_name = "LINES", value_delimiter = ',', value_parser = line_range)]
    pub skip_lines: Vec<RangeInclusive<usize>>,
    /// Set from `solve --group`.
    #[arg(skip)]
    pub group: Option<String>,
    /// Set from `overlap --shape`.
    #[arg(skip)]
    pub shape: Option<ShapeKind>,
}

impl ReadOptions {
    /// Whether there is a header, if the user has said.
    pub fn has_header(&self) -> Option<bool> {
        (self.header || self.no_header).then_some(self.header)
    }

    /// Whether an option was given that only rows of items can honour.
    pub fn implies_table(&self) -> bool {
        self.metric.is_some() || self.shape.is_some() || self.named_columns().next().is_some()
    }

    /// Every column that the user has referred to.
    pub fn named_columns(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().chain(&self.id).chain(&self.group).map(String::as_str)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum InputKind {
    /// One item a row, as delimited text or .npy
    #[value(alias = "points")]
    Table,
    /// Distances: the full square or one triangle, as delimited text or .npy
    Matrix,
    /// Weighted edges, as delimited text, "n m" or DIMACS
    Edges,
    /// A symmetric TSPLIB instance
    Tsplib,
    /// One text a line
    Lines,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ShapeKind {
    /// The centre, then the radius
    Ball,
    /// The low corner, then the high corner
    Box,
    /// The corners of a convex polygon in order: x1, y1, x2, y2, …
    Polygon,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum MetricName {
    Lp(f64),
    Haversine,
    Mahalanobis,
    Angular,
    Hamming,
    Levenshtein,
}

impl MetricName {
    pub const L2: Self = Self::Lp(2.0);

    /// The first name of each metric is the one that is printed.
    const NAMES: [(&str, Self); 11] = [
        ("l2", Self::L2),
        ("l1", Self::Lp(1.0)),
        ("linf", Self::Lp(f64::INFINITY)),
        ("haversine", Self::Haversine),
        ("mahalanobis", Self::Mahalanobis),
        ("angular", Self::Angular),
        ("hamming", Self::Hamming),
        ("levenshtein", Self::Levenshtein),
        ("euclidean", Self::L2),
        ("manhattan", Self::Lp(1.0)),
        ("chebyshev", Self::Lp(f64::INFINITY)),
    ];

    pub fn compares_text(self) -> bool {
        matches!(self, Self::Hamming | Self::Levenshtein)
    }
}

impl FromStr for MetricName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.to_ascii_lowercase();
        if let Some(p) = name.strip_prefix("lp:") {
            return match p.parse() {
                Ok(p) if p >= 1.0 => Ok(Self::Lp(p)),
                _ => Err("lp:P is a metric only for a number P of at least 1".into()),
            };
        }
        let known = Self::NAMES.iter().find(|it| it.0 == name).map(|it| it.1);
        known.ok_or_else(|| format!("choose lp:P, {}", Self::NAMES.map(|it| it.0).join(", ")))
    }
}

impl fmt::Display for MetricName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (Self::NAMES.iter().find(|it| it.1 == *self), self) {
            (None, Self::Lp(p)) => write!(f, "lp:{p}"),
            (named, _) => f.write_str(named.map_or("", |it| it.0)),
        }
    }
}

impl TryFrom<String> for MetricName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl From<MetricName> for String {
    fn from(metric: MetricName) -> Self {
        metric.to_string()
    }
}

/// Reads `7` or `2-5`, counted from 1.
pub fn parse_range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
    (1 <= first && first <= last).then_some(first..=last)
}

fn line_range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    parse_range(text).ok_or("give a line number from 1, or a range such as 2-5")
}

fn encoding(label: &str) -> Result<String, String> {
    encoding_named(label).map(|_| label.to_owned()).map_err(|error| error.to_string())
}
