//! The options that say what an input is.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize, Serializer};

use super::Command::{Assign, CheckMetric, Compare, Overlap, Route, Solve, Transport, Verify};
use super::Declaration;
use super::choices::{Decimal, InputKind, Listed, Missing, Separator, ShapeKind, Symmetrize};
use super::compound::{Deviations, During, Partners};
use super::declaration::ColumnUse::{Compared, Labels};
use super::declaration::Stored::{Always, Never};
use super::declaration::{Command, Needs, Options, Relation, Type};
use super::field::Field;
use super::measure::Measure;
use super::metric::MetricName;
use crate::data::message::{Spelling, listed};
use crate::problem::Rule;

/// The commands that measure items, those that read any file, and those that take conditions.
const MEASURE: &[Command] = &[Solve, Assign, Transport, Overlap, Compare, CheckMetric];
const READ: &[Command] = &[Solve, Assign, Transport, Overlap, Compare, CheckMetric, Route];
pub(super) const PAIR: &[Command] = &[Solve, Assign, Transport];

const READING: Option<&str> = Some("Reading the input");
const MEASURING: Option<&str> = Some("Measuring");
pub(super) const EXACT: Option<&str> = Some("Exact algorithm");

pub(crate) const SEPARATED: Relation = Relation {
    rule: Rule::separation,
    words: "apart by at least",
    is_measured: false,
    is_in_deviations: false,
};
const CALIPER: Relation =
    Relation { rule: Rule::caliper, words: "within", is_measured: true, is_in_deviations: false };

options! {
    /// How to read a file or table. Whatever is not set is decided by evidence.
    ///
    /// A column is given by its name, in any letter case, or by its number from 1.
    ///
    /// ```
    /// use metric_matching::data::{MetricName, ReadOptions};
    ///
    /// let options = ReadOptions::new().id("patient").columns(["age", "4-6"]);
    /// let options = options.metric(MetricName::Mahalanobis).group("site");
    /// ```
    #[derive(Debug, Clone, Default, PartialEq, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    #[must_use]
    pub struct ReadOptions {
        /// What the file holds (default: detected)
        input: Option<InputKind> {
            takes: InputKind::TYPE, shown: "KIND", commands: MEASURE, heading: READING,
            stored: Always,
        }
        /// The sheet of a workbook, by name or by number from 1 (default: the first)
        sheet: Option<String> {
            takes: Type::TextOrCount, shown: "NAME", commands: READ, heading: READING, needs: Needs::File,
        }
        /// The code page, such as windows-1251 or shift_jis (default: UTF-8 or UTF-16)
        encoding: Option<String> {
            takes: Type::Text, shown: "NAME", commands: READ, heading: READING, needs: Needs::File,
            stored: Always,
        }
        /// What separates cells (default: detected)
        delimiter: Option<Separator> {
            takes: Separator::TYPE, shown: "DELIMITER", commands: READ, heading: READING,
            needs: Needs::File, stored: Always,
        }
        /// The decimal mark; the other mark may then group thousands (default: detected)
        decimal: Option<Decimal> {
            takes: Decimal::TYPE, shown: "MARK", commands: READ, heading: READING,
            needs: Needs::File, stored: Always,
        }
        /// Lines to pass over, counted from 1, such as 1-3,7
        skip_lines: Vec<RangeInclusive<usize>> {
            takes: Type::Lines, shown: "1-3,7", commands: READ, heading: READING,
            needs: Needs::File, stored: Always,
        }
        /// The column that names the rows, by name or by number from 1
        id: Option<String> {
            takes: Type::Column, shown: "COLUMN", heading: READING, needs: Needs::Ids,
            commands: &[Solve, Assign, Transport, Overlap, Compare, CheckMetric, Verify],
            reworded: &[(Verify, "COLUMN", "The id column, if it has been renamed or moved since")],
            means_items: true, columns: Labels, stored: Always,
        }
        /// The columns to measure: names, numbers from 1 or ranges such as 2-5
        /// (default: the numeric ones, less ids, indexes, codes and dates)
        columns: Vec<String> {
            takes: Type::Columns, shown: "A,B", heading: READING, needs: Needs::Columns,
            commands: &[Solve, Assign, Transport, Overlap, Compare, CheckMetric, Route, Verify],
            reworded: &[
                (Route, "A,B,LENGTH", "The two ends and the length, or one column of lines"),
                (Verify, "A,B", "The measured columns, if they have been renamed or moved since"),
            ],
            means_items: true, stored: Always,
        }
        /// The column that divides one table: rows with VALUE are the first set
        /// (default VALUE: 1, true, yes or treated)
        sides: Option<String> {
            takes: Type::Column, shown: "COLUMN[=VALUE]", commands: &[Assign], means_items: true,
            columns: Labels,
        }
        /// That VALUE
        first_side: Option<String> { name: "sides", takes: Type::Text }
        /// The column that marks the streets that must be walked; the others may be used
        required: Option<String> {
            takes: Type::Column, shown: "COLUMN", commands: &[Route], needs: Needs::Streets,
        }
        /// Whether a two-way street has one row, or one for each direction (default: detected)
        listed: Option<Listed> {
            takes: Listed::TYPE, shown: "TIMES", commands: &[Route], heading: READING,
            needs: Needs::Streets,
        }
        /// Give each row of the first set up to K partners (default: 1)
        ratio: Option<usize> {
            takes: Type::Count(1, u32::MAX as u64), shown: "K", commands: &[Assign],
            needs: Needs::TwoSets,
        }
        /// Give each row of the first set as many partners as this column says
        capacity: Option<String> {
            takes: Type::Column, shown: "COLUMN", commands: &[Assign], excludes: Some("ratio"),
            needs: Needs::TwoSets,
        }
        /// Give as many rows of the first set as possible K partners, before any gets more
        min_ratio: Option<usize> {
            takes: Type::Count(0, u32::MAX as u64), shown: "K", commands: &[Assign],
            needs: Needs::TwoSets,
        }
        /// Give each row of the second set up to N partners: matching with replacement (default: 1)
        reuse: Option<Partners> {
            takes: Type::TextOrCount, shown: "N|any", commands: &[Assign], needs: Needs::TwoSets,
        }
        /// Make at most N pairs in all
        pairs: Option<usize> {
            takes: Type::Count(0, usize::MAX as u64), shown: "N", commands: &[Assign],
            needs: Needs::TwoSets,
        }
        /// Full matching: put the most rows into sets of one row against one or more of the other set
        full: bool { commands: &[Assign], needs: Needs::TwoSets }
        /// Fit a logistic regression of the sets on these columns, and add the columns propensity and
        /// logit; the logit is measured unless other columns are named
        propensity: Vec<String> {
            takes: Type::Columns, shown: "A,B", commands: &[Assign], needs: Needs::RowsOfTwoSets,
            means_items: true,
        }
        /// The column of masses, in both files (default: each set's rows share a mass of 1)
        mass: Option<String> {
            takes: Type::Column, shown: "COLUMN", commands: &[Transport], needs: Needs::RowsOfTwoSets,
            means_items: true, excludes: Some("masses"),
        }
        /// Test whether the two samples that this column marks differ, by how many pairs mix them
        cross_match: Option<String> {
            takes: Type::Column, shown: "COLUMN", commands: &[Solve], needs: Needs::RowsOfOneSet,
            means_items: true, columns: Labels, excludes: Some("network"),
        }
        /// The first column of the next option, which certificates store by itself
        group: Option<String> {
            takes: Type::Column, algorithm: Some("exact"), needs: Needs::Rows, means_items: true,
            columns: Labels, stored: Always,
        }
        /// Pair only rows that agree in these columns
        more_groups: Vec<String> {
            name: "group", takes: Type::Columns, shown: "COLUMNS", commands: PAIR, heading: EXACT,
            algorithm: Some("exact"), needs: Needs::Rows, means_items: true, columns: Labels,
        }
        /// Pair only rows that differ in this column, or whose numbers, or dates in days, are at
        /// least R apart there; repeatable
        apart: Vec<String> {
            takes: Type::Columns, shown: "COLUMN[=R]", commands: PAIR, heading: EXACT,
            algorithm: Some("exact"), needs: Needs::Rows, means_items: true, columns: Labels,
        }
        /// Those with an R, once the header has shown that it is no part of a column's name
        separations: Vec<(String, f64)> {
            name: "apart", takes: Type::ColumnNumbers, algorithm: Some("exact"), needs: Needs::Rows,
            means_items: true, columns: Compared(SEPARATED),
        }
        /// Pair only rows whose numbers, or dates in days, are at most R apart in this column;
        /// 0.2sd counts in its standard deviations
        calipers: Vec<(String, f64)> {
            name: "caliper", takes: Type::ColumnNumbers, shown: "COLUMN=R,...", commands: PAIR,
            heading: EXACT, algorithm: Some("exact"), needs: Needs::Rows, means_items: true,
            columns: Compared(CALIPER),
        }
        /// Those in standard deviations
        sd_calipers: Vec<Deviations> {
            name: "caliper", takes: Type::ColumnNumbers, algorithm: Some("exact"), needs: Needs::Rows,
            means_items: true, columns: Compared(Relation { is_in_deviations: true, ..CALIPER }),
        }
        /// Pair a row of the first set only with rows whose START <= its WHEN < their END; an empty END
        /// is open
        during: Option<During> {
            takes: Type::Period, shown: "WHEN=START,END", commands: &[Assign, Transport], heading: EXACT,
            algorithm: Some("exact"), needs: Needs::RowsOfTwoSets, means_items: true,
        }
        /// Add this column's number to the total for each unpaired row, instead of making the most pairs
        unpaired_cost_column: Option<String> {
            takes: Type::Column, shown: "COLUMN", commands: PAIR, heading: EXACT,
            algorithm: Some("exact"), needs: Needs::Rows, means_items: true,
            excludes: Some("unpaired_cost"),
            reworded: &[(Transport, "COLUMN", "Add this column's number for each unit of a row's mass that stays, instead of moving the most")],
        }
        /// l2, l1, linf, lp:P, haversine, mahalanobis, gower, angular, cosine, hamming, levenshtein
        /// or random (default: l2, or haversine for places)
        metric: Option<MetricName> {
            takes: Type::Text, shown: "METRIC", short: Some('m'), commands: READ, heading: READING,
            reworded: &[(Route, "METRIC", "For lines: haversine if they are in degrees, or l2")],
            needs: Needs::Metric, means_items: true, stored: Always,
        }
        /// Multiply the differences in these columns (default: 1)
        weights: Vec<(String, f64)> {
            takes: Type::ColumnNumbers, shown: "A=2,B=0.5", commands: MEASURE, heading: MEASURING,
            needs: Needs::Variables, means_items: true,
        }
        /// Raise each distance to this power; limits and results are in the raised distances
        power: Option<f64> {
            takes: Type::Positive, shown: "P", commands: MEASURE, heading: MEASURING,
            needs: Needs::Distances,
        }
        /// What to do with a missing value (default: error; gower passes over it)
        missing: Option<Missing> {
            takes: Missing::TYPE, shown: "HOW", commands: MEASURE, heading: MEASURING,
            neutral: Some("error"), needs: Needs::Rows,
        }
        /// Chooses among equally good answers, and draws the pairs of the metric random
        /// (default: 0; for that metric a new one, which is printed)
        seed: Option<u64> {
            takes: Type::Count(0, u64::MAX), shown: "S", commands: MEASURE, heading: MEASURING,
        }
        /// Pair shapes of this kind that touch
        shape: Option<ShapeKind> {
            takes: ShapeKind::TYPE, shown: "SHAPE", commands: &[Overlap], excludes: Some("metric"),
            needs: Needs::Rows, means_items: true, stored: Always,
        }
        /// Make one distance of a pair's two directions, as for travel times
        symmetrize: Option<Symmetrize> {
            takes: Symmetrize::TYPE, shown: "HOW", commands: READ, heading: READING,
            reworded: &[(Route, "HOW", "Make one street of two directions whose lengths differ")],
            needs: Needs::Directions,
        }
        /// Divide each measured column by its standard deviation
        standardize: bool {
            commands: MEASURE, heading: MEASURING, needs: Needs::Variables, means_items: true,
        }
        /// The first row names the columns (default: detected)
        header: bool { commands: READ, heading: READING, needs: Needs::File, stored: Always }
        /// The first row is data
        no_header: bool {
            commands: READ, heading: READING, excludes: Some("header"), needs: Needs::File,
            stored: Always,
        }
        /// Make any warning an error, and write nothing
        strict: bool {
            commands: &[Solve, Assign, Transport, Overlap, Compare, CheckMetric, Route, Verify],
            heading: Some("General"), stored: Never,
        }
        ;
        /// It stands in for the metric `random`, which measures no column either.
        #[serde(skip)]
        pub(crate) measure: Option<Measure>,
        /// Whether the dataset keeps every cell as it was written.
        #[serde(skip)]
        pub(crate) keeps_rows: bool,
    }
}

/// Splits `age=2`.
pub(crate) fn with_number(text: &str) -> Option<(&str, f64)> {
    text.rsplit_once('=').and_then(|(column, number)| Some((column, number.trim().parse().ok()?)))
}

impl Serialize for ReadOptions {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut fields = self.fields();
        fields.retain(|(it, field)| it.stored == Always || (it.stored != Never && field.is_set()));
        serializer.collect_map(fields.iter().map(|(it, field)| (it.key, field.stored())))
    }
}

/// What the readers ask of the options, all of it answered from their declarations.
impl ReadOptions {
    pub(crate) fn for_second_set(&self) -> Self {
        Self { capacity: None, ..self.clone() }
    }

    /// Whether the pairs of two sets will fall into sets of one row against the rest.
    pub(crate) fn has_subclasses(&self) -> bool {
        self.full || self.reuse.is_none_or(|it| it.0 <= 1)
    }

    pub(crate) fn with_header(self, has_header: bool) -> Self {
        Self { header: has_header, no_header: !has_header, ..self }
    }

    /// Whether there is a header, if the user has said.
    pub(crate) fn has_header(&self) -> Option<bool> {
        (self.header || self.no_header).then_some(self.header)
    }

    pub(crate) fn compares_text(&self) -> bool {
        self.metric.is_some_and(MetricName::compares_text)
    }

    /// Whether a measured value may be missing, and its row be paired all the same.
    pub(crate) fn keeps_gaps(&self) -> bool {
        self.missing.map_or(self.metric == Some(MetricName::Gower), |it| it == Missing::Mean)
    }

    /// Whether the user says that the input holds distances, and not items.
    pub(crate) fn states_distances(&self) -> bool {
        matches!(self.input, Some(InputKind::Matrix | InputKind::Edges))
    }

    /// The names of the options that were given and pass a test.
    pub(crate) fn those(&self, test: impl Fn(&Declaration) -> bool) -> Vec<&'static str> {
        self.given().into_iter().filter(|it| test(it)).map(|it| it.name).collect()
    }

    pub(crate) fn means_items(&self) -> bool {
        self.given().iter().any(|it| it.means_items)
    }

    /// Whether the input may be of this kind, which is not a table of items.
    pub(crate) fn allows(&self, kind: InputKind) -> bool {
        self.input.map_or(!self.means_items(), |stated| stated == kind)
    }

    /// Every column that an option refers to, with any number that it is given. A list with commas
    /// also gives its parts.
    pub(crate) fn named_columns(&self) -> Vec<(&'static Declaration, String, f64)> {
        let mut named = Vec::new();
        for (option, field) in self.fields() {
            for text in field.texts() {
                match (option.takes, text.rsplit_once('=')) {
                    (Type::ColumnNumbers, Some((column, number))) => {
                        let number = number.trim_end_matches(Deviations::UNIT).parse();
                        named.push((option, column.into(), number.unwrap_or(f64::NAN)))
                    }
                    (Type::Period, _) => named.extend(
                        self.during.iter().flat_map(|it| it.0.clone()).map(|it| (option, it, 0.0)),
                    ),
                    (Type::Column | Type::Columns, _) => {
                        let parts = text.split(',').filter(|_| text.contains(','));
                        let bare = |it| with_number(it).filter(|_| option.key == "apart");
                        let parts = parts
                            .chain([&*text])
                            .flat_map(|it| [Some(it), bare(it).map(|it| it.0)]);
                        named.extend(parts.flatten().map(|it| (option, it.into(), 0.0)));
                    }
                    _ => {}
                }
            }
        }
        named
    }

    /// Every option that is set, as a front end writes it.
    pub(crate) fn worded(&self, spell: Spelling<'_>) -> String {
        let mut values: Vec<(&str, Option<String>)> = Vec::new();
        for (option, field) in self.fields().into_iter().filter(|it| it.1.is_set()) {
            let value = match option.takes {
                _ if option.stored == Never
                    || (option.key == "metric" && self.measure.is_some())
                    || (self.input == Some(InputKind::Grid)
                        && ["columns", "mass"].contains(&option.key)) =>
                {
                    continue;
                }
                Type::Flag => None,
                // No skipped line may be left out.
                Type::Lines => Some(field.texts().join(",")),
                _ => Some(listed(field.texts()).replace(", ", ",")),
            };
            match (values.last_mut(), value) {
                (Some((name, Some(first))), Some(rest)) if *name == option.name => {
                    first.extend([if option.key == "first_side" { "=" } else { "," }, &rest])
                }
                (_, value) => values.push((option.name, value)),
            }
        }
        let words: Vec<String> = values.iter().map(|it| spell(it.0, it.1.as_deref())).collect();
        words.join(" ")
    }
}
