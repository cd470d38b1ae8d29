//! When the [invariants](super::invariants) are checked, and what is remembered for that alone.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::arcs::CostEdge;

/// Debug builds check graphs up to this size after every pass and repair.
const MOST_CHECKED_ALWAYS: usize = 400;
/// Up to this size, which has 16 regions, they check each time the solver has done as many scans as
/// there are vertices. Beyond it they do not, so that a user's debug build stays usable.
const MOST_CHECKED: usize = 1 << 15;

/// Unit tests check after every pass and repair at any size. Release builds never check.
pub(super) struct Audit {
    len: usize,
    work_at_last_check: usize,
    /// Each shortcut so far, lower end first, with the cost at which it was tight.
    shortcuts: Mutex<BTreeSet<CostEdge>>,
}

impl Audit {
    pub(super) fn new(len: usize) -> Self {
        Self { len, work_at_last_check: 0, shortcuts: Mutex::default() }
    }

    #[inline(always)]
    pub(super) fn is_on(&self) -> bool {
        cfg!(test) || (cfg!(debug_assertions) && self.len <= MOST_CHECKED)
    }

    /// Whether to check now, after `work` scans in all.
    pub(super) fn take_due(&mut self, work: usize) -> bool {
        let is_always = cfg!(test) || self.len <= MOST_CHECKED_ALWAYS;
        let is_due = self.is_on() && (is_always || work >= self.work_at_last_check + self.len);
        if is_due {
            self.work_at_last_check = work;
        }
        is_due
    }

    pub(super) fn note_shortcut(&self, (u, v, cost): CostEdge) {
        if let Ok(mut shortcuts) = self.shortcuts.lock() {
            shortcuts.insert((u.min(v), u.max(v), cost));
        }
    }

    pub(super) fn is_shortcut(&self, (u, v, cost): CostEdge) -> bool {
        self.shortcuts.lock().is_ok_and(|shortcuts| shortcuts.contains(&(u.min(v), u.max(v), cost)))
    }
}
