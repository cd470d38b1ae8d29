//! Every guess about the form of a text: its format, its separator and notation, and its top.
//!
//! What the columns mean is for [`data::infer`](crate::data::infer), whose arbiter decides here too.

mod corners;
mod delimited;
pub(crate) mod dialect;
mod first_row;
mod format;
mod grid;
mod header;
mod lines;
mod thousands;
