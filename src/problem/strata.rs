//! The items of a space, group by group, each with its own index.

use super::conditions::Conditions;
use super::rule::{Pruning, Rule};
use super::screen::Screen;
use crate::Space;
use crate::index::{Guide, Index};
use crate::oracle::{Sieve, Ties, nearest_positions};

/// One group. Its vertices are its index's positions, counted from `first`.
pub(crate) struct Stratum<'a> {
    pub(crate) first: usize,
    pub(crate) index: Index<'a>,
    pub(crate) screen: Screen<'a>,
}

/// Indexes each group among `indexes`, and puts those in the order of the vertices.
pub(crate) fn stratify<'a>(
    space: &Space<'a>,
    conditions: &Conditions<'a>,
    indexes: &mut [u32],
) -> Vec<Stratum<'a>> {
    let groups = conditions.groups();
    let group = |index: &u32| groups.map_or(0, |groups| groups[*index as usize]);
    indexes.sort_by_key(group);
    let mut strata: Vec<Stratum<'a>> = Vec::new();
    for members in indexes.chunk_by_mut(|a, b| group(a) == group(b)) {
        let guides = guides(conditions, members);
        let is_whole = members.len() == space.len() && members.is_sorted();
        let own = if is_whole { space.clone() } else { space.select(members) };
        let index = Index::guided(&own, &guides, conditions.ties);
        let sorted: Vec<u32> = index.order().iter().map(|&at| members[at as usize]).collect();
        members.copy_from_slice(&sorted);
        let first = strata.last().map_or(0, |last| last.first + last.len());
        strata.push(Stratum { first, screen: Screen::new(conditions, &index, members), index });
    }
    strata
}

/// The calipers, as guides for an index of these items.
pub(crate) fn guides(conditions: &Conditions<'_>, members: &[u32]) -> Vec<Guide> {
    let guide = |rule: &Rule<'_>| {
        let Pruning::Range(caliper) = rule.pruning() else { return None };
        Some(Guide {
            values: members.iter().map(|&it| caliper.values[it as usize]).collect(),
            width: caliper.width,
        })
    };
    conditions.rules.iter().filter_map(guide).collect()
}

impl Stratum<'_> {
    pub(crate) fn len(&self) -> usize {
        self.index.space().len()
    }

    /// Fills in the `k` nearest allowed partners of each wanted position, and their distances.
    /// Where there are fewer, the rest are `NONE`.
    pub(crate) fn nearest_allowed(
        &self,
        k: usize,
        is_wanted: impl Fn(usize) -> bool + Sync,
        positions: &mut [u32],
        distances: &mut [f64],
    ) {
        let sieve = Allowed { stratum: self, is_wanted };
        nearest_positions(&self.index, k, Ties::FirstFound, Some(&sieve), positions, distances);
    }
}

struct Allowed<'s, W> {
    stratum: &'s Stratum<'s>,
    is_wanted: W,
}

impl<W: Fn(usize) -> bool + Sync> Sieve for Allowed<'_, W> {
    fn reach(&self, origin: usize) -> Option<f64> {
        (self.is_wanted)(origin).then_some(self.stratum.screen.greatest_key)
    }

    fn bans_node(&self, origin: usize, node: usize) -> bool {
        self.stratum.screen.bans_node(origin, node)
    }

    fn allows(&self, origin: usize, position: usize, key: f64) -> bool {
        let Stratum { index, screen, .. } = self.stratum;
        let distance = screen.reads_distance.then(|| index.distance(origin, position, key));
        screen.allows(origin, position, distance.unwrap_or(0.0))
    }
}
