//! Feeds the exact solver from an approximate index of another crate. The result is still proved optimal.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use instant_distance::{Builder, HnswMap, Search};
use metric_matching::oracle::NeighborLists;
use metric_matching::{Matcher, NearestNeighborOracle, Result, Space, generate};

/// Shares that add up to 1, such as the topics of a text.
#[derive(Clone)]
struct Mixture(Vec<f64>);

/// The root of the Jensen–Shannon divergence: a metric with no coordinates, and slow to compute.
fn divergence(a: &Mixture, b: &Mixture) -> f64 {
    let term = |(x, y): (&f64, &f64)| x * (2.0 * x / (x + y)).ln() + y * (2.0 * y / (x + y)).ln();
    (a.0.iter().zip(&b.0).map(term).sum::<f64>() / 2.0).max(0.0).sqrt()
}

impl instant_distance::Point for Mixture {
    fn distance(&self, other: &Self) -> f32 {
        divergence(self, other) as f32
    }
}

/// Each item's neighbours, as an HNSW index has found them. It misses a few.
struct Found(Vec<Vec<usize>>);

impl Found {
    fn new(index: &HnswMap<Mixture, usize>, items: &[Mixture]) -> Self {
        let mut search = Search::default();
        Self(
            items
                .iter()
                .map(|it| index.search(it, &mut search).map(|it| *it.value).collect())
                .collect(),
        )
    }
}

impl NearestNeighborOracle for Found {
    /// The exact solver asks once, for all the items in their own order. An approximation also asks about
    /// parts of them, so an oracle for one of those must go by `space.row`.
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        NeighborLists::from_fn(space, k, |item| {
            self.0[item].iter().copied().filter(move |&it| it != item)
        })
    }
}

fn main() -> Result<()> {
    let shares =
        |raw: Vec<f64>| Mixture(raw.iter().map(|it| it / raw.iter().sum::<f64>()).collect());
    let items: Vec<Mixture> = generate::uniform(10_000, 8, 1).map(shares).collect();
    let builder = Builder::default().seed(1).ef_construction(32).ef_search(24);
    let found = Found::new(&builder.build(items.clone(), (0..items.len()).collect()), &items);

    for (name, matcher) in
        [("alone", Matcher::new()), ("with HNSW", Matcher::new().neighbors(found))]
    {
        let calls = AtomicUsize::new(0);
        let counted = |a: &Mixture, b: &Mixture| {
            calls.fetch_add(1, Relaxed);
            divergence(a, b)
        };
        let matching = matcher.solve(&items, counted)?;
        let (total, is_optimal) = (matching.weight(), matching.is_optimal());
        let each = calls.into_inner() / items.len();
        println!("{name}: total {total:.6}, optimal: {is_optimal}, {each} distances an item");
    }
    Ok(())
}
