//! The result of a search for blocks.

use super::check::within;
use super::group::Group;
use super::shape::Design;
use crate::exact::total;
use crate::problem::Source;
use crate::random::SplitMix64;

/// Blocks of items, in one round or several, with what is proved about them.
#[derive(Debug, Clone, PartialEq)]
pub struct Blocks {
    pub(crate) rounds: Vec<Round>,
    pub(crate) weight: f64,
    pub(crate) bounds: [f64; 2],
    pub(crate) is_optimal: bool,
    /// The blocks that a round could have without conditions, and the most that they are not proved to bar.
    pub(crate) possible: [usize; 2],
    /// The repeated meetings, and how many of them no schedule of this shape can avoid.
    pub(crate) repeats: [usize; 2],
}

/// The blocks of one round.
#[derive(Debug, Clone, PartialEq)]
pub struct Round {
    pub(crate) blocks: Vec<Vec<usize>>,
    pub(crate) unmatched: Vec<usize>,
    pub(crate) size: usize,
    pub(crate) weight: f64,
}

impl Blocks {
    pub(super) fn new(source: Source<'_>, design: Design, groups: &[Group<'_>]) -> Self {
        let round = |at: usize| {
            Round::new(source, design.size, groups.iter().flat_map(|it| it.blocks(at)).collect())
        };
        let rounds: Vec<Round> = (0..design.rounds).map(round).collect();
        let (weight, sum) = (
            total(&rounds.iter().map(|it| it.weight).collect::<Vec<_>>()),
            |of: &dyn Fn(&Group<'_>) -> usize| groups.iter().map(of).sum(),
        );
        Self {
            rounds,
            weight,
            bounds: [
                total(&groups.iter().map(|it| it.bound).collect::<Vec<_>>()).min(weight),
                weight,
            ],
            is_optimal: false,
            possible: [source.len() / design.size, sum(&|it| it.most)],
            repeats: [0, 1].map(|at| sum(&|it| it.repeats[at])),
        }
    }

    /// Of the first round: each block's items in order, and the blocks in the order of their first items.
    pub fn blocks(&self) -> &[Vec<usize>] {
        self.rounds[0].blocks()
    }

    /// There is at least one.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The sum of all distances within the blocks of all rounds.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// No blocks of the same sizes weigh less. Of several rounds without a repeat, this holds for others
    /// without one.
    pub fn lower_bound(&self) -> f64 {
        self.bounds[0]
    }

    /// The same if the total is to be greatest. Otherwise it is the weight.
    pub fn upper_bound(&self) -> f64 {
        self.bounds[1]
    }

    /// Whether there can be no more blocks or fewer repeats, and the bound is within one part in 10⁹.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// Whether it is proved that the conditions allow no more blocks in any round.
    pub fn has_most_blocks(&self) -> bool {
        self.rounds.iter().all(|it| it.blocks.len() >= self.possible[1])
    }

    /// How many times two items meet that have met in an earlier round.
    pub fn repeats(&self) -> usize {
        self.repeats[0]
    }
}

impl Round {
    fn new(source: Source<'_>, size: usize, mut blocks: Vec<Vec<usize>>) -> Self {
        blocks.iter_mut().for_each(|it| it.sort_unstable());
        blocks.sort_unstable();
        let mut is_seated = vec![false; source.len()];
        blocks.iter().flatten().for_each(|&it| is_seated[it] = true);
        let sums: Vec<f64> =
            blocks.iter().map(|it| within(it).map(|pair| source.weight(pair)).sum()).collect();
        Self {
            unmatched: (0..source.len()).filter(|&it| !is_seated[it]).collect(),
            blocks,
            size,
            weight: total(&sums) + 0.0,
        }
    }

    /// As [`Blocks::blocks`].
    pub fn blocks(&self) -> &[Vec<usize>] {
        &self.blocks
    }

    /// The items in no block, in order.
    pub fn unmatched(&self) -> &[usize] {
        &self.unmatched
    }

    /// The sum of all distances within the blocks.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// For a trial: an arm for each member of each block, at random. There are as many arms as the design
    /// has seats in a block, counted from 0. The spare members of larger blocks take the arms in turn.
    pub fn arms(&self, seed: u64) -> Vec<Vec<usize>> {
        let count = if self.blocks.is_empty() { 0 } else { self.size };
        let mut random = SplitMix64(seed);
        let mut turns: Vec<usize> = (0..count).collect();
        random.shuffle(&mut turns);
        let mut turns = turns.into_iter().cycle();
        let draw = |block: &Vec<usize>| {
            let mut arms: Vec<usize> =
                (0..count).chain(turns.by_ref().take(block.len() - count)).collect();
            random.shuffle(&mut arms);
            arms
        };
        self.blocks.iter().map(draw).collect()
    }
}
