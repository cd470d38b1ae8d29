//! One text a line.

use super::text::filled_lines;
use crate::data::build::texts;
use crate::data::dataset::{Dataset, Items, Kind};
use crate::data::message::Result;
use crate::data::options::{MetricName, TextMetric};
use crate::data::plan::{Part, Plan};
use crate::data::table::{Column, Origin, Table};

/// The lines as a table of one column.
pub(crate) fn table(text: &str, plan: &Plan) -> Result<Table> {
    let rows = filled_lines(text).skip(usize::from(plan.options.header));
    let table = Table::new([("text", Column::texts(rows.clone().map(|it| it.1)))])?;
    Ok(Table { origin: Origin::Lines(rows.map(|it| it.0).collect()), ..table })
}

/// That table as one set, in which each line is its own id.
pub(crate) fn read(Part { table, plan, .. }: &Part) -> Result<Dataset> {
    let (options, texts) = (&plan.options, texts(table, 0)?);
    let items = match options.metric {
        Some(MetricName::Random) => Items::unmeasured(table.len(), options),
        metric => Items::Texts(
            texts,
            metric.and_then(MetricName::on_text).unwrap_or(TextMetric::Levenshtein),
        ),
    };
    let description =
        if options.header { "one text a line, below a header" } else { "one text a line" };
    let dataset = Dataset::new(plan, Kind::OneSet(items), description);
    Ok(Dataset { ids: Some(table.columns[0].labels()), origin: table.origin.clone(), ..dataset })
}
