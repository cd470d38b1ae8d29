//! Places and polygons, in tables and in GeoJSON.

use metric_matching::data::{Format, MetricName, ReadOptions, ShapeKind};
use metric_matching::intersection::Overlap;
use metric_matching::{Matcher, io};
use serde_json::{Value, json};

use crate::harness::{assert_refused, plain, read, read_with};

/// From 30°30′ N, 10°15′ W to 59°30′ S on the same meridian: a quarter of a great circle.
const QUARTER: f64 = 6371.0088 * std::f64::consts::FRAC_PI_2;

#[test]
fn every_way_to_write_a_place_gives_the_same_distance() {
    let tables = [
        "name,lat,lon\nA,30.5N,10.25W\nB,59.5S,10.25W\n",
        "A,W 10.25,N 30.5\nB,W 10.25,S 59.5\n",
        "name,lat,lon\nA,30°30'N,10°15'W\nB,59°30'0\"S,10°15′ W\n",
        "name;latitude;longitude\nA;30 30 00 N;10 15 00 W\nB;-59,5;-10,25\n",
        "name,location,people\nA,\"30.5, -10.25\",900\nB,\"-59.5, -10.25\",5\n",
        "name,GPSLongitude,GPSLatitude,pop\nA,-10.25,30.5,9\nB,-10.25,-59.5,2\n",
        "name,lonlat\nA,\"(-10.25, 30.5)\"\nB,\"(-10.25, -59.5)\"\n",
        "name,where\nA,30°30'N 10°15'W\nB,59°30'S 10°15'W\n",
        "name,geom\nA,SRID=4326;POINT(-10.25 30.5)\nB,SRID=4326;POINT(-10.25 -59.5)\n",
    ];
    tables.into_iter().for_each(|text| _ = read(text).clearly_has(2, QUARTER).names("A,B"));
    read("geometry,pop\n\"c(-0.125, 51.5)\",34\n\"c(2.35, 48.85)\",51\n").warns("cannot be read");
    read("name,lat,ns,lon\nA,30.5,N,10.25\nB,59.5,S,10.25\n").warns("compass letters");
    assert_refused("lat,lon\n30.5N,10W\n59.5S,10N\n3N,4E\n", &plain(), "line 3, column lon");
}

#[test]
fn well_known_points_may_be_on_the_earth_or_in_a_plane() {
    let qgis =
        "WKT,fid,name,pop\n\"POINT (-10.25 30.5)\",1,A,900\n\"POINT (-10.25 -59.5)\",2,B,1211\n";
    read(qgis).has(2, QUARTER).warns("`metric` = l2");
    read_with(qgis, &plain().metric(MetricName::Haversine)).clearly_has(2, QUARTER);
    read_with(qgis, &plain().metric(MetricName::Lp(2.0))).clearly_has(2, 90.0);
    read("POINT Z (400000 5000000 1)\nPOINT Z (400003 5000000 5)\n").clearly_has(2, 5.0);
    read("name,geometry,len\nA,\"LINESTRING (0 0, 1 1)\",3\nB,\"LINESTRING (0 0, 2 1)\",4\n")
        .warns("LINESTRING");
    assert_refused(
        "g\nPOINT (1 2)\nPOINT (2 2)\nPOINT EMPTY\n",
        &plain(),
        "line 4, column g: this POINT is EMPTY",
    );
}

#[test]
fn polygons_of_one_part_are_read_and_others_refused_by_name() {
    let touching = |text: &str| {
        let dataset = io::read_bytes(text, &plain().shape(ShapeKind::Polygon))?;
        assert!(!dataset.notices().iter().any(|it| it.is_warning()), "{text}");
        dataset.overlap(None, &Overlap::new()).map(|it| (dataset.len(), it.pairs().to_vec()))
    };
    let with_floors = "id,x1,y1,x2,y2,x3,y3,floor,height\na,0,0,4,0,4,3,2,7\nb,1,3,2,3,2,4,1,4\n";
    assert_eq!(touching(with_floors), Ok((2, vec![])));
    let (near, far) = ("POLYGON ((1 1,3 1,3 3,1 1))", "POLYGON ((8 1,9 1,9 3,8 1))");
    for first in [
        "MULTIPOLYGON (((0 0,2 0,2 2,0 0)))",
        "POLYGON Z ((0 0 7,2 0 7,2 2 7,0 0 7))",
        "polygon((0 0 7,2 0 7,2 2 7))",
    ] {
        let bare = format!("{first}\n{far}\n{near}\n");
        let table = format!("WKT,fid,area\n\"{first}\",1,2.5\n\"{far}\",2,1\n\"{near}\",3,2\n");
        let unquoted = format!("A,{first}\nB,{far}\nC,{near}\n");
        for text in [bare, table, unquoted] {
            assert_eq!(touching(&text), Ok((3, vec![(0, 2)])), "{text}");
        }
    }
    for (first, words) in [
        ("MULTIPOLYGON (((0 0,2 0,2 2,0 0)),((5 5,6 5,6 6,5 5)))", "MULTIPOLYGON has 2 parts"),
        ("POLYGON ((0 0,4 0,4 4,0 0),(2 1,3 1,3 2,2 1))", "has a hole"),
        ("LINESTRING (0 0,1 1)", "a LINESTRING, not a POLYGON"),
        ("GEOMETRYCOLLECTION (POINT (1 1))", "a GEOMETRYCOLLECTION"),
        ("POLYGON EMPTY", "is EMPTY"),
    ] {
        let error = touching(&format!("name,geometry\nA,\"{first}\"\nB,\"{near}\"\n")).unwrap_err();
        assert!(error.line() == Some(2) && error.to_string().contains(words), "{error}");
    }
}

fn collection(geometries: &[Value]) -> Value {
    let feature = |(at, geometry): (usize, &Value)| {
        let properties = json!({"name": format!("P{at}"), "pop": 100 * at, "site": "a"});
        json!({"type": "Feature", "id": at, "properties": properties, "geometry": geometry})
    };
    json!({"type": "FeatureCollection", "features": geometries.iter().enumerate().map(feature).collect::<Vec<_>>()})
}

fn point(east: f64, north: f64) -> Value {
    json!({"type": "Point", "coordinates": [east, north]})
}

#[test]
fn geojson_points_are_places_with_properties() {
    let mut places = collection(&[point(-10.25, 30.5), point(-10.25, -59.5)]);
    read(places.to_string()).clearly_has(2, QUARTER).names("P0,P1");
    read_with(places.to_string(), &plain().columns(["pop"]).group("site")).clearly_has(2, 100.0);
    read(format!("{}\n{}\n", places["features"][0], places["features"][1])).clearly_has(2, QUARTER);
    let records = [0, 1].map(|it| format!("\u{1e}{}\n", places["features"][it]));
    read(records.concat()).clearly_has(2, QUARTER);
    places["crs"] = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}});
    read(places.to_string()).has(2, 90.0).warns("may be degrees");

    let line = json!({"type": "LineString", "coordinates": [[0, 0], [1, 1]]});
    assert_refused(
        collection(&[point(0.0, 0.0), line]).to_string(),
        &plain(),
        "feature 2: this is a LineString",
    );
    assert_refused(
        collection(&[Value::Null]).to_string(),
        &plain(),
        "feature 1: it has no geometry",
    );
    assert_refused(collection(&[point(5.0, 95.0)]).to_string(), &plain(), "not a latitude");
    assert_refused(r#"{"type": "FeatureCollection", "features": ["#, &plain(), "not valid GeoJSON");
}

#[test]
fn pairs_of_places_are_written_as_lines() {
    let map = |text: &str, options: ReadOptions| {
        let (dataset, mut bytes) = (io::read_bytes(text, &options).unwrap(), Vec::new());
        dataset.solve(&Matcher::new()).unwrap().write(Format::GeoJson, &mut bytes)?;
        std::io::Result::Ok(serde_json::from_slice::<Value>(&bytes).unwrap()["features"].take())
    };
    let towns = "name,lat,lon,age\nA,1,2,30\nB,3,2,80\nC,10,179,31\nD,20,181,81\nE,-80,0,55\n";
    let features = map(towns, plain()).unwrap();
    assert_eq!(
        features[0]["geometry"],
        json!({"type": "LineString", "coordinates": [[2.0, 1.0], [2.0, 3.0]]})
    );
    let halves = json!([[[179.0, 10.0], [180.0, 15.0]], [[-180.0, 15.0], [-179.0, 20.0]]]);
    assert_eq!(features[1]["geometry"]["coordinates"], halves);
    assert_eq!(
        features[2]["properties"],
        json!({"id_a": "E", "id_b": null, "distance": null, "row_a": 4, "row_b": null})
    );
    assert_eq!(map(towns, plain().columns(["age"])).unwrap()[0]["properties"]["id_b"], "C");
    assert!(map("x,y\n1,2\n3,4\n", plain()).unwrap_err().to_string().contains("needs places"));
}

#[test]
fn a_coordinate_system_is_heeded_however_it_is_written() {
    let point = |x: f64, y: f64| json!({"type": "Point", "coordinates": [x, y]});
    let feature =
        |geometry: Value| json!({"type": "Feature", "properties": {}, "geometry": geometry});
    let named = |name: &str| json!({"type": "name", "properties": {"name": name}});
    let collection = |crs: Value, points: [Value; 2]| {
        json!({"type": "FeatureCollection", "crs": crs, "features": points.map(feature)})
            .to_string()
    };
    let (near, far) = ([point(1.0, 2.0), point(4.0, 6.0)], [point(1.0, 200.0), point(4.0, 204.0)]);
    for crs in [
        named("http://www.opengis.net/def/crs/EPSG/0/3857"),
        named("EPSG:4547"),
        json!({"type": "EPSG", "properties": {"code": 3857}}),
    ] {
        read(collection(crs.clone(), far.clone())).clearly_has(2, 5.0);
        read(collection(crs, near.clone())).has(2, 5.0).warns("may be degrees");
    }
    let own = |mut object: Value| {
        object["crs"] = named("EPSG:3857");
        object
    };
    read(collection(Value::Null, far.clone().map(own))).clearly_has(2, 5.0);
    read(far.map(|it| own(feature(it)).to_string()).join("\n")).clearly_has(2, 5.0);

    let meridian = [point(-10.25, 30.5), point(-10.25, -59.5)];
    read(collection(named("urn:ogc:def:crs:OGC:1.3:CRS84"), meridian.clone()))
        .clearly_has(2, QUARTER);
    read(collection(named("local grid"), meridian))
        .has(2, QUARTER)
        .warns("read as places on the Earth");

    let mixed = collection(named("EPSG:3857"), near.clone()) + &collection(Value::Null, near);
    assert_refused(mixed, &plain(), "is 4326, but an earlier one is 3857");
    let mixed = "id,g\na,SRID=4326;POINT (1 2)\nb,SRID=3857;POINT (4 6)\n";
    assert_refused(mixed, &plain(), "line 3, column g: its coordinate system is 3857");
}

#[test]
fn a_fourth_coordinate_is_a_measure_and_no_direction() {
    read("id,g\na,POINT (0 200 0 50)\nb,POINT (1 202 2 90)\n").clearly_has(2, 3.0);
}

#[test]
fn a_geometry_in_a_title_is_skipped_with_it() {
    read("Centre: POINT (1 2)\nname,x,y\na,0,0\nb,3,4\n").has(2, 5.0).names("a,b");
}
