//! What may be wrong with a choice of columns that nothing in the table settles.

use super::lexicon::{EDGE_NAMES, Hint, Role, TREATMENTS, VARIABLE_STEMS, WEIGHTS, Words};
use super::places;
use crate::data::message::{Code, Notices, quoted};
use crate::data::options::ReadOptions;
use crate::data::table::{Numbering, Table, geometry, is_number, same_name, words};

/// Lists the columns that have no use, and warns of those that look as if they should.
pub(crate) fn of_unmeasured(
    table: &Table,
    unused: &[usize],
    is_settled: bool,
    notices: &mut Notices,
) {
    let heading = &table.heading;
    let is_there =
        |&column: &usize| !table.columns[column].is_blank() || !heading.name(column).is_empty();
    let unused: Vec<usize> = unused.iter().copied().filter(is_there).collect();
    if !unused.is_empty() {
        notices
            .note(Code::UnusedColumn, format!("columns not measured: {}", heading.listed(&unused)));
    }
    let is_hemisphere = |&&column: &&usize| {
        let is_among = |letters: [&str; 2]| {
            let cells = || table.columns[column].sample();
            cells().all(|it| letters.contains(&&*it)) && cells().any(|it| it == letters[1])
        };
        let follows_degrees =
            column > 0 && table.columns[column - 1].as_numbers().is_some_and(|it| !it.is_whole());
        follows_degrees && (is_among(["N", "S"]) || is_among(["E", "W"]))
    };
    if let Some(&column) = unused.iter().find(is_hemisphere) {
        notices
            .warn(
                Code::Places,
                format!(
                    "column {} holds compass letters, which are not read",
                    heading.label(column)
                ),
            )
            .advise("write them in one cell with their degrees, or choose with `columns`");
    }
    for column in unused.into_iter().filter(|_| !is_settled) {
        let (cells, label) = (&table.columns[column], heading.label(column));
        if cells.is_blank() && matches!(heading.hint(column), Hint::Quantity | Hint::Place) {
            notices
                .warn(Code::UnusedColumn, format!("column {label} has no values"))
                .advise("choose with `columns`");
        }
        let Some(first) = cells.sample().next().filter(|_| cells.as_numbers().is_none()) else {
            continue;
        };
        let is_frame_index = column == 0 && heading.names.first().is_some_and(String::is_empty);
        if let Some(kind) = geometry::keyword(&first) {
            let advice = match kind {
                "POINT" | "MULTIPOINT" => format!("pass `columns {label}` to measure them"),
                _ => "only points have distances; choose with `columns`".into(),
            };
            notices
                .warn(
                    Code::Places,
                    format!("column {label} holds {kind} geometries, which are not measured"),
                )
                .advise(advice);
        } else if heading.hint(column) == Hint::Place
            && cells.sample().all(|cell| has_coordinates(&cell))
        {
            notices
                .warn(
                    Code::Places,
                    format!(
                        "column {label} holds places such as {}, which cannot be read",
                        quoted(&first)
                    ),
                )
                .advise("write them as \"lat, lon\", or choose with `columns`");
        } else if !cells.is_categorical()
            && !is_frame_index
            && cells.sample().all(|cell| is_quantity(&cell))
        {
            let example = quoted(&first);
            notices
                .warn(
                    Code::UnusedColumn,
                    format!("column {label} holds texts such as {example}, so it is not measured"),
                )
                .advise("write plain numbers, or choose with `columns`");
        }
    }
}

/// Whether a text has as many numbers in it as two coordinates with fractions or minutes have.
pub(crate) fn has_coordinates(cell: &str) -> bool {
    cell.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).count() >= 4
}

/// A number, perhaps with a unit: `12 kg`, `USD 40`, `3.5km`.
pub(crate) fn is_quantity(cell: &str) -> bool {
    const LONGEST_UNIT: usize = 7;
    let is_unit = |c: char| c.is_alphabetic() || "/²³° .".contains(c);
    let cell = cell.trim_matches(['[', ']', '(', ')', '{', '}', ';', ',']);
    let after = cell.trim_end_matches(is_unit);
    let before =
        ["np.float64(", "np.float32(", "np.int64(", "USD", "EUR", "GBP", "CHF", "<", ">", "~", "'"]
            .iter()
            .find_map(|it| cell.strip_prefix(it));
    // Flat `12B` and class `4a` are names.
    let unit = &cell[after.len()..];
    let is_suffix = unit.len() <= LONGEST_UNIT
        && (unit.len() != 1 || "mgs".contains(unit) || after.contains('.'));
    let is_ordinal = ["st", "nd", "rd", "th"].contains(&unit);
    (is_suffix && !is_ordinal && is_number(after)) || before.is_some_and(|it| is_number(it.trim()))
}

/// Warns where the measured columns may not be the ones that were meant.
pub(crate) fn of_measured(
    table: &Table,
    measured: &[usize],
    options: &ReadOptions,
    notices: &mut Notices,
) {
    let heading = &table.heading;
    let is_axis = |&&column: &&usize| heading.role(column) == Role::Axis;
    let has = |name| measured.iter().any(|&column| same_name(heading.name(column), name));
    let is_other = |&&it: &&usize| !is_axis(&&it) && heading.name(it).chars().count() > 1;
    let others: Vec<usize> = measured.iter().filter(is_other).copied().collect();
    if has("x") && has("y") && !others.is_empty() {
        let axes: Vec<usize> = measured.iter().filter(is_axis).copied().collect();
        let [others, axes] = [others, axes].map(|it| heading.listed(&it));
        notices
            .warn(Code::Places, format!("beside {axes}, these count as coordinates too: {others}"))
            .advise(format!("pass `columns {}` for the places alone", axes.replace(", ", ",")));
    }
    let is_axis_of_earth = |&&it: &&usize| places::axis(table, it).is_some();
    if let (None, Some(&column)) = (options.metric, measured.iter().find(is_axis_of_earth))
        && table.columns[column].as_numbers().is_none_or(|it| !it.is_whole())
    {
        notices
            .warn(
                Code::Places,
                format!(
                    "column {} has no other axis to go with it, so it is a plain number",
                    heading.label(column)
                ),
            )
            .advise("for places, pass `metric haversine` and `columns` with the latitude first");
    }

    if let (&[only], Some(name)) = (measured, heading.named(EDGE_NAMES).map(|it| heading.name(it)))
        && WEIGHTS.is_in(heading.name(only))
        && options.input.is_none()
    {
        notices
            .warn(
                Code::Kind,
                format!(
                    "the rows are read as items, but column {} may hold both ends of an edge",
                    quoted(name)
                ),
            )
            .advise("split it in two, or pass `input table`");
    }
}

/// A column of two values that is named like a treatment.
pub(super) fn treatment(table: &Table) -> Option<usize> {
    (0..table.width()).find(|&column| {
        let (cells, name, mut levels) =
            (&table.columns[column], table.heading.name(column), Numbering::default());
        let is_arm = |cell: &str| Words("treated treatment control").has(&cell.to_lowercase());
        (TREATMENTS.is_in(name)
            || (words(name) == ["group"] && cells.sample().any(|it| is_arm(&it))))
            && cells.sample().all(|it| levels.number(&it) < 2)
            && table.len() - cells.repeats() > 1
    })
}

/// Whether the columns are named as the members of a set are: `task 1`, `task 2` and so on.
pub(super) fn is_series(table: &Table, columns: &[usize]) -> bool {
    let stem = |&column: &usize| {
        <[String; 2]>::try_from(words(table.heading.name(column))).ok().map(|[stem, _]| stem)
    };
    let first = columns.first().and_then(stem).filter(|it| !VARIABLE_STEMS.has(it));
    columns.len() > 1 && first.is_some() && columns.iter().all(|it| stem(it) == first)
}

/// Whether a table that is read as points looks like the costs between two sets.
pub(super) fn resembles_costs(table: &Table, measured: &[usize]) -> bool {
    let heading = &table.heading;
    let is_name = |&it: &usize| {
        heading.name(it).starts_with(char::is_uppercase) && heading.hint(it) == Hint::None
    };
    let has_corner = heading.name(0).is_empty() || heading.name(0).contains(['/', '\\']);
    measured.len() > 2
        && measured.len() + 1 == table.width()
        && table.columns[0].holds_names()
        && (is_series(table, measured) || (has_corner && measured.iter().all(is_name)))
}
