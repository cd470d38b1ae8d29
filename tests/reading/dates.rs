//! Dates, which count in days.

use metric_matching::data::Missing;

use crate::harness::{assert_refused, plain, read, read_with};

fn table(name: &str, cells: &str) -> String {
    cells
        .split('|')
        .zip('A'..)
        .fold(format!("id;{name}\n"), |text, (cell, id)| format!("{text}{id};{cell}\n"))
}

#[test]
fn every_spelling_counts_in_days() {
    // Each is the last day of January in a leap year, and the first of March.
    for cells in [
        "2024-01-31|2024-03-01",
        "2024/1/31|2024/3/1",
        "20240131|20240301",
        "31012024|01032024",
        "31.01.2024|01.03.2024",
        "1/31/2024|3/1/2024",
        "31 Jan 2024|1 March 2024",
        "January 31st, 2024|Fri, Mar 1, 2024",
        "31JAN2024|01MAR2024",
        "2024-01-31T23:00:00-01:00|2024-03-02 00:00",
        "1/31/2024 9:05 PM|3/1/2024 21:05",
    ] {
        read_with(table("date", cells), &plain().columns(["date"]))
            .clearly_has(2, 30.0)
            .notes("count in days");
    }
    read_with(table("date", "2024-01-31 06:00|2024-02-01"), &plain().columns(["date"]))
        .clearly_has(2, 0.75);
}

#[test]
fn a_caliper_spans_the_end_of_a_month() {
    let visits = "id,age,visit_date\nA,40,20240131\nB,41,20240315\nC,60,20240201\nD,63,20240316\n";
    read(visits).has(4, 4.0);
    read_with(visits, &plain().caliper("visit_date", 1.0)).clearly_has(4, 42.0);
}

#[test]
fn what_the_column_leaves_open_is_refused_or_doubted() {
    let options = plain().columns(["2"]);
    assert_refused(table("date", "01/02/2024|03/04/2024"), &options, "its day or its month first");
    assert_refused(table("date", "31/01/2024|30/01/2024|01/31/2024"), &options, "line 4");
    assert_refused(table("date", "2024-01-31|2024-02-28|2024-02-30"), &options, "not a date");
    read_with(table("date", "31/01/24|01/03/24"), &options).has(2, 30.0).warns("four digits");
    read_with(table("seen", "20240131|20240301"), &options).has(2, 30.0).warns("plain numbers");
    read_with(table("income", "20240131|20240301"), &options).has(2, 170.0).warns("may be dates");
    read_with(table("income", "20240141|20240351"), &options).clearly_has(2, 210.0);
}

#[test]
fn dates_that_do_not_count_days_are_not_compared_in_silence() {
    let near = |name| plain().columns(["x"]).caliper(name, 5.0);
    let visits = |name, a, b| format!("x,{name}\n0,{a}\n3,{b}\n");
    read_with(visits("visit_date", "240226", "240229"), &near("visit_date")).warns("plain numbers");
    read_with(visits("seen", "1708927800000", "1709372940000"), &near("seen"))
        .warns("plain numbers");
    read_with(visits("visit_date", "45000", "45002"), &near("visit_date")).clearly_has(2, 3.0);
    read_with("x,seen\n9,0\n0,20240131\n3,20240201\n", &near("seen")).warns("may be dates");
    assert_refused(visits("seen", "Mon Feb 26 06:10:00 2024", ""), &near("seen"), "write dates as");
    let clean = "x,seen\n0,20240131\n3,20240201\n1,20240601\n5,20240602\n7,NaT\n";
    read_with(clean, &plain().caliper("seen", 5.0).missing(Missing::Drop)).clearly_has(5, 7.0);
}
