//! The spanners' stretch, and the triangulation against the spade crate.

use std::collections::BTreeSet;

use metric_matching::oracle::spanner::Spanner;
use metric_matching::testkit::check_spanner;
use metric_matching::{Error, Euclidean, Space};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::instances::{KINDS, for_each_space, points};

#[test]
fn boxes_and_nets_keep_their_stretch() {
    for_each_space(&[0, 1, 2, 7, 90], |space| {
        [0.05, 0.5, 1.0, 4.0].into_iter().try_for_each(|epsilon| {
            check_spanner(space, &Spanner::from_boxes(space, epsilon, u64::MAX)?)
        })
    });
}

#[test]
fn a_sparse_graph_is_sparse_and_keeps_its_stretch_where_boxes_stand_for_many() {
    let points = points(700, 2, 0);
    let opaque = |a: &Vec<f64>, b: &Vec<f64>| (a[0] - b[0]).hypot(a[1] - b[1]);
    for space in [Space::new(&points, Euclidean).unwrap(), Space::new(&points, opaque).unwrap()] {
        let spanner = Spanner::from_boxes(&space, 1.0, u64::MAX).unwrap();
        assert!(spanner.edges().len() < 4 * points.len());
        check_spanner(&space, &spanner).unwrap();
    }
}

/// Cocircular points allow several triangulations, all with the same number of edges. An edge
/// belongs to one of them unless spade's has an edge across it that is strictly better.
fn compare_with_spade(points: &[Vec<f64>], is_generic: bool) {
    let spanner = Spanner::delaunay(&Space::new(points, Euclidean).unwrap()).unwrap();
    let key =
        |a: [f64; 2], b: [f64; 2]| BTreeSet::from([a, b].map(|it| it.map(|x| (x + 0.0).to_bits())));
    let at = |index: usize| [points[index][0], points[index][1]];
    let proper = spanner.edges().iter().filter(|it| it.length() > 0.0);
    let ours: Vec<_> = proper.map(|it| key(at(it.ends().0), at(it.ends().1))).collect();
    let mut theirs = DelaunayTriangulation::<Point2<f64>>::new();
    for point in points {
        theirs.insert(Point2::new(point[0], point[1])).unwrap();
    }
    assert_eq!(ours.len(), theirs.num_undirected_edges());
    assert_eq!(spanner.edges().len() - ours.len(), points.len() - theirs.num_vertices());
    let ours: BTreeSet<_> = ours.into_iter().collect();
    for edge in theirs.undirected_edges() {
        let [a, b] = edge.positions().map(|it| [it.x, it.y]);
        let sides = [edge.as_directed(), edge.as_directed().rev()].map(|it| it.opposite_position());
        let may_flip = match sides {
            [Some(c), Some(d)] if !is_generic => {
                let [a, b, c, d] =
                    [a, b, [c.x, c.y], [d.x, d.y]].map(|[x, y]| robust::Coord { x, y });
                robust::incircle(a, b, c, d) == 0.0
            }
            _ => false,
        };
        assert!(may_flip || ours.contains(&key(a, b)), "{a:?} to {b:?} is missing");
    }
}

#[test]
fn the_triangulation_has_every_edge_that_spade_is_sure_of() {
    for seed in 0..100 * KINDS {
        compare_with_spade(&points(seed as usize / 6, 2, seed), seed % KINDS == 0);
    }
    let lattice: Vec<_> =
        (0..9000).map(|at| vec![f64::from(at / 90), f64::from(at % 90)]).collect();
    let circle: Vec<_> =
        (0..300).map(f64::from).map(|angle| vec![angle.cos(), angle.sin()]).collect();
    let cross: Vec<_> =
        (-50..50).map(f64::from).flat_map(|x| [vec![x, 0.0], vec![-0.0, x]]).collect();
    for points in [lattice, circle, cross, points(9000, 2, 0)] {
        compare_with_spade(&points, false);
    }
}

#[test]
fn the_triangulation_keeps_its_stretch_at_any_magnitude() {
    for (seed, scale) in (0..3 * KINDS).zip([1.0, 1e-250, 1e250, 1e-100, 1e100].into_iter().cycle())
    {
        let points: Vec<_> =
            points(80, 2, seed).iter().map(|it| [it[0] * scale, it[1] * scale]).collect();
        let space = Space::new(&points, Euclidean).unwrap();
        check_spanner(&space, &Spanner::delaunay(&space).unwrap()).unwrap();
    }
    let too_wide = Space::new(&[[1e-60, 0.0], [0.0, 1e60]], Euclidean).unwrap();
    assert!(matches!(Spanner::delaunay(&too_wide), Err(Error::Unsupported(_))));
}

#[test]
fn a_spanner_of_ones_own_is_validated() {
    let points = points(3, 2, 0);
    let space = Space::new(&points, Euclidean).unwrap();
    assert!(matches!(
        Spanner::new(&space, [(0, 1), (1, 3)], 2.0),
        Err(Error::InvalidEdge { edge: 1, .. })
    ));
    assert!(matches!(
        Spanner::new(&space, [(0, 1)], 2.0),
        Err(Error::InvalidParameter { name: "pairs", .. })
    ));
    assert!(matches!(
        Spanner::new(&space, [(0, 1), (1, 2)], 0.5),
        Err(Error::InvalidParameter { name: "stretch", .. })
    ));
}

#[test]
fn wide_points_get_a_thinner_graph_if_the_usual_one_passes_the_budget() {
    let points: Vec<_> = metric_matching::generate::uniform(150, 8, 1).collect();
    let space = Space::new(&points, Euclidean).unwrap();
    let usual = Spanner::from_boxes(&space, 0.5, u64::MAX).unwrap().edges().len() as u64;
    // Vaidya's algorithm counts 1,500 bytes an edge.
    let tight =
        metric_matching::approx::Vaidya::new().epsilon(0.5).memory_budget(1500 * usual * 3 / 4);
    assert!(
        metric_matching::Matcher::new().algorithm(tight).solve_space(&space).unwrap().is_perfect()
    );
}

#[test]
fn shadows_keep_the_stretch_in_every_dimension_that_they_serve() {
    for (dimension, p) in (3..=8).flat_map(|it| [(it, 1.0), (it, 2.0)]) {
        let points = points(300, dimension, dimension as u64);
        let space = Space::new(&points, metric_matching::Minkowski::new(p).unwrap()).unwrap();
        check_spanner(&space, &Spanner::from_boxes(&space, 2.0, u64::MAX).unwrap()).unwrap();
    }
}
