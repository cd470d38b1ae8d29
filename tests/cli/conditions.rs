//! Side conditions and early stopping.

use serde_json::json;

use crate::harness::{Folder, TOWNS, solve};

const PEOPLE: &str = "name,site,age\nAnn,1,20\nBob,2,21\nCy,1,30\nDi,2,33\nEd,1,70\nFlo,2,90\n";

fn pairs(folder: &Folder, flags: &str) -> serde_json::Value {
    folder.run(&format!("solve people --format json {flags}")).json()["pairs"].take()
}

#[test]
fn each_condition_changes_the_pairs_as_it_should() {
    let folder = Folder::new().with("people", PEOPLE).with("no", "one,other,why\nBob,Ann,kin\n");
    assert_eq!(pairs(&folder, "--columns age"), json!([[0, 1], [2, 3], [4, 5]]));
    assert_eq!(pairs(&folder, "--columns age --leave-out 4"), json!([[0, 1]]));
    assert_eq!(pairs(&folder, "--columns age --max-distance 3"), json!([[0, 1], [2, 3]]));
    assert_eq!(pairs(&folder, "--columns age --max-distance 9 --forbid no"), json!([[2, 3]]));
    assert_eq!(pairs(&folder, "--group SITE"), json!([[0, 2], [1, 3]]));
    assert_eq!(pairs(&folder, "--group site --leave-out 4"), json!([[0, 2]]));
}

#[test]
fn the_bottleneck_objective_shortens_the_longest_pair() {
    let matrix = "0,1,6,99\n1,0,99,6\n6,99,0,9\n99,6,9,0\n";
    assert_eq!(solve(matrix, "").weight(), 10.0);
    let answer = solve(matrix, "--objective bottleneck").json();
    assert_eq!(json!([answer["weight"], answer["lower_bound"]]), json!([12.0, 6.0]));
}

#[test]
fn unpaired_rows_are_listed_and_explained() {
    solve(PEOPLE, "--leave-out 1").ok().says("leaves an odd count").says("2 unpaired: Ed, Flo");
    solve(PEOPLE, "--group site").ok().says("1 pair short of complete");
    solve(PEOPLE, "--leave-out 7").fails(1, "cannot leave out 7 of 6 rows");
    solve(PEOPLE.replace("Di,2", "Di,"), "--group site").fails(1, "line 5, column site");
    solve("g,x\nM,1\nm,2\n", "--group g").ok().says("\"M\" and \"m\" are different groups");
}

#[test]
fn an_earlier_result_can_be_forbidden() {
    for text in [PEOPLE.replace("Ann", "=Ann"), "20\n21\n30\n33\n70\n90\n91\n".into()] {
        let folder = Folder::new().with("people", text);
        folder.run("solve people -o first.csv").ok();
        let (first, second) = (pairs(&folder, ""), pairs(&folder, "--forbid first.csv"));
        let [first, second] = [&first, &second].map(|it| it.as_array().unwrap());
        assert!(second.len() == 3 && second.iter().all(|pair| !first.contains(pair)));
    }
}

#[test]
fn a_forbidden_pair_must_name_two_rows() {
    let forbid = |people: &str, list| {
        Folder::new().with("a", people).with("b", list).run("solve a --forbid b")
    };
    forbid(PEOPLE, "Ann,Bob\nAnn,Zed\n").ok().says("note: b: passed over 1 pair").says("\"Zed\"");
    forbid(PEOPLE, "Zed,Bob\n").ok().says("warning: b: passed over 1 pair");
    forbid(PEOPLE, "one,other\nZed,Yan\n").fails(1, "no row of the input has any of the ids");
    forbid(PEOPLE, "Ann,Bob,Cy\n").ok().says("3 forbidden pairs");
    forbid("1\n2\n4\n8\n", "2,1,3\n").fails(1, "a pair is two cells");
    forbid(&PEOPLE.replace("Cy", "Ann"), "Ann,Bob\n")
        .fails(1, "repeated in the input, at line 2 and line 4");
    forbid("1\n2\n", "1 2\n").fails(1, "count from 0");
    forbid("name,x\nNew York,1\nSan Jose,2\n", "New York,San Jose\n").ok().says("1 forbidden pair");
}

#[test]
fn an_approximation_refuses_what_it_cannot_honour() {
    for flags in
        ["--leave-out 2", "--max-distance 9", "--group country", "--gap 0.1", "--certificate c"]
    {
        solve(TOWNS, &format!("--algorithm even-forest {flags}")).fails(2, "cannot honour");
    }
}

#[test]
fn stopping_early_keeps_a_full_matching_and_a_true_bound() {
    let folder = Folder::new();
    folder.run("generate clustered --count 4000 -o points").ok();
    let optimum = folder.run("solve points --format json").weight();
    for flags in ["--time-limit 0", "--gap 0.2"] {
        let answer =
            folder.run(&format!("solve points --format json --certificate c {flags}")).json();
        assert_eq!(answer["pairs"].as_array().unwrap().len(), 2000);
        let [weight, bound] = ["weight", "lower_bound"].map(|key| answer[key].as_f64().unwrap());
        assert!(bound <= optimum * (1.0 + 1e-9) && optimum <= weight * (1.0 + 1e-9));
        assert_eq!(
            folder.run("verify points c --format json").json()["optimal"],
            answer["optimal"]
        );
    }
}
