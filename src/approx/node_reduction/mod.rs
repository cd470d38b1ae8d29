//! Iterated node reduction.
//!
//! S. Hougardy and K. Tammemaa, *Fast Approximation Algorithms for Euclidean Minimum Weight Perfect
//! Matching*, 2025. Numbers refer to that text; the one of 2024 is its case r = 1, x₁ = 4.
//!
//! | in the paper | here |
//! | --- | --- |
//! | NN(V) | [`nearest_neighbor_graph`] |
//! | Algorithm 1, even component | [`even_component`](super::even_component()) |
//! | Algorithm 2, node reduction | [`NodeReduction::step`] |
//! | Algorithm 3, edges from tree | [`SpanningForestOracle::edges_leaving_small_odd`] |
//! | Algorithm 5, iterated node reduction | [`NodeReduction`] |
//! | Algorithm 6, edges from nearest neighbour | [`edges_from_neighbors`] |
//! | equation (2) | [`NodeReduction::thresholds`] |

mod step;
mod thresholds;

pub use step::{Step, edges_from_neighbors, nearest_neighbor_graph};

use self::step::Plan;
use self::thresholds::Thresholds;
use super::approximation::{renamed, weight};
use super::bounds::difference;
use super::toolkit::{Tools, require_even};
use super::{Approximation, Level, Toolkit};
use crate::graph::Bump;
use crate::{Error, ExactSolver, NearestNeighborOracle, Result, Space, SpanningForestOracle};

/// The length of the lists in the text of 2024.
const NEIGHBORS_OF_2024: usize = 7;
/// In the neighbour form each item lists 3<sup>r</sup> others, so each further round triples the
/// memory.
const MOST_NEIGHBOR_ROUNDS: usize = 4;

/// Hougardy and Tammemaa's iterated node reduction: the fastest algorithm here.
///
/// Each level matches within the components of the nearest-neighbour graph, and passes one item of
/// each odd component on to the next. The last few items are matched exactly. In any fixed
/// dimension it takes O(n log n) time. It is within O(n<sup>0.206</sup>) of the optimum in the
/// plane and O(n<sup>0.412</sup>) elsewhere; the result has the factor that Lemma 9 proves for the
/// levels and rounds that ran.
///
/// ```
/// use metric_matching::{Euclidean, Matcher, approx::NodeReduction, generate};
///
/// let points: Vec<_> = generate::uniform(1000, 2, 7).collect();
/// let matching = Matcher::new().algorithm(NodeReduction::new()).solve(&points, Euclidean)?;
/// assert_eq!(matching.levels()[0].size, 1000);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NodeReduction {
    /// The paper's r, or none for the parameters of 2024.
    rounds: Option<usize>,
    cutoff: Option<usize>,
    is_neighbor_form: bool,
}

impl Default for NodeReduction {
    fn default() -> Self {
        Self::new()
    }
}

impl NodeReduction {
    /// The parameters of 2025: r = 1000.
    pub const fn new() -> Self {
        Self { rounds: Some(thresholds::DEFAULT_ROUNDS), cutoff: None, is_neighbor_form: false }
    }

    /// The parameters of 2024: r = 1 and x₁ = 4, with 7 neighbours in the neighbour form.
    pub const fn of_2024() -> Self {
        Self { rounds: None, ..Self::new() }
    }

    /// Sets r, the most rounds of edges that a level may add, from 0 to 100,000. The thresholds
    /// then follow from equation (2).
    #[must_use]
    pub const fn rounds(self, rounds: usize) -> Self {
        Self { rounds: Some(rounds), ..self }
    }

    /// Matches exactly once at most this many items are left. The default is the paper's:
    /// n<sup>2/3</sup> for up to two coordinates, else n<sup>1/3</sup>.
    #[must_use]
    pub const fn cutoff(self, items: usize) -> Self {
        Self { cutoff: Some(items), ..self }
    }

    /// Takes each round's edges from the 3<sup>r</sup> nearest neighbours, as section 6 does,
    /// instead of from the spanning-forest oracle. It needs r ≤ 4.
    #[must_use]
    pub const fn neighbor_form(self, is_neighbor_form: bool) -> Self {
        Self { is_neighbor_form, ..self }
    }

    /// x₁ to x<sub>r+1</sub>. Round i runs if more than |V| / xᵢ components are odd, so a step
    /// that ends after q rounds leaves at most |V| / x<sub>q+1</sub> items.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if r is out of range.
    pub fn thresholds(&self) -> Result<Vec<f64>> {
        Ok(self.plan()?.thresholds.all())
    }

    /// One level: Algorithm 2.
    ///
    /// [`Step`] says what it guarantees. It asks the neighbour oracle once or twice, and the forest
    /// oracle at most once a round.
    ///
    /// # Errors
    ///
    /// [`Error::NoPerfectMatching`] for an odd count, [`Error::InvalidParameter`] if r is out of
    /// range, and those of the oracles.
    pub fn step(
        &self,
        space: &Space<'_>,
        toolkit: &Toolkit<impl NearestNeighborOracle, impl SpanningForestOracle, impl ExactSolver>,
    ) -> Result<Step> {
        require_even(space.len())?;
        self.plan()?.step(space, &toolkit.tools(), &Bump::new())
    }

    fn plan(&self) -> Result<Plan> {
        let thresholds = self.rounds.map_or(Ok(Thresholds::OF_2024), Thresholds::solve)?;
        let neighbors = match (self.is_neighbor_form, self.rounds) {
            (false, _) => None,
            (true, None) => Some(NEIGHBORS_OF_2024),
            (true, Some(rounds @ ..=MOST_NEIGHBOR_ROUNDS)) => Some(3usize.pow(rounds as u32)),
            (true, Some(rounds)) => {
                let reason = format!(
                    "the neighbour form takes at most {MOST_NEIGHBOR_ROUNDS}, not {rounds}"
                );
                return Err(Error::parameter("rounds", reason));
            }
        };
        Ok(Plan { thresholds, neighbors })
    }

    /// Algorithm 5.
    pub(super) fn run(&self, space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
        let plan = self.plan()?;
        let cutoff = self.cutoff.unwrap_or_else(|| paper_cutoff(space));
        let (mut pairs, mut levels) = (Vec::with_capacity(space.len() / 2), Vec::new());
        let (mut rest, mut names): (_, Vec<u32>) =
            (space.clone(), (0..space.len() as u32).collect());
        // By Lemma 9(c), the optimum of `rest` is at most `growth` times that of `space`.
        let (mut guarantee, mut growth) = (0.0, 1.0);
        let (mut matched, mut lower_bound) = (0.0, 0.0f64);
        let mut arena = Bump::new();
        while rest.len() > 1 {
            let is_exact = rest.len() <= cutoff;
            let step =
                if is_exact { exact_step(&rest, tools) } else { plan.step(&rest, tools, &arena) }?;
            let (rounds, weight) = (step.rounds, weight(&rest, &step.pairs));
            guarantee += growth * if is_exact { 1.0 } else { (2 * rounds + 2) as f64 };
            growth *= (2 * rounds + 3) as f64;
            if levels.is_empty() || space.is_metric() {
                // The optimum and the pairs so far form paths that pair up `rest`.
                lower_bound = lower_bound.max(difference(step.lower_bound, matched));
            }
            matched += weight;
            levels.push(Level { size: rest.len(), rounds, weight, is_exact });
            pairs.extend(step.pairs.iter().map(|&pair| renamed(pair, &names)));
            names = step.remaining.iter().map(|&index| names[index]).collect();
            rest = rest.subset(step.remaining);
            arena.reset();
            (space.watch().report)(rest.len(), lower_bound);
        }
        Ok(Approximation { pairs, lower_bound, guarantee: Some(guarantee), levels })
    }
}

fn exact_step(space: &Space<'_>, tools: &Tools<'_>) -> Result<Step> {
    let pairs = tools.best_matching(space)?;
    Ok(Step { lower_bound: weight(space, &pairs), pairs, remaining: Vec::new(), rounds: 0 })
}

/// Line 2 of Algorithm 5 and its change in section 6, as ε tends to 0.
fn paper_cutoff(space: &Space<'_>) -> usize {
    let root = (space.len() as f64).cbrt();
    let is_planar = space.layout().is_some_and(|it| it.dimension <= 2);
    (if is_planar { root * root } else { root }) as usize
}
