//! From a dataset to its pairs or its route, by the ids and rows that the user knows.

mod blocks;
mod comparison;
mod conditions;
mod lineup;
mod one_set;
mod overlap;
mod pairing;
mod source;
mod stops;
mod study;
mod tour;
mod transport;
mod two_sets;
mod unpaired;

pub(crate) use blocks::{Blocking, count_blocks};
pub(crate) use comparison::Comparison;
pub(crate) use conditions::{Conditions, ObjectiveName};
pub(crate) use pairing::{Figures, Outcome, overlap_headline};
pub(crate) use study::{Compared, Counts, Study, Weighted};
pub(crate) use unpaired::Stranded;

pub use pairing::Pairing;
pub use tour::Tour;
