//! Delimited text, clean and as people save it.

use serde_json::json;

use crate::harness::{Folder, TOWNS, assert_close, solve};

const CLEAN: &str = "id,x,y\nAé,0.5,0\nB,10,10.5\nC,3.5,4\nD,16,18.5\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn a_messy_file_gives_the_same_answer_as_a_clean_one() {
    let texts = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n  \n,,\n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', ", "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', " ").replace('.', ","),
        CLEAN.replace("id,x,y", "ID , X , Y"),
        CLEAN.replace("id,x,y", "Where,,Size\nid,x,y"),
        CLEAN.replace("id,x,y", "id,x,y\n,(km),(km)"),
        CLEAN.replace("id,x,y\n", ""),
        CLEAN.replace("id,x,y", "# id,x,y"),
        CLEAN.replace("id,x,y", "x,y"),
        CLEAN.replace("id,x,y", "name,2019,2020"),
        CLEAN.replace("B,", "# a remark\nB,"),
        CLEAN.trim_end().to_owned(),
        format!("Survey of 2020\n\n{CLEAN}"),
        format!("Survey, by site,,\n,,\n{CLEAN}"),
        format!("Trial 7 2020 first visit\n\n{}", CLEAN.replace(',', " ")),
        format!("Rows:,4\nUnit:,km\n{CLEAN}"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("```csv\n{CLEAN}```\n"),
        format!("{CLEAN}Total,30,33\n"),
        format!("{CLEAN}\u{1a}"),
        format!("\"{}", CLEAN.replace(',', "\", \"").replace('\n', "\"\n\"")).trim_end_matches('"').into(),
        ",id,x,y\n0,Aé,0.5,0\n1,B,10,10.5\n2,C,3.5,4\n3,D,16,18.5\n".into(),
        "\"\",\"id\",\"x\",\"y\"\n\"1\",Aé,0.5,0\n\"2\",B,10,10.5\n\"3\",C,3.5,4\n\"4\",D,16,18.5\n".into(),
        "id,x,y\nAé,\"0,5\",0\nB,10,\"10,5\"\nC,\"3,5\",4\nD,16,\"18,5\"\n".into(),
        "| id | x | y |\n|---|---|---|\n| Aé | 0.5 | 0 |\n| B | 10 | 10.5 |\n| C | 3.5 | 4 |\n| D | 16 | 18.5 |\n".into(),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
    ];
    let mut misread = Vec::new();
    for bytes in texts.into_iter().map(String::into_bytes).chain(encoded) {
        let outcome = solve(&bytes, "");
        let answer: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap_or_default();
        let found = json!([answer["pairs"], answer["weight"], answer["ids"]]);
        if found != json!([[[0, 2], [1, 3]], 15.0, ["Aé", "B", "C", "D"]]) {
            misread.push((String::from_utf8_lossy(&bytes).into_owned(), outcome));
        }
    }
    assert!(misread.is_empty(), "{misread:#?}");
}

#[test]
fn an_index_is_not_a_coordinate() {
    let rows = |first: usize| -> String {
        (0..6).map(|at| format!("{},{}.5,0.5\n", at + first, at % 3 * 10)).collect()
    };
    for header in
        [",0,1\n", "Unnamed: 0,a,b\n", "patient_id,a,b\n", "a,b\n", "case,a,b\n", "X,a,b\n", ""]
    {
        for first in [0, 1] {
            assert_eq!(solve(format!("{header}{}", rows(first)), "").weight(), 0.0, "{header}");
        }
    }
    assert_eq!(solve("zip,x\n01234,1\n90210,3\n", "").weight(), 2.0);
    assert_eq!(solve("\"x\"\n\"1\" 5\n\"2\" 7\n", "").weight(), 2.0);
    assert_eq!(solve("town,x\nA,1\nA,2\n7,3\n", "").json()["ids"], json!(["A", "A", "7"]));
    assert_eq!(solve(format!("a,b,c\n{}", rows(1)), "").says("counts the rows").weight(), 9.0);
    assert_eq!(solve(rows(1), "--columns 1").weight(), 3.0);
    assert_eq!(solve(format!("x,y,z\n{}", rows(1)), "").weight(), 9.0);
}

#[test]
fn few_points_are_not_taken_for_a_matrix_or_a_header() {
    let cases = [
        ("", 0, 0.0),
        ("1,2\n", 1, 0.0),
        ("0,0\n3,4\n", 2, 5.0),
        ("0,1\n1,0\n", 2, 2f64.sqrt()),
        ("5\n7\n", 2, 2.0),
        ("age\n5\n7\n", 2, 2.0),
        ("0,0,0\n1,0,0\n0,5,0\n", 3, 1.0),
        ("0,0,0\n0,0,0\n0,0,0\n", 3, 0.0),
        ("0,0\n1,0\n2,0\n3,0\n", 4, 2.0),
        ("0,0,0\n1,0,0\n2,0,0\n3,0,0\n4,0,0\n5,0,0\n", 6, 3.0),
        ("1e200,0\n-1e200,0\n", 2, 2e200),
        ("1e-200,0\n3e-200,0\n", 2, 2e-200),
    ];
    for (text, points, weight) in cases {
        let answer = solve(text, "").json();
        assert_eq!(answer["points"], points, "{text}");
        assert_close(answer["weight"].as_f64().unwrap(), weight);
    }
}

#[test]
fn a_fault_is_named_by_line_and_column() {
    let cases = [
        ("x,y\n1,2\n3,\n5,6\n", "line 3, column y: the cell is empty"),
        ("x,y\n1,2\n\n3,abc\n", "line 4, column y: \"abc\" is not a number"),
        ("a,b\n1,NA\n3,NA\n5,NA\n7,8\n", "line 2, column b: \"NA\""),
        ("1,2\nNaN,4\n", "line 2, column 1: \"NaN\" is not a finite number"),
        ("1,2\n3,-inf\n", "line 2, column 2"),
        ("1,2\n3,abc\n4,def\n", "line 2, column 2"),
        ("1,x2y\n3,4\n5,6\n", "line 1, column 2"),
        ("NA,NA\n3,4\n5,6\n", "line 1, column 1"),
        ("A,,\nB,3,4\nC,5,6\n", "line 1, column 2"),
        ("1,2\n3,4\n#N/A,6\n", "line 3, column 1"),
        ("1,2\n3,1e300\n", "past the limit of 1e290"),
        ("1,2\n3,4,5\n6,7\n8,9\n", "line 2: this row has 3 cells, but other rows have 2"),
        ("1,2\n3\n", "line 2: this row has 1 cell"),
        ("1,2\n3,\n", "line 2, column 2: the cell is empty"),
        ("0,0\n1,1,1\n", "line 2: this row has 3 cells"),
        ("a,b\n1,2\n3,\n", "line 3, column b"),
        ("1,2\n3,4\n5\n6,7\n", "line 3: this row has 1 cell"),
        ("1,2\n3,4\n5,6\n7\n", "line 4: this row has 1 cell"),
        ("1\n2,3\n4,5\n6,7\n", "line 1: this row has 1 cell"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 2: this row has 4 cells, but the header has 2"),
        ("id,x\n\"a\nb\",1\nc,?\n", "line 4, column x"),
        ("id,x\na,1\n\"b,2\nc,3\n", "line 3: a quote opens here"),
        ("size\n1,5\n2,5\n", "or one with a decimal comma"),
        ("id\tx\na\t1,234\nb\t5,678\n", "may mark decimals or thousands"),
        ("lat,lon\n10,20\n\n95,20\n", "line 4, column lat: 95.0 is not a latitude"),
        ("a_lat,a_lon,b_lat,b_lon\n1,2,3,4\n", "pick two with --columns"),
        ("x,y\n", "no row of data is found"),
        ("apple\npear\n", "--metric levenshtein"),
        ("PK\u{3}\u{4}", "save the sheet as CSV"),
    ];
    for (text, message) in cases {
        solve(text, "").fails(1, message);
    }
    solve(CLEAN, "--columns x,z").fails(1, "no column \"z\"; the columns are id, x, y");
    solve("a,a\n1,2\n", "--columns a").fails(1, "columns 1 and 2 are both named");
    solve("1,2\n0,0\n", "--metric angular").fails(1, "line 2: a zero vector");
    solve("1,".repeat(100_001), "").fails(1, "the limit of 100000 columns");
    solve("1".repeat(17 << 20), "--delimiter comma").fails(1, "bytes in a line");
}

#[test]
fn options_settle_what_a_file_leaves_open() {
    assert_eq!(solve("id\tx\na\t1,250\nb\t5,750\n", "--decimal comma").weight(), 4.5);
    assert_eq!(solve("id\tx\na\t1,250\nb\t5,750\n", "--decimal point").weight(), 4500.0);
    assert_eq!(solve("size\n1,5\n2,5\n", "--delimiter semicolon").weight(), 1.0);
    assert_eq!(solve("7,8\n0,0\n3,4\n", "--header").weight(), 5.0);
    assert_eq!(solve("x,y\n-,-\n0,0\n3,4\nmean,2\n", "--skip-lines 2,5").weight(), 5.0);
    assert_eq!(solve("9,0,0\n7,3,4\n", "--id 1").json()["ids"], json!(["9", "7"]));
    assert_eq!(solve("9,0,0\n7,3,4\n", "--columns 2-3").weight(), 5.0);
    let cyrillic = b"id,x\n\xc0,1\n\xc1,2\n";
    assert_eq!(solve(cyrillic, "--encoding windows-1251").json()["ids"], json!(["А", "Б"]));
    solve(cyrillic, "").ok().says("Windows-1252");
}

#[test]
fn latitude_and_longitude_mean_haversine_in_either_order() {
    let quarter = 6371.0088 * std::f64::consts::FRAC_PI_2;
    for text in ["lat,lon,people\n0,10,5\n0,100,7\n", "Longitude (°),LATITUDE\n10,0\n100,0\n"] {
        assert_close(solve(text, "").says("haversine").weight(), quarter);
    }
    assert_close(solve("x,y\n10,0\n100,0\n", "--metric haversine").weight(), quarter);
    assert_eq!(solve("lat,lon\n0,10\n0,100\n", "--metric l2").weight(), 90.0);
    solve(TOWNS, "")
        .ok()
        .says("columns lat, lon; ids from column name")
        .says("not measured: country");
}

#[test]
fn each_metric_is_reached() {
    let weight = |text, metric| solve(text, &format!("--metric {metric}")).weight();
    for (metric, expected) in [("l1", 7.0), ("l2", 5.0), ("linf", 4.0), ("lp:3", 91f64.cbrt())] {
        assert_close(weight("0,0\n3,4\n", metric), expected);
    }
    assert_close(weight("2,0\n0,5\n", "angular"), std::f64::consts::FRAC_PI_2);
    assert_close(weight("2,0\n3,4\n", "cosine"), 0.4);
    assert_close(weight("2,0\n3,4\n", "cityblock"), 5.0);
    assert_close(weight("0\n10\n", "mahalanobis"), 2f64.sqrt());
    solve("a,b,c\n1,5,2\n2,5,4\n4,5,8\n", "-m mahalanobis")
        .ok()
        .says("collinear with earlier ones: b, c");
    assert_eq!(weight("0011\n0111\n", "hamming"), 1.0);
    assert_eq!(weight("1,0,2\n1.0,1,3\n", "hamming"), 2.0);
    assert_eq!(weight("id,eye,hair\n1,blue,red\n2,blue,dark\n", "hamming"), 1.0);
    solve("0011\n011\n", "-m hamming").fails(1, "line 2: its length is 3");
}

#[test]
fn texts_are_lines_or_a_column_and_count_characters() {
    let weight = |text, flags| solve(text, &format!("--metric levenshtein {flags}")).weight();
    assert_eq!(weight("café\ncafe\n", ""), 1.0);
    assert_eq!(weight("café\ncafe\u{301}\n", ""), 0.0);
    assert_eq!(weight("Smith, Jo\nSmyth, Jo\n", ""), 1.0);
    assert_eq!(weight("id,name\n1,kitten\n2,sitting\n", ""), 3.0);
    assert_eq!(weight("a,b\nx,kitten\ny,sitting\n", "--columns b"), 3.0);
    assert_eq!(weight("town\nNew York\nNewark\n", "--columns town"), 3.0);
    let folder = Folder::new().with("a.csv", "word\nab\nac\n").with("b.csv", "ab\nac\n");
    for name in ["a.csv", "b.csv"] {
        assert_eq!(folder.run(&format!("solve {name} -m levenshtein --format json")).weight(), 1.0);
    }
}

#[test]
fn a_file_of_many_chunks_keeps_its_rows_and_lines() {
    let note = format!("\"{}\"", "a,\n".repeat(40));
    let rows: String =
        (0..6000).map(|at| format!("r{at},{note},{}\n", at / 2 * 5 + at % 2)).collect();
    let answer = solve(format!("id,note,x\n{rows}"), "").json();
    assert_eq!((&answer["weight"], &answer["ids"][5999]), (&json!(3000.0), &json!("r5999")));
    solve(format!("id,note,x\n{rows}last,,oops\n"), "").fails(1, "line 246002, column x");

    let plain = "10.5,20.25\n".repeat(60_000);
    solve(format!("lat,lon\n{plain}\n91,0\n"), "").fails(1, "line 60003, column lat");
    solve(format!("a,b\n{}2,3\n", "1,\n".repeat(1000)), "").fails(1, "line 2, column b");
}
