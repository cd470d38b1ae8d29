//! Costs in tiers, from files and in certificates.

use serde_json::json;

use crate::harness::{Folder, solve};

/// No full matching can use its -1e15.
const UNUSABLE: &str = ",p,q,r\na,0.9,0.1,Inf\nb,0.1,0.9,Inf\nc,-1e15,5,1\n";
const GATED: &str = "6 5\n0 1 0.25\n2 3 0.5\n0 2 0.1\n1 3 0.3\n4 5 1e18\n";
const STREETS: &str = "5 7\n0 1 1e+18\n0 2 6\n1 3 6\n0 4 3\n3 4 1e+18\n1 0 1e+18\n4 0 1e+18\n";
const LARGEST: &str = "1.7976931348623157e308";

fn assign(costs: &str) -> serde_json::Value {
    let folder = Folder::new().with("costs.csv", costs);
    let found = folder.run("assign costs.csv --format json --certificate proof").json();
    folder.run("verify costs.csv proof").ok().says(", proved optimal");
    assert_eq!(found["optimal"], true);
    found["pairs"].clone()
}

#[test]
fn no_cost_hides_the_others() {
    assert_eq!(assign(UNUSABLE), json!([[0, 1], [1, 0], [2, 2]]));
    assert_eq!(assign(",p,q\na,9e-310,1e-310\nb,1e-310,9e-310\n"), json!([[0, 1], [1, 0]]));
    for gate in ["1e12", "1e18", LARGEST] {
        let table = ",p,q,r\na,0.2,0.1,G\nb,0.1,0.2,G\nc,G,G,G\n".replace('G', gate);
        assert_eq!(assign(&table), json!([[0, 1], [1, 0], [2, 2]]));
        let list = "worker,task,cost\na,p,0.2\na,q,0.1\nb,p,0.1\nb,q,0.2\nc,r,G\n";
        assert_eq!(assign(&list.replace('G', gate)), json!([[0, 1], [1, 0], [2, 2]]));
        let counted = GATED.replace("1e18", gate);
        let named = counted.replacen("6 5", "from to weight", 1);
        for edges in [counted, named] {
            let found = solve(edges, "").json();
            assert_eq!(found["pairs"], json!([[0, 2], [1, 3], [4, 5]]));
            assert_eq!(found["optimal"], true);
        }
    }
}

#[test]
fn a_total_or_a_cost_that_overflows_is_refused() {
    let folder = Folder::new().with("costs.csv", ",p,q\na,G,G\nb,G,G\n".replace('G', LARGEST));
    folder.run("assign costs.csv").fails(1, "more in all than a number can hold");
    folder.run("assign costs.csv --power 2").fails(2, "too large for a number");
}

#[test]
fn stored_proofs_of_true_optima_verify_with_layers_or_without() {
    for (input, stored) in [
        (GATED, include_str!("version-1/coarse.json")),
        (GATED, include_str!("version-2/layers-solve.json")),
        (UNUSABLE, include_str!("version-2/layers-assign.json")),
    ] {
        let folder = Folder::new().with("input", input).with("proof", stored);
        folder.run("verify input proof").ok().says(", proved optimal");
    }
}

#[test]
fn a_stored_false_optimum_opens_and_is_rejected() {
    let folder = Folder::new().with("input", UNUSABLE);
    let folder = folder.with("proof", include_str!("version-2/false-optimum.json"));
    let words = "a valid matching of total 2.8, and a bound of 1.2 is proved, but not that";
    folder.run("verify input proof").fails(1, words);

    let folder = folder.with("input", STREETS);
    let folder = folder.with("proof", include_str!("version-2/false-route.json"));
    folder.run("verify input proof").fails(1, "but not that");
    folder.run("route input --listed once --certificate proof").ok();
    folder.run("verify input proof").ok().says(", proved optimal");
}

#[test]
fn layers_that_demand_too_much_are_rejected() {
    let mut proof: serde_json::Value =
        serde_json::from_str(include_str!("version-2/layers-solve.json")).unwrap();
    let layers = proof["claim"]["solve"]["duals"]["layers"].as_array_mut().unwrap();
    for total in layers.last_mut().unwrap()["totals"].as_array_mut().unwrap() {
        *total = json!(total.as_i64().unwrap() + (1 << 40));
    }
    let folder = Folder::new().with("input", GATED).with("proof", proof.to_string());
    folder.run("verify input proof").fails(1, "its duals exceed");
}
