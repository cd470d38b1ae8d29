//! Running queries on a scan: a batch against all items, or all items against each other.

use rayon::prelude::*;

use super::code::Code;
use super::kernel::{Hit, LANES, Limits, ROWS};
use super::tiles::{Scan, Sifter, TILE_LEVELS, tiles};
use crate::index::boxes::Boxes;
use crate::index::query::Query;
use crate::index::tree_shape::LEAF;
use crate::space::{Layout, Watch};

/// All items are cut into blocks, of which half as many pairs can run at once. A block's origins
/// are prepared anew in each round, so it has several tiles, and there are not too many.
const LEAST_BLOCK_TILES: usize = 4;
const MOST_BLOCKS: usize = 128;

/// Queries with the greatest estimate that interests each.
struct LimitedQueries<'a, Q> {
    code: &'a Code,
    queries: &'a mut [Q],
    errors: &'a [f64],
    /// Padded to whole panels.
    limits: Vec<f32>,
}

impl<'a, Q: Query> LimitedQueries<'a, Q> {
    fn new(scan: &'a Scan, queries: &'a mut [Q], errors: &'a [f64]) -> Self {
        let limit = |(query, &error): (&Q, _)| scan.code.limit(query.reach(), error);
        let mut limits: Vec<f32> = queries.iter().zip(errors).map(limit).collect();
        limits.resize(limits.len().max(scan.tile_panels * LANES), f32::NEG_INFINITY);
        Self { code: &scan.code, queries, errors, limits }
    }

    #[inline(always)]
    fn offer(&mut self, at: usize, position: usize, key: f64) {
        let query = &mut self.queries[at];
        if key <= query.reach() {
            query.visit(position, key);
            self.limits[at] = self.code.limit(query.reach(), self.errors[at]);
        }
    }
}

/// The rows ask, and the tile that starts at `first` is only looked at.
struct OneWay<'s, 'a, Q> {
    rows: &'s mut LimitedQueries<'a, Q>,
    first: usize,
}

impl<Q: Query> Sifter for OneWay<'_, '_, Q> {
    fn limits(&self, rows: [usize; ROWS]) -> Limits<'_> {
        let columns = &[[f32::NEG_INFINITY; LANES]; (LEAF << TILE_LEVELS) / LANES];
        Limits::Greater { rows: rows.map(|row| self.rows.limits[row]), columns }
    }

    #[inline(always)]
    fn still_wants(&self, hit: Hit) -> bool {
        hit.estimate <= self.rows.limits[hit.row]
    }

    #[inline(always)]
    fn take(&mut self, row: usize, column: usize, key: f64) {
        self.rows.offer(row, self.first + column, key);
    }
}

/// The items of the tile ask too.
struct BothWays<'s, 'a, Q> {
    rows: &'s mut LimitedQueries<'a, Q>,
    columns: LimitedQueries<'s, Q>,
}

impl<Q: Query> Sifter for BothWays<'_, '_, Q> {
    fn limits(&self, rows: [usize; ROWS]) -> Limits<'_> {
        let columns = self.columns.limits.as_chunks().0;
        Limits::Greater { rows: rows.map(|row| self.rows.limits[row]), columns }
    }

    #[inline(always)]
    fn still_wants(&self, hit: Hit) -> bool {
        hit.estimate <= self.rows.limits[hit.row].max(self.columns.limits[hit.column])
    }

    #[inline(always)]
    fn take(&mut self, row: usize, column: usize, key: f64) {
        let (a, b) = (self.rows.queries[row].origin(), self.columns.queries[column].origin());
        self.rows.offer(row, b, key);
        self.columns.offer(column, a, key);
    }
}

impl Scan {
    pub(crate) fn search(
        &self,
        layout: &Layout,
        boxes: &Boxes,
        queries: &mut [impl Query],
        watch: Watch<'_>,
    ) {
        if let Some(first) = queries.first().map(Query::origin) {
            self.search_in(layout, boxes, queries, self.tiles_from(first), watch);
        }
    }

    fn search_in(
        &self,
        layout: &Layout,
        boxes: &Boxes,
        queries: &mut [impl Query],
        tiles: impl Iterator<Item = usize>,
        watch: Watch<'_>,
    ) {
        let view = boxes.view::<_, 0>(layout, layout.norm);
        let origins = self.origins(layout, queries.iter().map(Query::origin), true, watch);
        let (mut limited, mut active) =
            (LimitedQueries::new(self, queries, &origins.errors), Vec::new());
        for tile in tiles {
            active.clear();
            active.extend((0..limited.queries.len()).filter(|&row| {
                let query = &limited.queries[row];
                let point = &*origins.points[row];
                let least = if self.prunes { view.least_key((point, point), tile) } else { 0.0 };
                least <= query.reach() && !query.skips(tile, least)
            }));
            let mut sifter = OneWay { rows: &mut limited, first: self.shape.positions(tile).start };
            self.pass(layout, (&origins, &active), tile, &mut sifter);
        }
    }

    /// Runs one query from each position, and estimates each pair once for both its ends.
    ///
    /// Blocks meet as in a tournament, near ones first. Each plays once in a round, so a round runs
    /// in parallel and every query sees the items in one order, however many threads there are.
    pub(crate) fn search_all<Q: Query + Send>(
        &self,
        layout: &Layout,
        boxes: &Boxes,
        mut queries: &mut [Q],
        watch: Watch<'_>,
    ) {
        let count = (tiles(self.shape).len() / LEAST_BLOCK_TILES).clamp(1, MOST_BLOCKS);
        let size = tiles(self.shape).len() / count;
        let tiles_of = |node: usize| node * size..(node + 1) * size;
        let mut blocks = Vec::new();
        for node in count..2 * count {
            let own;
            (own, queries) = queries.split_at_mut(self.shape.positions(node).len());
            blocks.push((node, own));
        }
        let errors: Vec<f64> =
            (0..layout.len()).into_par_iter().map(|it| self.code.error(&layout.row(it))).collect();
        blocks.par_iter_mut().for_each(|(node, queries)| {
            self.search_in(layout, boxes, queries, tiles_of(*node), watch);
        });
        for round in (1..count).take_while(|_| watch.check().is_ok()) {
            blocks.sort_by_key(|&(node, _)| (node.min(node ^ round), node));
            blocks.par_chunks_exact_mut(2).for_each(|players| {
                let [(own, queries), (other, others)] = players else { return };
                let origins = self.origins(layout, self.shape.positions(*own), true, watch);
                let all: Vec<usize> = (0..queries.len()).collect();
                let mut rows = LimitedQueries::new(self, queries, &origins.errors);
                let first = self.shape.positions(*other).start;
                for tile in tiles_of(*other) {
                    let positions = self.shape.positions(tile);
                    let others = &mut others[positions.start - first..positions.end - first];
                    let columns = LimitedQueries::new(self, others, &errors[positions]);
                    let mut sifter = BothWays { rows: &mut rows, columns };
                    self.pass(layout, (&origins, &all), tile, &mut sifter);
                }
            });
        }
    }
}
