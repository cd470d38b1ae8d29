//! The items, packed tile by tile, and the pass of some origins over one tile.

use std::borrow::Cow;
use std::ops::Range;

use super::code::Code;
use super::kernel::{Hit, LANES, Limits, ROWS, RowGroup};
use crate::abandon::{checkpoint, step};
use crate::index::tree_shape::TreeShape;
use crate::space::{Layout, Watch};

/// A tile is a node this many levels above the leaves: up to 256 items. A larger one needs fewer
/// tests of boxes, but prunes less and leaves the cache.
pub(super) const TILE_LEVELS: u32 = 4;

pub(crate) struct Scan {
    pub(super) shape: TreeShape,
    pub(super) code: Code,
    /// Tile after tile, each padded to `tile_panels` panels.
    panels: Vec<[u32; LANES]>,
    pub(super) tile_panels: usize,
    /// Whether boxes rule out enough tiles to pay for their tests.
    pub(crate) prunes: bool,
}

/// The points that a scan starts from, numbered as *rows*.
pub(super) struct Origins<'a> {
    pub(super) points: Vec<Cow<'a, [f64]>>,
    /// Empty unless they are among the scan's own items.
    positions: Vec<usize>,
    words: Vec<u32>,
    pub(super) errors: Vec<f64>,
    watch: Watch<'a>,
}

/// What a pass over one tile asks of its caller.
pub(super) trait Sifter {
    /// The greatest estimates of interest between these rows and the tile's items.
    fn limits(&self, rows: [usize; ROWS]) -> Limits<'_>;

    /// Whether an estimate that was within its limit still is, or may be.
    fn still_wants(&self, hit: Hit) -> bool;

    /// Takes the key of a row and the tile's item in this column. It may be beyond the limit.
    fn take(&mut self, row: usize, column: usize, key: f64);
}

/// The nodes that are tiles.
pub(super) fn tiles(shape: TreeShape) -> Range<usize> {
    let first = (shape.leaves().start >> TILE_LEVELS).max(1);
    first..2 * first
}

impl Scan {
    pub(super) fn new(layout: &Layout, shape: TreeShape, code: Code, prunes: bool) -> Self {
        let (tiles, width) = (tiles(shape), code.width);
        let tile_panels = shape.positions(tiles.end - 1).len().div_ceil(LANES);
        let mut panels = vec![[0; LANES]; tiles.len() * tile_panels * width];
        let mut words = vec![0; width];
        for (tile, panels) in tiles.zip(panels.chunks_exact_mut(tile_panels * width)) {
            checkpoint();
            for (column, position) in shape.positions(tile).enumerate() {
                code.encode(&layout.row(position), &mut words);
                for (lanes, &word) in panels[column / LANES * width..].iter_mut().zip(&words) {
                    lanes[column % LANES] = word;
                }
            }
        }
        Self { shape, code, panels, tile_panels, prunes }
    }

    fn panels_of(&self, tile: usize) -> &[[u32; LANES]] {
        let len = self.tile_panels * self.code.width;
        &self.panels[(tile - tiles(self.shape).start) * len..][..len]
    }

    fn tile_of(&self, position: usize) -> usize {
        self.shape.leaf_of(position) / (self.shape.leaves().len() / tiles(self.shape).len())
    }

    /// All tiles, from that of `position` outward in the tree.
    pub(super) fn tiles_from(&self, position: usize) -> impl Iterator<Item = usize> + use<> {
        let own = self.tile_of(position);
        (0..tiles(self.shape).len()).map(move |offset| own ^ offset)
    }

    /// The points of `source` at these indexes. It is the scan's own layout if they `are_own`.
    pub(super) fn origins<'a>(
        &self,
        source: &'a Layout,
        indexes: impl Iterator<Item = usize> + Clone,
        are_own: bool,
        watch: Watch<'a>,
    ) -> Origins<'a> {
        let points: Vec<_> = indexes.clone().map(|it| source.row(it)).collect();
        let mut words = vec![0; points.len() * self.code.width];
        for (point, words) in points.iter().zip(words.chunks_exact_mut(self.code.width)) {
            self.code.encode(point, words);
            self.code.turn(words);
        }
        let errors = points.iter().map(|it| self.code.error(it)).collect();
        Origins { points, positions: indexes.filter(|_| are_own).collect(), words, errors, watch }
    }

    /// Hands `sifter` every pair of one of these rows and another item of `tile` that may be
    /// within its limit.
    pub(super) fn pass(
        &self,
        layout: &Layout,
        (origins, rows): (&Origins<'_>, &[usize]),
        tile: usize,
        sifter: &mut impl Sifter,
    ) {
        origins.watch.checkpoint();
        let (positions, width) = (self.shape.positions(tile), self.code.width);
        let mut hits = Vec::new();
        for group in rows.chunks(ROWS) {
            group.iter().for_each(|_| step());
            let members: [usize; ROWS] = std::array::from_fn(|at| group[at.min(group.len() - 1)]);
            let words = members.map(|row| &origins.words[row * width..][..width]);
            RowGroup {
                origins: words,
                panels: self.panels_of(tile),
                limits: sifter.limits(members),
            }
            .sift(self.code.method, &mut hits);
            let mut pairs = hits.drain(..).filter_map(|hit| {
                let (row, position) = (*group.get(hit.row)?, positions.start + hit.column);
                (position < positions.end && origins.positions.get(row) != Some(&position))
                    .then_some((Hit { row, ..hit }, position))
            });
            while self.measure_some(layout, origins, &mut pairs, sifter) {}
        }
    }

    /// Measures the next few pairs that are still of interest, and says whether there were any.
    #[inline(always)]
    fn measure_some(
        &self,
        layout: &Layout,
        origins: &Origins<'_>,
        pairs: &mut impl Iterator<Item = (Hit, usize)>,
        sifter: &mut impl Sifter,
    ) -> bool {
        let (mut hits, mut ends, mut count) = ([Hit::default(); 4], [0; 4], 0);
        for (hit, position) in pairs {
            if !sifter.still_wants(hit) {
                continue;
            }
            if let Some(key) = self.code.exact_key(hit.estimate) {
                sifter.take(hit.row, hit.column, key);
                continue;
            }
            (hits[count], ends[count], count) = (hit, position, count + 1);
            if count == hits.len() {
                break;
            }
        }
        if count > 0 {
            let points = [0, 1, 2, 3]
                .map(|at| if at < count { layout.row(ends[at]) } else { Cow::default() });
            let pair = |at: usize| (&*origins.points[hits[at].row], &*points[at]);
            let keys = layout.four_keys([0, 1, 2, 3].map(|at| pair(at.min(count - 1))));
            hits[..count]
                .iter()
                .zip(keys)
                .for_each(|(hit, key)| sifter.take(hit.row, hit.column, key));
        }
        count > 0
    }
}
