//! An aim that comes before the total: as many partners for one set as can be, counting up to some
//! depth for each item.
//!
//! That is a greatest flow with the depth for a capacity, and its cover says which designs meet the aim.
//! They fill each covered item as far as it counts, and give no other item more than counts. They have
//! no pair within the cover, and every allowed pair outside it, of which there are some only if pairs
//! are once-only. So the aim becomes bounds, groups and fixed pairs.

use crate::assignment::bounds::Bounds;
use crate::assignment::flow::Mass;
use crate::assignment::level::Level;
use crate::assignment::most::Most;
use crate::assignment::optimize::pairs_of;
use crate::assignment::weights::Weights;
use crate::graph::{Pair, ends};
use crate::problem::{Conditions, Control, Rule};

pub(super) struct Stage {
    /// The partners that count, for each item.
    counted: Vec<Mass>,
    /// As many as can be, by item.
    pub(super) pairs: Vec<Pair>,
    pub(super) cover: Vec<u32>,
    /// False if the run was overdue first.
    pub(super) is_proved: bool,
}

impl Stage {
    pub(super) fn solve(
        weights: Weights<'_>,
        (set, depth): (usize, usize),
        control: &Control<'_>,
    ) -> Self {
        let sides = weights.sides;
        let counted = |item| {
            sides.capacity(item).min(if sides.set_of(item) == set { depth } else { Mass::MAX })
        };
        let bounds = Bounds {
            upper: (0..sides.len()).map(counted).collect(),
            is_once_only: depth > 1 && sides.could_repeat_pairs(),
            ..Bounds::default()
        };
        let bounded = sides.bounded(&bounds);
        let level = Level::finest(
            Weights { sides: &bounded, watch: control.watch, ..weights }.for_counting(),
        );
        let most = Most::new(&level, Vec::new());
        Self {
            counted: bounds.upper.clone(),
            pairs: pairs_of(&level, &most.flows),
            cover: most.covering_items(&level),
            is_proved: most.is_proved,
        }
    }
}

/// The problem that the stages leave.
pub(super) struct Narrowed<'a> {
    /// Its lower bounds may be left out, where the greatest flow meets them anyway.
    pub(super) bounds: Bounds,
    /// Each item's lower bound in any case.
    pub(super) required: Vec<Mass>,
    pub(super) conditions: Conditions<'a>,
    /// Pairs that are made in any case, in order. The rest is without them.
    pub(super) fixed: Vec<Pair>,
    /// On the number of pairs.
    pub(super) limit: usize,
}

impl<'a> Narrowed<'a> {
    pub(super) fn new(
        Weights { sides, conditions, .. }: Weights<'a>,
        stages: &[Stage],
        wanted: usize,
    ) -> Self {
        let (len, is_priced) = (sides.len(), conditions.prices_unpaired() || sides.is_full);
        let mut upper: Vec<Mass> = (0..len).map(|item| sides.capacity(item)).collect();
        let (mut required, mut fixed) = (vec![0; len], Vec::new());
        let mut groups = conditions.groups().map_or_else(|| vec![0; len], Vec::from);
        for Stage { counted, pairs, cover, .. } in stages {
            if pairs.len() >= wanted && !is_priced {
                upper.clone_from(counted);
                continue;
            }
            let mut is_covered = vec![false; len];
            cover.iter().for_each(|&item| is_covered[item as usize] = true);
            for (item, &counted) in counted.iter().enumerate() {
                match is_covered[item] {
                    true => required[item] = required[item].max(counted),
                    false => upper[item] = upper[item].min(counted),
                }
                groups[item] =
                    2 * groups[item] + u32::from(is_covered[item] == (sides.set_of(item) == 0));
            }
            fixed.extend(pairs.iter().filter(|&&(a, b)| !is_covered[a] && !is_covered[b]));
        }
        fixed.sort_unstable();
        ends(&fixed).for_each(|item| upper[item] -= 1);
        // A covered item of the second set has partners only in a group where that set is the scarcer.
        let is_greatest = !is_priced && wanted == sides.most_possible();
        let is_implied =
            |item: usize| required[item] == 0 || (is_greatest && sides.set_of(item) == 1);
        let bounds = Bounds {
            lower: if (0..len).all(is_implied) { Vec::new() } else { required.clone() },
            unused_costs: (0..len)
                .filter(|_| is_priced)
                .map(|it| conditions.cost_of_unpaired(it))
                .collect(),
            is_once_only: sides.could_repeat_pairs(),
            upper,
        };
        let mut conditions =
            Conditions { unpaired_cost: None, own_costs: None, ..conditions.clone() };
        if groups.iter().any(|&it| it > 0) {
            conditions.add(Rule::Groups(groups.into()));
        }
        // Sets of one against the rest have fewer pairs than items.
        let limit = if sides.is_full { len } else { wanted - fixed.len() };
        Self { bounds, required, conditions, fixed, limit }
    }
}
