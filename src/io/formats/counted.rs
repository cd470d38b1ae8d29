//! Edge lists that state their counts first: "n m", DIMACS and Matrix Market.

use std::sync::Arc;

use super::text::filled_lines;
use crate::abandon::checkpoint;
use crate::data::build::{Arcs, Listing, tell_unweighted};
use crate::data::dataset::{Dataset, Items, Kind, Street};
use crate::data::limits::{self, EDGES, ROWS};
use crate::data::message::{Code, InputError, Notices, Result, counted, quoted};
use crate::data::plan::{Counting, Plan};
use crate::data::table::{EXACT_INTEGERS, Labels, Notation, is_number, tell_rounded, whole_number};

/// The most vertices that a header may claim beyond those its edges can touch.
const MOST_ISOLATED: usize = 1_000_000;

/// A checkpoint on every line would take a tenth of the time.
const LINES_PER_CHECKPOINT: usize = 1 << 10;

/// One more than any statement has.
const MOST_WORDS: usize = 5;

/// The lines of a counted list, less comments.
pub(crate) fn statements(text: &str, counting: Counting) -> impl Iterator<Item = (usize, &str)> {
    let is_comment = move |line: &str| {
        let remark = line.strip_prefix(['c', 'C']);
        line.starts_with(['#', '%'])
            || remark.is_some_and(|it| {
                counting == Counting::Dimacs
                    || it.is_empty()
                    || it.starts_with([' ', '\t', '-', '='])
            })
    };
    filled_lines(text).filter(move |(_, line)| !is_comment(line))
}

pub(crate) fn first_words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take(MOST_WORDS)
}

/// The line of the header, and the vertices and edges that it claims.
fn read_header<'t>(
    lines: &mut impl Iterator<Item = (usize, &'t str)>,
    counting: Counting,
) -> Result<[usize; 3]> {
    let (top, header) = lines.next().unwrap_or_default();
    let mut counts: Vec<&str> = first_words(header).collect();
    if counting == Counting::Plain && counts.len() == 1 {
        counts.extend(lines.next().map(|it| it.1));
    }
    let (vertices, edges) = match (counting, &counts[..]) {
        (Counting::Plain, &[vertices, edges]) | (Counting::Dimacs, &[_, _, vertices, edges]) => {
            (vertices, edges)
        }
        (Counting::MatrixMarket, &[rows, columns, edges]) if rows == columns => (rows, edges),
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

impl Counting {
    fn name(self) -> &'static str {
        match self {
            Self::Plain => "the \"n m\" format",
            Self::Dimacs => "DIMACS",
            Self::MatrixMarket => "Matrix Market form",
        }
    }
}

/// An edge as programs write it, in one pass over its bytes. Any other line is left to the full reading.
#[inline]
fn plain_edge(statement: &str, counting: Counting) -> Option<([usize; 2], f64)> {
    /// So many cannot overflow.
    const MOST_DIGITS: usize = 9;
    let mut rest = match (counting, statement.as_bytes()) {
        (Counting::Dimacs, [b'e' | b'a', b' ', rest @ ..]) => rest,
        (Counting::Dimacs, _) => return None,
        (Counting::Plain | Counting::MatrixMarket, all) => all,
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
fn each_edge(
    text: &str,
    counting: Counting,
    notices: &mut Notices,
    mut take: impl FnMut(usize, usize, f64) -> Result<()>,
) -> Result<usize> {
    let mut lines = statements(text, counting);
    let [top, vertices, claimed] = read_header(&mut lines, counting)?;
    let first = usize::from(counting != Counting::Plain);
    let (mut buffer, mut on_vertices, mut count, mut unweighted) = (Vec::new(), 0, 0, 0);
    let mut rounded = None;
    for (line, statement) in lines {
        if count % LINES_PER_CHECKPOINT == 0 {
            checkpoint();
        }
        if let Some(([a, b], weight)) = plain_edge(statement, counting)
            && weight.abs() < EXACT_INTEGERS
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
            false => buffer.extend(first_words(statement)),
        }
        let (a, b, weight) = match (counting, &buffer[..]) {
            (Counting::Dimacs, &["e" | "E" | "a" | "A", a, b, weight]) => (a, b, weight),
            (Counting::Plain | Counting::MatrixMarket, &[a, b, weight]) => (a, b, weight),
            (Counting::Dimacs, ["n" | "N" | "v" | "V", ..]) => {
                on_vertices += 1;
                continue;
            }
            // Either all edges have weights, or none has.
            (Counting::Dimacs, &["e" | "E" | "a" | "A", a, b])
            | (Counting::Dimacs | Counting::MatrixMarket, &[a, b])
                if unweighted == count && is_number(a) =>
            {
                unweighted += 1;
                (a, b, "1")
            }
            _ => {
                let form = if counting == Counting::Dimacs { "e u v weight" } else { "u v weight" };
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
                match (counting, number == vertices) {
                    (Counting::Plain, true) => error.advise("if they count from 1, pass `input edges` and skip the counts with `skip_lines`"),
                    _ => error,
                }
            })
        };
        let finite = Notation::PLAIN.parse(weight).filter(|it| it.is_finite());
        if weight.parse().is_ok_and(|it: i128| it != it as f64 as i128) {
            rounded.get_or_insert(line);
        }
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
    if unweighted > 0 && unweighted < count {
        return Err(InputError::at(
            top,
            format!("the first {unweighted} of its edges have no weight, but the next has one"),
        ));
    } else if unweighted > 0 {
        tell_unweighted(notices);
    }
    rounded.into_iter().for_each(|line| tell_rounded(&format!("line {line}"), notices));
    if on_vertices > 0 {
        notices.note(
            Code::SkippedLine,
            format!("passed over {} on single vertices", counted(on_vertices, "line")),
        );
    }
    Ok(vertices)
}

pub(crate) fn read(
    text: &str,
    counting: Counting,
    plan: &Plan,
    notices: &mut Notices,
) -> Result<Dataset> {
    // Capacity that is never used costs nothing, but growing would leave copies behind.
    let claimed = read_header(&mut statements(text, counting), counting)?[2];
    let (mut arcs, first, form) = (
        Arcs::with_capacity(claimed.min(text.len() / "0 1 2\n".len()))?,
        usize::from(counting != Counting::Plain),
        counting.name(),
    );
    let vertices = each_edge(text, counting, notices, |a, b, weight| match counting {
        _ if a != b => arcs.push(a, b, weight),
        Counting::MatrixMarket => Ok(()),
        Counting::Plain | Counting::Dimacs => {
            Err(InputError::new("this edge joins a vertex to itself"))
        }
    })?;
    let edges = arcs.into_edges(|vertex| (vertex + first).to_string(), &plan.options, notices);
    let description = format!("{} in {form}", counted(edges.len(), "edge"));
    let dataset = Dataset::new(plan, Kind::OneSet(Items::Graph { vertices, edges }), description);
    Ok(Dataset { ids: (first == 1).then(|| Arc::new(Labels::counting(vertices))), ..dataset })
}

pub(crate) fn listing(
    text: &str,
    counting: Counting,
    plan: &Plan,
    notices: &mut Notices,
) -> Result<Listing> {
    if plan.options.required.is_some() {
        return Err(InputError::of_option(
            "required",
            format!(" needs a column, but {} has none", counting.name()),
        ));
    }
    let mut streets = Vec::new();
    let vertices = each_edge(text, counting, notices, |a, b, length| {
        if length < 0.0 {
            return Err(InputError::new(format!("the length {length} is negative")));
        }
        limits::reserve(&mut streets, 1)?;
        streets.push(Street {
            ends: [a as u32, b as u32],
            length,
            row: streets.len() as u32,
            is_required: true,
            is_one_way: false,
        });
        Ok(())
    })?;
    let names = (counting != Counting::Plain).then(|| Arc::new(Labels::counting(vertices)));
    let is_directed =
        counting == Counting::Dimacs && text.lines().any(|it| it.starts_with(['a', 'A']));
    Ok(Listing {
        streets,
        vertices,
        names,
        is_directed,
        is_declared_directed: is_directed && text.lines().any(|it| it.starts_with("p sp")),
        source: format!("in {}", counting.name()),
        ..Listing::default()
    })
}
