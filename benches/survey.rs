//! Prints the tables of `docs/performance.md`: `cargo bench -p benches --bench survey [-- SECTION...]`.
//!
//! The sections are `shapes`, `conditions`, `dimensions`, `calls` and `bounds`.

mod inputs;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use metric_matching::approx::{self, Algorithm, Hypergreedy, NodeReduction};
use metric_matching::oracle::spanner::Spanner;
use metric_matching::oracle::{Auto, Boruvka};
use metric_matching::space::Levenshtein;
use metric_matching::{Euclidean, Matcher, Metric, Objective, Space, generate};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const LEN: usize = 100_000;

/// The median of five runs, in seconds.
fn time(matcher: &Matcher<'_>, family: &str, len: usize, dimension: usize) -> f64 {
    let coordinates = inputs::coordinates(family, len, dimension);
    let points: Vec<&[f64]> = coordinates.chunks(dimension).collect();
    let mut times = [0; 5].map(|_| {
        let start = Instant::now();
        matcher.solve(&points, Euclidean).unwrap();
        start.elapsed().as_secs_f64()
    });
    times.sort_by(f64::total_cmp);
    times[2]
}

fn algorithms() -> [Algorithm; 3] {
    [Algorithm::Exact, NodeReduction::new().into(), Hypergreedy::new().into()]
}

fn time_each(family: &str, len: usize, dimension: usize) -> [f64; 3] {
    algorithms().map(|it| time(&Matcher::new().algorithm(it), family, len, dimension))
}

fn shapes() {
    let families = "uniform, clustered, islands, lattice, lattice with holes, identical, stacked, \
        line, circle, spread over 1e9, far outlier, odd clumps, parallel lines, nested triangles, \
        spread over 1e200";
    let mut uniform = None;
    for family in families.split(", ") {
        let [exact, reduction, hypergreedy] = time_each(family, LEN, 2);
        let ratio = exact / *uniform.get_or_insert(exact);
        println!("| {family} | {exact:.2} | {ratio:.1} | {reduction:.3} | {hypergreedy:.3} |");
    }
}

fn conditions() {
    let exact = Matcher::new;
    let all = exact().leave_out(1000).max_distance(0.02).groups((0..LEN).map(|row| row % 7));
    let forbidden = || (1..LEN).map(|row| (row - 1, row));
    println!("| an odd count | {:.2} |", time(&exact(), "uniform", LEN + 1, 2));
    for (name, matcher) in [
        ("leave out 1,000", exact().leave_out(1000)),
        ("maximum distance 0.005", exact().max_distance(0.005)),
        ("100,000 forbidden pairs", exact().forbid(forbidden())),
        ("7 groups", exact().groups((0..LEN).map(|row| row % 7))),
        ("all four", all.forbid(forbidden())),
        ("bottleneck", exact().objective(Objective::Bottleneck)),
        ("gap 1%", exact().gap(0.01)),
    ] {
        println!("| {name} | {:.2} |", time(&matcher, "uniform", LEN, 2));
    }
}

fn dimensions() {
    for dimension in [2, 3, 8, 32, 128] {
        let [exact, reduction, hypergreedy] = time_each("gaussian", 20_000, dimension);
        println!("| {dimension} | {exact:.2} | {reduction:.3} | {hypergreedy:.3} |");
    }
}

struct Counted<'a>(&'a AtomicUsize);

impl Metric<String> for Counted<'_> {
    fn distance(&self, a: &String, b: &String) -> f64 {
        self.0.fetch_add(1, Relaxed);
        Levenshtein.distance(a, b)
    }

    fn is_costly(&self) -> bool {
        Metric::<String>::is_costly(&Levenshtein)
    }
}

/// Words of 4 to 12 random letters, and the same in families of ten with a typo each.
fn calls() {
    for (len, family) in [(2000, 1), (2000, 10), (10_000, 1), (10_000, 10)] {
        let letter = |u: &f64| char::from(b'a' + (26.0 * u) as u8);
        let draws: Vec<Vec<f64>> = generate::uniform(len, 14, 1).collect();
        let word = |row: usize| {
            let stem = &draws[row - row % family];
            let mut letters: Vec<char> =
                stem[..4 + (9.0 * stem[13]) as usize].iter().map(letter).collect();
            let place = (draws[row][13] * letters.len() as f64) as usize;
            letters[place] = letter(&draws[row][12]);
            letters.into_iter().collect::<String>()
        };
        let words: Vec<String> = (0..len).map(word).collect();
        print!("| {len}, in families of {family} |");
        for algorithm in algorithms() {
            let (count, start) = (AtomicUsize::new(0), Instant::now());
            Matcher::new().algorithm(algorithm).solve(&words, Counted(&count)).unwrap();
            let share = count.into_inner() as f64 / (len * len / 2) as f64;
            print!(" {share:.2} ({:.2} s) |", start.elapsed().as_secs_f64());
        }
        println!();
    }
}

/// Each lower bound as a share of the optimum, and the edges a point of Vaidya's graph at ε = 1.
fn bounds() {
    for family in ["uniform", "clustered"] {
        let coordinates = inputs::coordinates(family, LEN, 2);
        let space = Space::new(coordinates.as_chunks::<2>().0, Euclidean).unwrap();
        let optimum = Matcher::new().solve_space(&space).unwrap().weight();
        let nearest = approx::nearest_neighbor_bound(&space, Auto).unwrap() / optimum;
        let moats = approx::moat_bound(&space, Boruvka).unwrap() / optimum;
        let edges = Spanner::from_boxes(&space, 1.0, u64::MAX).unwrap().edges().len();
        println!("| {family} | {nearest:.2} | {moats:.2} | {:.1} |", edges as f64 / LEN as f64);
    }
}

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let sections: [(&str, fn()); 5] = [
        ("shapes", shapes),
        ("conditions", conditions),
        ("dimensions", dimensions),
        ("calls", calls),
        ("bounds", bounds),
    ];
    for (name, section) in sections {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            println!("\n{name}");
            section();
        }
    }
}
