//! The verifiers accept just the true proofs.

use metric_matching::intersection::{Ball, Overlap};
use metric_matching::{Error, Manhattan, Space};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

use crate::{graph, odd_components, seeded};

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_barrier_is_accepted_just_if_it_is_tight(
        points in vec([0..14i32, 0..14i32], 60),
        toggled in btree_set(0..60usize, 0..3),
        dropped in 0..2usize,
    ) {
        let space = Space::new(&points, Manhattan).unwrap();
        let matching = Overlap::new().within(&space, 2.0).unwrap();
        let pairs = &matching.pairs()[dropped..];
        let is_in = |row: &usize| matching.barrier().contains(row) != toggled.contains(row);
        let barrier: Vec<usize> = (0..60).filter(is_in).collect();
        let explicit = graph(60, |a, b| space.distance(a, b) <= 2.0);
        let is_tight = odd_components(&explicit, &barrier) + 2 * pairs.len() == 60 + barrier.len();
        prop_assert_eq!(Overlap::new().verify_within(&space, 2.0, pairs, &barrier).is_ok(), is_tight);
    }
}

#[test]
fn each_fault_is_named() {
    let chain = [0.0, 2.0, 4.0, 6.0].map(|x| Ball::new([x], 1.0));
    let fault = |overlap: Overlap<'_>, pairs: &[(usize, usize)], barrier: &[usize]| match overlap
        .verify_shapes(&chain, pairs, barrier)
    {
        Err(Error::InvalidCertificate(reason)) => reason,
        other => panic!("{other:?}"),
    };
    let perfect = [(0, 1), (2, 3)];
    assert!(fault(Overlap::new(), &[(0, 2), (1, 3)], &[]).contains("rows 0 and 2"));
    assert!(fault(Overlap::new(), &[(0, 1), (1, 2)], &[]).contains("row 1 is in the pairs twice"));
    assert!(fault(Overlap::new(), &[(0, 0), (2, 3)], &[]).contains("twice"));
    assert!(fault(Overlap::new(), &[(0, 1), (2, usize::MAX)], &[]).contains("not among the 4"));
    assert!(fault(Overlap::new(), &perfect, &[1, 1]).contains("barrier twice"));
    assert!(fault(Overlap::new(), &perfect, &[4]).contains("row 4 in the barrier"));
    assert!(fault(Overlap::new(), &[(1, 2)], &[1]).contains("2 rows are unpaired"));
    assert!(fault(Overlap::new().sides([0, 1, 1, 1]), &perfect, &[]).contains("rows 2 and 3"));
    assert!(fault(Overlap::new().filter(|a, _| a > 0), &perfect, &[]).contains("rows 0 and 1"));
}
