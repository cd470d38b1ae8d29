//! Every flag of every command is honoured, refused, or said to have no effect.
//!
//! The flags are read from `--help`, so a new one fails here until it has a trial.

use std::fmt::Write;

use rayon::prelude::*;
use serde_json::json;

use crate::harness::{Folder, Outcome, STOPS, STREETS, SUBJECTS, TOWNS};

/// Each kind of input, under each command that reads it.
const JOBS: [&str; 30] = [
    "solve rows.csv",
    "solve gaps.csv",
    "solve rows.csv --metric gower",
    "solve rows.csv --algorithm even-forest",
    "solve cloud.csv --algorithm node-reduction",
    "solve cloud.csv --algorithm hypergreedy",
    "solve cloud.csv --algorithm vaidya",
    "solve rows.npy",
    "solve places.xlsx",
    "solve places.geojson",
    "solve words.txt --metric levenshtein",
    "solve matrix.csv",
    "solve pasted.txt",
    "solve edges.csv",
    "solve counted.txt",
    "solve cities.tsp",
    "solve stops.csv --network streets.csv",
    "assign rows.csv --sides kind=a",
    "assign gaps.csv others.csv",
    "assign rows.csv others.csv",
    "assign costs.csv",
    "assign rows.npy",
    "solve few.csv --size 3",
    "transport rows.csv others.csv",
    "transport costs.csv",
    "route streets.csv",
    "route counted.txt",
    "overlap rows.csv --within 25",
    "overlap disks.csv --shape ball",
    "compare rows.csv --algorithm exact",
];

/// Settings that contradict each other, so that at most one can leave any job as it is. The empty one
/// stands for a flag's absence.
const ALWAYS_TELL: &[&[&str]] = &[
    &["--metric l1", "--metric haversine", "--metric angular"],
    &["--input table", "--input matrix", "--input lines", "--input tsplib"],
    &["--header", "--no-header"],
    &["--delimiter comma", "--delimiter pipe"],
    &["", "--encoding utf-16le"],
    &["", "--skip-lines 1-4"],
    &["", "--sheet 9"],
    &["", "--id 99"],
    &["", "--columns 98,99"],
    &["", "--weights 99=2"],
    &["", "--power 3"],
    &["", "--leave-out 2"],
    &["", "--max-distance 0"],
    &["", "--forbid earlier.csv"],
    &["", "--forbid-columns 8,9"],
    &["", "--group 99"],
    &["", "--apart 99"],
    &["", "--caliper 99=1"],
    &["", "--unpaired-cost 0"],
    &["", "--maximize"],
    &["", "--min-distance 1e9"],
    &["", "--unpaired-cost-column 99"],
    &["", "--during 97=98,99"],
    &["", "--propensity 99"],
    &["", "--cross-match 99"],
    &["", "--min-ratio 9"],
    &["", "--size 4"],
    &["", "--repeat 2"],
    &["", "--mass 99"],
    &["", "--masses nowhere,nowhere"],
    &["", "--amount 0.5"],
    &["", "--pairs 1"],
    &["", "--estimand att", "--estimand atc"],
    &["--objective total", "--objective bottleneck"],
    &["", "--arms 3", "--arms random"],
    &["", "--network counted.txt"],
    &["", "--network-columns 97,98,99"],
    &["", "--sides 99"],
    &["", "--capacity 99"],
    &["", "--from nowhere"],
    &["", "--to nowhere"],
    &["", "--required 99"],
    &["", "--within 0"],
    &["", "--shape polygon"],
    &["", "--neighbor-form"],
    &["", "--memory-budget 1"],
    &["--format csv", "--format json", "--format geojson"],
];

/// These change an answer only where the input gives them something to do, as one of the jobs must.
const SOMETIMES_TELL: &[&str] = &[
    "--algorithm nearest-neighbor",
    "--decimal comma",
    "--standardize",
    "--missing drop",
    "--symmetrize max",
    "--seed 5",
    "--ratio 2",
    "--reuse any",
    "--full",
    "--spare join",
    "--normalize",
    "--listed twice",
    "--gap 0.5",
    "--time-limit 0",
    "--polish",
    "--rounds 0",
    "--preset 2024",
    "--cutoff 0",
    "--levels 1",
    "--epsilon 0.1",
];

const WRITE_FILES: [&str; 6] =
    ["--matched", "--output", "--svg", "--certificate", "--balance", "--gpx"];
const CHANGE_NO_ANSWER: [&str; 4] = ["--strict", "--help", "--threads", "--quiet"];

fn inputs() -> Folder {
    let table = |names: &str, len: usize, row: &dyn Fn(usize) -> String| {
        (0..len).fold(format!("{names}\n"), |mut text, at| {
            writeln!(text, "{}", row(at)).unwrap();
            text
        })
    };
    let rows = |step: usize| {
        let row = |at: usize| {
            format!(
                "p{at},{}.5,{}.5,{}",
                at * step % 7,
                at * at * step % 31,
                ["a", "b", "b"][at % 3]
            )
        };
        table("name,x,y,kind", 30, &row)
    };
    let cells = |a: usize, cell: &dyn Fn(usize, usize) -> usize| {
        (0..8).map(|b| cell(a, b).to_string()).collect::<Vec<_>>().join(",")
    };
    let distance = |a: usize, b: usize| if a == b { 0 } else { 10 + (a * b + a + b) % 9 };
    let edge = |at: usize| format!("{} {} {}", at % 12, (at + 1 + at / 12) % 12, 2 + at * at % 11);
    let mut npy = b"\x93NUMPY\x01\x00\x3c\x00".to_vec();
    npy.extend(
        format!("{:59}\n", "{'descr': '<f8', 'fortran_order': False, 'shape': (9, 4)}").bytes(),
    );
    npy.extend((0..36).flat_map(|at| (f64::from(at * at % 29) + 0.5).to_le_bytes()));
    let feature = |at: usize| json!({"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [at * at % 13, at]}});
    let features: Vec<_> = (0..10).map(feature).collect();
    let folder = Folder::new()
        .with("rows.csv", rows(3))
        .with("few.csv", rows(3).lines().take(11).collect::<Vec<_>>().join("\n"))
        .with("others.csv", rows(5).replace(".5", ".25"))
        .with("gaps.csv", rows(3).replacen("p4,5.5", "p4,", 1))
        .with("rows.npy", npy)
        .with("places.xlsx", include_bytes!("version-2/places.xlsx"))
        .with(
            "places.geojson",
            json!({"type": "FeatureCollection", "features": features}).to_string(),
        )
        .with(
            "words.txt",
            "kitten\nflaw, flaws\nsitting\nflow\nmitten\nslaw\nbitten\nplough\nfen\nfloe\n",
        )
        .with(
            "matrix.csv",
            table(",v0,v1,v2,v3,v4,v5,v6,v7", 8, &|a| format!("v{a},{}", cells(a, &distance))),
        )
        .with("pasted.txt", table("[", 8, &|a| format!("[{}],", cells(a, &distance))) + "]")
        .with(
            "costs.csv",
            table(",a,b,c,d,e,f,g,h", 4, &|a| format!("w{a},{}", cells(a, &|a, b| 1 + a * b % 5))),
        )
        .with("edges.csv", table("from to weight", 24, &edge).replace(' ', ","))
        .with("counted.txt", table("12 24", 24, &edge))
        .with(
            "cities.tsp",
            table("DIMENSION: 8\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION", 8, &|at| {
                format!("{} {} {}", at + 1, at * at % 11 * 9, at * 5)
            }),
        )
        .with("disks.csv", table("x,y,r", 12, &|at| format!("{at},{},2", at * at % 5)))
        .with("streets.csv", STREETS)
        .with("stops.csv", STOPS);
    // In threes within nines, so that node reduction has odd components for several rounds to join.
    let point = |at: usize| {
        let (nine, three) = (at / 9, at / 3 % 3);
        format!("{}.{}{},{}.5", nine.pow(2) * 37 % 1009, 2 * three, at % 3, nine.pow(3) * 11 % 997)
    };
    folder.with("cloud.csv", table("name,x,y", 1200, &|at| format!("p{at},{}", point(at))))
}

fn flags_of(folder: &Folder, job: &str) -> Vec<String> {
    let help = folder.run(&format!("{} -h", job.split(' ').next().unwrap())).ok().stdout;
    let definitions = help.lines().filter(|it| it.starts_with("  -") || it.starts_with("      --"));
    let flag = |line: &str| Some(line.split(' ').find(|it| it.starts_with("--"))?.to_owned());
    definitions.filter_map(flag).collect()
}

fn flag_of(setting: &str) -> &str {
    setting.split(' ').next().unwrap()
}

/// The result less its times, or nothing if the setting is refused or said to have no effect.
fn answer(folder: &Folder, job: &str, setting: &str) -> Option<String> {
    let is_json = !setting.starts_with("--format");
    let Outcome { code, stdout, stderr } =
        folder.run(&format!("{job} {setting} {}", if is_json { "--format json" } else { "" }));
    assert!(matches!(code, Some(0..=2)), "{job} {setting}: {stderr}");
    let is_told =
        !setting.is_empty() && stderr.contains(&format!("{} has no effect", flag_of(setting)));
    let timeless = stdout.split(',').filter(|it| !it.starts_with("\"seconds\""));
    (code == Some(0) && !is_told).then(|| timeless.collect())
}

#[test]
fn no_flag_is_dropped() {
    let faults = |job: &&str| {
        let (folder, mut faults) = (inputs(), Vec::new());
        // A gap in a row is an error, until an option settles it.
        let outcome = folder.run(&format!("{job} -o earlier.csv"));
        assert_eq!(outcome.code == Some(0), !job.contains("gaps"), "{job}: {outcome:?}");
        let flags = flags_of(&folder, job);
        let applies = |setting: &str| flags.iter().any(|it| it == flag_of(setting));
        for settings in ALWAYS_TELL.iter().filter(|it| applies(it[1])) {
            let answers: Vec<_> =
                settings.iter().filter_map(|it| answer(&folder, job, it)).collect();
            if (1..answers.len()).any(|at| answers[..at].contains(&answers[at])) {
                faults.push(format!("{job}: {settings:?}"));
            }
        }
        for flag in WRITE_FILES.into_iter().filter(|it| applies(it)) {
            let name = flag.replace("--", "written-");
            if folder.run(&format!("{job} {flag} {name}")).code == Some(0) {
                assert!(!folder.read(&name).is_empty(), "{job} {flag}");
            }
        }
        let tried = ALWAYS_TELL.iter().flat_map(|it| *it).chain(SOMETIMES_TELL);
        let known: Vec<_> =
            tried.chain(&WRITE_FILES).chain(&CHANGE_NO_ANSWER).map(|it| flag_of(it)).collect();
        faults.extend(flags.into_iter().filter(|it| !known.contains(&&**it)));
        faults
    };
    let faults: Vec<String> = JOBS.par_iter().flat_map(faults).collect();
    assert!(faults.is_empty(), "dropped, or without a trial: {faults:#?}");
}

#[test]
fn each_flag_that_may_find_nothing_to_do_changes_some_answer() {
    let folder = inputs()
        .with("commas.csv", "x;y\n1.500;1\n2.500;900\n7.500;2\n9.500;800\n")
        .with("times.csv", ",a,b,c,d\na,0,9,2,7\nb,10,0,8,3\nc,4,9,0,6\nd,8,4,7,0\n")
        .with("twice.csv", "from,to,length\na,b,1\nb,a,1\nb,c,2\nc,a,5\n")
        .with("ties.csv", "x\n1\n1\n1\n1\n1\n1\n1\n1\n1\n");
    folder.run("generate uniform --count 9000 -o many.csv").ok();
    let more = [
        "solve commas.csv --decimal point",
        "solve times.csv",
        "route twice.csv --listed once",
        "solve ties.csv",
        "transport rows.csv others.csv --mass x",
        "solve many.csv",
        "solve many.csv --algorithm node-reduction",
    ];
    for setting in SOMETIMES_TELL {
        let is_honoured = |job: &&str| {
            // The setting takes the place of any that the job has for its flag.
            let own = job.split(&format!(" {}", flag_of(setting))).next().unwrap();
            answer(&folder, own, setting).is_some_and(|it| Some(it) != answer(&folder, job, ""))
        };
        assert!(more.iter().chain(&JOBS).any(is_honoured), "{setting}");
    }
}

#[test]
fn every_job_takes_a_seed() {
    let same = "name,x,kind\n".to_owned() + &"abcdefghijklmno".replace(|_| true, "n,1,a\nn,1,b\n");
    let ring: String = (0..31).map(|at| format!("{at} {} 1\n", (at + 1) % 31)).collect();
    let folder = Folder::new()
        .with("same.csv", same)
        .with("ring.txt", format!("31 31\n{ring}"))
        .with("costs.csv", ",a,b,c,d,e,f\nu,1,1,1,1,1,1\nv,1,1,1,1,1,1\n")
        .with("stops.csv", "node\n1\n1\n1\n1\n1\n1\n1\n");
    for job in [
        "solve same.csv --columns x",
        "solve same.csv --columns x --metric gower",
        "solve same.csv --columns name --metric levenshtein",
        "solve ring.txt",
        "solve stops.csv --network ring.txt",
        "assign same.csv --columns x --sides kind=a",
        "assign same.csv same.csv --columns x",
        "assign costs.csv",
        "overlap same.csv --columns x --within 1",
    ] {
        let pairs = |flags: &str| folder.run(&format!("{job} {flags}")).ok().stdout;
        assert_eq!(pairs(""), pairs("--seed 0 --threads 1"), "{job}");
        assert!(
            (1..4).any(|it| pairs(&format!("--seed {it} --certificate proof")) != pairs("")),
            "{job}"
        );
        let files = job.split(' ').skip(1).filter(|it| it.contains('.')).collect::<Vec<_>>();
        folder.run(&format!("verify {} proof", files.join(" "))).ok();
    }
}

#[test]
fn options_without_effect_are_accepted_with_a_warning() {
    let folder = Folder::new().with("towns.csv", TOWNS);
    for (job, flag) in [
        ("solve towns.csv --polish", "--polish"),
        ("compare towns.csv --algorithm exact --polish", "--polish"),
        ("compare towns.csv --algorithm even-forest --time-limit 5", "--time-limit"),
    ] {
        let warnings = folder.run(&format!("{job} --format json")).json()["warnings"].to_string();
        assert!(warnings.contains(&format!("{flag} has no effect")), "{job}: {warnings}");
    }
}

#[test]
fn arms_are_two_whatever_the_seed_and_a_drawn_seed_repeats_them() {
    let folder = Folder::new().with("subjects.csv", SUBJECTS);
    let arms = |value: &str| {
        folder.run(&format!("solve subjects.csv --columns age --arms {value} --format json"))
    };
    arms("3").says("two arms, by a coin toss in each pair; the seed of the tosses is 3");
    let drawn = arms("random");
    let (summary, drawn) = (drawn.stderr.clone(), drawn.json());
    let seed = drawn["arms_seed"].to_string();
    assert!(summary.contains(&format!("the seed of the tosses is {seed}")));
    assert_eq!(arms(&seed).json(), drawn);
    assert_ne!(arms("random").json()["arms_seed"], drawn["arms_seed"]);
    arms("three").fails(2, "or random");
}
