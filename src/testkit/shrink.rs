//! Shrinks a list of points to a case that is short enough to read.
//!
//! Proptest's own shrinking bisects each number, which leaves seventeen digits. This tries one plain
//! edit after another, and starts again while any of them keeps the failure.

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

type List = Vec<Vec<f64>>;

/// A coordinate is tried with each of so many significant digits.
const DIGITS: [usize; 4] = [1, 2, 4, 8];

#[derive(Debug)]
pub(super) struct Shrinking<S> {
    pub(super) source: S,
    pub(super) fewest: usize,
}

impl<S: Strategy<Value = List>> Strategy for Shrinking<S> {
    type Tree = Shrinker;
    type Value = List;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let (failing, fewest) = (self.source.new_tree(runner)?.current(), self.fewest);
        Ok(Shrinker { failing, fewest, tried: None, edits: Vec::new(), has_shrunk: true })
    }
}

pub(super) struct Shrinker {
    /// The plainest list that is known to fail, and the one that is being tried.
    failing: List,
    tried: Option<List>,
    fewest: usize,
    /// What is left of this pass, the next one last.
    edits: Vec<Edit>,
    has_shrunk: bool,
}

#[derive(Clone, Copy)]
enum Edit {
    /// So many points, from this one on.
    Remove { first: usize, count: usize },
    /// To so many digits, or with none to 0: every coordinate, or that of one point and axis.
    Round { digits: usize, only: Option<(usize, usize)> },
}

fn rounded(value: f64, digits: usize) -> f64 {
    digits
        .checked_sub(1)
        .map_or(0.0, |decimals| format!("{value:.decimals$e}").parse().unwrap_or(value))
}

impl Shrinker {
    /// Points go before digits do, and many before few. Runs of two keep the count's parity.
    fn pass(&self) -> Vec<Edit> {
        let (len, dimension) = (self.failing.len(), self.failing.first().map_or(0, Vec::len));
        let counts = (0..=len.max(1).ilog2()).rev().map(|it| 1 << it);
        let runs = counts.flat_map(|count| {
            (0..len)
                .step_by(if count > 2 { count } else { 1 })
                .rev()
                .map(move |first| Edit::Remove { first, count })
        });
        let cells = (0..len).flat_map(|point| (0..dimension).map(move |axis| Some((point, axis))));
        let roundings = std::iter::once(None).chain(cells).flat_map(|only| {
            std::iter::once(0).chain(DIGITS).map(move |digits| Edit::Round { digits, only })
        });
        let mut edits: Vec<Edit> = runs.chain(roundings).collect();
        edits.reverse();
        edits
    }

    /// Nothing, if the edit no longer applies or changes nothing.
    fn edited(&self, edit: Edit) -> Option<List> {
        let mut list = self.failing.clone();
        match edit {
            Edit::Remove { first, count } => {
                (first + count <= list.len() && list.len() - count >= self.fewest).then_some(())?;
                list.drain(first..first + count);
            }
            Edit::Round { digits, only: None } => {
                list.iter_mut().flatten().for_each(|it| *it = rounded(*it, digits));
            }
            Edit::Round { digits, only: Some((point, axis)) } => {
                let value = list.get_mut(point)?.get_mut(axis)?;
                *value = rounded(*value, digits);
            }
        }
        (list != self.failing).then_some(list)
    }

    fn try_next(&mut self) -> bool {
        self.tried = None;
        while self.tried.is_none() {
            if self.edits.is_empty() && std::mem::take(&mut self.has_shrunk) {
                self.edits = self.pass();
            }
            let Some(edit) = self.edits.pop() else { return false };
            self.tried = self.edited(edit);
        }
        true
    }
}

impl ValueTree for Shrinker {
    type Value = List;

    fn current(&self) -> List {
        self.tried.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(tried) = self.tried.take() {
            (self.failing, self.has_shrunk) = (tried, true);
        }
        self.try_next()
    }

    fn complicate(&mut self) -> bool {
        self.tried.is_some() && self.try_next()
    }
}
