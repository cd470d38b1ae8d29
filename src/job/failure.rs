//! Why a job fails.

use super::destination::OutputError;
use crate::data::message::InputError;

/// A result whose error is a [`Failure`].
pub type Result<T> = std::result::Result<T, Failure>;

/// What is at fault.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The input or an option. A front end words it with its own spelling of options.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A place that a result was to go to.
    #[error(transparent)]
    Output(#[from] OutputError),
}

impl Failure {
    /// Options that do not go together. Each stands between backticks.
    pub(crate) fn usage(sentence: impl Into<String>) -> Self {
        Self::Input(InputError::usage(sentence.into()))
    }
}
