//! The entry point with every option. `options` collects them, and the other files act on them.

mod assign;
mod blocks;
mod bottleneck;
mod limits;
mod options;
mod run;
mod suggest;
mod transport;
mod two_labels;

#[cfg(feature = "io")]
pub(crate) use self::blocks::blocks_of;

pub use options::{Matcher, Objective};
