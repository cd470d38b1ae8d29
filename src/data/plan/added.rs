//! The columns that options add to the user's, so that other options can name them.

use std::iter::repeat_n;

use crate::data::message::{Code, Notices};
use crate::data::options::{During, ReadOptions};
use crate::data::table::{Column, Heading, Table, same_name};

/// Those of a propensity score. They come last, and hold zeros until it is fitted.
pub(crate) const SCORES: [&str; 2] = ["propensity", "logit"];

/// `name`, or else that with a number after it, so that it is none of the user's.
pub(crate) fn free_name(name: &str, headings: &[&Heading], notices: &mut Notices) -> String {
    let is_free =
        |name: &String| !headings.iter().flat_map(|it| &it.names).any(|it| same_name(it, name));
    let mut names =
        [name.to_owned()].into_iter().chain((2..).map(|number| format!("{name}_{number}")));
    let free = names.find(is_free).expect("there are more numbers than columns");
    if free != name {
        notices.note(
            Code::AddedColumn,
            format!("there is a column {name} already, so the added one is {free}"),
        );
    }
    free
}

pub(super) fn widen(mut tables: Vec<&mut Table>, options: &ReadOptions, notices: &mut Notices) {
    // Each of two tables may lack the columns that only the other set uses.
    if let (Some(During([when, start, end])), [first, second]) = (&options.during, &mut tables[..])
    {
        for (table, unused) in [(first, &[start, end][..]), (second, &[when])] {
            for name in unused {
                if table.heading.find(Some(name)).is_err() {
                    table.push(name, Column::texts(repeat_n("", table.len())));
                }
            }
        }
    }
    for name in SCORES.into_iter().filter(|_| !options.propensity.is_empty()) {
        let free = free_name(name, &Vec::from_iter(tables.iter().map(|it| &it.heading)), notices);
        if free != name && options.named_columns().iter().any(|it| same_name(&it.1, name)) {
            notices.warn(
                Code::AddedColumn,
                format!("{name} means the input's own column, and {free} the fitted one"),
            );
        }
        tables.iter_mut().for_each(|it| it.push(&free, Column::numbers(repeat_n(0.0, it.len()))));
    }
}
