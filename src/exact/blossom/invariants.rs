//! Checks the invariants listed in the parent module. Debug builds run this after every pass.

use super::Solver;
use crate::graph::NONE;

/// The check takes cubic time at worst, so larger graphs skip it.
const MOST_CHECKED: usize = 400;

impl Solver {
    pub(super) fn assert_invariants(&self) {
        if self.vertices.len() > MOST_CHECKED {
            return;
        }
        let duals = self.duals();
        let mates = self.mates();
        let slack = |u: u32, v: u32, cost: i64| {
            let [a, b] = [u, v].map(|end| duals.ranks[end as usize] as usize);
            let shared = duals.shared[a.min(b) + 1..=a.max(b)].iter().min().unwrap_or(&0);
            cost - duals.totals[u as usize] - duals.totals[v as usize] + 2 * shared
        };
        for (u, &mate) in (0..).zip(&mates) {
            assert!(duals.totals[u as usize] <= self.ceiling, "{u} is above the ceiling");
            assert!(
                self.arcs.of(u).all(|(v, cost)| slack(u, v, cost) >= 0),
                "negative slack at {u}"
            );
            assert_eq!(mate == NONE, self.exposed.binary_search(&u).is_ok(), "{u} is misfiled");
            if mate != NONE {
                assert_eq!(mates[mate as usize], u, "{u} is not its mate's mate");
                let is_tight = |(v, cost)| v == mate && slack(u, v, cost) == 0;
                assert!(
                    self.has_shortcuts || self.arcs.of(u).any(is_tight),
                    "the pair of {u} is not tight"
                );
            }
        }
    }
}
