//! Deciding between the tree and a scan, by trying a few searches.

use super::code::Code;
use super::tiles::{Scan, tiles};
use crate::index::boxes::Boxes;
use crate::index::query::{Probe, Query};
use crate::space::Layout;
use crate::space::norm::Norm;

/// The searches that are tried. More judge uneven data better, and delay the first real one.
const PROBES: usize = 16;
/// How many times faster a scan gets through a node than the tree does.
const SPEEDUP: usize = 24;
/// The same for [`WIDE`] points, whose exact keys are long chains of additions.
const WIDE_SPEEDUP: usize = 96;
/// Points with more coordinates than this are wide.
pub(crate) const WIDE: usize = 24;
/// In fewer dimensions, or on fewer items, the tree always wins.
const LEAST_DIMENSION: usize = 6;
const LEAST_ITEMS: usize = 256;
/// With a greater p, the powers of near and far gaps do not all fit in single precision.
const GREATEST_P: f64 = 16.0;
/// A probe gives up once it has opened so many times the nodes that a scan would be worth.
const PATIENCE: usize = 3;
/// The neighbours that a probe seeks: about as many as the solvers ask for.
const PROBE_NEIGHBORS: usize = 8;

impl Scan {
    /// A scan, if searches on the tree open too many of its nodes. They may start from any point of
    /// `whole`, which includes those of `layout`.
    pub(crate) fn if_faster(layout: &Layout, boxes: &Boxes, whole: &Layout) -> Option<Self> {
        let (shape, len) = (boxes.shape, layout.len());
        if layout.dimension < LEAST_DIMENSION
            || len < LEAST_ITEMS
            || matches!(layout.norm, Norm::Scaled(_))
            || matches!(layout.norm, Norm::Power(p) if p > GREATEST_P)
        {
            return None;
        }
        let worth = shape.leaves().end.div_ceil(if layout.dimension > WIDE {
            WIDE_SPEEDUP
        } else {
            SPEEDUP
        });
        let most_nodes = PATIENCE * shape.leaves().end.div_ceil(SPEEDUP);
        let gives_up = |_, _, opened| opened > most_nodes;
        let mut probes: Vec<_> =
            Probe::spread((PROBES, len), (PROBE_NEIGHBORS, f64::INFINITY), gives_up).collect();
        boxes.search(layout, &mut probes);
        if probes.iter().map(Probe::opened).sum::<usize>() <= PROBES * worth {
            return None;
        }
        let view = boxes.view::<_, 0>(layout, layout.norm);
        let tiles_in_reach = |probe: &Probe<_>| {
            let point = &*layout.row(probe.origin());
            tiles(shape).filter(|&it| view.least_key((point, point), it) <= probe.reach()).count()
        };
        // Without the tests, a search from all items meets each pair once and not twice.
        let prunes =
            2 * probes.iter().map(tiles_in_reach).sum::<usize>() < PROBES * tiles(shape).len();
        probes.sort_by(|a, b| a.reach().total_cmp(&b.reach()));
        Some(Self::new(layout, shape, Code::fitting(whole, probes[PROBES / 2].reach()), prunes))
    }
}
