//! Finds the columns of an edge list: its two ends and its weight.

use super::arbiter::Evidence;
use super::lexicon::{Hint, LETTER_ENDS, PLAIN_ENDS, PLAIN_WEIGHTS, Role, WEIGHTS, named_ends};
use super::purpose::counts_rows;
use crate::data::limits::MATRIX_ROWS;
use crate::data::message::{Code, InputError, Notices, Result};
use crate::data::options::ReadOptions;
use crate::data::table::{Column, Numbering, SAMPLE_ROWS, Table, count_distinct, words};

/// Wider tables are edge lists only if their names say so.
const WIDEST_UNNAMED: usize = 6;

/// The columns that would make a table an edge list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EdgeColumns {
    pub(crate) ends: [usize; 2],
    /// Nothing, if no column or more than one may be it.
    pub(crate) weight: Option<usize>,
    /// How many may be.
    weights: usize,
    pub(crate) evidence: Evidence,
}

pub(crate) fn find(table: &Table) -> Option<EdgeColumns> {
    use Evidence::{Clear, Strong, Weak};
    if let Some([a, b, weight]) = plainly_named(table) {
        return Some(EdgeColumns {
            ends: [a, b],
            weight: Some(weight),
            weights: 1,
            evidence: Clear,
        });
    }
    let is_index = |column: usize| {
        let counts = table.columns[column].as_numbers().is_some_and(counts_rows);
        let is_named =
            table.heading.role(column) == Role::Index || table.heading.role(column) == Role::Id;
        table.width() > 3 && (is_named || (counts && column == 0))
    };
    let named = named_ends(&table.heading.names);
    let is_leading_weight = |column: usize| {
        let is_numeric =
            |it: usize| table.columns.get(it).is_none_or(|it| it.as_numbers().is_some());
        column == 0 && WEIGHTS.is_in(table.heading.name(0)) && is_numeric(0) && !is_numeric(1)
    };
    let mut unnamed = (0..table.width()).filter(|&it| !is_index(it) && !is_leading_weight(it));
    let ends = match named {
        Some((ends, _)) => ends,
        None if table.width() <= WIDEST_UNNAMED => [unnamed.next()?, unnamed.next()?],
        None => return None,
    };
    let (weight, weights) = find_weight(table, ends, is_index);
    let has_weight_name = weight.is_some_and(|it| WEIGHTS.is_in(table.heading.name(it)));
    let are_labels = ends.iter().all(|&it| holds_labels(&table.columns[it]));
    let is_quantity = |&column: &usize| {
        let is_numeric = table.columns[column].as_numbers().is_some();
        let role = table.heading.role(column);
        let is_coordinate = matches!(role, Role::Axis | Role::Latitude | Role::Longitude);
        is_numeric && (is_coordinate || table.heading.hint(column) == Hint::Quantity)
    };
    // A row whose two numbers are equal spares most lattices the full test.
    let is_bare_list = || match &table.columns[..] {
        [a, b] if table.heading.names.is_empty() && !table.is_array() => {
            let both = a.as_numbers().zip(b.as_numbers());
            both.is_some_and(|(a, b)| a.sample().zip(b.sample()).all(|(a, b)| a != b))
        }
        _ => false,
    };
    let evidence = match named {
        _ if !are_labels => Evidence::None,
        // Pairs with several measurements each may be rows to pair, such as trips.
        Some((_, true)) if weights > 1 && !has_weight_name => Strong,
        Some((_, true)) => Clear,
        Some(_) if weights == 0 => by_cells(table, ends, None).min(Weak),
        None if is_bare_list() => Weak.when(by_cells(table, ends, None).is_taken()),
        None if weights == 0 || ends.iter().any(is_quantity) => Evidence::None,
        _ => match (by_cells(table, ends, weight), named.is_some() && has_weight_name) {
            (Evidence::None, true) => Weak,
            (_, true) => Clear,
            (Weak, _) if has_weight_name && weights == 1 => Strong,
            (evidence, _) if weight.is_none() || table.is_array() => evidence.min(Weak),
            (evidence, _) => evidence,
        },
    };
    Some(EdgeColumns { ends, weight, weights, evidence })
}

/// The two ends and any weight: as stated, as found, or the only two or three columns.
pub(super) fn columns(
    table: &Table,
    found: Option<EdgeColumns>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Vec<usize>> {
    let (heading, stated) = (&table.heading, table.heading.find_all(&options.columns)?);
    let columns = match (stated.len(), found) {
        (2 | 3, _) => return Ok(stated),
        (0, Some(EdgeColumns { ends: [a, b], weight: Some(weight), .. })) => vec![a, b, weight],
        // A third column that should hold the weights is refused by its first fault.
        (0, Some(EdgeColumns { ends, weights: 0, .. }))
            if named_ends(&heading.names).is_some()
                && !heading.names.iter().any(|it| WEIGHTS.is_in(it)) =>
        {
            return Ok(ends.into());
        }
        (0, _) if matches!(table.width(), 2 | 3) => heading.all(),
        _ => {
            return Err(InputError::new("an edge list needs two ends, and any weight").advise(
                format!("name them with `columns`, from {}", heading.listed(&heading.all())),
            ));
        }
    };
    if let Some((weight, rival)) =
        columns.get(2).and_then(|&it| Some((it, rival_weight(table, it)?)))
    {
        let [weight, rival] = [weight, rival].map(|column| heading.label(column));
        notices
            .warn(Code::Weights, format!("the weights are from column {weight}, and not {rival}"))
            .advise("pass `input edges` and `columns`");
    }
    Ok(columns)
}

/// Whether there is a row for every cell of a square, or of a triangle with its diagonal.
pub(super) fn fills_matrix(table: &Table, columns: &[usize]) -> bool {
    let &[a, b, weight] = columns else { return false };
    let rows = table.len();
    // The size tells most lists from a matrix, and spares them a pass over their rows.
    let sizes = [rows.isqrt(), (2 * rows).isqrt()];
    if sizes[0] * sizes[0] != rows && sizes[1] * (sizes[1] + 1) != 2 * rows {
        return false;
    }
    let (pairs, vertices) = table.number_vertices([a, b]);
    let len = vertices.labels.len();
    [len * len, len * (len + 1) / 2].contains(&rows)
        && pairs.iter().filter(|[a, b]| a == b).count() == len
        && (0..rows).all(|row| table.columns[weight].cost(row) >= Some(0.0))
        && MATRIX_ROWS.check(len).is_ok()
        && count_distinct(rows, |row| pairs[row]) == rows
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
    Some([a, b, PLAIN_WEIGHTS.0.split(' ').find_map(find)?])
}

/// Another column with as plain a name for a weight as the chosen one has.
fn rival_weight(table: &Table, chosen: usize) -> Option<usize> {
    let is_plain = |column: usize| PLAIN_WEIGHTS.is_name(table.heading.name(column));
    (0..table.width())
        .find(|&it| it != chosen && is_plain(it) && table.columns[it].as_numbers().is_some())
}

/// The weight if one column stands out, and how many columns might hold it.
fn find_weight(
    table: &Table,
    ends: [usize; 2],
    is_index: impl Fn(usize) -> bool,
) -> (Option<usize>, usize) {
    let may_be = |&column: &usize| {
        let is_label = table.heading.role(column).names_rows()
            || matches!(table.heading.hint(column), Hint::Key | Hint::Index | Hint::Code);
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
        all.iter().copied().filter(|&it| WEIGHTS.is_in(table.heading.name(it))).collect();
    let weight = match (&all[..], &likely[..]) {
        (&[only], _) | (_, &[only]) => Some(only),
        _ => PLAIN_WEIGHTS.0.split(' ').find_map(named),
    };
    (weight, all.len())
}

/// Vertices are texts or whole numbers from 0.
pub(super) fn holds_labels(column: &Column) -> bool {
    !column.is_blank() && column.as_numbers().is_none_or(|it| it.is_whole() && it.range().0 >= 0.0)
}

/// Whether two columns are drawn from one set of labels, and name each pair once.
fn by_cells(table: &Table, ends: [usize; 2], weight: Option<usize>) -> Evidence {
    use Evidence::{Clear, Strong, Weak};
    let rows = table.len();
    if rows < 2 || (rows > SAMPLE_ROWS && !starts_like_edges(table, ends, weight)) {
        return Evidence::None;
    }
    let (pairs, vertices) = table.number_vertices(ends);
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
        let hints = ends.map(|it| table.heading.hint(it));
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
