//! From a path to bytes, and from bytes to text with `\n` line ends.

use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::foreign;
use crate::data::limits::{self, FILE_BYTES};
use crate::data::message::{Code, ErrorKind, InputError, Notices, Result, quoted};

/// Whether a path stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub(crate) fn file_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| {
        InputError::new(format!("cannot be read: {error}")).of_kind(ErrorKind::Unreadable)
    };
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(io::stdin().lock())
    } else {
        let file = std::fs::File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let size = usize::try_from(size).unwrap_or(usize::MAX);
        FILE_BYTES.check(size)?;
        limits::reserve(&mut bytes, size)?;
        Box::new(file)
    };
    source.take(FILE_BYTES.most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    FILE_BYTES.check(bytes.len())?;
    Ok(bytes)
}

/// Decodes by the byte-order mark, else by `label`, else as UTF-8 with Windows-1252 to fall back on.
pub(crate) fn decode(bytes: Vec<u8>, label: Option<&str>, notices: &mut Notices) -> Result<String> {
    foreign::refuse_binary(&bytes)?;
    let named = label.map(encoding_named).transpose()?;
    let (declared, mark) = match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) => (Some(encoding), mark),
        None => (named.or_else(|| unmarked_utf16(&bytes)), 0),
    };
    let mut text = match declared.filter(|&encoding| encoding != UTF_8) {
        Some(encoding) => decode_strictly(encoding, &bytes[mark..])?,
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) if named == Some(UTF_8) => decode_strictly(UTF_8, error.as_bytes())?,
            Err(error) => {
                let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
                notices
                    .note(
                        Code::Encoding,
                        format!("line {line} is not UTF-8, so such bytes are read as Windows-1252"),
                    )
                    .advise("`encoding` names another code page");
                decode_mixed(error.as_bytes())
            }
        },
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    // DOS ended files with Ctrl-Z, and some exports pad them with NULs.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    refuse_controls(&text)?;
    Ok(unify_line_ends(text))
}

pub(crate) fn encoding_named(label: &str) -> Result<&'static Encoding> {
    let alias = match label.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => label,
    };
    Encoding::for_label_no_replacement(alias.as_bytes()).ok_or_else(|| {
        InputError::new(format!("{} is not a known encoding", quoted(label)))
            .advise("try utf-8, windows-1251, shift_jis or gbk")
    })
}

fn refuse_controls(text: &str) -> Result<()> {
    let head = &text.as_bytes()[..text.len().min(4096)];
    let controls = head.iter().filter(|byte| matches!(byte, 1..=8 | 14..=26)).count();
    if controls * 32 > head.len() {
        return Err(InputError::new("this is binary data, not text or a .npy array"));
    }
    Ok(())
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes.chunks_exact(2).take(256);
    let is_mostly = |zero: usize| {
        units.clone().filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count() * 2
            > units.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|it| is_mostly(it.0)).map(|it| it.1)
}

fn decode_strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if is_malformed {
        let line = line_at(text.as_bytes(), text.find('\u{fffd}').unwrap_or(0));
        return Err(InputError::at(line, format!("this is not valid {}", encoding.name())));
    }
    Ok(text.into_owned())
}

/// Keeps what is valid UTF-8, since files edited on two systems mix the two encodings.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    let ends = |end| memchr::memchr_iter(end, &bytes[..offset]).count();
    1 + ends(b'\n').max(ends(b'\r'))
}

fn unify_line_ends(text: String) -> String {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut bytes = text.into_bytes();
    let (mut read, mut written) = (0, 0);
    while read < bytes.len() {
        let end = memchr::memchr(b'\r', &bytes[read..]).map_or(bytes.len(), |at| read + at);
        bytes.copy_within(read..end, written);
        written += end - read;
        if end < bytes.len() && bytes.get(end + 1) != Some(&b'\n') {
            bytes[written] = b'\n';
            written += 1;
        }
        read = end + 1;
    }
    bytes.truncate(written);
    String::from_utf8(bytes).expect("only ASCII bytes were changed")
}

/// Empties these lines, so that the others keep their numbers.
pub(crate) fn blank_lines(text: String, ranges: &[RangeInclusive<usize>]) -> String {
    if ranges.is_empty() {
        return text;
    }
    let last = ranges.iter().map(|range| *range.end()).max().unwrap_or(0);
    let (mut kept, mut passed) = (String::with_capacity(text.len()), 0);
    for (line, number) in text.split_inclusive('\n').zip(1..=last) {
        kept += if ranges.iter().any(|range| range.contains(&number)) { "\n" } else { line };
        passed += line.len();
    }
    kept + &text[passed..]
}

/// Drops the spaces and invisible characters around a value.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        [only] if only.is_ascii_graphic() => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\u{200b}' | '\u{feff}')
        }),
    }
}

/// The lines that hold something, trimmed, with their numbers.
pub(crate) fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_filled = |line: &str| !line.is_empty() && !line.starts_with("```");
    // On short lines this is much quicker than `split`.
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    let lines = ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]));
    (1..).zip(lines.map(trim)).filter(move |(_, line)| is_filled(line))
}
