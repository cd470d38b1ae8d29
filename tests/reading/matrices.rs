//! Distance matrices. In each, pairs (0, 2) and (1, 3) weigh 5, and the next best pairs 15.

use metric_matching::data::{InputKind, Symmetrize};

use crate::harness::{assert_refused, plain, read, read_with};

const ROWS: [[u32; 4]; 4] = [[0, 9, 2, 7], [9, 0, 8, 3], [2, 8, 0, 6], [7, 3, 6, 0]];

fn labelled(header: &str, labels: &str) -> String {
    let row = |(label, [a, b, c, d]): (&str, [u32; 4])| format!("{label},{a},{b},{c},{d}\n");
    format!("{header}\n{}", labels.split(',').zip(ROWS).map(row).collect::<String>())
}

/// Reads it both unasked and asked.
#[track_caller]
fn assert_matrix(text: &str, weight: f64) {
    read(text).clearly_has(4, weight);
    read_with(text, &plain().input(InputKind::Matrix)).clearly_has(4, weight);
}

#[test]
fn labels_may_be_numbers_and_may_differ_between_rows_and_columns() {
    let cases = [
        (r#""","V1","V2","V3","V4""#, "1,2,3,4", "1,2,3,4"),
        (",X1,X2,X3,X4", "1,2,3,4", "1,2,3,4"),
        (",north,east,south,west", "0,1,2,3", "north,east,south,west"),
        (",0,1,2,3", "a,b,c,d", "a,b,c,d"),
        (",0,1,2,3", "1,2,3,4", "1,2,3,4"),
        ("id,101,102,205,310", "101,102,205,310", "101,102,205,310"),
        ("101,102,205,310", "101,102,205,310", "101,102,205,310"),
        ("", "101,102,205,310", "101,102,205,310"),
        (",1.5,2.5,3.5,4.5", "1.5,2.5,3.5,4.5", "1.5,2.5,3.5,4.5"),
        (
            ",New.York,El.Paso,Boston,Reno",
            "New York,El Paso,Boston,Reno",
            "New York,El Paso,Boston,Reno",
        ),
        ("id,name,A,B,C,D", "1,2,3,4", "w,x,y,z"),
    ];
    for (header, labels, ids) in cases {
        let mut text = labelled(header, labels);
        if header.contains("name") {
            text = (1..).zip(ids.split(',')).fold(text, |text, (row, id)| {
                text.replace(&format!("\n{row},"), &format!("\n{row},{id},"))
            });
        }
        assert_matrix(&text, 5.0);
        read(text).names(ids);
    }
    assert_matrix(",4,3,2,1\n1,7,2,9,0\n2,3,8,0,9\n3,6,0,8,2\n4,0,6,3,7\n", 5.0);
    assert_matrix("101,102,205,310\n0,9,2,7\n9,0,8,3\n2,8,0,6\n7,3,6,0\n", 5.0);
}

#[test]
fn labels_beside_a_corner_of_zero_are_a_close_call() {
    let text = labelled("0,1,2,3,4", "1,2,3,4");
    read(&text).warns("`header`");
    read_with(text, &plain().header()).clearly_has(4, 5.0);
}

#[test]
fn the_diagonal_may_hold_noise_or_a_ban() {
    assert_matrix("1e-8,9,2,7\n9,-2e-16,8,3\n2,8.0000001,0,6\n7,3,6,1e-7\n", 5.0);
    assert_matrix("9999 9 2 7\n9 9999 8 3\n2 8 9999 6\n7 3 6 9999\n", 5.0);
    assert_matrix("999\n9,999\n2,8,999\n7,3,6,999\n", 5.0);
    assert_matrix("1.8e308,9,2,7\n9,1.8e308,8,3\n2,8,1.8e308,6\n7,3,6,1.8e308\n", 5.0);
    read("-1,9,2,7\n9,-1,8,3\n2,8,-1,6\n7,3,6,-1\n").has(4, 5.0).warns("diagonal");
    read("1,.9,.2,.7\n.9,1,.8,.3\n.2,.8,1,.6\n.7,.3,.6,1\n").warns("similarities");
}

#[test]
fn a_gap_forbids_its_pair() {
    for gap in ["Inf", "inf", "NA", "NaN", "-"] {
        let text = "0,9,?,7\n9,0,8,3\n?,8,0,6\n7,3,6,0\n".replace('?', gap);
        assert_matrix(&text, 15.0);
        read(text).notes("1 pair marked as infinite or missing");
    }
    assert_matrix("0\n9,0\nNA,8,0\n7,3,6,0\n", 15.0);
    assert_matrix("NA,NA,NA,NA\n9,NA,NA,NA\n2,8,NA,NA\n7,3,6,NA\n", 5.0);
    read("0,9,,7\n9,0,8,\n,8,0,6\n7,,6,0\n").has(4, 15.0).warns("left blank");
    read("0,9,0,0,0,1\n9,0,8,0,0,0\n0,8,0,6,0,0\n0,0,6,0,2,0\n0,0,0,2,0,4\n1,0,0,0,4,0\n")
        .warns("no edge");
}

#[test]
fn two_directions_need_a_rule() {
    let times = "0,9,2,7\n10,0,8,3\n4,9,0,6\n8,4,7,0\n";
    assert_refused(times, &plain(), "`symmetrize`");
    for (how, weight) in [(Symmetrize::Min, 5.0), (Symmetrize::Mean, 6.5), (Symmetrize::Max, 8.0)] {
        read_with(times, &plain().symmetrize(how)).clearly_has(4, weight);
    }
    let one_way = "0,9,2,7\n9,0,8,3\nInf,8,0,6\n7,3,6,0\n";
    read_with(one_way, &plain().symmetrize(Symmetrize::Min)).clearly_has(4, 5.0);
    read_with(one_way, &plain().symmetrize(Symmetrize::Max)).clearly_has(4, 15.0);
    assert_refused("x,y\n1,2\n3,4\n5,9\n", &plain().symmetrize(Symmetrize::Min), "does not apply");
}

#[test]
fn long_form_is_a_matrix() {
    let cells = |name: fn(usize) -> String| -> String {
        (0..16)
            .map(|at| format!("{},{},{}\n", name(at / 4), name(at % 4), ROWS[at / 4][at % 4]))
            .collect()
    };
    for header in ["from,to,distance\n", "Var1,Var2,value\n", "level_0,level_1,0\n", ",,0\n", ""] {
        assert_matrix(&format!("{header}{}", cells(|at| format!("p{at}"))), 5.0);
        assert_matrix(&format!("{header}{}", cells(|at| at.to_string())), 5.0);
    }
    let uneven = cells(|at| format!("p{at}")).replace("p2,p0,2", "p2,p0,4");
    assert_refused(&uneven, &plain(), "line 9, column 3: it is 4");
    read_with(uneven, &plain().symmetrize(Symmetrize::Mean)).clearly_has(4, 6.0);
}

#[test]
fn phylip_rows_may_wrap() {
    assert_matrix("  4\nSeq0 0 9\n 2 7\nSeq1 9 0\n 8 3\nSeq2 2 8\n 0 6\nSeq3 7 3\n 6 0\n", 5.0);
    assert_matrix("4\na\nb 9\nc 2 8\nd 7 3\n 6\n", 5.0);
    assert_matrix("4\n0 9 2 7\n9 0 8 3\n2 8 0 6\n7 3 6 0\n", 5.0);
    let strict =
        "4\nHomo sap  0 9\n 2 7\nPan trog  9 0\n 8 3\nGorilla go2 8\n 0 6\nPongo     7 3\n 6 0\n";
    read(strict).clearly_has(4, 5.0).names("Homo sap,Pan trog,Gorilla go,Pongo");
}

#[test]
fn a_printout_may_wrap_in_blocks_and_a_table_may_be_drawn_by_hand() {
    assert_matrix("  a b\na 0 9\nb 9 0\nc 2 8\nd 7 3\n  c d\na 2 7\nb 8 3\nc 0 6\nd 6 0\n", 5.0);
    assert_matrix("  a b\nb 9\nc 2 8\nd 7 3\n  c\nb\nc\nd 6\n", 5.0);
    assert_matrix(",b,c,d\na,9,2,7\nb,,8,3\nc,,,6\n", 5.0);
    assert_matrix(",a,b,c,d\na,X,9,2,7\nb,9,X,8,3\nc,2,8,X,6\nd,7,3,6,X\n", 5.0);
    read(",AD,BO,CY,DE\nCy,5,6,0,2\nDee,7,8,2,0\nAda,0,1,5,7\nBob,1,0,6,8\n")
        .warns("may be a distance matrix");
}

#[test]
fn lists_may_be_pasted_from_a_program() {
    let pasted = [
        "[[0, 9, 2, 7], [9, 0, 8, 3], [2, 8, 0, 6], [7, 3, 6, 0]]",
        "[[inf, 9, 2, 7],\n [9, inf, 8, 3],\n [2, 8, inf, 6],\n [7, 3, 6, inf]]\n",
        "D = np.array([[0., 9., 2., 7.],\n [9., 0., 8., 3.],\n [2., 8., 0., 6.],\n [7., 3., 6., 0.]], dtype=float32)",
        "[[0. 9. 2.\n  7.]\n [9. 0. 8.\n  3.]\n [2. 8. 0.\n  6.]\n [7. 3. 6.\n  0.]]\n",
        "[[0, np.int64(9), 2, 7], [9, 0, 8, 3], [2, 8, 0, 6], [7, 3, 6, np.float64(0.0)]]",
        "{{0,9,2,7},{9,0,8,3},{2,8,0,6},{7,3,6,0}}",
        "[0 9 2 7; 9 0 8 3; 2 8 0 6; 7 3 6 0];",
        "     [,1] [,2] [,3] [,4]\n[1,] 0 9 2 7\n[2,] 9 0 8 3\n[3,] 2 8 0 6\n[4,] 7 3 6 0\n",
    ];
    pasted.into_iter().for_each(|text| assert_matrix(text, 5.0));
    for points in ["[(0, 0), (3, 4)]", "(0, 0)\n(3, 4)\n", "[1, 6]", "[['a', 0, 0], ['b', 3, 4]]"] {
        read(points).clearly_has(2, 5.0);
    }
    assert_refused("[{'id': 7, 'x': 1}]", &plain(), "records with keys");
    assert_refused("[[0 1 ... 2]\n [1 0 ... 3]]", &plain(), "leaves values out");
    assert_refused(
        "[[0, 1],\n [1, 0]",
        &plain(),
        "line 2: the text ends before its brackets close",
    );
    assert_refused("[[0, 9, 2],\n\n [9, 0, x],\n [2, 8, 0]]", &plain(), "line 3");
}

#[test]
fn a_stated_matrix_is_read_whatever_the_evidence() {
    let matrix = plain().input(InputKind::Matrix);
    read_with("5,9,2,7\n9,1,8,3\n2,8,4,6\n7,3,6,2\n", &matrix).has(4, 5.0);
    read_with("9\n2\n7\n8\n3\n6\n", &matrix).clearly_has(4, 5.0);
    read_with("a,b,1\na,c,2\nb,d,3\n", &matrix).clearly_has(4, 5.0);
    for two in ["0,5\n5,0\n", "7,8\n0,5\n5,0\n", ",1,2\n1,0,5\n2,5,0\n", "5\n"] {
        read_with(two, &matrix).clearly_has(2, 5.0);
    }
    let wide = "age,p,q,who,size\n30.5,0,5,a,1.5\n41.5,5,0,b,2.5\n";
    read_with(wide, &matrix.clone().columns(["p", "q"]).id("who")).clearly_has(2, 5.0).names("a,b");
    assert_refused("1.5,2\n3,4\n5,6\n7,8\n9,1\n2,2\n3,3\n", &matrix, "not a square");
}

#[test]
fn a_square_that_may_be_either_gets_a_warning() {
    read("0,9,2,7\n9,0,8,3\n2,8,0,6\n7,3,6,0\n1,4,5,2\n").warns("`input` = matrix");
    read("0,5\n5,0\n").warns("`input` = matrix");
    read("x,y,z\n0,1,2\n1,0,3\n2,3,0\n").warns("`input` = table");
    read_with(labelled(",a,b,c,d", "a,b,c,d"), &plain().id("1")).warns("may be a distance matrix");
    read(",0,1,2\n0,.5,.2,.3\n1,.5,.2,.4\n2,.7,.7,.2\n").clearly_has(3, 0.1);
}
