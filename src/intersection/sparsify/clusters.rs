//! Partitions the items into cliques, each pierced by one point.

use rayon::prelude::*;

use crate::intersection::scene::{EnclosureTree, Geometry, Points, Scene, Sweep};
use crate::intersection::shapes::ShapeList;
use crate::intersection::tuning;
use crate::random::SplitMix64;
use crate::space::Watch;

/// Members are within half the distance of their centres, so clusters that touch have centres
/// within twice the distance. The rest covers rounding.
const OUTLINE_REACH: f64 = 2.000_001;

/// The paper's U<sub>p</sub>, as positions.
pub(super) struct Clusters {
    members: Vec<u32>,
    starts: Vec<usize>,
}

impl Clusters {
    /// There are none in a subgraph, or without the triangle inequality.
    pub(super) fn new(scene: &Scene<'_>) -> Option<Self> {
        match scene.geometry() {
            _ if !scene.is_whole() => None,
            Geometry::Points(points) => {
                points.space().is_metric().then(|| Self::by_net(points, scene.watch()))
            }
            Geometry::Shapes(shapes) => Some(Self::by_lattice(shapes, scene.len())),
        }
    }

    /// Items within R are balls of radius R/2 that meet. A metric space has no lattice, so the
    /// piercing points are items: each one that no earlier cluster took starts its own.
    fn by_net(points: &Points<'_>, watch: Watch<'_>) -> Self {
        let near = Scene::around(points.space(), points.distance() / 2.0).watched(watch);
        let (mut sweep, mut members, mut starts) = (Sweep::new(&near), Vec::new(), vec![0]);
        for center in 0..near.len() {
            if sweep.take(center) {
                members.push(center as u32);
                sweep.take_neighbors(center, usize::MAX, &mut members);
                starts.push(members.len());
            }
        }
        members.iter_mut().for_each(|member| *member = near.order()[*member as usize]);
        Self { members, starts }
    }

    fn by_lattice(shapes: &EnclosureTree<'_>, len: usize) -> Self {
        let pierce = |point: &mut Vec<f64>, position: usize| {
            let shape = shapes.shape(position);
            let is_pierced = shape.is_some_and(|(list, at)| find_lattice_point(list, at, point));
            (is_pierced.then(|| fingerprint(point)), position as u32)
        };
        let mut keyed: Vec<_> = (0..len).into_par_iter().map_init(Vec::new, pierce).collect();
        keyed.par_sort_unstable();
        let mut starts = vec![0];
        for cluster in keyed.chunk_by(|a, b| a.0.is_some() && a.0 == b.0) {
            starts.push(starts[starts.len() - 1] + cluster.len());
        }
        Self { members: keyed.into_iter().map(|(_, position)| position).collect(), starts }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn members(&self, cluster: usize) -> &[u32] {
        &self.members[self.starts[cluster]..self.starts[cluster + 1]]
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.len()).map(|cluster| self.members(cluster))
    }

    /// One item for each cluster, such that two touch if any of their members can.
    pub(super) fn outlines<'a>(&self, scene: &Scene<'a>) -> Scene<'a> {
        let outlines = match scene.geometry() {
            Geometry::Points(points) => {
                let centers: Vec<u32> = self.iter().map(|members| members[0]).collect();
                Scene::around(&points.space().select(&centers), points.distance() * OUTLINE_REACH)
            }
            Geometry::Shapes(shapes) => {
                Scene::whole(Geometry::Shapes(shapes.enclosing(self.iter())))
            }
        };
        outlines.watched(scene.watch())
    }
}

/// Sets `point` to a lattice point in the shape, if it finds one.
///
/// The paper's one lattice must be fine enough for the smallest shape. Here each shape tries
/// lattices from about its own size down, with powers of two as spacings so that they nest.
fn find_lattice_point(list: &dyn ShapeList, shape: usize, point: &mut Vec<f64>) -> bool {
    tuning::LATTICE_SCALES.into_iter().any(|scale| {
        point.clear();
        point.extend((0..list.dimension(shape)).map(|axis| {
            let (low, high) = list.extent(shape, axis).into_inner();
            let spacing = scale * f64::from_bits((high - low).to_bits() & f64::INFINITY.to_bits());
            let middle = f64::midpoint(low, high);
            // Adding 0 turns −0 into 0.
            0.0 + if spacing > 0.0 { (middle / spacing).round() * spacing } else { middle }
        }));
        list.contains(shape, point)
    })
}

/// A collision costs only time, since every pair is tested before it is used.
fn fingerprint(point: &[f64]) -> u64 {
    point.iter().fold(0, |hash, x| SplitMix64(hash ^ x.to_bits()).next())
}
