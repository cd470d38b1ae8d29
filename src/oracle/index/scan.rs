//! A blocked, vectorised scan for dimensions where boxes stop pruning.
//!
//! Keys are estimated in single precision, 16 items against 4 queries at a time. An item whose
//! estimate is within its rounding error of the query's reach is then measured exactly, so a scan
//! visits the same items as the tree would.

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

use super::boxes::Boxes;
use super::{Index, Query};
use crate::abandon::checkpoint;
use crate::space::Layout;
use crate::space::norm::{Kernel, Norm};

const LANES: usize = 16;
const QUERIES: usize = 4;
/// A tile is a node this many levels above the leaves; it stays in cache for a whole batch.
const TILE_LEVELS: u32 = 4;

type Lanes = [f32; LANES];

pub(super) struct Panels {
    /// For each run of `LANES` positions, one `Lanes` per axis: centred and scaled coordinates.
    values: Vec<Lanes>,
    /// For each position, how far single precision has moved it, after scaling.
    errors: Vec<f64>,
    scale: f64,
}

/// Counts the work of an eight-neighbour search on the tree.
struct Probe {
    origin: usize,
    keys: [f64; 8],
    nodes: std::cell::Cell<usize>,
}

impl Query for Probe {
    fn origin(&self) -> usize {
        self.origin
    }

    fn reach(&self) -> f64 {
        self.keys[0]
    }

    fn skips(&self, _: usize, least_key: f64) -> bool {
        self.nodes.set(self.nodes.get() + 1);
        least_key >= self.reach()
    }

    fn visit(&mut self, _: usize, key: f64) {
        self.keys[0] = key;
        self.keys.sort_unstable_by(|a, b| b.total_cmp(a));
    }
}

impl Panels {
    /// Tries a few searches on the tree, and builds panels if they open too many of its nodes.
    pub(super) fn if_faster(index: &Index<'_>, layout: &Layout) -> Option<Self> {
        const PROBES: usize = 16;
        /// How many times faster a scan gets through a node than the tree does.
        const SPEEDUP: usize = 24;
        let len = index.space().len();
        if layout.dimension < 6
            || len < 256
            || matches!(layout.norm, Norm::Power(_) | Norm::Scaled(_))
        {
            return None;
        }
        let opened = (0..PROBES).map(|probe| {
            let origin = (2 * probe + 1) * len / (2 * PROBES);
            let mut probe = Probe { origin, keys: [f64::INFINITY; 8], nodes: 0.into() };
            index.search(&mut probe);
            probe.nodes.get()
        });
        (opened.sum::<usize>() * SPEEDUP > PROBES * index.shape().leaves().end)
            .then(|| Self::new(layout, len))
    }

    fn new(layout: &Layout, len: usize) -> Self {
        let d = layout.dimension;
        let centre = layout.point(len / 2);
        let centred = |position| layout.point(position).iter().zip(centre).map(|(x, c)| x - c);
        let extent =
            (0..len).map(|position| Norm::LInf.length(centred(position))).fold(0.0, f64::max);
        let scale = 1e12 / extent.max(1e-280);
        let mut values = vec![[0.0; LANES]; len.div_ceil(LANES) * d];
        for position in 0..len {
            let panel = &mut values[position / LANES * d..][..d];
            for (lanes, x) in panel.iter_mut().zip(centred(position)) {
                lanes[position % LANES] = (x * scale) as f32;
            }
        }
        let error =
            |position| layout.norm.length(centred(position)) * scale * f64::from(f32::EPSILON);
        Self { values, errors: (0..len).map(error).collect(), scale }
    }

    /// An estimate that no item within the query's reach exceeds.
    fn threshold(&self, layout: &Layout, query: &impl Query) -> f32 {
        let length = layout.norm.length_of_key(query.reach()) * self.scale;
        // An item in reach is at most `length` farther from the centre than the origin is.
        let rounding = 1.0 + (layout.dimension + 8) as f64 * f64::from(f32::EPSILON);
        let widened = length * rounding + 2.0 * self.errors[query.origin()] + 1e-12;
        layout.norm.key_of_length(widened) as f32
    }

    pub(super) fn search(&self, layout: &Layout, boxes: &Boxes, queries: &mut [impl Query]) {
        let Some(first) = queries.first() else { return };
        let (shape, d) = (boxes.shape, layout.dimension);
        let view = boxes.view::<_, 0>(layout, layout.norm);
        let levels = TILE_LEVELS.min(shape.leaves().start.ilog2());
        let own_tile = shape.leaf_of(first.origin()) >> levels;
        let mut origins = Vec::with_capacity(queries.len() * d);
        for origin in queries.iter().map(Query::origin) {
            let panel = &self.values[origin / LANES * d..][..d];
            origins.extend(panel.iter().map(|lanes| lanes[origin % LANES]));
        }
        let mut thresholds: Vec<f32> =
            queries.iter().map(|it| self.threshold(layout, it)).collect();
        let mut active = Vec::with_capacity(queries.len());
        for tile in (0..shape.leaves().start >> levels).map(|offset| own_tile ^ offset) {
            checkpoint();
            active.clear();
            active.extend((0..queries.len()).filter(|&at| {
                let point = layout.point(queries[at].origin());
                // In many dimensions a box prunes too seldom to pay for its test.
                let least_key = if d > 24 { 0.0 } else { view.least_key((point, point), tile) };
                least_key <= queries[at].reach() && !queries[at].skips(tile, least_key)
            }));
            let positions = shape.positions(tile);
            for group in active.chunks(QUERIES) {
                let members: [usize; QUERIES] = std::array::from_fn(|at| group[at % group.len()]);
                let points = members.map(|at| &origins[at * d..][..d]);
                let (mut panel, end) = (positions.start / LANES, positions.end.div_ceil(LANES));
                while panel < end {
                    let ahead = &self.values[panel * d..end * d];
                    let limits = members.map(|at| thresholds[at]);
                    let Some((skipped, hits)) = next_hits(layout.norm, ahead, points, limits)
                    else {
                        break;
                    };
                    panel += skipped + 1;
                    for (&at, hits) in group.iter().zip(hits).filter(|(_, hits)| *hits != 0) {
                        let lanes = (0..LANES).filter(|lane| hits >> lane & 1 == 1);
                        let found = lanes.map(|lane| (panel - 1) * LANES + lane);
                        measure(
                            layout,
                            &mut queries[at],
                            found.filter(|it| positions.contains(it)),
                        );
                        thresholds[at] = self.threshold(layout, &queries[at]);
                    }
                }
            }
        }
    }
}

fn measure(layout: &Layout, query: &mut impl Query, positions: impl Iterator<Item = usize>) {
    let origin = query.origin();
    for position in positions.filter(|&position| position != origin) {
        let key = layout.norm.between(layout.point(origin), layout.point(position));
        if key <= query.reach() {
            query.visit(position, key);
        }
    }
}

/// The first panel with an estimate within a query's limit, and each query's such lanes as bits.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw+fma", "x86_64+avx2+fma"))]
fn next_hits(
    norm: Norm,
    panels: &[Lanes],
    points: [&[f32]; QUERIES],
    limits: [f32; QUERIES],
) -> Option<(usize, [u32; QUERIES])> {
    // Without the instruction, a fused multiply-add is a slow library call.
    let is_fused = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    match norm {
        Norm::L1 => first_within(panels, points, limits, |sum, gap| sum + gap.abs()),
        Norm::L2 => first_within(panels, points, limits, |sum, gap| {
            if is_fused { gap.mul_add(gap, sum) } else { sum + gap * gap }
        }),
        _ => first_within(
            panels,
            points,
            limits,
            |most, gap| {
                if gap.abs() > most { gap.abs() } else { most }
            },
        ),
    }
}

#[inline(always)]
fn first_within(
    panels: &[Lanes],
    points: [&[f32]; QUERIES],
    limits: [f32; QUERIES],
    add: impl Fn(f32, f32) -> f32,
) -> Option<(usize, [u32; QUERIES])> {
    let d = points[0].len();
    let points = [&points[0][..d], &points[1][..d], &points[2][..d], &points[3][..d]];
    for (number, panel) in panels.chunks_exact(d).enumerate() {
        let mut estimates = [[0.0; LANES]; QUERIES];
        for (axis, lanes) in panel.iter().enumerate() {
            for query in 0..QUERIES {
                let x = points[query][axis];
                for lane in 0..LANES {
                    estimates[query][lane] = add(estimates[query][lane], lanes[lane] - x);
                }
            }
        }
        let mut hits = [0; QUERIES];
        for query in 0..QUERIES {
            for (lane, &estimate) in estimates[query].iter().enumerate() {
                hits[query] |= u32::from(estimate <= limits[query]) << lane;
            }
        }
        if hits != [0; QUERIES] {
            return Some((number, hits));
        }
    }
    None
}
