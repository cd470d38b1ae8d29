//! Files of pairs that must not meet. The best pairs weigh 30, or 210 if either is forbidden.

use metric_matching::data::{Format, InputError, ReadOptions};
use metric_matching::{Matcher, io};
use tempfile::NamedTempFile;

use crate::harness::{Reading, plain};

const NAMED: &str = "name,rating\nP1,1500\nP2,1510\nP3,1600\nP4,1620\n";
const NUMBERED: &str = "id,rating\n1,1500\n2,1510\n3,1600\n4,1620\n";

fn forbid_with(
    players: &str,
    history: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<Reading, InputError> {
    let (mut dataset, file) = (io::read_bytes(players, &plain())?, NamedTempFile::new().unwrap());
    std::fs::write(&file, &history).unwrap();
    io::read_forbidden(&file, options, &mut dataset)?;
    Ok(Reading { input: String::from_utf8_lossy(history.as_ref()).into(), ..Reading::of(&dataset) })
}

#[track_caller]
fn forbid(players: &str, history: impl AsRef<[u8]>) -> Reading {
    forbid_with(players, history, &plain()).unwrap()
}

#[test]
fn the_two_columns_of_ids_are_found_and_named() {
    for (players, history, columns) in [
        (NAMED, "round,white,black\n1,P1,P2\n", "white, black"),
        (NAMED, "1,P1,P2,1-0\n1,P3,P4,0-1\n", "2, 3"),
        (NAMED, "date;home;away;winner\n2020-01-01;P1;P2;P1\n", "home, away"),
        (NAMED, "winner,loser,round\nP1,P2,1\n", "winner, loser"),
        (NAMED, "P1 vs P2\nP3 vs P4\n", "1, 3"),
        (NUMBERED, "game,white,black\n1,3,4\n", "white, black"),
        (NUMBERED, ",0,1\n0,3,4\n", "0, 1"),
    ] {
        forbid(players, history)
            .clearly_has(4, 210.0)
            .notes(&format!("read from columns {columns}"));
    }
}

#[test]
fn a_history_may_go_by_names_where_the_ids_are_numbers() {
    let players = "id,name,rating\n1,Ada,1500\n2,Bob,1510\n3,Cy,1600\n4,Dee,1620\n";
    for history in
        ["round,board,white,black\n1,3,Ada,Bob\n", "HomeTeam,AwayTeam,FTHG,FTAG\nAda,Bob,3,1\n"]
    {
        forbid(players, history).clearly_has(4, 210.0);
        assert!(forbid_with(NUMBERED, history, &plain()).is_err());
    }
    forbid(NUMBERED, "Ada,Bob,3,1\n").warns("name no row");
    for slip in ["Ada,Bobb\nAda,Cy\n", "Ada,Bob;Dee\nAda,Cy\n"] {
        forbid(&players.replace("id,", "no,"), slip).warns("but \"Bob\" is");
    }
}

#[test]
fn three_columns_of_ids_are_a_close_call() {
    let history = "tour,blancs,noirs\n1,3,4\n";
    forbid(NUMBERED, history).has(4, 210.0).warns("`forbid_columns`");
    forbid_with(NUMBERED, history, &plain().columns(["Tour", "3"])).unwrap().clearly_has(4, 30.0);
    let error = forbid_with(NUMBERED, "2,3,4\n", &plain()).unwrap_err();
    assert!(error.to_string().contains("`forbid_columns`"), "{error}");
}

#[test]
fn byes_and_people_who_have_left_are_passed_over() {
    let reading = forbid(NAMED, "id_a,id_b\nP1,P2\nP3,P9\nP4,BYE\nP4,\n").clearly_has(4, 210.0);
    reading.notes("2 byes").notes("the input lacks: \"P9\"");
    forbid(NAMED, "Round 1\nP1,P2\nRound 2\nP4\n").clearly_has(4, 210.0);
    forbid(NAMED, "P1,P8\nP2,P9\n").has(4, 30.0).warns("passed over 2 pairs");
    forbid(NAMED, " p1 ,P2\n").clearly_has(4, 210.0).notes("\"p1\" is taken for \"P1\"");
    forbid(&NAMED.replace("P1", "Marion"), "Mariom,P2\nP2,P3\n").warns("but \"Marion\" is");
    assert!(
        forbid_with(NAMED, "1,2\n3,4\n", &plain())
            .unwrap_err()
            .to_string()
            .contains("any of the ids")
    );
}

#[test]
fn the_first_line_is_a_pair_if_it_names_a_row() {
    for history in ["P1,P2\nP1,P3\n", "P1\tP2\n", "P2;P1", "\u{feff}P1 P2\r\n", "P9,P3\nP1,P2\n"] {
        forbid(NAMED, history).clearly_has(4, 210.0);
    }
    forbid(NAMED, "P8,P9\nP1,P2\n").clearly_has(4, 210.0).notes("lacks: \"P8\", \"P9\"");
    forbid(&NAMED.replace("P1", "name").replace("P2", "id"), "name,id\n").has(4, 210.0);
    forbid(NAMED, "white,black\n").clearly_has(4, 30.0);
}

#[test]
fn every_result_of_ours_is_accepted_even_with_namesakes() {
    let shops = "name,lat,lon\nAlder,0,0\n=Birch,0,1\n#3 Cedar,0,10\nAlder,0,12\n";
    let degree = 6371.0088_f64.to_radians();
    let dataset = io::read_bytes(shops, &plain()).unwrap();
    for format in [Format::Csv, Format::Json, Format::GeoJson] {
        let mut result = Vec::new();
        dataset.solve(&Matcher::new()).unwrap().write(format, &mut result).unwrap();
        forbid(shops, &result).clearly_has(4, 21.0 * degree);
        forbid(shops, result.repeat(2)).clearly_has(4, 21.0 * degree);
        let moved = shops.replacen('\n', "\nElm,0,50\nFir,0,51\n", 1);
        forbid(&moved, &result).warns("forbidden to all of that name");
    }
}
