//! A scratch folder to run commands in, and an independent solver to judge them by.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const TOWNS: &str = include_str!("../../examples/towns.csv");

pub const SUBJECTS: &str = include_str!("../../examples/subjects.csv");

pub const PATIENTS: &str = include_str!("../../examples/patients.csv");

pub const STREETS: &str = include_str!("../../examples/streets.csv");

pub const STOPS: &str = include_str!("../../examples/stops.csv");

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_metric-matching"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{self:?}");
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok().stdout).unwrap()
    }

    #[track_caller]
    pub fn weight(self) -> f64 {
        self.json()["weight"].as_f64().unwrap()
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "no {words:?} in {self:?}");
        self
    }

    #[track_caller]
    pub fn fails(self, code: i32, words: &str) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(code), ""), "{self:?}");
        self.says(words);
    }
}

/// Solves a file with this content, for JSON.
pub fn solve(content: impl AsRef<[u8]>, flags: &str) -> Outcome {
    Folder::new().with("input", content).run(&format!("solve input --format json {flags}"))
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}

/// The least total over all perfect matchings of `0..len`, by trying each.
pub fn brute_force(len: usize, distance: impl Fn(usize, usize) -> f64) -> f64 {
    fn least(free: &[usize], distance: &dyn Fn(usize, usize) -> f64) -> f64 {
        let Some((&first, rest)) = free.split_first() else { return 0.0 };
        let with = |at: usize| {
            distance(first, rest[at]) + least(&[&rest[..at], &rest[at + 1..]].concat(), distance)
        };
        (0..rest.len()).map(with).fold(f64::INFINITY, f64::min)
    }
    least(&(0..len).collect::<Vec<_>>(), &distance)
}
