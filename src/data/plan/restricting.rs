//! The columns that conditions name.

use super::added::SCORES;
use crate::data::message::{InputError, Result};
use crate::data::options::{ColumnUse, ReadOptions, Relation, SEPARATED, Type, with_number};
use crate::data::table::Heading;

#[derive(Debug, Default)]
pub(crate) struct Restricting {
    pub(crate) groups: Vec<usize>,
    pub(crate) apart: Vec<usize>,
    /// Each with the number that its option gives.
    pub(crate) compared: Vec<(usize, Relation, f64)>,
    /// Those of them that were written among the columns to keep apart.
    pub(crate) separated: Vec<(usize, f64)>,
    /// Of two sets. Neither is ever measured.
    pub(crate) sides: Option<usize>,
    pub(crate) capacity: Option<usize>,
    /// Those that a propensity score is fitted on.
    pub(crate) scored: Vec<usize>,
    /// A moment, a start and an end; or none.
    pub(crate) during: Vec<usize>,
    pub(crate) unpaired_costs: Option<usize>,
    pub(crate) masses: Option<usize>,
    /// It marks those of a cross-match test.
    pub(crate) samples: Option<usize>,
}

impl Restricting {
    pub(crate) fn find(heading: &Heading, options: &ReadOptions) -> Result<Self> {
        let mut compared = Vec::new();
        for (option, name, number) in options.named_columns() {
            if option.takes == Type::ColumnNumbers {
                check_number(option.name, number)?;
            }
            if let ColumnUse::Compared(how) = option.columns {
                compared.extend(heading.find_all(&[name])?.into_iter().map(|it| (it, how, number)));
            }
        }
        let groups = options.group.iter().chain(&options.more_groups);
        let groups = heading.find_all(&split_lists(heading, groups))?;
        let (mut apart, mut separated) = (Vec::new(), Vec::new());
        for name in split_lists(heading, &options.apart) {
            match with_number(&name).filter(|_| heading.find(Some(&name)).is_err()) {
                Some((column, gap)) => {
                    check_number("apart", gap)?;
                    separated
                        .extend(heading.find_all(&[column.into()])?.iter().map(|&it| (it, gap)));
                }
                None => apart.extend(heading.find_all(&[name])?),
            }
        }
        compared.extend(separated.iter().map(|&(column, gap)| (column, SEPARATED, gap)));
        let differing = separated.iter().filter(|it| it.1 > 0.0).map(|it| it.0);
        let differing: Vec<usize> = differing.chain(apart.iter().copied()).collect();
        let [sides, capacity] =
            [&options.sides, &options.capacity].map(|it| heading.find(it.as_ref()));
        let (sides, capacity) = (sides?, capacity?);
        for (columns, cause, other) in [
            (&differing[..], "no pair can both agree and differ there", "apart"),
            (sides.as_slice(), "the two sets cannot agree there", "sides"),
        ] {
            if let Some(&column) = columns.iter().find(|it| groups.contains(it)) {
                let error = InputError::new(cause).in_column(heading.label(column));
                return Err(error.advise(format!("choose `group` or `{other}`")));
            }
        }
        let during = options.during.iter().flat_map(|it| &it.0);
        let found = Self {
            scored: heading.find_all(&split_lists(heading, &options.propensity))?,
            during: during
                .filter_map(|it| heading.find(Some(it)).transpose())
                .collect::<Result<_>>()?,
            unpaired_costs: heading.find(options.unpaired_cost_column.as_ref())?,
            masses: heading.find(options.mass.as_ref())?,
            samples: heading.find(options.cross_match.as_ref())?,
            groups,
            apart,
            compared,
            separated,
            sides,
            capacity,
        };
        let measured = || heading.find_all(&options.columns).unwrap_or_default();
        let is_seen = |&column: &usize| {
            found.complete().chain(measured()).filter(|&it| it == column).count() > 1
        };
        let is_outcome =
            |&column: &usize| Some(column) == sides || column + SCORES.len() >= heading.width;
        let (column, cause) =
            match (found.samples.filter(is_seen), found.scored.iter().copied().find(is_outcome)) {
                (Some(column), _) => {
                    (column, "the pairs of a cross-match test must be blind to it")
                }
                (_, Some(column)) => {
                    (column, "a propensity score cannot be fitted on what it predicts")
                }
                _ => return Ok(found),
            };
        Err(InputError::new(cause).in_column(heading.label(column)))
    }

    /// The columns that are not measured unasked.
    pub(crate) fn unmeasured(&self) -> impl Iterator<Item = usize> {
        let compared = self.compared.iter().filter(|it| !it.1.is_measured).map(|it| it.0);
        self.groups.iter().chain(&self.apart).copied().chain(compared).chain(self.bookkeeping())
    }

    /// Those among them that say nothing of what a row is like.
    pub(crate) fn bookkeeping(&self) -> impl Iterator<Item = usize> {
        self.during
            .iter()
            .chain(&self.masses)
            .chain(&self.unpaired_costs)
            .chain(&self.samples)
            .copied()
    }

    /// The columns that need a value in every row of either set.
    pub(crate) fn complete(&self) -> impl Iterator<Item = usize> {
        let labels = self.groups.iter().chain(&self.apart).chain(&self.samples);
        let others = labels.chain(&self.masses).chain(&self.scored).chain(&self.unpaired_costs);
        others.copied().chain(self.compared.iter().map(|it| it.0))
    }
}

fn check_number(option: &'static str, number: f64) -> Result<()> {
    match (0.0..f64::INFINITY).contains(&number) {
        true => Ok(()),
        false => {
            Err(InputError::of_option(option, format!(": {number} is not finite and at least 0")))
        }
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
