//! The README and the pages of `docs/`: their commands, sample output, links and names.
//!
//! Commands stand in `sh` blocks, or in running text if they read a file of `examples/`. An `output`
//! block shows what the command before it prints, with `...` for lines that are left out.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::{Folder, Outcome};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Page {
    /// From the root of the repository.
    path: PathBuf,
    text: String,
}

impl Page {
    fn open(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { text: fs::read_to_string(in_root(&path)).unwrap(), path }
    }

    fn all() -> Vec<Self> {
        let docs = entries(&in_root("docs")).into_iter();
        let docs = docs.filter(|it| it.extension().is_some_and(|it| it == "md"));
        let docs = docs.map(|it| Self::open(it.strip_prefix(ROOT).unwrap()));
        docs.chain([Self::open("README.md")]).collect()
    }

    /// Each fenced block's language and content.
    fn blocks(&self) -> impl Iterator<Item = (&str, &str)> {
        self.text.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap())
    }

    /// The text around the fenced blocks.
    fn prose(&self) -> impl Iterator<Item = &str> {
        self.text.split("```").step_by(2)
    }

    /// The anchors that GitHub gives its headings.
    fn anchors(&self) -> Vec<String> {
        let headings = self.prose().flat_map(str::lines).filter(|it| it.starts_with('#'));
        let anchor = |heading: &str| {
            let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
        };
        headings.map(anchor).collect()
    }

    /// The targets of its links and pictures.
    fn links(&self) -> Vec<&str> {
        let mut links = Vec::new();
        for (open, close) in [("](", ')'), ("src=\"", '"')] {
            let starts = self.prose().flat_map(|it| it.split(open).skip(1));
            links.extend(starts.map(|it| it.split_once(close).unwrap().0));
        }
        links
    }
}

fn in_root(path: impl AsRef<Path>) -> PathBuf {
    Path::new(ROOT).join(path)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect()
}

fn code_spans(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// A scratch folder with a copy of `examples/`.
fn like_the_repository() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("examples")).unwrap();
    for file in entries(&in_root("examples")).iter().filter(|it| it.is_file()) {
        fs::copy(file, folder.path("examples").join(file.file_name().unwrap())).unwrap();
    }
    folder
}

/// What a line of shell prints on both streams. It must succeed, and give no warning.
fn run(folder: &Folder, line: &str) -> String {
    let line = line
        .replace("/usr/bin/time -v ", "")
        .replace("--count 1000000", "--count 1000")
        .replace("--count 100000", "--count 1000");
    let script = format!("exec 2>&1; metric-matching() {{ \"$0\" \"$@\"; }}; {line}");
    let mut shell = Command::new("bash");
    shell.args(["-o", "pipefail", "-c", &script, env!("CARGO_BIN_EXE_metric-matching")]);
    let outcome = Outcome::from(shell.current_dir(folder.path("")).output().unwrap());
    assert!(outcome.code == Some(0) && !outcome.stdout.contains("warning:"), "{line}: {outcome:?}");
    outcome.stdout
}

/// Times vary, and platforms round the last digits of a distance on the globe differently.
fn is_same_line(shown: &str, printed: &str) -> bool {
    fn words(line: &str) -> Vec<&str> {
        let untimed = line.strip_suffix(" s)").and_then(|it| it.rsplit_once(" ("));
        untimed.map_or(line, |it| it.0).split([' ', ',']).collect()
    }
    let is_same = |(a, b): (&&str, &&str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(x), Ok(y)) => a == b || (x - y).abs() <= 1e-11 * y.abs(),
        _ => a == b,
    };
    let (shown, printed) = (words(shown), words(printed));
    shown.len() == printed.len() && shown.iter().zip(&printed).all(is_same)
}

fn is_excerpt(shown: &str, printed: &str) -> bool {
    let (mut printed, mut may_skip) = (printed.lines(), false);
    for line in shown.lines() {
        let is_next = |it| is_same_line(line, it);
        let is_found = match may_skip {
            _ if line == "..." => true,
            true => printed.any(is_next),
            false => printed.next().is_some_and(is_next),
        };
        if !is_found {
            return false;
        }
        may_skip = line == "...";
    }
    may_skip || printed.next().is_none()
}

#[test]
fn an_excerpt_may_differ_only_in_gaps_times_and_rounding() {
    let printed = "a,1.0000000000001\nb,2\nc,3\ntotal 6 (0.25 s)\n";
    assert!(is_excerpt("a,1\n...\ntotal 6 (0.00 s)\n", printed));
    for wrong in
        ["a,1\n", "b,2\n...\n", "a,1.1\n...\n", "a,1\nc,3\n...\n", "...\ntotal 7 (0.25 s)\n"]
    {
        assert!(!is_excerpt(wrong, printed), "{wrong}");
    }
}

#[test]
fn every_command_runs_and_prints_what_its_page_shows() {
    let (mut commands, mut samples) = (0, 0);
    for page in Page::all() {
        let (folder, mut printed) = (like_the_repository(), String::new());
        for (language, block) in page.blocks() {
            if language == "output" {
                assert!(
                    is_excerpt(block, &printed),
                    "{:?}:\n{block}\nis not\n{printed}",
                    page.path
                );
                samples += 1;
            } else if language == "sh" {
                for line in block.replace("cargo run --release --", "metric-matching").lines() {
                    // What builds, tests or installs the project is left to `.ci/run`.
                    if !line.starts_with("cargo ") && !line.starts_with("pip ") {
                        printed = run(&folder, line);
                        commands += 1;
                    }
                }
            }
        }
        for span in page.prose().flat_map(code_spans) {
            if span.starts_with("metric-matching ") && span.contains(" examples/") {
                run(&folder, span);
                commands += 1;
            }
        }
    }
    assert!(commands > 40 && samples > 8, "{commands} commands and {samples} samples");
}

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    let library = fs::read_to_string(in_root("src/lib.rs")).unwrap();
    for page in Page::all().iter().filter(|page| page.blocks().any(|it| it.0 == "rust")) {
        let inclusion = format!("include_str!(\"../{}\")", page.path.display());
        assert!(library.contains(&inclusion), "`Manual` in src/lib.rs lacks {inclusion}");
    }
}

#[test]
fn every_link_leads_somewhere_and_the_readme_leads_to_every_page() {
    let (readme, mut faults) = (Page::open("README.md"), Vec::new());
    for page in Page::all() {
        for link in page.links().into_iter().filter(|it| !it.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let has_anchor = || Page::open(&target).anchors().iter().any(|it| it == anchor);
            if !(in_root(&target).exists() && (anchor.is_empty() || has_anchor())) {
                faults.push(format!("{} links to {link}", page.path.display()));
            }
        }
        if page.path != readme.path && !readme.links().iter().any(|it| page.path == Path::new(it)) {
            faults.push(format!("README.md lacks {}", page.path.display()));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_path_example_and_benchmark_that_is_named_exists() {
    let folders = ["src/", "tests/", "python/", "benches/", "examples/", "fuzz/", ".ci/"];
    let mut faults = Vec::new();
    for page in Page::all() {
        for span in page.prose().flat_map(code_spans) {
            let words: Vec<&str> = span.split_whitespace().collect();
            let is_path = |it: &str| folders.iter().any(|folder| it.starts_with(folder));
            let is_there = |(at, word): (usize, &&str)| match words[..at].last() {
                Some(&"--example") => in_root(format!("examples/{word}.rs")).exists(),
                Some(&"--bench") => {
                    ["", ".rs"].iter().any(|end| in_root(format!("benches/{word}{end}")).exists())
                }
                _ => !is_path(word) || word.contains('*') || in_root(word).exists(),
            };
            if !words.iter().enumerate().all(is_there) {
                faults.push(format!("{}: {span}", page.path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The sources and pages in a folder and those below it, but for the recipes themselves.
fn text_under(folder: &str) -> String {
    let (mut waiting, mut text) = (vec![in_root(folder)], String::new());
    while let Some(path) = waiting.pop() {
        if path.is_dir() && !path.ends_with("target") {
            waiting.extend(entries(&path));
        } else if path.extension().is_some_and(|it| it == "rs" || it == "py" || it == "md")
            && !path.ends_with("recipes.md")
        {
            text += &fs::read_to_string(path).unwrap();
        }
    }
    text
}

#[test]
fn every_name_in_a_recipe_is_found_where_it_says() {
    let (recipes, mut faults) = (Page::open("docs/recipes.md"), Vec::new());
    let rows: Vec<&str> = recipes.text.lines().filter(|it| it.starts_with("| `")).collect();
    assert!(rows.len() > 30);
    for row in rows {
        let cells: Vec<&str> = row.split('|').collect();
        let folder = code_spans(cells[1]).next().unwrap();
        let text = text_under(folder);
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
        for name in code_spans(cells[2]) {
            let is_whole = |(at, _)| {
                !text[..at].ends_with(is_in_name)
                    && !text[at + name.len()..].starts_with(is_in_name)
            };
            if !text.match_indices(name).any(is_whole) {
                faults.push(format!("{name} is not in {folder}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_manual_has_every_flag_and_every_code() {
    let manual: String = Page::all().into_iter().map(|it| it.text).collect();
    let options = metric_matching::job::declarations().iter().map(|it| it.0);
    let flags = options
        .filter(|it| it.short != Some('o'))
        .map(|it| format!("--{}", it.name.replace('_', "-")));
    assert_eq!(flags.filter(|it| !manual.contains(it)).collect::<Vec<_>>(), [""; 0]);

    let page = Page::open("docs/notices.md");
    let rows = page.text.lines().filter(|it| it.starts_with("| `"));
    let listed: Vec<&str> = rows.filter_map(|it| code_spans(it).next()).collect();
    assert_eq!(listed, metric_matching::job::CODES);
}
