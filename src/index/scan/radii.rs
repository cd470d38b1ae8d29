//! Finding the pairs whose distance is within the sum of a radius for each end.
//!
//! In many dimensions a slightly longer reach takes in many times the items, so one reach for all
//! partners would screen out little. Here the limit of each lane is a linear function of its
//! item's radius. Radii are rounded up to a few levels, and the line is put above the true limit
//! at each of them, so it is right for any warp.

use super::kernel::{Hit, LANES, Lanes, Limits, ROWS};
use super::tiles::{Origins, Scan, Sifter, tiles};
use crate::space::norm::Norm;
use crate::space::{Layout, Watch};

/// Quantiles of the radii. Rounding up to them adds about 1% of their spread.
const LEVELS: usize = 64;
/// Covers the rounding in a sum of two radii, which may cancel.
const SUM_ROUNDING: f64 = 1e-12;

/// Gathers the partners of one item, and may shrink its radius as it does.
pub(crate) trait Collector {
    fn origin(&self) -> usize;

    fn radius(&self) -> f64;

    /// Takes every item within the two radii, and a few more.
    fn visit(&mut self, position: usize, key: f64);
}

/// A radius for each item of a scan. They may be negative.
pub(crate) struct RadiusScan<'a> {
    scan: &'a Scan,
    layout: &'a Layout,
    /// The points that searches start from, unless they are the items themselves.
    outside: Option<&'a Layout>,
    /// No pair that is wanted is farther apart than this.
    max_distance: f64,
    /// Each level's radius, and its place from −1 to 1 around the middle one.
    levels: Vec<(f64, f32)>,
    /// Each item's place, panel by panel.
    places: Vec<Lanes>,
    watch: Watch<'a>,
}

impl<'a> RadiusScan<'a> {
    pub(crate) fn new(
        scan: &'a Scan,
        (layout, outside): (&'a Layout, Option<&'a Layout>),
        radii: &[f64],
        max_distance: f64,
        watch: Watch<'a>,
    ) -> Self {
        let mut sorted = radii.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let quantile = |level: usize| sorted[((level + 1) * sorted.len()).div_ceil(LEVELS) - 1];
        let middle = quantile(LEVELS / 2);
        let spread =
            (quantile(LEVELS - 1) - middle).max(middle - quantile(0)).max(f64::MIN_POSITIVE);
        let levels: Vec<(f64, f32)> =
            (0..LEVELS).map(quantile).map(|it| (it, ((it - middle) / spread) as f32)).collect();
        let mut places = vec![[0.0; LANES]; tiles(scan.shape).len() * scan.tile_panels];
        for (tile, places) in tiles(scan.shape).zip(places.chunks_exact_mut(scan.tile_panels)) {
            let radii = &radii[scan.shape.positions(tile)];
            for (place, &radius) in places.as_flattened_mut().iter_mut().zip(radii) {
                *place = levels[levels.partition_point(|it| it.0 < radius)].1;
            }
        }
        Self { scan, layout, outside, max_distance, levels, places, watch }
    }

    /// The height and slope of a line that no estimated length within the two radii exceeds.
    fn line(&self, radius: f64, error: f64) -> (f32, f32) {
        /// Covers the kernel's rounding of the line and of its square.
        const ROUNDING: f64 = 1e-6;
        let length = |other: f64| {
            let distance = radius + other + SUM_ROUNDING * (radius.abs() + other.abs());
            let length = self.layout.warp.longest_within(distance.max(0.0).min(self.max_distance));
            self.scan.code.widen(length, error)
        };
        let (low, high) = (self.levels[LEVELS / 4], self.levels[3 * LEVELS / 4]);
        let slope = ((length(high.0) - length(low.0)) / f64::from(high.1 - low.1)) as f32;
        let slope = if slope.is_finite() { slope } else { 0.0 };
        let needed = self.levels.iter().map(|&(other, place)| {
            let (length, rise) = (length(other), f64::from(slope) * f64::from(place));
            length - rise + ROUNDING * (length + rise.abs())
        });
        (needed.fold(0.0, f64::max) as f32, slope)
    }

    /// Runs a batch of collectors against all items.
    pub(crate) fn search(&self, collectors: &mut [impl Collector]) {
        let (scan, layout) = (self.scan, self.layout);
        let Some(first) = collectors.first().map(Collector::origin) else { return };
        let indexes = collectors.iter().map(Collector::origin);
        let origins = scan.origins(
            self.outside.unwrap_or(layout),
            indexes,
            self.outside.is_none(),
            self.watch,
        );
        let rows: Vec<usize> = (0..collectors.len()).collect();
        let line = |&row: &usize| self.line(collectors[row].radius(), origins.errors[row]);
        let lines = rows.iter().map(line).collect();
        let is_squared = layout.norm == Norm::L2;
        let mut batch = Batch {
            radii: self,
            origins: &origins,
            collectors,
            lines,
            is_squared,
            first: 0,
            places: &[],
        };
        // Batches start at different tiles, so that they do not all settle their ties one way.
        for tile in scan.tiles_from(first % layout.len()) {
            batch.first = scan.shape.positions(tile).start;
            batch.places = &self.places[(tile - tiles(scan.shape).start) * scan.tile_panels..];
            scan.pass(layout, (&origins, &rows), tile, &mut batch);
        }
    }
}

struct Batch<'a, C> {
    radii: &'a RadiusScan<'a>,
    origins: &'a Origins<'a>,
    collectors: &'a mut [C],
    lines: Vec<(f32, f32)>,
    is_squared: bool,
    /// The first position of the tile in hand, and its items' places.
    first: usize,
    places: &'a [Lanes],
}

impl<C: Collector> Sifter for Batch<'_, C> {
    fn limits(&self, rows: [usize; ROWS]) -> Limits<'_> {
        let rows = rows.map(|row| self.lines[row]);
        Limits::Line { rows, columns: self.places, is_squared: self.is_squared }
    }

    fn still_wants(&self, hit: Hit) -> bool {
        let (height, slope) = self.lines[hit.row];
        let length = height + slope * self.places.as_flattened()[hit.column];
        hit.estimate <= if self.is_squared { length * length } else { length }
    }

    #[inline]
    fn take(&mut self, row: usize, column: usize, key: f64) {
        let collector = &mut self.collectors[row];
        let radius = collector.radius();
        collector.visit(self.first + column, key);
        if collector.radius() < radius {
            self.lines[row] = self.radii.line(collector.radius(), self.origins.errors[row]);
        }
    }
}
