//! The standardised mean differences before and after matching, one line to a column: a Love plot.

use std::io::{self, Write};

use super::ink::{FAINT, INK, PAIR, UNPAIRED, WIDTH, axis, begin, escaped, headings, ticks};
use crate::data::message::excerpt;
use crate::data::solve::{Compared, Weighted};
use crate::study::Estimand;

/// The usual limit for a difference that is negligible.
const NEGLIGIBLE: f64 = 0.1;
const LEFT: f64 = 300.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 84.0;
const LINE: f64 = 26.0;

pub(crate) fn draw(weighted: &Weighted<'_>, out: &mut impl Write) -> io::Result<()> {
    let differences = |row: &Compared| {
        [row.before, Some(row.after)]
            .map(|it| it.map(|it| it.difference).filter(|it| it.is_finite()))
    };
    let size =
        |row: &Compared| differences(row).into_iter().flatten().next().map_or(-1.0, f64::abs);
    let mut rows = weighted.balance();
    rows.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let all = rows.iter().flat_map(differences).flatten();
    let (low, high) = all
        .fold((-2.0 * NEGLIGIBLE, 2.0 * NEGLIGIBLE), |(low, high), it| (it.min(low), it.max(high)));
    let ticks = ticks(low, high);
    let across = |value: f64| {
        LEFT + (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]) * (RIGHT - LEFT)
    };

    let (bottom, is_trial) = (TOP + LINE * rows.len() as f64, weighted.dataset.sets().is_none());
    let title = if is_trial { "Balance of the arms" } else { "Balance before and after matching" };
    let ([first, second], [these, those]) = (weighted.names(), weighted.counts());
    let unit = match weighted.study.estimand {
        Estimand::Att => "deviations of the first",
        Estimand::Atc => "deviations of the second",
        Estimand::Ate => "pooled deviations",
    };
    let sizes = format!(
        "{} and {} rows, effectively {:.0} and {:.0}",
        these.matched, those.matched, these.effective_size, those.effective_size
    );
    begin(bottom + 68.0, title, out)?;
    headings(
        title,
        &format!("the mean of {first} less that of {second}, in {unit}; {sizes}"),
        out,
    )?;
    axis(
        &ticks,
        across,
        [TOP, bottom],
        &format!("standardised mean difference; dashed at ±{NEGLIGIBLE}"),
        out,
    )?;
    for (value, dashes) in [(0.0, "none"), (-NEGLIGIBLE, "4 5"), (NEGLIGIBLE, "4 5")] {
        writeln!(
            out,
            r#"<path d="M{:.1} {TOP}V{bottom}" stroke="{INK}" stroke-dasharray="{dashes}"/>"#,
            across(value)
        )?;
    }
    let marks = [
        format!(r#"r="4.5" fill="white" stroke="{UNPAIRED}" stroke-width="2""#),
        format!(r#"r="5" fill="{PAIR}""#),
    ];
    for (at, row) in rows.iter().enumerate() {
        let (y, name) = (TOP + LINE * (at as f64 + 0.5), escaped(&excerpt(&row.name)));
        let (colour, remark) = if row.is_measured { (INK, "") } else { (FAINT, " (not measured)") };
        let (x, baseline) = (LEFT - 14.0, y + 5.0);
        writeln!(
            out,
            r#"<text x="{x}" y="{baseline}" font-size="14" text-anchor="end" fill="{colour}">{name}{remark}</text>"#
        )?;
        let places = differences(row).map(|it| it.map(across));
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
    let legend = marks.iter().zip([("before", RIGHT - 130.0), ("after", RIGHT - 45.0)]);
    for (mark, (label, x)) in legend.filter(|_| !is_trial) {
        writeln!(
            out,
            r#"<circle cx="{x}" cy="29" {mark}/><text x="{}" y="34" font-size="14" fill="{INK}">{label}</text>"#,
            x + 12.0
        )?;
    }
    writeln!(out, "</svg>")
}
