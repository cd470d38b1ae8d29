//! Checks the duals against all pairs of a space, passing over balls that are too far away.

use rayon::prelude::*;

use super::Claim;
use super::family::Family;
use crate::Space;
use crate::graph::Pair;

const LEAF: usize = 8;

/// A run of `places`, all within `radius` of its `centre`.
struct Ball {
    members: std::ops::Range<usize>,
    centre: usize,
    radius: f64,
    greatest_total: i128,
    lowest: usize,
    highest: usize,
    /// The first of two children, or 0 for a leaf.
    children: usize,
}

struct Checker<'a> {
    /// The rows, numbered by their places in the dual solution.
    space: Space<'a>,
    family: &'a Family<'a>,
    places: Vec<usize>,
    balls: Vec<Ball>,
}

/// Two rows whose pair is allowed and costs less than the duals demand.
pub(super) fn find_violation(
    space: &Space<'_>,
    claim: &Claim<'_>,
    family: &Family<'_>,
    cost: &(impl Fn(f64) -> i128 + Sync),
) -> Option<Pair> {
    let row = |place: usize| family.proof.rows[place] as usize;
    let group = |place: &usize| claim.conditions.groups.as_ref().map(|groups| groups[row(*place)]);
    let mut places: Vec<usize> = (0..family.proof.rows.len()).collect();
    places.sort_by_key(group);
    let space = space.select(&family.proof.rows);
    places.chunk_by(|a, b| group(a) == group(b)).find_map(|members| {
        let checker = Checker::new(space.clone(), family, members.to_vec());
        checker.places.par_iter().with_min_len(256).find_map_first(|&a| {
            let violates = |b: usize| {
                let distance = space.distance(a, b);
                family.total(a) + family.total(b) > cost(distance)
                    && family.demand(a, b) > cost(distance)
                    && claim.allows((row(a), row(b)), distance)
            };
            let b = checker.find_from(a, claim.limit(), cost, violates)?;
            Some((row(a), row(b)))
        })
    })
}

impl<'a> Checker<'a> {
    fn new(space: Space<'a>, family: &'a Family<'a>, places: Vec<usize>) -> Self {
        let mut checker = Self { space, family, places, balls: Vec::new() };
        checker.add_ball(0..checker.places.len());
        let mut next = 0;
        while let Some(ball) = checker.balls.get(next) {
            let members = ball.members.clone();
            if members.len() > LEAF {
                let middle = members.start + members.len() / 2;
                checker.balls[next].children = checker.balls.len();
                checker.add_ball(members.start..middle);
                checker.add_ball(middle..members.end);
            }
            next += 1;
        }
        checker
    }

    /// A true metric on the places: that of their coordinates, their own, or else all zeros.
    fn length(&self, a: usize, b: usize) -> f64 {
        match self.space.layout() {
            Some(layout) => layout.length(a, b),
            None if self.space.is_metric() => self.space.distance(a, b),
            None => 0.0,
        }
    }

    /// Also orders the members from one far end to the other, ready to be halved.
    fn add_ball(&mut self, members: std::ops::Range<usize>) {
        let places = &self.places[members.clone()];
        let farthest = |from: usize| {
            let measured = places.iter().map(|&place| (self.length(from, place), place));
            measured.fold((0.0, from), |best, it| if it.0 > best.0 { it } else { best })
        };
        let one_end = farthest(places[0]).1;
        let other_end = farthest(one_end).1;
        let mut along: Vec<(f64, f64, usize)> = places
            .iter()
            .map(|&place| (self.length(one_end, place), self.length(other_end, place), place))
            .collect();
        let most_central = along.iter().min_by(|a, b| a.0.max(a.1).total_cmp(&b.0.max(b.1)));
        let centre = most_central.map_or(one_end, |it| it.2);
        along.select_nth_unstable_by(places.len() / 2, |a, b| {
            (a.0 - a.1).total_cmp(&(b.0 - b.1)).then(a.2.cmp(&b.2))
        });
        self.balls.push(Ball {
            radius: farthest(centre).0,
            centre,
            greatest_total: places
                .iter()
                .map(|&it| self.family.total(it))
                .fold(i128::MIN, i128::max),
            lowest: places.iter().copied().fold(usize::MAX, usize::min),
            highest: places.iter().copied().fold(0, usize::max),
            members: members.clone(),
            children: 0,
        });
        self.places[members].iter_mut().zip(along).for_each(|(place, it)| *place = it.2);
    }

    /// Tries `violates` on every place with no greater a total than `a` that might violate.
    fn find_from(
        &self,
        a: usize,
        limit: f64,
        cost: impl Fn(f64) -> i128,
        violates: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (total, mut stack) = (self.family.total(a), vec![0]);
        while let Some(ball) = stack.pop().map(|at| &self.balls[at]) {
            let length = self.length(a, ball.centre) * (1.0 - 1e-13) - ball.radius * (1.0 + 1e-13);
            let length = length.max(0.0);
            let distance = self.space.layout().map_or(length, |layout| layout.warp.apply(length));
            let lacking = total + total.min(ball.greatest_total) - cost(distance);
            if distance > limit
                || lacking <= 0
                || lacking <= 2 * self.family.around(ball.lowest.min(a), ball.highest.max(a))
            {
                continue;
            }
            if ball.children != 0 {
                stack.extend([ball.children, ball.children + 1]);
                continue;
            }
            let mut members = self.places[ball.members.clone()].iter().copied();
            if let Some(b) =
                members.find(|&b| (self.family.total(b), b) < (total, a) && violates(b))
            {
                return Some(b);
            }
        }
        None
    }
}
