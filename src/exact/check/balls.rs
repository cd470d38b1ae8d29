//! Checks the duals against all pairs of a space, passing over balls that are too far away.

use rayon::prelude::*;

use super::allowed::AllowedPairs;
use super::duals::NestedDuals;
use super::layers::{Extent, Layers};
use super::rules::may_allow;
use crate::Space;
use crate::graph::Pair;
use crate::problem::Rule;

// The checker keeps its own tuning, as it does its own code.

/// A ball with at most so many members is looked through, which is quicker than halving it.
const LEAF: usize = 8;
/// A ball with fewer members to each width of a caliper is better halved by that caliper's values.
const MEMBERS_PER_WIDTH: usize = 4 * LEAF;
/// The places that one thread takes at a time.
const CHUNK: usize = 256;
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
    cost: &(impl Fn(f64) -> i128 + Sync),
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
        let checker = Checker::new(space.clone(), (duals, layers), &bans, members.to_vec());
        checker.places.par_iter().with_min_len(CHUNK).find_map_first(|&a| {
            space.watch().checkpoint();
            let violates = |b: usize| violates(a, b, space.distance(a, b));
            let b = checker.find_from(a, allowed.limit(), cost, violates)?;
            Some((row(a), row(b)))
        })
    })
}

impl<'a> Checker<'a> {
    fn new(
        space: Space<'a>,
        (duals, layers): (&'a NestedDuals<'a>, Option<&'a Layers<'a>>),
        bans: &'a Bans<'a>,
        places: Vec<usize>,
    ) -> Self {
        let mut checker = Self { space, duals, layers, bans, places, balls: Vec::new() };
        checker.add_ball(0..checker.places.len());
        let mut next = 0;
        while let Some(ball) = checker.balls.get(next) {
            checker.space.watch().checkpoint();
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
        self.balls.push(Ball {
            extent: self.layers.map(|it| it.extent(rows)).unwrap_or_default(),
            runners_up: self.bans.labels.iter().map(runner_up).collect(),
            ranges,
            radius: farthest(centre).0,
            centre,
            greatest_total: self.duals.total(top),
            lowest: places.iter().copied().fold(usize::MAX, usize::min),
            highest: places.iter().copied().fold(0, usize::max),
            members: members.clone(),
            children: 0,
        });
        self.places[members].iter_mut().zip(along).for_each(|(place, it)| *place = it.2);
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

    /// Tries `violates` on every place with no greater a total than `a` that might violate.
    fn find_from(
        &self,
        a: usize,
        limit: f64,
        cost: impl Fn(f64) -> i128,
        violates: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (total, mut stack) = (self.duals.total(a), vec![0]);
        while let Some(ball) = stack.pop().map(|at| &self.balls[at]) {
            let Some(greatest_total) = self.greatest_allowed(a, ball) else { continue };
            let to_centre = self.length(a, ball.centre);
            let slack = self.space.rounding().slack(to_centre + ball.radius);
            let length = (to_centre - ball.radius - slack).max(0.0);
            let distance = self.space.layout().map_or(length, |layout| layout.warp.apply(length));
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
