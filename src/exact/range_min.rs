//! Constant-time minima of ranges, in linear memory.

use std::borrow::Cow;

use rayon::prelude::*;

use super::tuning::VERTEX_CHUNK;

/// A range within one block is looked through, and the table over the blocks is so many times smaller.
const BLOCK: usize = 16;

pub(super) struct RangeMin<'a> {
    values: Cow<'a, [i64]>,
    /// For each place, the minimum from the start of its block, and that to the end.
    in_block: Vec<(i64, i64)>,
    /// At level j, the minimum of the 2ʲ blocks from each one on.
    spans: Vec<Vec<i64>>,
}

impl<'a> RangeMin<'a> {
    pub(super) fn new(values: impl Into<Cow<'a, [i64]>>) -> Self {
        let values = values.into();
        let of_block = |values: &[i64]| {
            let (mut block, last) = ([(0, 0); BLOCK], values.len() - 1);
            let (mut ahead, mut back) = (i64::MAX, i64::MAX);
            for at in 0..=last {
                (ahead, back) = (ahead.min(values[at]), back.min(values[last - at]));
                (block[at].0, block[last - at].1) = (ahead, back);
            }
            block
        };
        let blocks: Vec<_> =
            values.par_chunks(BLOCK).with_min_len(VERTEX_CHUNK / BLOCK).map(of_block).collect();
        let in_block = blocks.into_flattened();
        let mut spans: Vec<Vec<i64>> =
            vec![in_block.iter().step_by(BLOCK).map(|it| it.1).collect()];
        while let (shorter, width) = (&spans[spans.len() - 1], 1 << (spans.len() - 1))
            && shorter.len() > width
        {
            spans.push(shorter.iter().zip(&shorter[width..]).map(|(a, b)| *a.min(b)).collect());
        }
        Self { values, in_block, spans }
    }

    /// The least value after the lower of two different places, up to the higher.
    #[inline]
    pub(super) fn between(&self, a: u32, b: u32) -> i64 {
        let (first, last) = (a.min(b) as usize + 1, a.max(b) as usize);
        let (next_block, last_block) = (first / BLOCK + 1, last / BLOCK);
        if next_block > last_block {
            return self.values[first..=last].iter().copied().fold(i64::MAX, i64::min);
        }
        let ends = self.in_block[first].1.min(self.in_block[last].0);
        if next_block == last_block || ends == 0 {
            return ends; // No value is negative.
        }
        let level = (last_block - next_block).ilog2() as usize;
        ends.min(self.spans[level][next_block]).min(self.spans[level][last_block - (1 << level)])
    }
}
