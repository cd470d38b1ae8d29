//! Streets that are listed once in each direction, as OSMnx and DIMACS list them.

use rayon::prelude::*;

use crate::data::dataset::Street;
use crate::data::message::{Code, Notices, counted};

/// The share by which two computations of one length may differ.
const ROUNDING: f64 = 1e-6;

pub(crate) struct Twins {
    /// Each with the earlier street first.
    pub(super) pairs: Vec<[usize; 2]>,
    /// How many of them are no loops, and how many more there would be if lengths did not count.
    pub(crate) opposed: usize,
    pub(super) unequal: usize,
    /// The streets that could have a twin.
    pub(crate) two_way: usize,
}

impl Twins {
    pub(crate) fn find(streets: &[Street], any_length: bool) -> Self {
        let key = |&at: &usize| {
            (
                streets[at].ends[0].min(streets[at].ends[1]),
                streets[at].ends[0].max(streets[at].ends[1]),
            )
        };
        let mut order: Vec<((u32, u32), usize)> = (0..streets.len())
            .filter(|&it| !streets[it].is_one_way)
            .map(|it| (key(&it), it))
            .collect();
        order.par_sort_unstable();
        let (mut twins, mut unequal) = (Vec::new(), 0);
        for parallel in order.chunk_by_mut(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
            parallel.sort_by(|a, b| streets[a.1].length.total_cmp(&streets[b.1].length));
            let (is_loop, mut ways) =
                (parallel[0].0.0 == parallel[0].0.1, [Vec::new(), Vec::new()]);
            for (rank, &((low, _), at)) in parallel.iter().enumerate() {
                ways[if is_loop { rank % 2 } else { usize::from(streets[at].ends[0] != low) }]
                    .push(at);
            }
            let (mut alone, [there, back]) = ([0, 0], &mut ways);
            while let (Some(&a), Some(&b)) = (there.last(), back.last()) {
                let [x, y] = [a, b].map(|it| streets[it].length);
                if any_length || (x - y).abs() <= ROUNDING * x.min(y) {
                    twins.push([a.min(b), a.max(b)]);
                    let _ = (there.pop(), back.pop());
                } else {
                    alone[usize::from(x < y)] += 1;
                    if x < y {
                        back.pop()
                    } else {
                        there.pop()
                    };
                }
            }
            unequal +=
                if is_loop { 0 } else { (alone[0] + there.len()).min(alone[1] + back.len()) };
        }
        let is_loop = |street: &Street| street.ends[0] == street.ends[1];
        let two_way = streets.iter().filter(|it| !it.is_one_way && !is_loop(it)).count();
        let opposed = twins.iter().filter(|it| !is_loop(&streets[it[0]])).count();
        Self { pairs: twins, opposed, unequal, two_way }
    }

    /// Warns of opposite rows that would be twins but for their lengths.
    pub(crate) fn doubt_lengths(&self, is_twice: bool, notices: &mut Notices) {
        if self.unequal > 0 && (is_twice || 4 * self.unequal >= self.two_way) {
            let count = counted(self.unequal, "pair");
            notices
                .warn(
                    Code::Directions,
                    format!(
                        "{count} of opposite rows differ in length, and count as two streets each"
                    ),
                )
                .advise("pass `symmetrize mean`, min or max if they are one");
        }
    }
}
