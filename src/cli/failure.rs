//! Why a command fails, and with what exit status.

use std::path::Path;
use std::process::ExitCode;

use crate::io::error::InputError;
use crate::io::output::OutputError;
use crate::io::text::is_standard_stream;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("{file}: {error}")]
    Input { file: String, error: InputError },
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error("the certificate is rejected: {0}")]
    Rejected(String),
    #[error("cannot start the threads: {0}; try a lower --threads")]
    Threads(rayon::ThreadPoolBuildError),
}

impl Failure {
    pub fn input(path: &Path, error: InputError) -> Self {
        Self::Input { file: file_name(path), error }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

pub fn file_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}
