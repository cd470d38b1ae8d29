//! Files in and out.
//!
//! ```
//! use metric_matching::{Matcher, data::ReadOptions, io};
//!
//! let towns = io::read("examples/towns.csv", &ReadOptions::new())?;
//! for (a, b) in towns.solve(&Matcher::new())?.ids() {
//!     println!("{a} with {b}");
//! }
//! # Ok::<(), metric_matching::data::InputError>(())
//! ```
//!
//! [`read`] takes delimited text, workbooks, GeoJSON points, `.npy` arrays, TSPLIB and edge lists;
//! `docs/formats.md` has the details. A [`Pairing`](crate::data::Pairing) writes itself as a report,
//! a picture or a certificate, and [`verify`] checks the last against its input.

pub(crate) mod certificate;
mod counted;
mod delimited;
mod dispatch;
mod features;
pub(crate) mod file;
pub(crate) mod forbid;
mod lines;
mod map_report;
mod npy;
mod open_document;
pub(crate) mod report;
mod rewrite;
pub(crate) mod sets;
pub(crate) mod streets;
pub(crate) mod svg;
mod tables;
pub(crate) mod text;
mod tour;
mod tsplib;
mod workbook;
pub(crate) mod write;

use std::path::Path;

pub use certificate::Verdict;

use self::file::File;
use crate::data::{Dataset, InputError, ReadOptions};

/// Reads a file, or standard input if the path is `-`. The format is found from the content.
///
/// # Errors
///
/// Names the line and column of what cannot be read, or the option that would settle a doubt.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset, InputError> {
    File::open(path.as_ref())?.read(options)
}

/// [`read`], for the bytes of a file.
///
/// # Errors
///
/// As [`read`].
pub fn read_bytes(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Dataset, InputError> {
    File::unnamed(bytes.into()).read(options)
}

/// Reads two sets from one file or two, as [`Dataset::from_sets`] does from tables.
///
/// # Errors
///
/// As [`read`].
pub fn read_sets(
    first: impl AsRef<Path>,
    second: Option<&Path>,
    options: &ReadOptions,
) -> Result<Dataset, InputError> {
    let (first, second) = (File::open(first.as_ref())?, second.map(File::open).transpose()?);
    sets::read((first, options), second.zip(Some(&options.for_second_set())))
}

/// Reads a network of streets, as [`Dataset::from_streets`] does from a table. It also takes GeoJSON
/// lines, DIMACS and the "n m" format.
///
/// # Errors
///
/// As [`read`].
pub fn read_streets(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset, InputError> {
    streets::read(File::open(path.as_ref())?, options)
}

/// Reads stops on those streets, as [`Dataset::with_stops`] does from a table.
///
/// # Errors
///
/// As [`read`].
pub fn read_stops(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    streets: Dataset,
) -> Result<Dataset, InputError> {
    streets::read_stops(File::open(path.as_ref())?, options, streets)
}

/// Forbids the pairs in a file, such as a history of games or an earlier result.
///
/// The two columns of ids are found, unless `options` names them. Of the other options, those on
/// the header, separator, encoding, sheet and lines to skip apply. Byes and ids that the dataset
/// lacks are passed over, and its [notices](Dataset::notices) say so.
///
/// # Errors
///
/// Names a line that is not one pair, or says that the file names no row at all.
pub fn read_forbidden(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    dataset: &mut Dataset,
) -> Result<(), InputError> {
    forbid::read(File::open(path.as_ref())?, options, dataset)
}

/// Checks a certificate against its input, without solving.
///
/// The input is read as the certificate records. If `renamed` sets an id or columns, those stand in
/// for the recorded ones; its other options are not used.
///
/// # Errors
///
/// [`ErrorKind::Rejected`](crate::data::ErrorKind::Rejected) if the certificate is for another
/// input or does not prove what it claims; otherwise as [`read`].
pub fn verify(
    input: impl AsRef<Path>,
    certificate: impl AsRef<Path>,
    renamed: &ReadOptions,
) -> Result<Verdict, InputError> {
    let certificate = File::open(certificate.as_ref())?;
    certificate::verify(&File::open(input.as_ref())?, None, certificate, renamed)
}

/// [`verify`], for an input of two files: two sets, or stops and their streets.
///
/// # Errors
///
/// As [`verify`].
pub fn verify_both(
    first: impl AsRef<Path>,
    second: impl AsRef<Path>,
    certificate: impl AsRef<Path>,
) -> Result<Verdict, InputError> {
    let (first, second) = (File::open(first.as_ref())?, File::open(second.as_ref())?);
    certificate::verify(
        &first,
        Some(&second),
        File::open(certificate.as_ref())?,
        &ReadOptions::new(),
    )
}
