//! Weighted edge lists: a table, the "n m" format and DIMACS.

use metric_matching::graph::Edge;

use super::dataset::{Dataset, Items};
use super::error::{InputError, Result, counted, listed, quoted};
use super::labels::{Labels, Numbering};
use super::limits::{self, EDGES, ROWS};
use super::number::{Notation, whole_number};
use super::options::{InputKind, ReadOptions};
use super::table::{Heading, Table, words};
use super::text::filled_lines;

/// The most vertices that a header may claim beyond those its edges can touch.
const MOST_ISOLATED: usize = 1_000_000;

/// The lines of a counted list, less comments.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_comment = |line: &str| {
        line.starts_with(['#', '%']) || matches!(line.split_whitespace().next(), Some("c" | "C"))
    };
    filled_lines(text).filter(move |(_, line)| !is_comment(line))
}

/// Splits a line into at most five words: one more than any statement has.
fn split<'t>(line: &'t str, buffer: &mut Vec<&'t str>) {
    buffer.clear();
    buffer.extend(line.split_whitespace().take(5));
}

/// Whether the text starts with `p edge n m`, or with `n m` above rows of three numbers.
pub fn is_counted_list(text: &str) -> bool {
    let mut lines = statements(text).map(|it| it.1.split_whitespace().take(5).collect::<Vec<_>>());
    let are_whole = |words: &[&str]| words.iter().all(|word| word.parse::<u64>().is_ok());
    match lines.next().as_deref() {
        Some(["p" | "P", name, counts @ ..]) => {
            !are_whole(&[name]) && counts.len() == 2 && are_whole(counts)
        }
        Some(counts @ [_, edges]) if are_whole(counts) => {
            let rows: Vec<_> = lines.take(3).collect();
            let is_edge = |row: &Vec<&str>| row.len() == 3 && are_whole(&row[..2]);
            // A packed triangle or a ragged table may start alike, but not go on so.
            rows.first().is_some_and(is_edge)
                && rows.iter().filter(|row| is_edge(row)).count() * 2 > rows.len()
                && *edges != "0"
        }
        _ => false,
    }
}

/// Reads "n m" with vertices from 0, or DIMACS with vertices from 1.
pub fn read_counted(text: &str) -> Result<Dataset> {
    let (mut lines, mut words) = (statements(text), Vec::new());
    let (top, header) = lines.next().unwrap_or_default();
    split(header, &mut words);
    let (first, vertices, claimed) = match words[..] {
        [_, _, vertices, edges] => (1, vertices, edges),
        [vertices, edges] => (0, vertices, edges),
        _ => return Err(InputError::at(top, "expected \"n m\" or \"p edge n m\"")),
    };
    let (vertices, claimed) = (whole_number(top, vertices)?, whole_number(top, claimed)?);
    ROWS.check_at(top, vertices)?;
    EDGES.check_at(top, claimed)?;
    let mut edges = Vec::new();
    for (line, statement) in lines {
        split(statement, &mut words);
        let ((1, &["e" | "E" | "a", a, b, weight]) | (0, &[a, b, weight])) = (first, &words[..])
        else {
            let form = if first == 1 { "e u v weight" } else { "u v weight" };
            return Err(InputError::at(
                line,
                format!("expected \"{form}\", not {}", quoted(statement)),
            ));
        };
        let vertex = |word| {
            let number = whole_number(line, word)?;
            number.checked_sub(first).filter(|&index| index < vertices).ok_or_else(|| {
                let cause =
                    format!("there is no vertex {number}: the {vertices} count from {first}");
                InputError::at(line, cause)
            })
        };
        add_edge(&mut edges, line, [vertex(a)?, vertex(b)?], Notation::PLAIN.read(line, weight)?)?;
    }
    if edges.len() != claimed {
        let cause = format!(
            "the header claims {}, but there are {}",
            counted(claimed, "edge"),
            edges.len()
        );
        return Err(InputError::at(top, cause));
    }
    if vertices > 2 * claimed + MOST_ISOLATED {
        let cause = format!(
            "the header claims {vertices} vertices, of which over {MOST_ISOLATED} have no edge"
        );
        return Err(InputError::at(top, cause));
    }
    let form = if first == 1 { "DIMACS" } else { "the \"n m\" format" };
    let description = format!("{} in {form}", counted(claimed, "edge"));
    let dataset = Dataset::new(InputKind::Edges, Items::Graph { vertices, edges }, description);
    Ok(Dataset { ids: (first == 1).then(|| Labels::counting(vertices)), ..dataset })
}

fn add_edge(edges: &mut Vec<Edge>, line: usize, [a, b]: [usize; 2], weight: f64) -> Result<()> {
    if a == b {
        return Err(InputError::at(line, "this edge joins a vertex to itself"));
    }
    limits::reserve(edges, 1)?;
    edges.push(Edge::new(a, b, weight));
    EDGES.check_at(line, edges.len())
}

/// The two ends and the weight, if the columns are named so.
pub fn named_columns(table: &Table<'_>) -> Option<[usize; 3]> {
    const ENDS: [[&str; 2]; 5] =
        [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"], ["id1", "id2"]];
    const LETTERS: [[&str; 2]; 3] = [["u", "v"], ["i", "j"], ["a", "b"]];
    const WEIGHTS: [&str; 6] = ["weight", "cost", "distance", "dist", "length", "w"];
    let names: Vec<String> = table.heading.names.iter().map(|it| words(it).concat()).collect();
    let find = |wanted: &str| names.iter().position(|name| name == wanted);
    let ends = |[a, b]: [&str; 2]| Some([find(a)?, find(b)?]);
    // Single letters name coordinates too, but vertices are never fractions.
    let is_vertex = |cell: &str| Notation::PLAIN.parse(cell).is_none_or(|it| it.fract() == 0.0);
    let holds_vertices = |ends: &[usize; 2]| {
        names.len() == 3
            && table.sample().iter().all(|row| ends.iter().all(|&it| is_vertex(row.cell(it))))
    };
    let [a, b] = (ENDS.into_iter().find_map(ends))
        .or_else(|| LETTERS.into_iter().find_map(ends).filter(holds_vertices))?;
    Some([a, b, WEIGHTS.into_iter().find_map(find)?])
}

/// Reads a table whose rows are edges between named vertices.
pub fn read_table(
    table: &Table<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Dataset> {
    let heading: &Heading = &table.heading;
    let columns = match (&heading.find_all(&options.columns)?[..], named_columns(table)) {
        (&[a, b, weight], _) | ([], Some([a, b, weight])) => [a, b, weight],
        ([], None) if matches!(heading.width, 0 | 3) => [0, 1, 2],
        _ => {
            return Err(InputError::new("an edge list needs three columns: two ends and a weight")
                .advise("name them with --columns"));
        }
    };
    let notation = table.sheet.noted_notation(notes)?;
    let (mut vertices, mut edges) = (Numbering::default(), Vec::new());
    let (mut records, mut row) = (table.records(), Default::default());
    while records.read(&mut row)? {
        table.check_width(&row)?;
        let mut vertex = |column: usize| match row.cell(column) {
            "" => {
                Err(InputError::at(row.line, "the cell is empty").in_column(heading.label(column)))
            }
            label => Ok(vertices.number(label)),
        };
        let ends = [vertex(columns[0])?, vertex(columns[1])?];
        let weight = notation.read(row.line, row.cell(columns[2]));
        add_edge(
            &mut edges,
            row.line,
            ends,
            weight.map_err(|it| it.in_column(heading.label(columns[2])))?,
        )?;
    }
    if let Some((a, b)) = vertices.lookalikes() {
        notes.push(format!("{} and {} are different vertices", quoted(a), quoted(b)));
    }
    let ids = renumber(vertices.labels, &mut edges);
    let names = listed(heading.labels(&columns));
    let description = format!("{} in columns {names}", counted(edges.len(), "edge"));
    let items = Items::Graph { vertices: ids.len(), edges };
    let dataset = Dataset::new(InputKind::Edges, items, description);
    Ok(Dataset { ids: Some(ids), columns: heading.labels(&columns), ..dataset })
}

/// Puts vertices that are all numbers in numeric order, so that vertex 7 of 0, 1, 2… is row 7.
fn renumber(labels: Labels, edges: &mut [Edge]) -> Labels {
    let numbers: Option<Vec<u64>> = labels.iter().map(|label| label.parse().ok()).collect();
    let Some(numbers) = numbers else { return labels };
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by_key(|&vertex| numbers[vertex]);
    let mut rows = vec![0; order.len()];
    order.iter().enumerate().for_each(|(row, &vertex)| rows[vertex] = row);
    for edge in edges {
        let (a, b) = edge.ends();
        *edge = Edge::new(rows[a], rows[b], edge.length());
    }
    order.iter().map(|&vertex| labels.get(vertex)).collect()
}
