//! Tables: their headers, ids, summaries, numbers and texts.

use metric_matching::data::{Decimal, InputKind, MetricName};

use crate::harness::{assert_refused, plain, read, read_with};

/// Four subjects whose best pairs weigh 2, under a header, with one more cell in each row.
fn subjects(header: &str, cells: &str) -> String {
    let row = |(cell, (age, bmi)): (&str, (u32, u32))| {
        let value = |name| match name {
            "age" => age.to_string(),
            "bmi" => bmi.to_string(),
            _ => cell.to_owned(),
        };
        header.split(',').map(value).collect::<Vec<_>>().join(",") + "\n"
    };
    let rows = cells.split(',').zip([(20, 25), (60, 35), (21, 25), (60, 36)]);
    format!("{header}\n{}", rows.map(row).collect::<String>())
}

#[test]
fn a_header_may_be_numbers() {
    let rows = "A,5,6,9\nB,50,60,75\nC,5,6,7\nD,50,61,75\n";
    for header in ["country,2019,2020,2021", ",2021,2020,2019", "name,400,410,420", "item,1,2,3"] {
        read(format!("{header}\n{rows}")).clearly_has(4, 3.0).names("A,B,C,D");
    }
    read(format!("gene,0,5,30\n{rows}")).warns("`header`");
    for header in ["1990,2000", "0,1"] {
        read(format!("{header}\n5.5,6.5\n50.5,60.5\n5.5,7.5\n50.5,62.5\n"))
            .has(4, 3.0)
            .warns("`no_header`");
    }
    read("1985\n1990\n1970\n1999\n").clearly_has(4, 24.0);
}

#[test]
fn a_first_row_may_look_like_a_header() {
    for ids in ["ID1,ID2,ID3,ID4", "id_1,id_2,id_3,id_4", "Patient A,Patient B,Patient C,Patient D"]
    {
        let text = subjects("who,age,bmi", ids);
        read(text.split_once('\n').unwrap().1).clearly_has(4, 2.0).names(ids);
    }
    read("Ada,unknown,unknown\nBob,51,31.2\nCy,28,27.8\n").warns("`no_header`");
    read("name,age\nZed,30\nYan,31\n\nname,age,bmi\nA,34,22\nB,51,31\nC,28,27\nD,45,24\n")
        .warns("`skip_lines` = 1-3");
    read("Name,30,5\nBob,41,6\nCy,50,7\n").warns("`no_header`");
}

#[test]
fn ids_and_indexes_are_found_anywhere() {
    let ids = "1001,1002,2001,2002";
    let headers = "SUBJID,age,bmi age,mrn,bmi age,bmi,id age,case_no,bmi idno,age,bmi age,empno,bmi age,PatientNumber,bmi";
    for header in headers.split(' ') {
        read(subjects(header, ids)).clearly_has(4, 2.0).names(ids);
    }
    for header in [
        "Unnamed: 0.1,Unnamed: 0,age,bmi",
        "age,index,bmi",
        "level_0,index,age,bmi",
        "...1,age,bmi",
    ] {
        read(subjects(header, "7,2,11,6")).clearly_has(4, 2.0);
    }
    for header in ["fallzahl,age,bmi", "age,Kundennummer,bmi", "X,age,bmi"] {
        read(subjects(header, ids)).has(4, 2.0).warns("`columns`");
    }
    read(subjects("age,k,bmi", "1,2,3,4")).warns("counts the rows but is measured");
    read("name,index_2019,IndexValue\nA,101,103\nB,104,107\n").clearly_has(2, 5.0);
    read("row,col\n0,0\n9,0\n0,1\n9,1\n").clearly_has(4, 2.0);
    read("name,income\nA,41000\nB,52000\nC,53000\nD,40000\n").clearly_has(4, 2000.0);
}

#[test]
fn a_repeating_column_is_never_the_id() {
    read("site_id,name,age\n1,A,20\n1,B,30\n2,C,21\n2,D,33\n").clearly_has(4, 4.0).names("A,B,C,D");
    read("sex,tag,age\nM,a1,20\nF,a2,30\nM,a3,21\nF,a4,33\n")
        .clearly_has(4, 4.0)
        .names("a1,a2,a3,a4");
    read("id,name,age\n1,A,20\n1,B,30\n2,C,21\n2,D,33\n").clearly_has(4, 4.0).names("A,B,C,D");
    let repeating = "id,age\n1,20\n1,30\n2,21\n2,33\n";
    read(repeating).has(4, 4.0).names("").warns("repeats \"1\"");
    read_with(repeating, &plain().id("id")).clearly_has(4, 4.0).names("1,1,2,2");
}

#[test]
fn summary_rows_are_no_items() {
    let text = subjects("name,age,bmi", "A,B,C,D");
    let below = [
        "Total,161,121",
        "Grand total:,161,121",
        ",161,121",
        "Mean,40.25,30.25\nMax,60,36",
        "Average age,40.3,",
    ];
    for rows in below {
        read(format!("{text}{rows}\n")).clearly_has(4, 2.0).notes("line 6 is skipped");
    }
    read(text.replacen('\n', "\nTotal,161,121\n", 1))
        .clearly_has(4, 2.0)
        .notes("line 2 is skipped");
    read(text.replace("C,", "Subtotal,80,60\nC,") + "Subtotal,81,61\nTotal,161,121\n")
        .clearly_has(4, 2.0);
    for doubtful in ["Europe,161,121", "Total,5,5"] {
        read(format!("{text}{doubtful}\n")).warns("`skip_lines` = 6");
    }
    read(subjects("name,age,bmi", "Max,Min,Al,N")).clearly_has(4, 2.0);
}

#[test]
fn a_point_may_stand_between_thousands() {
    let text = "name;income\nA;1.200\nB;950\nC;12.500\nD;980\n";
    read(text).clearly_has(4, 11_330.0);
    read_with(text, &plain().decimal(Decimal::Point)).clearly_has(4, 41.3);
    for doubtful in [text.replace(';', ","), text.replace(";9", ";1.9")] {
        read(doubtful).warns("`decimal` = comma");
    }
    read("x\n1.234\n3.500\n").clearly_has(2, 2.266);
}

#[test]
fn dates_codes_and_units_are_not_measured_in_silence() {
    for (name, cells) in [
        ("visit", "2020-01-02,2020-03-04,2021-01-02,2021-05-06"),
        ("visit", "02.01.2020,04.03.2020,02.01.2021,06.05.2021"),
        ("visit_date", "43831,44001,43900,43900"),
        ("zip", "90210,10001,10001,60601"),
    ] {
        read(subjects(&format!("age,{name},bmi"), cells)).clearly_has(4, 2.0);
    }
    read(subjects("age,seen,bmi", "20200102,20200304,20210102,20210506"))
        .has(4, 2.0)
        .warns("dates");
    read(subjects("age,seen,bmi", "43831,44001,43900,43900")).warns("dates");
    read(subjects("age,mass,bmi", "70 kg,80 kg,70 kg,75 kg")).warns("\"70 kg\"");
    read("name,x,y,pop\nA,1,2,900\nB,3,4,1000\n").warns("`columns` = x,y");
}

#[test]
fn a_text_may_hold_commas() {
    let edits = plain().metric(MetricName::Levenshtein);
    let names = "Alder, Ann\nAlter, Bea\nQuince, Bea\nQuinn, Ann\n";
    let quoted: String = names.lines().map(|name| format!("\"{name}\"\n")).collect();
    for text in [names.into(), format!("name\n{names}"), format!("name\n{quoted}")] {
        read_with(text, &edits).clearly_has(4, 9.0);
    }
    let tight = names.replace(", ", ",");
    read_with(&tight, &edits).warns("`input` = lines");
    read_with(tight, &edits.clone().input(InputKind::Lines)).clearly_has(4, 9.0);
    read_with("name,age\nAnn,3\nAnna,400\n", &edits).clearly_has(2, 1.0);
    read_with("city\nParis\nPariss\n", &edits).warns("`header`");
}

#[test]
fn only_an_empty_file_has_no_rows() {
    read(" \n").has(0, 0.0).warns("no rows");
    for text in
        ["x,y\n", "# only a remark\n", ",,\n", r#"{"type":"FeatureCollection","features":[]}"#]
    {
        assert_refused(text, &plain(), "no row of data");
    }
}

#[test]
fn a_cell_past_the_first_rows_can_change_what_a_column_is() {
    let rows: String = (1..=3000).map(|at| format!("{},{}.5\n", 1000 + at, at / 2)).collect();
    assert_eq!(read(format!("case,x\n{rows}007,0.5\n")).ids[3000], "007");
    assert_eq!(read(format!("id,x\n{rows}extra,0.5\n")).ids[3000], "extra");
    assert_refused(format!("id,x\n{rows}9,NA\n"), &plain(), "line 3002, column x");
}
