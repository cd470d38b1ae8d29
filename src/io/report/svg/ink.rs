//! The colours and pieces that all pictures share.

use std::io::{self, Write};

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
