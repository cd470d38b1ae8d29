//! The blocks of a dataset, by its rows.

use std::fmt;
use std::time::Instant;

use super::conditions::Conditions;
use super::pairing::Pairing;
use super::study::Study;
use crate::Matcher;
use crate::blocks::{Blocks, Design, within};
use crate::data::dataset::{Dataset, Kind};
use crate::data::message::{Code, ErrorKind, InputError, Notices, Result, counted, readable};
use crate::graph::Pair;
use crate::matcher::blocks_of;
use crate::study::Estimand;

/// Its `Display` is a line on what is proved.
pub(crate) struct Blocking<'d> {
    pub(crate) dataset: &'d Dataset,
    pub(crate) found: Blocks,
    pub(crate) design: Design,
    pub(crate) conditions: Conditions,
    /// Whether results list rounds, even if there is only one.
    pub(crate) has_rounds: bool,
    /// The seed of the draw, and the arm of each member of each block.
    pub(crate) arms: Option<(u64, Vec<Vec<usize>>)>,
    pub(crate) notices: Notices,
}

impl Dataset {
    pub(crate) fn blocks(&self, matcher: &Matcher<'_>, design: Design) -> Result<Blocking<'_>> {
        if !matches!(self.kind, Kind::OneSet(_)) || self.records.samples.is_some() {
            let option = if self.streets().is_some() { "network" } else { "cross_match" };
            return Err(InputError::usage(format!("`{option}` is for one round of pairs")));
        } else if self.unpaired_costs.is_some() {
            return Err(InputError::usage(
                "`unpaired_cost_column` is for one round of pairs".into(),
            ));
        }
        let (conditions, started, mut notices) =
            (Conditions::new(matcher, self), Instant::now(), Notices::default());
        if matcher.polish {
            notices.no_effect("polish", "on blocks");
        }
        let matcher = conditions.impose(self.adopt(matcher)?, self)?;
        let outcome = self
            .with_source(false, &mut notices, |it| matcher.since(started).run_blocks(it, design));
        let mut found = outcome.map_err(|it| self.locate(it))?;
        let pairs = found.rounds.iter().flat_map(|it| &it.blocks).map(|it| (it[0], it[1]));
        self.doubt_blind_pairs(&pairs.collect::<Vec<_>>(), &mut notices);
        explain(&found, design, &mut notices);
        for round in &mut found.rounds {
            round
                .blocks
                .iter_mut()
                .flatten()
                .chain(&mut round.unmatched)
                .for_each(|it| *it = self.kept.row(*it));
            round.unmatched.extend(&self.kept.dropped);
            round.unmatched.sort_unstable();
        }
        Ok(Blocking {
            dataset: self,
            found,
            design,
            conditions,
            has_rounds: false,
            arms: None,
            notices,
        })
    }

    /// The total of rounds of blocks, if they fit the design and the conditions.
    pub(crate) fn check_blocks(
        &self,
        conditions: &Conditions,
        design: Design,
        rounds: &[Vec<Vec<usize>>],
    ) -> Result<f64> {
        let (matcher, mut rounds) = (conditions.impose(Matcher::new(), self)?, rounds.to_vec());
        for row in rounds.iter_mut().flatten().flatten() {
            let refusal = || {
                InputError::new(format!("row {row} is set aside, or not in the input"))
                    .of_kind(ErrorKind::Rejected)
            };
            *row = self.kept.item(*row).ok_or_else(refusal)?;
        }
        self.with_source(false, &mut Notices::default(), |it| {
            matcher.check_blocks(it, design, &rounds)
        })
        .map_err(|it| self.locate(it))
    }
}

/// Says what falls short, and whether that is proved to be so.
fn explain(found: &Blocks, design: Design, notices: &mut Notices) {
    let ([all, most], fewest) =
        (found.possible, found.rounds.iter().map(|it| it.blocks.len()).min().unwrap_or(0));
    let left = found.rounds.iter().map(|it| it.unmatched.len()).max().unwrap_or(0);
    if fewest < all && left > 0 {
        let text = match found.has_most_blocks() {
            true => format!("the conditions allow only {fewest} of {all} blocks"),
            false => format!(
                "only {fewest} of {all} blocks were found; the conditions may allow up to {most}"
            ),
        };
        notices.warn(Code::Unpaired, text);
    } else if all == 0 && left > 0 {
        notices
            .warn(Code::Unpaired, format!("there are too few rows for a block of {}", design.size));
    }
    if design.joins && left > 0 {
        notices.warn(
            Code::Unpaired,
            format!("no block was found that {} can join", counted(left, "row")),
        );
    }
    if let [count @ (1..), least] = found.repeats {
        let cause = match least {
            0 => "no schedule without them was found".into(),
            _ if least == count => "there are too few pairs to avoid any of them".into(),
            _ => format!("there are too few pairs to avoid {least} of them"),
        };
        notices.warn(Code::Repeats, format!("{}: {cause}", counted(count, "repeated meeting")));
    }
}

impl<'d> Blocking<'d> {
    /// Each pair as a block.
    pub(crate) fn of_pairs(pairing: &Pairing<'d>) -> Option<Self> {
        let (found, conditions) =
            (blocks_of(pairing.matching()?), pairing.figures()?.conditions.clone());
        let notices = Notices(pairing.notices().into());
        Some(Self {
            dataset: pairing.dataset,
            found,
            design: Design::of_size(2),
            conditions,
            has_rounds: false,
            arms: None,
            notices,
        })
    }

    /// Those within the blocks of the first round. Of a large block, only enough to draw it.
    pub(crate) fn drawn_pairs(blocks: &[Vec<usize>]) -> Vec<Pair> {
        const MOST_WITH_ALL_PAIRS: usize = 6;
        let drawn = |block: &Vec<usize>| {
            within(block)
                .take(if block.len() > MOST_WITH_ALL_PAIRS { block.len() - 1 } else { usize::MAX })
                .collect::<Vec<_>>()
        };
        blocks.iter().flat_map(drawn).collect()
    }

    /// For every two arms, their numbers and their rows. Each member has the weight 1.
    pub(crate) fn comparisons(&self) -> Vec<(Pair, Study)> {
        let mut rows =
            vec![Vec::new(); if self.found.blocks().is_empty() { 0 } else { self.design.size }];
        let arms = self.arms.iter().flat_map(|it| &it.1).flatten();
        self.found.blocks().iter().flatten().zip(arms).for_each(|(&row, &arm)| rows[arm].push(row));
        let study = |(a, b): Pair| Study {
            pairs: Vec::new(),
            arms: Some([rows[a].clone(), rows[b].clone()]),
            estimand: Estimand::Ate,
        };
        within(&(0..rows.len()).collect::<Vec<_>>()).map(|it| (it, study(it))).collect()
    }
}

/// As in "21 blocks in 3 rounds", from the count of each round.
pub(crate) fn count_blocks(counts: impl ExactSizeIterator<Item = usize>) -> String {
    match (counts.len(), counts.sum()) {
        (1, blocks) => counted(blocks, "block"),
        (rounds, blocks) => format!("{} in {rounds} rounds", counted(blocks, "block")),
    }
}

impl fmt::Display for Blocking<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = if self.found.is_optimal { "proved optimal" } else { "not proved optimal" };
        let blocks = count_blocks(self.found.rounds.iter().map(|it| it.blocks.len()));
        let (total, unit) = (readable(self.found.weight), self.dataset.unit());
        write!(f, "{blocks}, total {total}{unit}, {status}")
    }
}
