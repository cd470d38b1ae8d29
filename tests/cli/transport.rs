//! The command `transport`.

use serde_json::json;

use crate::harness::{Folder, assert_close};

const MILLS: &str = "name,x,y,tonnes\nnorth,0.5,4.5,5\nsouth,0.5,0.5,3\n";
const SHOPS: &str = "name,x,y,tonnes\na,3.5,4.5,2\nb,3.5,0.5,6\n";

fn folder() -> Folder {
    Folder::new().with("mills.csv", MILLS).with("shops.csv", SHOPS)
}

#[test]
fn a_plan_is_written_drawn_and_verified() {
    let (folder, job) = (folder(), "transport mills.csv shops.csv --mass tonnes");
    let csv = folder.run(&format!("{job} --certificate proof --svg plan.svg")).ok().stdout;
    assert_eq!(
        csv,
        "id_a,id_b,distance,row_a,row_b,amount\nnorth,a,3,0,0,2\nnorth,b,5,0,1,3\nsouth,b,3,1,1,3\n"
    );
    folder.run("verify mills.csv shops.csv proof").ok().says("total 30, proved optimal");
    assert!(folder.read("plan.svg").contains("stroke-width"));
    let found = folder.run(&format!("{job} --format json")).json();
    assert_eq!(
        (&found["wasserstein"], &found["destinations"][1]),
        (&json!(3.75), &json!([3.5, 0.5]))
    );
    let folder = folder.with("mills.csv", MILLS.replace(",5\n", ",6\n"));
    assert_ne!(folder.run("verify mills.csv shops.csv proof").code, Some(0));
}

#[test]
fn a_part_of_the_mass_moves() {
    let weight = |flags: &str| {
        folder()
            .run(&format!("transport mills.csv shops.csv --mass tonnes {flags} --format json"))
            .weight()
    };
    assert_close(weight("--amount 6"), 20.0);
    assert_close(weight("--max-distance 4"), 15.0);
    assert_close(weight("--unpaired-cost 2"), 15.0);
    assert_close(weight("--normalize"), 3.75);
}

#[test]
fn masses_come_from_lists_or_grids() {
    let folder = Folder::new()
        .with("costs.csv", ",u,v\np,1,4\nq,2,9\n")
        .with("a.txt", "1\n2\n")
        .with("b.txt", "2\n1\n");
    assert_close(
        folder.run("transport costs.csv --masses a.txt,b.txt --format json").weight(),
        8.0,
    );
    let folder = folder.with("one.csv", "1,0,0\n0,0,0\n").with("other.csv", "0,0,0\n0,0,1\n");
    let job =
        "transport one.csv other.csv --input grid --power 2 --certificate proof --format json";
    assert_close(folder.run(job).weight(), 5.0);
    folder.run("verify one.csv other.csv proof").ok();
}

#[test]
fn a_bad_mass_is_named_by_its_line() {
    for bad in ["-3", "", "inf"] {
        let folder = folder().with("mills.csv", MILLS.replace(",3\n", &format!(",{bad}\n")));
        folder.run("transport mills.csv shops.csv --mass tonnes").fails(1, "line 3");
    }
}

#[test]
fn a_vast_supply_does_not_round_the_demand_away() {
    let folder =
        folder().with("mills.csv", MILLS.replace(",5\n", ",1e20\n").replace(",3\n", ",1e20\n"));
    let job = "transport mills.csv shops.csv --mass tonnes --format json --certificate proof";
    for (flags, weight) in [("", 24.0), ("--amount 0.3", 0.9), ("--unpaired-cost 2", 24.0)] {
        assert_close(folder.run(&format!("{job} {flags}")).weight(), weight);
        folder.run("verify mills.csv shops.csv proof").ok().says("proved optimal");
    }
}

#[test]
fn there_is_no_distance_if_nothing_moves() {
    let job = "transport mills.csv shops.csv --mass tonnes --max-distance 1 --format json";
    assert!(folder().run(job).ok().says("no mass moves").json()["wasserstein"].is_null());
}

#[test]
fn a_grid_under_the_header_of_pandas_is_doubted() {
    let folder = Folder::new().with("a.csv", "0,1,2\n3,0,0\n").with("b.csv", "5,5,5\n0,0,3\n");
    let job = "transport a.csv b.csv --input grid --normalize --strict";
    folder.run(job).fails(1, "counts the columns");
    folder.run(&format!("{job} --no-header --certificate proof")).ok();
    assert!(!folder.run("verify a.csv b.csv proof").ok().stderr.contains("--mass"));
}
