//! The colours and pieces that all pictures share.

use std::io::{self, Write};

use crate::data::message::readable;

// Blue and vermilion stay apart under colour blindness.
pub(super) const PAIR: &str = "#0072b2";
pub(super) const UNPAIRED: &str = "#d55e00";
/// The first and the second of two sets.
pub(super) const SETS: [&str; 2] = [UNPAIRED, PAIR];
pub(super) const INK: &str = "#1b2733";
pub(super) const FAINT: &str = "#5b6773";
pub(super) const GRID: &str = "#dde4ea";

pub(super) const WIDTH: f64 = 1000.0;

/// Opens a white page.
pub(super) fn begin(height: f64, title: &str, out: &mut impl Write) -> io::Result<()> {
    let title = escaped(title);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" font-family="Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">"#
    )?;
    writeln!(out, r#"<title>{title}</title><rect width="100%" height="100%" fill="white"/>"#)
}

pub(super) fn headings(title: &str, caption: &str, out: &mut impl Write) -> io::Result<()> {
    let title = escaped(title);
    let caption = escaped(caption);
    writeln!(out, r#"<text x="24" y="34" font-size="20" fill="{INK}">{title}</text>"#)?;
    writeln!(out, r#"<text x="24" y="56" font-size="13" fill="{FAINT}">{caption}</text>"#)
}

/// Round values, about ten steps apart or fewer, from at most `low` to at least `high`.
pub(super) fn ticks(low: f64, high: f64) -> Vec<f64> {
    let decade = 10f64.powf(((high - low) / 10.0).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|it| it * decade);
    let step = steps.into_iter().find(|it| high - low <= 10.0 * it).unwrap_or(10.0 * decade);
    ((low / step).floor() as i64..=(high / step).ceil() as i64).map(|it| it as f64 * step).collect()
}

/// Upright lines between two heights at each of the [`ticks`], with their values and the axis's name below.
pub(super) fn axis(
    ticks: &[f64],
    across: impl Fn(f64) -> f64,
    [top, bottom]: [f64; 2],
    name: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, r#"<g font-size="14" fill="{INK}" text-anchor="middle">"#)?;
    for &value in ticks {
        let (x, y, label) = (across(value), bottom + 22.0, readable(value));
        writeln!(
            out,
            r#"<path d="M{x:.1} {top}V{bottom}" stroke="{GRID}"/><text x="{x:.1}" y="{y}">{label}</text>"#
        )?;
    }
    let (x, y) = (across(ticks[0].midpoint(ticks[ticks.len() - 1])), bottom + 48.0);
    writeln!(out, r#"<text x="{x:.1}" y="{y}">{}</text></g>"#, escaped(name))
}

pub(super) fn stroke(colour: &str, width: f64) -> String {
    format!(r#"fill="none" stroke="{colour}" stroke-width="{width:.2}""#)
}

/// Joins pieces into few elements, each short enough for any XML parser.
pub(super) fn paths(
    out: &mut impl Write,
    style: &str,
    pieces: impl Iterator<Item = String>,
) -> io::Result<()> {
    let mut pieces = pieces.peekable();
    while pieces.peek().is_some() {
        let data: String = pieces.by_ref().take(1000).collect();
        writeln!(out, r#"<path {style} d="{data}"/>"#)?;
    }
    Ok(())
}

pub(crate) fn escaped(text: &str) -> String {
    let is_illegal = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = text.replace(is_illegal, "\u{fffd}").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
