//! Feeds arbitrary bytes to the readers. A refusal is fine; a panic, hang or broken promise is not.

mod jobs;

use std::io::{Cursor, Write, sink};
use std::path::PathBuf;
use std::sync::{LazyLock, Once};

use metric_matching::data::{
    Dataset, Decimal, Format, InputKind, MetricName, Missing, ReadOptions, ShapeKind, Symmetrize,
};
use metric_matching::intersection::Overlap;
use metric_matching::{Matcher, io};
use tempfile::TempDir;
use zip::write::{SimpleFileOptions, ZipWriter};

pub use self::jobs::{blocks, grids, masses};

/// Delimited text: tables, matrices, texts, shapes and forbidden pairs.
pub fn tables(data: &[u8]) {
    let plain = ReadOptions::new();
    let options = match data.len() % 23 {
        0 => plain.input(InputKind::Matrix),
        1 => plain.metric(MetricName::Hamming),
        2 => plain.metric(MetricName::Levenshtein),
        3 => plain.shape(ShapeKind::Polygon),
        4 => plain.shape(ShapeKind::Box).no_header(),
        5 => plain.shape(ShapeKind::Ball).header(),
        6 => plain.id("1").group("g"),
        7 => plain.columns(["x", "2-3"]),
        8 => plain.symmetrize(Symmetrize::Mean),
        9 => plain.weights([("x", 2.0), ("3", 0.0)]).standardize(),
        10 => plain.caliper("2", 1.5).apart("g").missing(Missing::Drop),
        11 => plain.metric(MetricName::Gower).power(2.0),
        12 => plain.decimal(Decimal::Comma).skip_lines(2..=3),
        13 => plain.metric(MetricName::Haversine),
        _ => plain,
    };
    if let Some(mut dataset) = read(data, &options).filter(|it| it.len() <= MOST_SOLVED)
        && io::read_forbidden(stored("history", data), &ReadOptions::new(), &mut dataset).is_ok()
        && let Err(error) = dataset.solve(&Matcher::new())
    {
        assert!(!error.to_string().contains("is not among"), "{error}");
    }
}

/// Histories and earlier results, against an input whose ids they may well name.
pub fn histories(data: &[u8]) {
    const INPUTS: [&str; 3] = [
        "id,name,x\n1,Ann,0\n2,Bob,1\n007,Cy,5\n4,Ann,7\n",
        "name,x\nAnn,0\nBob,1\nCy,5\nDee,7\n",
        "0\n1\n5\n7\n",
    ];
    use_this_thread();
    let plain = ReadOptions::new();
    let mut dataset = io::read_bytes(INPUTS[data.len() % INPUTS.len()], &plain).unwrap();
    let options = if data.len().is_multiple_of(5) { plain.columns(["2", "3"]) } else { plain };
    if io::read_forbidden(stored("history", data), &options, &mut dataset).is_ok() {
        dataset.solve(&Matcher::new()).unwrap();
    }
}

pub fn tsplib(data: &[u8]) {
    read(data, &ReadOptions::new().input(InputKind::Tsplib));
}

pub fn edges(data: &[u8]) {
    read(data, &ReadOptions::new().input(InputKind::Edges));
}

pub fn npy(data: &[u8]) {
    read(data, &ReadOptions::new());
    read(data, &ReadOptions::new().input(InputKind::Matrix));
}

pub fn geojson(data: &[u8]) {
    read(data, &ReadOptions::new());
}

pub fn records(data: &[u8]) {
    read(&[br#"{"x":0}{"x":"#, data].concat(), &ReadOptions::new().missing(Missing::Drop));
    read(data, &ReadOptions::new());
}

pub fn parquet(data: &[u8]) {
    // The reader turns a panic of the parser into an error, which the fuzzer's hook would forestall.
    let hook = std::panic::take_hook();
    let outcome = std::panic::catch_unwind(|| drop(read(data, &ReadOptions::new())));
    std::panic::set_hook(hook);
    assert!(outcome.is_ok());
}

pub fn gzip(data: &[u8]) {
    read(&[b"\x1f\x8b", data.get(2..).unwrap_or_default()].concat(), &ReadOptions::new());
}

/// The bytes are a column that a caliper names.
pub fn dates(data: &[u8]) {
    let table = [b"seen\n", data].concat();
    read(
        &table,
        &ReadOptions::new().columns(["seen"]).caliper("seen", 30.0).missing(Missing::Drop),
    );
}

/// The bytes are the cells of a sheet. Changes to a packed workbook would only break its checksums.
pub fn workbooks(data: &[u8]) {
    if data.starts_with(b"<table:") {
        let content = [br#"<table:table table:name="s">"#, data, b"</table:table>"].concat();
        return read_packed(&[
            ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
            ("META-INF/manifest.xml", b"<manifest/>"),
            ("content.xml", &content),
        ]);
    }
    let sheet = [b"<worksheet><sheetData>", data, b"</sheetData></worksheet>"].concat();
    let parts: [(&str, &[u8]); 5] = [
        ("[Content_Types].xml", b"<Types/>"),
        ("_rels/.rels", br#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="s" r:id="r"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", br#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/s.xml"/></Relationships>"#),
        ("xl/worksheets/s.xml", &sheet),
    ];
    read_packed(&parts);
}

fn read_packed(parts: &[(&str, &[u8])]) {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, content) in parts {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    read(&archive.finish().unwrap().into_inner(), &ReadOptions::new());
}

/// Two sets: in two files if a form feed divides the bytes, and else in one.
pub fn sets(data: &[u8]) {
    use_this_thread();
    let mut parts = data.splitn(2, |&byte| byte == b'\x0c');
    let (first, second) = (
        stored("first", parts.next().unwrap_or_default()),
        parts.next().map(|it| stored("second", it)),
    );
    let plain = ReadOptions::new();
    let options = match data.len() % 8 {
        0 => plain.sides("1", None),
        1 => plain.sides("g", Some("a")).ratio(2).missing(Missing::Drop),
        2 => plain.capacity("2"),
        3 => plain.metric(MetricName::Gower).group("g"),
        4 => plain.metric(MetricName::Mahalanobis).caliper("x", 1.0),
        _ => plain,
    };
    let Ok(dataset) = io::read_sets(&first, second.as_deref(), &options) else { return };
    let Some(Ok(pairing)) =
        (dataset.len() <= 2 * MOST_SOLVED).then(|| dataset.solve(&Matcher::new().certify(true)))
    else {
        return;
    };
    let mut proof = Vec::new();
    pairing.write(Format::Csv, sink()).unwrap();
    pairing.write(Format::Json, sink()).unwrap();
    pairing.write_balance_svg(sink()).unwrap();
    pairing.write_certificate(&mut proof).unwrap();
    match second {
        Some(second) => io::verify_both(first, second, stored("proof", &proof)),
        None => io::verify(first, stored("proof", &proof), &ReadOptions::new()),
    }
    .unwrap();
}

/// A network of streets, which are also the stops on it.
pub fn streets(data: &[u8]) {
    use_this_thread();
    let (input, plain) = (stored("input", data), ReadOptions::new());
    let options =
        if data.len().is_multiple_of(4) { plain.clone().required("g") } else { plain.clone() };
    let Some(dataset) =
        io::read_streets(&input, &options).ok().filter(|it| it.len() <= 4 * MOST_SOLVED)
    else {
        return;
    };
    let (tour, mut proof) = (dataset.route(None).unwrap(), Vec::new());
    tour.write(Format::Csv, sink()).unwrap();
    tour.write(Format::GeoJson, sink()).and_then(|()| tour.write_gpx(sink())).ok();
    if data.len().is_multiple_of(7) {
        tour.write_svg(sink()).unwrap();
    }
    tour.write_certificate(&mut proof).unwrap();
    io::verify(&input, stored("proof", &proof), &plain).unwrap();
    if let Ok(stops) = io::read_stops(&input, &plain, dataset) {
        stops.solve(&Matcher::new().certify(true)).unwrap().write(Format::GeoJson, sink()).ok();
    }
}

/// No certificate may prove more than is true of a fixed input.
pub fn certificates(data: &[u8]) {
    const POINTS: &[u8] = b"x,r\n0,0.5\n1,0.5\n2,0.5\n10,0.5\n11,0.5\n12,0.5\n";
    const OPTIMUM: f64 = 10.0;
    const MOST_TOUCHING: usize = 2;
    use_this_thread();
    let (input, proof) = (stored("input", POINTS), stored("proof", data));
    let Ok(verdict) = io::verify(input, proof, &ReadOptions::new()) else { return };
    match verdict.verified() {
        Some(verified) if verdict.conditions().is_none() => {
            assert!(verified.lower_bound() <= OPTIMUM);
            assert!(!verified.is_optimal() || verified.weight() == OPTIMUM);
        }
        None if verdict.to_string().contains("touching") => {
            assert!(verdict.pairs().len() == MOST_TOUCHING)
        }
        _ => {}
    }
}

/// Solving costs far more than reading, so only small inputs get that far.
const MOST_SOLVED: usize = 8;

/// Reads, solves, writes the result in every form, and checks that its certificate finds its way
/// back to the same reading.
fn read(data: &[u8], options: &ReadOptions) -> Option<Dataset> {
    use_this_thread();
    let dataset = io::read_bytes(data, options).ok()?;
    let len = dataset.len();
    assert!((0..len).all(|row| dataset.id(row).is_some() == dataset.id(0).is_some()));
    let solve = || {
        dataset
            .solve(&Matcher::new().certify(true))
            .or_else(|_| dataset.overlap(None, &Overlap::new()))
    };
    if let Some(Ok(pairing)) = (len <= MOST_SOLVED).then(solve) {
        assert!(pairing.pairs().iter().all(|&(a, b)| a < b && b < len));
        pairing.write(Format::Csv, sink()).unwrap();
        pairing.write(Format::Json, sink()).unwrap();
        pairing.write(Format::GeoJson, sink()).ok();
        if data.len().is_multiple_of(31) {
            pairing.write_svg(sink()).unwrap();
        }
        let mut proof = Vec::new();
        pairing.write_certificate(&mut proof).unwrap();
        let verdict =
            io::verify(stored("input", data), stored("proof", &proof), &ReadOptions::new())
                .unwrap();
        assert!(verdict.dataset().notices().iter().all(|it| it.code() != "reading-changed"));
    }
    Some(dataset)
}

fn stored(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Coverage must not depend on how work falls among threads.
fn use_this_thread() {
    static START: Once = Once::new();
    let pool = || rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    START.call_once(|| pool().build_global().unwrap());
}
