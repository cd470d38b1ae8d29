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
//! [`read()`] takes delimited text, workbooks, Parquet, JSON records, GeoJSON points, `.npy` arrays,
//! TSPLIB and edge lists, each also under gzip; `docs/formats.md` has the details. A [`Pairing`](crate::data::Pairing) writes itself as a report,
//! a picture or a certificate, and [`verify`] checks the last against its input.

pub(crate) mod certificate;
pub(crate) mod forbid;
pub(crate) mod formats;
pub(crate) mod infer;
pub(crate) mod masses;
pub(crate) mod read;
pub(crate) mod report;

use std::path::Path;

use crate::data::dataset::Dataset;
use crate::data::message::{InputError, Result};
use crate::data::options::ReadOptions;
use crate::data::read::Task;
use formats::File;
use read::{guess, read_one, read_two};

pub use certificate::Verdict;

/// Reads a file, or standard input if the path is `-`. The format is found from the content.
///
/// # Errors
///
/// Names the line and column of what cannot be read, or the option that would settle a doubt.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset, InputError> {
    read_one(File::open(path.as_ref())?, options)
}

/// [`read()`], for the bytes of a file.
///
/// # Errors
///
/// As [`read()`].
pub fn read_bytes(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Dataset, InputError> {
    read_one(File::unnamed(bytes.into()), options)
}

/// Reads two sets from one file or two, as [`Dataset::from_sets`] does from tables.
///
/// # Errors
///
/// As [`read()`].
pub fn read_sets(
    first: impl AsRef<Path>,
    second: Option<&Path>,
    options: &ReadOptions,
) -> Result<Dataset, InputError> {
    read_two(File::open(first.as_ref())?, second.map(File::open).transpose()?, options)
}

/// Reads a network of streets, as [`Dataset::from_streets`] does from a table. It also takes GeoJSON
/// lines, DIMACS and the "n m" format.
///
/// # Errors
///
/// As [`read()`].
pub fn read_streets(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset, InputError> {
    guess(Task::Streets, vec![(File::open(path.as_ref())?, options.clone())])
}

/// Reads stops on those streets, as [`Dataset::with_stops`] does from a table.
///
/// # Errors
///
/// As [`read()`].
pub fn read_stops(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    streets: Dataset,
) -> Result<Dataset, InputError> {
    guess(Task::Stops(Box::new(streets)), vec![(File::open(path.as_ref())?, options.clone())])
}

/// Forbids the pairs in a file, such as a history of games or an earlier result.
///
/// The columns of ids are found, unless `options` names them. Of the other options, those on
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
/// input or does not prove what it claims; otherwise as [`read()`].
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
