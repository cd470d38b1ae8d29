//! Turns layouts that are nearly delimited text into it. Rows keep their lines where they can.

mod attributes;
mod bare_geometry;
mod blocks;
mod brackets;
mod phylip;

use crate::data::choices::{Decimal, InputKind, Separator};
use crate::data::error::Result;
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;

/// The text as rows of cells, if it was in one of the other layouts, and the options that read it.
pub(crate) fn delimited(
    text: &str,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<(String, ReadOptions)>> {
    let with = |separator, kind: Option<InputKind>| {
        let input = options.input.or(kind.filter(|&kind| options.allows(kind)));
        ReadOptions { input, ..options.clone().delimiter(separator).decimal(Decimal::Point) }
    };
    let rewritten = if let Some(rows) = blocks::rewrite(text) {
        notices.note("the blocks of columns are put side by side");
        Some((rows, with(Separator::Space, None)))
    } else if text.trim_start().starts_with("[,1]") {
        // R prints a matrix under `[,1] [,2]`, whose commas separate nothing.
        Some((text.into(), with(Separator::Space, None)))
    } else if let Some(rows) = brackets::rewrite(text, notices)? {
        Some((rows, with(Separator::Tab, None)))
    } else if let Some(rows) =
        options.allows(InputKind::Matrix).then(|| phylip::rewrite(text)).flatten()
    {
        Some((rows, with(Separator::Tab, Some(InputKind::Matrix)).header()))
    } else if let Some(rows) =
        options.allows(InputKind::Edges).then(|| attributes::rewrite(text)).flatten()
    {
        Some((rows, with(Separator::Space, Some(InputKind::Edges)).no_header()))
    } else {
        bare_geometry::rewrite(text).map(|rows| (rows, options.clone()))
    };
    if let Some((_, own)) = rewritten.as_ref().filter(|_| options.weighs_evidence()) {
        let is_overruled = |option: &&str| match *option {
            "delimiter" => own.delimiter != options.delimiter,
            "decimal" => own.decimal != options.decimal,
            "header" | "no_header" => own.has_header() != options.has_header(),
            _ => false,
        };
        let overruled = options.file_options().filter(is_overruled);
        overruled.for_each(|it| notices.no_effect(it, "on a file in this layout"));
    }
    Ok(rewritten)
}
