//! `assign`: its three kinds of input, its outputs and its certificates.

use serde_json::{Value, json};

use crate::harness::{Folder, Outcome, PATIENTS, TOWNS, assert_close};

/// The two share their ids, and differ in separator, decimal mark and order of columns.
const FIRST: &str = "id;x;y;places\n1;1,5;2;2\n2;3;4;1\n";
const SECOND: &str = "y,id,x\n2,1,1.5\n4,2,3\n9,3,3\n2,4,0.5\n";
const ARMS: &str = "id,treated,age,sex\nt1,1,30,F\nc1,0,35,M\nt2,1,34,M\nc2,0,29,F\nc3,0,60,F\n";
const COSTS: &str = ",c1,c2,c3\nt1,1,Inf,8\nt2,-2,4,9\n";

fn two(first: &str, second: &str, flags: &str) -> Outcome {
    Folder::new()
        .with("a.csv", first)
        .with("b.csv", second)
        .run(&format!("assign a.csv b.csv --format json {flags}"))
}

fn one(content: impl AsRef<[u8]>, flags: &str) -> Outcome {
    Folder::new().with("in.csv", content).run(&format!("assign in.csv --format json {flags}"))
}

#[test]
fn two_files_are_matched_by_name_and_counted_apart() {
    let found = two(FIRST, SECOND, "--capacity places").json();
    assert_eq!(found["pairs"], json!([[0, 0], [0, 3], [1, 1]]));
    assert_eq!(
        (&found["weight"], &found["unmatched"], &found["unmatched_other"]),
        (&json!(1.0), &json!([]), &json!([2]))
    );
    assert_eq!(
        (&found["ids"], &found["ids_other"]),
        (&json!(["1", "2"]), &json!(["1", "2", "3", "4"]))
    );
    assert_eq!(found["warnings"], json!([]));
    let csv = two(FIRST, SECOND, "--columns x,y").says("2 unpaired in the second set: 3, 4");
    assert_eq!(csv.weight(), 0.0);
    let folder = Folder::new().with("a", FIRST).with("b", SECOND);
    assert_eq!(
        folder.run("assign a b --columns 2,3").ok().stdout,
        "id_a,id_b,distance,row_a,row_b\n1,1,0,0,0\n2,2,0,1,1\n,3,,,2\n,4,,,3\n"
    );
}

#[test]
fn columns_that_do_not_correspond_are_never_passed_over_in_silence() {
    two("x,y,z\n0.5,2,7\n", SECOND, "").says("warning: left out").says("z in a.csv").ok();
    two("u,v\n0.5,2\n", SECOND, "").fails(1, "have no name in common");
    two("0.5,2,7\n", SECOND, "").fails(1, "differ in number");
    two("0.5,2\n", "p,q\n0.5,3\n", "").says("matched by their order").ok();
    two("x,y\n1,low\n2,low\n", SECOND, "--columns x,y").fails(1, "only one holds numbers");
    two(SECOND, "x,y\n1,2\n3,NA\n", "").fails(1, "b.csv: line 3, column y");
    two("lat,lon\n1.5,2\n", "latitude,longitude\n91.5,2\n", "").fails(1, "b.csv: line 2");
}

#[test]
fn levels_groups_and_gaps_are_shared_by_the_two_files() {
    let (first, second) =
        ("age,site\n30,north\n40,south\n", "site,age\nsouth,30\nnorth,43\nnorth,NA\n");
    let found = two(first, second, "--group site --missing drop").json();
    assert_eq!(
        (&found["pairs"], &found["unmatched_other"]),
        (&json!([[0, 1], [1, 0]]), &json!([2]))
    );
    assert_close(
        two(first, second, "--columns age,site --metric l1 --missing drop").weight(),
        2.0 + 5.0,
    );
    assert_close(two(first, second, "--apart site --missing mean").weight(), 0.0 + 3.0);
    let words = Folder::new().with("a", "kitten\nflaw\n").with("b", "lawn\nsitting\nzzzzzzz\n");
    assert_eq!(words.run("assign a b -m levenshtein --format json").weight(), 5.0);
}

#[test]
fn an_empty_set_is_ordinary_input() {
    for (first, second, left) in [("x,y\n", SECOND, [0, 4]), (SECOND, "", [4, 0]), ("", "", [0, 0])]
    {
        let found = two(first, second, "").says("warning").json();
        assert_eq!(
            ["unmatched", "unmatched_other"].map(|it| found[it].as_array().unwrap().len()),
            left
        );
    }
    one("treated,age\n0,30\n0,41\n", "--sides treated").says("one set is empty").ok();
}

#[test]
fn a_column_of_sides_divides_one_file_and_is_not_measured() {
    for (yes, no) in
        [("1", "0"), ("TRUE", "FALSE"), ("Yes", "No"), ("treated", "placebo"), ("1.0", "0.0")]
    {
        let table = ARMS.replace(",1,", &format!(",{yes},")).replace(",0,", &format!(",{no},"));
        let found = one(table, "--sides treated").json();
        assert_eq!(
            (&found["pairs"], &found["weight"], &found["unmatched_other"]),
            (&json!([[0, 3], [2, 1]]), &json!(2.0), &json!([4]))
        );
    }
    assert_eq!(one(ARMS, "--sides treated --columns 2-3").says("is not measured").weight(), 2.0);
    assert_eq!(one(ARMS, "--sides treated --ratio 2").weight(), 28.0);
    assert_eq!(
        one(ARMS, "--sides sex=M --columns age --power 2").json()["pairs"],
        json!([[1, 0], [2, 3]])
    );
    one(ARMS, "--sides treated --caliper age=0")
        .says("no partner is possible for 2 rows, given age within 0: t1, t2")
        .ok();
    one(ARMS, "--sides sex").fails(1, "--sides sex=F");
    one(ARMS, "--sides sex=X").fails(1, "no row has the value");
    one(ARMS.replace(",0,", ",2,"), "--sides treated").says("warning: of the values").ok();
    one(ARMS.replace("c1,0", "c1,NA"), "--sides treated")
        .fails(1, "line 3, column treated: the row is in neither set");
    assert_eq!(one(ARMS.replace("c1,0", "c1,NA"), "--sides treated --missing drop").weight(), 27.0);
}

#[test]
fn costs_come_as_a_table_an_array_or_a_list() {
    let found = one(COSTS, "").json();
    assert_eq!(
        (&found["pairs"], &found["ids_other"], &found["warnings"]),
        (&json!([[0, 0], [1, 1]]), &json!(["c1", "c2", "c3"]), &json!([]))
    );
    assert_eq!(one(COSTS, "--maximize").weight(), 12.0);
    assert_eq!(one(COSTS, "--ratio 2").weight(), 10.0);
    assert_eq!(
        one("school,places,Ann,Bob\nHill,2,1,2\nVale,0,0,0\n", "--capacity places").weight(),
        3.0
    );
    assert_eq!(one("4,1,3\n2,0,5\n3,2,2\n", "").weight(), 5.0);
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }\n";
    let cells = [1.0, f64::INFINITY, 8.0, -2.0, 4.0, 9.0].map(f64::to_le_bytes);
    assert_eq!(
        one(
            [
                b"\x93NUMPY\x01\x00",
                &[header.len() as u8, 0][..],
                header.as_bytes(),
                cells.as_flattened()
            ]
            .concat(),
            ""
        )
        .weight(),
        5.0
    );
    // The two columns have names of their own: worker 1 is not task 1.
    assert_eq!(one("worker,task,cost\n1,1,5\n1,2,3\n2,1,4\n2,2,9\n", "").weight(), 7.0);
    assert_eq!(one("1 1 5\n1 2 3\n2 1 4\n2 2 9\n", "").says("--input edges").weight(), 7.0);
    one(COSTS.replace("Inf", ""), "").says("warning: 1 pair with no finite cost").ok();
    one(COSTS.replace("Inf", "high"), "").fails(1, "line 2, column c2");
}

#[test]
fn numbers_that_name_rows_are_not_taken_for_costs() {
    let clear = [
        "worker,Paint,Drive\n101,14,5\n102,2,12\n103,7,8\n",
        "worker,201,202\n101,14,5\n102,2,12\n",
        "worker,1,2\nA,14,5\nB,2,12\n",
        "id,worker,job,cost\n1,1,11,14\n2,1,12,5\n3,2,11,2\n4,2,12,12\n",
        "id,worker_id,job_id,cost\n1,1,11,14\n2,1,12,5\n3,2,11,2\n4,2,12,12\n",
    ];
    for table in clear {
        let found = one(table, "").json();
        assert_eq!((&found["weight"], &found["warnings"]), (&json!(7.0), &json!([])), "{table}");
    }
    let doubtful = [
        (
            "worker,job,hours,pay\n1,11,3,14\n1,12,4,5\n2,11,5,2\n2,12,6,12\n",
            "in columns worker, job, hours",
        ),
        ("0 3 14.5\n2 4 5.5\n1 5 2.5\n", "read as one pair a row"),
        ("source,target,weight\nA,x,1\nA,y,9\nx,B,2\nB,y,5\n", "in both columns"),
        ("school,capacity,p1,p2\nA,2,1,2\nB,1,4,5\n", "--capacity capacity"),
    ];
    doubtful
        .into_iter()
        .for_each(|(table, words)| drop(one(table, "").says("warning").says(words).ok()));
}

#[test]
fn rows_to_measure_are_not_taken_for_costs_nor_costs_for_points() {
    one(ARMS, "").fails(1, "--sides treated");
    one(TOWNS, "").fails(1, "look like coordinates");
    one("age,income\n30,5\n40,7\n", "").says("its rows may be items").ok();
    let folder = Folder::new().with("arms.csv", ARMS).with("costs.csv", COSTS.replace("Inf", "3"));
    folder.run("solve arms.csv").says("the command assign, with --sides treated").ok();
    folder.run("solve costs.csv").says("use the command assign").ok();
}

#[test]
fn what_makes_no_sense_for_two_sets_is_refused_by_name() {
    for flag in ["--algorithm vaidya", "--arms 1", "--symmetrize min", "--polish"] {
        one(ARMS, &format!("--sides treated {flag}")).fails(2, flag.split(' ').next().unwrap());
    }
    one(COSTS, "--metric l1").fails(1, "--metric");
    one(COSTS, "--power 2").fails(2, "--power");
    one(COSTS, "--balance b.csv").fails(2, "--balance");
    one(COSTS, "--leave-out 3").fails(2, "--leave-out");
    one(ARMS, "--sides treated --group treated").fails(1, "cannot agree");
    two(&FIRST.replace(";1\n", ";-1\n"), SECOND, "--capacity places")
        .fails(1, "a.csv: line 3, column places");
}

#[test]
fn an_earlier_result_or_a_list_forbids_pairs_across_the_files() {
    let folder = Folder::new().with("a", FIRST).with("b", SECOND).with("list", "1,1\n2,2\n");
    for earlier in ["o.csv", "o.json", "list"] {
        folder
            .run(&format!("assign a b --columns x,y -o {}", earlier.replace("list", "unused")))
            .ok();
        let found = folder
            .run(&format!("assign a b --columns x,y --forbid {earlier} --format json"))
            .json();
        assert_eq!(found["pairs"], json!([[0, 3], [1, 0]]), "{earlier}");
    }
}

#[test]
fn the_balance_has_means_and_their_standardised_difference() {
    let folder = Folder::new().with("in.csv", ARMS);
    folder.run("assign in.csv --sides treated --ratio 2 --balance b.csv --svg pairs.svg").ok();
    let text = folder.read("b.csv");
    let cells = |name: &str| {
        text.lines()
            .find_map(|it| it.strip_prefix(name))
            .unwrap()
            .split(',')
            .take(6)
            .map(|it| it.parse().unwrap())
            .collect::<Vec<f64>>()
    };
    // t1 has c2. t2 has c1 and c3, which count a half each.
    let (before, after, deviation) = (124.0 / 3.0, (29.0 + 47.5) / 2.0, 8f64.sqrt());
    for (found, expected) in cells("age,").into_iter().zip([
        32.0,
        before,
        (32.0 - before) / deviation,
        32.0,
        after,
        (32.0 - after) / deviation,
    ]) {
        assert_close(found, expected);
    }
    assert_eq!(cells("sex=F,")[3..5], [0.5, 0.75]);
    folder.run("assign in.csv --sides treated --balance b.svg").ok();
    assert_eq!(folder.read("b.svg").matches("<circle").count(), 2 * 3 + 2);
    assert!(
        ["treated = 1", "treated = 0", "square"]
            .iter()
            .all(|it| folder.read("pairs.svg").contains(it))
    );
}

#[test]
fn places_of_two_sets_make_a_map() {
    let folder = Folder::new()
        .with("a", "name,lat,lon\nA,50.5,1\n")
        .with("b", "name,lat,lon\nB,60.5,2\nC,51.5,1\n");
    let map = folder.run("assign a b --format geojson").json();
    assert_eq!(map["features"][0]["geometry"]["coordinates"], json!([[1.0, 50.5], [1.0, 51.5]]));
    assert_eq!(
        (&map["features"][1]["properties"]["id_b"], &map["features"][1]["geometry"]["coordinates"]),
        (&json!("B"), &json!([2.0, 60.5]))
    );
}

#[test]
fn certificates_of_two_sets_verify_until_anything_changes() {
    let folder = Folder::new()
        .with("in.csv", PATIENTS)
        .with("a", FIRST)
        .with("b", SECOND)
        .with("costs", COSTS);
    let folder = folder
        .with("sides", include_str!("version-2/sides.json"))
        .with("two", include_str!("version-2/two-files.json"));
    folder.run("verify in.csv sides").ok().says("77 pairs").says("proved optimal");
    folder.run("verify a b two").ok().says("proved optimal");
    folder.run("verify a two").fails(1, "two input files");
    for (files, flags) in [
        ("costs", "--maximize --unpaired-cost 1"),
        ("a b", "--metric random"),
        ("in.csv", "--sides site=east --metric gower --apart sex --leave-out 3"),
    ] {
        folder.run(&format!("assign {files} {flags} --certificate new")).ok();
        folder.run(&format!("verify {files} new")).ok().says("proved optimal");
    }
    let mut proof: Value = serde_json::from_str(&folder.read("sides")).unwrap();
    proof["input"]["read_as"]["ratio"] = json!(1);
    let folder = folder.with("forged", proof.to_string()).with("a", FIRST.replace(";1\n", ";2\n"));
    folder.run("verify in.csv forged").fails(1, "too many partners");
    folder.run("verify a b two").fails(1, "another input");
    folder
        .with("in.csv", PATIENTS.replacen("P001,0", "P001,1", 1))
        .run("verify in.csv sides")
        .fails(1, "another input");
}

#[test]
fn a_history_may_hold_two_rows_of_one_set() {
    let folder = Folder::new()
        .with("in", "id,treated,x\nA,1,0\nB,0,1\nC,1,9\nD,0,7\n")
        .with("met", "A,C\nB,D\nA,B\n");
    let found = folder.run("assign in --sides treated --forbid met --certificate p --format json");
    assert_eq!(found.weight(), 7.0 + 8.0);
    folder.run("verify in p").ok().says("proved optimal");
}
