//! Why a command fails, and with what exit status.

use std::process::ExitCode;

use super::console::as_flag;
use super::destination::OutputError;
use crate::data::{ErrorKind, InputError};

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("{}", .0.worded(as_flag))]
    Input(#[from] InputError),
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error("cannot start the threads: {0}; try a lower --threads")]
    Threads(rayon::ThreadPoolBuildError),
}

impl Failure {
    pub fn exit_code(&self) -> ExitCode {
        let is_usage = match self {
            Self::Usage(_) => true,
            Self::Input(error) => error.kind() == ErrorKind::Usage,
            Self::Output(_) | Self::Threads(_) => false,
        };
        ExitCode::from(if is_usage { 2 } else { 1 })
    }
}
