//! From a cohort to weighted, matched data. The figures are those of R's `glm`, MatchIt and optmatch.

use serde_json::{Value, json};

use crate::harness::{Folder, PATIENTS, SUBJECTS, assert_close};

const SCORED: &str = "assign in --sides treated --propensity age,bmi,smoker,site,sex";
const MEASURED: &str = "assign in --sides treated --metric mahalanobis --columns age,bmi,score";

fn patients() -> Folder {
    Folder::new().with("in", PATIENTS)
}

/// The cells of a column of CSV that has no quotes.
fn column(text: &str, name: &str) -> Vec<String> {
    let at = text.lines().next().unwrap().split(',').position(|it| it == name).unwrap();
    text.lines().skip(1).map(|it| it.split(',').nth(at).unwrap().to_owned()).collect()
}

fn numbers(text: &str, name: &str) -> Vec<f64> {
    column(text, name).iter().map(|it| it.parse().unwrap_or(f64::NAN)).collect()
}

#[test]
fn the_fit_is_that_of_glm() {
    let answer = patients().run(&format!("{SCORED} --format json")).json();
    let expected = [
        ("(intercept)", -11.07240697572739),
        ("age", 0.06817254869968),
        ("bmi", 0.18262791861748),
        ("smoker=yes", 0.89019386196923),
        ("site=north", 0.61651560066919),
        ("site=south", -0.05115653160276),
        ("sex=M", -0.26841945563330),
    ];
    assert_eq!(answer["coefficients"].as_array().unwrap().len(), expected.len());
    for (at, (name, value)) in expected.into_iter().enumerate() {
        assert_eq!(answer["coefficients"][at][0], name);
        assert_close(answer["coefficients"][at][1].as_f64().unwrap(), value);
    }
}

#[test]
fn totals_are_those_of_optmatch() {
    for (design, total) in [
        ("--full", 162.3300428533),
        ("--full --ratio 8 --reuse 2", 251.5272042055),
        ("--ratio 4 --min-ratio 1 --pairs 90", 33.47856465044),
    ] {
        assert_close(patients().run(&format!("{MEASURED} {design} --format json")).weight(), total);
    }
}

#[test]
fn weights_and_balance_are_those_of_matchit() {
    // Of age, after matching: the difference, the ratio and the gap. Then effective sizes, and a weight.
    let full = format!("{MEASURED} --full --estimand");
    for (job, figures) in [
        (
            format!("{full} att"),
            [
                0.1023707348157,
                0.9969705833263,
                0.1012391638862,
                45.0,
                73.04484766174,
                2.8333333333333,
            ],
        ),
        (
            format!("{full} atc"),
            [0.1131628568355, 0.9333483883902, 0.1647058823529, 14.03215364696, 255.0, 1.0],
        ),
        (
            format!("{full} ate"),
            [
                0.1105680492751,
                0.9454167735486,
                0.1437143872042,
                17.34438234727,
                241.4663805467,
                1.275,
            ],
        ),
        (
            format!("{SCORED} --ratio 3 --reuse any"),
            [
                0.10210508331547,
                0.95300582799,
                0.1259259259259,
                45.0,
                40.77181208054,
                0.5259259259259,
            ],
        ),
    ] {
        let folder = patients();
        let answer = folder.run(&format!("{job} --balance b --matched m --format json")).json();
        let (balance, matched) = (folder.read("b"), folder.read("m"));
        let age = column(&balance, "column").iter().position(|it| it == "age").unwrap();
        let of_age = |name| numbers(&balance, name)[age];
        let size = |set: usize| answer["counts"][set]["effective_size"].as_f64().unwrap();
        let [a, b, c] = ["smd_after", "variance_ratio_after", "greatest_gap_after"].map(of_age);
        let found = [a, b, c, size(0), size(1), numbers(&matched, "weights")[0]];
        found.into_iter().zip(figures).for_each(|(found, expected)| assert_close(found, expected));
        assert_close(of_age("variance_ratio_before"), 1.0490726809748);
        assert_close(of_age("greatest_gap_before"), 0.3921568627451);
        assert_eq!(matched.lines().next().unwrap().contains("subclass"), job.contains("--full"));
    }
}

#[test]
fn matched_rows_are_unchanged_and_no_column_is_overwritten() {
    let rows = "name,treated,x,zip,weights,note\na,1,1.50,01234,7,=1+1\nb,0,1.0,00007,8,\"p, q\"\nc,0,9e0,00008,9,\n";
    let folder = Folder::new().with("in", rows);
    folder
        .run("assign in --sides treated --columns x --matched m")
        .ok()
        .says("the added one is weights_2");
    let expected = "name,treated,x,zip,weights,note,subclass,weights_2\n\
                    a,1,1.50,01234,7,'=1+1,1,1\nb,0,1.0,00007,8,\"p, q\",1,1\n";
    assert_eq!(folder.read("m"), expected);

    let folder = folder.with("a", "id;x;own\nt;1,5;k\n").with("b", "x,id\n9,far\n2.0,near\n");
    folder.run("assign a b --columns x --matched m").ok();
    assert_eq!(
        folder.read("m"),
        "id,x,own,treated,subclass,weights\nt,1.5,k,1,1,1\nnear,2.0,,0,1,1\n"
    );
}

#[test]
fn two_files_give_the_answer_of_one() {
    let part = |set: &str| {
        let is_kept = |(at, line): &(usize, &str)| *at == 0 || line.split(',').nth(1) == Some(set);
        PATIENTS
            .lines()
            .enumerate()
            .filter(is_kept)
            .map(|it| format!("{}\n", it.1))
            .collect::<String>()
    };
    let (folder, design) = (
        patients().with("a", part("1")).with("b", part("0")),
        "--caliper logit=0.2sd --full --format json",
    );
    let both =
        format!("assign a b --propensity age,bmi,smoker,site,sex {design} --certificate proof");
    assert_close(folder.run(&both).weight(), folder.run(&format!("{SCORED} {design}")).weight());
    folder.run("verify a b proof").ok().says("proved optimal").says("--caliper logit=0.2sd");
}

#[test]
fn a_score_that_cannot_be_trusted_is_never_silent() {
    let rows = "t,x,twice,split,edge,kind,gap\n1,1,2,5,0,a,1\n1,4,8,6,1,b,2\n1,6,12,7,2,a,\n\
                0,2,4,1,0,b,1\n0,3,6,2,-1,a,5\n0,7,14,3,-2,c,2\n";
    let folder = Folder::new().with("in", rows);
    let run = |columns: &str| folder.run(&format!("assign in --sides t --propensity {columns}"));
    run("x,split").fails(1, "separation");
    run("edge").fails(1, "for certain from edge");
    run("x,kind").fails(1, "the level \"c\" in one set only");
    run("x,gap").fails(1, "line 4, column gap");
    run("x,t").fails(1, "what it predicts");
    run("x,twice").ok().says("warning: left out of the propensity score as constant or collinear with earlier columns: twice");
    run("x,gap --missing drop").ok().says("first set: 2 matched, 0 unmatched, 1 dropped");

    let own = Folder::new().with("in", rows.replace("twice", "logit"));
    own.run("assign in --sides t --propensity x").ok().says("column logit_2");
    own.run("assign in --sides t --propensity x --caliper logit=1 --strict")
        .fails(1, "[added-column]");
}

#[test]
fn a_ratio_that_leaves_rows_empty_names_the_minimum() {
    let folder = Folder::new().with("in", "t,x\n1,0\n1,10\n0,1\n0,2\n");
    folder
        .run("assign in --sides t --ratio 2")
        .ok()
        .says("warning: 1 row more")
        .says("--min-ratio 1");
    for settled in ["--min-ratio 1", "--min-ratio 0", "--max-distance 3"] {
        folder.run(&format!("assign in --sides t --ratio 2 {settled} --strict")).ok();
    }
}

#[test]
fn a_control_must_be_under_observation() {
    let controls = "x,entry,exit\n1,2020-01-01,2020-03-01\n2,2020-03-02,\n3,2020-03-01,2020-03-02\n9,2019-01-01,\n";
    let folder = Folder::new().with("cases", "x,event\n0,2020-03-01\n").with("controls", controls);
    let job = "assign cases controls --during event=entry,exit --ratio 4 --format json";
    assert_eq!(folder.run(job).json()["pairs"], json!([[0, 2], [0, 3]]));
    let folder = folder.with("cases", "x,event\n0,5\n");
    folder.run(job).fails(1, "holds dates, but column event does not");
    let folder = folder.with("controls", "x,entry,exit\n1,7,6\n");
    folder.run(job).fails(1, "line 2, column exit: the period ends before it starts");

    // The cases come after more controls than any sample of the column reads.
    let sorted = "t,x,event,entry,exit\n".to_owned()
        + &"0,1,,2020-01-01,\n".repeat(3000)
        + "1,3,2020-01-05,,\n1,3,2019-01-05,,\n";
    let job = "assign in --sides t --during event=entry,exit --missing drop --format json";
    assert_eq!(Folder::new().with("in", sorted).run(job).json()["unmatched"], json!([3001]));
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    for (options, words) in [
        ("--ratio 2 --min-ratio 3", "--min-ratio: 3 is above"),
        ("--reuse any --unpaired-cost 1", "--unpaired-cost"),
        ("--reuse any --unpaired-cost-column age", "--unpaired-cost-column"),
        ("--reuse 2 --estimand ate", "--estimand"),
        ("--full --maximize", "--maximize"),
        ("--full --pairs 3", "--pairs"),
        ("--reuse 0", "--reuse"),
        ("--caliper age=sd", "--caliper"),
        ("--during age=bmi", "three columns"),
    ] {
        patients().run(&format!("{MEASURED} {options}")).fails(2, words);
    }
    let costs = Folder::new().with("in", ",a,b\nx,1,-2\ny,3,4\n");
    costs.run("assign in --full").fails(2, "negative");
    costs.run("assign in --matched m").fails(2, "--matched");
    patients().run("solve in --balance b").fails(2, "--arms");
    patients().run("solve in --cross-match sex --group sex").fails(1, "blind");
    patients().run("solve in --columns age --cross-match site").fails(1, "there are 3");
}

#[test]
fn verify_rejects_a_result_that_breaks_its_design() {
    let edits: [(&str, &str, Value); 8] = [
        ("--ratio 3 --min-ratio 0 --caliper logit=0.05", "/input/read_as/min_ratio", json!(1)),
        ("--ratio 3 --reuse any", "/input/read_as/reuse", json!("2")),
        ("--pairs 20", "/input/read_as/pairs", json!(19)),
        ("--pairs 20", "/input/read_as/pairs", json!(21)),
        ("--full", "/input/read_as/full", json!(false)),
        ("--caliper logit=0.5sd", "/input/read_as/sd_calipers/0/1", json!(0.01)),
        ("--min-distance 0.1", "/claim/assign/conditions/min_distance", json!(0.2)),
        ("--unpaired-cost-column score", "/input/read_as/unpaired_cost_column", json!("age")),
    ];
    for (design, place, value) in edits {
        let folder = patients();
        folder.run(&format!("{SCORED} {design} --certificate proof")).ok();
        folder.run("verify in proof").ok().says("proved optimal");
        let mut proof: Value = serde_json::from_str(&folder.read("proof")).unwrap();
        *proof.pointer_mut(place).unwrap() = value;
        assert_eq!(
            folder.with("proof", proof.to_string()).run("verify in proof").code,
            Some(1),
            "{design}"
        );
    }
}

#[test]
fn the_cross_match_test_counts_mixed_pairs_and_arms_have_a_balance() {
    let folder = Folder::new().with("in", "x,sample\n1,a\n2,a\n3,a\n4,b\n11,b\n12,b\n");
    let test = &folder.run("solve in --cross-match sample --format json").json()["cross_match"];
    // Of the 20 ways to choose a sample, 12 mix one pair and 8 mix all three.
    assert_eq!((&test["statistic"], &test["expected"]), (&json!(1), &json!(1.8)));
    assert_close(test["pvalue"].as_f64().unwrap(), 0.6);

    let folder = folder.with("in", SUBJECTS);
    let answer = folder.run("solve in --columns age --arms 1 --balance b --format json").json();
    let (ages, balance) = (numbers(SUBJECTS, "age"), folder.read("b"));
    let treated =
        answer["arms"].as_array().unwrap().iter().map(|it| ages[it[0].as_u64().unwrap() as usize]);
    let age = column(&balance, "column").iter().position(|it| it == "age").unwrap();
    assert_close(numbers(&balance, "mean_first_after")[age], treated.sum::<f64>() / 30.0);
    assert!(numbers(&balance, "smd_before")[age].is_nan());
}

#[test]
fn codes_in_a_score_are_doubted_and_dates_are_not_compared() {
    let row = |at: usize| format!("{},0{},2020-01-0{}\n", at % 2, 1 + at % 3, 1 + at % 4);
    let folder = Folder::new()
        .with("in", format!("treated,site,event\n{}", String::from_iter((0..13).map(row))));
    folder
        .run("assign in --sides treated --propensity site --balance table")
        .ok()
        .says("warning: column site is fitted as a number");
    assert!(folder.read("table").contains("site") && !folder.read("table").contains("event"));
}
