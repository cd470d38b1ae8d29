//! Criterion benchmarks of single library calls: `cargo bench -p benches --bench calls`.

mod inputs;

use std::hint::black_box;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion};
use metric_matching::approx::{Algorithm, Hypergreedy, NodeReduction};
use metric_matching::intersection::Overlap;
use metric_matching::oracle::{Boruvka, Kiddo, NeighborLists, TreeSearch};
use metric_matching::{
    Euclidean, Matcher, NearestNeighborOracle, Result, Space, SpanningForestOracle, solve,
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
    group.bench_function("boruvka", |it| it.iter(|| Boruvka.spanning_tree(&space).unwrap()));
    group
        .bench_function("overlap", |it| it.iter(|| Overlap::new().within(&space, 0.0044).unwrap()));
    group.finish();
}

/// Kiddo against our own tree: on points as they come, and as the approximations hand them over.
fn neighbors(criterion: &mut Criterion) {
    /// Times a search inside a run, where the points are already in the order of the tree.
    struct Timed<'a>(&'a dyn NearestNeighborOracle, usize, Mutex<Option<Duration>>);
    impl NearestNeighborOracle for Timed<'_> {
        fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
            self.2.lock().unwrap().get_or_insert_with(|| {
                let started = Instant::now();
                black_box(self.0.nearest_neighbors(space, self.1)).unwrap();
                started.elapsed()
            });
            TreeSearch.nearest_neighbors(space, k)
        }
    }
    let mut group = criterion.benchmark_group("neighbors");
    group.sample_size(10).warm_up_time(Duration::from_millis(200));
    group.measurement_time(Duration::from_secs(1));
    for (dimension, k) in [2, 3, 4].into_iter().flat_map(|it| [(it, 1), (it, 10), (it, 32)]) {
        let coordinates = inputs::coordinates("uniform", 100_000, dimension);
        let points: Vec<&[f64]> = coordinates.chunks(dimension).collect();
        let space = Space::new(&points, Euclidean).unwrap();
        for (name, oracle) in
            [("kiddo", &Kiddo as &dyn NearestNeighborOracle), ("tree", &TreeSearch)]
        {
            group.bench_function(format!("{dimension}-D, k = {k}, as given, {name}"), |it| {
                it.iter(|| oracle.nearest_neighbors(&space, k).unwrap())
            });
            let in_a_run = |_| {
                let timed = Timed(oracle, k, Mutex::default());
                let matcher = Matcher::new().algorithm(Algorithm::NearestNeighbor);
                matcher.neighbors(&timed).solve_space(&space).unwrap();
                timed.2.into_inner().unwrap().unwrap()
            };
            group.bench_function(format!("{dimension}-D, k = {k}, in a run, {name}"), |it| {
                it.iter_custom(|runs| (0..runs).map(in_a_run).sum())
            });
        }
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    small(&mut criterion);
    large(&mut criterion);
    neighbors(&mut criterion);
    criterion.final_summary();
}
