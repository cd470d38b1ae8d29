//! Certificate files, and checking them against their input.

mod file;
mod fingerprint;
mod legacy;
mod readings;
mod verify;

pub(super) use file::CertificateFile;
pub use verify::Verdict;
pub(crate) use verify::verify;
