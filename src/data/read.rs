//! The way from tables to a dataset: refuse what cannot be, guess a plan, and build by it.

use super::build::{self, Listing, Twins, list_streets, place_stops};
use super::dataset::{Dataset, Items, Kind};
use super::infer::{self, listed_twice, way_out};
use super::message::{Code, ErrorKind, InputError, Notices, Result};
use super::options::{InputKind, Listed, MetricName, Needs, Options, ReadOptions};
use super::plan::{Content, Part, Plan, misfit};
use super::table::Table;
use crate::data::options::Declaration;

/// What an input is read as.
#[derive(Debug)]
pub(crate) enum Task {
    OneSet,
    TwoSets,
    Streets,
    /// On this network.
    Stops(Box<Dataset>),
}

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
        Task::of_one(options).read_tables(vec![(table, options.clone())])
    }

    /// Reads two sets, which [`solve`](Self::solve) then pairs with each other.
    ///
    /// The columns of two tables are matched by name. One table alone is divided by
    /// [`ReadOptions::sides`]; without that it holds costs, as rows against columns or one pair a row.
    ///
    /// ```
    /// use metric_matching::Matcher;
    /// use metric_matching::data::{Column, Dataset, ReadOptions, Table};
    ///
    /// let treated = Table::new([("age", Column::numbers([30.0, 50.0]))])?;
    /// let controls = Table::new([("age", Column::numbers([49.0, 70.0, 33.0]))])?;
    /// let subjects = Dataset::from_sets(treated, Some(controls), &ReadOptions::new())?;
    /// assert_eq!(subjects.solve(&Matcher::new())?.pairs(), [(0, 2), (1, 0)]);
    /// # Ok::<(), metric_matching::data::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`from_table`](Self::from_table), or names a column that one table lacks.
    pub fn from_sets(first: Table, second: Option<Table>, options: &ReadOptions) -> Result<Self> {
        let second = second.map(|it| (it, options.for_second_set()));
        Task::TwoSets.read_tables([(first, options.clone())].into_iter().chain(second).collect())
    }

    /// Reads a table with one street a row, to [`route`](Self::route) over or to pair
    /// [stops](Self::with_stops) along.
    ///
    /// # Errors
    ///
    /// Names the row and column of a length or shape that cannot be used, or the option that does not fit.
    pub fn from_streets(table: &Table, options: &ReadOptions) -> Result<Self> {
        Task::Streets.read_tables(vec![(table.clone(), options.clone())])
    }

    /// Puts stops on a dataset of [streets](Self::from_streets), which [`solve`](Self::solve) then pairs
    /// by shortest path. A column names their vertices, or else their places snap to the nearest.
    ///
    /// # Errors
    ///
    /// Names a stop that is no vertex, or says that there are no streets or no places to snap to.
    pub fn with_stops(self, stops: &Table, options: &ReadOptions) -> Result<Self> {
        Task::Stops(Box::new(self)).read_tables(vec![(stops.clone(), options.clone())])
    }
}

impl Task {
    /// That of an input which is alone.
    pub(crate) fn of_one(options: &ReadOptions) -> Self {
        if options.sides.is_some() { Self::TwoSets } else { Self::OneSet }
    }

    fn read_tables(self, tables: Vec<(Table, ReadOptions)>) -> Result<Dataset> {
        let options = tables[0].1.clone();
        self.run(&options, tables.len(), |task, notices| {
            let part = |(table, options)| Part { table, plan: Plan::new(&options), name: None };
            let mut parts: Vec<Part> = tables.into_iter().map(part).collect();
            task.infer(&mut parts, notices)?;
            task.build(&parts, notices).map_err(|it| way_out(it, &parts[0].plan.content, &options))
        })
    }

    /// Runs a reader of so many inputs. Options that it cannot honour are refused.
    pub(crate) fn run(
        self,
        options: &ReadOptions,
        inputs: usize,
        reader: impl FnOnce(Self, &mut Notices) -> Result<Dataset>,
    ) -> Result<Dataset> {
        let (mut notices, is_network) =
            (Notices::default(), matches!(self, Self::Streets | Self::Stops(_)));
        self.check(options, inputs, &mut notices)?;
        let outcome = reader(self, &mut notices).and_then(|dataset| {
            if dataset.is_empty() {
                notices.warn(Code::Empty, "the input has no rows");
            } else if !is_network {
                refuse_unused(&dataset, options)
                    .map_err(|it| it.in_file(dataset.file.as_deref()))?;
            }
            InputError::if_warned(options.strict, &notices.0).map(|()| dataset)
        });
        notices.dedup();
        match outcome {
            Ok(dataset) => Ok(Dataset { notices, ..dataset }),
            Err(error) => Err(error.after(notices)),
        }
    }

    pub(crate) fn infer(&self, parts: &mut [Part], notices: &mut Notices) -> Result<()> {
        let Part { table, plan, .. } = &mut parts[0];
        match self {
            Self::OneSet => infer::one_set(table, plan, notices),
            Self::TwoSets => infer::two_sets(parts, notices),
            Self::Streets => infer::streets(table, plan, notices),
            Self::Stops(network) => {
                infer::stops(network.streets().ok_or_else(misfit)?, table, plan, notices)
            }
        }
    }

    pub(crate) fn build(self, parts: &[Part], notices: &mut Notices) -> Result<Dataset> {
        let first = &parts[0];
        let tables =
            parts.iter().filter(|_| first.plan.options.keeps_rows).map(|it| it.table.clone());
        let dataset = match self {
            Self::OneSet => build::one_set(first, notices),
            Self::TwoSets => build::two_sets(parts, notices),
            Self::Streets => {
                network(list_streets(&first.table, &first.plan, notices)?, &first.plan, notices)
            }
            Self::Stops(network) => place_stops(*network, first, notices),
        };
        Ok(Dataset { tables: tables.collect(), ..dataset? })
    }

    /// What can be refused before anything is read.
    fn check(&self, options: &ReadOptions, inputs: usize, notices: &mut Notices) -> Result<()> {
        use Needs::{Columns, Directions, File, Ids, Metric, Nothing, Streets};
        let usage =
            |name, cause: &str| Err(InputError::of_option(name, cause).of_kind(ErrorKind::Usage));
        let (subject, refused) = match self {
            _ if options.input == Some(InputKind::Grid) && inputs != 2 => {
                return usage("input", " grid is for the two inputs of a transport");
            }
            Self::OneSet => ("one set", options.those(|it| it.needs == Needs::RowsOfTwoSets)),
            Self::TwoSets if options.sides.is_some() && inputs > 1 => {
                return usage("sides", " divides one table, and cannot go with two");
            }
            Self::TwoSets
                if options.states_distances() && (options.sides.is_some() || inputs > 1) =>
            {
                return usage(
                    "input",
                    " says that there are costs, which come as one table with no column of sides",
                );
            }
            Self::TwoSets if options.ratio.is_some() && options.capacity.is_some() => {
                return usage("ratio", " cannot go with a column of capacities");
            }
            Self::TwoSets if options.reuse.is_some_and(|it| it.0 == 0) => {
                return usage("reuse", " must be at least 1");
            }
            Self::TwoSets => {
                ("two sets", options.those(|it| it.needs == Directions || it.name == "shape"))
            }
            Self::Streets => (
                "streets",
                options.those(|it| {
                    it.name == "seed"
                        || it.name == "sides"
                        || !matches!(
                            it.needs,
                            Nothing | File | Metric | Columns | Directions | Streets
                        )
                }),
            ),
            Self::Stops(network) if network.streets().is_none() => {
                return Err(
                    InputError::new("stops need a network of streets").of_kind(ErrorKind::Usage)
                );
            }
            Self::Stops(network) => {
                if options.states_distances() {
                    notices.no_effect("input", "on stops, which are a table, or on their network");
                }
                notices.append(
                    network.notices.clone().about(network.file.as_deref().unwrap_or("the network")),
                );
                (
                    "stops on a network",
                    options.those(|it| {
                        it.name == "sides"
                            || !matches!(
                                it.needs,
                                Nothing | File | Metric | Ids | Columns | Directions | Streets
                            )
                    }),
                )
            }
        };
        refused.first().map_or(Ok(()), |name| usage(name, &format!(" does not apply to {subject}")))
    }
}

/// Settles whether opposite rows are one street, which only the whole listing shows, and builds.
pub(crate) fn network(listing: Listing, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let (mut plan, is_symmetrized) = (plan.clone(), plan.options.symmetrize.is_some());
    if plan.options.metric.is_some() && !listing.has_lines {
        notices.no_effect("metric", "on streets without a column of lines");
    }
    let (twins, stated) = (Twins::find(&listing.streets, is_symmetrized), plan.options.listed);
    let is_expected = listing.is_directed || is_symmetrized;
    let listed =
        stated.unwrap_or_else(|| listed_twice(twins.opposed, twins.two_way, is_expected, notices));
    if stated != Some(Listed::Once) {
        twins.doubt_lengths(listed == Listed::Twice, notices);
    }
    (plan.options.listed, plan.options.input) = (Some(listed), Some(InputKind::Edges));
    listing.into_dataset(&twins, &plan, notices)
}

/// Refuses the first option whose [`Needs`] the dataset does not meet.
fn refuse_unused(dataset: &Dataset, options: &ReadOptions) -> Result<()> {
    let (content, metric) = (&dataset.plan.content, dataset.metric());
    if let Some(power) = options.power.filter(|it| !(*it > 0.0 && it.is_finite())) {
        return Err(InputError::of_option(
            "power",
            format!(": {power} is not a positive, finite number"),
        ));
    }
    let is_met = |option: &Declaration| match option.needs {
        Needs::Nothing | Needs::File => true,
        Needs::Metric => metric == options.metric,
        Needs::Ids => {
            *content == Content::Items
                || (*content != Content::Implied && dataset.options().id.is_some())
        }
        Needs::Columns => !matches!(content, Content::Implied | Content::Grid(_)),
        Needs::Rows => {
            *content == Content::Items
                || (*content == Content::Corners && option.algorithm.is_none())
        }
        Needs::RowsOfOneSet => *content == Content::Items && dataset.sets().is_none(),
        Needs::RowsOfTwoSets => *content == Content::Items && dataset.sets().is_some(),
        Needs::Variables => {
            metric.is_some_and(MetricName::takes_variables)
                && (*content == Content::Items || options.weights.is_empty())
        }
        Needs::Distances => !matches!(dataset.kind, Kind::Shapes(_)),
        Needs::Directions => matches!(
            dataset.items(),
            Some(Items::Matrix(_) | Items::PartialMatrix(_) | Items::Graph { .. })
        ),
        Needs::TwoSets => dataset.sets().is_some(),
        Needs::Streets => false,
    };
    let Some(option) = options.given().into_iter().find(|it| !is_met(it)) else { return Ok(()) };
    Err(match metric.filter(|it| option.needs == Needs::Variables && !it.takes_variables()) {
        Some(metric) => {
            InputError::of_option(option.name, format!(" does not apply under the metric {metric}"))
                .advise("see `metric l2` and `metric gower`")
        }
        None => InputError::of_option(
            option.name,
            format!(" does not apply to {}", dataset.description),
        ),
    })
}
