//! What a reader returns: one set, two sets, streets or shapes, with the ids of their rows.

pub(crate) mod cities;
mod items;
mod kept;
mod records;
mod sets;
mod streets;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::message::{ErrorKind, InputError, Notice, Notices, Result, counted, listed};
use super::options::{MetricName, ReadOptions};
use super::plan::Plan;
use super::table::{Labels, Origin, Rows, Table};
use crate::Error;
use crate::graph::Pair;
use crate::problem::Rule;

pub(crate) use items::{Items, NO_DISTANCE, Pool, Shapes, Variables};
pub(crate) use kept::Kept;
pub(crate) use records::{Covariate, Records};
pub(crate) use sets::Sets;
pub(crate) use streets::{Geometry, Place, Street, Streets};

/// Items that are ready to be paired, with their ids and a record of how they were read.
///
/// It comes from [`io::read`](crate::io::read()) or [`from_table`](Self::from_table). Its `Display`
/// says how the input was understood. Look at its [`notices`](Self::notices) before you trust a
/// result: a proof is about the items as they were read.
#[derive(Debug)]
pub struct Dataset {
    pub(crate) kind: Kind,
    pub(crate) ids: Option<Arc<Labels>>,
    /// Names that the rows have beside their ids, by which a history may know them.
    pub(crate) aliases: Option<Arc<Labels>>,
    pub(crate) variables: Variables,
    /// Ids and forbidden pairs are by row. All else is by item.
    pub(crate) kept: Kept,
    pub(crate) restrictions: Vec<Restriction>,
    pub(crate) forbidden: Vec<Pair>,
    pub(crate) unpaired_costs: Option<Arc<[f64]>>,
    pub(crate) masses: Option<Arc<[f64]>>,
    pub(crate) records: Records,
    /// The input as it was written, if the options ask to keep it.
    pub(crate) tables: Vec<Table>,

    /// The names of the columns behind the coordinates.
    pub(crate) columns: Vec<String>,
    pub(crate) origin: Origin,
    /// Places that the file gives for drawing alone.
    pub(crate) display: Option<Rows>,
    /// Latitudes and longitudes that are not what is measured.
    pub(crate) other_places: Option<Rows>,
    pub(crate) description: String,
    pub(crate) file: Option<String>,
    pub(crate) plan: Plan,
    /// That of a second file: the other set, or the network of stops.
    pub(crate) other_plan: Option<Box<Plan>>,
    pub(crate) notices: Notices,
}

#[derive(Debug)]
pub(crate) enum Kind {
    OneSet(Items),
    TwoSets(Pool, Sets),
    Streets(Box<Streets>),
    Shapes(Shapes),
}

/// A rule from a column, and the same in words.
#[derive(Debug, Clone)]
pub(crate) struct Restriction {
    pub(crate) rule: Rule<'static>,
    pub(crate) words: String,
}

impl Kind {
    /// The number of items: of streets, their stops or else their vertices.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::OneSet(items) | Self::TwoSets(Pool::Items(items), _) => items.len(),
            Self::TwoSets(Pool::Costs(costs), _) => costs.len() + costs.width,
            Self::Streets(it) => it.stops.as_ref().map_or(it.network.len, Vec::len),
            Self::Shapes(Shapes::Balls(rows) | Shapes::Boxes(rows)) => rows.len(),
            Self::Shapes(Shapes::Polygons(polygons)) => polygons.len(),
        }
    }

    /// The name of what prices or joins a pair.
    pub(crate) fn measure(&self) -> String {
        match self {
            Self::OneSet(items) | Self::TwoSets(Pool::Items(items), _) => items.measure(),
            Self::TwoSets(Pool::Costs(_), _) => "matrix".into(),
            Self::Streets(_) => "network".into(),
            Self::Shapes(Shapes::Balls(_)) => "ball".into(),
            Self::Shapes(Shapes::Boxes(_)) => "box".into(),
            Self::Shapes(Shapes::Polygons(_)) => "polygon".into(),
        }
    }
}

impl Dataset {
    /// The number of rows, with any that are set aside for a missing value. Those of two tables count
    /// through the first and on through the second, here and in [`id`](Self::id).
    pub fn len(&self) -> usize {
        self.kind.len() + self.kept.dropped.len()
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

    /// Each row's logit, if a [propensity score](ReadOptions::propensity) was fitted. It is NaN for a row
    /// that is set aside.
    pub fn logits(&self) -> Option<Vec<f64>> {
        let logits = self.records.logits.as_ref()?;
        Some(
            (0..self.len())
                .map(|row| self.kept.item(row).map_or(f64::NAN, |it| logits[it]))
                .collect(),
        )
    }

    pub(crate) fn new(plan: &Plan, kind: Kind, description: impl Into<String>) -> Self {
        Self {
            kind,
            ids: None,
            aliases: None,
            variables: Variables::default(),
            kept: Kept::default(),
            restrictions: Vec::new(),
            forbidden: Vec::new(),
            unpaired_costs: None,
            masses: None,
            records: Records::default(),
            tables: Vec::new(),
            columns: Vec::new(),
            origin: Origin::Rows,
            display: None,
            other_places: None,
            description: description.into(),
            file: None,
            plan: plan.clone(),
            other_plan: None,
            notices: Notices::default(),
        }
    }

    /// Makes two sets of its items.
    pub(crate) fn divided(self, sets: Sets) -> Self {
        let Kind::OneSet(items) = self.kind else { return self };
        Self { kind: Kind::TwoSets(Pool::Items(items), sets), ..self }
    }

    pub(crate) fn options(&self) -> &ReadOptions {
        &self.plan.options
    }

    /// Under `strict`, fails at the first warning among its own notices and these later ones.
    pub(crate) fn check_strictly(&self, later: &[Notice]) -> Result<()> {
        [self.notices(), later]
            .into_iter()
            .try_for_each(|it| InputError::if_warned(self.options().strict, it))
    }

    /// The items, if any two of them have a distance.
    pub(crate) fn items(&self) -> Option<&Items> {
        let (Kind::OneSet(items) | Kind::TwoSets(Pool::Items(items), _)) = &self.kind else {
            return None;
        };
        Some(items)
    }

    /// The metric, if the user could have named another.
    pub(crate) fn metric(&self) -> Option<MetricName> {
        self.items()?.metric()
    }

    pub(crate) fn sets(&self) -> Option<&Sets> {
        if let Kind::TwoSets(_, sets) = &self.kind { Some(sets) } else { None }
    }

    /// A pair of a result, as rows of the dataset.
    pub(crate) fn rows_of(&self, (a, b): Pair) -> Pair {
        (a, b.saturating_add(self.offset()))
    }

    /// The row that results call 0 at the second end of a pair.
    pub(crate) fn offset(&self) -> usize {
        self.sets().map_or(0, |it| it.offset)
    }

    pub(crate) fn streets(&self) -> Option<&Streets> {
        if let Kind::Streets(streets) = &self.kind { Some(streets) } else { None }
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
        match self.items() {
            Some(Items::Points(rows, MetricName::Haversine)) => Some(rows.clone()),
            Some(Items::Cities(cities)) if cities.cost.is_geographic() => {
                Some(cities.coordinates())
            }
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
        let kind = if matches!(self.kind, Kind::Shapes(_)) { "shape" } else { "metric" };
        if self.streets().is_some_and(|it| it.stops.is_none()) {
            return f.write_str(&self.description);
        } else if self.sets().is_none() {
            write!(f, "{}; ", counted(self.kind.len(), "row"))?;
        }
        write!(f, "{}\n{kind}: {}", self.description, self.kind.measure())?;
        let ReadOptions { standardize, weights, power, .. } = self.options();
        let weights = weights.iter().map(|(name, weight)| format!("{name} by {weight}"));
        let parts = [
            self.metric().and_then(MetricName::unit).map(|unit| format!("in {unit}")),
            standardize.then(|| "standardized".into()),
            (weights.len() > 0).then(|| format!("weighing {}", listed(weights))),
            power.map(|power| format!("to the power {power}")),
        ];
        parts.into_iter().flatten().try_for_each(|part| write!(f, ", {part}"))
    }
}
