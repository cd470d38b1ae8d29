//! Joins, paths and walks, against all shortest paths with brute force, and against the checker.

use metric_matching::graph::Edge;
use metric_matching::routes::{Network, Postman, Route};
use metric_matching::{Error, Matcher, Space};

use crate::support::*;

/// A multigraph with loops, ties, zero lengths, chains, dead ends and perhaps several pieces.
fn random_edges(random: &mut Random, len: usize, count: usize) -> Vec<Edge> {
    let (range, span, scale) =
        (1 << random.below(9), 1 + random.below(len), [1.0, 0.1, 1e-9, 1e12][random.below(4)]);
    let edge = |_| {
        let a = random.below(len);
        Edge::new(a, (a + random.below(span + 1)) % len, random.below(range + 1) as f64 * scale)
    };
    (0..count).map(edge).collect()
}

/// Floyd and Warshall.
fn all_distances(len: usize, edges: &[Edge]) -> Vec<Vec<f64>> {
    let mut distances: Vec<Vec<f64>> = (0..len)
        .map(|a| (0..len).map(|b| if a == b { 0.0 } else { f64::INFINITY }).collect())
        .collect();
    for ((a, b), length) in edges.iter().map(|it| (it.ends(), it.length())) {
        (distances[a][b], distances[b][a]) =
            (distances[a][b].min(length), distances[a][b].min(length));
    }
    for (via, a, b) in (0..len * len * len).map(|it| (it / len / len, it / len % len, it % len)) {
        distances[a][b] = distances[a][b].min(distances[a][via] + distances[via][b]);
    }
    distances
}

/// Pairs stops, and checks the paths and the proof.
fn pair_proved(network: &Network, stops: &[usize]) -> (usize, f64) {
    let paths = network.pair(stops).unwrap();
    let (matching, proof) = (paths.matching(), network.certify(stops, &paths).unwrap());
    assert_partition(matching, stops.len());
    let verified = network.verify(stops, matching.pairs(), paths.edges(), &proof).unwrap();
    assert!(
        verified.is_optimal() && is_close(verified.weight(), matching.weight()),
        "{verified:?}"
    );
    (matching.pairs().len(), matching.weight())
}

#[test]
fn paths_and_joins_agree_with_brute_force() {
    for seed in seeds(3000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, count) = (1 + random.below(14), random.below(26));
        let edges = random_edges(&mut random, len, count);
        let stops: Vec<usize> = (0..random.below(11)).map(|_| random.below(len)).collect();
        let (network, distances) =
            (Network::new(len, &edges[..]).unwrap(), all_distances(len, &edges));
        let least = brute_force(
            stops.len(),
            |a, b| Some(distances[stops[a]][stops[b]]).filter(|it| it.is_finite()),
            SUM,
        );
        let (pairs, weight) = pair_proved(&network, &stops);
        assert!(
            pairs + 1 == least.len() && is_close(weight, least[pairs]),
            "{weight} for {least:?}"
        );
        match network.join(&stops) {
            Ok(join) => {
                let mut ends: Vec<usize> = join
                    .iter()
                    .flat_map(|&it| <[usize; 2]>::from(edges[it].ends()))
                    .chain(stops.clone())
                    .collect();
                ends.sort_unstable();
                assert!(ends.chunk_by(usize::eq).all(|it| it.len() % 2 == 0));
                assert!(is_close(join.iter().map(|&it| edges[it].length()).sum(), weight));
            }
            Err(error) => assert!(
                matches!(error, Error::NoPerfectMatching { unmatched, .. } if unmatched == stops.len() - 2 * pairs)
            ),
        }
    }
}

#[test]
fn larger_paths_agree_with_the_solver_on_all_distances() {
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let (len, more) = (30 + random.below(90), random.below(300));
        let mut edges = random_edges(&mut random, len, more);
        let length = edges.first().map_or(1.0, Edge::length);
        edges.extend((1..len).map(|b| Edge::new(random.below(b), b, length)));
        let (stops, distances): (Vec<usize>, _) =
            ((0..len).filter(|_| random.below(3) > 0).collect(), all_distances(len, &edges));
        let space =
            Space::new(&stops, |&a: &usize, &b: &usize| distances[a][b].min(distances[b][a]))
                .unwrap();
        assert!(is_close(
            pair_proved(&Network::new(len, edges).unwrap(), &stops).1,
            Matcher::new().solve_space(&space).unwrap().weight()
        ));
    }
}

/// Walks, and checks each step and the proof.
fn walk_checked(len: usize, edges: &[Edge], required: &[bool], ends: Option<[usize; 2]>) -> Route {
    let network = Network::new(len, edges).unwrap();
    let postman = ends.map_or(Postman::new(), |[from, to]| Postman::new().between(from, to));
    let postman = if required.contains(&false) {
        postman.required(required.iter().copied())
    } else {
        postman
    };
    let (route, mut times) = (postman.walk(&network).unwrap(), vec![0; edges.len()]);
    for step in route.steps() {
        assert_eq!((step.from.min(step.to), step.from.max(step.to)), edges[step.edge].ends());
        assert_eq!(step.is_repeat, times[step.edge] > 0);
        times[step.edge] += 1;
    }
    let open: Vec<[usize; 2]> = route
        .walks()
        .map(|it| [it[0].from, it[it.len() - 1].to])
        .filter(|it| it[0] != it[1])
        .collect();
    assert_eq!(open, Vec::from_iter(ends.filter(|it| it[0] != it[1])));
    assert!(required.iter().zip(&times).all(|(&is_required, &count)| count > 0 || !is_required));
    let total = |spared: usize| {
        edges
            .iter()
            .zip(&times)
            .map(|(edge, &count): (_, &usize)| edge.length() * count.saturating_sub(spared) as f64)
            .sum()
    };
    assert!(is_close(route.length(), total(0)) && is_close(route.repeated(), total(1)));
    let steps: Vec<_> = route.steps().iter().map(|it| (it.from, it.edge)).collect();
    let verified =
        postman.verify(&network, &steps, &postman.certify(&network, &route).unwrap()).unwrap();
    assert!(
        verified.is_optimal() == route.is_optimal()
            && is_close(verified.lower_bound(), route.lower_bound()),
        "{verified:?} {route:?}"
    );
    route
}

/// The shortest walk between two vertices over some edges: by the best order and directions of those.
fn shortest_walk(distances: &[Vec<f64>], required: &[Edge], [from, to]: [usize; 2]) -> f64 {
    let mut least = vec![vec![f64::INFINITY; distances.len()]; 1 << required.len()];
    least[0].clone_from(&distances[from]);
    for (set, (bit, edge)) in
        (0..least.len()).flat_map(|set| required.iter().enumerate().map(move |it| (set, it)))
    {
        for ((a, b), at) in [edge.ends(), (edge.ends().1, edge.ends().0)]
            .into_iter()
            .flat_map(|it| (0..distances.len()).map(move |at| (it, at)))
        {
            let length = least[set][a] + edge.length() + distances[b][at];
            least[set | 1 << bit][at] = least[set | 1 << bit][at].min(length);
        }
    }
    least[least.len() - 1][to]
}

#[test]
fn walks_agree_with_brute_force() {
    for seed in seeds(3000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, is_rural) = (1 + random.below(9), seed % 2 == 1);
        let count = random.below(if is_rural { 16 } else { 10 });
        let edges = random_edges(&mut random, len, count);
        let required: Vec<bool> =
            (0..count).map(|at| !is_rural || (at < 9 && random.below(2) == 0)).collect();
        let (distances, [from, to]) =
            (all_distances(len, &edges), [0; 2].map(|_| random.below(len)));
        let ends = Some([from, to]).filter(|_| seed % 3 == 0 && distances[from][to].is_finite());
        let route = walk_checked(len, &edges, &required, ends);
        let mut left: Vec<Edge> =
            edges.iter().zip(&required).filter(|it| *it.1).map(|it| *it.0).collect();
        let (mut best, mut next) = (0.0, ends);
        while let Some(ends) = next.take().or(left.first().map(|it| [it.ends().0; 2])) {
            let piece: Vec<Edge> =
                left.extract_if(.., |it| distances[ends[0]][it.ends().0].is_finite()).collect();
            best += shortest_walk(&distances, &piece, ends);
        }
        assert!(
            route.lower_bound() <= best * (1.0 + 1e-9)
                && route.length() <= 2.0 * best * (1.0 + 1e-9),
            "{route:?} for {best}"
        );
        assert!(
            if route.is_optimal() { is_close(route.length(), best) } else { is_rural },
            "{route:?} for {best}"
        );
        let mut walked: Vec<Edge> = edges
            .iter()
            .zip(&required)
            .filter(|it| *it.1)
            .map(|it| Edge::new(it.0.ends().0, it.0.ends().1, 0.0))
            .collect();
        walked.extend(ends.into_iter().flatten().map(|it| Edge::new(it, it, 0.0)));
        let along = all_distances(len, &walked);
        assert!(
            route.is_optimal()
                || walked.iter().any(|it| along[walked[0].ends().0][it.ends().0] > 0.0)
        );
    }
}

#[test]
fn large_grids_with_ties_and_shuffled_numbers_are_proved() {
    for seed in seeds(6) {
        let (mut random, side) = (Random::new(seed), 60);
        let name = |vertex: usize| vertex * 1009 % (side * side);
        let mut edges = Vec::new();
        for (a, b) in (0..side * side).flat_map(|a| [(a, a + 1), (a, a + side)]) {
            if b < side * side && random.below(5) > 0 {
                edges.push(Edge::new(name(a), name(b), [1.0, random.unit()][seed as usize % 2]));
            }
        }
        let required: Vec<bool> =
            edges.iter().map(|_| seed % 3 > 0 || random.below(4) == 0).collect();
        assert!(walk_checked(side * side, &edges, &required, None).is_optimal() || seed % 3 == 0);
        let stops: Vec<usize> =
            (0..[7, 40, 1001][seed as usize % 3]).map(|_| random.below(side * side)).collect();
        pair_proved(&Network::new(side * side, edges).unwrap(), &stops);
    }
}

#[test]
fn a_proof_never_passes_a_longer_or_broken_answer() {
    let square = |diagonal: f64| {
        [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 2.0), (3, 0, 2.0), (0, 2, diagonal)]
            .map(|(a, b, length)| Edge::new(a, b, length))
    };
    let (network, postman) = (Network::new(4, square(5.0)).unwrap(), Postman::new());
    let proof = postman.certify(&network, &postman.walk(&network).unwrap()).unwrap();
    let check = |network: &Network, steps: &[(usize, usize)]| {
        postman.verify(network, steps, &proof).map(|it| it.is_optimal())
    };
    let round = [(0, 0), (1, 1), (2, 2), (3, 3), (0, 4)];
    let best = [&round[..], &[(2, 1), (1, 0)]].concat();
    assert_eq!(check(&network, &best), Ok(true));
    assert_eq!(check(&network, &[&round[..], &[(2, 4)]].concat()), Ok(false));
    assert_eq!(check(&Network::new(4, square(1.5)).unwrap(), &best), Ok(false));
    for broken in [&round[..], &round[..4], &[(0, 0), (2, 2)], &[(0, 1)], &[(0, 9)]] {
        assert!(matches!(check(&network, broken), Err(Error::InvalidCertificate(_))));
    }
    let (stops, paths) = ([0, 2, 3], network.pair(&[0, 2, 3]).unwrap());
    let proof = network.certify(&stops, &paths).unwrap();
    assert!(!network.verify(&stops, &[(0, 1)], &[vec![4]], &proof).unwrap().is_optimal());
    assert!(
        network.verify(&stops, &[(0, 1)], &[vec![3]], &proof).is_err()
            && network.verify(&stops, &[], &[], &proof).is_err()
    );
}

#[test]
fn networks_come_from_petgraph_and_bad_ones_are_refused() {
    let graph = petgraph::graph::UnGraph::<(), f64>::from_edges([(0, 1, 2.0), (1, 1, 3.0)]);
    let network = Network::from_petgraph(&graph, |it| *it.weight()).unwrap();
    assert_eq!(Postman::new().walk(&network).unwrap().length(), 7.0);
    for edge in [Edge::new(0, 2, 1.0), Edge::new(0, 1, -1.0), Edge::new(0, 1, f64::NAN)] {
        assert!(matches!(Network::new(2, [edge]), Err(Error::InvalidEdge { edge: 0, .. })));
    }
    let apart = Network::new(2, []).unwrap();
    for postman in [
        Postman::new().between(0, 1),
        Postman::new().between(2, 0),
        Postman::new().required([true]),
    ] {
        assert!(matches!(postman.walk(&apart), Err(Error::InvalidParameter { .. })));
    }
}
