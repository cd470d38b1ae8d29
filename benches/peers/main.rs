//! Races other solvers on the same graphs: `cargo bench -p benches --bench peers`.
//!
//! LEMON needs `g++` and its headers (Debian: `liblemon-dev`). The graph is the Delaunay
//! triangulation with rounded weights. Its optimum is not that of all pairs. A solver whose
//! matching is heavier than ours gets no time in the table.

#[path = "../inputs/mod.rs"]
mod inputs;

use std::fmt::Write;
use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use geometric_traits::impls::ValuedCSR2D;
use geometric_traits::prelude::{BlossomV, MatrixMut, SparseMatrixMut};
use metric_matching::graph::{Bump, Edge, Graph, Pair};
use metric_matching::oracle::spanner::Spanner;
use metric_matching::{Euclidean, Matcher, Space};
use rustworkx_core::max_weight_matching::max_weight_matching;
use rustworkx_core::petgraph::graph::UnGraph;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A solver that takes longer than this many seconds sits out the next size, ten times larger.
const PATIENCE: f64 = 3.0;

/// Seconds spent solving, and the weight found. Building a solver's own graph type is not timed.
type Run = (f64, f64);

fn timed(graph: Graph<'_>, solve: impl FnOnce() -> Vec<Pair>) -> Run {
    let start = Instant::now();
    let pairs = solve();
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!(2 * pairs.len(), graph.vertex_count(), "the matching is not perfect");
    (seconds, pairs.iter().map(|&(a, b)| graph.weight_between(a, b).expect("an edge")).sum())
}

fn ours(graph: Graph<'_>) -> Run {
    timed(graph, || Matcher::new().solve_graph(&graph).unwrap().pairs().to_vec())
}

fn lemon(graph: Graph<'_>) -> Run {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (program, input) = (folder.join("lemon"), folder.join("lemon.graph"));
    if !program.exists() {
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/lemon.cpp");
        let mut compiler = Command::new("g++");
        compiler.args(["-O3", "-march=native", "-DNDEBUG", "-w", source, "-llemon", "-o"]);
        let status = compiler.arg(&program).status();
        assert!(status.is_ok_and(|it| it.success()), "LEMON needs g++ and liblemon-dev");
    }
    let mut text = format!("{} {}\n", graph.vertex_count(), graph.edge_list().len());
    for edge in graph.edge_list() {
        writeln!(text, "{} {} {}", edge.ends().0, edge.ends().1, edge.length()).unwrap();
    }
    std::fs::write(&input, text).unwrap();
    let output = Command::new(program).stdin(File::open(input).unwrap()).output().unwrap();
    let output = String::from_utf8(output.stdout).unwrap();
    let (seconds, weight) = output.trim().split_once(' ').expect("LEMON found a matching");
    (seconds.parse().unwrap(), weight.parse().unwrap())
}

fn geometric_traits(graph: Graph<'_>) -> Run {
    let both_ways = |edge: &Edge| {
        let ((a, b), weight) = (edge.ends(), edge.length() as i32);
        [(a, b, weight), (b, a, weight)]
    };
    let mut cells: Vec<_> = graph.edge_list().iter().flat_map(both_ways).collect();
    cells.sort_unstable();
    let shape = (graph.vertex_count(), graph.vertex_count());
    let mut matrix: ValuedCSR2D<usize, usize, usize, i32> =
        SparseMatrixMut::with_sparse_shaped_capacity(shape, cells.len());
    cells.into_iter().for_each(|cell| MatrixMut::add(&mut matrix, cell).unwrap());
    timed(graph, || matrix.blossom_v().unwrap())
}

fn rustworkx(graph: Graph<'_>) -> Run {
    let gain = |edge: &Edge| {
        (edge.ends().0 as u32, edge.ends().1 as u32, (1 << 40) - edge.length() as i128)
    };
    let own = UnGraph::<(), i128>::from_edges(graph.edge_list().iter().map(gain));
    let solve = || max_weight_matching(&own, true, |edge| Ok::<_, ()>(*edge.weight()), false);
    timed(graph, || solve().unwrap().into_iter().collect())
}

fn main() {
    println!("| input | all pairs | the graph | LEMON | geometric-traits | rustworkx-core |");
    for (family, digits) in
        [("uniform", 3..=6), ("clustered", 4..=5), ("lattice with holes", 4..=5)]
    {
        let mut solvers = [ours, lemon, geometric_traits, rustworkx].map(|solver| (solver, 0.0));
        for len in digits.map(|it| 10usize.pow(it)) {
            let coordinates = inputs::coordinates(family, len, 2);
            let (points, start) = (coordinates.as_chunks::<2>().0, Instant::now());
            let space = Space::new(points, Euclidean).unwrap();
            Matcher::new().solve_space(&space).unwrap();
            print!("| {family}, {len} | {:.3} |", start.elapsed().as_secs_f64());

            let (arena, delaunay) = (Bump::new(), Spanner::delaunay(&space).unwrap());
            let longest = delaunay.edges().iter().map(Edge::length).fold(0.0, f64::max);
            let round = |it: &Edge| {
                Edge::new(it.ends().0, it.ends().1, (1e7 * it.length() / longest).round())
            };
            let edges: Vec<Edge> = delaunay.edges().iter().map(round).collect();
            let graph = Graph::new_in(&arena, len, &edges).unwrap();
            let mut optimum = None;
            for (solver, seconds) in &mut solvers {
                if *seconds > PATIENCE {
                    print!(" - |");
                    continue;
                }
                let weight;
                (*seconds, weight) = solver(graph);
                let least = *optimum.get_or_insert(weight);
                assert!(weight >= least, "a peer found {weight}, less than our {least}");
                match weight == least {
                    true => print!(" {seconds:.3} |"),
                    false => print!(" not optimal |"),
                }
            }
            println!();
        }
    }
}
