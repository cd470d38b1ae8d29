//! Checks the duals against all pairs of a space, passing over balls that are too far away.

use rayon::prelude::*;

use super::allowed::AllowedPairs;
use super::duals::NestedDuals;
use super::layers::{Extent, Layers};
use super::rules::may_allow;
use super::sieve::Sieve;
use crate::Space;
use crate::graph::Pair;
use crate::problem::Rule;

// The checker keeps its own tuning, as it does its own code.

/// A ball with at most so many members is looked through, which is quicker than halving it.
const LEAF: usize = 8;
/// A ball with fewer members to each width of a caliper is better halved by that caliper's values.
const MEMBERS_PER_WIDTH: usize = 4 * LEAF;
/// The places that share the top of a search, and that one thread takes at a time.
const CHUNK: usize = 64;
/// Demands are cut off at so many units: beyond any cost, and well within an `i128`.
const GREATEST_DEMAND: f64 = 1e36;

/// A run of `places`, all within `radius` of its `centre`.
struct Ball {
    members: std::ops::Range<usize>,
    centre: usize,
    radius: f64,
    greatest_total: i128,
    /// For each set of labels: that of the greatest total, and the greatest total with another.
    runners_up: Vec<(u32, Option<i128>)>,
    /// For each rule on values, the least and the greatest value.
    ranges: Vec<(f64, f64)>,
    lowest: usize,
    highest: usize,
    extent: Extent,
    /// The first of two children, or 0 for a leaf.
    children: usize,
}

/// The side conditions that can rule out a whole ball, by place.
#[derive(Default)]
struct Bans<'a> {
    /// Rows with equal labels are no pair.
    labels: Vec<Vec<u32>>,
    /// Each caliper or separation, and its values.
    values: Vec<(&'a Rule<'a>, Vec<f64>)>,
}

struct Checker<'a> {
    /// The rows, numbered by their places in the dual solution.
    space: Space<'a>,
    /// The last of the layers, if there are any.
    duals: &'a NestedDuals<'a>,
    layers: Option<&'a Layers<'a>>,
    bans: &'a Bans<'a>,
    places: Vec<usize>,
    balls: Vec<Ball>,
}

/// Two rows whose pair is allowed and costs less than the duals demand.
pub(super) fn find_violation(
    space: &Space<'_>,
    allowed: &AllowedPairs<'_>,
    (duals, layers): (&NestedDuals<'_>, Option<&Layers<'_>>),
    (in_units, cost): (&(impl Fn(f64) -> f64 + Sync), &(impl Fn(f64) -> i128 + Sync)),
    violates: &(impl Fn(usize, usize, f64) -> bool + Sync),
) -> Option<Pair> {
    let row = |place: usize| duals.proof.rows[place] as usize;
    let group = |place: &usize| allowed.conditions.groups().map(|groups| groups[row(*place)]);
    let mut places: Vec<usize> = (0..duals.proof.rows.len()).collect();
    let mut bans = Bans::default();
    for rule in &allowed.conditions.rules {
        if let Rule::Apart(labels) = rule {
            bans.labels.push(places.iter().map(|&it| labels[row(it)]).collect());
        } else if let Rule::Caliper(caliper) | Rule::Separation(caliper) = rule {
            bans.values.push((rule, places.iter().map(|&it| caliper.values[row(it)]).collect()));
        }
    }
    places.sort_by_key(group);
    let space = space.select(&duals.proof.rows);
    places.chunk_by(|a, b| group(a) == group(b)).find_map(|members| {
        let fails = |a: usize, b: usize| violates(a, b, space.distance(a, b));
        let sieve = Sieve { space: &space, dual: &|it| duals.total(it), in_units };
        let sieved =
            (layers.is_none() && bans.values.is_empty()).then(|| sieve.find(members, None, &fails));
        let found = sieved.flatten().unwrap_or_else(|| {
            let checker = Checker::new(space.clone(), (duals, layers), &bans, members.to_vec());
            checker.chunks().into_par_iter().find_map_first(|chunk| {
                space.watch().checkpoint();
                let (near, mut stack) = (checker.balls_near(chunk, cost), Vec::new());
                checker.places[chunk.members.clone()].iter().find_map(|&a| {
                    stack.clone_from(&near);
                    Some((
                        a,
                        checker
                            .find_from((a, &mut stack), allowed.limit(), cost, |b| fails(a, b))?,
                    ))
                })
            })
        });
        found.map(|(a, b)| (row(a), row(b)))
    })
}

impl<'a> Checker<'a> {
    fn new(
        space: Space<'a>,
        (duals, layers): (&'a NestedDuals<'a>, Option<&'a Layers<'a>>),
        bans: &'a Bans<'a>,
        mut places: Vec<usize>,
    ) -> Self {
        let mut checker =
            Self { space, duals, layers, bans, places: Vec::new(), balls: Vec::new() };
        // Level by level, each ball with the place of its first member.
        let mut level = vec![(0, &mut places[..])];
        while !level.is_empty() {
            let mut balls: Vec<Ball> =
                level.par_iter_mut().map(|(first, own)| checker.ball(*first, own)).collect();
            let (mut next, end) = (Vec::new(), checker.balls.len() + balls.len());
            for (ball, (first, own)) in
                balls.iter_mut().zip(level).filter(|it| it.0.members.len() > LEAF)
            {
                let (low, high) = own.split_at_mut(own.len() / 2);
                ball.children = end + next.len();
                let middle = first + low.len();
                next.extend([(first, low), (middle, high)]);
            }
            checker.balls.extend(balls);
            level = next;
        }
        Self { places, ..checker }
    }

    /// The largest balls of at most [`CHUNK`] members, from the first to the last.
    fn chunks(&self) -> Vec<&Ball> {
        let (mut chunks, mut stack) = (Vec::new(), vec![0]);
        while let Some(ball) = stack.pop().map(|at| &self.balls[at]) {
            match ball.members.len() > CHUNK {
                true => stack.extend([ball.children + 1, ball.children]),
                false => chunks.push(ball),
            }
        }
        chunks
    }

    /// Balls that hold every place with which a member of `chunk` might violate. Bans and layers are left
    /// to each member's own search.
    fn balls_near(&self, chunk: &Ball, cost: impl Fn(f64) -> i128) -> Vec<usize> {
        let is_plain =
            self.layers.is_none() && self.bans.labels.is_empty() && self.bans.values.is_empty();
        let (mut near, mut stack) = (Vec::new(), vec![0]);
        while let Some(at) = stack.pop() {
            let ball = &self.balls[at];
            let distance = self.least_distance(chunk.centre, chunk.radius, ball);
            let lacking = chunk.greatest_total + chunk.greatest_total.min(ball.greatest_total)
                - cost(distance);
            if is_plain
                && (lacking <= 0
                    || lacking
                        <= 2 * self
                            .duals
                            .around(ball.lowest.min(chunk.lowest), ball.highest.max(chunk.highest)))
            {
                continue;
            }
            match is_plain
                && ball.children != 0
                && ball.radius > 2.0 * chunk.radius
                && near.len() < CHUNK
            {
                true => stack.extend([ball.children, ball.children + 1]),
                false => near.push(at),
            }
        }
        near
    }

    /// Between a member of the ball and anything within `radius` of `place`.
    #[inline]
    fn least_distance(&self, place: usize, radius: f64, ball: &Ball) -> f64 {
        let (to_centre, radii) = (self.length(place, ball.centre), radius + ball.radius);
        let length = (to_centre - radii - self.space.rounding().slack(to_centre + radii)).max(0.0);
        self.space.layout().map_or(length, |layout| layout.warp.apply(length))
    }

    /// A true metric on the places: that of their coordinates, their own, or else all zeros.
    #[inline]
    fn length(&self, a: usize, b: usize) -> f64 {
        match self.space.layout() {
            Some(layout) => layout.length(a, b),
            None if self.space.is_metric() => self.space.distance(a, b),
            None => 0.0,
        }
    }

    /// Also orders the members from one far end to the other, ready to be halved.
    fn ball(&self, first: usize, members: &mut [usize]) -> Ball {
        self.space.watch().checkpoint();
        let places = &*members;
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
        let range = |(_, values): &(_, Vec<f64>)| {
            let widen =
                |(low, high): (f64, f64), &it: &usize| (low.min(values[it]), high.max(values[it]));
            places.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
        };
        let ranges: Vec<(f64, f64)> = self.bans.values.iter().map(range).collect();
        let widths = (places.len() as f64 / MEMBERS_PER_WIDTH as f64).max(1.0);
        let is_thin = |((rule, _), (low, high)): &(&(&Rule<'_>, _), &(f64, f64))| matches!(rule, Rule::Caliper(it) if high - low > it.width * widths);
        let thin = self.bans.values.iter().zip(&ranges).find(is_thin);
        let value = |place: usize| thin.map_or(0.0, |((_, values), _)| values[place]);
        along.select_nth_unstable_by(places.len() / 2, |a, b| {
            value(a.2)
                .total_cmp(&value(b.2))
                .then((a.0 - a.1).total_cmp(&(b.0 - b.1)))
                .then(a.2.cmp(&b.2))
        });
        let top = places.iter().copied().max_by_key(|&it| self.duals.total(it)).unwrap_or(centre);
        let runner_up = |labels: &Vec<u32>| {
            let others = places.iter().filter(|&&it| labels[it] != labels[top]);
            (labels[top], others.map(|&it| self.duals.total(it)).max())
        };
        let rows = places.iter().map(|&it| self.duals.proof.rows[it] as usize);
        let ball = Ball {
            extent: self.layers.map(|it| it.extent(rows)).unwrap_or_default(),
            runners_up: self.bans.labels.iter().map(runner_up).collect(),
            ranges,
            radius: farthest(centre).0,
            centre,
            greatest_total: self.duals.total(top),
            lowest: places.iter().copied().fold(usize::MAX, usize::min),
            highest: places.iter().copied().fold(0, usize::max),
            members: first..first + places.len(),
            children: 0,
        };
        members.iter_mut().zip(along).for_each(|(place, it)| *place = it.2);
        ball
    }

    /// A total that no partner of `a` in the ball exceeds, unless it surely has none there.
    fn greatest_allowed(&self, a: usize, ball: &Ball) -> Option<i128> {
        let is_in_range =
            |((rule, values), range): (&(&Rule, Vec<f64>), &_)| may_allow(rule, values[a], *range);
        let mut greatest = self
            .bans
            .values
            .iter()
            .zip(&ball.ranges)
            .all(is_in_range)
            .then_some(ball.greatest_total)?;
        for (labels, &(label, runner_up)) in self.bans.labels.iter().zip(&ball.runners_up) {
            if labels[a] == label {
                greatest = greatest.min(runner_up?);
            }
        }
        Some(greatest)
    }

    /// Tries `violates` on every place in the stacked balls that has no greater a total than `a`, and might violate.
    fn find_from(
        &self,
        (a, stack): (usize, &mut Vec<usize>),
        limit: f64,
        cost: impl Fn(f64) -> i128,
        violates: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let total = self.duals.total(a);
        while let Some(ball) = stack.pop().map(|at| &self.balls[at]) {
            let Some(greatest_total) = self.greatest_allowed(a, ball) else { continue };
            let distance = self.least_distance(a, 0.0, ball);
            let coarse = self.layers.map_or(0, |it| {
                let most = it.most_demanded(self.duals.proof.rows[a] as usize, &ball.extent);
                most.clamp(-GREATEST_DEMAND, GREATEST_DEMAND) as i128
            });
            let lacking = coarse + total + total.min(greatest_total) - cost(distance);
            if distance > limit
                || lacking <= 0
                || lacking <= 2 * self.duals.around(ball.lowest.min(a), ball.highest.max(a))
            {
                continue;
            }
            if ball.children != 0 {
                stack.extend([ball.children, ball.children + 1]);
                continue;
            }
            let mut members = self.places[ball.members.clone()].iter().copied();
            if let Some(b) = members.find(|&b| (self.duals.total(b), b) < (total, a) && violates(b))
            {
                return Some(b);
            }
        }
        None
    }
}
