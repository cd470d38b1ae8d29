//! A picture of a pairing.
//!
//! A [`Figure`] places the items in the plane and says how. `draw` turns it into SVG.

mod draw;
mod figure;
mod flatten;
mod map;
mod spot;

use std::io::{self, Write};

pub(crate) use self::figure::Figure;
use super::report::Report;
use crate::data::Dataset;
use crate::data::labels::Labels;

/// Draws the items and their pairs. Rows that are set aside have no place, and are not drawn.
pub(crate) fn draw(
    dataset: &Dataset,
    report: &Report<'_>,
    title: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let (figure, kept) = (Figure::new(dataset), &dataset.kept);
    let Some(rows) = &kept.rows else { return figure.draw(report, title, out) };
    let pairs: Vec<_> = report.pairs.iter().filter_map(|&pair| kept.items_of(pair)).collect();
    let unmatched: Vec<_> = report.unmatched.iter().filter_map(|&row| kept.item(row)).collect();
    let ids: Labels = rows.iter().map(|&row| dataset.name(row as usize)).collect();
    figure.draw(
        &Report { pairs: &pairs, unmatched: &unmatched, ids: Some(&ids), ..Report::default() },
        title,
        out,
    )
}
