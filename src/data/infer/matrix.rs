//! Whether a table holds distances, and in which of its columns.

use std::collections::HashMap;

use super::arbiter::{Evidence, Question};
use super::lexicon::{DISTANCES, Hint};
use crate::data::limits::MATRIX_ROWS;
use crate::data::message::{Code, InputError, Notices, Result, quoted};
use crate::data::options::{InputKind, ReadOptions};
use crate::data::plan::{Content, Plan};
use crate::data::table::{
    Condensed, CrossTable, Diagonal, Labels, SAMPLE_ROWS, Scale, Square, TELLING_ROWS, Table,
    above_diagonal, comparable, counts_up, is_given, is_number, is_text,
};

pub(crate) const MATRIX: Question<'_> = Question {
    code: Code::Kind,
    subject: "the rows are",
    proposed: "a distance matrix",
    usual: "points",
    remedy: "pass `input matrix` or `input table`",
};

pub(super) const CONDENSED: Question<'_> = Question {
    subject: "the numbers are",
    proposed: "the distances of all pairs, as pdist and dist give them",
    usual: "points on a line",
    ..MATRIX
};

/// Distances among the columns of a table, perhaps with other columns beside them.
pub(crate) struct Found<'t> {
    square: CrossTable<'t>,
    /// The column that names the rows.
    labels: Option<usize>,
}

impl<'t> Found<'t> {
    /// The matrix whose rows are named after its columns, in any order.
    pub(crate) fn by_name(table: &'t Table) -> Option<Result<Self>> {
        let (names, rows) = (&table.heading.names, table.len().min(SAMPLE_ROWS));
        if table.len() > 2 * names.len() {
            return None;
        }
        let named = names.iter().enumerate().filter(|(_, name)| !name.is_empty());
        let columns: HashMap<_, usize> = named.map(|(at, name)| (comparable(name), at)).collect();
        let find = |labels: usize, row| {
            columns.get(&*comparable(&table.columns[labels].label(row))).copied()
        };
        let is_numeric = |column: usize| table.columns[column].tally().numbers > 0;
        let holds_names = |&labels: &usize| {
            let mut found: Vec<usize> = (0..rows).filter_map(|row| find(labels, row)).collect();
            found.sort_unstable();
            found.dedup();
            found.retain(|&column| is_numeric(column) && column != labels);
            found.len() > 1 && found.len() * 2 > rows
        };
        let labels = [0, names.len().checked_sub(1)?].into_iter().find(holds_names)?;
        let matched = Self::matched(table, labels, |row| find(labels, row));
        // Points that pandas wrote have numbers for names on both sides, too.
        let are_words = table.columns[labels].sample().any(|label| is_text(&label));
        let is_evident = |it: &Self| !is_number(&names[labels]) && it.evidence().is_taken();
        (are_words || matched.as_ref().is_ok_and(is_evident)).then_some(matched)
    }

    fn matched(
        table: &'t Table,
        labels: usize,
        find: impl Fn(usize) -> Option<usize>,
    ) -> Result<Self> {
        MATRIX_ROWS.check(table.len())?;
        let (mut columns, mut is_used) = (Vec::new(), vec![false; table.width()]);
        for row in 0..table.len() {
            let fault = |cause| {
                let label = quoted(&table.columns[labels].label(row));
                table.origin.fault(row, InputError::new(format!("the row {label} {cause}")))
            };
            let column = find(row).ok_or_else(|| fault("has no column of its name"))?;
            if std::mem::replace(&mut is_used[column], true) {
                return Err(fault("is repeated"));
            }
            columns.push(column);
        }
        let is_stray = |&column: &usize| {
            let is_numeric = table.columns[column].tally().numbers > 0;
            !is_used[column]
                && column != labels
                && is_numeric
                && !table.heading.name(column).is_empty()
        };
        match (0..table.width()).find(is_stray) {
            Some(column) => {
                Err(InputError::new("no row has its name").in_column(table.heading.label(column)))
            }
            None => Ok(Self { square: CrossTable::new(table, columns), labels: Some(labels) }),
        }
    }

    /// The matrix in the stated columns, or else in the last columns of numbers.
    pub(crate) fn by_place(table: &'t Table, options: &ReadOptions) -> Result<Option<Self>> {
        /// The most columns of ids and indexes before the distances.
        const MOST_LEADING: usize = 2;
        let id = table.heading.find(options.id.as_ref())?;
        let mut columns = table.heading.find_all(&options.columns)?;
        if columns.is_empty() {
            let is_numeric =
                |&it: &usize| Some(it) != id && table.columns[it].as_numbers().is_some();
            columns = (0..table.width()).filter(is_numeric).collect();
            let leading = columns.len().saturating_sub(table.len());
            let is_label =
                |&it: &usize| table.columns[it].as_numbers().is_some_and(|it| it.is_whole());
            if leading <= MOST_LEADING
                && !table.is_array()
                && columns[..leading].iter().all(is_label)
            {
                columns.drain(..leading);
            }
        }
        if columns.len() != table.len() || columns.is_empty() {
            return Ok(None);
        }
        let is_unique = |&it: &usize| table.columns[it].repeats() == 0 && !columns.contains(&it);
        let labels = id.or((0..columns[0]).rev().find(is_unique));
        Ok(Some(Self { square: CrossTable::new(table, columns), labels }))
    }

    pub(crate) fn record(&self, plan: &mut Plan, notices: &mut Notices) {
        let (CrossTable { table, columns, .. }, options) = (&self.square, &plan.options);
        let mut is_used = vec![false; table.width()];
        columns.iter().chain(&self.labels).for_each(|&column| is_used[column] = true);
        let unused: Vec<usize> = (0..table.width()).filter(|&column| !is_used[column]).collect();
        if !unused.is_empty() && options.columns.is_empty() {
            notices.note(
                Code::UnusedColumn,
                format!("columns not read: {}", table.heading.listed(&unused)),
            );
        }
        let names: Labels = columns.iter().map(|&column| table.heading.name(column)).collect();
        let is_id = |&column: &usize| {
            options.id.is_some() || !prefers_column_names(&table.columns[column].labels(), &names)
        };
        let id = self.labels.filter(|&it| table.columns[it].is_verbatim()).filter(is_id);
        plan.take(Content::Square, table, columns, id);
        plan.options.input = Some(InputKind::Matrix);
    }

    pub(super) fn evidence(&self) -> Evidence {
        evidence(&self.square)
    }
}

/// Whether the rows are merely numbered, while the columns have names that someone chose.
pub(crate) fn prefers_column_names(rows: &Labels, columns: &Labels) -> bool {
    let is_made_up = |name: &str| {
        Hint::of(name) == Hint::Variable && name.ends_with(|c: char| c.is_ascii_digit())
    };
    rows.len() == columns.len() && counts_up(rows.iter()) && !columns.iter().all(is_made_up)
}

/// How strongly the numbers alone show distances, and not a few points in as many dimensions.
pub(crate) fn evidence(square: &dyn Square) -> Evidence {
    use Evidence::{Clear, Strong, Weak};
    let (len, scale) = (square.len(), Scale::of(square));
    let (mut mirrored, mut clashing, mut gaps, mut pairs) = (0, 0, 0, 0);
    let (mut positive, mut absent) = ([0; 2], [0; 2]);
    for (a, b) in above_diagonal(len.min(TELLING_ROWS)) {
        let cells @ [above, below] = [square.cell(a, b), square.cell(b, a)];
        let agrees = is_given(above) && scale.agrees(above, below);
        mirrored += usize::from(agrees);
        clashing += usize::from(!agrees && (is_given(above) || is_given(below)));
        gaps += usize::from(!above.is_finite() && !below.is_finite());
        for (half, value) in cells.into_iter().enumerate() {
            positive[half] += usize::from(value > 0.0);
            absent[half] += usize::from(!value.is_finite());
        }
        pairs += 1;
    }
    if scale.greatest == 0.0 && !(len > 2 && absent.contains(&pairs) && gaps == 0) {
        return Evidence::None;
    }
    let is_triangle = absent.contains(&pairs);
    let is_mirrored = mirrored * 2 >= pairs - gaps;
    let has_full_half = positive.contains(&pairs);
    match (scale.diagonal(square), len) {
        (Diagonal::Zero, 2) => Weak.when(is_mirrored),
        (_, ..=2) => Evidence::None,
        (Diagonal::Zero, _) if is_triangle || is_mirrored || (len > 3 && has_full_half) => Clear,
        (Diagonal::Zero, 3) => Weak.when(positive == [pairs; 2]),
        // Mostly zeros, as in an adjacency matrix.
        (Diagonal::Zero, _) if clashing == 0 && mirrored > 1 => Strong,
        (Diagonal::Zero, _) => Weak.when(len > 4 || positive[0] + positive[1] > pairs),
        (Diagonal::Greatest(_), 3) => Strong.when(is_triangle || (is_mirrored && clashing == 0)),
        (Diagonal::Greatest(_), _) if is_triangle || (is_mirrored && clashing == 0) => Clear,
        (Diagonal::Greatest(value), _) if value > scale.greatest && has_full_half => Strong,
        (Diagonal::Greatest(_), _) => Weak.when(is_mirrored),
        (Diagonal::Other, 3) => Weak.when(mirrored == pairs),
        (Diagonal::Other, _) if is_triangle || (is_mirrored && clashing == 0) => Strong,
        (Diagonal::Other, _) => {
            Weak.when(mirrored * 4 >= pairs * 3 || has_scattered_diagonal(square))
        }
    }
}

/// Whether each row and each column has just one 0, as when the rows are in another order.
fn has_scattered_diagonal(square: &dyn Square) -> bool {
    let (len, mut is_taken) = (square.len(), vec![false; square.len()]);
    (0..len).all(|row| {
        let mut zeros = (0..len).filter(|&column| square.cell(row, column) == 0.0);
        matches!((zeros.next(), zeros.next()), (Some(only), None) if !std::mem::replace(&mut is_taken[only], true))
    })
}

/// Whether one column of numbers may be a triangle of distances: by its length, its name, and the
/// triangle inequality. It is never more than a doubt.
pub(super) fn condensed_evidence(table: &Table, measured: &[usize]) -> Evidence {
    /// The triangles of so many items are checked.
    const TELLING_ITEMS: usize = 12;
    /// Among so many, chance does not satisfy even the inequality of the square roots.
    const MANY_ITEMS: usize = 8;
    let (only, square) = match (measured, Condensed::new(table, measured)) {
        (&[only], Ok(square)) => (only, square),
        // One row is no set of points.
        (_, Ok(square)) => return Evidence::Weak.when(table.len() == 1 && square.len() > 3),
        _ => return Evidence::None,
    };
    let (Some(numbers), name) = (table.columns[only].as_numbers(), table.heading.name(only)) else {
        return Evidence::None;
    };
    // R heads a vector `x`, and pandas `0`, each beside the numbers of its rows.
    let is_named =
        matches!((name, table.width()), ("", _) | ("x" | "0", 2)) || DISTANCES.is_in(name);
    let (len, (low, high)) = (square.len().min(TELLING_ITEMS), numbers.range());
    // Squared, cosine and rounded distances break the inequality, but their roots do not.
    let power = if len >= MANY_ITEMS && high > 8.0 * low { 0.5 } else { 1.0 };
    let between =
        |a: usize, b: usize| if a == b { 0.0 } else { square.cell(a.min(b), a.max(b)).powf(power) };
    let obeys =
        |(a, b)| (0..len).all(|c| between(a, b) <= (between(a, c) + between(c, b)) * (1.0 + 1e-6));
    // Ages and ratings lie so close together that they obey it too.
    let is_trivial = high <= 2.0 * low && (numbers.is_whole() || low == high);
    Evidence::Weak
        .when(is_named && len > 3 && low >= 0.0 && !is_trivial && above_diagonal(len).all(obeys))
}
