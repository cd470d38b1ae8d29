//! The entry point with every option. `options` collects them, and the other files act on them.

mod assign;
mod bottleneck;
mod limits;
mod options;
mod run;
mod suggest;
mod two_labels;

pub use options::{Matcher, Objective};
