//! Decides what a table holds: items, a distance matrix or edges.

use super::choices::InputKind;
use super::crosstable::CrossTable;
use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::evidence::Evidence;
use super::notice::Notices;
use super::options::ReadOptions;
use super::phrases::{counted, listed};
use super::table::Table;
use super::{condensed, edges, ends, points, square, summary};

impl Dataset {
    /// Decides what the columns of a table mean, by the same evidence as for a file.
    ///
    /// ```
    /// use metric_matching::Matcher;
    /// use metric_matching::data::{Column, Dataset, ReadOptions, Table};
    ///
    /// let table = Table::new([
    ///     ("patient", Column::numbers([1007.0, 1012.0, 2003.0, 2040.0])),
    ///     ("site", Column::categories(["north", "south", "north", "south"])),
    ///     ("age", Column::numbers([31.0, 64.0, 29.0, 70.0])),
    /// ])?;
    /// let patients = Dataset::from_table(table, &ReadOptions::new())?;
    /// let pairing = patients.solve(&Matcher::new())?;
    /// assert_eq!(pairing.ids().next(), Some(("1007".into(), "2003".into())));
    /// # Ok::<(), metric_matching::data::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Names the row and column of a value that cannot be used, or the option that does not fit.
    pub fn from_table(table: Table, options: &ReadOptions) -> Result<Self> {
        match options.sides {
            Some(_) => Self::from_sets(table, None, options),
            None => Self::read_by(options, |notices| read(table, options, notices)),
        }
    }
}

pub(crate) fn read(
    mut table: Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    if table.len() == 0 {
        return Dataset::empty(options);
    }
    let may_be_pairs =
        options.input.is_none() && options.shape.is_none() && !options.compares_text();
    match options.input {
        Some(InputKind::Matrix) => return stated_matrix(&table, options, notices),
        Some(kind @ (InputKind::Tsplib | InputKind::Lines)) => {
            return Err(InputError::of_option(
                "input",
                format!(": a table cannot be read as {kind}"),
            ));
        }
        Some(InputKind::Table | InputKind::Edges) | None => {}
    }
    if let Some(outcome) = may_be_pairs.then(|| evident_matrix(&table, options, notices)).flatten()
    {
        return outcome.map_err(|error| square::unless_points(error, options));
    }
    let summaries =
        if options.weighs_evidence() { summary::remove(&mut table, notices) } else { Vec::new() };
    let mut dataset = if options.input == Some(InputKind::Edges) {
        edges::read(&table, edges::columns(&table, ends::find(&table), options)?, options, notices)?
    } else if let Some(outcome) =
        may_be_pairs.then(|| evident_edges(&table, options, notices)).flatten()
    {
        outcome.map_err(|error| {
            error.advise("if the rows are items and not edges, pass `input table`")
        })?
    } else {
        points::read(&table, options, notices)?
    };
    dataset.read_as.skip_lines.extend(summaries.into_iter().map(|line| line..=line));
    Ok(dataset)
}

fn evident_matrix(
    table: &Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Option<Result<Dataset>> {
    let (found, evidence) = match CrossTable::by_name(table) {
        Some(found) => (found, Evidence::Clear),
        None => {
            let found = CrossTable::by_place(table, options).ok()??;
            let evidence = found.evidence();
            (Ok(found), evidence)
        }
    };
    square::decide(evidence, options, notices).then(|| found?.read(options, notices))
}

fn evident_edges(
    table: &Table,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Option<Result<Dataset>> {
    let is_allowed = options.table_option().is_none();
    // Columns that the user picked are what is measured, unless they are plainly an edge's ends.
    let stated = table.heading.find_all(&options.columns).ok()?;
    if !stated.is_empty() && ends::named_ends(&table.heading.names).is_none() {
        return None;
    }
    let found = ends::find(table)
        .filter(|it| stated.is_empty() || it.ends.iter().all(|it| stated.contains(it)))?;
    let is_asked = options.symmetrize.is_some() && found.weight.is_some();
    let is_taken = is_allowed && (found.evidence.is_taken() || is_asked);
    let ends = listed(table.heading.labels(&found.ends));
    let doubt = match is_taken {
        true if found.evidence == Evidence::Strong && !is_asked => {
            Some(format!("columns {ends} are read as the ends of edges, but the rows may be items"))
        }
        false if found.evidence.is_taken() || (is_allowed && found.evidence.is_close()) => {
            Some(format!("the rows are read as items, but columns {ends} may be the ends of edges"))
        }
        _ => None,
    };
    if let Some(doubt) = doubt {
        notices.warn(doubt).advise("pass `input edges` or `input table`");
    }
    is_taken
        .then(|| edges::read(table, edges::columns(table, Some(found), options)?, options, notices))
}

/// Finds a matrix in whatever form the table has room for.
fn stated_matrix(table: &Table, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    let by_name = CrossTable::by_name(table).filter(|_| options.columns.is_empty());
    if let Some(found) = by_name {
        return found?.read(options, notices);
    }
    let ends = ends::find(table);
    let by_place = CrossTable::by_place(table, options)?;
    let is_long = ends
        .is_some_and(|it| it.evidence.is_taken() || (by_place.is_none() && it.evidence.is_close()));
    if let Some(found) = by_place.filter(|it| !is_long || it.evidence().is_taken()) {
        return found.read(options, notices);
    }
    if is_long || options.columns.len() == 3 {
        return edges::read(table, edges::columns(table, ends, options)?, options, notices);
    }
    let (rows, width) = (table.len(), table.width());
    if rows.min(width) == 1 && table.columns.iter().all(|it| it.as_numbers().is_some()) {
        let cell = |at| if width == 1 { (at, 0) } else { (0, at) };
        let number = |at| table.columns[cell(at).1].number(cell(at).0);
        return condensed::read(
            rows * width,
            number,
            |at| table.place(cell(at).0, cell(at).1),
            options,
            notices,
        );
    }
    let cause =
        format!("{} of {} are not a square", counted(rows, "row"), counted(width, "column"));
    Err(InputError::new(cause).advise("pick the distances with `columns`"))
}
