//! What is said to the user: errors, notices and the phrases that they share.

mod code;
mod error;
mod notice;
mod phrases;

pub(crate) use code::Code;
pub(crate) use error::Result;
pub(crate) use notice::{Notices, Spelling, plain_spelling};
pub(crate) use phrases::{counted, excerpt, listed, quoted, readable};

pub use code::CODES;
pub use error::{ErrorKind, InputError};
pub use notice::Notice;
