//! Feeds arbitrary bytes to the readers. A refusal is fine; a panic, hang or broken promise is not.

#[expect(dead_code)]
#[path = "../../src/io/mod.rs"]
mod io;

use std::sync::Once;

use metric_matching::intersection::{Ball, Overlap};
use metric_matching::{Euclidean, Matcher, Space};

use crate::io::certificate::{CertificateFile, Claim, Input};
use crate::io::dataset::{Dataset, Items};
use crate::io::options::{InputKind, MetricName, ReadOptions, ShapeKind};
use crate::io::report::{Format, Report};

/// Delimited text: tables, matrices, texts, shapes and forbidden pairs.
pub fn tables(data: &[u8]) {
    let plain = ReadOptions::default;
    let name = |name: &str| Some(name.to_owned());
    let options = match data.len() % 12 {
        0 => ReadOptions { input: Some(InputKind::Matrix), ..plain() },
        1 => ReadOptions { metric: Some(MetricName::Hamming), ..plain() },
        2 => ReadOptions { metric: Some(MetricName::Levenshtein), ..plain() },
        3 => ReadOptions { shape: Some(ShapeKind::Polygon), ..plain() },
        4 => ReadOptions { shape: Some(ShapeKind::Box), no_header: true, ..plain() },
        5 => ReadOptions { shape: Some(ShapeKind::Ball), header: true, ..plain() },
        6 => ReadOptions { id: name("1"), group: name("g"), ..plain() },
        7 => ReadOptions { columns: vec!["x".into(), "2-3".into()], ..plain() },
        _ => plain(),
    };
    if let (Some(dataset), Ok(text)) = (read(data, &options), str::from_utf8(data)) {
        let pairs = io::forbid::read(text, &dataset, &mut Vec::new()).unwrap_or_default();
        assert!(pairs.iter().all(|&(a, b)| a < b && b < dataset.items.len()));
    }
}

pub fn tsplib(data: &[u8]) {
    read(data, &ReadOptions { input: Some(InputKind::Tsplib), ..ReadOptions::default() });
}

pub fn edges(data: &[u8]) {
    read(data, &ReadOptions { input: Some(InputKind::Edges), ..ReadOptions::default() });
}

pub fn npy(data: &[u8]) {
    for input in [None, Some(InputKind::Matrix)] {
        read(data, &ReadOptions { input, ..ReadOptions::default() });
    }
}

/// No certificate may prove more than is true of a fixed input.
pub fn certificates(data: &[u8]) {
    const POINTS: [[f64; 1]; 6] = [[0.0], [1.0], [2.0], [10.0], [11.0], [12.0]];
    const OPTIMUM: f64 = 10.0;
    const MOST_TOUCHING: usize = 2;
    use_this_thread();
    let Ok(file) = CertificateFile::parse(&String::from_utf8_lossy(data)) else { return };
    file.is_intact();
    read(b"id,x,y\na,1,2\nb,3,4\n", &file.input.read_as);
    match &file.claim {
        Claim::Solve { duals, .. } => {
            let space = Space::new(&POINTS, Euclidean).unwrap();
            if let Ok(verified) = Matcher::new().verify_space(&space, &file.pairs, duals) {
                assert!(verified.lower_bound() <= OPTIMUM);
                assert!(!verified.is_optimal() || verified.weight() == OPTIMUM);
            }
        }
        Claim::Overlap { barrier, .. } => {
            let balls = POINTS.map(|center| Ball::new(center, 0.5));
            let is_proved = Overlap::new().verify_shapes(&balls, &file.pairs, barrier).is_ok();
            assert!(!is_proved || file.pairs.len() == MOST_TOUCHING);
        }
    }
}

/// Reads, checks what every reader promises, and writes the result in every form.
fn read(data: &[u8], options: &ReadOptions) -> Option<Dataset> {
    use_this_thread();
    let dataset =
        io::read(data.into(), data.len().is_multiple_of(5), options, &mut Vec::new()).ok()?;
    let len = dataset.items.len();
    assert!(dataset.ids.as_ref().is_none_or(|ids| ids.len() == len));
    assert!(dataset.groups.as_ref().is_none_or(|groups| groups.len() == len));
    match &dataset.items {
        Items::Points(rows, _) | Items::Balls(rows) | Items::Boxes(rows) => {
            assert!(rows.values.len() == len * rows.width);
            assert!(rows.values.iter().all(|value| value.is_finite()));
        }
        Items::Graph { edges, .. } => {
            assert!(edges.iter().map(|edge| edge.ends()).all(|(a, b)| a < b && b < len));
        }
        _ => {}
    }
    // Drawing costs far more than reading, so few inputs get that far.
    if len <= 8 && data.len().is_multiple_of(31) {
        Input::new(&dataset, options);
        let pairs: Vec<_> = (0..len / 2).map(|at| (2 * at, 2 * at + 1)).collect();
        let report = Report { pairs: &pairs, ids: dataset.ids.as_ref(), ..Report::default() };
        report.write(Format::Csv, &mut std::io::sink()).unwrap();
        io::svg::Figure::new(&dataset).draw(&report, "", &mut std::io::sink()).unwrap();
    }
    Some(dataset)
}

/// Coverage must not depend on how work falls among threads.
fn use_this_thread() {
    static START: Once = Once::new();
    let pool = || rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    START.call_once(|| pool().build_global().unwrap());
}
