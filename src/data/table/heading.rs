//! The names of columns, and how the user refers to them.

use super::labels::composed;
use crate::data::message::{InputError, Result, excerpt, listed, quoted};
use crate::data::options::parse_range;

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    composed(a.trim()).to_lowercase() == composed(b.trim()).to_lowercase()
}

/// The columns of a table or array.
#[derive(Debug, Clone, Default)]
pub(crate) struct Heading {
    /// Empty if there is no header.
    pub(crate) names: Vec<String>,
    pub(crate) width: usize,
    /// Whether the user knows the columns by their positions from 0, as those of an array in memory.
    pub(crate) is_indexed: bool,
    /// How many leading columns the file declares to be labels, as the index of a frame is.
    pub(crate) keys: usize,
    /// Of a grid with more than two axes, the lengths of those that its columns run through.
    pub(crate) axes: Vec<usize>,
}

impl Heading {
    /// The column's name, or else its number from 1.
    pub(crate) fn label(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty());
        let number =
            || if self.is_indexed { format!("[{column}]") } else { (column + 1).to_string() };
        name.map_or_else(number, |name| excerpt(name))
    }

    /// The column's name, which is empty if it has none.
    pub(crate) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// What the user would write to mean these columns, in this order.
    pub(crate) fn references(&self, columns: &[usize]) -> Vec<String> {
        /// Looking a name up takes a pass over all names.
        const MOST_NAMED: usize = 100;
        let by_range = |run: &[usize]| format!("{}-{}", run[0] + 1, run[run.len() - 1] + 1);
        if columns.len() > MOST_NAMED {
            return columns.chunk_by(|a, b| a + 1 == *b).map(by_range).collect();
        }
        let reference = |&column: &usize| {
            let means_it = |text: &String| self.find_range(text) == Ok(column..column + 1);
            let ways = [self.name(column).to_owned(), (column + 1).to_string()];
            let found = ways.into_iter().filter(|text| !text.is_empty()).find(means_it);
            found.unwrap_or_else(|| by_range(&[column]))
        };
        columns.iter().map(reference).collect()
    }

    pub(crate) fn reference(&self, column: usize) -> String {
        self.references(&[column]).remove(0)
    }

    pub(crate) fn labels(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.label(column)).collect()
    }

    /// The first few labels, for a message.
    pub(crate) fn listed(&self, columns: &[usize]) -> String {
        listed(columns.iter().map(|&column| self.label(column)))
    }

    pub(crate) fn all(&self) -> Vec<usize> {
        (0..self.width).collect()
    }

    /// The one column that has the same name as `column` has in `other`.
    pub(crate) fn namesake(&self, other: &Self, column: usize) -> Option<usize> {
        let (name, names) = (Some(other.name(column)).filter(|it| !it.is_empty())?, &self.names);
        let only = |is_same: fn(&str, &str) -> bool| {
            let mut found = (0..names.len()).filter(|&at| is_same(&names[at], name));
            found.next().filter(|_| found.next().is_none())
        };
        let by_place = (other.names == *names).then_some(column);
        by_place.or_else(|| only(|a, b| a == b)).or_else(|| only(same_name))
    }

    /// The columns that the user means by names, numbers from 1 and ranges.
    pub(crate) fn find_all(&self, references: &[String]) -> Result<Vec<usize>> {
        let (mut columns, mut is_taken) = (Vec::new(), vec![false; self.width]);
        for reference in references {
            for column in self.find_range(reference)? {
                if std::mem::replace(&mut is_taken[column], true) {
                    return Err(InputError::new("it is named twice").in_column(self.label(column)));
                }
                columns.push(column);
            }
        }
        Ok(columns)
    }

    /// The one column that an option names, if it was given.
    pub(crate) fn find(&self, reference: Option<&String>) -> Result<Option<usize>> {
        let Some(reference) = reference else { return Ok(None) };
        let range = self.find_range(reference)?;
        if range.len() > 1 {
            return Err(InputError::new(format!("{} is more than one column", quoted(reference))));
        }
        Ok(Some(range.start))
    }

    fn find_range(&self, reference: &str) -> Result<std::ops::Range<usize>> {
        let comparisons: [fn(&str, &str) -> bool; 2] = [|a, b| a == b, same_name];
        for is_same in comparisons {
            let mut found = (0..self.names.len()).filter(|&at| is_same(&self.names[at], reference));
            match (found.next(), found.next()) {
                (Some(only), None) => return Ok(only..only + 1),
                (Some(a), Some(b)) => {
                    let (a, b, name) = (a + 1, b + 1, quoted(reference));
                    let cause = format!("columns {a} and {b} are both named {name}");
                    return Err(InputError::new(cause).advise("give its number instead"));
                }
                _ => {}
            }
        }
        if let Some(range) = parse_range(reference).filter(|range| *range.end() <= self.width) {
            return Ok(range.start() - 1..*range.end());
        }
        let known = match self.names[..] {
            [] => format!("without a header, they are numbered 1 to {}", self.width),
            _ => format!("the columns are {}", self.listed(&self.all())),
        };
        Err(InputError::new(format!("there is no column {}", quoted(reference))).advise(known))
    }
}

/// Splits `pickupLat`, `pickup_lat` and `Pickup lat (°)` alike, in lower case.
pub(crate) fn words(name: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for c in name.chars() {
        if c.is_alphanumeric() {
            let continues = previous.is_alphanumeric()
                && previous.is_numeric() == c.is_numeric()
                && !(previous.is_lowercase() && c.is_uppercase());
            match words.last_mut() {
                Some(word) if continues => word.extend(c.to_lowercase()),
                _ => words.push(c.to_lowercase().collect()),
            }
        }
        previous = c;
    }
    words
}
