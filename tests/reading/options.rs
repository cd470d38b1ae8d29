//! A matcher's options on a dataset are honoured, refused, or said to have no effect.

use std::time::Duration;

use metric_matching::Matcher;
use metric_matching::data::{Column, Dataset, ErrorKind, Notice, ReadOptions, Table};

fn ages(values: &[f64]) -> Table {
    Table::new([("age", Column::numbers(values.iter().copied()))]).unwrap()
}

fn warnings(notices: &[Notice]) -> String {
    notices.iter().filter(|it| it.is_warning()).map(ToString::to_string).collect()
}

#[test]
fn forbidden_pairs_of_two_tables_count_through_both() {
    let (first, second) = (ages(&[30.0, 50.0]), ages(&[49.0, 70.0, 33.0]));
    let sets = Dataset::from_sets(first, Some(second), &ReadOptions::new()).unwrap();
    let solve = |pair| sets.solve(&Matcher::new().forbid([pair]));
    for row_and_column in [(1, 0), (0, 0)] {
        let error = solve(row_and_column).unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains("`forbid`"));
    }
    let plain = solve((0, 4)).unwrap();
    assert_eq!((plain.pairs(), &*warnings(plain.notices())), (&[(0, 0), (1, 2)][..], ""));
    // The second set has a row 2 as well, so this may have been meant either way.
    let doubtful = solve((1, 2)).unwrap();
    assert_eq!(doubtful.pairs(), [(0, 2), (1, 1)]);
    assert!(warnings(doubtful.notices()).contains("the 2 is row 0 of the second set"));
}

#[test]
fn what_has_no_effect_gets_a_warning() {
    let columns = [("age", [30.0, 50.0, 33.0, 49.0]), ("treated", [1.0, 1.0, 0.0, 0.0])];
    let table = Table::new(columns.map(|(name, values)| (name, Column::numbers(values)))).unwrap();
    let sets = Dataset::from_sets(table, None, &ReadOptions::new().sides("treated", None)).unwrap();
    let found = sets.solve(&Matcher::new().polish(true).forbid([(0, 1)])).unwrap().with_arms(1);
    assert_eq!(found.pairs(), [(0, 2), (1, 3)]);
    for option in ["polish", "forbid", "with_arms"] {
        assert!(warnings(found.notices()).contains(&format!("`{option}` has no effect")));
    }

    let columns = [("from", [0.0, 1.0]), ("to", [1.0, 2.0]), ("length", [4.0, 5.0])];
    let table = Table::new(columns.map(|(name, values)| (name, Column::numbers(values)))).unwrap();
    let stops = Table::new([("node", Column::numbers([0.0, 2.0]))]).unwrap();
    let streets = Dataset::from_streets(&table, &ReadOptions::new()).unwrap();
    let stops = streets.with_stops(&stops, &ReadOptions::new()).unwrap();
    let found = stops.solve(&Matcher::new().time_limit(Duration::ZERO)).unwrap();
    assert!(warnings(found.notices()).contains("`time_limit` has no effect"));
}
