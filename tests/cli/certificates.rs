//! Certificates: accepted as written, rejected once anything is altered.

use serde_json::{Value, json};

use crate::harness::{Folder, TOWNS};

const BALLS: &str = "0,0,3\n4,0,1\n-4,0,1\n0,4,1\n20,0,1\n22,0,1\n";
const GRAPH: &str = "6 6\n0 1 4\n1 2 -1\n0 2 3\n2 3 4\n3 4 0.5\n3 5 2\n";
const MATRIX: &str = ",a,b,c,d\na,0,9,2,7\nb,9,0,8,3\nc,2,8,0,6\nd,7,3,6,0\n";
const CITIES: &str =
    "DIMENSION: 3\nEDGE_WEIGHT_TYPE: ATT\nNODE_COORD_SECTION\n1 0 0\n2 9 9\n3 50 0\n";

/// An input, the command, and the certificate that version 1 wrote for them.
const CASES: [(&str, &str, &str); 10] = [
    (
        TOWNS,
        "solve --leave-out 4 --max-distance 400 --forbid no",
        include_str!("version-1/conditions.json"),
    ),
    (TOWNS, "solve --group country --metric l1", include_str!("version-1/groups.json")),
    (TOWNS, "solve --objective bottleneck", include_str!("version-1/bottleneck.json")),
    (TOWNS, "solve --metric levenshtein --columns name", include_str!("version-1/texts.json")),
    (GRAPH, "solve", include_str!("version-1/graph.json")),
    (MATRIX, "solve", include_str!("version-1/matrix.json")),
    (CITIES, "solve", include_str!("version-1/tsplib.json")),
    (TOWNS, "overlap --within 300", include_str!("version-1/within.json")),
    (BALLS, "overlap --shape ball", include_str!("version-1/balls.json")),
    (
        "0,0,2,0,0,2\n1,1,2,1,1,2\n",
        "overlap --shape polygon",
        include_str!("version-1/polygons.json"),
    ),
];

fn certified(input: &str, command: &str) -> Folder {
    let folder = Folder::new().with("input", input).with("no", "Porto,Lisbon\n");
    folder.run(&format!("{command} input --certificate proof")).ok();
    folder
}

#[test]
fn new_and_stored_certificates_verify_with_no_other_flags() {
    for (input, command, stored) in CASES {
        let folder = certified(input, command).with("stored", stored);
        std::fs::remove_file(folder.path("no")).unwrap();
        for name in ["proof", "stored"] {
            let verdict = folder.run(&format!("verify input {name} --format json")).json();
            assert_eq!(json!([verdict["verified"], verdict["optimal"]]), json!([true, true]));
        }
    }
}

#[test]
fn a_certificate_verifies_on_a_file_that_is_now_read_otherwise() {
    for line in include_str!("version-1/read-otherwise.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let input = case["input"].as_str().unwrap();
        let folder =
            Folder::new().with("input.csv", input).with("proof", case["certificate"].to_string());
        folder
            .run("verify input.csv proof")
            .ok()
            .says("read as: --input")
            .says("as it was read then");
        let longer = format!("{input}{}\n", input.lines().last().unwrap().replace(['x', 'y'], "1"));
        assert_eq!(
            folder.with("input.csv", longer).run("verify input.csv proof").code,
            Some(1),
            "{input}"
        );
    }
}

#[test]
fn stored_certificates_with_a_full_record_verify_and_state_it() {
    let survey = "Survey\n\nname;age;bmi\n;years;kg\nA;20;25,5\nB;23;29,5\nTotal;43;55\n";
    let times = "Times\n,a,b,c,d\na,0,9,2,7\nb,10,0,8,3\nc,4,9,0,6\nd,8,4,7,0\n";
    let cases: [(&[u8], _, _); 3] = [
        (
            survey.as_bytes(),
            include_str!("version-1/full-record.json"),
            "--decimal comma --skip-lines 1,4,7 --id name --columns age,bmi",
        ),
        (
            times.as_bytes(),
            include_str!("version-2/symmetrize.json"),
            "--skip-lines 1 --symmetrize mean --header",
        ),
        (include_bytes!("version-2/places.xlsx"), include_str!("version-2/sheet.json"), "--sheet"),
    ];
    for (input, stored, reading) in cases {
        let folder = Folder::new().with("input", input).with("proof", stored);
        let verdict = folder.run("verify input proof --format json").says(reading).json();
        assert_eq!(json!([verdict["optimal"], verdict["warnings"]]), json!([true, []]));
    }
}

#[test]
fn stored_certificates_keep_their_reading() {
    // Those of version 2 are of files that are now read in another way.
    let stored = [include_str!("version-2/readings.jsonl"), include_str!("version-3/plans.jsonl")];
    for line in stored.into_iter().flat_map(str::lines) {
        let case: Value = serde_json::from_str(line).unwrap();
        let folder = Folder::new().with("input", case["input"].as_str().unwrap());
        let folder = folder.with("proof", case["certificate"].as_str().unwrap());
        let verdict = folder.run("verify input proof --format json").json();
        let is_optimal = json!(case["optimal"] != false);
        assert_eq!([&verdict["optimal"], &verdict["weight"]], [&is_optimal, &case["weight"]]);
    }
    let folder = Folder::new().with("input", include_bytes!("version-2/formulas.xlsx"));
    let folder = folder.with("proof", include_str!("version-2/formulas.json"));
    folder.run("verify input proof").ok().says("total 7, proved optimal");
}

#[test]
fn verify_shows_the_lines_that_a_certificate_skips() {
    let folder = certified("x\n1\n2\n50\n90\n", "solve --skip-lines 4-5");
    folder.run("verify input proof").ok().says("--skip-lines 4-5");
}

#[test]
fn a_total_of_zero_verifies() {
    for input in ["4 2\n0 1 -0.1\n2 3 0.1\n", "1,1\n1,1\n1,1\n", "", "5\n"] {
        certified(input, "solve").run("verify input proof").ok().says("total 0, proved optimal");
    }
}

#[test]
fn the_input_may_be_saved_another_way_but_not_changed() {
    let folder = certified(TOWNS, "solve --group country");
    let folder = folder.with("input", TOWNS.replace('\n', "\r\n").replace(',', ";"));
    folder.run("verify input proof").ok().says("proved optimal");
    let changes = [("Oslo,NO,59", "Oslo,NO,58"), ("Oslo", "Olso"), ("Oslo,NO", "Oslo,SE")];
    let folder = changes.into_iter().fold(folder, |folder, (old, new)| {
        let folder = folder.with("input", TOWNS.replace(old, new));
        folder.run("verify input proof").fails(1, "it is for another input");
        folder
    });
    let folder = folder.with("input", format!("{TOWNS}Null Island,XX,0,0\n"));
    folder.run("verify input proof").fails(1, "it is for 50 rows, not 51");
}

/// An edit, and the reason for which it must be caught.
type Change<'a> = (&'a dyn Fn(&mut Value), &'a str);

fn assert_rejected(input: &str, command: &str, changes: &[Change<'_>]) {
    let mut folder = certified(input, command);
    for (change, reason) in changes {
        let mut proof: Value = serde_json::from_str(&folder.read("proof")).unwrap();
        change(&mut proof);
        folder = folder.with("altered", proof.to_string());
        let outcome = folder.run("verify input altered");
        assert_eq!(outcome.stderr.contains("checksum"), *reason == "checksum", "{outcome:?}");
        outcome.fails(1, reason);
    }
}

#[test]
fn an_altered_solution_is_rejected() {
    let swap = |proof: &mut Value| {
        let (a, b) = (proof["pairs"][0][1].take(), proof["pairs"][1][1].take());
        (proof["pairs"][0][1], proof["pairs"][1][1]) = (b, a);
    };
    let shift = |by: fn(i64) -> i64| {
        move |proof: &mut Value| {
            let dual = &mut proof["claim"]["solve"]["duals"]["least_total"]["totals"][0];
            *dual = json!(by(dual.as_i64().unwrap()));
        }
    };
    let changes: [Change<'_>; 11] = [
        (&swap, "its pairs weigh"),
        (&|proof| proof["pairs"][0][0] = json!(5000), "rejected"),
        (&|proof| proof["pairs"][0] = proof["pairs"][1].clone(), "rejected"),
        (&shift(|dual| dual + dual.abs()), "rejected"),
        (&shift(|dual| dual - dual.abs()), "rejected"),
        (&|proof| proof["pairs"].as_array_mut().unwrap().reverse(), "checksum"),
        (&|proof| proof["claim"]["solve"]["lower_bound"] = json!(1e6), "prove a bound"),
        (&|proof| proof["claim"]["solve"]["conditions"]["max_distance"] = json!(1), "rejected"),
        (&|proof| proof["claim"]["solve"]["conditions"]["leave_out"] = json!(99), "rejected"),
        (&|proof| proof["input"]["read_as"]["metric"] = json!("l1"), "another input"),
        (&|proof| proof["version"] = json!(99), "version 99"),
    ];
    assert_rejected(TOWNS, "solve", &changes);
}

#[test]
fn an_altered_overlap_is_rejected() {
    let changes: [Change<'_>; 4] = [
        (&|proof| proof["pairs"][0] = json!([1, 2]), "rejected"),
        (&|proof| drop(proof["pairs"].as_array_mut().unwrap().pop()), "rejected"),
        (&|proof| proof["claim"]["overlap"]["barrier"] = json!([]), "rejected"),
        (&|proof| proof["claim"]["overlap"]["within"] = json!(3), "rejected"),
    ];
    assert_rejected(BALLS, "overlap --shape ball", &changes);
}

#[test]
fn another_file_is_no_certificate() {
    let folder = certified(TOWNS, "solve");
    let cut = folder.read("proof")[..200].to_owned();
    let folder = folder.with("cut", cut);
    for name in ["cut", "input"] {
        folder.run(&format!("verify input {name}")).fails(1, "not a valid certificate");
    }
}
