//! Tables that are built in memory go the same way as files.

use metric_matching::data::{Column, Dataset, ErrorKind, MetricName, Table};
use metric_matching::{Matcher, io};

use crate::harness::{Reading, plain};

fn dataset<const N: usize>(columns: [(&str, Column); N]) -> Dataset {
    Dataset::from_table(Table::new(columns).unwrap(), &plain()).unwrap()
}

#[test]
fn a_frame_may_hold_items_distances_or_edges() {
    let subjects = dataset([
        ("SUBJID", Column::numbers([1001.0, 1002.0, 2001.0, 2002.0])),
        ("arm", Column::categories(["1", "900", "900", "1"])),
        ("age", Column::numbers([20.0, 60.0, 21.0, 62.0])),
    ]);
    Reading::of(&subjects).clearly_has(4, 3.0).names("1001,1002,2001,2002");
    let rows = [
        [0.0, 9.0, f64::NAN, 7.0],
        [9.0, 0.0, 8.0, 3.0],
        [f64::NAN, 8.0, 0.0, 6.0],
        [7.0, 3.0, 6.0, 0.0],
    ];
    let matrix =
        dataset([0, 1, 2, 3].map(|at| (["a", "b", "c", "d"][at], Column::numbers(rows[at]))));
    Reading::of(&matrix).clearly_has(4, 15.0).names("a,b,c,d");
    let edges = dataset([
        ("from", Column::texts(["a", "c"])),
        ("to", Column::texts(["b", "d"])),
        ("km", Column::numbers([1.5, 2.0])),
    ]);
    Reading::of(&edges).clearly_has(4, 3.5);
}

#[test]
fn errors_are_data() {
    let table = Table::new([("age", Column::numbers([20.0, f64::NAN]))]).unwrap();
    let error = Dataset::from_table(table, &plain()).unwrap_err();
    assert_eq!(
        (error.kind(), error.row(), error.column()),
        (ErrorKind::Invalid, Some(1), Some("age"))
    );
    let uneven = Table::new([("a", Column::numbers([1.0])), ("b", Column::texts(["x", "y"]))]);
    assert_eq!(uneven.unwrap_err().column(), Some("b"));

    let error = io::read_bytes("apple\npear\n", &plain()).unwrap_err();
    let keyword = |name: &str, value: Option<&str>| format!("{name}={}", value.unwrap_or("…"));
    assert!(error.worded(keyword).contains(", metric=levenshtein for text"), "{error}");
    assert_eq!(io::read("no such file", &plain()).unwrap_err().kind(), ErrorKind::Unreadable);
}

#[test]
fn a_pairing_has_ids_and_keeps_to_the_matcher() {
    let words =
        io::read_bytes("cat\nhouse\ncot\nmouse\nx\n", &plain().metric(MetricName::Levenshtein))
            .unwrap();
    let pairing = words.solve(&Matcher::new().leave_out(3).forbid([(0, 2)])).unwrap();
    assert_eq!(pairing.ids().collect::<Vec<_>>(), [("house".into(), "mouse".into())]);
    assert_eq!((pairing.distances(), pairing.unmatched()), (Some(&[1.0][..]), &[0, 2, 4][..]));
    assert!(pairing.write_certificate(Vec::new()).is_err());
    assert_eq!(words.solve(&Matcher::new().groups([0; 5])).unwrap_err().kind(), ErrorKind::Usage);
}
