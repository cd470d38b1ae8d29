//! Finds the most pairs among items of a dataset that touch or lie close.

use super::pairing::{Outcome, Pairing};
use crate::data::dataset::{Dataset, Items, Kind, NO_DISTANCE, Shapes};
use crate::data::message::{ErrorKind, InputError, Notices, Result};
use crate::graph::Pair;
use crate::intersection::{Aabb, Ball, ConvexPolygon, MaximumMatching, Overlap, Shape};
use crate::problem::Source;
use crate::{Error, Metric, Space};

impl Dataset {
    /// The most pairs of points that are at most `within` apart, or else of shapes that touch.
    ///
    /// # Errors
    ///
    /// Names the line of an item that is not valid. Points need `within`, and shapes refuse it.
    /// Groups and forbidden pairs are for [`solve`](Self::solve). Sides and filters are refused,
    /// since a certificate could not state them.
    pub fn overlap(&self, within: Option<f64>, overlap: &Overlap<'_>) -> Result<Pairing<'_>> {
        if !self.restrictions.is_empty() || !self.forbidden.is_empty() {
            let error = InputError::new(
                "an overlap cannot keep to conditions on columns or avoid forbidden pairs",
            );
            return Err(error.of_kind(ErrorKind::Usage).advise("solve with a `max_distance`"));
        }
        if overlap.is_restricted() || self.sets().is_some() {
            let error = InputError::new("the overlap of a dataset takes no sides and no filter");
            return Err(error.of_kind(ErrorKind::Usage));
        }
        let mut notices = Notices::default();
        let overlap = overlap.clone().seed(overlap.seed ^ self.options().seed.unwrap_or(0));
        let (matching, distances) = self.run_overlap(within, &mut notices, Find(&overlap))?;
        let matching = matching.spread(|item| self.kept.row(item), &self.kept.dropped);
        let outcome = Outcome::Largest { matching, within, distances };
        self.check_strictly(&notices.0)?;
        Ok(Pairing::new(self, overlap.solver.name(), outcome, notices))
    }

    /// Checks that a barrier proves these pairs the most possible.
    pub(crate) fn check_overlap(
        &self,
        within: Option<f64>,
        pairs: &[Pair],
        barrier: &[usize],
    ) -> Result<()> {
        let pairs = &self.paired_items(pairs)?;
        let barrier = &barrier.iter().filter_map(|&row| self.kept.item(row)).collect::<Vec<_>>();
        self.run_overlap(within, &mut Notices::default(), Check { pairs, barrier })
    }

    fn run_overlap<J: Job>(
        &self,
        within: Option<f64>,
        notices: &mut Notices,
        job: J,
    ) -> Result<J::Output> {
        let outcome = match (&self.kind, within) {
            (Kind::OneSet(Items::Graph { .. }), Some(_)) => {
                let error =
                    InputError::new("an edge list has no overlap").of_kind(ErrorKind::Usage);
                return Err(error.advise("use solve with `max_distance`"));
            }
            (Kind::OneSet(Items::PartialMatrix(matrix)), Some(reach)) => {
                let distance = |a, b| match matrix.distance(&a, &b) {
                    NO_DISTANCE => NO_DISTANCE,
                    distance => self.raised(distance),
                };
                job.within(
                    &Space::of_costs(matrix.len(), false, distance),
                    if reach >= NO_DISTANCE { NO_DISTANCE.next_down() } else { reach },
                )
            }
            (_, Some(reach)) => self.with_source(false, notices, |source| match source {
                Source::Space(space) => job.within(space, reach),
                Source::Graph(_) | Source::Negated { .. } => {
                    Err(Error::Unsupported("a graph has no overlap".into()))
                }
            }),
            (Kind::Shapes(Shapes::Balls(rows)), None) => {
                let last = rows.width - 1;
                job.shapes(
                    &rows.iter().map(|row| Ball::new(&row[..last], row[last])).collect::<Vec<_>>(),
                )
            }
            (Kind::Shapes(Shapes::Boxes(rows)), None) => {
                let corners = rows.iter().map(|row| row.split_at(rows.width / 2));
                job.shapes(&corners.map(|(low, high)| Aabb::new(low, high)).collect::<Vec<_>>())
            }
            (Kind::Shapes(Shapes::Polygons(polygons)), None) => {
                job.shapes(&polygons.iter().cloned().map(ConvexPolygon::new).collect::<Vec<_>>())
            }
            (_, None) => Err(Error::parameter("within", "points need it")),
        };
        outcome.map_err(|error| self.locate(error))
    }
}

/// Work that applies to close points and to every kind of shape.
trait Job {
    type Output;

    fn within(self, space: &Space<'_>, reach: f64) -> crate::Result<Self::Output>;

    fn shapes(self, shapes: &[impl Shape]) -> crate::Result<Self::Output>;
}

struct Find<'o>(&'o Overlap<'o>);

impl Job for Find<'_> {
    /// The matching, and its distances if it is one of points.
    type Output = (MaximumMatching, Option<Vec<f64>>);

    fn within(self, space: &Space<'_>, reach: f64) -> crate::Result<Self::Output> {
        let matching = self.0.within(space, reach)?;
        let distances = matching.pairs().iter().map(|&(a, b)| space.distance(a, b)).collect();
        Ok((matching, Some(distances)))
    }

    fn shapes(self, shapes: &[impl Shape]) -> crate::Result<Self::Output> {
        Ok((self.0.shapes(shapes)?, None))
    }
}

struct Check<'a> {
    pairs: &'a [Pair],
    barrier: &'a [usize],
}

impl Job for Check<'_> {
    type Output = ();

    fn within(self, space: &Space<'_>, reach: f64) -> crate::Result<()> {
        Overlap::new().verify_within(space, reach, self.pairs, self.barrier)
    }

    fn shapes(self, shapes: &[impl Shape]) -> crate::Result<()> {
        Overlap::new().verify_shapes(shapes, self.pairs, self.barrier)
    }
}
