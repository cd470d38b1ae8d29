//! What is asked for, and the sizes of the blocks that follow from it.

use crate::{Error, Result};

/// These bound the time of one pass over a result, and its memory. A *seat* is one item in one round.
const MOST_MEETINGS: u64 = 1 << 28;
const MOST_SEATS_IN_ROUNDS: u64 = 1 << 24;
const MOST_ROUNDS: u64 = 10_000;

/// The size of the blocks, what becomes of the items that are left over, and how many rounds there are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
#[must_use]
pub struct Design {
    pub(crate) size: usize,
    pub(crate) joins: bool,
    pub(crate) rounds: usize,
}

impl Design {
    /// One round of blocks of this size, which must be at least 2. Items that are left over stay out.
    pub fn of_size(size: usize) -> Self {
        Self { size, joins: false, rounds: 1 }
    }

    /// Spreads the items that are left over among the blocks, as evenly as can be.
    pub fn join_spare(self) -> Self {
        Self { joins: true, ..self }
    }

    /// Makes so many rounds, with as few repeated meetings as it can.
    pub fn repeat(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    pub(crate) fn validate(self, len: usize) -> Result<()> {
        if self.size < 2 {
            return Err(Error::parameter("size", "a block has at least 2 members"));
        } else if self.rounds == 0 {
            return Err(Error::parameter("repeat", "there must be at least 1 round"));
        }
        let (rounds, mates) =
            (self.rounds as u64, if self.size > len { 0 } else { self.size as u64 - 1 });
        let (seats, advice) =
            (rounds.saturating_mul(len as u64), "ask for fewer rounds or smaller blocks");
        let limits = [
            ("rounds", rounds, MOST_ROUNDS),
            ("seats in all rounds", if rounds > 1 { seats } else { 0 }, MOST_SEATS_IN_ROUNDS),
            ("pairs within blocks", seats.saturating_mul(mates) / 2, MOST_MEETINGS),
        ];
        limits.into_iter().find(|it| it.1 > it.2).map_or(Ok(()), |(what, needed, limit)| {
            Err(Error::TooLarge { what, needed, limit, advice })
        })
    }
}

/// The blocks of one round, by a group's own numbers. An item in none is *benched*.
pub(super) type Seating = Vec<Vec<u32>>;

/// Each size of block that a round has, from the least, with its count.
pub(super) fn shape(seating: &Seating) -> Vec<(usize, usize)> {
    let mut sizes: Vec<usize> = seating.iter().map(Vec::len).collect();
    sizes.sort_unstable();
    sizes.chunk_by(|a, b| a == b).map(|it| (it[0], it.len())).collect()
}

/// The blocks, and then the benched items as one more list.
pub(super) fn with_bench(seating: &Seating, len: usize) -> Seating {
    let mut is_seated = vec![false; len];
    seating.iter().flatten().for_each(|&it| is_seated[it as usize] = true);
    seating
        .iter()
        .cloned()
        .chain([(0..len as u32).filter(|&it| !is_seated[it as usize]).collect()])
        .collect()
}

/// For each item, the number of its list.
pub(super) fn places(lists: &Seating, len: usize) -> Vec<u32> {
    let mut places = vec![lists.len() as u32; len];
    (0..).zip(lists).for_each(|(at, list)| list.iter().for_each(|&it| places[it as usize] = at));
    places
}

/// The size of the usual block. A bye, or a seat in a larger one, is a *turn* that should go round.
pub(super) fn usual_size(seating: &Seating) -> usize {
    seating.iter().map(Vec::len).min().unwrap_or(0)
}

/// Exchanges two items of different lists.
pub(super) fn exchange(lists: &mut Seating, places: &mut [u32], [a, b]: [u32; 2]) {
    for (old, new) in [(a, b), (b, a)] {
        lists[places[old as usize] as usize]
            .iter_mut()
            .filter(|it| **it == old)
            .for_each(|it| *it = new);
    }
    places.swap(a as usize, b as usize);
}
