//! Where results go: standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::io::formats::text::is_standard_stream;

/// A result cannot be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {name}: {source}")]
pub struct OutputError {
    name: String,
    /// Why not.
    pub source: io::Error,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Destination {
    Stdout,
    Stderr,
    /// A device, named pipe or open descriptor, which must not be replaced.
    Stream(PathBuf),
    /// A regular file, with symbolic links resolved.
    File(PathBuf),
}

impl Destination {
    /// Checks, before any work is done, that `path` can be written and is none of the `inputs`.
    pub(crate) fn new(path: &Path, inputs: &[&Path]) -> Result<Self, OutputError> {
        let checked = Self::resolve(path).and_then(|destination| {
            if destination.is_among(inputs) {
                return Err(io::Error::other("it is an input of this command"));
            }
            if let Self::File(path) = &destination {
                draft_of(path)?;
            }
            Ok(destination)
        });
        checked.map_err(|source| OutputError { name: name_of(path), source })
    }

    fn resolve(path: &Path) -> io::Result<Self> {
        if is_standard_stream(path) || path == Path::new("/dev/stdout") {
            return Ok(Self::Stdout);
        }
        // Replacing a file that a stream is open on would lose all that is in it or goes to it.
        let own = regular_file(path, Handle::stdout);
        let is_behind = |stream| own.is_some() && own == regular_file(Path::new("-"), stream);
        if path == Path::new("/dev/stderr")
            || (is_behind(Handle::stderr) && (path.ends_with("fd/2") || !is_behind(Handle::stdout)))
        {
            return Ok(Self::Stderr);
        } else if is_behind(Handle::stdout) {
            return Ok(Self::Stdout);
        }
        let is_descriptor = folder_of(path).canonicalize().is_ok_and(|it| {
            it.ends_with("fd") && (it.starts_with("/proc") || it.starts_with("/dev"))
        });
        match (fs::metadata(path), path.file_name()) {
            (Ok(found), _) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            (Ok(found), _) if !found.is_file() || is_descriptor => Ok(Self::Stream(path.into())),
            (Ok(found), _) if found.permissions().readonly() => {
                Err(io::ErrorKind::PermissionDenied.into())
            }
            (Ok(_), _) => path.canonicalize().map(Self::File),
            (Err(_), Some(name)) => Ok(Self::File(folder_of(path).canonicalize()?.join(name))),
            (Err(error), None) => Err(error),
        }
    }

    fn is_among(&self, inputs: &[&Path]) -> bool {
        let own = regular_file(
            self.path(),
            if *self == Self::Stderr { Handle::stderr } else { Handle::stdout },
        );
        own.is_some() && inputs.iter().any(|input| regular_file(input, Handle::stdin) == own)
    }

    fn path(&self) -> &Path {
        match self {
            Self::Stdout | Self::Stderr => Path::new("-"),
            Self::Stream(path) | Self::File(path) => path,
        }
    }

    pub(crate) fn write(
        &self,
        content: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let fill = |sink: &mut dyn Write| {
            let mut buffered = BufWriter::with_capacity(1 << 16, sink);
            content(&mut buffered).and_then(|()| buffered.flush())
        };
        let outcome = match self {
            Self::Stdout => fill(&mut io::stdout().lock()),
            Self::Stderr => fill(&mut io::stderr().lock()),
            Self::Stream(path) => {
                File::options().append(true).open(path).and_then(|mut stream| fill(&mut stream))
            }
            Self::File(path) => draft_of(path).and_then(|mut draft| {
                fill(draft.as_file_mut())?;
                draft.as_file().sync_data()?;
                draft.persist(path).map(drop).map_err(|failure| failure.error)
            }),
        };
        match outcome {
            // A reader such as `head` has all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            _ if *self == Self::Stderr => {
                outcome.map_err(|source| OutputError { name: "standard error".into(), source })
            }
            _ => outcome.map_err(|source| OutputError { name: name_of(self.path()), source }),
        }
    }
}

/// The regular file at a path, or behind the `standard` stream if the path is `-`.
fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    let handle = match is_standard_stream(path) {
        true => standard().ok()?,
        // Opening a named pipe would wait for its other end.
        false => path.is_file().then(|| Handle::from_path(path).ok())??,
    };
    handle.as_file().metadata().ok()?.is_file().then_some(handle)
}

fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "standard output".into() } else { path.display().to_string() }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A temporary file beside `path`, with the permissions that `path` has or would get.
fn draft_of(path: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    let draft =
        builder.prefix(".metric-matching").make_in(folder_of(path), |it| File::create_new(it))?;
    if let Ok(existing) = fs::metadata(path) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(draft)
}
