//! Parquet, gzip, JSON records, and the formats that are only named. PyArrow wrote the Parquet files.

use metric_matching::data::{InputKind, Missing};

use crate::harness::{assert_refused, plain, read, read_with, try_read};

const PACKED: &[u8] = include_bytes!("files/table.csv.gz");

#[test]
fn gzip_is_unpacked_whole_or_refused() {
    read(PACKED).clearly_has(2, 5.0).names("A,B");
    assert_refused(&PACKED[..PACKED.len() - 9], &plain(), "gzip file is damaged");
}

#[test]
#[cfg(feature = "parquet")]
fn parquet_columns_are_read_by_their_types() {
    let file = include_bytes!("files/types.parquet");
    for (columns, distance) in [
        ("small", 7.0),
        ("price", 2.5),
        ("day", 2.0),
        ("seen", 1.5),
        ("home.a,home.b", 5.0),
        ("vector.0,vector.1,vector.2", 3.0),
    ] {
        read_with(file, &plain().columns(columns.split(',')))
            .has(2, distance)
            .names("9223372036854775809,9223372036854775810")
            .warns("not read: tags");
    }
    assert_refused(file, &plain().columns(["single"]), "row 1, column single");
    read(include_bytes!("files/places.parquet")).clearly_has(2, 111.195_080_233_532_9).names("A,B");
    // Damage anywhere gives a reading or an error.
    for at in (4..file.len()).step_by(7) {
        let mut damaged = file.to_vec();
        damaged[at] ^= 0x55;
        drop(try_read(damaged, &plain().columns(["small"])));
    }
    assert_refused(&file[..file.len() - 1], &plain(), "Parquet file cannot be read");
}

#[test]
#[cfg(feature = "parquet")]
fn a_frame_in_parquet_keeps_its_index_durations_and_gaps() {
    let file = include_bytes!("files/frame.parquet");
    read_with(file, &plain().missing(Missing::Drop)).has(3, 52.25_f64.sqrt()).names("70,10,400");
    read_with(file, &plain().columns(["stay"])).has(3, 1.5).names("70,10,400");
    read_with(file, &plain().columns(["v.0", "v.1"]).missing(Missing::Drop)).has(3, 5.0);
}

#[test]
#[cfg(feature = "parquet")]
fn times_of_day_and_maps_are_not_measured_and_a_geometry_is_in_degrees_by_default() {
    let file = include_bytes!("files/logical.parquet");
    let found = read(file);
    assert!(found.warnings.ends_with("not read: scores") && found.warnings.lines().count() == 1);
    found.has(2, 111.195_080_233_532_9).names("A,B");
    assert_refused(file, &plain().columns(["opens"]), "opens");
}

#[test]
fn json_records_are_rows() {
    for records in [
        r#"[{"name": "A", "x": 0, "y": 0}, {"y": 4, "x": 3, "name": "B"}]"#,
        "{\"name\": \"A\", \"at\": {\"x\": 0, \"y\": 0}}\n{\"name\": \"B\", \"at\": {\"x\": 3, \"y\": 4}}",
        r#"[{"name": "A", "type": "shop", "v": [0, 0, 0]}, {"name": "B", "v": [3, 0, 4]}]"#,
    ] {
        read(records).clearly_has(2, 5.0).names("A,B");
    }
    let gapped = r#"[{"x": 0}, {"x": null}, {}, {"x": 5}]"#;
    assert_refused(gapped, &plain(), "row 1, column x");
    read_with(gapped, &plain().missing(Missing::Drop)).has(4, 5.0);
    assert_refused(r#"[{"x": 0, "x": 1}]"#, &plain(), "this key twice");
    assert_refused(r#"[{"x": 0}, 7]"#, &plain(), "is not an object");
    assert_refused(r#"{"x": {"0": 1, "1": 2}}"#, &plain(), "orient='records'");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let cases: [(&[u8], &str); 10] = [
        (b"r\x02\x01\0\x02\0", "Stata"),
        (b"<stata_dta><header>", "Stata"),
        (b"$FL2@(#) IBM SPSS", "SPSS"),
        (b"HEADER RECORD*******LIBRARY", "SAS"),
        (b"RDX3\nX\n\0\0", "RData"),
        (b"ply\r\nformat ascii 1.0\r\nend_header\r\n0 0\r\n1 1\r\n", "PLY"),
        (b"# .PCD v0.7\nVERSION 0.7\n1 2 3\n", "PCD"),
        (b"<?xml version='1.0'?>\n<!-- a -->\n<osm version='0.6'>", "OSM"),
        (b"<?xml version='1.0'?>\n<rows/>", "XML"),
        (b"SQLite format 3\0", "GeoPackage"),
    ];
    cases.into_iter().for_each(|(bytes, name)| assert_refused(bytes, &plain(), name));
}

#[test]
fn lists_that_look_like_points_are_not_misread() {
    read("a 0 1 40\na 1 2 30\na 2 3 70\n").clearly_has(4, 110.0);
    read("0 1 {}\n1 2 {}\n2 3 {}\n").clearly_has(4, 2.0);
    read("0 1 {'time': 3}\n2 3 {'time': 4}\n").has(4, 7.0).warns("\"time\"");
    read("p tw 4 3\n1 2\n2 3\n3 4\n").clearly_has(4, 2.0);
    let dist = "\"\",\"x\"\n\"1\",1\n\"2\",8\n\"3\",9\n\"4\",7\n\"5\",8\n\"6\",2\n";
    read(dist).warns("as pdist and dist give them");
    read_with(dist, &plain().input(InputKind::Matrix)).clearly_has(4, 3.0);
    read("osmid,y,x\n71,0.0,10.5\n95,1.0,10.5\n").clearly_has(2, 111.195_080_233_532_9);
    read("x\n9007199254740993\n9007199254740992\n").warns("rounded");
    read_with("x\n1\n\\N\n4\n", &plain().missing(Missing::Drop)).clearly_has(3, 3.0);
}
