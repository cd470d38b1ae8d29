//! The commands in the README and the manual.
#![cfg(unix)]

use std::process::Command;

use crate::harness::{Folder, Outcome, PATIENTS, STOPS, STREETS, SUBJECTS, TOWNS};

const PAGES: [&str; 8] = [
    include_str!("../../docs/streets.md"),
    include_str!("../../docs/two-sets.md"),
    include_str!("../../docs/studies.md"),
    include_str!("../../docs/outputs.md"),
    include_str!("../../README.md"),
    include_str!("../../docs/command-line.md"),
    include_str!("../../docs/formats.md"),
    include_str!("../../docs/overlap.md"),
];

#[test]
fn every_example_runs_and_gives_no_warning() {
    let folder = Folder::new()
        .with("towns.csv", TOWNS)
        .with("subjects.csv", SUBJECTS)
        .with("patients.csv", PATIENTS);
    let folder = folder.with("streets.csv", STREETS).with("stops.csv", STOPS);
    let blocks = PAGES.iter().flat_map(|page| page.split("```sh\n").skip(1));
    let lines = blocks.flat_map(|block| block.lines().take_while(|line| *line != "```"));
    let commands: Vec<String> = lines
        .map(|line| line.replace("cargo run --release --", "metric-matching"))
        .filter(|line| line.starts_with("metric-matching") || line.starts_with("printf"))
        .collect();
    assert!(commands.len() > 20, "{commands:#?}");
    for command in commands {
        let script = command
            .replace("examples/", "")
            .replace("100000", "1000")
            .replace("metric-matching", "\"$0\"");
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_metric-matching")])
            .current_dir(folder.path(""));
        let outcome = Outcome::from(shell.output().unwrap()).ok();
        assert!(!outcome.stderr.contains("warning"), "{command}: {}", outcome.stderr);
    }
}
