//! The rules of one group, by the positions of its index, with what lets searches skip nodes.

use std::sync::Arc;

use super::conditions::Conditions;
use super::rule::{Caliper, Pruning, Rule};
use crate::index::Index;

type Period = [f64; 2];

pub(crate) struct Screen<'a> {
    rules: Vec<Rule<'a>>,
    /// For each rule that keeps labels apart: each position's label, and for each node the label
    /// of all its items, or `NONE`.
    labels: Vec<(Arc<[u32]>, Vec<u32>)>,
    /// For each caliper, and for each separation: every node's least and greatest value.
    ranges: Vec<(Caliper, Vec<(f64, f64)>)>,
    gaps: Vec<(Caliper, Vec<(f64, f64)>)>,
    /// For each rule on periods: each position's, and for each node one that spans all of its own.
    periods: Vec<(Arc<[Period]>, Vec<Period>)>,
    /// Whether some rule needs the true distance.
    pub(crate) reads_distance: bool,
    /// No allowed pair is farther apart, or has a greater key.
    pub(crate) max_distance: f64,
    pub(crate) greatest_key: f64,
    /// Whether an item's nearest neighbours may well all be banned, though farther items are not.
    pub(crate) is_selective: bool,
}

impl<'a> Screen<'a> {
    /// `members` has the source's index for each position of `index`, and then for any other origins.
    pub(crate) fn new(conditions: &Conditions<'a>, index: &Index<'_>, members: &[u32]) -> Self {
        let mut screen = Self {
            rules: Vec::new(),
            labels: Vec::new(),
            ranges: Vec::new(),
            gaps: Vec::new(),
            periods: Vec::new(),
            reads_distance: conditions.reads_distance(),
            max_distance: f64::INFINITY,
            greatest_key: f64::INFINITY,
            is_selective: false,
        };
        if !conditions.bans_pairs() {
            return screen;
        }
        let (members, tree) = (members.into(), index.shape());
        let with_spans = |caliper: &Caliper| {
            let merge = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.max(b.1));
            let own = |at: usize| (caliper.values[at], caliper.values[at]);
            (caliper.clone(), tree.summarize((f64::INFINITY, f64::NEG_INFINITY), own, merge))
        };
        for rule in &conditions.rules {
            match rule.pruning() {
                Pruning::Partition => continue,
                Pruning::Reach(limit) => {
                    (screen.max_distance, screen.greatest_key) = (limit, index.greatest_key(limit))
                }
                Pruning::Rare => {}
                _ => screen.is_selective = true,
            }
            let rule = rule.select(&members);
            match rule.pruning() {
                Pruning::Labels(it) => screen.labels.push((Arc::clone(it), tree.shared_labels(it))),
                Pruning::Range(it) => screen.ranges.push(with_spans(it)),
                Pruning::Gap(it) => screen.gaps.push(with_spans(it)),
                Pruning::Periods(it) => {
                    let merge = |a: Period, b: Period| [a[0].min(b[0]), a[1].max(b[1])];
                    let spans =
                        tree.summarize([f64::INFINITY, f64::NEG_INFINITY], |at| it[at], merge);
                    screen.periods.push((Arc::clone(it), spans));
                }
                _ => {}
            }
            screen.rules.push(rule);
        }
        screen
    }

    #[inline]
    pub(crate) fn allows(&self, a: usize, b: usize, distance: f64) -> bool {
        self.rules.iter().all(|rule| rule.allows(a, b, distance))
    }

    /// Whether `origin` surely has no allowed partner under `node`.
    #[inline]
    pub(crate) fn bans_node(&self, origin: usize, node: usize) -> bool {
        self.labels.iter().any(|(labels, uniform)| uniform[node] == labels[origin])
            || self.ranges.iter().any(|(caliper, spans)| {
                let (own, (low, high)) = (caliper.values[origin], spans[node]);
                !caliper.spans(own, own.max(low).min(high))
            })
            || self.gaps.iter().any(|(caliper, spans)| {
                let (own, (low, high)) = (caliper.values[origin], spans[node]);
                !caliper.fits_between(own, low) && !caliper.fits_between(own, high)
            })
            || self.periods.iter().any(|(periods, spans)| {
                periods[origin][0] > spans[node][1] || spans[node][0] > periods[origin][1]
            })
    }

    /// For each rule that keeps labels apart, each position's label.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &[u32]> {
        self.labels.iter().map(|it| &*it.0)
    }
}
