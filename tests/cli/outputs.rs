//! CSV, pictures, and the safety of files and pipes.

use std::fs::File;

use crate::harness::{Folder, Outcome, TOWNS};

#[test]
fn csv_lists_ids_distances_and_unpaired_rows() {
    let folder = Folder::new()
        .with("named", "id,x\n007,1\n\"a,\"\"b\"\"\",3.5\nc,99\n")
        .with("bare", "1\n99\n3\n");
    let named = "id_a,id_b,distance,row_a,row_b\n007,\"a,\"\"b\"\"\",2.5,0,1\nc,,,2,\n";
    assert_eq!(folder.run("solve named").ok().stdout, named);
    let quiet = folder.run("solve bare --quiet").ok();
    assert_eq!((&*quiet.stdout, &*quiet.stderr), ("row_a,row_b,distance\n0,2,2\n1,,\n", ""));
}

#[test]
fn ids_are_never_formulas_or_markup() {
    let folder =
        Folder::new().with("a", "id,x,y\n=1+1,1,1\n@SUM(A1),2,2\n-5,7,7\n<b>&\u{1b},9,9\n");
    let csv = folder.run("solve a --svg a.svg").ok().stdout;
    assert!(csv.contains("\n'=1+1,'@SUM(A1),") && csv.contains("\n-5,"), "{csv}");
    let svg = folder.read("a.svg");
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>") && !svg.contains('\u{1b}'));
}

#[test]
fn a_picture_states_its_projection() {
    let cases = [
        (TOWNS, "solve", "Lambert azimuthal"),
        ("lat,lon\n0,179\n0,-179\n60,0\n-60,0\n90,0\n", "solve", "Equal Earth"),
        ("lat,lon\n90,0\n", "solve", "1 unpaired row"),
        ("1,2,3\n4,5,7\n1e200,0,0\n0,0,0\n", "solve", "principal components of 3 columns"),
        ("1\n1\n", "solve", "row order"),
        ("", "solve", "0 pairs"),
        ("ab\nac\nxyz\n", "solve -m levenshtein", "multidimensional scaling"),
        ("2 1\n0 1 5\n", "solve", "on a circle"),
        ("0,0,1\n1,1,1\n", "overlap --shape ball", "<circle"),
        ("0,0,0,1,1,1\n", "overlap --shape box", "first two of 3 axes"),
    ];
    for (text, command, words) in cases {
        let folder = Folder::new().with("a", text);
        folder.run(&format!("{command} a --svg a.svg")).ok();
        let svg = folder.read("a.svg");
        assert!(svg.contains(words) && svg.ends_with("</svg>\n"), "{svg}");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new().with("a", TOWNS).with("no", "Rome,Oslo\n");
    std::fs::hard_link(folder.path("a"), folder.path("twin")).unwrap();
    for flags in ["-o a", "-o ./twin", "--svg a", "--certificate a", "--forbid no -o no"] {
        folder.run(&format!("solve a {flags}")).fails(1, "it is an input of this command");
    }
    let piped =
        folder.command("solve - -o a").stdin(File::open(folder.path("a")).unwrap()).output();
    Outcome::from(piped.unwrap()).fails(1, "it is an input");
    folder.run("solve a -o b --svg ./b").fails(2, "the same place");
    assert_eq!(folder.read("a"), TOWNS);
}

#[test]
fn a_failed_run_leaves_files_as_they_were() {
    let folder = Folder::new().with("bad", "1,2\n3,x\n").with("good", "1\n2\n").with("old", "kept");
    folder.run("solve bad -o old --svg new.svg").fails(1, "line 2");
    folder.run("solve good -o old --svg missing/new.svg").fails(1, "cannot write missing/new.svg");
    assert_eq!(folder.read("old"), "kept");
    assert_eq!(folder.run("solve good -o new.json").ok().stdout, "");
    assert!(folder.read("new.json").starts_with("{\"points\":2"));
    assert_eq!(folder.names(), ["bad", "good", "new.json", "old"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_log_is_appended_to_and_never_replaced() {
    for (path, is_stderr) in [
        ("/dev/stderr", true),
        ("/dev/fd/2", true),
        ("/dev/fd/1", false),
        ("/proc/self/fd/1", false),
        ("log", false),
    ] {
        let folder = Folder::new().with("a", "1\n3\n").with("log", "earlier\n");
        let log = File::options().append(true).open(folder.path("log")).unwrap();
        let mut command = folder.command(&format!("solve a --quiet -o {path}"));
        let command = if is_stderr { command.stderr(log) } else { command.stdout(log) };
        Outcome::from(command.output().unwrap()).ok();
        assert_eq!(folder.read("log"), "earlier\nrow_a,row_b,distance\n0,1,2\n", "{path}");
    }
}

#[test]
fn a_picture_cannot_take_the_file_that_the_result_goes_to() {
    for flag in ["--svg", "--certificate"] {
        let folder = Folder::new().with("a", TOWNS);
        let result = File::create(folder.path("f")).unwrap();
        let outcome = folder.command(&format!("solve a {flag} f")).stdout(result).output();
        Outcome::from(outcome.unwrap()).fails(2, "the same place");
    }
}

#[test]
fn warnings_name_flags_and_are_listed_in_json() {
    let folder = Folder::new().with("a", "0 1 4\n1 2 1\n2 3 4\n0 3 7\n").with("towns", TOWNS);
    for command in ["solve", "overlap --within 9", "compare"] {
        let answer =
            folder.run(&format!("{command} a --format json")).says("warning: the rows").json();
        assert!(answer["warnings"][0].as_str().unwrap().contains("--input edges"), "{answer}");
    }
    folder.run("solve towns -o map.geojson").ok();
    assert_eq!(folder.read("map.geojson").matches("LineString").count(), 25);
    folder.run("solve a --format geojson").fails(2, "needs places");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::new().with("a", TOWNS);
    for arguments in ["solve a --svg a.svg", "generate uniform -n 100000", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(arguments);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(0), "{arguments}");
    }
    assert_eq!(folder.names(), ["a", "a.svg"]);
}

#[test]
fn a_name_that_promises_another_format_is_doubted() {
    let folder = Folder::new().with("in", "1\n2\n");
    folder.run("solve in -o pairs.parquet --strict").fails(1, "plain CSV");
    folder.run("solve in -o pairs.csv.gz").ok().says("pairs.csv.gz is written as plain CSV");
    folder.run("solve in -o pairs.json --strict").ok();
}
