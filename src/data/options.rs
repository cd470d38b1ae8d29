//! What the user says about an input.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::choices::{Decimal, InputKind, Separator, ShapeKind, Symmetrize};
use super::metric::MetricName;
use super::notice::Spelling;
use super::phrases::{excerpt, listed};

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
// Certificates store these fields under these names.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct ReadOptions {
    pub(crate) metric: Option<MetricName>,
    pub(crate) id: Option<String>,
    pub(crate) columns: Vec<String>,
    pub(crate) input: Option<InputKind>,
    pub(crate) header: bool,
    pub(crate) no_header: bool,
    pub(crate) delimiter: Option<Separator>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) encoding: Option<String>,
    pub(crate) skip_lines: Vec<RangeInclusive<usize>>,
    pub(crate) group: Option<String>,
    pub(crate) shape: Option<ShapeKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sheet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) symmetrize: Option<Symmetrize>,
    #[serde(skip)]
    pub(crate) rules: Rules,
}

/// How a reader settles what the options leave open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Rules {
    /// By all the evidence.
    #[default]
    Evidence,
    /// The options are a certificate's full record: no other line is skipped, and no id sought.
    Recorded,
    /// By the first look alone, as the release that wrote certificates without a full record did.
    FirstLook,
}

impl ReadOptions {
    /// Nothing is set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The metric. The default is `l2`, or `haversine` for places.
    pub fn metric(self, metric: MetricName) -> Self {
        Self { metric: Some(metric), ..self }
    }

    /// The column that names the rows.
    pub fn id(self, column: impl Into<String>) -> Self {
        Self { id: Some(column.into()), ..self }
    }

    /// The columns to measure, among them ranges such as `2-5`; or an edge list's ends and weight.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Pairs only rows that agree in this column.
    pub fn group(self, column: impl Into<String>) -> Self {
        Self { group: Some(column.into()), ..self }
    }

    /// What the input holds.
    pub fn input(self, kind: InputKind) -> Self {
        Self { input: Some(kind), ..self }
    }

    /// Reads each row as a shape.
    pub fn shape(self, shape: ShapeKind) -> Self {
        Self { shape: Some(shape), ..self }
    }

    /// Takes a matrix or edge list whose two directions differ, such as travel times.
    pub fn symmetrize(self, how: Symmetrize) -> Self {
        Self { symmetrize: Some(how), ..self }
    }

    /// The first row of a file names the columns.
    pub fn header(self) -> Self {
        self.with_header(true)
    }

    /// The first row of a file is data.
    pub fn no_header(self) -> Self {
        self.with_header(false)
    }

    /// What separates the cells of a file.
    pub fn delimiter(self, separator: Separator) -> Self {
        Self { delimiter: Some(separator), ..self }
    }

    /// The decimal mark of a file.
    pub fn decimal(self, mark: Decimal) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// The code page of a file, such as `windows-1251`. A byte-order mark overrides it.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// Adds lines of a file, or rows of a worksheet, to pass over. They count from 1.
    pub fn skip_lines(mut self, lines: RangeInclusive<usize>) -> Self {
        self.skip_lines.push(lines);
        self
    }

    /// The sheet of a workbook, by name or by number from 1.
    pub fn sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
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

    pub(crate) fn weighs_evidence(&self) -> bool {
        self.rules == Rules::Evidence
    }

    /// An option that was given and that only rows of items can honour.
    pub(crate) fn table_option(&self) -> Option<&'static str> {
        let given = [
            ("metric", self.metric.is_some()),
            ("shape", self.shape.is_some()),
            ("id", self.id.is_some()),
            ("group", self.group.is_some()),
            ("columns", !self.columns.is_empty()),
        ];
        given.into_iter().find(|it| it.1).map(|it| it.0)
    }

    /// Whether the input may be of this kind, which is not a table of items.
    pub(crate) fn allows(&self, kind: InputKind) -> bool {
        self.input.map_or(self.table_option().is_none(), |stated| stated == kind)
    }

    /// Every column that the user has referred to.
    pub(crate) fn named_columns(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().chain(&self.id).chain(&self.group).map(String::as_str)
    }

    /// Every option that is set, as a front end writes it.
    pub(crate) fn worded(&self, spell: Spelling<'_>) -> String {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| excerpt(&value.to_string()))
        }
        let lines: Vec<String> = self.skip_lines.iter().map(range_text).collect();
        let columns = listed(&self.columns).replace(", ", ",");
        let values = [
            ("input", shown(self.input)),
            ("sheet", shown(self.sheet.as_ref())),
            ("encoding", shown(self.encoding.as_ref())),
            ("delimiter", shown(self.delimiter)),
            ("decimal", shown(self.decimal)),
            ("skip_lines", (!lines.is_empty()).then(|| lines.join(","))),
            ("id", shown(self.id.as_ref())),
            ("columns", (!columns.is_empty()).then_some(columns)),
            ("group", shown(self.group.as_ref())),
            ("metric", shown(self.metric)),
            ("shape", shown(self.shape)),
            ("symmetrize", shown(self.symmetrize)),
        ];
        let header =
            self.has_header().map(|has| spell(if has { "header" } else { "no_header" }, None));
        let set =
            values.iter().filter_map(|(name, value)| Some(spell(name, Some(value.as_ref()?))));
        set.chain(header).collect::<Vec<_>>().join(" ")
    }
}

/// Reads `7` or `2-5`, counted from 1.
pub(crate) fn parse_range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
    (1 <= first && first <= last).then_some(first..=last)
}

fn range_text(range: &RangeInclusive<usize>) -> String {
    match (range.start(), range.end()) {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first}-{last}"),
    }
}
