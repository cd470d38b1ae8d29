//! Blocks under a matcher's options.

use super::{Matcher, Objective};
use crate::approx::Algorithm;
use crate::blocks::{Blocks, Design, Round, search};
use crate::graph::Graph;
use crate::problem::Source;
use crate::{Error, Matching, Result, Space};

impl Matcher<'_> {
    /// Splits the items into the most blocks of some size, at a small sum of all distances within blocks.
    /// Each side condition holds for every two members.
    ///
    /// **Guarantee.** One round of pairs is the exact optimum. The rest is NP-hard, so the result has a
    /// proved [bound](Blocks::lower_bound), and is called optimal only if it meets that. It depends on the
    /// [seed](Self::seed) and not on the threads. Rounds of pairs with no other condition have no repeat
    /// before everyone has met.
    ///
    /// **Cost.** Time is linear in the items times the size of a block, and memory in the items. Under a
    /// [time limit](Self::time_limit) it goes on improving until then, unless it comes within the
    /// [gap](Self::gap).
    ///
    /// **Source.** Simulated annealing, and exact assignments of one member from each block.
    /// The bounds are the duals of a b-matching and of set partitioning.
    ///
    /// ```
    /// use metric_matching::{Euclidean, Matcher, Space, blocks::Design};
    ///
    /// let ages = Space::new(&[[20.0], [61.0], [22.0], [60.0], [65.0], [23.0], [90.0]], Euclidean)?;
    /// let found = Matcher::new().blocks(&ages, Design::of_size(3))?;
    /// assert_eq!(found.blocks(), [[0, 2, 5], [1, 3, 4]]);
    /// assert!(found.is_optimal());
    /// assert_eq!(Matcher::new().blocks(&ages, Design::of_size(2).repeat(7))?.repeats(), 0);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`solve`](Self::solve). Beyond one round of pairs, these are refused: another algorithm or
    /// objective, rows to leave out or to price, pairs to start from, and a certificate.
    pub fn blocks(&self, space: &Space<'_>, design: Design) -> Result<Blocks> {
        self.run_blocks(Source::Space(space), design)
    }

    /// The same for the vertices of a graph. Every two members of a block must share an edge.
    ///
    /// # Errors
    ///
    /// As [`blocks`](Self::blocks).
    pub fn blocks_of_graph(&self, graph: &Graph<'_>, design: Design) -> Result<Blocks> {
        self.run_blocks(Source::Graph(*graph), design)
    }

    pub(crate) fn run_blocks(&self, source: Source<'_>, design: Design) -> Result<Blocks> {
        design.validate(source.len())?;
        if design == Design::of_size(2) {
            return self.run(source).map(|it| blocks_of(&it));
        }
        self.validate(source.len())?;
        let refused = [
            (self.algorithm != Algorithm::Exact || self.exact.is_some(), "algorithm"),
            (self.objective == Objective::Bottleneck, "objective"),
            (self.conditions.leave_out > 0, "leave_out"),
            (self.conditions.unpaired_cost.is_some(), "unpaired_cost"),
            (self.conditions.own_costs.is_some(), "unpaired_costs"),
            (!self.start.is_empty(), "start_from"),
            (self.certify || self.keeps_duals, "certify"),
        ];
        if let Some((_, name)) = refused.into_iter().find(|it| it.0) {
            return Err(Error::parameter(
                name,
                "it is for one round of pairs, and does not apply to other blocks",
            ));
        } else if source.is_oversized() {
            return Err(Error::Unsupported("blocks take no weight beyond 1e295".into()));
        }
        let mut found = self.with_control(source.len(), |control| {
            self.as_minimum(source, |source, conditions| {
                let pairs = (design.size == 2)
                    .then(|| crate::exact::optimize(source, conditions, &control.unhurried()))
                    .transpose()?;
                let pairs = pairs
                    .as_ref()
                    .filter(|it| it.has_most_pairs)
                    .map(|it| (&it.pairs[..], it.lower_bound));
                Ok(search(source, conditions, design, pairs, control))
            })
        })?;
        if self.maximize {
            found.bounds.reverse();
            let weights = found.rounds.iter_mut().map(|it| &mut it.weight);
            weights
                .chain(&mut found.bounds)
                .chain([&mut found.weight])
                .for_each(|it| *it = 0.0 - *it);
        }
        source.check().map(|()| found)
    }

    /// The total of rounds of blocks, if they fit the design and the conditions.
    #[cfg(feature = "io")]
    pub(crate) fn check_blocks(
        &self,
        source: Source<'_>,
        design: Design,
        rounds: &[Vec<Vec<usize>>],
    ) -> Result<f64> {
        design.validate(source.len()).and_then(|()| self.validate(source.len()))?;
        let weight = self.as_minimum(source, |source, conditions| {
            crate::blocks::check(source, conditions, design, rounds)
        })?;
        Ok(if self.maximize { 0.0 - weight } else { weight })
    }
}

/// Each pair as a block.
pub(crate) fn blocks_of(matching: &Matching) -> Blocks {
    let (blocks, weight): (Vec<_>, _) =
        (matching.pairs().iter().map(|&(a, b)| vec![a, b]).collect(), matching.weight());
    let all = blocks.len() + matching.unmatched().len() / 2;
    Blocks {
        possible: [all, if matching.is_optimal() { blocks.len() } else { all }],
        rounds: vec![Round { blocks, unmatched: matching.unmatched().into(), size: 2, weight }],
        weight,
        bounds: [matching.lower_bound(), matching.upper_bound()],
        is_optimal: matching.is_optimal(),
        repeats: [0; 2],
    }
}
