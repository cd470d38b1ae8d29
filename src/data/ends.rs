//! Finds the columns of an edge list: its two ends and its weight.

use super::column::Column;
use super::evidence::{Evidence, SAMPLE_ROWS};
use super::hints::{Hint, is_among};
use super::labels::{Numbering, count_distinct};
use super::names::{Role, words};
use super::purpose::counts_rows;
use super::table::Table;

/// Names that mean an edge's ends whatever the cells hold, if a column is named as a weight.
const PLAIN_ENDS: [[&str; 2]; 5] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"], ["id1", "id2"]];
/// These do too, in a table of three columns with no fractions for vertices.
const LETTER_ENDS: [[&str; 2]; 3] = [["u", "v"], ["i", "j"], ["a", "b"]];
const PLAIN_WEIGHTS: &str = "weight cost distance dist length w";
const OTHER_WEIGHTS: &str = "weight cost distance dist length len value val time duration minutes \
                             seconds km miles meters metres dissimilarity price d";
/// What tells two ends apart, and whether that alone shows ends.
const MARKS: [(&str, &str, bool); 28] = [
    ("source", "target", true),
    ("from", "to", true),
    ("src", "dst", true),
    ("src", "dest", true),
    ("source", "destination", true),
    ("source", "dest", true),
    ("origin", "destination", true),
    ("origin", "dest", true),
    ("orig", "dest", true),
    ("von", "nach", true),
    ("ego", "alter", true),
    ("node", "neighbor", true),
    ("node", "neighbour", true),
    ("weiß", "schwarz", false),
    ("tail", "head", false),
    ("input", "target", false),
    ("in", "near", false),
    ("start", "end", false),
    ("first", "second", false),
    ("left", "right", false),
    ("white", "black", false),
    ("home", "away", false),
    ("u", "v", false),
    ("i", "j", false),
    ("a", "b", false),
    ("x", "y", false),
    ("0", "1", false),
    ("1", "2", false),
];
const VERTEX_WORDS: &str = "id fid node vertex name city town place location station stop point \
    person player team student member partner subject patient sample item site junction zone user";
/// Wider tables are edge lists only if their names say so.
const WIDEST_UNNAMED: usize = 6;

/// The columns that would make a table an edge list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EdgeColumns {
    pub(crate) ends: [usize; 2],
    /// Nothing, if no column or more than one may be it.
    pub(crate) weight: Option<usize>,
    pub(crate) evidence: Evidence,
}

/// Two columns whose names differ only as two ends do, and whether they surely name vertices.
pub(crate) fn named_ends(names: &[String]) -> Option<([usize; 2], bool)> {
    /// Matching names takes time that grows as the square of their number.
    const MOST_NAMES: usize = 100;
    let names: Vec<String> = names.iter().take(MOST_NAMES).map(|it| words(it).concat()).collect();
    let mut found = Vec::new();
    for (first, second, is_sure) in MARKS {
        for (a, name) in names.iter().enumerate() {
            let before = name.strip_prefix(first).map(|stem| (stem, format!("{second}{stem}")));
            let after = name.strip_suffix(first).map(|stem| (stem, format!("{stem}{second}")));
            for (stem, other) in before.into_iter().chain(after) {
                let Some(b) = names.iter().position(|name| *name == other) else { continue };
                let is_vertex = is_among(stem, VERTEX_WORDS)
                    || stem.strip_suffix("id").is_some_and(|it| is_among(it, VERTEX_WORDS));
                // R's `melt` and pandas' `stack` name the two sides of a matrix so.
                if is_vertex
                    || matches!(stem, "var" | "level" | "v" | "n" | "p")
                    || (stem.is_empty() && !matches!(first, "x" | "0" | "1"))
                {
                    found.push(([a, b], is_vertex || (is_sure && stem.is_empty())));
                }
            }
        }
    }
    found.iter().find(|it| it.1).or(found.first()).copied()
}

pub(crate) fn find(table: &Table) -> Option<EdgeColumns> {
    use Evidence::{Clear, Strong, Weak};
    if let Some([a, b, weight]) = plainly_named(table) {
        return Some(EdgeColumns { ends: [a, b], weight: Some(weight), evidence: Clear });
    }
    let is_index = |column: usize| {
        let counts = table.columns[column].as_numbers().is_some_and(counts_rows);
        let is_named =
            table.heading.role(column) == Role::Index || table.heading.role(column) == Role::Id;
        table.width() > 3 && (is_named || (counts && column == 0))
    };
    let named = named_ends(&table.heading.names);
    let mut unnamed = (0..table.width()).filter(|&it| !is_index(it));
    let ends = match named {
        Some((ends, _)) => ends,
        None if table.width() <= WIDEST_UNNAMED => [unnamed.next()?, unnamed.next()?],
        None => return None,
    };
    let (weight, weights) = find_weight(table, ends, is_index);
    let has_weight_name = weight.is_some_and(|it| is_weight_name(table.heading.name(it)));
    let are_labels = ends.iter().all(|&it| holds_labels(&table.columns[it]));
    let is_quantity = |&column: &usize| {
        let is_numeric = table.columns[column].as_numbers().is_some();
        let role = table.heading.role(column);
        let is_coordinate = matches!(role, Role::Axis | Role::Latitude | Role::Longitude);
        is_numeric && (is_coordinate || Hint::of(table.heading.name(column)) == Hint::Quantity)
    };
    let evidence = match named {
        _ if !are_labels => Evidence::None,
        // Pairs with several measurements each may be rows to pair, such as trips.
        Some((_, true)) if weights > 1 && !has_weight_name => Strong,
        Some((_, true)) => Clear,
        Some(_) if weights == 0 => by_cells(table, ends, None).min(Weak),
        None if weights == 0 || ends.iter().any(is_quantity) => Evidence::None,
        _ => match (by_cells(table, ends, weight), named.is_some() && has_weight_name) {
            (Evidence::None, true) => Weak,
            (_, true) => Clear,
            (Weak, _) if has_weight_name && weights == 1 => Strong,
            (evidence, _) if weight.is_none() || table.is_array() => evidence.min(Weak),
            (evidence, _) => evidence,
        },
    };
    Some(EdgeColumns { ends, weight, evidence })
}

/// The two ends and the weight, if they have their usual names.
pub(crate) fn plainly_named(table: &Table) -> Option<[usize; 3]> {
    let names: Vec<String> = table.heading.names.iter().map(|it| words(it).concat()).collect();
    let find = |wanted: &str| names.iter().position(|name| name == wanted);
    let ends = |[a, b]: [&str; 2]| Some([find(a)?, find(b)?]);
    let holds_vertices = |ends: &[usize; 2]| {
        names.len() == 3
            && ends.iter().all(|&it| table.columns[it].as_numbers().is_none_or(|it| it.is_whole()))
    };
    let [a, b] = (PLAIN_ENDS.into_iter().find_map(ends))
        .or_else(|| LETTER_ENDS.into_iter().find_map(ends).filter(holds_vertices))?;
    Some([a, b, PLAIN_WEIGHTS.split(' ').find_map(find)?])
}

/// Another column with as plain a name for a weight as the chosen one has.
pub(crate) fn rival_weight(table: &Table, chosen: usize) -> Option<usize> {
    let is_plain =
        |column: usize| is_among(&words(table.heading.name(column)).concat(), PLAIN_WEIGHTS);
    (0..table.width())
        .find(|&it| it != chosen && is_plain(it) && table.columns[it].as_numbers().is_some())
}

pub(crate) fn is_weight_name(name: &str) -> bool {
    words(name).iter().any(|word| is_among(word, OTHER_WEIGHTS))
}

/// The weight if one column stands out, and how many columns might hold it.
fn find_weight(
    table: &Table,
    ends: [usize; 2],
    is_index: impl Fn(usize) -> bool,
) -> (Option<usize>, usize) {
    let may_be = |&column: &usize| {
        let is_label = table.heading.role(column).names_rows()
            || matches!(Hint::of(table.heading.name(column)), Hint::Key | Hint::Index | Hint::Code);
        !ends.contains(&column)
            && table.columns[column].as_numbers().is_some()
            && !is_index(column)
            && !is_label
    };
    let all: Vec<usize> = (0..table.width()).filter(may_be).collect();
    let named = |wanted: &str| {
        all.iter().copied().find(|&it| words(table.heading.name(it)).concat() == wanted)
    };
    let likely: Vec<usize> =
        all.iter().copied().filter(|&it| is_weight_name(table.heading.name(it))).collect();
    let weight = match (&all[..], &likely[..]) {
        (&[only], _) | (_, &[only]) => Some(only),
        _ => PLAIN_WEIGHTS.split(' ').find_map(named),
    };
    (weight, all.len())
}

/// Vertices are texts or whole numbers from 0.
fn holds_labels(column: &Column) -> bool {
    !column.is_blank() && column.as_numbers().is_none_or(|it| it.is_whole() && it.range().0 >= 0.0)
}

/// Each row's two vertices, numbered from 0 as they first appear, and their labels.
pub(crate) fn number_vertices(table: &Table, ends: [usize; 2]) -> (Vec<[u32; 2]>, Numbering) {
    let (mut vertices, [a, b]) = (Numbering::default(), ends.map(|it| table.columns[it].labels()));
    let number = |(a, b)| [a, b].map(|label| vertices.number(label) as u32);
    (a.iter().zip(b.iter()).map(number).collect(), vertices)
}

/// Whether two columns are drawn from one set of labels, and name each pair once.
fn by_cells(table: &Table, ends: [usize; 2], weight: Option<usize>) -> Evidence {
    use Evidence::{Clear, Strong, Weak};
    let rows = table.len();
    if rows < 2 || (rows > SAMPLE_ROWS && !starts_like_edges(table, ends, weight)) {
        return Evidence::None;
    }
    let (pairs, vertices) = number_vertices(table, ends);
    let len = vertices.labels.len();
    let mut sides = vec![[false; 2]; len];
    pairs.iter().for_each(|&[a, b]| (sides[a as usize][0], sides[b as usize][1]) = (true, true));
    let on = |side: usize| sides.iter().filter(|it| it[side]).count();
    let shared = sides.iter().filter(|it| it[0] && it[1]).count();
    let is_shared = shared > 0 && shared * 2 >= on(0).min(on(1));
    let repeats = rows - count_distinct(rows, |row| pairs[row]);
    let loops = || (0..rows).filter(|&row| pairs[row][0] == pairs[row][1]);
    let is_zero = |row| weight.is_some_and(|it| !table.columns[it].number(row).is_normal());
    // A matrix in long form has a diagonal, whatever stands on it.
    let odd_loops =
        loops().filter(|&row| !is_zero(row)).count() * usize::from(loops().count() != len);
    let below = len * (len - 1) / 2;
    let is_complete = len > 2
        && repeats + odd_loops == 0
        && [below, 2 * below].contains(&(rows - loops().count()));
    let numbers = ends.map(|it| table.columns[it].as_numbers());
    let [Some(first), Some(second)] = numbers else {
        let hints = ends.map(|it| Hint::of(table.heading.name(it)));
        let is_roster = on(0) == rows && !table.heading.names.is_empty();
        let are_classes = hints.iter().any(|it| matches!(it, Hint::Category | Hint::Name));
        return match is_shared {
            _ if numbers.iter().any(Option::is_some) || repeats * 4 > rows => Evidence::None,
            true if is_roster || odd_loops * 4 > rows => Weak,
            true if rows > 3 || is_complete => Clear,
            true => Strong,
            // Two sets, such as workers and tasks.
            false => Weak.when(
                weight.is_some()
                    && repeats == 0
                    && (on(0).max(on(1)) < rows
                        || (len <= rows + 1 && table.heading.names.is_empty()))
                    && !are_classes,
            ),
        };
    };
    let values = || first.iter().chain(second.iter());
    let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(0.0, f64::max));
    let is_numbering = low <= 1.0 && high - low + 1.0 <= 1.02 * len as f64;
    // Measurements spread so thinly would not coincide.
    let is_sparse = high - low > 20.0 * len as f64 && len <= rows + 1;
    let is_ordered = first.iter().zip(second.iter()).all(|(a, b)| a < b);
    // Were the columns independent, one row in `len` would be a loop.
    let is_unlikely = rows >= 7 * len || (is_ordered && rows >= 10);
    match () {
        () if is_complete && is_shared && (len > 3 || loops().count() == len) => Clear,
        () if (odd_loops + repeats) * 50 > rows || rows < 3 => Evidence::None,
        () if is_shared && is_sparse => {
            if rows > 3 {
                Strong
            } else {
                Weak
            }
        }
        () if is_sparse && high < 10.0 * low => Weak,
        () if is_numbering && is_unlikely && odd_loops + repeats == 0 => Strong,
        () if odd_loops > 0 && odd_loops * 4 * len > rows => Evidence::None,
        () => Weak
            .when(is_numbering || (is_shared && len <= rows + 1 && high - low < 2.0 * len as f64)),
    }
}

/// Spares a large table of whole-number points a pass over all its rows.
fn starts_like_edges(table: &Table, ends: [usize; 2], weight: Option<usize>) -> bool {
    let [first, second] = ends.map(|it| &table.columns[it]);
    let (Some(a), Some(b)) = (first.as_numbers(), second.as_numbers()) else {
        let mut seen = Numbering::default();
        first.sample().for_each(|label| _ = seen.number(&label));
        let (firsts, rows) = (seen.labels.len(), first.sample().count());
        let is_shared = second.sample().any(|label| seen.number(&label) < firsts);
        let are_texts = first.as_numbers().is_none() && second.as_numbers().is_none();
        return are_texts && (is_shared || (firsts < rows && table.width() == 3));
    };
    let pairs = || a.sample().zip(b.sample());
    let is_unlike = |column: usize| {
        let Some(weights) = table.columns[column].as_numbers() else { return false };
        !weights.is_whole() || !(0.5..2.0).contains(&(weights.range().1 / b.range().1))
    };
    let mut sorted: Vec<_> = pairs().map(|(a, b)| (a.to_bits(), b.to_bits())).collect();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.len() * 50 > SAMPLE_ROWS * 49
        && (a.sample().is_sorted() || pairs().all(|(a, b)| a < b) || weight.is_some_and(is_unlike))
}
