//! Edmonds' primal-dual blossom algorithm (1965), on a sparse graph with whole-number costs.
//!
//! `docs/blossom.md` follows one small solve in pictures, and is the easiest way in.
//!
//! # The linear program
//!
//! The solver makes least the cost of the pairs plus a penalty, the *ceiling*, for each vertex that
//! stays unpaired. Let x(e) be 1 if edge e is a pair, and s(v) be 1 if vertex v is unpaired.
//!
//! ```text
//! minimise    Σ cost(e)·x(e) + ceiling·Σ s(v)                            x ≥ 0, s ≥ 0
//! such that   s(v) + Σ x(e) over the edges at v                    = 1   for each vertex v
//!             Σ s(v) over B + Σ x(e) over the edges that leave B   ≥ 1   for each odd set B
//! ```
//!
//! The second line holds because an odd set cannot be paired within itself. Edmonds showed that with
//! it, fractions do no better than whole pairs. Each line has a variable in the dual program, called
//! its *dual*: y(v) for a vertex, and z(B) for an odd set. Write
//!
//! - Y(v), the *total* of v, for y(v) plus the z of all sets that hold v;
//! - Z(u, v) for the sum of the z of the sets that hold both u and v.
//!
//! ```text
//! maximise    Σ y(v) + Σ z(B)                                            z ≥ 0
//! such that   slack(u, v) = cost(u, v) − Y(u) − Y(v) + 2·Z(u, v)   ≥ 0   for each edge
//!             Y(v) ≤ ceiling                                             for each vertex
//! ```
//!
//! Any such duals add up to a lower bound on every matching. The solver keeps them valid and raises
//! their sum until a matching meets it. An edge with no slack is *tight*.
//!
//! # Blossoms
//!
//! Only a few odd sets ever have a dual. A *blossom* is an odd number of *children*, each a vertex or
//! a smaller blossom, joined in a cycle of tight edges: its *ring*. One of its vertices, the *base*,
//! is paired outside or not at all, and the others are paired along the rings.
//!
//! ```text
//!              b ═══ c          ═══ a pair        ─── another tight edge
//!            ╱       │
//!   m ═══ a          │          The ring is a, b, c, d, e. The base is a, and its mate is m.
//!            ╲       │          Any other vertex could be the base instead: take it out, and
//!              e ═══ d          the rest of the ring pairs off.
//! ```
//!
//! So a blossom can act as one vertex. A *node* is an outermost blossom, or a vertex that is in none.
//! Only nodes have mates; the pairs inside a blossom follow from its base.
//!
//! # The method
//!
//! From an unpaired node, the *root*, grow an *alternating tree* of tight edges, in which every
//! second edge is a pair. Its nodes are *even* or *odd* by their depth; from here on those words
//! never mean a size. Raise the duals of the even nodes and lower those of the odd ones, which raises
//! the bound, until one of these is due:
//!
//! | when | do |
//! | --- | --- |
//! | an edge from an even node to a paired node outside the tree is tight | [`grow`] the tree by that pair |
//! | an edge between two even nodes is tight | [`shrink`] the odd cycle into a blossom |
//! | the dual of an odd blossom is 0 | [`expand`] it into its children |
//! | in a metric, the dual of an odd vertex is 0 | shrink it and its two neighbours along a [shortcut](expand) |
//! | an edge from an even node to another unpaired node is tight | [`augment`]: flip the path between them, for one more pair |
//! | an even vertex reaches the ceiling | *retire* it: it stays unpaired in the root's place |
//!
//! A *search* does this for one tree, in a *turn*, or for all trees at once, in a *sweep*. (On a first
//! reading, take `IS_SWEEP` to be false.) Its *clock* is how far its duals have moved. To *scan* an
//! even vertex is to look at its edges. A *pass* searches once from every root, and runs *regions* of
//! the graph in parallel. Between passes, *pricing* may look among all possible pairs for edges that
//! the graph lacks; the passes from one pricing to the next are a *round*.
//!
//! # Invariants
//!
//! These hold between searches, and [`invariants`] asserts them.
//!
//! 1. No edge has negative slack, no blossom has a negative dual, and no Y exceeds the ceiling.
//! 2. Pairs and the edges of rings are tight. In a metric, some may be [shortcuts](expand).
//! 3. Each ring is an odd cycle through its children, and mates are mutual.
//! 4. No blossom or pair spans two regions.
//! 5. The solver's list has just the unpaired vertices, in order.
//! 6. No label, offer or heap outlives its search.
//!
//! Once every unpaired vertex is at the ceiling too, the matching costs just the sum of the duals,
//! and both are optimal. With shortcuts, that holds once pricing finds nothing, and up to rounding.
//!
//! Costs are even. The vertices of one tree are joined by tight edges, so their Y have one parity
//! and every dual step is a whole number. A Y is lowered only while an edge at it stays tight, or to
//! the ceiling. So none falls below −[`MAX_CEILING`], and nothing overflows.
//!
//! # Reading order
//!
//! | | files | what they hold |
//! | --- | --- | --- |
//! | 1 | [`ids`], [`node`], [`nesting`] | the state: nodes, their blossoms, and the totals |
//! | 2 | [`turn`], [`search`], [`events`] | one tree's search: the main loop, its clock and its queue |
//! | 3 | [`grow`], [`shrink`], [`augment`], [`expand`] | the operations; `grow` derives the dual step |
//! | 4 | [`solver`], [`passes`] | giving every tree a turn, region by region |
//! | 5 | [`duals`], [`repair`] | reading the answer out; taking new edges |
//! | 6 | [`invariants`], [`audit`] | what is asserted, and when |
//! | 7 | [`sweep`], [`schedule`], [`arcs`] | speed alone: all trees at once, budgets, adjacency lists |
//!
//! `tests/scenarios.rs` has a smallest case of each operation.

mod arcs;
mod audit;
mod augment;
mod duals;
mod events;
mod expand;
mod grow;
mod ids;
mod invariants;
mod nesting;
mod node;
mod passes;
mod repair;
mod schedule;
mod search;
mod shrink;
mod solver;
mod sweep;
#[cfg(test)]
mod tests;
mod turn;

pub(super) use arcs::{Arcs, CostEdge};
pub(super) use duals::Duals;
pub(super) use passes::PassLimits;
pub(crate) use solver::MAX_CEILING;
pub(super) use solver::Solver;
