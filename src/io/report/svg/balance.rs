//! The standardised mean differences before and after matching, one line to a column: a Love plot.

use std::io::{self, Write};

use super::ink::{FAINT, GRID, INK, PAIR, UNPAIRED, WIDTH, begin, escaped, headings};
use crate::data::message::{excerpt, readable};
use crate::data::solve::Balance;

/// The usual limit for a difference that is negligible.
const NEGLIGIBLE: f64 = 0.1;
const LEFT: f64 = 300.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 84.0;
const LINE: f64 = 26.0;

pub(crate) fn draw(
    rows: &[Balance],
    [first, second]: &[String; 2],
    out: &mut impl Write,
) -> io::Result<()> {
    let all = rows.iter().flat_map(Balance::differences).flatten();
    let (low, high) = all
        .fold((-2.0 * NEGLIGIBLE, 2.0 * NEGLIGIBLE), |(low, high), it| (it.min(low), it.max(high)));
    let decade = 10f64.powf(((high - low) / 10.0).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|it| it * decade)
        .into_iter()
        .find(|it| high - low <= 10.0 * it)
        .unwrap_or(10.0 * decade);
    let ticks = (low / step).floor() as i32..=(high / step).ceil() as i32;
    let across = |value: f64| {
        LEFT + (value / step - f64::from(*ticks.start())) / f64::from(ticks.end() - ticks.start())
            * (RIGHT - LEFT)
    };
    let (bottom, title) = (TOP + LINE * rows.len() as f64, "Balance before and after matching");
    begin(bottom + 64.0, title, out)?;
    headings(
        title,
        &format!("the mean of {first} less that of {second}, in deviations of the first"),
        out,
    )?;
    let (start, width, height) =
        (across(-NEGLIGIBLE), across(NEGLIGIBLE) - across(-NEGLIGIBLE), bottom - TOP);
    writeln!(
        out,
        r#"<rect x="{start:.1}" y="{TOP}" width="{width:.1}" height="{height}" fill="{GRID}" fill-opacity="0.6"/>"#
    )?;
    writeln!(out, r#"<g font-size="13" fill="{FAINT}" text-anchor="middle">"#)?;
    for value in ticks.clone().map(|it| f64::from(it) * step) {
        let (x, colour) = (across(value), if value == 0.0 { FAINT } else { GRID });
        writeln!(
            out,
            r#"<path d="M{x:.1} {TOP}V{bottom}" stroke="{colour}"/><text x="{x:.1}" y="{}">{}</text>"#,
            bottom + 20.0,
            readable(value)
        )?;
    }
    let (x, y) = (f64::midpoint(LEFT, RIGHT), bottom + 44.0);
    writeln!(
        out,
        r#"<text x="{x}" y="{y}">standardised mean difference; the band is ±{NEGLIGIBLE}</text></g>"#
    )?;
    let marks = [
        format!(r#"r="4.5" fill="white" stroke="{UNPAIRED}" stroke-width="2""#),
        format!(r#"r="5" fill="{PAIR}""#),
    ];
    for (at, row) in rows.iter().enumerate() {
        let (y, name) = (TOP + LINE * (at as f64 + 0.5), escaped(&excerpt(&row.name)));
        let (colour, remark) = if row.is_measured { (INK, "") } else { (FAINT, " (not measured)") };
        writeln!(
            out,
            r#"<text x="{}" y="{}" font-size="13" text-anchor="end" fill="{colour}">{name}{remark}</text>"#,
            LEFT - 14.0,
            y + 4.5
        )?;
        let places = row.differences().map(|it| it.map(across));
        if let [Some(before), Some(after)] = places {
            writeln!(
                out,
                r#"<path d="M{before:.1} {y}H{after:.1}" stroke="{FAINT}" stroke-opacity="0.5"/>"#
            )?;
        }
        for (x, mark) in places.iter().zip(&marks).filter_map(|(x, mark)| Some(((*x)?, mark))) {
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y}" {mark}/>"#)?;
        }
    }
    for ((mark, label), x) in
        marks.iter().zip(["before", "after"]).zip([RIGHT - 130.0, RIGHT - 45.0])
    {
        writeln!(
            out,
            r#"<circle cx="{x}" cy="29" {mark}/><text x="{}" y="34" font-size="13" fill="{INK}">{label}</text>"#,
            x + 12.0
        )?;
    }
    writeln!(out, "</svg>")
}
