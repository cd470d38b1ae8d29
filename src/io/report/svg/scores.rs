//! The overlap of the propensity scores: a histogram of the first set above that of the second.

use std::io::{self, Write};

use super::ink::{GRID, INK, SETS, WIDTH, axis, begin, escaped, headings, ticks};
use crate::data::message::{excerpt, readable};
use crate::data::solve::Weighted;
use crate::study::probability;

const BINS: usize = 40;
const LEFT: f64 = 90.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 84.0;
/// The height of each histogram.
const HALF: f64 = 220.0;

pub(crate) fn draw(weighted: &Weighted<'_>, out: &mut impl Write) -> io::Result<()> {
    let (dataset, middle) = (weighted.dataset, TOP + HALF);
    let scores: Vec<f64> =
        dataset.records.logits.iter().flatten().map(|&it| probability(it)).collect();
    // A rare treatment has all its scores near 0.
    let marks = ticks(0.0, scores.iter().copied().fold(f64::EPSILON, f64::max));
    let end = marks[marks.len() - 1];
    // For each set, before and after, the percentage in each bin.
    let mut shares = [[[0.0; BINS]; 2]; 2];
    for (item, score) in scores.into_iter().enumerate() {
        let Some((set, weight)) = weighted.of_row(dataset.kept.row(item)) else { continue };
        let bin = ((score / end * BINS as f64) as usize).min(BINS - 1);
        shares[set][0][bin] += 1.0;
        shares[set][1][bin] += weight;
    }
    for bins in shares.as_flattened_mut() {
        let total = bins.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        bins.iter_mut().for_each(|it| *it = 100.0 * *it / total);
    }
    let levels =
        ticks(0.0, shares.as_flattened().as_flattened().iter().copied().fold(1.0, f64::max));
    let height =
        |set: usize, share: f64| middle + [-HALF, HALF][set] * share / levels[levels.len() - 1];

    let title = "Overlap of the propensity scores";
    begin(middle + HALF + 68.0, title, out)?;
    let estimand = weighted.study.estimand.name().to_uppercase();
    headings(
        title,
        &format!("outlines: all rows; filled: the matched rows, weighted for the {estimand}"),
        out,
    )?;
    let across = |score: f64| LEFT + score / end * (RIGHT - LEFT);
    axis(&marks, across, [TOP, middle + HALF], "propensity score", out)?;
    writeln!(out, r#"<g font-size="14" fill="{INK}" text-anchor="end">"#)?;
    for (set, [before, after]) in shares.iter().enumerate() {
        for &level in levels.iter().skip(2 * set).step_by(2) {
            let (y, label) = (height(set, level), readable(level));
            writeln!(
                out,
                r#"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="{GRID}"/><text x="{}" y="{:.1}">{label}%</text>"#,
                LEFT - 10.0,
                y + 5.0
            )?;
        }
        let outline = |bins: &[f64; BINS]| {
            let step = |(bin, &share): (usize, &f64)| {
                format!(
                    "V{:.1}H{:.1}",
                    height(set, share),
                    across(end * (bin + 1) as f64 / BINS as f64)
                )
            };
            format!(
                "M{LEFT} {middle}{}V{middle}Z",
                bins.iter().enumerate().map(step).collect::<String>()
            )
        };
        writeln!(
            out,
            r#"<path d="{}" fill="{}" fill-opacity="0.55"/>"#,
            outline(after),
            SETS[set]
        )?;
        writeln!(
            out,
            r#"<path d="{}" fill="none" stroke="{INK}" stroke-width="1.5"/>"#,
            outline(before)
        )?;
        let (y, name) =
            ([TOP + 22.0, middle + HALF - 12.0][set], escaped(&excerpt(weighted.names()[set])));
        writeln!(
            out,
            r#"<text x="{}" y="{y}" font-size="16" fill="{}">{name}</text>"#,
            RIGHT - 10.0,
            SETS[set]
        )?;
    }
    writeln!(out, "</g></svg>")
}
