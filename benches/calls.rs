//! Criterion benchmarks of single library calls: `cargo bench --bench calls`.

mod inputs;

use criterion::{BenchmarkId, Criterion};
use metric_matching::approx::{Algorithm, Hypergreedy, NodeReduction};
use metric_matching::intersection::Overlap;
use metric_matching::oracle::{Boruvka, Kiddo, TreeSearch};
use metric_matching::{
    Euclidean, Matcher, NearestNeighborOracle, Space, SpanningForestOracle, solve,
};

fn plane(family: &str, len: usize) -> Vec<[f64; 2]> {
    inputs::coordinates(family, len, 2).as_chunks().0.to_vec()
}

/// Many different inputs, so that the branch predictor cannot learn one.
fn small(criterion: &mut Criterion) {
    let points = plane("uniform", 200_000);
    for len in [16, 100, 1000] {
        let mut inputs = points.chunks_exact(len).cycle();
        criterion.bench_function(&format!("small/{len}"), |bencher| {
            bencher.iter(|| inputs.next().map(|points| solve(points, Euclidean).unwrap()));
        });
    }
}

fn large(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("100k");
    group.sample_size(10);
    for family in ["uniform", "clustered", "lattice with holes"] {
        let points = plane(family, 100_000);
        let space = Space::new(&points, Euclidean).unwrap();
        for algorithm in [Algorithm::Exact, NodeReduction::new().into(), Hypergreedy::new().into()]
        {
            let matcher = Matcher::new().algorithm(algorithm);
            group.bench_function(BenchmarkId::new(algorithm.name(), family), |bencher| {
                bencher.iter(|| matcher.solve_space(&space).unwrap());
            });
        }
    }
    let points = plane("uniform", 100_000);
    let space = Space::new(&points, Euclidean).unwrap();
    group.bench_function("kiddo", |it| it.iter(|| Kiddo.nearest_neighbors(&space, 8).unwrap()));
    group.bench_function("tree", |it| it.iter(|| TreeSearch.nearest_neighbors(&space, 8).unwrap()));
    group.bench_function("boruvka", |it| it.iter(|| Boruvka.spanning_tree(&space).unwrap()));
    group
        .bench_function("overlap", |it| it.iter(|| Overlap::new().within(&space, 0.0044).unwrap()));
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    small(&mut criterion);
    large(&mut criterion);
    criterion.final_summary();
}
