//! The most pairs that the conditions allow, and a cover that proves it.
//!
//! By König's theorem the most pairs equal the least mass of a *cover*: nodes that between them touch
//! every allowed pair. Once no path can add a pair, the sinks that alternating paths reach from sources
//! with spare mass are such a cover, together with the sources that they do not reach. Where
//! pairs are once-only, those with flow need not be covered, and each counts 1 if it is not.

mod paths;
mod sweep;

pub(super) use self::paths::Paths;
use self::sweep::Swept;
use super::flow::{Flow, Mass, SINKS, SOURCES};
use super::level::Level;
use crate::abandon::attempt;

pub(super) struct Most {
    pub(super) flows: Vec<Flow>,
    /// Whether each node of each side is in the cover.
    pub(super) cover: [Vec<bool>; 2],
    /// False if the run was overdue first. The cover then holds, but may allow more pairs.
    pub(super) is_proved: bool,
}

impl Most {
    /// Adds to `flows`, which must be allowed, until there can be no more.
    pub(super) fn new(level: &Level<'_>, flows: Vec<Flow>) -> Self {
        Self::by(&mut Paths::default(), level, flows)
    }

    /// The same, with the candidates that earlier searches have found.
    pub(super) fn by(paths: &mut Paths, level: &Level<'_>, mut flows: Vec<Flow>) -> Self {
        let is_allowed = |it: &Flow| level.allowed_weight(it.ends).is_some();
        if level.weights.is_complete() && !level.is_once_only {
            flows.extend(level.filling(&flows));
            return Self { flows, cover: level.scarce_nodes(), is_proved: true };
        }
        if flows.is_empty() && !level.is_once_only {
            match attempt(|| sweep::sweep(level)).flatten() {
                Some(Swept { flows, cover, is_proved: true }) => {
                    return Self { flows, cover, is_proved: true }.with_plain_cover(level);
                }
                Some(swept) => flows.extend(swept.flows.into_iter().filter(is_allowed)),
                None => {}
            }
        }
        // Where few pairs are banned, this leaves few to search for.
        flows.extend(level.filling(&flows).into_iter().filter(is_allowed));
        let cover = paths.complete(level, &mut flows);
        if cover.is_none() {
            flows.extend(level.filling(&flows).into_iter().filter(is_allowed));
        }
        let is_proved = cover.is_some();
        Self { flows, cover: cover.unwrap_or_else(|| level.scarce_nodes()), is_proved }
            .with_plain_cover(level)
    }

    /// Takes the scarce sides for the cover, if they are full.
    fn with_plain_cover(self, level: &Level<'_>) -> Self {
        let plain = level.scarce_nodes();
        match mass_of(level, &plain) == self.count() {
            true => Self { cover: plain, is_proved: true, ..self },
            false => self,
        }
    }

    pub(super) fn count(&self) -> Mass {
        self.flows.iter().map(|it| it.amount).sum()
    }

    /// The most pairs that the cover allows.
    pub(super) fn cover_mass(&self, level: &Level<'_>) -> Mass {
        mass_of(level, &self.cover)
    }

    /// The items of the cover, on the finest level.
    pub(super) fn covering_items(&self, level: &Level<'_>) -> Vec<u32> {
        let of_side = |side: usize| {
            (0..self.cover[side].len())
                .filter(move |&it| self.cover[side][it])
                .flat_map(move |it| level.parts[side].members_of(it))
        };
        of_side(SOURCES).chain(of_side(SINKS)).copied().collect()
    }

    /// Unless the scarce sides are full: for each item a group, such that they are in the new groups,
    /// and no greatest flow has a pair between two groups (Dulmage and Mendelsohn, 1958).
    ///
    /// Such a flow fills the cover, and has no pair with both ends in it. So the cover's part of each
    /// set pairs only with the rest of the other set.
    pub(super) fn finer_groups(&self, level: &Level<'_>) -> Option<Vec<u32>> {
        if !self.is_proved || level.is_once_only || self.cover == level.scarce_nodes() {
            return None;
        }
        let mut labels = vec![0; level.weights.sides.len()];
        for (side, part) in level.parts.iter().enumerate() {
            for (group, stratum) in part.strata.iter().enumerate() {
                for node in stratum.nodes.clone() {
                    let label = 2 * group + usize::from(self.cover[side][node] == (side == SINKS));
                    part.members_of(node).iter().for_each(|&it| labels[it as usize] = label as u32);
                }
            }
        }
        Some(labels)
    }
}

fn mass_of(level: &Level<'_>, marks: &[Vec<bool>; 2]) -> Mass {
    let marked = marks.iter().flatten().zip(level.masses().into_iter().flatten());
    marked.filter(|it| *it.0).map(|it| it.1).sum()
}
