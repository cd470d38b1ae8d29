//! What may be wrong with a choice of columns that nothing in the table settles.

use super::ends::is_weight_name;
use super::hints::{Hint, is_among};
use super::names::{Role, same_name, words};
use super::notice::Notices;
use super::number::{Notation, is_number};
use super::options::ReadOptions;
use super::phrases::{listed, quoted};
use super::table::Table;
use super::{geometry, places};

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
        notices.note(format!("columns not measured: {}", listed(heading.labels(&unused))));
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
            .warn(format!(
                "column {} holds compass letters, which are not read",
                heading.label(column)
            ))
            .advise("write them in one cell with their degrees, or choose with `columns`");
    }
    for column in unused.into_iter().filter(|_| !is_settled) {
        let (cells, label) = (&table.columns[column], heading.label(column));
        if cells.is_blank()
            && matches!(Hint::of(heading.name(column)), Hint::Quantity | Hint::Place)
        {
            notices.warn(format!("column {label} has no values")).advise("choose with `columns`");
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
                .warn(format!("column {label} holds {kind} geometries, which are not measured"))
                .advise(advice);
        } else if Hint::of(heading.name(column)) == Hint::Place
            && cells.sample().all(|cell| has_coordinates(&cell))
        {
            notices
                .warn(format!(
                    "column {label} holds places such as {}, which cannot be read",
                    quoted(&first)
                ))
                .advise("write them as \"lat, lon\", or choose with `columns`");
        } else if !cells.is_categorical()
            && !is_frame_index
            && cells.sample().all(|cell| is_quantity(&cell))
        {
            let example = quoted(&first);
            notices
                .warn(format!(
                    "column {label} holds texts such as {example}, so it is not measured"
                ))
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
        let [others, axes] = [others, axes].map(|it| listed(heading.labels(&it)));
        notices
            .warn(format!("beside {axes}, these count as coordinates too: {others}"))
            .advise(format!("pass `columns {}` for the places alone", axes.replace(", ", ",")));
    }
    let is_axis_of_earth = |&&it: &&usize| places::axis(table, it).is_some();
    if let (None, Some(&column)) = (options.metric, measured.iter().find(is_axis_of_earth))
        && table.columns[column].as_numbers().is_none_or(|it| !it.is_whole())
    {
        notices
            .warn(format!(
                "column {} has no other axis to go with it, so it is a plain number",
                heading.label(column)
            ))
            .advise("for places, pass `metric haversine` and `columns` with the latitude first");
    }
    let is_pair = |name: &String| is_among(&words(name).concat(), "pair pairs edge link dyad od");
    if let (&[only], Some(name)) = (measured, heading.names.iter().find(|name| is_pair(name)))
        && is_weight_name(heading.name(only))
        && options.input.is_none()
    {
        notices
            .warn(format!(
                "the rows are read as items, but column {} may hold both ends of an edge",
                quoted(name)
            ))
            .advise("split it in two, or pass `input table`");
    }
    // One column with decimal commas splits into two of whole numbers.
    let is_padded = |cell: &str| {
        cell.len() > 1 && cell.starts_with('0') && Notation::PLAIN.parse(cell).is_some()
    };
    if let [whole, fraction] = &table.columns[..]
        && heading.names.is_empty()
        && options.delimiter.is_none()
        && [whole, fraction].iter().all(|it| it.as_numbers().is_some_and(|it| it.is_whole()))
        && let Some(cell) = fraction.sample().find(|cell| is_padded(cell) && !cell.contains('.'))
    {
        notices
            .warn(format!(
                "{} is read as a number of its own, but may follow a decimal comma",
                quoted(&cell)
            ))
            .advise("pass `delimiter comma` for two columns, or `delimiter semicolon` for one");
    }
}
