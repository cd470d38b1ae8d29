//! The postman's route over a dataset of streets.

use std::borrow::Cow;
use std::fmt;

use crate::data::dataset::{Dataset, Geometry, Streets};
use crate::data::message::{
    Code, ErrorKind, InputError, Notice, Notices, Result, counted, quoted, readable,
};
use crate::data::table::is_on_globe;
use crate::routes::{Postman, Route};

/// The result of [`Dataset::route`]. Its `Display` is a line on what is proved.
#[derive(Debug)]
pub struct Tour<'d> {
    pub(crate) dataset: &'d Dataset,
    pub(crate) streets: &'d Streets,
    pub(crate) ends: Option<[usize; 2]>,
    pub(crate) route: Route,
    notices: Notices,
}

impl Dataset {
    /// The shortest walk over all [streets](Self::from_streets), or over the required ones. It is closed
    /// unless `ends` names a first and a last vertex. Where there are places, an end may also be written
    /// as `latitude,longitude` or `x,y`.
    ///
    /// ```
    /// use metric_matching::data::{Column, Dataset, ReadOptions, Table};
    ///
    /// let table = Table::new([
    ///     ("from", Column::texts(["mill", "inn"])),
    ///     ("to", Column::texts(["inn", "ford"])),
    ///     ("length", Column::numbers([2.0, 3.0])),
    /// ])?;
    /// let lane = Dataset::from_streets(&table, &ReadOptions::new())?;
    /// assert_eq!(lane.route(None)?.route().length(), 10.0);
    /// assert_eq!(lane.route(Some(["mill", "ford"]))?.route().length(), 5.0);
    /// # Ok::<(), metric_matching::data::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the dataset holds no streets, an end is no vertex, or no path joins the two.
    pub fn route(&self, ends: Option<[&str; 2]>) -> Result<Tour<'_>> {
        let streets = self.streets().ok_or_else(|| {
            InputError::new("a route needs a network of streets").of_kind(ErrorKind::Usage)
        })?;
        let mut notices = Notices::default();
        let ends = match ends {
            Some([from, to]) if from == to => {
                Some([streets.find_end("from", from, &mut notices)?; 2])
            }
            Some([from, to]) => Some([
                streets.find_end("from", from, &mut notices)?,
                streets.find_end("to", to, &mut notices)?,
            ]),
            None => None,
        };
        let route = streets
            .postman(ends)
            .walk(&streets.network)
            .map_err(|it| InputError::from(it).of_kind(ErrorKind::Invalid))?;
        if let count @ 2.. = route.walks().count() {
            notices.warn(Code::Disconnected, format!("no street connects the {count} pieces of the network, so each has a walk of its own"));
        }
        if !streets.streets.is_empty() && !streets.streets.iter().any(|it| it.is_required) {
            notices.warn(Code::Empty, "no street is marked as required");
        }
        if !route.is_optimal() {
            let parts = if ends.is_some() {
                "the required streets and the ends"
            } else {
                "the required streets"
            };
            notices.warn(Code::NotProved, format!(
                "{parts} are not connected, so this walk is a good one, but may not be the shortest"
            ));
        }
        self.check_strictly(&notices.0)?;
        Ok(Tour { dataset: self, streets, ends, route, notices })
    }
}

impl Streets {
    pub(crate) fn postman(&self, ends: Option<[usize; 2]>) -> Postman {
        let postman = ends.map_or(Postman::new(), |[from, to]| Postman::new().between(from, to));
        match self.has_marks {
            true => postman.required(self.streets.iter().map(|it| it.is_required)),
            false => postman,
        }
    }

    fn find_end(&self, option: &'static str, name: &str, notices: &mut Notices) -> Result<usize> {
        if let Some(vertex) = self.directory()(name) {
            return Ok(vertex);
        }
        let place = name
            .split_once(',')
            .and_then(|(a, b)| Some([a.trim().parse::<f64>().ok()?, b.trim().parse().ok()?]));
        let fits = |(it, [a, b]): &(&Geometry, [f64; 2])| {
            (a + b).is_finite() && (!it.is_on_earth || is_on_globe(*a, *b))
        };
        let Some((geometry, place)) = self.geometry.as_ref().zip(place).filter(fits) else {
            return Err(InputError::of_option(
                option,
                format!(": the network has no vertex {}", quoted(name)),
            ));
        };
        let ((vertex, distance), unit) = (geometry.snap(&[place])?[0], geometry.unit());
        notices.note(
            Code::Snapped,
            format!(
                "{} is taken for vertex {}, {}{unit} away",
                quoted(name),
                quoted(&self.name(vertex)),
                readable(distance)
            ),
        );
        Ok(vertex)
    }

    /// A line on a route, with a bound unless it is optimal.
    pub(crate) fn headline(&self, route: &Route, bound: Option<f64>) -> String {
        let (steps, unit) = (counted(route.steps().len(), "step"), self.unit());
        let status = bound.map_or("proved optimal".into(), |it| {
            format!("lower bound {}{unit}, not proved optimal", readable(it))
        });
        format!(
            "{steps}, length {}{unit}, of which {}{unit} repeated, {status}",
            readable(route.length()),
            readable(route.repeated())
        )
    }
}

impl<'d> Tour<'d> {
    /// The steps and their length. Its vertices are the dataset's rows.
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// Each step by the names of its two vertices, and the row of its street in the input, from 0.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = (Cow<'d, str>, Cow<'d, str>, usize)> {
        self.route.steps().iter().map(|it| {
            (
                self.streets.name(it.from),
                self.streets.name(it.to),
                self.streets.streets[it.edge].row as usize,
            )
        })
    }

    /// What came up in solving. Those of the reading are [the dataset's](Dataset::notices).
    pub fn notices(&self) -> &[Notice] {
        &self.notices.0
    }
}

impl fmt::Display for Tour<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self.streets.headline(
                &self.route,
                (!self.route.is_optimal()).then(|| self.route.lower_bound()),
            ),
        )
    }
}
