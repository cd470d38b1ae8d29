//! Christofides' tour, within 1.5 times the shortest: a spanning tree, an optimal matching of its
//! odd vertices, an Euler circuit of the two, and shortcuts past repeated stops.

use metric_matching::graph::Pair;
use metric_matching::oracle::Boruvka;
use metric_matching::{Euclidean, Matcher, Result, Space, SpanningForestOracle, generate};

fn main() -> Result<()> {
    let stops: Vec<Vec<f64>> = generate::uniform(20_000, 2, 1).collect();
    let space = Space::new(&stops, Euclidean)?;

    let mut edges: Vec<Pair> = Boruvka.spanning_tree(&space)?.iter().map(|it| it.ends()).collect();
    let tree: f64 = edges.iter().map(|&(a, b)| space.distance(a, b)).sum();
    let mut is_odd = vec![false; stops.len()];
    edges.iter().flat_map(|&(a, b)| [a, b]).for_each(|end| is_odd[end] ^= true);

    let odd = space.subset((0..stops.len()).filter(|&stop| is_odd[stop]));
    let matching = Matcher::new().solve_space(&odd)?;
    edges.extend(matching.pairs().iter().map(|&(a, b)| (odd.row(a), odd.row(b))));

    let mut is_visited = vec![false; stops.len()];
    let mut tour = euler_circuit(stops.len(), &edges);
    tour.retain(|&stop| !std::mem::replace(&mut is_visited[stop], true));
    let legs = tour.iter().zip(tour.iter().cycle().skip(1));
    let length: f64 = legs.map(|(&a, &b)| space.distance(a, b)).sum();
    println!(
        "{} stops: tree {tree:.2}, matching {:.2}, tour {length:.2}",
        tour.len(),
        matching.weight()
    );
    Ok(())
}

/// Hierholzer's algorithm, on a connected graph whose degrees are all even.
fn euler_circuit(len: usize, edges: &[Pair]) -> Vec<usize> {
    let mut exits = vec![Vec::new(); len];
    for (edge, &(a, b)) in edges.iter().enumerate() {
        exits[a].push((edge, b));
        exits[b].push((edge, a));
    }
    let (mut is_used, mut path, mut circuit) = (vec![false; edges.len()], vec![0], Vec::new());
    while let Some(&here) = path.last() {
        match exits[here].pop() {
            Some((edge, next)) if !std::mem::replace(&mut is_used[edge], true) => path.push(next),
            Some(_) => {}
            None => circuit.extend(path.pop()),
        }
    }
    circuit
}
