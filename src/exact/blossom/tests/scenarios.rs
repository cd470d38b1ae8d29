//! A smallest case of each operation. The times and duals were worked out from the table in
//! [`grow`](crate::exact::blossom::grow), not read from the solver.

use super::trace::Step::{Augment, Expand, Grow, Retire, Shortcut, Shrink};
use crate::exact::blossom::ids::VertexId;
use crate::exact::blossom::{Arcs, CostEdge, MAX_CEILING, Solver};

/// All duals start at 0.
fn solver(edges: &[CostEdge], ceiling: i64) -> Solver {
    let len = edges.iter().map(|&(u, v, _)| u.max(v) as usize + 1).max().unwrap();
    Solver::new(Arcs::from_edges(len, edges.iter().copied()), &vec![0; len], ceiling, false)
}

/// A triangle and these further edges, after a turn that pairs 1 with 2 and gives 1 the dual 4.
///
/// ```text
///        1
///     6╱ ║
///    0   ║4
///     8╲ ║
///        2
/// ```
fn triangle_with(edges: &[CostEdge], ceiling: i64) -> Solver {
    let mut solver = solver(&[&[(0, 1, 6), (1, 2, 4), (0, 2, 8)], edges].concat(), ceiling);
    assert_eq!(solver.turn(1), [(Augment(1, 2), 4)]);
    solver
}

/// The triangle as a blossom with dual 9, whose base 2 is paired with 3. Y is 14, 10, 12 and 0.
fn paired_blossom_with(edges: &[CostEdge]) -> Solver {
    let mut solver = triangle_with(&[&[(2, 3, 12)], edges].concat(), MAX_CEILING);
    solver.turn(0);
    solver
}

/// The size and dual of each, outer ones first.
fn blossoms(solver: &Solver) -> Vec<(u32, i64)> {
    solver.duals().blossoms.into_iter().map(|(_, size, dual)| (size, dual)).collect()
}

#[test]
fn grow_takes_a_pair_into_the_tree() {
    let mut solver = solver(&[(0, 1, 10), (1, 2, 4), (2, 3, 10)], MAX_CEILING);
    assert_eq!(solver.turn(1), [(Augment(1, 2), 4)]);
    assert_eq!(solver.turn(0), [(Grow(1), 6), (Augment(2, 3), 16)]);
    assert_eq!(solver.pairs(), [(0, 1), (2, 3)]);
    assert_eq!(solver.totals(), [16, -6, 10, 0]);
}

#[test]
fn shrink_makes_an_odd_cycle_a_blossom() {
    let mut solver = triangle_with(&[], 10);
    assert_eq!(solver.turn(0), [(Grow(1), 2), (Shrink(0, 2), 5), (Retire(0), 10)]);
    assert_eq!((blossoms(&solver), solver.totals()), (vec![(3, 5)], vec![10, 6, 8]));
    assert_eq!((solver.pairs(), solver.duals().sum), (vec![(1, 2)], 4 + 10));
}

#[test]
fn nested_shrink_makes_a_blossom_a_child() {
    let mut solver = triangle_with(&[(3, 4, 4), (2, 3, 12), (1, 4, 14)], 20);
    solver.turn(3);
    assert_eq!(
        solver.turn(0),
        [(Grow(1), 2), (Shrink(0, 2), 5), (Grow(3), 10), (Shrink(1, 4), 14), (Retire(0), 20)]
    );
    assert_eq!(blossoms(&solver), [(5, 6), (3, 9)]);
    assert_eq!((solver.pairs(), solver.duals().sum), (vec![(1, 2), (3, 4)], 4 + 4 + 20));
}

#[test]
fn augment_through_a_blossom_moves_its_base() {
    let mut solver = triangle_with(&[(2, 3, 12)], MAX_CEILING);
    assert_eq!(solver.turn(0), [(Grow(1), 2), (Shrink(0, 2), 5), (Augment(2, 3), 14)]);
    assert_eq!((blossoms(&solver), solver.totals()), (vec![(3, 9)], vec![14, 10, 12, 0]));
    assert_eq!((solver.pairs(), solver.duals().sum), (vec![(0, 1), (2, 3)], 6 + 12));
}

#[test]
fn expand_keeps_the_even_way_round_in_either_direction() {
    for (entered, cost, pairs) in
        [(0, 20, [(0, 4), (1, 2), (3, 5)]), (1, 16, [(0, 2), (1, 4), (3, 5)])]
    {
        let mut solver = paired_blossom_with(&[(4, entered, cost), (3, 5, 30)]);
        assert_eq!(solver.turn(4), [(Grow(entered), 6), (Expand, 15), (Augment(3, 5), 36)]);
        assert_eq!((blossoms(&solver), solver.pairs()), (vec![], pairs.to_vec()));
        assert_eq!(solver.duals().sum, 54);
    }
}

#[test]
fn expand_frees_the_other_children_with_their_offers() {
    let mut solver = paired_blossom_with(&[(4, 2, 18), (4, 0, 30), (3, 5, 30)]);
    // The edge to 0 would have been tight at 16, had 0 not fallen by 9 with its blossom.
    assert_eq!(solver.turn(4), [(Grow(2), 6), (Expand, 15), (Grow(0), 25), (Augment(3, 5), 36)]);
    assert_eq!((solver.pairs(), solver.duals().sum), (vec![(0, 1), (2, 4), (3, 5)], 6 + 18 + 30));
}

#[test]
fn retire_leaves_out_the_vertex_that_is_dearest_to_pair() {
    let edges = [(0, 1, 4), (1, 2, 12)];
    let mut solver = solver(&edges, 20);
    assert_eq!(solver.turn(2), [(Augment(2, 1), 12)]);
    assert_eq!(solver.turn(0), [(Grow(1), 4), (Retire(2), 12)]);
    assert_eq!((solver.pairs(), solver.active_count()), (vec![(0, 1)], 0));
}

#[test]
fn a_shortcut_keeps_an_odd_vertex_from_falling_below_zero() {
    let mut solver = solver(&[(0, 1, 10), (1, 2, 4), (2, 3, 10)], MAX_CEILING);
    solver.has_shortcuts = true;
    solver.turn(1);
    assert_eq!(solver.turn(0), [(Grow(1), 6), (Shortcut, 10), (Augment(2, 3), 16)]);
    assert_eq!((blossoms(&solver), solver.totals()), (vec![(3, 6)], vec![16, 6, 10, 0]));
    assert_eq!(solver.pairs(), [(0, 1), (2, 3)]);
}

#[test]
fn repair_lowers_one_end_and_breaks_one_pair() {
    let (mut solver, edge) = (paired_blossom_with(&[]), [(0, 3, 10)]);
    solver.add_edges(&edge, &edge);
    assert_eq!((blossoms(&solver), solver.totals()), (vec![(3, 5)], vec![10, 6, 8, 0]));
    assert_eq!(solver.pairs(), [(1, 2)]);
    assert_eq!(solver.turn(0), [(Augment(0, 3), 0)]);
    assert_eq!(solver.duals().sum, 10 + 4);
}

#[test]
fn repair_opens_a_blossom_whose_dual_is_not_enough() {
    let (mut solver, edge) = (paired_blossom_with(&[]), [(0, 3, 2)]);
    solver.add_edges(&edge, &edge);
    assert_eq!((blossoms(&solver), solver.totals()), (vec![], vec![2, 1, 3, 0]));
    assert_eq!(solver.pairs(), [(1, 2)]);
}

#[test]
fn repair_opens_a_blossom_that_holds_both_ends() {
    let (mut solver, edge) = (paired_blossom_with(&[]), [(2, 0, 6)]);
    solver.add_edges(&edge, &edge);
    assert_eq!((blossoms(&solver), solver.totals()), (vec![], vec![5, 1, 1, 0]));
    assert_eq!(solver.pairs(), [(0, 1)]);
}

#[test]
#[should_panic(expected = "has a negative dual")]
fn the_invariants_notice_a_negative_blossom_dual() {
    let mut solver = triangle_with(&[], 10);
    solver.turn(0);
    let blossom = solver.nesting.node_of(VertexId(0));
    solver.nesting[blossom].intercept -= 6;
    solver.assert_invariants();
}

#[test]
#[should_panic(expected = "a ring of VertexId(0) is not tight")]
fn the_invariants_notice_a_ring_that_is_not_tight() {
    let mut solver = paired_blossom_with(&[]);
    // The edge from 0 to 2 is in the ring, and is no pair.
    solver.arcs = Arcs::from_edges(4, [(0, 1, 6), (1, 2, 4), (0, 2, 10), (2, 3, 12)].into_iter());
    solver.assert_invariants();
}
