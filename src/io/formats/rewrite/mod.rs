//! Turns layouts that are nearly delimited text into it. Rows keep their lines where they can.

mod arcs;
mod attributes;
mod bare_geometry;
mod blocks;
mod brackets;
mod or_library;
mod phylip;

use crate::data::message::{Code, Notices, Result};
use crate::data::plan::Layout;

/// The text as rows of cells, if it has this layout.
pub(crate) fn rewritten(
    text: &str,
    layout: Layout,
    notices: &mut Notices,
) -> Result<Option<String>> {
    let mut told =
        |rows: Option<String>, note: &str| rows.inspect(|_| _ = notices.note(Code::Layout, note));
    Ok(match layout {
        Layout::Blocks => told(blocks::rewrite(text), "the blocks of columns are put side by side"),
        // R prints a matrix under `[,1] [,2]`, whose commas separate nothing.
        Layout::RMatrix => text.trim_start().starts_with("[,1]").then(|| text.into()),
        Layout::Brackets => brackets::rewrite(text, notices)?,
        Layout::Phylip => phylip::rewrite(text),
        Layout::OrLibrary => {
            told(or_library::rewrite(text), "the first number is the size of a square of costs")
        }
        Layout::OrList => {
            told(or_library::rewrite_list(text), "the first number is the size of each set")
        }
        Layout::Attributes => attributes::rewrite(text, notices),
        Layout::Arcs => told(arcs::rewrite(text), "the lines are read as the edges of DIMACS"),
        Layout::BareGeometry => bare_geometry::rewrite(text),
    })
}
