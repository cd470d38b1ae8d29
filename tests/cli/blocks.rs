//! `solve` with blocks and rounds.

use std::collections::HashSet;

use serde_json::{Value, json};

use crate::harness::{Folder, solve};

const PEOPLE: &str =
    "name,age,site\nAda,20,n\nBen,61,n\n=Cy,22,s\nDi,60,s\nEd,65,e\nFlo,23,e\nGus,90,n\n";

fn people() -> Folder {
    Folder::new().with("people.csv", PEOPLE)
}

fn meetings(round: &Value) -> Vec<(u64, u64)> {
    let blocks: Vec<Vec<u64>> = serde_json::from_value(round["blocks"].clone()).unwrap();
    let pairs =
        blocks.iter().flat_map(|it| it.iter().flat_map(move |&a| it.iter().map(move |&b| (a, b))));
    pairs.filter(|(a, b)| a < b).collect()
}

#[test]
fn each_member_has_a_line_and_the_rest_are_named() {
    let outcome = people()
        .run("solve people.csv --size 3")
        .ok()
        .says("2 blocks, total 16, proved optimal")
        .says("1 in no block: Gus");
    assert_eq!(
        outcome.stdout,
        "block,id,row\n1,Ada,0\n1,'=Cy,2\n1,Flo,5\n2,Ben,1\n2,Di,3\n2,Ed,4\n,Gus,6\n"
    );
    assert_eq!(
        solve(PEOPLE, "--size 3 --spare join").json()["blocks"],
        json!([[0, 2, 5], [1, 3, 4, 6]])
    );
    solve(PEOPLE, "--size 3 --max-distance 4").ok().says("the conditions allow only 1 of 2 blocks");
    solve(PEOPLE, "--size 3 --apart site --spare join")
        .ok()
        .says("no block was found that 1 row can join");
}

#[test]
fn blocks_of_two_are_the_exact_pairs_with_their_proof() {
    let folder = people();
    let blocks = folder
        .run("solve people.csv --size 2 --leave-out 3 --certificate proof --format json")
        .json();
    assert_eq!(
        blocks["blocks"],
        folder.run("solve people.csv --leave-out 3 --format json").json()["pairs"]
    );
    folder.run("verify people.csv proof").ok().says("proved optimal");
    for flags in
        ["--leave-out 1", "--objective bottleneck", "--unpaired-cost 1", "--algorithm even-forest"]
    {
        assert_eq!(
            folder.run(&format!("solve people.csv --size 3 {flags}")).code,
            Some(2),
            "{flags}"
        );
    }
}

#[test]
fn verify_checks_the_blocks_their_conditions_and_their_total() {
    let folder = people();
    folder.run("solve people.csv --size 3 --apart site --certificate proof --svg blocks.svg").ok();
    let verdict =
        folder.run("verify people.csv proof --format json").ok().says("no bound is checked").json();
    assert_eq!((&verdict["weight"], &verdict["optimal"]), (&json!(16.0), &json!(false)));
    let proof = folder.read("proof");
    for (blocks, fault) in [
        ("[[0,1,5],[2,3,4]]", "must not meet"),
        ("[[0,3,5],[1,2,4]]", "weigh"),
        ("[[0,2,5],[0,3,4]]", "twice"),
        ("[[0,2,5],[1,3,9]]", "row 9"),
    ] {
        let outcome = people()
            .with("proof", proof.replace("[[0,2,5],[1,3,4]]", blocks))
            .run("verify people.csv proof");
        assert_ne!(outcome.says(fault).code, Some(0));
    }
}

#[test]
fn every_block_has_every_arm_and_every_two_arms_are_compared() {
    let folder = people();
    let found =
        folder.run("solve people.csv --size 3 --arms 5 --balance balance.csv --format json").json();
    let arms: Vec<Vec<usize>> = serde_json::from_value(found["arms"].clone()).unwrap();
    assert!(arms.iter().all(|it| (1..=3).all(|arm| it.contains(&arm))));
    let balance = folder.read("balance.csv");
    let of_age: Vec<&str> = balance.lines().filter(|it| it.starts_with("age,")).collect();
    let age_in = |arm: usize| {
        [[20.0, 22.0, 23.0], [61.0, 60.0, 65.0]]
            .iter()
            .zip(&arms)
            .map(|(ages, arms)| ages[arms.iter().position(|&it| it == arm).unwrap()])
            .sum::<f64>()
            / 2.0
    };
    assert_eq!(of_age.len(), 3);
    assert!(
        of_age[2].starts_with(&format!("age,,,,{},{},", age_in(2), age_in(3)))
            && of_age[2].ends_with(",2,3")
    );
}

#[test]
fn a_history_of_blocks_is_read_in_every_form() {
    let folder = people()
        .with(
            "long.csv",
            "month,table,who\nMay,1,Ada\nMay,1,Flo\nMay,1,=Cy\nJune,1,Ben\nJune,1,Di\nJune,1,Ed\n",
        )
        .with("wide.csv", "Ada,Flo,=Cy\nBen,Di,Ed\n");
    folder.run("solve people.csv --size 3 -o own.csv").ok();
    folder.run("solve people.csv --size 3 -o own.json").ok();
    folder.run("solve people.csv --size 3 --repeat 1 -o rounds.json").ok();
    for history in ["own.csv", "own.json", "rounds.json", "long.csv", "wide.csv"] {
        let outcome = folder
            .run(&format!("solve people.csv --forbid {history} --format json"))
            .says("6 forbidden pairs");
        assert_eq!(outcome.json()["warnings"], json!([]), "{history}");
    }
}

#[test]
fn rounds_have_no_repeat_until_they_must() {
    let found = solve(PEOPLE, "--repeat 7").json();
    let met: HashSet<_> = found["rounds"].as_array().unwrap().iter().flat_map(meetings).collect();
    assert_eq!((met.len(), &found["repeats"], &found["optimal"]), (21, &json!(0), &json!(true)));
    let outcome = people()
        .run("solve people.csv --repeat 8")
        .ok()
        .says("3 repeated meetings: there are too few pairs");
    assert!(outcome.stdout.starts_with("round,block,id,row\n1,1,"));
}

#[test]
fn a_history_of_members_is_not_misread_in_silence() {
    let with = |people: &str, history: &str| {
        Folder::new()
            .with("people", people)
            .with("met", history)
            .run("solve people --id id --columns age --forbid met")
            .ok()
    };
    let (named, numbered) = (
        "id,age\nAnn,1\nBob,2\nCy,8\nDee,9\nEve,20\nFay,21\n",
        "id,age\n1,1\n2,2\n3,8\n4,9\n5,20\n6,21\n",
    );
    for (people, history) in [
        (numbered, "team_a,team_b\n1,2\n3,4\n"),
        (numbered, "group,id,score\n1,1,5\n1,2,6\n2,3,8\n2,4,9\n"),
        (named, "block,row,name\n1,4,Ann\n1,5,Bob\n2,0,Cy\n2,2,Dee\n"),
        (named, "round,table,name\n1,1,Ann\n,1,Bob\n,2,Cy\n,2,Dee\n,NA,Eve\n"),
        (named, "table,id,opponent\n1,Ann,Bob\n2,Cy,Dee\n"),
    ] {
        let pairs = with(people, history).says("2 forbidden pairs").stdout;
        assert!(!pairs.contains(",0,1\n") && !pairs.contains(",2,3\n"), "{history}");
    }
    for history in [
        "round,table,name\n1,1,Ann\n,,Bob\n,2,Cy\n,,Dee\n",
        "team,table,name\nx,1,Ann\nx,2,Bob\n",
        "group,name,start date\n1,Ann,May\n1,Bob,June\n",
    ] {
        with(named, history).says("warning: met");
    }
}

#[test]
fn too_few_rows_for_any_block_get_a_warning() {
    Folder::new().with("in", "1\n2\n").run("solve in --size 3 --strict").fails(1, "too few rows");
}
