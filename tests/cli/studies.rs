//! Mixed tables, and the conditions of a study.

use serde_json::{Value, json};

use crate::harness::{Folder, SUBJECTS, assert_close, brute_force, solve};

const SIX: &str = "id,team,sex,age,income\n\
                   a,red,F,30,52000\nb,red,M,32,21000\nc,blue,F,61,50000\n\
                   d,blue,M,58,23000\ne,green,F,45,90000\nf,green,M,44,88000\n";
const AGES: [f64; 6] = [30.0, 32.0, 61.0, 58.0, 45.0, 44.0];
const INCOMES: [f64; 6] = [52e3, 21e3, 50e3, 23e3, 90e3, 88e3];

fn pairs(content: &str, flags: &str) -> Value {
    solve(content, flags).json()["pairs"].clone()
}

#[test]
fn a_column_that_swamps_the_rest_is_warned_of_until_it_is_scaled() {
    solve(SIX, "").says("scale of column income decides nearly all").says("--standardize");
    for flags in
        ["--standardize", "--weights income=0.001", "--metric gower", "--metric mahalanobis"]
    {
        assert_eq!(solve(SIX, flags).json()["warnings"], json!([]), "{flags}");
    }
    assert_eq!(solve("x,y\n0,0\n900,1\n2000,0\n3000,2\n", "").json()["warnings"], json!([]));
}

#[test]
fn measures_agree_with_their_formulas() {
    let deviation = |values: [f64; 6]| {
        let mean = values.iter().sum::<f64>() / 6.0;
        (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 5.0).sqrt()
    };
    let gaps = |a: usize, b: usize| ((AGES[a] - AGES[b]).abs(), (INCOMES[a] - INCOMES[b]).abs());
    let scaled = brute_force(6, |a, b| {
        (3.0 * gaps(a, b).0 / deviation(AGES)).powi(2) + (gaps(a, b).1 / deviation(INCOMES)).powi(2)
    });
    assert_close(solve(SIX, "--standardize --weights age=3 --power 2").weight(), scaled);
    let gower = brute_force(6, |a, b| {
        (f64::from(a / 2 != b / 2)
            + 4.0 * f64::from(a % 2 != b % 2)
            + gaps(a, b).0 / 31.0
            + gaps(a, b).1 / 69e3)
            / 7.0
    });
    assert_close(
        solve(SIX, "--metric gower --weights sex=4")
            .says("sex is a category of 2 levels: F, M")
            .weight(),
        gower,
    );
    let indicators = brute_force(6, |a, b| gaps(a, b).0 + 40.0 * f64::from(a % 2 != b % 2));
    assert_close(solve(SIX, "--metric l1 --columns age,sex --weights sex=20").weight(), indicators);
}

#[test]
fn a_power_applies_to_any_distances_and_to_limits() {
    assert_close(solve("4 2\n0 1 3\n2 3 4\n", "--power 2").weight(), 25.0);
    assert_close(solve(",a,b\na,0,9\nb,9,0\n", "--power 0.5").weight(), 3.0);
    assert_close(solve("abc\nxyc\n", "--metric levenshtein --power 3").weight(), 8.0);
    assert_eq!(pairs("x\n0\n3\n10\n12\n", "--power 2 --max-distance 4"), json!([[2, 3]]));
    solve("2 1\n0 1 -3\n", "--power 2").fails(2, "is negative");
}

#[test]
fn conditions_on_columns_hold_alone_and_together() {
    let by_age = |flags: &str| pairs(SIX, &format!("--columns age {flags}"));
    assert_eq!(by_age(""), json!([[0, 1], [2, 3], [4, 5]]));
    assert_eq!(by_age("--group sex,team"), json!([]));
    assert_eq!(
        by_age("--apart team --apart sex --caliper age=13 --leave-out 4").as_array().unwrap()[0][1],
        4
    );
    assert_eq!(by_age("--caliper income=2000"), json!([[0, 2], [1, 3], [4, 5]]));
    assert_eq!(by_age("--unpaired-cost 1.25"), json!([[0, 1], [4, 5]]));
    let most = solve(SIX, "--columns age --maximize --group sex").json();
    assert_eq!(
        json!([most["weight"], most["upper_bound"].as_f64().unwrap().round(), most["optimal"]]),
        json!([57.0, 57.0, true])
    );
    assert_eq!(pairs("bmi\n27.1\n27.3\n", "--caliper bmi=0.2"), json!([[0, 1]]));
    assert_eq!(solve(SIX, "--columns age --apart income=31000").weight(), 32.0);
    assert_eq!(pairs("x,dose\n0,0.1\n1,0.3\n", "--apart dose=0.2"), json!([[0, 1]]));
    assert_eq!(pairs("x,dose\n0,1e17\n1,1e17\n", "--apart dose=1"), json!([]));
    assert_eq!(pairs("x,n,n=5\n0,1,a\n1,1,b\n", "--apart n=5"), json!([[0, 1]]));
    let visits = "x,seen\n0,2024-01-31\n1,2024-02-01\n5,2024-02-02\n";
    assert_eq!(pairs(visits, "--apart seen=2"), json!([[0, 2]]));
    solve(SIX, "--apart age=-1").fails(1, "--apart: -1 is not finite and at least 0");
    solve(SIX, "--apart team=1").fails(1, "line 2, column team");
    assert_eq!(pairs("\"a,b\",x\n1,0\n2,1\n1,2\n", "--group a,b"), json!([[0, 2]]));
}

#[test]
fn missing_values_are_refused_dropped_or_filled() {
    let table = "id,age,site\na,30,x\nb,NA,x\nc,40,x\nd,31,\ne,50,x\nf,90,x\n";
    solve(table, "").fails(1, "line 3, column age");
    solve(table, "").fails(1, "--missing drop");
    let dropped = solve(table, "--missing drop --standardize --group site").json();
    assert_eq!(json!([dropped["pairs"], dropped["unmatched"]]), json!([[[0, 2], [4, 5]], [1, 3]]));
    assert_eq!(dropped["no_partner"], json!([{"cause": "a missing value", "rows": [1, 3]}]));
    // The deviation is that of 30, 40, 50 and 90.
    assert_close(dropped["weight"].as_f64().unwrap(), 50.0 / (2075.0_f64 / 3.0).sqrt());
    assert_close(solve(table, "--missing mean").weight(), 1.0 + 8.2 + 40.0);
    solve(table, "--metric gower --missing error").fails(1, "line 3");
    solve(table.replace("90", "9O"), "--missing drop").fails(1, "line 7, column age");
    assert_eq!(pairs(table, "--missing drop --leave-out 1 -a exact"), json!([[0, 3], [2, 4]]));
    assert_eq!(pairs(table, "--missing drop -a hypergreedy"), json!([[0, 3], [2, 4]]));
}

#[test]
fn rows_that_are_set_aside_keep_their_numbers_in_every_output() {
    let places = "name,lat,lon\na,10,20\nb,,\nc,10,21\nd,50,60\ne,50,61\n";
    let folder = Folder::new().with("in.csv", places).with("no", "a,b\nd,e\n");
    let run = |command: &str| {
        folder.run(&format!(
            "{command} in.csv --missing drop --svg p.svg --certificate proof --format geojson"
        ))
    };
    for command in ["solve --forbid no", "overlap --within 200"] {
        let features = run(command).json()["features"].clone();
        assert_eq!(
            json!([features[2]["geometry"], features[2]["properties"]["id_a"]]),
            json!([null, "b"])
        );
        assert_eq!(features[1]["properties"]["row_a"] == 3, command.starts_with("overlap"));
        assert!(folder.read("p.svg").contains(">e<") && !folder.read("p.svg").contains(">b<"));
        folder.run("verify in.csv proof --svg q.svg").ok();
    }
}

#[test]
fn a_row_with_no_possible_partner_is_told_why() {
    let causes =
        |flags: &str| solve(SIX, &format!("--columns age {flags}")).json()["no_partner"].clone();
    assert_eq!(
        causes("--caliper age=2 --apart sex"),
        json!([{"cause": "age within 2", "rows": [2, 3]}])
    );
    assert_eq!(causes("--max-distance 3 --apart team")[0]["cause"], "the conditions together");
    assert_eq!(causes("--leave-out 2"), Value::Null);
    solve(SIX, "--columns age --caliper age=2")
        .says("no partner is possible for 2 rows, given age within 2: c, d");
    solve("3 1\n0 1 5\n", "").says("given no edge");
}

#[test]
fn a_list_of_names_is_paired_at_random() {
    let names = "name\nAa One\nBb Two\nCc Three\nDd Four\nEe Five\nFf Six\n";
    let draw = |seed: u32| solve(names, &format!("--metric random --seed {seed}")).json();
    assert_eq!(draw(1), draw(1));
    assert_eq!(
        json!([draw(1)["ids"][0], draw(1)["points"], draw(1)["warnings"]]),
        json!(["Aa One", 6, []])
    );
    assert!((2..8).any(|seed| draw(seed)["pairs"] != draw(1)["pairs"]));
    let unseeded = solve(names, "--metric random").says("repeats this pairing");
    let seed = unseeded
        .stderr
        .split("--seed ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert_eq!(unseeded.json()["pairs"], draw(seed)["pairs"]);
    for seed in 0..5 {
        let found = solve(SIX, &format!("--metric random --seed {seed} --apart team")).json();
        let pairs: Vec<[usize; 2]> = serde_json::from_value(found["pairs"].clone()).unwrap();
        assert!(
            pairs.len() == 3 && pairs.iter().all(|[a, b]| a / 2 != b / 2) && found["ids"][5] == "f"
        );
    }
}

#[test]
fn arms_are_a_column_that_a_later_round_can_read() {
    let folder = Folder::new().with("in.csv", SUBJECTS);
    let command = "solve in.csv --metric gower --leave-out 2 --arms 7";
    folder.run(&format!("{command} -o first.csv")).ok();
    let (table, arms) = (
        folder.read("first.csv"),
        folder.run(&format!("{command} --format json")).json()["arms"].clone(),
    );
    assert!(table.starts_with("id_a,id_b,distance,row_a,row_b,arm_a\n") && table.ends_with(",,\n"));
    for (line, arms) in table.lines().skip(1).zip(arms.as_array().unwrap()) {
        assert_eq!(line.ends_with(",treatment"), arms[0].as_u64() < arms[1].as_u64());
    }
    assert!(table.contains(",treatment\n") && table.contains(",control\n"));
    folder.run(&format!("{command} --forbid first.csv")).ok().says("29 forbidden pairs");
}

#[test]
fn options_that_cannot_apply_are_refused_by_name() {
    for (flags, code, words) in [
        ("--weights height=2", 1, "no column \"height\""),
        ("--columns age --weights income=2", 1, "is not measured"),
        ("--weights age=-1", 2, "at least 0"),
        ("--caliper team=1", 1, "line 2, column team"),
        ("--caliper age", 2, "such as age=2"),
        ("--group team --apart team", 1, "both agree and differ"),
        ("--columns id,age", 1, "line 2, column id"),
        ("--metric hamming --standardize", 1, "--standardize does not apply"),
        ("--unpaired-cost 1 --objective bottleneck", 2, "cannot go with"),
        ("--apart team -a hypergreedy", 2, "cannot honour --apart"),
    ] {
        solve(SIX, flags).fails(code, words);
    }
}

/// Each command, and the certificate that version 2 wrote for it.
const STORED: [(&str, &str); 4] = [
    (
        "--metric gower --weights age=2 --group site,sex --apart household",
        include_str!("version-2/gower.json"),
    ),
    (
        "--columns age,bmi,sex --standardize --power 2 --missing drop --caliper age=3",
        include_str!("version-2/caliper.json"),
    ),
    (
        "--metric mahalanobis --missing mean --maximize --unpaired-cost 0.5",
        include_str!("version-2/maximize.json"),
    ),
    ("--metric random --seed 3 --apart site", include_str!("version-2/random.json")),
];

#[test]
fn certificates_of_anything_new_have_version_3_and_verify() {
    for (flags, stored) in STORED {
        let folder = Folder::new().with("in.csv", SUBJECTS).with("stored", stored);
        folder.run(&format!("solve in.csv {flags} --certificate new")).ok();
        assert!(folder.read("new").contains("certificate\",\"version\":3"));
        for name in ["new", "stored"] {
            folder.run(&format!("verify in.csv {name}")).ok().says("proved optimal");
        }
        let changed = folder
            .with("in.csv", SUBJECTS.replacen("\nS01,", "\nS01,w", 1).replacen("H01,", "H01,1", 1));
        changed.run("verify in.csv stored").fails(1, "another input");
    }
}

#[test]
fn verify_rejects_pairs_that_break_a_condition_or_a_claim_under_another() {
    let rejects = |flags: &str, alter: &dyn Fn(&mut Value), words: &str| {
        let folder = Folder::new().with("in.csv", SIX);
        folder.run(&format!("solve in.csv --columns age {flags} --certificate proof")).ok();
        let mut proof: Value = serde_json::from_str(&folder.read("proof")).unwrap();
        alter(&mut proof);
        folder.with("proof", proof.to_string()).run("verify in.csv proof").fails(1, words);
    };
    for flags in
        ["--apart team", "--apart income=32000", "--caliper income=2000", "--group sex,team"]
    {
        rejects(flags, &|it| it["pairs"] = json!([[0, 1]]), "is not allowed");
    }
    let condition = |name: &'static str, value: Value| {
        move |it: &mut Value| it["claim"]["solve"]["conditions"][name] = value.clone()
    };
    rejects("--unpaired-cost 1.25", &condition("unpaired_cost", json!(0.1)), "exceed the cost");
    rejects("--unpaired-cost 1.25", &condition("unpaired_cost", json!(9.0)), "but not that");
    rejects("", &condition("maximize", json!(true)), "exceed the distance");
    rejects(
        "--caliper income=2000",
        &|it| it["input"]["read_as"]["calipers"][0][1] = json!(9e9),
        "exceed the distance",
    );
    rejects("", &|it| it["input"]["read_as"]["standardize"] = json!(true), "rejected");
}
