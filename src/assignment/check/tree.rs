//! Tests all pairs of two sets in a space, passing over clusters of the second that are safe.
//!
//! A cluster is safe from an item if its least distance covers its greatest dual. Where pairs are
//! long that says little, so under the Euclidean norm a cluster also has a plane above its duals,
//! which is held against the tangent plane of the distance.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::allowed::{AllowedPairs, DualTest};
use crate::Space;
use crate::exact::check::{Extent, Sieve, may_allow};
use crate::graph::{NONE, Pair};
use crate::problem::{Caliper, Rule};
use crate::space::{Layout, Warp};

/// The most items in a cluster that is not halved. Larger leaves save tests of clusters, and test
/// more pairs.
const LEAF: usize = 8;
/// The share of its terms by which a bound in floating point may be wrong.
const ERROR: f64 = 1e-13;
/// A cluster is halved by a caliper that admits fewer of its items than this, and else by distance.
const FEW_ADMITTED: usize = 4 * LEAF;
/// The fewest searches that are worth a thread.
const ITEMS_PER_TASK: usize = 256;
/// On the unit sphere, a longer chord gets no plane: towards the antipode its slope has no limit.
const LONGEST_SLOPED_CHORD: f64 = 1.9;

/// Items within `radius` of `centre`.
struct Cluster {
    centre: usize,
    radius: f64,
    greatest_dual: i64,
    extent: Extent,
    /// A height and a slope, from the centre. No dual exceeds `greatest_dual` by more than the plane.
    plane: Option<(f64, Box<[f64]>)>,
    /// The least and greatest value under each caliper or separation, and then of each set of labels.
    ranges: Box<[(f64, f64)]>,
    /// Of the first and the second half of its items.
    halves: Option<Box<[Cluster; 2]>>,
}

struct ClusterChecker<'a> {
    space: &'a Space<'a>,
    allowed: &'a AllowedPairs<'a>,
    test: &'a DualTest<'a>,
    calipers: Vec<(&'a Rule<'a>, &'a Caliper)>,
    labels: Vec<&'a [u32]>,
    partners: Vec<u32>,
    /// The units in a distance of 1, or 0 if planes are not to be used.
    scale: f64,
    limit: f64,
}

pub(super) fn find_failure(
    space: &Space<'_>,
    allowed: &AllowedPairs<'_>,
    test: &DualTest<'_>,
) -> Option<Pair> {
    let (mut calipers, mut labels, mut partners) =
        (Vec::new(), Vec::new(), vec![NONE; space.len()]);
    for rule in &allowed.conditions.rules {
        match rule {
            Rule::Caliper(it) | Rule::Separation(it) => calipers.push((rule, it)),
            Rule::Apart(all) => labels.push(&all[..]),
            _ => {}
        }
    }
    test.pairs.iter().for_each(|&(a, b)| partners[b] = a as u32);
    let scale = Some((test.in_units)(1.0)).filter(|it| it.is_normal()).unwrap_or(0.0);
    let limit = allowed.limit.min(allowed.conditions.max_distance().unwrap_or(f64::INFINITY));
    let checker = ClusterChecker { space, allowed, test, calipers, labels, partners, scale, limit };
    let mut groups = BTreeMap::<_, [Vec<u32>; 2]>::new();
    for (set, items) in test.items.iter().enumerate() {
        for &item in items {
            groups.entry(allowed.conditions.groups().map(|it| it[item as usize])).or_default()[set]
                .push(item);
        }
    }
    groups.into_values().filter(|it| it.iter().all(|set| !set.is_empty())).find_map(
        |[mut first, mut second]| {
            let sieve =
                Sieve { space, dual: &|it| (test.dual)(it).into(), in_units: test.in_units };
            let [rows, columns] =
                [&first, &second].map(|it| it.iter().map(|&it| it as usize).collect::<Vec<_>>());
            let fails = |a: usize, b: usize| allowed.fails(test, (a, b), space.distance(a, b));
            if test.layers.is_none()
                && checker.calipers.is_empty()
                && let Some(found) = sieve.find(&rows, Some(&columns), &fails)
            {
                return found;
            }
            // In the order of a tree of their own, one item after another visits the same clusters.
            let root =
                rayon::join(|| checker.cluster(&mut second), || checker.cluster(&mut first).radius)
                    .0;
            first.par_iter().with_min_len(ITEMS_PER_TASK).find_map_first(|&a| {
                space.watch().checkpoint();
                checker.search(a as usize, &root, &second)
            })
        },
    )
}

impl ClusterChecker<'_> {
    /// A true metric: that of the coordinates, the space's own, or else all zeros.
    fn length(&self, a: usize, b: usize) -> f64 {
        let own = || if self.space.is_metric() { self.space.distance(a, b) } else { 0.0 };
        self.space.layout().map_or_else(own, |layout| layout.length(a, b))
    }

    /// Orders `items` so that each half is a cluster. The depth is the logarithm of their number.
    fn cluster(&self, items: &mut [u32]) -> Cluster {
        let all = || items.iter().map(|&it| it as usize);
        let span = |value: &dyn Fn(usize) -> f64| {
            all().map(value).fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)))
        };
        let of_calipers = self.calipers.iter().map(|(_, caliper)| span(&|it| caliper.values[it]));
        let ranges: Box<[_]> = of_calipers
            .chain(self.labels.iter().map(|labels| span(&|it| labels[it].into())))
            .collect();
        let from = |origin: usize| all().map(|it| self.length(origin, it)).collect::<Vec<f64>>();
        let least_by = |key: &dyn Fn(usize) -> f64| {
            items[(0..items.len()).min_by(|&x, &y| key(x).total_cmp(&key(y))).unwrap_or(0)] as usize
        };
        let from_any = from(items[0] as usize);
        let from_pole = from(least_by(&|at| -from_any[at]));
        let from_other = from(least_by(&|at| -from_pole[at]));
        let centre = least_by(&|at| from_pole[at].max(from_other[at]));
        let radius = from(centre).into_iter().fold(0.0, f64::max);
        let greatest_dual = all().map(self.test.dual).max().unwrap_or(0);
        let extent = self.test.layers.map(|it| it.extent(all())).unwrap_or_default();
        let plane = self.plane(centre, items, greatest_dual);
        let halves = (items.len() > LEAF).then(|| {
            // Where a caliper admits only a leaf or two, its values tell more than distances do.
            let admitted = |at: usize| match self.calipers[at].0 {
                Rule::Caliper(it) => items.len() as f64 * it.width / (ranges[at].1 - ranges[at].0),
                _ => f64::INFINITY,
            };
            let narrow = (0..self.calipers.len())
                .find(|&at| admitted(at) < FEW_ADMITTED.min(items.len()) as f64);
            let key = |at: usize| {
                narrow.map_or(from_pole[at] - from_other[at], |it| {
                    self.calipers[it].1.values[items[at] as usize]
                })
            };
            let mut keyed: Vec<(f64, u32)> =
                (0..items.len()).map(|at| (key(at), items[at])).collect();
            keyed.select_nth_unstable_by(items.len() / 2, |x, y| x.0.total_cmp(&y.0));
            keyed
        });
        let halves = halves.map(|keyed| {
            items.iter_mut().zip(keyed).for_each(|(item, it)| *item = it.1);
            let (low, high) = items.split_at_mut(items.len() / 2);
            Box::new(rayon::join(|| self.cluster(low), || self.cluster(high)).into())
        });
        Cluster { centre, radius, greatest_dual, extent, plane, ranges, halves }
    }

    /// The duals slope as the distance from the centre's partner does. Any slope would be sound.
    fn plane(&self, centre: usize, items: &[u32], greatest_dual: i64) -> Option<(f64, Box<[f64]>)> {
        let (layout, partner) = (self.space.layout()?, self.partners[centre]);
        let partner = (partner != NONE && self.scale > 0.0).then_some(partner as usize)?;
        let steepness = steepness(layout, layout.length(partner, centre))? * self.scale;
        let slope: Box<[f64]> = offsets(layout, partner, centre).map(|it| it * steepness).collect();
        let height = |&item: &u32| {
            let rise =
                (i128::from((self.test.dual)(item as usize)) - i128::from(greatest_dual)) as f64;
            let terms = offsets(layout, centre, item as usize)
                .zip(&slope)
                .map(|(offset, slope)| -offset * slope);
            terms.chain([rise]).map(|term| term + ERROR * term.abs()).sum::<f64>()
        };
        let heights = items.iter().map(height);
        Some((
            heights.fold(
                f64::MIN,
                |most, it| if it.is_finite() { most.max(it) } else { f64::INFINITY },
            ),
            slope,
        ))
    }

    fn search(&self, a: usize, cluster: &Cluster, items: &[u32]) -> Option<Pair> {
        if self.is_safe(a, cluster) {
            return None;
        }
        let Some([low, high]) = cluster.halves.as_deref() else {
            let mut pairs = items.iter().map(|&b| (a, b as usize));
            return pairs
                .find(|&(a, b)| self.allowed.fails(self.test, (a, b), self.space.distance(a, b)));
        };
        let (first, second) = items.split_at(items.len() / 2);
        self.search(a, low, first).or_else(|| self.search(a, high, second))
    }

    fn is_safe(&self, a: usize, cluster: &Cluster) -> bool {
        let (values, labels) = cluster.ranges.split_at(self.calipers.len());
        let is_beyond =
            |(&(rule, it), &range): (&(_, &Caliper), &_)| !may_allow(rule, it.values[a], range);
        let is_alike = |(labels, range): (&&[u32], &(f64, f64))| {
            *range == (labels[a].into(), labels[a].into())
        };
        if self.calipers.iter().zip(values).any(is_beyond)
            || self.labels.iter().zip(labels).any(is_alike)
        {
            return true;
        }
        let (length, layout) = (self.length(a, cluster.centre), self.space.layout());
        let gap = (length - cluster.radius - self.space.rounding().slack(length + cluster.radius))
            .max(0.0);
        let least = layout.map_or(gap, |it| it.warp.apply(gap));
        let demand = (i128::from((self.test.dual)(a)) + i128::from(cluster.greatest_dual)) as f64;
        let coarse = self.test.layers.map_or(0.0, |it| it.most_demanded(a, &cluster.extent));
        let demand = (demand + ERROR * demand.abs()) + (coarse + ERROR * coarse.abs());
        if least > self.limit || (demand.is_finite() && demand <= (self.test.in_units)(least)) {
            return true;
        }
        let Some((layout, (height, slope))) = layout.zip(cluster.plane.as_ref()) else {
            return false;
        };
        let Some(steepness) = steepness(layout, length).map(|it| it * self.scale) else {
            return false;
        };
        let tilts = offsets(layout, a, cluster.centre).zip(slope).map(|(offset, slope)| {
            (offset * steepness - slope).abs() + ERROR * (offset * steepness).abs()
        });
        let fall = tilts.map(|it| (it * cluster.radius).powi(2)).sum::<f64>().sqrt();
        let supply = layout.warp.apply(length) * self.scale;
        supply.is_finite()
            && demand + height + ERROR * height.abs() + fall * (1.0 + ERROR)
                <= supply * (1.0 - ERROR)
    }
}

fn offsets(layout: &Layout, from: usize, to: usize) -> impl Iterator<Item = f64> {
    let (from, to) = (layout.row(from), layout.row(to));
    (0..layout.dimension).map(move |axis| to[axis] - from[axis])
}

/// What turns a vector of this Euclidean length into the gradient of the distance, if that is convex.
fn steepness(layout: &Layout, length: f64) -> Option<f64> {
    let derivative = match layout.warp {
        Warp::Straight => 1.0,
        Warp::Raised { radius: None, exponent } if exponent >= 1.0 => {
            exponent * layout.warp.apply(length) / length
        }
        Warp::Arc { radius } if length < LONGEST_SLOPED_CHORD => {
            radius / (1.0 - length * length / 4.0).sqrt()
        }
        _ => return None,
    };
    Some(derivative / length).filter(|it| layout.norm.p() == 2.0 && it.is_normal())
}
