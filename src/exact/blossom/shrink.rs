//! Shrinking an odd cycle of the tree into a blossom.

use super::ids::{Link, NodeId};
use super::nesting::Child;
use super::node::{Label, Node};
use super::search::Search;

impl<const IS_SWEEP: bool> Search<'_, IS_SWEEP> {
    /// Shrinks the cycle that a tight edge between two even nodes closes.
    ///
    /// Both ends have an even depth, so the cycle is odd. The blossom takes the place of its top node.
    /// It is even, since going one way round or the other reaches each child by a path of even length.
    ///
    /// ```text
    ///               a ═══ u                        ┌───────────────┐
    ///             ╱       │                        │       a ═══ u │
    ///   m ═══ top         │ link                   │     ╱       │ │
    ///             ╲       │          ⇒       m ════╪ top         │ │
    ///               b ═══ v                        │     ╲       │ │
    ///                                              │       b ═══ v │
    ///                                              └───────────────┘
    ///  odd   even  odd   even               odd           even
    /// ```
    pub(super) fn shrink(&mut self, link: Link) {
        let ends = [link.from, link.to].map(|end| self.region.node_of(end));
        if ends[0] == ends[1] {
            return;
        }
        let top = self.common_ancestor(ends);
        let Node { base, mate, .. } = self.region[top];
        // The ring runs down from the top to one end, across the link and back up.
        let mut children = std::mem::take(&mut self.scratch.children);
        children.clear();
        let mut node = ends[0];
        while node != top {
            let down = self.region[node].link_from_parent();
            children.push(Child { node, link: down });
            node = self.region.node_of(down.from);
        }
        children.reverse();
        children.push(Child { node: ends[1], link });
        node = ends[1];
        while node != top {
            let up = self.region[node].link_from_parent().reversed();
            node = self.region.node_of(up.to);
            children.push(Child { node, link: up });
        }
        for &Child { node, .. } in &children {
            if self.region[node].label.is_odd() {
                self.scratch.unscanned.push(self.region.members(node));
            }
            self.set_label(node, Label::Outside);
        }
        let blossom = self.region.merge(&mut children, self.context.round);
        self.region.set_mate(base, mate);
        self.label_even(blossom);
        self.scratch.children = children;
    }

    /// Climbs from two even nodes in turn, so the work is bounded by the cycle's length.
    fn common_ancestor(&mut self, [mut climber, other]: [NodeId; 2]) -> NodeId {
        // It is `None` once it has passed the root.
        let mut other = Some(other);
        while !self.region[climber].replace_mark(true) {
            self.scratch.marked.push(climber);
            (climber, other) = match (other, self.grandparent(climber)) {
                (Some(other), next) => (other, next),
                (None, Some(next)) => (next, None),
                (None, None) => unreachable!("both are in one tree"),
            };
        }
        for node in self.scratch.marked.drain(..) {
            self.region[node].replace_mark(false);
        }
        climber
    }

    /// The next even node on the way from this one to the root.
    #[inline(always)]
    fn grandparent(&self, even: NodeId) -> Option<NodeId> {
        let (region, even) = (&self.region, &self.region[even]);
        even.is_paired()
            .then(|| region.node_of(region[region.node_of(even.mate)].link_from_parent().from))
    }
}
