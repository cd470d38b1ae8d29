//! The codes of notices, `--strict`, and advice that can be followed.

use serde_json::json;

use crate::harness::{Folder, solve};

const DOUBTFUL: &str = "name,age,income\nA,30,1000\nB,31,90000\nC,60,2000\nD,61,70000\n";

#[test]
fn json_has_each_notice_with_its_code() {
    let answer = solve(DOUBTFUL, "").json();
    let expected = json!([{"code": "scale", "level": "warning", "text": answer["warnings"][0]}]);
    assert_eq!(answer["notices"], expected);
}

#[test]
fn strict_makes_any_warning_an_error_and_writes_nothing() {
    let folder = Folder::new()
        .with("in", DOUBTFUL)
        .with("star", "4 3\n0 1 2\n0 2 1\n0 3 3\n")
        .with("met", "A,B\nA,X\nC,Y\n");
    let cases = [
        ("in", "scale"),
        ("star", "unpaired"),
        ("in --standardize --polish", "no-effect"),
        ("in --standardize --forbid met", "history-ids"),
    ];
    for (arguments, code) in cases {
        folder.run(&format!("solve {arguments}")).ok();
        folder.run(&format!("solve {arguments} --strict -o out")).fails(1, &format!("[{code}]"));
        assert!(!folder.path("out").exists());
    }
    // A note is no warning.
    folder.run("solve in --columns age --leave-out 1 --strict").ok().says("note: ");
}

#[test]
fn advice_names_only_options_that_reach_the_file() {
    let folder = Folder::new()
        .with("stops", "node\n1\n2\n")
        .with("net", "p,q,r,s\n1,2,3,4\n")
        .with("empty", "from,to,length\n1,2,\n");
    folder.run("route net").fails(1, "name them with --columns");
    folder.run("solve stops --network net").fails(1, "name them with --network-columns");
    folder.run("solve stops --network net --network-columns p,q,s").ok();
    let null = r#"{"type":"Feature","properties":{},"geometry":null}"#;
    let folder = folder.with("null", null);
    folder.run("solve null").fails(1, "--missing drop");
    assert!(!folder.run("route null").stderr.contains("--missing"));
}

#[test]
fn one_way_streets_are_told_of_in_any_spelling() {
    for (column, cells) in [("directed", "1 1"), ("one_way", "FT TF"), ("reverse_cost", "-1 -1")] {
        let [a, b] = <[&str; 2]>::from(cells.split_once(' ').unwrap());
        let streets = format!("source,target,cost,{column}\n1,2,4,{a}\n2,3,5,{b}\n");
        Folder::new().with("in", streets).run("route in").ok().says("marks 2 as one-way");
    }
    let two_way = Folder::new().with("in", "from,to,length,directed\n1,2,4,0\n2,3,5,false\n");
    two_way.run("route in --strict").ok();
}

#[test]
fn costs_come_in_the_layouts_of_other_programs() {
    for (costs, least) in [
        ("Course,1,2,3\n10-101,6,1,9\n10-102,2,6,9\n", 3.0),
        ("3\n 7 2\n 9\n 3 8\n 6\n 9 4\n 1\n", 6.0),
        ("distance,school,pupil\n1.5,N,a\n4,N,b\n3,S,a\n2.5,S,b\n", 4.0),
    ] {
        let outcome = Folder::new().with("in", costs).run("assign in --strict --format json");
        assert_eq!(outcome.weight(), least, "{costs}");
    }
}

#[test]
fn every_two_of_a_trio_have_met_and_counts_are_of_rows_used() {
    let folder = Folder::new()
        .with("in", "name,rating\nAda,10\nBo,11\nCy,12\nDi,30\nEd,31\nFlo,33\n")
        .with("met", "first,second,third\nAda,Bo,Cy\nDi,Ed,\n");
    assert_eq!(folder.run("solve in --forbid met --format json").weight(), 61.0);
    let gapped = folder.with("in", "treated,age\n1,30\n1,NA\n0,31\n");
    gapped.run("assign in --sides treated --missing drop").says("1 row with treated = 1 against 1");
}

#[test]
fn what_may_be_misread_has_a_warning() {
    let places = [0, 1, 4, 9, 11, 20, 27, 31, 40_i32];
    let after = |at: usize| places[at + 1..].iter().map(move |it| (it - places[at]).pow(2));
    let squared: String = (0..places.len()).flat_map(after).map(|it| format!("{it}\n")).collect();
    let ladder: String = (1..9).map(|it| format!("{it} {}\n{it} {}\n", it + 1, it + 2)).collect();
    for (command, input, code) in [
        ("solve", &*squared, "kind"),
        ("solve", "7.4,4.6,2.4,7.3,6.1,8.5\n", "kind"),
        ("solve", &ladder, "kind"),
        ("solve", "2 1\n0 1 1152921504606846977\n", "rounded"),
        ("assign", "1,2\n58,16\n56,10\n39,11\n", "header"),
        ("route", "source,target,length,reverse_cost\n1,2,3,-1\n2,3,4,4\n3,1,5,5\n", "one-way"),
        ("route", "a b {'length': 3, 'oneway': True}\nb c {'length': 4}\n", "one-way"),
        ("route", "p sp 3 3\na 1 2 1\na 2 3 1\na 1 3 1\n", "one-way"),
    ] {
        let folder = Folder::new().with("in", input);
        folder.run(&format!("{command} in --strict")).fails(1, &format!("[{code}]"));
    }
}

#[test]
fn lists_of_costs_and_of_trios_are_read_without_one() {
    let folder = Folder::new()
        .with("costs", " 2\n1 1 35\n1 2 45\n2 1 6\n2 2 28\n")
        .with("people", "name,age\nAnn,1\nBob,2\nCy,3\nDi,11\nEd,12\nFay,13\n")
        .with("met", r#"[["Ann","Bob","Cy"],["Di","Ed","Fay"]]"#);
    assert_eq!(folder.run("assign costs --strict --format json").weight(), 51.0);
    let again = "solve people --forbid met --forbid-columns 1-3 --strict --format json";
    assert_eq!(folder.run(again).weight(), 30.0);
}
