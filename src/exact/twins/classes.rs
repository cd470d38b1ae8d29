//! Which twins are set aside, and how the duals are extended to them.

use std::cmp::Ordering;
use std::iter::successors;

use crate::exact::certificate::DualSolution;
use crate::exact::range_min::RangeMin;
use crate::exact::tuning::{
    FEWEST_TWINS, FIRST_KEPT_TWIN_PAIRS, KEPT_TWINS_GROWTH, PARTIAL_TWIN_GROWTHS,
    SHORT_TWINS_ONE_IN, TWIN_PAIRS_COMPARED, TWIN_PARTNERS_TRIED,
};
use crate::graph::{NONE, Pair};
use crate::problem::{Conditions, Rule};

/// How many twins of a window every item must be free to pair with; the argument needs two.
const WINDOW: usize = 2;

pub(crate) struct Twins<'a> {
    conditions: &'a Conditions<'a>,
    /// Each forbidden pair from both ends, in order.
    forbidden: Vec<Pair>,
    /// Of each rule that keeps labels apart.
    labels: Vec<&'a [u32]>,
    classes: Vec<Class>,
    /// How many times in a row only some classes have grown.
    partial_growths: usize,
}

/// Items that are all twins of each other.
struct Class {
    /// Allowed pairs. The first `kept_pairs` go to the solver, and the rest are set aside.
    pairs: Vec<Pair>,
    kept_pairs: usize,
    singles: Vec<usize>,
    /// The most kept twins that one item is forbidden.
    most_forbidden: usize,
    /// Whether its duals weakened a bound.
    is_short: bool,
}

impl Class {
    fn kept(&self) -> impl Iterator<Item = usize> + Clone {
        let paired = self.pairs[..self.kept_pairs].iter().flat_map(|&(a, b)| [a, b]);
        paired.chain(self.singles.iter().copied())
    }

    fn aside(&self) -> &[Pair] {
        &self.pairs[self.kept_pairs..]
    }
}

impl<'a> Twins<'a> {
    /// `stacks` are lists of items at one place and in one group. At most `wanted` pairs are set aside.
    pub(crate) fn new(
        conditions: &'a Conditions<'a>,
        stacks: Vec<Vec<usize>>,
        mut wanted: usize,
    ) -> Self {
        let (forbidden, labels, classes) = Default::default();
        let mut twins = Self { conditions, forbidden, labels, classes, partial_growths: 0 };
        let mut by_value = Vec::new();
        for rule in conditions.rules.iter().filter(|_| !stacks.is_empty()) {
            match rule {
                Rule::Forbidden(pairs) => {
                    twins.forbidden.extend(pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]))
                }

                Rule::Apart(labels) => twins.labels.push(labels),
                _ if rule.order(0, 0).is_none() => return twins,
                _ => by_value.push(rule),
            }
        }
        twins.forbidden.sort_unstable();
        let order = |a: &usize, b: &usize| {
            let mut orders = by_value.iter().filter_map(|rule| rule.order(*a, *b));
            orders.find(|it| it.is_ne()).unwrap_or(Ordering::Equal)
        };
        for mut stack in stacks {
            stack.sort_by(order);
            for members in
                stack.chunk_by(|a, b| order(a, b).is_eq()).filter(|it| it.len() >= FEWEST_TWINS)
            {
                let mut class = twins.pair_off(members);
                let kept_pairs =
                    class.pairs.len().saturating_sub(wanted).max(FIRST_KEPT_TWIN_PAIRS);
                twins.keep(&mut class, kept_pairs);
                wanted -= class.aside().len();
                twins.classes.push(class);
            }
        }
        twins.classes.retain(|class| !class.aside().is_empty());
        twins
    }

    fn pair_off(&self, members: &[usize]) -> Class {
        let (mut pairs, mut singles) = (Vec::new(), Vec::<usize>::new());
        for &b in members {
            let mut latest = (0..singles.len()).rev().take(TWIN_PARTNERS_TRIED);
            match latest.find(|&at| self.conditions.allows(singles[at], b, 0.0)) {
                Some(at) => pairs.push((singles.remove(at), b)),
                None => singles.push(b),
            }
        }
        Class { pairs, kept_pairs: 0, singles, most_forbidden: 0, is_short: false }
    }

    /// Keeps at least `count` pairs, and enough to fill a window after two twins have left.
    fn keep(&self, class: &mut Class, mut count: usize) {
        loop {
            while class.kept_pairs < count.min(class.pairs.len()) {
                self.keep_next(class);
            }
            let forbidden_partners = class.kept().flat_map(|a| {
                let own = &self.forbidden[self.forbidden.partition_point(|it| it.0 < a)..];
                own.iter().take_while(move |it| it.0 == a).map(|it| it.1)
            });
            class.most_forbidden = most_repeats(forbidden_partners);
            if class.aside().is_empty() || self.least_allowed(class, class.kept()) >= WINDOW + 2 {
                return;
            }
            count += count.div_ceil(2);
        }
    }

    /// Keeps one more pair, with labels that the last few lack.
    fn keep_next(&self, class: &mut Class) {
        let (kept, aside) = class.pairs.split_at_mut(class.kept_pairs);
        let repeats = |(a, b): Pair| {
            let latest = kept.iter().rev().take(TWIN_PAIRS_COMPARED).flat_map(|&(a, b)| [a, b]);
            let of_rule = |labels: &&[u32]| {
                latest
                    .clone()
                    .filter(|&it| labels[it] == labels[a] || labels[it] == labels[b])
                    .count()
            };
            self.labels.iter().map(of_rule).sum::<usize>()
        };
        let best = (0..aside.len().min(TWIN_PAIRS_COMPARED)).min_by_key(|&at| repeats(aside[at]));
        aside.swap(0, best.unwrap_or(0));
        class.kept_pairs += 1;
    }

    /// How many of these kept twins are left to any item, whatever its own labels and history.
    fn least_allowed(&self, class: &Class, twins: impl Iterator<Item = usize> + Clone) -> usize {
        let alike = |labels: &&[u32]| most_repeats(twins.clone().map(|it| labels[it] as usize));
        let banned = class.most_forbidden + self.labels.iter().map(alike).sum::<usize>();
        twins.count().saturating_sub(banned)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// The pairs that the solver does not see.
    pub(crate) fn aside(&self) -> Vec<Pair> {
        self.classes.iter().flat_map(Class::aside).copied().collect()
    }

    /// Keeps more of each class that has weakened a bound, or of all.
    pub(crate) fn keep_more(&mut self) {
        let mut classes = std::mem::take(&mut self.classes);
        // Many duals are equally good, so after many failures the next solve would fail elsewhere.
        let is_general = self.partial_growths == PARTIAL_TWIN_GROWTHS
            || classes.iter().filter(|it| it.is_short).count() * SHORT_TWINS_ONE_IN > classes.len();
        self.partial_growths = if is_general { 0 } else { self.partial_growths + 1 };
        for class in classes.iter_mut().filter(|it| it.is_short || is_general) {
            class.is_short = false;
            self.keep(class, KEPT_TWINS_GROWTH * class.kept_pairs);
        }
        classes.retain(|class| !class.aside().is_empty());
        self.classes = classes;
    }

    /// Adds the twins that are set aside to duals for the other ones of `len` items. Returns how
    /// many units that takes off their bound.
    pub(crate) fn extend(&mut self, duals: &mut DualSolution, len: usize) -> i128 {
        let mut ranks = vec![NONE; len];
        (0..).zip(&duals.rows).for_each(|(rank, &row)| ranks[row as usize] = rank);
        let shared = duals.shared();
        let shared = RangeMin::new(&shared);
        let best_place = |class: &Class| {
            let mut kept: Vec<u32> = class.kept().map(|row| ranks[row]).collect();
            let is_window = |ranks: &[u32]| {
                self.least_allowed(class, ranks.iter().map(|&it| duals.rows[it as usize] as usize))
                    >= WINDOW
            };
            let place = |window: &[u32]| Place::within(window, &duals.totals, &shared);
            kept.sort_unstable();
            let mut best = place(&kept);
            // Only twins with one Y can be a window that loses nothing.
            kept.sort_by_key(|&rank| duals.totals[rank as usize]);
            for alike in
                kept.chunk_by(|a, b| duals.totals[*a as usize] == duals.totals[*b as usize])
            {
                let mut start = 0;
                while best.loss > 0 {
                    let rest = &alike[start..];
                    // Lengths grow by half, to keep the time linear.
                    let mut lengths =
                        successors(Some(2), |&it| (it < rest.len()).then(|| it + it / 2));
                    let Some(len) = lengths.find(|&it| is_window(&rest[..it.min(rest.len())]))
                    else {
                        break;
                    };
                    let found = place(&rest[..len.min(rest.len())]);
                    best = if found.loss < best.loss { found } else { best };
                    start += len.min(rest.len()) / 2;
                }
            }
            best
        };
        let places: Vec<Place> = self.classes.iter().map(best_place).collect();
        let (mut additions, mut loss) = (Vec::new(), 0);
        for (class, place) in self.classes.iter_mut().zip(places) {
            class.is_short |= place.loss > 0;
            loss += i128::from(place.loss) * 2 * class.aside().len() as i128;
            additions.push((place.rank, place.total, class.aside()));
        }
        additions.sort_by_key(|it| it.0);
        duals.insert(&additions);
        loss
    }
}

fn most_repeats(values: impl Iterator<Item = usize>) -> usize {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.chunk_by(usize::eq).map(<[usize]>::len).max().unwrap_or(0)
}

/// Where further twins go among the ranks, their Y, and what each takes off the bound.
struct Place {
    rank: u32,
    total: i64,
    loss: i64,
}

impl Place {
    /// For the window with these ranks.
    fn within(ranks: &[u32], totals: &[i64], shared: &RangeMin<'_>) -> Self {
        let (first, last) = (ranks[0], ranks[ranks.len() - 1]);
        let low = shared.between(first, last);
        let high = ranks.windows(2).map(|it| shared.between(it[0], it[1])).fold(low, i64::max);
        let lowest = ranks.iter().map(|&rank| totals[rank as usize]).fold(i64::MAX, i64::min);
        let total = lowest - 2 * (high - low);
        // Bisects for a gap between two ranks that only the blossoms around the window span.
        let (mut inside, mut rank) = (first, last);
        while rank - inside > 1 {
            let middle = inside.midpoint(rank);
            if shared.between(first, middle) > low { inside = middle } else { rank = middle }
        }
        Self { rank, total, loss: low - total }
    }
}
