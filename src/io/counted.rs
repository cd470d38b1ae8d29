//! Edge lists that state their counts first: "n m", DIMACS and Matrix Market.

use std::sync::Arc;

use super::text::filled_lines;
use crate::abandon::checkpoint;
use crate::data::choices::InputKind;
use crate::data::dataset::Dataset;
use crate::data::directions::Arcs;
use crate::data::error::{InputError, Result};
use crate::data::items::Items;
use crate::data::labels::Labels;
use crate::data::limits::{EDGES, ROWS};
use crate::data::notice::Notices;
use crate::data::number::{Notation, whole_number};
use crate::data::options::ReadOptions;
use crate::data::phrases::{counted, quoted};

/// The most vertices that a header may claim beyond those its edges can touch.
const MOST_ISOLATED: usize = 1_000_000;

/// One more than any statement has.
const MOST_WORDS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// `n m`, on one line or two, and vertices from 0.
    Plain,
    /// `p edge n m`, and vertices from 1.
    Dimacs,
    /// `n n m`, and vertices from 1.
    MatrixMarket,
}

/// The lines of a counted list, less comments.
fn statements(text: &str, dialect: Dialect) -> impl Iterator<Item = (usize, &str)> {
    let is_comment = move |line: &str| {
        let remark = line.strip_prefix(['c', 'C']);
        line.starts_with(['#', '%'])
            || remark.is_some_and(|it| {
                dialect == Dialect::Dimacs || it.is_empty() || it.starts_with([' ', '\t', '-', '='])
            })
    };
    filled_lines(text).filter(move |(_, line)| !is_comment(line))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take(MOST_WORDS)
}

pub(crate) fn detect(text: &str) -> Option<Dialect> {
    /// A table whose rows all start with `c` must not be read to its end here.
    const MOST_COMMENT_BYTES: usize = 1 << 20;
    let head =
        &text[..(0..=text.len().min(MOST_COMMENT_BYTES)).rfind(|&at| text.is_char_boundary(at))?];
    let lines = |dialect| statements(head, dialect).map(|it| words(it.1).collect::<Vec<_>>());
    let are_whole = |words: &[&str]| words.iter().all(|word| word.parse::<u64>().is_ok());
    if head.trim_start().get(..14).is_some_and(|it| it.eq_ignore_ascii_case("%%MatrixMarket")) {
        return Some(Dialect::MatrixMarket);
    }
    if let ["p" | "P", name, counts @ ..] = &lines(Dialect::Dimacs).next()?[..] {
        return (!are_whole(&[name]) && counts.len() == 2 && are_whole(counts))
            .then_some(Dialect::Dimacs);
    }
    let mut lines = lines(Dialect::Plain);
    let mut counts = lines.next()?;
    if counts.len() == 1 {
        counts.extend(lines.next()?);
    }
    let rows: Vec<_> = lines.take(3).collect();
    let is_edge = |row: &Vec<&str>| row.len() == 3 && are_whole(&row[..2]);
    // A packed triangle or a ragged table may start alike, but not go on so.
    let has_edges = rows.first().is_some_and(is_edge)
        && rows.iter().filter(|row| is_edge(row)).count() * 2 > rows.len();
    (counts.len() == 2 && are_whole(&counts) && counts[1] != "0" && has_edges)
        .then_some(Dialect::Plain)
}

/// The line of the header, and the vertices and edges that it claims.
fn read_header<'t>(
    lines: &mut impl Iterator<Item = (usize, &'t str)>,
    dialect: Dialect,
) -> Result<[usize; 3]> {
    let (top, header) = lines.next().unwrap_or_default();
    let mut counts: Vec<&str> = words(header).collect();
    if dialect == Dialect::Plain && counts.len() == 1 {
        counts.extend(lines.next().map(|it| it.1));
    }
    let (vertices, edges) = match (dialect, &counts[..]) {
        (Dialect::Plain, &[vertices, edges]) | (Dialect::Dimacs, &[_, _, vertices, edges]) => {
            (vertices, edges)
        }
        (Dialect::MatrixMarket, &[rows, columns, edges]) if rows == columns => (rows, edges),
        _ => {
            return Err(InputError::at(
                top,
                "expected the counts of a square matrix in coordinate form",
            ));
        }
    };
    let (vertices, edges) = (whole_number(top, vertices)?, whole_number(top, edges)?);
    ROWS.check_at(top, vertices)?;
    EDGES.check_at(top, edges)?;
    if vertices > 2 * edges + MOST_ISOLATED {
        let cause = format!(
            "the header claims {vertices} vertices, of which over {MOST_ISOLATED} have no edge"
        );
        return Err(InputError::at(top, cause));
    }
    Ok([top, vertices, edges])
}

impl Dialect {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plain => "the \"n m\" format",
            Self::Dimacs => "DIMACS",
            Self::MatrixMarket => "Matrix Market form",
        }
    }
}

/// An edge as programs write it, in one pass over its bytes. Any other line is left to the full reading.
#[inline]
fn plain_edge(statement: &str, dialect: Dialect) -> Option<([usize; 2], f64)> {
    /// So many cannot overflow.
    const MOST_DIGITS: usize = 9;
    let mut rest = match (dialect, statement.as_bytes()) {
        (Dialect::Dimacs, [b'e' | b'a', b' ', rest @ ..]) => rest,
        (Dialect::Dimacs, _) => return None,
        (Dialect::Plain | Dialect::MatrixMarket, all) => all,
    };
    let mut vertex = || {
        let mut number = 0;
        for (at, &byte) in rest.iter().enumerate() {
            match byte {
                b'0'..=b'9' if at < MOST_DIGITS => number = 10 * number + usize::from(byte - b'0'),
                b' ' | b'\t' if at > 0 => {
                    rest = &rest[at + 1..];
                    return Some(number);
                }
                _ => break,
            }
        }
        None
    };
    let ends = [vertex()?, vertex()?];
    Some((ends, fast_float2::parse(rest).ok().filter(|it: &f64| it.is_finite())?))
}

/// Hands over the two vertices, from 0, and the weight of each edge. Returns the number of vertices.
pub(crate) fn each_edge(
    text: &str,
    dialect: Dialect,
    notices: &mut Notices,
    mut take: impl FnMut(usize, usize, f64) -> Result<()>,
) -> Result<usize> {
    let mut lines = statements(text, dialect);
    let [top, vertices, claimed] = read_header(&mut lines, dialect)?;
    let first = usize::from(dialect != Dialect::Plain);
    let (mut buffer, mut on_vertices, mut count) = (Vec::new(), 0, 0);
    for (line, statement) in lines {
        checkpoint();
        if let Some(([a, b], weight)) = plain_edge(statement, dialect)
            && a.min(b) >= first
            && a.max(b) - first < vertices
        {
            take(a - first, b - first, weight).map_err(|it| it.on_line(line))?;
            count += 1;
            continue;
        }
        buffer.clear();
        match statement.is_ascii() {
            true => buffer.extend(statement.split_ascii_whitespace().take(MOST_WORDS)),
            false => buffer.extend(words(statement)),
        }
        let (a, b, weight) = match (dialect, &buffer[..]) {
            (Dialect::Dimacs, &["e" | "E" | "a" | "A", a, b, weight]) => (a, b, weight),
            (Dialect::Plain | Dialect::MatrixMarket, &[a, b, weight]) => (a, b, weight),
            (Dialect::Dimacs, ["n" | "N" | "v" | "V", ..]) => {
                on_vertices += 1;
                continue;
            }
            _ => {
                let form = if dialect == Dialect::Dimacs { "e u v weight" } else { "u v weight" };
                return Err(InputError::at(
                    line,
                    format!("expected \"{form}\", not {}", quoted(statement)),
                ));
            }
        };
        let vertex = |word| {
            let number = whole_number(line, word)?;
            number.checked_sub(first).filter(|&index| index < vertices).ok_or_else(|| {
                let error = InputError::at(line, format!("there is no vertex {number}: the {vertices} count from {first}"));
                match (dialect, number == vertices) {
                    (Dialect::Plain, true) => error.advise("if they count from 1, pass `input edges` and skip the counts with `skip_lines`"),
                    _ => error,
                }
            })
        };
        let finite = Notation::PLAIN.parse(weight).filter(|it| it.is_finite());
        take(
            vertex(a)?,
            vertex(b)?,
            finite.map_or_else(|| Notation::PLAIN.read(line, weight), Ok)?,
        )
        .map_err(|it| it.on_line(line))?;
        count += 1;
    }
    if count != claimed {
        let cause =
            format!("the header claims {}, but there are {count}", counted(claimed, "edge"));
        return Err(InputError::at(top, cause));
    }
    if on_vertices > 0 {
        notices.note(format!("passed over {} on single vertices", counted(on_vertices, "line")));
    }
    Ok(vertices)
}

pub(crate) fn read(
    text: &str,
    dialect: Dialect,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    // Room that is never used costs nothing, but growing would leave copies behind.
    let claimed = read_header(&mut statements(text, dialect), dialect)?[2];
    let (mut arcs, first, form) = (
        Arcs::with_room_for(claimed.min(text.len() / "0 1 2\n".len()))?,
        usize::from(dialect != Dialect::Plain),
        dialect.name(),
    );
    let vertices = each_edge(text, dialect, notices, |a, b, weight| match dialect {
        _ if a != b => arcs.push(a, b, weight),
        Dialect::MatrixMarket => Ok(()),
        Dialect::Plain | Dialect::Dimacs => {
            Err(InputError::new("this edge joins a vertex to itself"))
        }
    })?;
    let edges = arcs.into_edges(|vertex| (vertex + first).to_string(), options, notices);
    let description = format!("{} in {form}", counted(edges.len(), "edge"));
    let dataset =
        Dataset::new(options, InputKind::Edges, Items::Graph { vertices, edges }, description);
    Ok(Dataset { ids: (first == 1).then(|| Arc::new(Labels::counting(vertices))), ..dataset })
}
