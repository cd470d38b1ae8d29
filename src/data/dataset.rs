//! What a reader returns.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::choices::{InputKind, Missing};
use super::error::{ErrorKind, InputError, Result};
use super::items::Items;
use super::kept::Kept;
use super::labels::Labels;
use super::metric::MetricName;
use super::notice::{Notice, Notices};
use super::options::{ReadOptions, Rules};
use super::origin::Origin;
use super::phrases::{counted, listed};
use super::restrictions::Restriction;
use super::rows::Rows;
use super::sets::Sets;
use super::streets::Streets;
use super::variables::Variables;
use crate::Error;
use crate::graph::Pair;
use crate::space::DistanceMatrix;

/// Items that are ready to be paired, with their ids and a record of how they were read.
///
/// It comes from [`io::read`](crate::io::read) or [`from_table`](Self::from_table). Its `Display`
/// says how the input was understood. Look at its [`notices`](Self::notices) before you trust a
/// result: a proof is about the items as they were read.
#[derive(Debug)]
pub struct Dataset {
    pub(crate) items: Items,
    pub(crate) ids: Option<Arc<Labels>>,
    /// Names that the rows have beside their ids, by which a history may know them.
    pub(crate) aliases: Option<Arc<Labels>>,
    pub(crate) variables: Variables,
    /// Ids and forbidden pairs are by row. All else is by item.
    pub(crate) kept: Kept,
    pub(crate) restrictions: Vec<Restriction>,
    pub(crate) forbidden: Vec<Pair>,
    pub(crate) sets: Option<Sets>,
    /// The names of the columns behind the coordinates.
    pub(crate) columns: Vec<String>,
    pub(crate) origin: Origin,
    /// Places that the file gives for drawing alone.
    pub(crate) display: Option<Rows>,
    /// Latitudes and longitudes that are not what is measured.
    pub(crate) other_places: Option<Rows>,
    pub(crate) description: String,
    pub(crate) file: Option<String>,
    /// The options that give this reading with nothing left to guess.
    pub(crate) read_as: ReadOptions,
    pub(crate) notices: Notices,
}

impl Dataset {
    /// The number of rows, with any that are set aside for a missing value. Those of two tables count
    /// through the first and on through the second, here and in [`id`](Self::id).
    pub fn len(&self) -> usize {
        self.items.len() + self.kept.dropped.len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id of a row, counted from 0, if there is such a row and the input has ids.
    pub fn id(&self, row: usize) -> Option<&str> {
        self.ids.as_ref().filter(|ids| row < ids.len()).map(|ids| ids.get(row))
    }

    /// What was assumed in reading, and every close call.
    pub fn notices(&self) -> &[Notice] {
        &self.notices.0
    }

    pub(crate) fn new(
        options: &ReadOptions,
        kind: InputKind,
        items: Items,
        description: impl Into<String>,
    ) -> Self {
        Self {
            items,
            ids: None,
            aliases: None,
            variables: Variables::default(),
            kept: Kept::default(),
            restrictions: Vec::new(),
            forbidden: Vec::new(),
            sets: None,
            columns: Vec::new(),
            origin: Origin::Rows,
            display: None,
            other_places: None,
            description: description.into(),
            file: None,
            read_as: ReadOptions { input: Some(kind), rules: Rules::Evidence, ..options.clone() },
            notices: Notices::default(),
        }
    }

    /// No items, of the kind that the options ask for.
    pub(crate) fn empty(options: &ReadOptions) -> Result<Self> {
        let metric = options.metric.unwrap_or(MetricName::L2);
        let (kind, items) = match (options.input, metric.on_text()) {
            (Some(kind @ InputKind::Edges), _) => {
                (kind, Items::Graph { vertices: 0, edges: Vec::new() })
            }
            (Some(kind @ InputKind::Matrix), _) => {
                (kind, Items::Matrix(DistanceMatrix::from_fn(0, |_, _| 0.0)?))
            }
            (_, Some(metric)) => (InputKind::Table, Items::Texts(Vec::new(), metric)),
            (_, None) => (
                InputKind::Table,
                Items::from_rows(Rows::new(Vec::new(), 2), options.shape, metric)?,
            ),
        };
        Ok(Self::new(&options.clone().with_header(options.header), kind, items, "an empty file"))
    }

    /// A pair of a result, as rows of the dataset.
    pub(crate) fn rows_of(&self, (a, b): Pair) -> Pair {
        (a, b.saturating_add(self.offset()))
    }

    /// The row that results call 0 at the second end of a pair.
    pub(crate) fn offset(&self) -> usize {
        self.sets.as_ref().map_or(0, |it| it.offset)
    }

    pub(crate) fn streets(&self) -> Option<&Streets> {
        if let Items::Streets(streets) = &self.items { Some(streets) } else { None }
    }

    /// Runs a reader, and hands its notices to the dataset or to the error.
    pub(crate) fn read_by(
        options: &ReadOptions,
        reader: impl FnOnce(&mut Notices) -> Result<Self>,
    ) -> Result<Self> {
        let mut notices = Notices::default();
        let outcome = reader(&mut notices).and_then(|it| it.refuse_unused(options).map(|()| it));
        let mut seen = Vec::new();
        notices.0.retain(|notice| {
            !seen.contains(notice) && {
                seen.push(notice.clone());
                true
            }
        });
        match outcome {
            Ok(dataset) => {
                if dataset.is_empty() {
                    notices.warn("the input has no rows");
                }
                Ok(Self { notices, ..dataset })
            }
            Err(error) => Err(error.after(notices)),
        }
    }

    fn refuse_unused(&self, options: &ReadOptions) -> Result<()> {
        let is_table = self.read_as.input == Some(InputKind::Table)
            || (self.sets.is_some() && self.read_as.input == Some(InputKind::Lines));
        let has_directions =
            matches!(self.items, Items::Matrix(_) | Items::PartialMatrix(_) | Items::Graph { .. });
        let takes_columns = is_table || !self.columns.is_empty();
        let metric = self.items.metric();
        let takes_variables = metric.is_some_and(MetricName::takes_variables);
        if let Some(power) = options.power.filter(|it| !(*it > 0.0 && it.is_finite())) {
            return Err(InputError::of_option(
                "power",
                format!(": {power} is not a positive, finite number"),
            ));
        }
        let is_scaled = options.standardize || !options.weights.is_empty();
        if let Some(metric) = metric.filter(|it| is_scaled && !it.takes_variables()) {
            let name = if options.standardize { "standardize" } else { "weights" };
            let error =
                InputError::of_option(name, format!(" does not apply under the metric {metric}"));
            return Err(error.advise("see `metric l2` and `metric gower`"));
        }
        let unused = [
            ("metric", options.metric.is_some() && self.items.metric() != options.metric),
            ("shape", options.shape.is_some() && !is_table),
            ("id", options.id.is_some() && !(takes_columns && self.read_as.id.is_some())),
            ("group", options.group.is_some() && self.restrictions.is_empty()),
            ("apart", !options.apart.is_empty() && self.restrictions.is_empty()),
            ("caliper", !options.calipers.is_empty() && self.restrictions.is_empty()),
            ("standardize", options.standardize && !takes_variables),
            ("weights", !options.weights.is_empty() && !takes_variables),
            ("missing", options.missing.is_some_and(|it| it != Missing::Error) && !is_table),
            ("power", options.power.is_some() && self.items.are_shapes()),
            ("columns", !options.columns.is_empty() && !takes_columns),
            ("required", options.required.is_some()),
            ("listed", options.listed.is_some()),
            ("ratio", options.ratio.is_some() && self.sets.is_none()),
            ("capacity", options.capacity.is_some() && self.sets.is_none()),
            ("symmetrize", options.symmetrize.is_some() && !has_directions),
        ];
        match unused.into_iter().find(|it| it.1 && !self.is_empty()) {
            Some((name, _)) => {
                Err(InputError::of_option(name, format!(" does not apply to {}", self.description)))
            }
            None => Ok(()),
        }
    }

    /// Pairs of rows, as a certificate states them, by item.
    pub(crate) fn paired_items(&self, pairs: &[Pair]) -> Result<Vec<Pair>> {
        let refusal = |pair| {
            InputError::new(format!("the pair {pair:?} has a row that is set aside"))
                .of_kind(ErrorKind::Rejected)
        };
        pairs.iter().map(|&pair| self.kept.items_of(pair).ok_or_else(|| refusal(pair))).collect()
    }

    /// A row's id, or else its number.
    pub(crate) fn name(&self, row: usize) -> Cow<'_, str> {
        self.id(row).map_or_else(|| row.to_string().into(), Cow::Borrowed)
    }

    /// Each item's latitude and longitude, if the input has them.
    pub(crate) fn places(&self) -> Option<Rows> {
        match &self.items {
            Items::Points(rows, MetricName::Haversine) => Some(rows.clone()),
            Items::Cities(cities) if cities.cost.is_geographic() => Some(cities.coordinates()),
            _ => self.other_places.clone(),
        }
    }

    /// The name of the column behind a coordinate, or else its number from 1.
    pub(crate) fn column_name(&self, coordinate: usize) -> String {
        self.columns.get(coordinate).cloned().unwrap_or_else(|| (coordinate + 1).to_string())
    }

    /// Restates an error of the solvers with the input's own lines and column names.
    pub(crate) fn locate(&self, error: Error) -> InputError {
        let at = |row: usize, cause: String| self.origin.fault(row, InputError::new(cause));
        let located = match error {
            Error::InvalidCoordinate { row, column, value, expected } => {
                at(row, format!("{value:?} is not {expected}")).in_column(self.column_name(column))
            }
            Error::DimensionMismatch { row, expected, found } => {
                at(row, format!("its length is {found}, but that of the first item is {expected}"))
            }
            Error::InvalidItem { row, reason } => at(row, reason),
            other => other.into(),
        };
        located.in_file(self.file.as_deref())
    }
}

impl fmt::Display for Dataset {
    /// Two lines: what was read, and how it is measured.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        let kind = if self.items.are_shapes() { "shape" } else { "metric" };
        if self.streets().is_some_and(|it| it.stops.is_none()) {
            return f.write_str(&self.description);
        } else if self.sets.is_none() {
            write!(f, "{}; ", counted(self.len(), "row"))?;
        }
        write!(f, "{}\n{kind}: {}", self.description, self.items.measure())?;
        let ReadOptions { standardize, weights, power, .. } = &self.read_as;
        let weights = weights.iter().map(|(name, weight)| format!("{name} by {weight}"));
        let parts = [
            self.items.metric().and_then(MetricName::unit).map(|unit| format!("in {unit}")),
            standardize.then(|| "standardized".into()),
            (weights.len() > 0).then(|| format!("weighing {}", listed(weights))),
            power.map(|power| format!("to the power {power}")),
        ];
        parts.into_iter().flatten().try_for_each(|part| write!(f, ", {part}"))
    }
}
