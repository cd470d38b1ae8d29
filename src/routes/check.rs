//! The certificate checker for joins and walks. It shares no code with the solver.
//!
//! See the potentials as the heights of a landscape in which each edge is a ridge: it climbs from both
//! its ends at slope 1. Flood it. At each height the water forms *lakes*, and the shores together cover
//! an edge no more than once. So if any answer must cross the shore of a lake k times, the heights over
//! which the lake lasts count k times towards a lower bound.
//!
//! A join must leave every lake with an odd number of odd vertices. A walk must also enter and leave
//! every lake that has some of the required edges, but not all.

use petgraph::unionfind::UnionFind;

use super::certificate::{Certificate, Potentials};
use super::network::Network;
use super::postman::Postman;
use crate::Result;
use crate::exact::check::{GREATEST_EXPONENT, ROUNDING, require};
use crate::exact::{Standard, Verified, meets_bound};
use crate::graph::Pair;

/// In units: more than any two heights differ by, and small enough for sums in an `i128`.
const LONGEST_EDGE: f64 = 1e22;

#[derive(Clone, Copy)]
struct Lake {
    is_odd: bool,
    /// How many vertices that must be visited it holds.
    musts: usize,
    /// Twice the height at which it took this form, and at which its lowest such vertex was wetted.
    since: i128,
    lowest_must: i128,
}

/// What must be visited, by vertex.
struct Demands {
    is_odd: Vec<bool>,
    is_must: Vec<bool>,
}

impl Demands {
    /// Each vertex is named once for each end of an edge or walk, or each stop, that it has.
    fn new(len: usize, vertices: impl Iterator<Item = usize>) -> Result<Self> {
        let (mut is_odd, mut is_must) = (vec![false; len], vec![false; len]);
        for vertex in vertices {
            require(vertex < len, || format!("there is no vertex {vertex}"))?;
            (is_odd[vertex], is_must[vertex]) = (!is_odd[vertex], true);
        }
        Ok(Self { is_odd, is_must })
    }

    /// The bound, if `crossings` says how often a lake's shore must be crossed. An edge that `is_free`
    /// counts as 0 long.
    fn flood(
        &self,
        network: &Network,
        potentials: &Potentials,
        is_free: impl Fn(usize) -> bool,
        crossings: impl Fn(&Lake, usize) -> i128,
    ) -> Result<f64> {
        let Potentials { exponent, heights } = potentials;
        require(heights.len() == network.len, || "it is for another number of vertices".into())?;
        require(exponent.unsigned_abs() <= GREATEST_EXPONENT, || {
            "its unit is out of range".into()
        })?;
        let unit = [exponent / 2, exponent - exponent / 2].map(|it| 2f64.powi(it));
        // An edge that is too short for its ends' heights is lengthened, and twice that is taken off.
        let mut bound = 0;
        let mut ridge = |number: usize| {
            let (edge, (a, b)) = (network.edges[number], network.edges[number].ends());
            let length = if is_free(number) {
                0
            } else {
                (edge.length / unit[0] / unit[1]).min(LONGEST_EDGE) as i128
            };
            let [low, high] = [heights[a], heights[b]].map(i128::from);
            bound -= 4 * ((high - low).abs() - length).max(0);
            (low + high + length.max((high - low).abs()), a, b)
        };
        let mut ridges: Vec<_> = (0..network.edges.len()).map(&mut ridge).collect();
        ridges.sort_unstable();
        let pieces = network.pieces();
        let mut all_musts = vec![0; pieces.count()];
        (0..network.len)
            .for_each(|vertex| all_musts[pieces.of(vertex)] += usize::from(self.is_must[vertex]));
        let spring = |vertex: usize| {
            let (is_must, since) = (self.is_must[vertex], 2 * i128::from(heights[vertex]));
            Lake {
                is_odd: self.is_odd[vertex],
                musts: is_must.into(),
                since,
                lowest_must: if is_must { since } else { i128::MAX },
            }
        };
        let (mut lakes, mut waters): (Vec<Lake>, _) =
            ((0..network.len).map(spring).collect(), UnionFind::<usize>::new(network.len));
        for (height, a, b) in ridges {
            let [this, that] = [a, b].map(|vertex| lakes[waters.find_mut(vertex)]);
            if waters.union(a, b) {
                bound += [this, that]
                    .iter()
                    .map(|it| (height - it.since) * crossings(it, all_musts[pieces.of(a)]))
                    .sum::<i128>();
                let (musts, lowest_must) =
                    (this.musts + that.musts, this.lowest_must.min(that.lowest_must));
                lakes[waters.find_mut(a)] =
                    Lake { is_odd: this.is_odd != that.is_odd, musts, since: height, lowest_must };
            }
        }
        // An odd piece leaves one stop out, and the lakes around that need not be left.
        let odd_seas = (0..network.len).filter(|&it| waters.find(it) == it && lakes[it].is_odd);
        bound -= odd_seas.map(|it| lakes[it].since - lakes[it].lowest_must).sum::<i128>();
        let bound = bound.max(0) as f64 / 2.0 * unit[0] * unit[1];
        Ok(if bound.is_finite() { bound * (1.0 - ROUNDING) } else { 0.0 })
    }

    fn least_join(&self, network: &Network, certificate: &Certificate) -> Result<f64> {
        let version = certificate.version;
        require(version == Certificate::VERSION, || {
            format!("version {version} is not known here")
        })?;
        self.flood(network, &certificate.parity, |_| false, |lake, _| lake.is_odd.into())
    }
}

fn verdict(lengths: &[f64], lower_bound: f64) -> Verified {
    let weight = lengths.iter().sum::<f64>() + 0.0;
    Verified {
        own_costs: 0.0,
        weight,
        lower_bound: lower_bound.min(weight),
        upper_bound: weight,
        is_optimal: Standard::of_lengths(lengths).is_met_by(lengths, lower_bound),
        is_close: meets_bound(lengths, lower_bound),
        magnitude: weight,
    }
}

/// The other end of an edge, and its length.
fn follow(network: &Network, from: usize, edge: usize) -> Result<(usize, f64)> {
    let found = network.edges.get(edge).filter(|it| [it.ends().0, it.ends().1].contains(&from));
    require(found.is_some(), || format!("edge {edge} does not leave vertex {from}"))?;
    Ok(found.map(|it| (it.ends().0 ^ it.ends().1 ^ from, it.length)).unwrap_or_default())
}

impl Network {
    pub(super) fn check(
        &self,
        stops: &[usize],
        pairs: &[Pair],
        paths: &[Vec<usize>],
        certificate: &Certificate,
    ) -> Result<Verified> {
        let demands = Demands::new(self.len, stops.iter().copied())?;
        require(pairs.len() == paths.len(), || "it lacks a path for each pair".into())?;
        let (mut is_free, mut lengths) = (vec![true; stops.len()], Vec::new());
        for (&(a, b), path) in pairs.iter().zip(paths) {
            for stop in [a, b] {
                require(is_free.get_mut(stop).is_some_and(std::mem::take), || {
                    format!("row {stop} is missing or repeated")
                })?;
            }
            let mut at = stops[a];
            for &edge in path {
                let (next, length) = follow(self, at, edge)?;
                at = next;
                lengths.push(length);
            }
            require(at == stops[b], || format!("the path from row {a} does not lead to row {b}"))?;
        }
        let pieces = self.pieces();
        let mut left: Vec<usize> =
            (0..stops.len()).filter(|&it| is_free[it]).map(|it| pieces.of(stops[it])).collect();
        left.sort_unstable();
        require(left.windows(2).all(|it| it[0] != it[1]), || {
            "two more stops could be paired".into()
        })?;
        Ok(verdict(&lengths, demands.least_join(self, certificate)?))
    }
}

impl Postman {
    fn demands(&self, network: &Network) -> Result<Demands> {
        let required = (0..network.edges.len()).filter(|&it| self.is_required(it));
        let ends = required.flat_map(|it| <[usize; 2]>::from(network.edges[it].ends()));
        Demands::new(network.len, ends.chain(self.ends().iter().copied()))
    }

    /// The least that a route must add to the required edges, to get from one part of them to another.
    pub(super) fn least_connection(
        &self,
        network: &Network,
        potentials: &Potentials,
    ) -> Result<f64> {
        let crossings = |lake: &Lake, all: usize| {
            if lake.musts == 0 || lake.musts == all { 0 } else { 2 - i128::from(lake.is_odd) }
        };
        let is_level = |it: usize| {
            potentials.heights.get(network.edges[it].ends().0)
                == potentials.heights.get(network.edges[it].ends().1)
        };
        require((0..network.edges.len()).all(|it| !self.is_required(it) || is_level(it)), || {
            "a required edge is not level".into()
        })?;
        self.demands(network)?.flood(network, potentials, |edge| self.is_required(edge), crossings)
    }

    pub(super) fn check(
        &self,
        network: &Network,
        steps: &[(usize, usize)],
        certificate: &Certificate,
    ) -> Result<Verified> {
        let (pieces, mut is_walked, mut lengths) =
            (network.pieces(), vec![false; network.edges.len()], Vec::new());
        // In each piece, where its walk began and where it is.
        let mut walks = vec![None; pieces.count()];
        self.ends.into_iter().for_each(|[from, _]| walks[pieces.of(from)] = Some((from, from)));
        for (number, &(from, edge)) in steps.iter().enumerate() {
            let (to, added) = follow(network, from, edge)?;
            let (_, at) = walks[pieces.of(from)].get_or_insert((from, from));
            require(std::mem::replace(at, to) == from, || {
                format!("step {number} starts where its walk is not")
            })?;
            is_walked[edge] = true;
            lengths.push(added);
        }
        let goal = |start: usize| self.ends.filter(|it| it[0] == start).map_or(start, |it| it[1]);
        require(walks.into_iter().flatten().all(|(start, at)| at == goal(start)), || {
            "a walk ends in the wrong place".into()
        })?;
        let required = || (0..network.edges.len()).filter(|&it| self.is_required(it));
        let missed = required().find(|&it| !is_walked[it]);
        require(missed.is_none(), || format!("edge {} is not walked", missed.unwrap_or(0)))?;
        let connection = certificate
            .connection
            .as_ref()
            .map_or(Ok(0.0), |it| self.least_connection(network, it))?;
        let extra = self.demands(network)?.least_join(network, certificate)?.max(connection);
        Ok(verdict(&lengths, required().map(|it| network.edges[it].length).sum::<f64>() + extra))
    }
}
