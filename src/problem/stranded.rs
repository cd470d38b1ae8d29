//! Finds the items that the rules leave no partner at all.

use super::conditions::Conditions;
use super::rule::Rule;
use super::source::Source;
use super::strata::stratify;
use crate::graph::NONE;
use crate::space::Watch;

/// Those of `items` that are in no pair which all of `rules` allow.
pub(crate) fn stranded(
    source: Source<'_>,
    rules: &[Rule<'_>],
    items: &[usize],
    watch: Watch<'_>,
) -> Vec<usize> {
    let conditions = Conditions { rules: rules.to_vec(), ..Conditions::default() };
    let mut is_alone = vec![false; source.len()];
    items.iter().for_each(|&item| is_alone[item] = true);
    match source {
        _ if items.is_empty() => {}
        Source::Graph(graph) => {
            for edge in graph.edge_list() {
                let (a, b) = edge.ends();
                if conditions.allows(a, b, edge.length()) {
                    (is_alone[a], is_alone[b]) = (false, false);
                }
            }
        }
        Source::Space(space) if conditions.bans_pairs() => {
            let mut indexes: Vec<u32> = (0..space.len() as u32).collect();
            for stratum in stratify(&space.watched(watch), &conditions, &mut indexes) {
                let members = &indexes[stratum.first..][..stratum.len()];
                let (mut partners, mut distances) =
                    (vec![NONE; members.len()], vec![0.0; members.len()]);
                let is_wanted = |position: usize| is_alone[members[position] as usize];
                stratum.nearest_allowed(1, is_wanted, &mut partners, &mut distances);
                members
                    .iter()
                    .zip(partners)
                    .for_each(|(&it, partner)| is_alone[it as usize] &= partner == NONE);
            }
        }
        Source::Space(_) | Source::Negated { .. } => {
            let group = |item: usize| conditions.groups().map_or(0, |it| it[item] as usize);
            let mut sizes = vec![0; (0..source.len()).map(group).max().map_or(0, |last| last + 1)];
            (0..source.len()).for_each(|item| sizes[group(item)] += 1);
            items.iter().for_each(|&item| is_alone[item] = sizes[group(item)] == 1);
        }
    }
    items.iter().copied().filter(|&item| is_alone[item]).collect()
}
