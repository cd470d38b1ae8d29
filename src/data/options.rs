//! What the user says about an input.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::choices::{Decimal, InputKind, Listed, Missing, Separator, ShapeKind, Symmetrize};
use super::measure::Measure;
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) more_groups: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) apart: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) calipers: Vec<(String, f64)>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) standardize: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) weights: Vec<(String, f64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) power: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) missing: Option<Missing>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sides: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) first_side: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ratio: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) capacity: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) required: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) listed: Option<Listed>,
    #[serde(skip)]
    pub(crate) rules: Rules,
    /// It stands in for the metric `random`, which measures no column either.
    #[serde(skip)]
    pub(crate) measure: Option<Measure>,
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

    /// Pairs only rows that agree in this column. Each call adds a column.
    pub fn group(mut self, column: impl Into<String>) -> Self {
        match self.group {
            None => self.group = Some(column.into()),
            Some(_) => self.more_groups.push(column.into()),
        }
        self
    }

    /// Pairs only rows that differ in this column. Each call adds a column.
    pub fn apart(mut self, column: impl Into<String>) -> Self {
        self.apart.push(column.into());
        self
    }

    /// Pairs only rows whose numbers in this column are at most `width` apart, in the column's own
    /// unit. It need not be measured. Each call adds a caliper.
    pub fn caliper(mut self, column: impl Into<String>, width: f64) -> Self {
        self.calipers.push((column.into(), width));
        self
    }

    /// Divides the rows into two sets, to be paired with each other. The first has `value` in this
    /// column: by default 1, true, yes or treated. The column is never measured.
    pub fn sides(self, column: impl Into<String>, value: Option<&str>) -> Self {
        Self { sides: Some(column.into()), first_side: value.map(Into::into), ..self }
    }

    /// Of two sets, gives each row of the first up to this many partners.
    pub fn ratio(self, partners: usize) -> Self {
        Self { ratio: Some(partners), ..self }
    }

    /// The same with a number for each row, from this column.
    pub fn capacity(self, column: impl Into<String>) -> Self {
        Self { capacity: Some(column.into()), ..self }
    }

    /// Of streets, the column that marks those that a route must take, with 1, true or yes.
    pub fn required(self, column: impl Into<String>) -> Self {
        Self { required: Some(column.into()), ..self }
    }

    /// Whether a two-way street has one row, or one for each direction.
    pub fn listed(self, times: Listed) -> Self {
        Self { listed: Some(times), ..self }
    }

    /// Divides each measured column by its sample deviation.
    pub fn standardize(self) -> Self {
        Self { standardize: true, ..self }
    }

    /// Multiplies the differences in these measured columns. Any other has weight 1.
    pub fn weights(self, weights: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
        Self { weights: weights.into_iter().map(|it| (it.0.into(), it.1)).collect(), ..self }
    }

    /// Raises every distance to this power. Limits and results are in the raised distances.
    pub fn power(self, exponent: f64) -> Self {
        Self { power: Some(exponent), ..self }
    }

    /// What to do with a missing value. By default it is an error, except that Gower's distance
    /// passes over it.
    pub fn missing(self, how: Missing) -> Self {
        Self { missing: Some(how), ..self }
    }

    /// Chooses among equally good answers, as [`Matcher::seed`](crate::Matcher::seed) does. Under the
    /// metric `random` it draws the pairs too; by default that takes a new seed, which a note gives.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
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

    pub(crate) fn set_measure(&mut self, measure: Measure) {
        (self.metric, self.measure) = (Some(MetricName::Random), Some(measure));
    }

    /// The options that were given and that only a file can honour.
    pub(crate) fn file_options(&self) -> impl Iterator<Item = &'static str> {
        let given = [
            ("header", self.header),
            ("no_header", self.no_header),
            ("delimiter", self.delimiter.is_some()),
            ("decimal", self.decimal.is_some()),
            ("encoding", self.encoding.is_some()),
            ("skip_lines", !self.skip_lines.is_empty()),
            ("sheet", self.sheet.is_some()),
        ];
        given.into_iter().filter(|it| it.1).map(|it| it.0)
    }

    pub(crate) fn for_second_set(&self) -> Self {
        Self { capacity: None, ..self.clone() }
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

    /// Whether anything is set that the first certificate format could not record.
    pub(crate) fn is_beyond_version_1(&self) -> bool {
        let Self {
            sheet,
            symmetrize,
            more_groups,
            apart,
            calipers,
            standardize,
            weights,
            power,
            missing,
            seed,
            ..
        } = self;
        let is_set = [
            sheet.is_some(),
            symmetrize.is_some(),
            power.is_some(),
            missing.is_some(),
            seed.is_some(),
            *standardize,
        ];
        is_set.contains(&true)
            || more_groups.len() + apart.len() + calipers.len() + weights.len() > 0
            || matches!(
                self.metric,
                Some(MetricName::Gower | MetricName::Random | MetricName::Cosine)
            )
    }

    pub(crate) fn weighs_evidence(&self) -> bool {
        self.rules == Rules::Evidence
    }

    /// Whether the user says that the input holds distances, and not items.
    pub(crate) fn states_distances(&self) -> bool {
        matches!(self.input, Some(InputKind::Matrix | InputKind::Edges)) && self.weighs_evidence()
    }

    /// An option that was given and that only rows of items can honour.
    pub(crate) fn table_option(&self) -> Option<&'static str> {
        let given = [
            ("metric", self.metric.is_some()),
            ("shape", self.shape.is_some()),
            ("id", self.id.is_some()),
            ("group", self.group.is_some()),
            ("columns", !self.columns.is_empty()),
            ("apart", !self.apart.is_empty()),
            ("caliper", !self.calipers.is_empty()),
            ("standardize", self.standardize),
            ("weights", !self.weights.is_empty()),
            ("sides", self.sides.is_some()),
        ];
        given.into_iter().find(|it| it.1).map(|it| it.0)
    }

    /// Whether the input may be of this kind, which is not a table of items.
    pub(crate) fn allows(&self, kind: InputKind) -> bool {
        self.input.map_or(self.table_option().is_none(), |stated| stated == kind)
    }

    /// Every column that the user has referred to.
    pub(crate) fn named_columns(&self) -> impl Iterator<Item = &str> {
        let numbered = self.calipers.iter().chain(&self.weights).map(|it| &it.0);
        self.columns
            .iter()
            .chain(&self.id)
            .chain(&self.capacity)
            .chain(&self.required)
            .chain(numbered)
            .map(String::as_str)
            .chain(self.label_columns())
    }

    pub(crate) fn named_columns_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let numbered = self.calipers.iter_mut().chain(&mut self.weights).map(|it| &mut it.0);
        let lists = [&mut self.columns, &mut self.more_groups, &mut self.apart];
        lists
            .into_iter()
            .flatten()
            .chain(&mut self.id)
            .chain(&mut self.group)
            .chain(&mut self.sides)
            .chain(&mut self.capacity)
            .chain(&mut self.required)
            .chain(numbered)
    }

    /// The columns that group rows or keep them apart. A list with commas also gives its parts.
    pub(crate) fn label_columns(&self) -> impl Iterator<Item = &str> {
        let stated =
            self.group.iter().chain(&self.more_groups).chain(&self.apart).chain(&self.sides);
        stated.flat_map(|it| it.split(',').filter(|_| it.contains(',')).chain([it.as_str()]))
    }

    /// Every option that is set, as a front end writes it.
    pub(crate) fn worded(&self, spell: Spelling<'_>) -> String {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| excerpt(&value.to_string()))
        }
        let lines: Vec<String> = self.skip_lines.iter().map(range_text).collect();
        let joined =
            |parts: Vec<String>| (!parts.is_empty()).then(|| listed(parts).replace(", ", ","));
        let valued = |pairs: &[(String, f64)]| {
            joined(pairs.iter().map(|(name, value)| format!("{name}={value}")).collect())
        };
        let values = [
            ("input", shown(self.input)),
            ("sheet", shown(self.sheet.as_ref())),
            ("encoding", shown(self.encoding.as_ref())),
            ("delimiter", shown(self.delimiter)),
            ("decimal", shown(self.decimal)),
            ("skip_lines", (!lines.is_empty()).then(|| lines.join(","))),
            ("id", shown(self.id.as_ref())),
            ("columns", joined(self.columns.clone())),
            (
                "sides",
                shown(
                    self.sides
                        .iter()
                        .chain(&self.first_side)
                        .cloned()
                        .reduce(|column, value| format!("{column}={value}")),
                ),
            ),
            ("required", shown(self.required.as_ref())),
            ("listed", shown(self.listed)),
            ("ratio", shown(self.ratio)),
            ("capacity", shown(self.capacity.as_ref())),
            ("group", joined(self.group.iter().chain(&self.more_groups).cloned().collect())),
            ("apart", joined(self.apart.clone())),
            ("caliper", valued(&self.calipers)),
            ("metric", shown(self.metric.filter(|_| self.measure.is_none()))),
            ("weights", valued(&self.weights)),
            ("power", shown(self.power)),
            ("missing", shown(self.missing)),
            ("seed", shown(self.seed)),
            ("shape", shown(self.shape)),
            ("symmetrize", shown(self.symmetrize)),
        ];
        let header =
            self.has_header().map(|has| spell(if has { "header" } else { "no_header" }, None));
        let set =
            values.iter().filter_map(|(name, value)| Some(spell(name, Some(value.as_ref()?))));
        set.chain(self.standardize.then(|| spell("standardize", None)))
            .chain(header)
            .collect::<Vec<_>>()
            .join(" ")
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
