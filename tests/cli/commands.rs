//! Usage, and the commands other than plain `solve`.

use std::fs::File;

use serde_json::json;

use crate::harness::{Folder, Outcome, TOWNS, assert_close, solve};

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::new().with("a", TOWNS);
    let cases = [
        ("solve", "required"),
        ("solve a --metric lp:0.5", "at least 1"),
        ("solve a --metric jaccard", "angular"),
        ("solve a --max-distance -1", "at least 0"),
        ("solve a --gap nan", "at least 0"),
        ("solve a --threads 0", "--threads"),
        ("solve a --epsilon 1", "--epsilon needs --algorithm vaidya"),
        ("solve a -a hypergreedy --levels 0", "--levels"),
        ("solve - --forbid -", "only one file"),
        ("overlap a", "--within"),
        ("overlap a --within 1 --shape ball", "cannot be used with"),
        ("generate worst-case --count 5", "--depth"),
        ("generate worst-case --depth 40", "--depth"),
    ];
    for (arguments, message) in cases {
        folder.run(arguments).fails(2, message);
    }
    folder.run("solve nowhere.csv").fails(1, "nowhere.csv: cannot be read");
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let folder = Folder::new();
    for command in ["", "solve", "overlap", "verify", "compare", "generate", "completions"] {
        assert!(folder.run(&format!("{command} --help")).ok().stdout.contains("Example"));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.run(&format!("completions {shell}")).ok().stdout.contains("leave-out"));
    }
}

#[test]
fn standard_input_and_any_thread_count_give_the_same_output() {
    let folder = Folder::new();
    folder.run("generate uniform --count 20001 --seed 3 -o a").ok();
    let expected = folder.run("solve a --threads 1").ok().stdout;
    let piped =
        folder.command("solve - --threads 3").stdin(File::open(folder.path("a")).unwrap()).output();
    assert_eq!(Outcome::from(piped.unwrap()).ok().stdout, expected);
    assert_eq!(expected.lines().count(), 10_002);
}

#[test]
fn compare_agrees_with_solve_and_keeps_to_the_guarantees() {
    let table = Folder::new().with("a", TOWNS).run("compare a --polish --format json").json();
    let (optimum, runs) = (solve(TOWNS, "").weight(), table["algorithms"].as_array().unwrap());
    assert_eq!(runs.len(), 13);
    for run in runs {
        let flags = format!("-a {}", run["algorithm"].as_str().unwrap().replace('+', " --"));
        let [weight, gap, guarantee] =
            ["weight", "gap", "guarantee"].map(|it| run[it].as_f64().unwrap());
        assert_eq!(solve(TOWNS, &flags).weight(), weight);
        assert_close(optimum * (1.0 + gap), weight);
        assert!(1.0 + gap <= guarantee + 1e-9);
    }
}

#[test]
fn compare_goes_on_past_an_algorithm_that_refuses() {
    let table =
        Folder::new().with("a", "2 1\n0 1 5\n").run("compare a -a exact,vaidya").ok().stdout;
    assert!(table.contains("\nexact,5,0,1,") && table.contains("\nvaidya,,,,"), "{table}");
}

#[test]
fn compare_says_when_vaidya_may_take_long() {
    let folder = Folder::new();
    let compare = |count: usize, flags: &str| {
        folder.run(&format!("generate uniform --count {count} --dimension 3 -o a")).ok();
        folder.run(&format!("compare a {flags}")).ok().stderr
    };
    let with_vaidya = "-a even-forest,vaidya --memory-budget 1K";
    assert!(compare(2002, with_vaidya).contains("running vaidya, which can take many minutes"));
    assert!(!compare(2002, "-a even-forest").contains("minutes"));
    assert!(!compare(2000, with_vaidya).contains("minutes"));
}

#[test]
fn tuning_reaches_the_algorithms() {
    let levels =
        |flags: &str| solve(TOWNS, &format!("-a node-reduction {flags}")).json()["levels"].take();
    assert_eq!(levels("--cutoff 50").as_array().unwrap().len(), 1);
    assert_eq!(levels("--preset 2024 --cutoff 2")[0]["exact"], false);
    assert!(solve(TOWNS, "-a vaidya --epsilon 0.25").json()["guarantee"].as_f64().unwrap() <= 1.25);
    solve(TOWNS, "-a vaidya --memory-budget 1K").fails(1, "limit of 1000");
}

#[test]
fn generated_points_are_seeded_and_the_worst_case_has_its_optimum() {
    let run = |arguments| Folder::new().run(&format!("generate {arguments}")).ok();
    let points = run("uniform -n 5 -d 3 --seed 7").stdout;
    assert_eq!(points, run("uniform -n 5 -d 3 --seed 7").stdout);
    assert_ne!(points, run("uniform -n 5 -d 3 --seed 8").stdout);
    assert_eq!(run("clustered -n 5 -d 3 --format json").json()[4].as_array().unwrap().len(), 3);
    assert_eq!(solve(run("worst-case --depth 2").stdout, "").weight(), 49.0);
}

fn overlap(text: &str, flags: &str) -> Outcome {
    Folder::new().with("a", text).run(&format!("overlap a --format json {flags}"))
}

#[test]
fn touching_counts_for_every_shape_and_both_solvers() {
    let cases = [
        ("0,0\n9,9\n3,4\n", "--within 5"),
        ("cat\nhorse\ncut\n", "--within 1 --metric levenshtein"),
        ("0,0,2\n9,9,1\n3,4,3\n", "--shape ball"),
        ("r,x,y\n2,0,0\n1,9,9\n3,3,4\n", "--shape ball"),
        ("0,0,1,1\n5,5,6,6\n1,1,2,2\n", "--shape box"),
        ("xmin,xmax,ymin,ymax\n0,1,0,1\n5,6,5,6\n1,2,1,2\n", "--shape box"),
        ("0,0,2,0,0,2\n2,2,3,2,3,3,2,3\n1,1,1.5,1,1,1.5\n", "--shape polygon"),
        (
            "id,geometry\n1,\"POLYGON ((0 0, 2 0, 0 2, 0 0))\"\n2,\"POLYGON ((5 5, 6 5, 5 6))\"\n3,\"POLYGON ((2 0, 3 0, 3 1))\"\n",
            "--shape polygon",
        ),
    ];
    for (text, flags) in cases {
        for algorithm in ["combinatorial", "algebraic"] {
            let answer = overlap(text, &format!("{flags} --algorithm {algorithm}")).json();
            let found = json!([
                answer["pairs"],
                answer["unmatched"],
                answer["optimal"],
                answer["algorithm"]
            ]);
            assert_eq!(found, json!([[[0, 2]], [1], true, algorithm]), "{text}");
        }
    }
}

#[test]
fn a_faulty_shape_is_named_by_its_line() {
    overlap("x,y,r\n0,0,1\n\n1,1,-1\n", "--shape ball").fails(1, "line 4");
    overlap("0,0,1,1\n2,2,1,3\n", "--shape box").fails(1, "line 2");
    overlap("0,0,1\n", "--shape box").fails(1, "a low corner and then a high corner");
    overlap("0,0,1,0,0,1\n0,0,4,0,1,1,0,4\n", "--shape polygon").fails(1, "line 2");
    overlap("0,0,1,0,0\n", "--shape polygon").fails(1, "line 1: 5 numbers");
}
