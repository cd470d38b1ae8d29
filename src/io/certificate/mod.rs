//! Certificate files, and checking them against their input.

mod file;
mod fingerprint;
mod legacy;
mod readings;
mod verify;

pub(crate) use file::CertificateFile;
pub use verify::Verdict;
pub(crate) use verify::verify;
