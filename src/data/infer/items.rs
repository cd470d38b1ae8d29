//! Decides which columns are measured, which one names the rows, and under what metric.

use super::arbiter::{Evidence, Question};
use super::ids::{self, Candidate};
use super::lexicon::{Hint, Role};
use super::purpose::{Inquiry, Purpose, Suspicion};
use super::types::{self, is_category};
use super::{covariates, doubts, places};
use crate::data::message::{Code, InputError, Notices, Result};
use crate::data::options::{InputKind, MetricName, ReadOptions, ShapeKind, TextMetric};
use crate::data::plan::{Content, Plan, Restricting};
use crate::data::table::{Axis, Table, same_name, words};

#[derive(Debug)]
pub(crate) struct Selection {
    pub(crate) measured: Vec<usize>,
    pub(crate) id: Option<usize>,
    pub(crate) restricting: Restricting,
    /// Nothing leaves it to the cells.
    pub(crate) metric: Option<MetricName>,
}

/// Plans to read each row of a table as an item, and returns the choice of columns.
pub(super) fn plan(table: &Table, plan: &mut Plan, notices: &mut Notices) -> Result<Selection> {
    let (chosen, are_named) =
        (Selection::infer(table, &plan.options, notices)?, !plan.options.columns.is_empty());
    chosen.record(table, plan);
    types::settle(&mut [(table, plan)], are_named, notices).map(|()| chosen)
}

/// If the rows of an array in memory are items, no column is left out for looking like an id.
pub(super) fn measure_all_columns(table: &Table, options: &mut ReadOptions) {
    let is_open = options.named_columns().is_empty() && options.metric != Some(MetricName::Random);
    if table.heading.is_indexed && is_open && matches!(options.input, None | Some(InputKind::Table))
    {
        options.columns = vec![format!("1-{}", table.width())];
    }
}

impl Selection {
    pub(crate) fn infer(
        table: &Table,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Self> {
        let heading = &table.heading;
        let mut chosen = Self {
            measured: heading.find_all(&options.columns)?,
            id: heading.find(options.id.as_ref())?,
            restricting: Restricting::find(heading, options)?,
            metric: options.metric,
        };
        let is_stated = !chosen.measured.is_empty();
        if let Some(column) = chosen.restricting.sides.filter(|it| chosen.measured.contains(it)) {
            chosen.measured.retain(|&it| it != column);
            notices.note(
                Code::Sides,
                format!("column {} divides the sets, so it is not measured", heading.label(column)),
            );
        }
        let inquiry = Inquiry::new(table);
        // A stated choice of columns must not turn the others into ids by their cells alone.
        let suspect = |column| {
            let mut suspicion = inquiry.suspicion(column).filter(|it| it.is_named || !is_stated);
            // A condition on dates says what they are for.
            if let Some(it) = suspicion
                .as_mut()
                .filter(|it| it.purpose == Purpose::Date && it.evidence.is_taken())
                && chosen.restricting.compared.iter().any(|it| it.0 == column)
            {
                it.evidence = Evidence::Clear;
            }
            (column, suspicion)
        };
        let free: Vec<Candidate> = chosen.unused(table).into_iter().map(suspect).collect();
        if !is_stated {
            chosen.measured = free.iter().map(|it| it.0).collect();
        }
        let is_random = options.metric == Some(MetricName::Random);
        if is_random && is_stated {
            return Err(InputError::of_option("columns", " does not apply to a random pairing"));
        }
        let is_places = match options.shape {
            None => chosen.take_places(table, is_stated, notices)?,
            Some(ShapeKind::Polygon) => chosen.take_geometry(table)?,
            Some(ShapeKind::Ball | ShapeKind::Box) => false,
        };
        if !is_stated && !is_places {
            match options.metric.and_then(MetricName::on_text) {
                _ if is_random => chosen.measured.clear(),
                Some(metric) => chosen.take_texts(table, &free, metric, notices),
                None => chosen.take_numbers(table, &free, options.shape, notices),
            }
        }
        if chosen.id.is_none() && !table.is_array() {
            let unused = chosen.unused(table);
            let is_unused = |it: &Candidate| unused.binary_search(&it.0).is_ok();
            let candidates: Vec<Candidate> = free.into_iter().filter(is_unused).collect();
            chosen.id = ids::choose(table, &candidates, notices);
        }
        if let (true, None, [only]) = (is_random, chosen.id, &chosen.unused(table)[..]) {
            chosen.id = Some(*only);
        }
        if !is_stated && options.metric == Some(MetricName::Gower) {
            chosen.take_categories(table);
        }
        if !is_stated && !is_random {
            doubts::of_unmeasured(
                table,
                &chosen.unused(table),
                is_places || options.compares_text(),
                notices,
            );
        }
        if !is_stated && !is_places && options.shape.is_none() && !options.compares_text() {
            doubts::of_measured(table, &chosen.measured, options, notices);
        }
        if let (Some(MetricName::Haversine), false, [a, b]) =
            (chosen.metric, is_places, &chosen.measured[..])
        {
            let is_evident = is_stated || same_name(heading.name(*a), "y");
            let [a, b] = [a, b].map(|&column| heading.label(column));
            notices
                .add(
                    Code::Places,
                    !is_evident,
                    format!("column {a} is read as latitude and {b} as longitude"),
                )
                .advise("`columns` sets the order");
        }
        chosen.check(table).map(|()| chosen)
    }

    /// The columns that have no use yet, in order.
    fn unused(&self, table: &Table) -> Vec<usize> {
        let mut is_used = vec![false; table.width()];
        self.measured
            .iter()
            .chain(&self.id)
            .chain(&self.restricting.sides)
            .chain(&self.restricting.capacity)
            .copied()
            .chain(self.restricting.unmeasured())
            .for_each(|it| is_used[it] = true);
        (0..table.width()).filter(|&column| !is_used[column]).collect()
    }

    /// Writes the choice into a plan.
    pub(super) fn record(&self, table: &Table, plan: &mut Plan) {
        let heading = &table.heading;
        plan.take(Content::Items, table, &self.measured, self.id);
        let (options, mut groups) =
            (&mut plan.options, self.restricting.groups.iter().map(|&it| heading.reference(it)));
        (options.group, options.more_groups) = (groups.next(), groups.collect());
        options.apart = heading.references(&self.restricting.apart);
        let separated = self.restricting.separated.iter();
        options.separations.extend(separated.map(|&(it, gap)| (heading.reference(it), gap)));
        (options.input, options.metric) = (options.input.or(Some(InputKind::Table)), self.metric);
        let is_alias =
            |&it: &usize| heading.role(it) == Role::Name && self.id.is_some_and(|id| id != it);
        plan.extras.covariates =
            covariates::choose(table, &self.measured, self.id, &self.restricting);
        plan.extras.aliases = (0..table.width()).find(is_alias);
        if self.metric != Some(MetricName::Haversine) {
            plan.extras.places = places::for_map(table);
            plan.extras.places.retain(|it| self.metric.is_some() || self.measured != [it.0]);
        }
    }

    fn check(&self, table: &Table) -> Result<()> {
        let heading = &table.heading;
        let all = || heading.listed(&heading.all());
        match (self.measured.len(), self.metric.and_then(MetricName::on_text)) {
            _ if self.metric == Some(MetricName::Random) => Ok(()),
            (0, Some(_)) => {
                Err(InputError::new(format!("no text to compare is evident among {}", all()))
                    .advise("pick it with `columns`"))
            }
            (0, None) => {
                Err(InputError::new(format!("no column of numbers to measure among {}", all()))
                    .advise("see `columns` and `delimiter`, `metric levenshtein` for text, or `metric random` for a list of names"))
            }
            (2.., Some(TextMetric::Levenshtein)) => {
                let names = heading.listed(&self.measured);
                Err(InputError::new(format!("levenshtein compares one column, not {names}"))
                    .advise("pick it with `columns`, or pass `input lines`"))
            }
            _ => Ok(()),
        }
    }

    /// Narrows the measured columns to a latitude and a longitude, or to one column of points.
    fn take_places(
        &mut self,
        table: &Table,
        is_stated: bool,
        notices: &mut Notices,
    ) -> Result<bool> {
        let too_many = |columns: &[usize], what: &str, count: &str| {
            let names = table.heading.listed(columns);
            Err(InputError::new(format!("{names} are more than one {what}"))
                .advise(format!("pick {count} with `columns`, or name a `metric`")))
        };
        let among = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
            self.measured.iter().copied().filter(|&column| test(column)).collect()
        };
        let along = |axis| among(&|column| places::axis(table, column) == Some(axis));
        let [north, east] = [Axis::Latitude, Axis::Longitude].map(along);
        let has_axes = !north.is_empty() && !east.is_empty();
        if has_axes && self.metric.is_none_or(|it| it == MetricName::Haversine) {
            if north.len() + east.len() > 2 || (is_stated && self.measured.len() > 2) {
                let all = if is_stated { self.measured.clone() } else { [north, east].concat() };
                return too_many(&all, "latitude and longitude", "two");
            }
            (self.measured, self.metric) = (vec![north[0], east[0]], Some(MetricName::Haversine));
            return Ok(true);
        }
        let is_open = !is_stated && self.metric.is_none_or(|it| it == MetricName::Haversine);
        if let Some((columns, is_sure)) =
            is_open.then(|| places::loosely_named(table, &self.measured)).flatten()
        {
            if is_sure || self.metric.is_some() {
                (self.measured, self.metric) = (columns.into(), Some(MetricName::Haversine));
                return Ok(true);
            }
            let names = table.heading.listed(&columns);
            notices
                .warn(Code::Places, format!("columns {names} are measured as plain numbers"))
                .advise("pass `metric haversine` for places, or `metric l2`");
        }
        if let (None, Some((columns, evidence))) =
            (self.metric, places::map_axes(table, &self.measured))
        {
            let question = Question {
                code: Code::Places,
                subject: "columns y and x are",
                proposed: "a latitude and a longitude",
                usual: "points in a plane",
                remedy: "pass `metric haversine` for degrees, or `metric l2` for a plane",
            };
            if question.settle(evidence.when(!is_stated || self.measured.len() == 2), notices) {
                (self.measured, self.metric) = (columns.into(), Some(MetricName::Haversine));
                return Ok(true);
            }
        }
        let measures_places =
            matches!(self.metric, None | Some(MetricName::Lp(_) | MetricName::Haversine));
        let has_coordinates =
            has_axes || among(&|it| table.heading.role(it) == Role::Axis).len() > 1;
        if is_stated || has_coordinates || !measures_places {
            return Ok(false);
        }
        match among(&|column| places::holds_points(table, column))[..] {
            [] => Ok(false),
            [only] => {
                self.measured = vec![only];
                Ok(true)
            }
            ref several => too_many(several, "column of points", "one"),
        }
    }

    /// Narrows the measured columns to the one of well-known text, if there is one.
    fn take_geometry(&mut self, table: &Table) -> Result<bool> {
        let holding = |kind| -> Vec<usize> {
            self.measured
                .iter()
                .copied()
                .filter(|&it| places::holds_geometry(table, it, kind))
                .collect()
        };
        let found =
            Some(holding("POLYGON")).filter(|it| !it.is_empty()).unwrap_or_else(|| holding(""));
        if found.len() > 1 {
            let names = table.heading.listed(&found);
            return Err(InputError::new(format!("{names} all hold geometries"))
                .advise("pick one with `columns`"));
        }
        let is_found = !found.is_empty();
        if is_found {
            self.measured = found;
        }
        Ok(is_found)
    }

    /// Keeps the columns of numbers that are not evidently for something else.
    fn take_numbers(
        &mut self,
        table: &Table,
        free: &[Candidate],
        shape: Option<ShapeKind>,
        notices: &mut Notices,
    ) {
        let heading = &table.heading;
        let is_numeric = |&&(column, _): &&Candidate| {
            let cells = &table.columns[column];
            // A column named `x` is refused by its first fault, and not passed over.
            let is_axis = matches!(heading.role(column), Role::Axis | Role::Radius)
                && !cells.is_categorical();
            // A few ids in the first column may be numbers.
            let is_named = column == 0
                && cells.tally().texts * 2 > table.len()
                && cells.repeats() * 2 < table.len();
            let is_measured = cells.as_numbers().is_some() && !cells.is_blank() && !is_named;
            is_measured || is_axis || places::holds_angles(table, column)
        };
        let numeric: Vec<Candidate> = free.iter().filter(is_numeric).copied().collect();
        self.measured = without_labels(table, &numeric, notices);
        let named =
            |name| self.measured.iter().copied().find(|&it| same_name(heading.name(it), name));
        // On a map, y is the latitude.
        if let (Some(MetricName::Haversine), Some(y), Some(x)) =
            (self.metric, named("y"), named("x"))
        {
            self.measured = vec![y, x];
        }
        order_for_shape(table, &mut self.measured, shape);
    }

    /// Adds the columns of text that have few levels for their rows, and are no names or dates.
    fn take_categories(&mut self, table: &Table) {
        let is_taken = |&column: &usize| {
            let (cells, hint) = (&table.columns[column], table.heading.hint(column));
            let is_other = table.heading.role(column).names_rows()
                || matches!(hint, Hint::Name | Hint::Date | Hint::Key);
            is_category(table, column)
                && (cells.is_categorical()
                    || hint == Hint::Category
                    || (!is_other && 2 * cells.repeats() >= table.len()))
        };
        self.measured.extend(self.unused(table).into_iter().filter(is_taken));
        self.measured.sort_unstable();
    }

    /// Keeps what a metric on text compares: under Levenshtein's, one column if the table shows which.
    fn take_texts(
        &mut self,
        table: &Table,
        free: &[Candidate],
        metric: TextMetric,
        notices: &mut Notices,
    ) {
        let heading = &table.heading;
        let is_id = |column| matches!(heading.role(column), Role::Id | Role::Key | Role::Index);
        // Codes and dates are as good to compare as any text.
        let is_label = |it: &Suspicion| matches!(it.purpose, Purpose::Id | Purpose::Index);
        let usable = free.iter().filter(|it| !table.columns[it.0].is_blank() && !is_id(it.0));
        let usable: Vec<Candidate> = usable.map(|it| (it.0, it.1.filter(is_label))).collect();
        self.measured = without_labels(table, &usable, notices);
        let is_text = |&column: &usize| table.columns[column].tally().texts > 0;
        if metric == TextMetric::Levenshtein && self.measured.iter().any(is_text) {
            self.measured.retain(is_text);
        }
        if self.id.is_some() || self.measured.len() < 2 || self.measured[0] != 0 {
            return;
        }
        if heading.role(0) == Role::Name {
            self.measured.remove(0);
        } else if heading.names.is_empty()
            && table.width() == 2
            && is_text(&0)
            && table.columns[0].repeats() == 0
        {
            self.measured.remove(0);
            notices
                .warn(Code::Id, "column 1 is taken for ids, and only column 2 is compared")
                .advise("pass `input lines` to compare whole lines, or `id 1`");
        }
    }
}

/// Follows names such as `r,x,y` and `xmin,xmax,ymin,ymax` rather than their order.
fn order_for_shape(table: &Table, columns: &mut [usize], shape: Option<ShapeKind>) {
    let is_high = |column: usize| {
        let name = words(table.heading.name(column)).concat();
        ["max", "high", "hi"].iter().any(|it| name.starts_with(it) || name.ends_with(it))
    };
    match shape {
        Some(ShapeKind::Ball) => columns.sort_by_key(|&it| table.heading.role(it) == Role::Radius),
        Some(ShapeKind::Box) => columns.sort_by_key(|&it| is_high(it)),
        Some(ShapeKind::Polygon) | None => {}
    }
}

/// The columns that are left once ids, indexes, codes and dates are set aside. Never none of some.
fn without_labels(table: &Table, columns: &[Candidate], notices: &mut Notices) -> Vec<usize> {
    let is_label = |it: &Candidate| it.1.is_some_and(|it| it.evidence.is_taken());
    let is_plain_id = |it: &Candidate| table.heading.role(it.0).names_rows();
    // If all seem to be labels, the least certain one is all that the user can have meant.
    let last_resort = (columns.iter().filter(|it| !is_plain_id(it)).rev())
        .min_by_key(|it| it.1.map(|it| it.evidence))
        .filter(|_| columns.iter().all(is_label));
    let is_kept = |it: &&Candidate| !is_label(it) || last_resort.is_some_and(|last| last.0 == it.0);
    let kept: Vec<usize> = columns.iter().filter(is_kept).map(|it| it.0).collect();
    for candidate @ &(column, suspicion) in columns {
        let Some(Suspicion { purpose, evidence, is_named }) = suspicion else { continue };
        let finding = format!("column {} {}", table.heading.label(column), purpose.predicate());
        if is_kept(&candidate) && (kept.len() > 1 || evidence.is_taken()) {
            let reference = table.heading.reference(column);
            notices.warn(Code::ColumnPurpose, format!("{finding} but is measured")).advise(
                format!("pass `id {reference}` if it names the rows, or choose with `columns`"),
            );
        } else if !is_kept(&candidate)
            && (evidence == Evidence::Strong || !is_named || purpose == Purpose::Date)
        {
            notices
                .add(
                    Code::ColumnPurpose,
                    evidence == Evidence::Strong,
                    format!("{finding}, so it is not measured"),
                )
                .advise("`columns` settles it");
        }
    }
    kept
}
