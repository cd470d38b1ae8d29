//! `route` and `solve --network`: files of streets, the outputs and the certificates.

use serde_json::{Value, json};

use crate::harness::{Folder, Outcome, STOPS, STREETS, assert_close};

/// A square with a diagonal. The shortest closed walk repeats A–B and B–C.
const SQUARE: &str = "from,to,length\nA,B,1\nB,C,1\nC,D,2\nD,A,2\nA,C,5\n";
/// The length of a hundredth of a degree along the equator or a meridian.
const STEP_KM: f64 = 1.111950802335329;

fn route(content: &str, flags: &str) -> Outcome {
    Folder::new().with("in", content).run(&format!("route in --format json {flags}"))
}

fn length(outcome: Outcome) -> f64 {
    outcome.json()["length"].as_f64().unwrap()
}

/// A cross whose two lines share a point in their middles.
fn cross() -> String {
    let line = |name: &str, coordinates: Value| json!({"type": "Feature", "properties": {"name": name}, "geometry": {"type": "LineString", "coordinates": coordinates}});
    let features = [
        line("007", json!([[-0.01, 0], [0, 0], [0.005, 0], [0.01, 0]])),
        line("B & C", json!([[0, -0.01], [0, 0, 12], [0, 0.01]])),
    ];
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

#[test]
fn a_route_is_closed_or_runs_between_its_ends() {
    let found = route(SQUARE, "--from B").json();
    assert_eq!([&found["length"], &found["repeated"], &found["lower_bound"]], [13.0, 2.0, 13.0]);
    assert_eq!(
        (&found["optimal"], &found["ids"], &found["warnings"]),
        (&json!(true), &json!(["A", "B", "C", "D"]), &json!([]))
    );
    assert_eq!([&found["steps"][0][0], &found["steps"][6][1]], [1, 1]);
    assert_eq!(length(route(SQUARE, "--from A --to C")), 11.0);
    route(SQUARE, "--from A --to Z").fails(1, "--to: the network has no vertex \"Z\"");
    route(SQUARE, "--to A").fails(2, "--from");
    route(&format!("{SQUARE}X,Y,1\n"), "--from A --to X").fails(1, "no path leads there");
}

#[test]
fn the_csv_keeps_names_and_the_users_columns() {
    let folder = Folder::new().with(
        "in.csv",
        "u,v,length,step,name\n007,1.10,2,x,\"High St, west\"\n1.10,1.1,0,y,=Lane\n",
    );
    let expected = "walk,step,from,to,length,edge,repeat,edge_step,name\n1,1,007,1.10,2,0,false,x,\"High St, west\"\n1,2,1.10,1.1,0,1,false,y,'=Lane\n1,3,1.1,1.10,0,1,true,y,'=Lane\n";
    assert_eq!(folder.run("route in.csv --from 007 --to 1.10").ok().stdout, expected);
}

#[test]
fn loops_parallel_streets_and_pieces_are_all_walked() {
    let found = route(&format!("{SQUARE}A,C,3\nB,B,4\nX,Y,1\n"), "")
        .says("warning: no street connects the 2 pieces")
        .json();
    assert_eq!((&found["length"], &found["walks"]), (&json!(20.0), &json!([0, 7])));
    assert_eq!(length(route("3 3\n0 1 2\n1 1 5\n1 2 0\n", "")), 9.0);
    assert_eq!(length(route("", "")), 0.0);
    route(&SQUARE.replace(",5", ",-5"), "")
        .fails(1, "line 6, column length: the length -5 is negative");
    route(&SQUARE.replace(",5", ","), "").fails(1, "line 6, column length");
    route("a,b,length\n1,2,far\n", "").fails(1, "two ends and a length");
    route("from,to,length,length_km\nA,B,1000,1\n", "").says("but others may be meant").ok();
}

#[test]
fn a_street_that_is_listed_both_ways_counts_once() {
    let osmnx = "u,v,key,osmid,oneway,reversed,length\n1,2,0,7,False,False,3.5\n2,1,0,7,False,True,3.5\n2,3,0,8,True,False,1\n3,2,0,9,True,False,1\n1,1,0,5,False,False,2\n1,1,1,5,False,True,2\n";
    assert_eq!(length(route(osmnx, "").says("marks 2 as one-way")), 11.0);
    let dimacs = "c streets\np sp 3 4\na 1 2 3\na 2 1 3\na 2 3 4\na 3 2 4\n";
    assert_eq!(length(route(dimacs, "--from 1 --to 3")), 7.0);
    assert_eq!(length(route(dimacs, "--from 1 --to 3 --listed once")), 21.0);
    assert_eq!(
        length(route(&format!("{SQUARE}C,A,5\n"), "").says("warning").says("--listed twice")),
        16.0
    );
    let hills = "from,to,minutes\nA,B,10\nB,A,20\n";
    route(hills, "").says("--symmetrize mean").ok();
    assert_eq!(length(route(hills, "--from A --to B --symmetrize mean")), 15.0);
}

#[test]
fn required_streets_are_exact_only_if_connected() {
    let marked = |marks: [&str; 5]| {
        SQUARE
            .lines()
            .zip(["must"].iter().chain(&marks))
            .map(|(line, mark)| format!("{line},{mark}\n"))
            .collect::<String>()
    };
    let found = route(&marked(["0", "no", "", "FALSE", "yes"]), "--required must").json();
    assert_eq!(
        (&found["length"], &found["repeated"], &found["optimal"]),
        (&json!(7.0), &json!(0.0), &json!(true))
    );
    route(&marked(["1", "1", "maybe", "1", "1"]), "--required must")
        .fails(1, "line 4, column must");
    let found = route(STREETS, "--required paved").says("are not connected").json();
    assert!(found["optimal"] == false && found["lower_bound"].as_f64() < found["length"].as_f64());
}

#[test]
fn lines_are_joined_at_shared_points_and_make_maps() {
    let folder = Folder::new().with("in", cross());
    let found = folder
        .run("route in --from 0,-0.011 --format json --gpx out.gpx --svg out.svg")
        .says("is taken for vertex")
        .json();
    assert_close(found["length"].as_f64().unwrap(), 8.0 * STEP_KM);
    let gpx = folder.read("out.gpx");
    assert!(
        gpx.contains("<trkseg>\n<trkpt lat=\"0\" lon=\"-0.01\"/>")
            && gpx.matches("<trkpt").count() == 11,
        "{gpx}"
    );
    assert!(folder.read("out.svg").contains("walked again"));
    let map = folder.run("route in --from 0,-0.01 --format geojson").json();
    let first = &map["features"][0];
    assert_eq!(
        (
            &first["properties"]["name"],
            &first["properties"]["from"],
            &first["geometry"]["coordinates"]
        ),
        (&json!("007"), &json!("0"), &json!([[-0.01, 0.0], [0.0, 0.0]]))
    );
    Folder::new().with("in", SQUARE).run("route in --gpx out.gpx").fails(2, "--gpx needs places");
    assert_eq!(length(route("wkt\n\"LINESTRING (0 0, 300 400)\"\n", "")), 1000.0);
}

#[test]
fn a_line_may_run_against_its_ends() {
    let table = "u,v,length,geometry\na,b,1,\"LINESTRING (2 0, 1.5 1, 1 0)\"\nb,c,1,\"LINESTRING (2 0, 3 0)\"\n";
    let map =
        Folder::new().with("in", table).run("route in --from a --to c --format geojson").json();
    assert_eq!(
        map["features"][0]["geometry"]["coordinates"],
        json!([[1.0, 0.0], [1.5, 1.0], [2.0, 0.0]])
    );
}

#[test]
fn stops_are_named_or_snap_to_the_nearest_vertex() {
    let solve = |stops: &str, network: &str, flags: &str| {
        Folder::new()
            .with("stops", stops)
            .with("net", network)
            .run(&format!("solve stops --network net --format json {flags}"))
    };
    for stops in ["A\nC\n", "junction\nA\nC\n", "name,node\nInn,A\nMill,C\n"] {
        let found = solve(stops, SQUARE, "").json();
        assert_eq!(
            (&found["weight"], &found["paths"], &found["warnings"]),
            (&json!(2.0), &json!([[0, 1]]), &json!([])),
            "{stops}"
        );
    }
    assert_eq!(solve("A\nD\nB\nD\nC\n", SQUARE, "").says("one row is unpaired").weight(), 1.0);
    solve("A\nQ\n", SQUARE, "")
        .fails(1, "stops: line 2, column 1: the network has no vertex \"Q\"");
    solve("lat,lon\n0.5,0.5\n", SQUARE, "").fails(1, "no coordinates");
    solve("A\nC\n", SQUARE, "--max-distance 1").fails(2, "--max-distance");
    solve("A\nC\n", SQUARE, "--power 2").fails(2, "--power");
    let snapped = solve("name,lon,lat\nP,0.02,0.0\nQ,0.0,0.0101\n", &cross(), "")
        .says("the farthest, at line 2, moved 1.1119508 km");
    assert_close(snapped.weight(), 2.0 * STEP_KM);
}

#[test]
fn numbered_stops_are_found_however_they_are_written() {
    let road = "1.0e+00 2.0e+00 1\n2.0e+00 3.0e+00 2\n3.0e+00 0.0e+00 4\n";
    let folder = |stops: &str| Folder::new().with("stops", stops).with("net", road);
    for stops in [
        "2.0\n3.0\n",
        "2.000e+00\n3.000e+00\n",
        "\"\",\"x\"\n\"1\",2\n\"2\",3\n",
        "name,location,demand\na,2,1\nb,3,1\n",
    ] {
        let folder = folder(stops);
        assert_eq!(
            folder.run("solve stops --network net --format json --certificate proof").weight(),
            2.0,
            "{stops}"
        );
        folder.run("verify stops net proof").ok();
    }
    folder(",location\n0,2\n1,88\n").run("solve stops --network net").fails(1, "no vertex \"88\"");
    folder("at,demand\n2,1\n88,1\n")
        .run("solve stops --network net")
        .says("all name vertices")
        .ok();
    folder("0\n2\n3\n").run("solve stops --network net").says("may be the header").ok();
    assert_eq!(length(route(road, "--from 1 --to 0")), 7.0);
    let with_ends = cross().replacen("\"name\"", "\"u\":7,\"v\":3,\"length\":5,\"name\"", 2);
    assert_eq!(length(route(&with_ends, "--from 3")), 10.0);
    route(",A,B,C\nA,0,3,5\nB,3,0,4\nC,5,4,0\n", "").fails(1, "this is a matrix");
    route("from_lat,from_lon,to_lat,to_lon,length\n52.1,13.1,52.1,13.2,3\n", "")
        .fails(1, "no ends");
}

#[test]
fn certificates_on_streets_verify_until_anything_changes() {
    let folder = Folder::new().with("streets", STREETS).with("stops", STOPS).with("lines", cross());
    let folder = folder
        .with("route", include_str!("version-2/route.json"))
        .with("paths", include_str!("version-2/paths.json"));
    folder.run("verify streets route --svg route.svg").ok().says("not proved optimal");
    folder
        .run("verify stops paths --network streets --svg paths.svg")
        .ok()
        .says(", proved optimal");
    for (command, files) in [
        ("route streets", "streets"),
        ("route lines --from 0 --to 1", "lines"),
        ("solve stops --network streets", "stops streets"),
    ] {
        folder.run(&format!("{command} --certificate new")).ok();
        folder.run(&format!("verify {files} new")).ok().says(", proved optimal");
    }
    let mut proof: Value = serde_json::from_str(&folder.read("route")).unwrap();
    proof["claim"]["route"]["optimal"] = json!(true);
    let folder = folder.with("forged", proof.to_string());
    folder.run("verify streets forged").fails(1, "but not that");
    folder
        .with("streets", STREETS.replacen(",yes,", ",no,", 1))
        .run("verify streets route")
        .fails(1, "another input");
}

#[test]
fn skipping_a_title_does_not_turn_the_rest_into_binary_data() {
    // The control characters are a large share of the file only once its title is gone.
    let title = "A survey of the lanes. ".repeat(9);
    let folder = Folder::new().with("in", format!("{title}\n\nfrom,to,length\nA\x01,B\x01,1\n"));
    assert_eq!(length(folder.run("route in --format json --certificate proof")), 2.0);
    folder.run("verify in proof").ok().says("proved optimal");
}

#[test]
fn a_certificate_verifies_although_titles_swayed_the_reading() {
    let folder = Folder::new().with("in", "x3\na 3 3 z7\n33 a t3\nan 3 3 4\n");
    assert_eq!(length(folder.run("route in --format json --certificate proof")), 4.0);
    folder.run("verify in proof").ok().says("proved optimal");
}
