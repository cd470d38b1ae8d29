//! A graph in memory, whose vertices are numbered already: one set, two sets, or streets.

use std::sync::Arc;

use super::arcs::Arcs;
use super::streets::Listing;
use crate::data::dataset::{Dataset, Geometry, Items, Kind, Sets, Street};
use crate::data::limits::{EDGES, ROWS};
use crate::data::message::{Code, InputError, Notices, Result, counted, quoted};
use crate::data::plan::Plan;
use crate::data::table::{Labels, Rows, is_in_range, is_on_globe};
use crate::graph::{Edge, Pair};

/// A graph as a graph library or a sparse matrix has it.
#[derive(Debug, Default)]
pub struct GraphData {
    /// How many vertices there are.
    pub vertices: usize,
    /// One for each vertex, all different.
    pub names: Option<Vec<String>>,
    /// The two vertices of each edge.
    pub ends: Vec<Pair>,
    /// One for each edge. Infinity forbids a pair.
    pub weights: Vec<f64>,
    /// Whether each direction of an edge is listed by itself.
    pub is_directed: bool,
    /// Of two sets, how many vertices the first has. They come first.
    pub first_len: Option<usize>,
    /// Of two sets, how many partners each vertex of the first may have.
    pub capacities: Option<Vec<usize>>,
    /// Of streets, whether each must be walked.
    pub required: Option<Vec<bool>>,
    /// Each vertex's x and y, or longitude and latitude.
    pub places: Option<Vec<[f64; 2]>>,
    /// Whether the places are longitudes and latitudes.
    pub is_on_earth: bool,
    /// Of streets with places, the corners of each between its two ends, from the first.
    pub bends: Option<Vec<Vec<[f64; 2]>>>,
}

impl GraphData {
    pub(crate) fn read(&self, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
        let mut arcs = Arcs::default();
        for edge in self.usable_edges(notices)? {
            let (a, b) = self.ends[edge];
            let (from, to) = if self.is_directed { (a, b) } else { (a.min(b), a.max(b)) };
            arcs.push(from, to, self.weights[edge])?;
        }
        Ok(self.dataset(arcs.into_edges(|it| self.name(it), &plan.options, notices), plan))
    }

    pub(crate) fn read_sets(&self, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
        let first_len = self.first_len.unwrap_or(0).min(self.vertices);
        let as_edge = |edge: usize| match self.ends[edge] {
            (a, b) if (a < first_len) == (b < first_len) => {
                Err(self.fault(edge, "both its ends are in one set"))
            }
            (a, b) => Ok(Edge::new(a, b, self.weights[edge])),
        };
        let edges = self.usable_edges(notices)?.into_iter().map(as_edge).collect::<Result<_>>()?;
        let names = ["rows".into(), "columns".into()];
        let sets = Sets {
            capacities: self.capacities.clone(),
            ..Sets::in_turn([first_len, self.vertices - first_len], names)
        };
        Ok(self.dataset(edges, plan).divided(sets))
    }

    pub(crate) fn listing(&self) -> Result<Listing> {
        self.check()?;
        let street = |edge: usize| match (self.ends[edge], self.weights[edge]) {
            ((a, b), length) if is_in_range(length) && length >= 0.0 => Ok(Street {
                ends: [a as u32, b as u32],
                length,
                row: edge as u32,
                is_required: self.required.as_ref().is_none_or(|it| it[edge]),
                is_one_way: false,
            }),
            (_, length) => Err(self.fault(edge, format!("{length:?} is not a length"))),
        };
        let is_on_earth = self.is_on_earth();
        let turned = |all: &Vec<[f64; 2]>| {
            all.iter().map(|&[x, y]| if is_on_earth { [y, x] } else { [x, y] }).collect()
        };
        let bends = self.bends.iter().flatten().map(turned).collect();
        Ok(Listing {
            streets: (0..self.ends.len()).map(street).collect::<Result<_>>()?,
            vertices: self.vertices,
            names: self.labels(),
            is_directed: self.is_directed,
            is_declared_directed: self.is_directed,
            geometry: self.places.as_ref().map(|it| Geometry {
                is_on_earth,
                places: turned(it),
                bends,
            }),
            source: "in a graph".into(),
            ..Listing::default()
        })
    }

    fn dataset(&self, edges: Vec<Edge>, plan: &Plan) -> Dataset {
        let description = format!("a graph of {}", counted(edges.len(), "edge"));
        let items = Items::Graph { vertices: self.vertices, edges };
        let rows = |order: fn(&[f64; 2]) -> [f64; 2]| {
            self.places.as_ref().map(|it| Rows::new(it.iter().flat_map(order).collect(), 2))
        };
        Dataset {
            ids: self.labels(),
            display: rows(|&place| place),
            other_places: rows(|&[x, y]| [y, x]).filter(|_| self.is_on_earth()),
            ..Dataset::new(plan, Kind::OneSet(items), description)
        }
    }

    fn is_on_earth(&self) -> bool {
        self.is_on_earth && self.places.iter().flatten().all(|&[x, y]| is_on_globe(y, x))
    }

    fn labels(&self) -> Option<Arc<Labels>> {
        self.names.as_ref().map(|names| Arc::new(names.iter().collect()))
    }

    fn name(&self, vertex: usize) -> String {
        self.names.as_ref().map_or_else(|| vertex.to_string(), |names| names[vertex].clone())
    }

    fn fault(&self, edge: usize, cause: impl Into<String>) -> InputError {
        let [a, b] = <[usize; 2]>::from(self.ends[edge]).map(|end| quoted(&self.name(end)));
        InputError::new(cause).within(&format!("the edge from {a} to {b}"))
    }

    fn check(&self) -> Result<()> {
        ROWS.check(self.vertices)?;
        EDGES.check(self.ends.len())?;
        let lens = [
            (Some(self.weights.len()), self.ends.len()),
            (self.required.as_ref().map(Vec::len), self.ends.len()),
            (self.bends.as_ref().map(Vec::len), self.ends.len()),
            (self.names.as_ref().map(Vec::len), self.vertices),
            (self.places.as_ref().map(Vec::len), self.vertices),
            (self.capacities.as_ref().map(Vec::len), self.first_len.unwrap_or(0)),
        ];
        let fits = lens.into_iter().all(|(found, expected)| found.is_none_or(|it| it == expected))
            && self.ends.iter().all(|&(a, b)| a.max(b) < self.vertices)
            && self
                .places
                .iter()
                .chain(self.bends.iter().flatten())
                .flatten()
                .flatten()
                .all(|&it| is_in_range(it));
        fits.then_some(())
            .ok_or_else(|| InputError::new("the parts of the graph do not fit together"))
    }

    /// The edges that are no loops and have a finite weight.
    fn usable_edges(&self, notices: &mut Notices) -> Result<Vec<usize>> {
        self.check()?;
        let is_faulty = |&it: &f64| it.is_nan() || it == f64::NEG_INFINITY;
        if let Some(edge) = self.weights.iter().position(is_faulty) {
            return Err(self.fault(edge, format!("{:?} is not a weight", self.weights[edge])));
        }
        let is_usable = |&edge: &usize| {
            self.ends[edge].0 != self.ends[edge].1 && self.weights[edge].is_finite()
        };
        let usable: Vec<usize> = (0..self.ends.len()).filter(is_usable).collect();
        if let count @ 1.. = self.ends.len() - usable.len() {
            let count = counted(count, "edge");
            notices.note(
                Code::Loops,
                format!("passed over {count} from a vertex to itself or of infinite weight"),
            );
        }
        Ok(usable)
    }
}
