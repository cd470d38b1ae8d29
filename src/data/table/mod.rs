//! The typed table that every file of rows, and every data frame, becomes, and its kinds of cell.

mod angle;
mod column;
pub(crate) mod date;
mod frame;
pub(crate) mod geometry;
mod heading;
mod labels;
mod number;
mod origin;
mod rows;
mod square;
mod statistic;

pub(crate) use angle::{Angle, Axis, is_on_globe};
pub(crate) use column::{Numbers, SAMPLE_ROWS, Written};
pub(crate) use heading::{Heading, same_name, words};
pub(crate) use labels::{Labels, Numbering, comparable, composed, count_distinct, folded};
pub(crate) use number::{
    CellKind, EXACT_INTEGERS, Notation, counts_up, is_gap, is_in_range, is_number, is_plain_whole,
    is_text, is_word, plain_whole, refusal, tell_rounded, whole_number,
};
pub(crate) use origin::{Lines, Origin};
pub(crate) use rows::Rows;
pub(crate) use square::{
    BLANK, Condensed, CrossTable, Diagonal, GAP, Scale, Square, TELLING_ROWS, above_diagonal,
    is_given, mirror_agrees,
};
pub(crate) use statistic::{Statistic, statistic};

pub use column::Column;
pub use frame::Table;
