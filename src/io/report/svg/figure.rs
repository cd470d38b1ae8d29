//! Places the items in the plane, and says how.

use std::f64::consts::TAU;

use super::flatten::{principal_components, scale_distances};
use super::map::Map;
use super::spot::Spot;
use crate::Metric;
use crate::data::dataset::{Dataset, Items, Kind, Pool, Shapes};
use crate::data::message::Notices;
use crate::data::options::{InputKind, MetricName, TextMetric};
use crate::data::table::Rows;
use crate::space::{Hamming, Levenshtein};

#[derive(Debug, Default)]
pub(crate) struct Figure {
    pub(super) spots: Vec<Spot>,
    /// How the items were placed.
    pub(super) caption: String,
    /// Whether the axes may be scaled apart, as when their units differ.
    pub(super) is_stretched: bool,
    /// The projection, and the latitudes and longitudes.
    pub(super) map: Option<(Map, Rows)>,
    /// One for each item, if the items are shapes.
    pub(super) outlines: Vec<Outline>,
}

#[derive(Debug)]
pub(super) enum Outline {
    Circle { radius: f64 },
    Polygon(Vec<Spot>),
}

impl Figure {
    pub(crate) fn new(dataset: &Dataset) -> Self {
        const SCALED: &str = "placed by multidimensional scaling, so lengths are approximate";
        let len = dataset.kind.len();
        let axes =
            format!("column {} across, {} up", dataset.column_name(0), dataset.column_name(1));
        let plain =
            |spots, caption: &str| Self { spots, caption: caption.into(), ..Self::default() };
        let around = || {
            let spots = (0..len).map(|at| (TAU * at as f64 / len as f64).sin_cos().into());
            match dataset.offset() > 0 && dataset.kept.dropped.is_empty() {
                true => Self::of_two_lists(dataset.offset(), len),
                false => plain(spots.collect(), "vertices on a circle, clockwise in order"),
            }
        };
        let items = match (&dataset.kind, &dataset.display) {
            (_, Some(display)) => {
                return Self::of_points(display, false, "at the file's display coordinates");
            }
            (Kind::OneSet(items) | Kind::TwoSets(Pool::Items(items), _), _) => items,
            (Kind::TwoSets(..) | Kind::Streets(_), _) => return around(),
            (Kind::Shapes(Shapes::Balls(rows)), _) => {
                return Self::of_shapes(rows.width - 1, rows.iter().map(ball_outline));
            }
            (Kind::Shapes(Shapes::Boxes(rows)), _) => {
                return Self::of_shapes(rows.width / 2, rows.iter().map(box_outline));
            }
            (Kind::Shapes(Shapes::Polygons(all)), _) => {
                return Self::of_shapes(2, all.iter().cloned().map(polygon_outline));
            }
        };
        match items {
            Items::Points(rows, MetricName::Haversine) => Self::of_places(rows.clone()),
            Items::Points(rows, _)
                if rows.width == 2 && dataset.options().input == Some(InputKind::Grid) =>
            {
                // The second set is drawn a little aside, or it would hide the first.
                let aside = |item: usize| if item < dataset.offset() { 0.0 } else { 0.25 };
                let spots = rows
                    .iter()
                    .enumerate()
                    .map(|(item, it)| [it[1] + aside(item), -it[0] - aside(item)]);
                plain(spots.collect(), "columns across, rows down")
            }
            Items::Points(rows, MetricName::Random) => {
                Self::of_points(rows, false, "at the random places that set the distances")
            }
            Items::Points(rows, metric)
                if *metric == MetricName::Gower
                    || dataset.variables.columns(dataset.options()).is_some() =>
            {
                let spots = dataset.with_source(false, &mut Notices::default(), |source| {
                    // A power would bend the picture.
                    let root = dataset.options().power.map_or(1.0, f64::recip);
                    Ok(scale_distances(len, |a, b| source.weight((a, b)).powf(root)))
                });
                plain(spots.unwrap_or_else(|_| vec![[0.0; 2]; rows.len()]), SCALED)
            }
            Items::Points(rows, MetricName::Hamming | MetricName::Levenshtein) => {
                let rows: Vec<&[f64]> = rows.iter().collect();
                plain(scale_distances(len, |a, b| Hamming.distance(&rows[a], &rows[b])), SCALED)
            }
            Items::Points(rows, metric) => {
                Self::of_points(rows, *metric == MetricName::Mahalanobis, &axes)
            }
            Items::Cities(cities) if cities.cost.is_geographic() => {
                Self::of_places(cities.coordinates())
            }
            Items::Cities(cities) => {
                Self::of_points(&cities.coordinates(), false, "x across, y up")
            }
            Items::Texts(texts, metric) => {
                let distance = |a: usize, b: usize| match metric {
                    TextMetric::Hamming => Hamming.distance(&texts[a], &texts[b]),
                    TextMetric::Levenshtein => Levenshtein.distance(&texts[a], &texts[b]),
                };
                plain(scale_distances(len, distance), SCALED)
            }
            Items::Matrix(matrix) => {
                plain(scale_distances(len, |a, b| matrix.distance(&a, &b)), SCALED)
            }
            Items::Graph { .. } | Items::PartialMatrix(_) | Items::Measured(..) => around(),
        }
    }

    fn of_points(rows: &Rows, is_standardized: bool, axes: &str) -> Self {
        let (spots, caption) = match rows.width {
            1 => {
                let spots = rows.iter().zip(0u32..).map(|(row, at)| [row[0], -f64::from(at)]);
                (spots.collect(), "value across, row order down".into())
            }
            2 => (rows.iter().map(first_two).collect(), axes.into()),
            width => {
                let (spots, share) = principal_components(rows, is_standardized);
                let (kind, percent) = (if is_standardized { "scaled " } else { "" }, 100.0 * share);
                (
                    spots,
                    format!(
                        "first two principal components of {width} {kind}columns ({percent:.0}% of the variance)"
                    ),
                )
            }
        };
        let is_stretched = rows.width == 1 || (is_standardized && rows.width == 2);
        Self { spots, caption, is_stretched, ..Self::default() }
    }

    fn of_two_lists(first_len: usize, len: usize) -> Self {
        let list =
            |x: f64, len: usize| (0..len).map(move |at| [x, -(at as f64 + 0.5) / len as f64]);
        let spots = list(0.0, first_len).chain(list(0.8, len - first_len)).collect();
        Self {
            spots,
            caption: "the first set on the left and the second on the right, each in order".into(),
            ..Self::default()
        }
    }

    pub(super) fn of_places(places: Rows) -> Self {
        let map = Map::fitting(&places);
        let spots = places.iter().map(|place| map.project(place)).collect();
        Self { spots, caption: map.name().into(), map: Some((map, places)), ..Self::default() }
    }

    fn of_shapes(dimension: usize, shapes: impl Iterator<Item = (Spot, Outline)>) -> Self {
        let (spots, outlines) = shapes.unzip();
        let caption = match dimension {
            ..=2 => "x across, y up".into(),
            _ => format!("shadows on the first two of {dimension} axes"),
        };
        Self { spots, outlines, caption, ..Self::default() }
    }
}

fn first_two(coordinates: &[f64]) -> Spot {
    [coordinates[0], coordinates.get(1).copied().unwrap_or(0.0)]
}

fn ball_outline(row: &[f64]) -> (Spot, Outline) {
    let (center, radius) = row.split_at(row.len() - 1);
    (first_two(center), Outline::Circle { radius: radius[0] })
}

fn box_outline(row: &[f64]) -> (Spot, Outline) {
    let (low, high) = row.split_at(row.len() / 2);
    let ([left, bottom], [right, top]) = (first_two(low), first_two(high));
    polygon_outline(vec![[left, bottom], [right, bottom], [right, top], [left, top]])
}

fn polygon_outline(corners: Vec<Spot>) -> (Spot, Outline) {
    let mean = |axis: usize| corners.iter().map(|it| it[axis] / corners.len() as f64).sum();
    ([mean(0), mean(1)], Outline::Polygon(corners))
}
