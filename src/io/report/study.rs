//! The tables of a study as CSV: the balance, and the matched rows.

use std::io::{self, Write};
use std::sync::Arc;

use super::pairs::{push_number, push_text, refusal};
use crate::data::dataset::Dataset;
use crate::data::message::Notices;
use crate::data::plan::{Content, SCORES, free_name};
use crate::data::solve::Weighted;
use crate::data::table::{Labels, Table};
use crate::study::{Balance, probability};

pub(crate) const NO_ROWS: &str =
    "there are not two sets whose rows were kept; costs have no rows to write";

pub(super) const BALANCE_HEADER: &str = "column,mean_first_before,mean_second_before,smd_before,\
    mean_first_after,mean_second_after,smd_after,measured,\
    variance_ratio_before,greatest_gap_before,variance_ratio_after,greatest_gap_after";

pub(crate) fn write_balance(weighted: &Weighted<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{BALANCE_HEADER}")?;
    out.write_all(&balance_lines(weighted, "")?)
}

/// Each ends in `tail`.
pub(super) fn balance_lines(weighted: &Weighted<'_>, tail: &str) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    for row in weighted.balance() {
        let push = |text: &mut Vec<u8>, figures: &[fn(Balance) -> f64]| {
            for value in [row.before, Some(row.after)]
                .into_iter()
                .flat_map(|it| figures.iter().map(move |of| it.map(of)))
            {
                text.push(b',');
                value.filter(|it| it.is_finite()).into_iter().for_each(|it| push_number(it, text));
            }
        };
        push_text(&row.name, &mut text);
        push(&mut text, &[|it| it.means[0], |it| it.means[1], |it| it.difference]);
        write!(text, ",{}", row.is_measured)?;
        push(&mut text, &[|it| it.variance_ratio, |it| it.greatest_gap]);
        writeln!(text, "{tail}")?;
    }
    Ok(text)
}

/// The names of the columns that follow the user's, unless the dataset has no rows to write.
pub(crate) fn added_columns(dataset: &Dataset, notices: &mut Notices) -> Option<Vec<String>> {
    let has_rows = dataset.plan.content == Content::Items || dataset.is_empty();
    (has_rows && dataset.sets().is_some() && !dataset.tables.is_empty()).then_some(())?;
    let has_scores = dataset.records.logits.is_some();
    let names = [
        ("treated", dataset.tables.len() > 1),
        (SCORES[0], has_scores),
        (SCORES[1], has_scores),
        ("subclass", dataset.options().has_subclasses()),
        ("weights", true),
    ];
    let headings: Vec<_> = dataset.tables.iter().map(|it| &it.heading).collect();
    Some(
        names.into_iter().filter(|it| it.1).map(|it| free_name(it.0, &headings, notices)).collect(),
    )
}

/// The columns of one table or two: each with its name, and its cells in each table that has it.
fn own_columns(tables: &[Table]) -> Vec<(String, [Option<Arc<Labels>>; 2])> {
    let mut columns: Vec<(String, [Option<Arc<Labels>>; 2])> = Vec::new();
    for (part, Table { heading, columns: own, .. }) in tables.iter().enumerate() {
        for (column, cells) in own.iter().enumerate() {
            let by_place =
                || (tables[0].heading.name(column) == heading.name(column)).then_some(column);
            let shared = tables[0].heading.namesake(heading, column).or_else(by_place);
            let at = shared
                .filter(|&it| part > 0 && it < tables[0].width() && columns[it].1[part].is_none());
            let at = at.unwrap_or_else(|| {
                let name =
                    heading.names.get(column).cloned().unwrap_or_else(|| heading.label(column));
                columns.push((name, [None, None]));
                columns.len() - 1
            });
            columns[at].1[part] = Some(cells.plain_labels());
        }
    }
    columns
}

pub(crate) fn write_matched(weighted: &Weighted<'_>, out: &mut impl Write) -> io::Result<()> {
    let (dataset, mut line) = (weighted.dataset, Vec::new());
    let added = added_columns(dataset, &mut Notices::default()).ok_or_else(|| refusal(NO_ROWS))?;
    let (columns, logits, subclasses) =
        (own_columns(&dataset.tables), dataset.logits(), weighted.subclasses());
    let mut end = |line: &mut Vec<u8>| {
        line.pop();
        line.push(b'\n');
        out.write_all(&std::mem::take(line))
    };
    for name in columns.iter().map(|it| &it.0).chain(&added) {
        push_text(name, &mut line);
        line.push(b',');
    }
    end(&mut line)?;
    for row in 0..dataset.len() {
        let Some((set, weight)) = weighted.of_row(row).filter(|it| it.1 > 0.0) else { continue };
        let part = set.min(dataset.tables.len() - 1);
        for (_, cells) in &columns {
            cells[part]
                .iter()
                .for_each(|it| push_text(it.get(row - part * dataset.offset()), &mut line));
            line.push(b',');
        }
        let logit = logits.as_ref().map(|it| it[row]);
        let treated = (dataset.tables.len() > 1).then_some(1.0 - set as f64);
        let subclass = subclasses.as_ref().map(|it| it[row] as f64);
        for value in
            [treated, logit.map(probability), logit, subclass, Some(weight)].into_iter().flatten()
        {
            push_number(value, &mut line);
            line.push(b',');
        }
        end(&mut line)?;
    }
    Ok(())
}
