//! Which vertices are in which blossoms. No other file knows how that is stored.
//!
//! A blossom has no storage of its own. It takes over that of its largest child, the *heavy* one, and
//! so in the end that of one vertex, its *leader*. Merging and splitting then touch only the members
//! of the other, *light* children. A vertex is in a light child at most log₂ n times over, so
//! building or peeling even the deepest blossom costs little more than its size.
//!
//! ```text
//!   ┌─ B ────────────────────────┐     members   a → b → c → d → e
//!   │ ┌─ A ──────┐               │
//!   │ │  a  b  c │    d     e    │     B   is the node at a: size 5, last e, first light child d
//!   │ └──────────┘               │     A   is the shell at d: size 3, last c, first light child b
//!   └────────────────────────────┘     a   is the shell at b: size 1, last a
//! ```
//!
//! - The members of a node form a linked list that starts at its leader, and runs through its
//!   children in ring order. So each child's members are a stretch of it.
//! - A light child's size and dual stay at its own leader, as they were when it was merged. Its
//!   base and mate go stale, and are set again when it is split off.
//! - The heavy child's are overwritten, so a [`Shell`] saves them. It lies at the leader of the
//!   first light child, who is that for no other blossom.
//!
//! The totals of a node's members all move together. So only the leader's is stored, in its
//! [`Node`], and each member has a fixed *offset* from it.

use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

use rayon::prelude::*;

use super::ids::{Link, NodeId, VertexId};
use super::node::{Node, Offer};
use crate::exact::tuning::VERTEX_CHUNK;

/// The vertices, the nodes and the blossoms inside them. It is indexed by [`NodeId`].
pub(super) struct Nesting<Slots = Vec<Slot>, Rings = Vec<RingSlot>> {
    /// The number of the vertex in the first slot.
    first: u32,
    slots: Slots,
    rings: Rings,
}

/// A run of the vertices, lent to one thread. No blossom or pair leaves it.
pub(super) type Region<'a> = Nesting<&'a mut [Slot], &'a mut [RingSlot]>;

/// All that a search reads of a vertex and of the node that it may lead, in one cache line.
#[repr(align(64))]
pub(super) struct Slot {
    /// The node that holds this vertex.
    holder: NodeId,
    /// Y of this vertex minus Y of that node's leader.
    offset: i64,
    /// The next member in the list.
    next: VertexId,
    offer: Offer,
    /// The number of members of the node or light child that this vertex leads.
    size: u32,
    /// The rest of what is known of that.
    led: Node,
}

const _: () = assert!(size_of::<Slot>() == 64);

/// What only merging and splitting read, of the node or light child that a vertex leads.
pub(super) struct RingSlot {
    last_member: VertexId,
    /// If it is a blossom.
    first_light: NodeId,
    /// If it is a light child: the ring's edge from the child before it.
    link: Link,
    /// If it is a first light child: the record of the heavy one.
    shell: Shell,
}

/// A heavy child, as it was when it was merged.
#[derive(Clone, Copy)]
struct Shell {
    /// The leader's Y then, which is when the dual of the blossom around it is 0.
    total: i64,
    /// The ring's edge from the last child.
    link: Link,
    size: u32,
    last_member: VertexId,
    first_light: NodeId,
    /// How many times all pairs had been priced.
    round: u32,
}

/// A child of a blossom that is being merged or split.
#[derive(Debug, Clone, Copy)]
pub(super) struct Child {
    pub(super) node: NodeId,
    /// The ring's edge from the child before it.
    pub(super) link: Link,
}

/// A blossom or vertex at any depth, for reading.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) leader: VertexId,
    pub(super) size: u32,
    /// For a child, the ring's edge from the child before it.
    pub(super) link: Link,
    /// The leader's Y, counting no blossom around this part.
    total: i64,
    first_light: NodeId,
}

/// The members of a node that are still to be visited. It borrows nothing, and stays valid when the
/// node becomes a child.
#[derive(Clone, Copy)]
pub(super) struct Members {
    next: VertexId,
    remaining: u32,
}

impl Members {
    #[inline(always)]
    pub(super) fn remaining(self) -> usize {
        self.remaining as usize
    }
}

impl Nesting {
    /// Unpaired vertices with these totals, and no blossoms.
    pub(super) fn new(len: usize, total: impl Fn(VertexId) -> i64 + Sync) -> Self {
        let vertices = || (0..len as u32).into_par_iter().with_min_len(VERTEX_CHUNK).map(VertexId);
        let slot = |v| Slot {
            holder: NodeId { leader: v },
            offset: 0,
            next: VertexId::NONE,
            offer: Offer::NONE,
            size: 1,
            led: Node::new(v, total(v)),
        };
        let (first_light, link) = (NodeId { leader: VertexId::NONE }, Link::NONE);
        let shell =
            Shell { total: 0, link, size: 0, last_member: VertexId::NONE, first_light, round: 0 };
        let ring = |v| RingSlot { last_member: v, first_light, link, shell };
        let (slots, rings) = (vertices().map(slot).collect(), vertices().map(ring).collect());
        Self { first: 0, slots, rings }
    }

    /// Lends out runs of vertices, each up to the next of `ends`.
    pub(super) fn regions(&mut self, ends: impl Iterator<Item = usize>) -> Vec<Region<'_>> {
        let (mut slots, mut rings, mut first) = (&mut self.slots[..], &mut self.rings[..], 0);
        let mut regions = Vec::new();
        for end in ends {
            let (own_slots, own_rings);
            (own_slots, slots) = slots.split_at_mut(end - first);
            (own_rings, rings) = rings.split_at_mut(end - first);
            regions.push(Nesting { first: first as u32, slots: own_slots, rings: own_rings });
            first = end;
        }
        regions
    }
}

/// Reading.
impl<Slots: Deref<Target = [Slot]>, Rings: Deref<Target = [RingSlot]>> Nesting<Slots, Rings> {
    /// The number of vertices.
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// How many vertices of the region come before `v`.
    #[inline(always)]
    pub(super) fn place(&self, v: VertexId) -> usize {
        v.0.wrapping_sub(self.first) as usize
    }

    #[inline(always)]
    pub(super) fn contains(&self, v: VertexId) -> bool {
        self.place(v) < self.slots.len()
    }

    #[inline(always)]
    fn slot(&self, v: VertexId) -> &Slot {
        &self.slots[self.place(v)]
    }

    #[inline(always)]
    fn ring(&self, node: NodeId) -> &RingSlot {
        &self.rings[self.place(node.leader)]
    }

    #[inline(always)]
    pub(super) fn node_of(&self, v: VertexId) -> NodeId {
        self.slot(v).holder
    }

    /// The nodes whose leaders are at these places.
    pub(super) fn nodes(&self, places: Range<usize>) -> impl Iterator<Item = NodeId> {
        let slots = (self.first + places.start as u32..).zip(&self.slots[places]);
        slots.filter(|(v, slot)| slot.holder.leader.0 == *v).map(|(_, slot)| slot.holder)
    }

    /// The number of vertices in a node.
    #[inline(always)]
    pub(super) fn size(&self, node: NodeId) -> u32 {
        self.slot(node.leader).size
    }

    #[inline(always)]
    pub(super) fn is_blossom(&self, node: NodeId) -> bool {
        self.size(node) > 1
    }

    #[inline(always)]
    pub(super) fn members(&self, node: NodeId) -> Members {
        Members { next: node.leader, remaining: self.size(node) }
    }

    /// They come child by child, in the order of [`children`](Self::children) at every depth.
    #[inline(always)]
    pub(super) fn next_member(&self, members: &mut Members) -> Option<VertexId> {
        members.remaining = members.remaining.checked_sub(1)?;
        let next = self.slot(members.next).next;
        Some(std::mem::replace(&mut members.next, next))
    }

    /// Y(v) minus the Y of its node's leader.
    #[inline(always)]
    pub(super) fn offset(&self, v: VertexId) -> i64 {
        self.slot(v).offset
    }

    /// Y(v) is this plus the rate of its node's label times the search's clock.
    #[inline(always)]
    pub(super) fn intercept(&self, v: VertexId) -> i64 {
        self.offset(v) + self[self.node_of(v)].intercept
    }

    /// Y(v), for a vertex that is in no tree.
    #[inline(always)]
    pub(super) fn total(&self, v: VertexId) -> i64 {
        debug_assert!(self[self.node_of(v)].label.is_outside());
        self.intercept(v)
    }

    /// The Y of a blossom's leader at which the blossom's own dual is 0.
    #[inline(always)]
    pub(super) fn floor(&self, blossom: NodeId) -> i64 {
        self.ring(self.ring(blossom).first_light).shell.total
    }

    #[inline(always)]
    pub(super) fn offer(&self, v: VertexId) -> Offer {
        self.slot(v).offer
    }

    /// A node or light child, as the start of a walk down through its blossoms.
    #[inline]
    pub(super) fn part(&self, node: NodeId) -> Part {
        let (slot, RingSlot { link, first_light, .. }) = (self.slot(node.leader), self.ring(node));
        let (size, total) = (slot.size, slot.led.intercept);
        Part { leader: node.leader, size, link: *link, total, first_light: *first_light }
    }

    /// A blossom's children in ring order, from the heavy one on.
    #[inline]
    pub(super) fn children(&self, blossom: Part) -> impl Iterator<Item = Part> {
        let Shell { total, link, size, first_light, .. } = self.ring(blossom.first_light).shell;
        let heavy = Part { leader: blossom.leader, size, link, total, first_light };
        let (mut light, mut remaining) = (blossom.first_light, blossom.size - size);
        let lights = std::iter::from_fn(move || {
            (remaining > 0).then(|| {
                let child = self.part(light);
                remaining -= child.size;
                light = self.child_after(light);
                child
            })
        });
        std::iter::once(heavy).chain(lights)
    }

    /// The light child after this one, unless it is the last.
    #[inline(always)]
    fn child_after(&self, light: NodeId) -> NodeId {
        NodeId { leader: self.slot(self.ring(light).last_member).next }
    }

    /// The y of a vertex, or the z of a blossom. For a node in a tree, that at time 0.
    #[inline(always)]
    pub(super) fn dual(&self, part: Part) -> i64 {
        part.total - if part.size > 1 { self.ring(part.first_light).shell.total } else { 0 }
    }

    /// The `round` with which a blossom was merged.
    #[inline(always)]
    pub(super) fn round(&self, blossom: Part) -> u32 {
        self.ring(blossom.first_light).shell.round
    }
}

/// Writing.
impl<Slots: DerefMut<Target = [Slot]>, Rings: DerefMut<Target = [RingSlot]>> Nesting<Slots, Rings> {
    #[inline(always)]
    fn slot_mut(&mut self, v: VertexId) -> &mut Slot {
        let place = self.place(v);
        &mut self.slots[place]
    }

    #[inline(always)]
    fn ring_mut(&mut self, node: NodeId) -> &mut RingSlot {
        let place = self.place(node.leader);
        &mut self.rings[place]
    }

    #[inline(always)]
    pub(super) fn set_offer(&mut self, v: VertexId, offer: Offer) {
        self.slot_mut(v).offer = offer;
    }

    /// Makes `base` the base of its node, paired with `mate`. The mate's node is not told.
    #[inline(always)]
    pub(super) fn set_mate(&mut self, base: VertexId, mate: VertexId) {
        let node = self.node_of(base);
        (self[node].base, self[node].mate) = (base, mate);
    }

    /// Makes a ring of nodes that are in no tree into one blossom with dual 0, whose base and mate are still to be
    /// set. No Y changes.
    ///
    /// ```text
    ///   a → b → c     d     e     ⇒     a → b → c → d → e      only d and e are relabelled
    /// ```
    pub(super) fn merge(&mut self, children: &mut [Child], round: u32) -> NodeId {
        let heaviest = (0..children.len()).max_by_key(|&at| self.size(children[at].node));
        children.rotate_left(heaviest.unwrap_or(0));
        let Child { node: blossom, link } = children[0];
        let (total, mut size) = (self[blossom].intercept, self.size(blossom));
        let RingSlot { mut last_member, first_light, .. } = *self.ring(blossom);
        self.ring_mut(children[1].node).shell =
            Shell { total, link, size, last_member, first_light, round };
        for light in &children[1..] {
            self.relabel(light.node, blossom, self[light.node].intercept - total);
            self.ring_mut(light.node).link = light.link;
            self.slot_mut(last_member).next = light.node.leader;
            last_member = self.ring(light.node).last_member;
            size += self.size(light.node);
        }
        self.slot_mut(blossom.leader).size = size;
        let ring = self.ring_mut(blossom);
        (ring.last_member, ring.first_light) = (last_member, children[1].node);
        blossom
    }

    /// Turns an outside blossom with dual 0 back into its children, and lists them in ring order from
    /// the one that holds the base. That one keeps the mate, and the others pair off. No Y changes.
    ///
    /// ```text
    ///         ┌───────────────┐
    ///   m ════╪ 0 ─── 1 ═══ 2 │           m ═══ 0 ─── 1 ═══ 2
    ///         │ │           │ │     ⇒           │           │
    ///         │ 4 ═════════ 3 │                 4 ═════════ 3
    ///         └───────────────┘
    /// ```
    pub(super) fn split(&mut self, blossom: NodeId, children: &mut Vec<Child>) {
        let Node { base, mate, .. } = self[blossom];
        let mut light = self.ring(blossom).first_light;
        let shell = self.ring(light).shell;
        debug_assert_eq!(self[blossom].intercept, shell.total, "its dual is not 0");
        children.clear();
        children.push(Child { node: blossom, link: shell.link });
        let mut remaining = self.size(blossom) - shell.size;
        while remaining > 0 {
            children.push(Child { node: light, link: self.ring(light).link });
            self.relabel(light, light, -self.offset(light.leader));
            remaining -= self.size(light);
            light = self.child_after(light);
        }
        self.slot_mut(blossom.leader).size = shell.size;
        let ring = self.ring_mut(blossom);
        (ring.last_member, ring.first_light) = (shell.last_member, shell.first_light);

        let with_base = children.iter().position(|child| child.node == self.node_of(base));
        children.rotate_left(with_base.unwrap_or(0));
        self.set_mate(base, mate);
        for &Child { link, .. } in children.iter().step_by(2).skip(1) {
            self.set_mate(link.from, link.to);
            self.set_mate(link.to, link.from);
        }
    }

    /// Moves the members of a light child to `holder`, and adds `shift` to their offsets.
    fn relabel(&mut self, light: NodeId, holder: NodeId, shift: i64) {
        let mut members = self.members(light);
        while let Some(member) = self.next_member(&mut members) {
            let slot = self.slot_mut(member);
            slot.holder = holder;
            slot.offset += shift;
        }
    }
}

impl<Slots: Deref<Target = [Slot]>, Rings: Deref<Target = [RingSlot]>> Index<NodeId>
    for Nesting<Slots, Rings>
{
    type Output = Node;

    #[inline(always)]
    fn index(&self, node: NodeId) -> &Node {
        &self.slot(node.leader).led
    }
}

impl<Slots: DerefMut<Target = [Slot]>, Rings: DerefMut<Target = [RingSlot]>> IndexMut<NodeId>
    for Nesting<Slots, Rings>
{
    #[inline(always)]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.slot_mut(node.leader).led
    }
}
