//! Distance matrices, `.npy` arrays and edge lists.

use serde_json::json;

use crate::harness::solve;

#[test]
fn every_layout_of_a_matrix_gives_the_same_pairs() {
    let layouts = [
        "0,9,2,7\n9,0,8,3\n2,8,0,6\n7,3,6,0\n",
        "0 9 2 7\n9 0 8 3\n2 8 0 6\n7 3 6 0\n",
        ",9,2,7\n9,,8,3\n2,8,,6\n7,3,6,\n",
        "0\n9,0\n2,8,0\n7,3,6,0\n",
        "9\n2,8\n7,3,6\n",
        ",,,\n9,,,\n2,8,,\n7,3,6,\n",
        "0,9,2,7\n0,8,3\n0,6\n0\n",
        "9,2,7\n8,3\n6\n",
        "0,9,2,7\n,0,8,3\n,,0,6\n,,,0\n",
        ",9,2,7\n,,8,3\n,,,6\n,,,\n",
        "0,9,2,7\n0,0,8,3\n0,0,0,6\n0,0,0,0\n",
        ",0,1,2,3\n0,0,9,2,7\n1,9,0,8,3\n2,2,8,0,6\n3,7,3,6,0\n",
        "0,1,2,3\n0,9,2,7\n9,0,8,3\n2,8,0,6\n7,3,6,0\n",
    ];
    let labelled = [
        ",a,b,c,d\na,0,9,2,7\nb,9,0,8,3\nc,2,8,0,6\nd,7,3,6,0\n",
        "Distances\nid;a;b;c;d\na;0;9;2,0;7\nb;9;0;8;3\nc;2,0;8;0;6\nd;7;3;6;0\n",
        "a b c d\na 0 9 2 7\nb 9 0 8 3\nc 2 8 0 6\nd 7 3 6 0\n",
        "a,b,c,d\n0,9,2,7\n9,0,8,3\n2,8,0,6\n7,3,6,0\n",
        "4\na 0 9 2 7\nb 9 0 8 3\nc 2 8 0 6\nd 7 3 6 0\n",
        ",a,b,c,d\na,-,9,2,7\nb,,-,8,3\nc,,,-,6\nd,,,,-\n",
        ",a,b,c,d\na,Inf,9,2,7\nb,9,Inf,8,3\nc,2,8,Inf,6\nd,7,3,6,Inf\n",
        ",a,b,c,d\na,0\nb,9,0\nc,2,8,0\nd,7,3,6,0\n",
        ",a,b,c\nb,9\nc,2,8\nd,7,3,6\n",
        "a\nb,9\nc,2,8\nd,7,3,6\n",
        ",d,c,b,a,remark\na,7,2,9,0,x\nb,3,8,0,9,y\nc,6,0,8,2,\nd,0,6,3,7,\n",
    ];
    let mut misread = Vec::new();
    for text in layouts.iter().chain(&labelled) {
        for flags in ["", "--input matrix"] {
            let outcome = solve(text, flags);
            let answer: serde_json::Value =
                serde_json::from_str(&outcome.stdout).unwrap_or_default();
            let is_named = !labelled.contains(text) || answer["ids"] == json!(["a", "b", "c", "d"]);
            if answer["pairs"] != json!([[0, 2], [1, 3]]) || answer["weight"] != 5.0 || !is_named {
                misread.push((text, flags, outcome));
            }
        }
    }
    assert!(misread.is_empty(), "{misread:#?}");
}

#[test]
fn a_faulty_matrix_names_its_cell() {
    let asymmetric = ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,4,0\n";
    solve(asymmetric, "")
        .fails(1, "line 4, column b: it is 4, but its mirror image at line 3, column c is 3");
    solve("0,9,2,7\n9,0,8,3\n2,8,0,6\n7,4,6,0\n", "").fails(1, "line 4, column 2: it is 4");
    solve("0,9,2,7\n9,0,,3\n2,8,0,6\n7,3,6,0\n", "")
        .fails(1, "line 2, column 3: the distance is missing");
    solve("0,9,2,7\n9,0,x,3\n2,8,0,6\n7,3,6,0\n", "").fails(1, "line 2, column 3: \"x\"");
    solve("0,-1\n-1,0\n", "--input matrix").fails(1, "negative");
    solve(",a,b,c\na,0,1,2\nb,1,0,3\n", "").fails(1, "column c");
    solve("0,1,2\n1,0,3\n2,3,0\n", "--input matrix --metric l1")
        .fails(1, "--metric does not apply");
    assert_eq!(solve("0,1,2\n1,0,3\n2,3,0\n", "--metric l1").weight(), 3.0);
}

#[test]
fn a_matrix_has_a_guarantee_only_if_it_is_a_metric() {
    let flags = "--algorithm vaidya --epsilon 0.5";
    let metric = solve("0,1,3,7\n1,0,2,6\n3,2,0,4\n7,6,4,0\n", flags).json();
    assert!(metric["guarantee"].as_f64().unwrap() <= 1.5);
    let broken = solve("0,1,3,8\n1,0,2,6\n3,2,0,4\n8,6,4,0\n", flags).says("rows 0 and 3 break");
    assert!(broken.json()["guarantee"].is_null());
}

fn npy(descr: &str, is_fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    let start = b"\x93NUMPY\x01\0".iter().copied().chain((header.len() as u16).to_le_bytes());
    start.chain(header.bytes()).chain(data).collect()
}

#[test]
fn arrays_of_every_order_and_type_are_read() {
    let rows = [-1i8, 0, 2, 4];
    let arrays = [
        npy("<f8", false, "2, 2", rows.iter().flat_map(|&it| f64::from(it).to_le_bytes())),
        npy(">f4", false, "2, 2", rows.iter().flat_map(|&it| f32::from(it).to_be_bytes())),
        npy("<i2", false, "2, 2", rows.iter().flat_map(|&it| i16::from(it).to_le_bytes())),
        npy(
            "<f2",
            false,
            "2, 2",
            [0xbc00u16, 0, 0x4000, 0x4400].into_iter().flat_map(u16::to_le_bytes),
        ),
        npy("|i1", true, "2, 2", [255, 2, 0, 4]),
        npy("|u1", false, "2,", [250, 255]),
        npy("|u1", false, "4, 4", [0, 9, 2, 7, 9, 0, 8, 3, 2, 8, 0, 6, 7, 3, 6, 0]),
    ];
    for array in arrays {
        assert_eq!(solve(array, "").weight(), 5.0);
    }
    assert_eq!(solve(npy("|u1", false, "6,", [9, 2, 7, 8, 3, 6]), "--input matrix").weight(), 5.0);
}

#[test]
fn a_faulty_array_is_refused() {
    solve(npy("<f8", false, "99999999999, 99999999999", [0; 8]), "").fails(1, "but 8 bytes follow");
    solve(npy("<f8", false, "1, 1", f64::NAN.to_le_bytes()), "").fails(1, "element [0, 0]: NaN");
    solve(npy("|O", false, "1,", [0; 8]), "").fails(1, "dtype");
    solve(npy("|u1", false, "2, 2, 2", [0; 8]), "").fails(1, "not rows by columns");
    solve(b"\x93NUMPY\x01\0\xff\xff{", "").fails(1, "cut short");
}

#[test]
fn every_form_of_edge_list_gives_the_same_pairs() {
    let lists = [
        ("4 4\n0 1 4\n1 2 -1\n2 3 4\n0 3 0\n", ""),
        ("c a square\np edge 4 4\ne 1 2 4\ne 2 3 -1\ne 3 4 4\ne 1 4 0\n", ""),
        ("source,target,weight\na,b,4\nb,c,-1\nc,d,4\na,d,0\n", ""),
        ("Cost;To;From\n4;b;a\n-1,0;c;b\n4;d;c\n0;d;a\n", ""),
        ("u,v,w\n3,2,4\n1,2,-1\n0,1,4\n0,3,0\n", ""),
        ("0,1,4\n1,2,-1\n2,3,4\n0,3,0\n", "--input edges"),
        ("0 1 4\n1 2 -1\n2 3 4\n0 3 0\n", "--input edges"),
    ];
    for (text, flags) in lists {
        let answer = solve(text, flags).json();
        assert_eq!(
            json!([answer["pairs"], answer["weight"]]),
            json!([[[0, 3], [1, 2]], -1.0]),
            "{text}"
        );
    }
}

#[test]
fn a_graph_without_a_perfect_matching_says_so() {
    let answer = solve("4 3\n0 1 2\n0 2 1\n0 3 3\n", "").says("1 pair short of complete").json();
    assert_eq!(json!([answer["pairs"], answer["unmatched"]]), json!([[[0, 2]], [1, 3]]));
}

#[test]
fn a_faulty_edge_list_is_refused() {
    solve("4 3\n0 1 2\n2 3 1\n", "").fails(1, "line 1: the header claims 3 edges, but there are 2");
    solve("2 1\n1 2 5\n", "").fails(1, "line 2: there is no vertex 2");
    solve("p edge 2 1\ne 0 1 5\n", "").fails(1, "line 2: there is no vertex 0");
    solve("p edge 3 2\ne 2 3 5\ne 1 2\n", "").fails(1, "line 3: expected \"e u v weight\"");
    solve("2 1\n1 1 5\n", "").fails(1, "line 2: this edge joins a vertex to itself");
    solve("2 1\n0 1 nan\n", "").fails(1, "line 2: \"nan\" is not a finite number");
    solve("99000000 1\n0 1 5\n", "").fails(1, "have no edge");
    solve("p edge 4000000000 1\ne 1 2 5\n", "").fails(1, "the limit of 100000000 rows");
    solve("2 1\n0 1 5\n", "--algorithm hypergreedy").fails(2, "not a graph");
}
