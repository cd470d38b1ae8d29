//! The columns that conditions name.

use crate::data::message::{InputError, Result};
use crate::data::options::{ColumnUse, ReadOptions, Relation, Type};
use crate::data::table::Heading;

#[derive(Debug, Default)]
pub(crate) struct Restricting {
    pub(crate) groups: Vec<usize>,
    pub(crate) apart: Vec<usize>,
    /// Each with the number that its option gives.
    pub(crate) compared: Vec<(usize, Relation, f64)>,
    /// Of two sets. Neither is ever measured.
    pub(crate) sides: Option<usize>,
    pub(crate) capacity: Option<usize>,
}

impl Restricting {
    pub(crate) fn find(heading: &Heading, options: &ReadOptions) -> Result<Self> {
        let mut compared = Vec::new();
        for (option, name, number) in options.named_columns() {
            if option.takes == Type::ColumnNumbers && !(0.0..f64::INFINITY).contains(&number) {
                let cause = format!(": {number} is not finite and at least 0");
                return Err(InputError::of_option(option.name, cause));
            } else if let ColumnUse::Compared(how) = option.columns {
                compared.extend(heading.find_all(&[name])?.into_iter().map(|it| (it, how, number)));
            }
        }
        let groups = options.group.iter().chain(&options.more_groups);
        let groups = heading.find_all(&split_lists(heading, groups))?;
        let apart = heading.find_all(&split_lists(heading, &options.apart))?;
        let [sides, capacity] =
            [&options.sides, &options.capacity].map(|it| heading.find(it.as_ref()));
        let (sides, capacity) = (sides?, capacity?);
        for (columns, cause, other) in [
            (&apart[..], "no pair can both agree and differ there", "apart"),
            (sides.as_slice(), "the two sets cannot agree there", "sides"),
        ] {
            if let Some(&column) = columns.iter().find(|it| groups.contains(it)) {
                let error = InputError::new(cause).in_column(heading.label(column));
                return Err(error.advise(format!("choose `group` or `{other}`")));
            }
        }
        Ok(Self { groups, apart, compared, sides, capacity })
    }

    /// The columns that are not measured unasked.
    pub(crate) fn unmeasured(&self) -> impl Iterator<Item = usize> {
        let compared = self.compared.iter().filter(|it| !it.1.is_measured).map(|it| it.0);
        self.groups.iter().chain(&self.apart).copied().chain(compared)
    }

    /// The columns of all the rules on pairs.
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().chain(&self.apart).copied().chain(self.compared.iter().map(|it| it.0))
    }
}

/// A name for each column. A column's own name may have a comma in it.
pub(crate) fn split_lists<'n>(
    heading: &Heading,
    names: impl IntoIterator<Item = &'n String>,
) -> Vec<String> {
    let split = |name: &String| match heading.find(Some(name)) {
        Ok(_) => vec![name.clone()],
        Err(_) => name.split(',').map(Into::into).collect(),
    };
    names.into_iter().flat_map(split).collect()
}
