//! The methods by which a program sets the options of a reading.

use std::ops::RangeInclusive;

use super::choices::{Decimal, InputKind, Listed, Missing, Separator, ShapeKind, Symmetrize};
use super::compound::{Deviations, During, Partners};
use super::metric::MetricName;
use super::reading::ReadOptions;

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
    ///
    /// `dose=10` asks for numbers that are at least 10 apart, or dates that are so many days apart,
    /// unless a column has that whole name.
    pub fn apart(mut self, column: impl Into<String>) -> Self {
        self.apart.push(column.into());
        self
    }

    /// Pairs only rows whose numbers in this column are at most `width` apart, in the column's own
    /// unit, or in days if it holds dates. It need not be measured. Each call adds a caliper.
    pub fn caliper(mut self, column: impl Into<String>, width: f64) -> Self {
        self.calipers.push((column.into(), width));
        self
    }

    /// The same with the width in the column's sample deviations, over all rows that are not set aside.
    pub fn caliper_sd(mut self, column: impl Into<String>, deviations: f64) -> Self {
        self.sd_calipers.push(Deviations(column.into(), deviations));
        self
    }

    /// Of two sets, the columns of [`Matcher::during`](crate::Matcher::during): the first set's moment, and
    /// the second's period. They hold numbers or dates, and an empty end is open.
    pub fn during(
        self,
        when: impl Into<String>,
        start: impl Into<String>,
        end: impl Into<String>,
    ) -> Self {
        Self { during: Some(During([when.into(), start.into(), end.into()])), ..self }
    }

    /// The column of [`Matcher::unpaired_costs`](crate::Matcher::unpaired_costs).
    pub fn unpaired_cost_column(self, column: impl Into<String>) -> Self {
        Self { unpaired_cost_column: Some(column.into()), ..self }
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

    /// As [`Sides::min_ratio`](crate::assignment::Sides::min_ratio).
    pub fn min_ratio(self, partners: usize) -> Self {
        Self { min_ratio: Some(partners), ..self }
    }

    /// As [`Sides::reuse`](crate::assignment::Sides::reuse), but 0 is refused.
    pub fn reuse(self, partners: usize) -> Self {
        Self { reuse: Some(Partners(partners)), ..self }
    }

    /// As [`Sides::pairs`](crate::assignment::Sides::pairs).
    pub fn pairs(self, most: usize) -> Self {
        Self { pairs: Some(most), ..self }
    }

    /// As [`Sides::full`](crate::assignment::Sides::full).
    pub fn full(self) -> Self {
        Self { full: true, ..self }
    }

    /// Of two sets, fits a [propensity score](crate::study::Propensity) on these columns. Other options
    /// may then name the columns `propensity` and `logit`, and the logit is measured by default.
    pub fn propensity(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { propensity: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Of two sets, the column of the masses for [`Dataset::transport`](crate::data::Dataset::transport).
    pub fn mass(self, column: impl Into<String>) -> Self {
        Self { mass: Some(column.into()), ..self }
    }

    /// Of one set, the column that marks the two samples of a [cross-match test](crate::study::cross_match).
    pub fn cross_match(self, column: impl Into<String>) -> Self {
        Self { cross_match: Some(column.into()), ..self }
    }

    /// Keeps every cell as it was written, for [`Pairing::write_matched`](crate::data::Pairing::write_matched)
    /// and for the balance of a trial's arms.
    pub fn keep_rows(self) -> Self {
        Self { keeps_rows: true, ..self }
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

    /// Makes any warning an error, in reading and in solving.
    pub fn strict(self) -> Self {
        Self { strict: true, ..self }
    }
}
