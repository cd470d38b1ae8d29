//! TSPLIB's distance types and matrix layouts.

use crate::harness::{brute_force, solve};

fn coordinates(kind: &str, nodes: &[String]) -> String {
    let rows: String = nodes.iter().zip(1..).map(|(node, id)| format!(" {id} {node}\n")).collect();
    let len = nodes.len();
    format!(
        "NAME : t\nDIMENSION: {len}\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n{rows}EOF\n"
    )
}

#[test]
fn each_distance_type_rounds_as_specified() {
    let cases = [
        ("EUC_2D", "0 0", "1.5 2", 3.0),
        ("EUC_3D", "0 0 0", "1 2 2.2", 3.0),
        ("CEIL_2D", "0 0", "3 4.1", 6.0),
        ("MAN_2D", "0 0", "1.3 2.3", 4.0),
        ("MAN_3D", "0 0 0", "1.2 2.2 1", 4.0),
        ("MAX_2D", "0 0", "1.3 2.6", 3.0),
        ("MAX_3D", "0 0 0", "1 2 7.4", 7.0),
        ("ATT", "0 0", "10 0", 4.0),
        // One and a half degrees of the equator are 166.99 km.
        ("GEO", "0 0", "0 1.30", 167.0),
        ("GEO", "5 5", "5 5", 1.0),
        ("XRAY1", "359 0 0", "1 1.5 0", 200.0),
        ("XRAY2", "359 0 0", "1 1.5 0", 160.0),
    ];
    for (kind, a, b, expected) in cases {
        assert_eq!(
            solve(coordinates(kind, &[a.into(), b.into()]), "").weight(),
            expected,
            "{kind}"
        );
    }
}

#[test]
fn rounding_that_breaks_the_triangle_inequality_is_still_solved_exactly() {
    for seed in 0..8 {
        let points: Vec<_> = metric_matching::generate::uniform(10, 2, seed).collect();
        let nodes: Vec<_> =
            points.iter().map(|it| format!("{} {}", 3.0 * it[0], 3.0 * it[1])).collect();
        let gap = |a: usize, b: usize, axis: usize| 3.0 * (points[a][axis] - points[b][axis]);
        let optimum = brute_force(10, |a, b| gap(a, b, 0).hypot(gap(a, b, 1)).round());
        assert_eq!(solve(coordinates("EUC_2D", &nodes), "").weight(), optimum);
    }
}

fn explicit(layout: &str, len: usize, weights: &str) -> String {
    format!(
        "DIMENSION: {len}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n\
         EDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )
}

#[test]
fn each_matrix_layout_is_read() {
    let weight = |a: usize, b: usize| if a == b { 0 } else { (a + 3) * (b + 3) * 37 % 101 };
    let optimum = brute_force(8, |a, b| weight(a, b) as f64);
    let parts = [
        ("FULL", -8..=8),
        ("UPPER", 1..=8),
        ("UPPER_DIAG", 0..=8),
        ("LOWER", -8..=-1),
        ("LOWER_DIAG", -8..=0),
    ];
    for (part, diagonals) in parts {
        for order in if part == "FULL" { &["MATRIX"][..] } else { &["ROW", "COL"] } {
            let cells =
                (0..64).map(|at| if *order == "COL" { (at % 8, at / 8) } else { (at / 8, at % 8) });
            let kept =
                cells.filter(|&(row, column)| diagonals.contains(&(column as i32 - row as i32)));
            let weights: String =
                kept.map(|(row, column)| format!("{} ", weight(row, column))).collect();
            let layout = format!("{part}_{order}");
            assert_eq!(solve(explicit(&layout, 8, &weights), "").weight(), optimum, "{layout}");
        }
    }
}

#[test]
fn a_faulty_file_is_refused() {
    let good = coordinates("EUC_2D", &["0 0".into(), "3 4".into()]);
    solve(good.replace("N: 2", "N: 90000000"), "")
        .fails(1, "DIMENSION is 90000000, but this section has 2 nodes");
    solve(good.replace("3 4", "3 x"), "").fails(1, "line 6, column 3");
    solve(good.replace("3 4", "3"), "").fails(1, "line 6: a node needs");
    solve(good.replace("EUC_2D", "SPECIAL"), "")
        .fails(1, "line 3: \"SPECIAL\" is not a known distance");
    solve(explicit("UPPER_ROW", 20_000, "1 2 3"), "").fails(1, "but there are 3");
    solve(explicit("UPPER_ROW", 20_001, "1 2 3"), "").fails(1, "the limit of 20000 rows");
    solve(explicit("FULL_MATRIX", 2, "0 1\n2 0"), "")
        .fails(1, "line 6: node 2 to 1 is 2, but 1 to 2 is 1");
}
