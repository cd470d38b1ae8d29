//! The choice of algorithm, and what all of them share: locality and polish.

use std::str::FromStr;

use super::audit::audited;
use super::even_forest::even_forest;
use super::polish::polish_all;
use super::toolkit::{Remeasured, Tools};
use super::{Approximation, Hypergreedy, NodeReduction, Vaidya, vaidya};
use crate::index::arranged;
use crate::random::TieBreak;
use crate::{Error, Result, Space};

/// A way to find the pairs.
///
/// Of an odd count, an approximation leaves one item out. Its factor then holds against the optimum
/// with the best item left out, and the result's guarantee is its weight over its lower bound,
/// which never exceeds that factor.
///
/// ```
/// use metric_matching::approx::{Algorithm, NodeReduction};
/// use metric_matching::{Euclidean, Matcher, generate};
///
/// let points: Vec<_> = generate::uniform(1000, 2, 7).collect();
/// for algorithm in [Algorithm::EvenForest, NodeReduction::new().rounds(3).into()] {
///     let matching = Matcher::new().algorithm(algorithm).solve(&points, Euclidean)?;
///     assert!(matching.weight() < 2.0 * matching.lower_bound());
/// }
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The optimum, by the [blossom solver](crate::exact).
    #[default]
    Exact,
    /// Hougardy and Tammemaa's iterated node reduction.
    NodeReduction(NodeReduction),
    /// Imielinska and Kalantari's t-hypergreedy.
    Hypergreedy(Hypergreedy),
    /// Vaidya's algorithm, within 1 + ε of the optimum.
    Vaidya(Vaidya),
    /// Hypergreedy on Vaidya's sparse graph at ε = ½ (his section 2). With t ≤ log₃ n levels it is
    /// within 1.5·(2t + 1) of the optimum. Building the graph takes most of the time.
    VaidyaHypergreedy,
    /// Rao and Smith's even forest: cut a minimum spanning tree wherever both sides are even, and
    /// match along a tour of each piece. It is within ⌈n / 2⌉ of the optimum, at the cost of the tree.
    EvenForest,
    /// Vaidya's upper bound (his section 5.2): match within the components of the
    /// nearest-neighbour graph, and repeat on one item from each odd component. After t ≤ ⌈log₃ n⌉
    /// stages it is within 3<sup>t</sup> − 1 of the optimum, in O(n log n) time.
    NearestNeighbor,
}

impl Algorithm {
    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::NodeReduction(_) => "node-reduction",
            Self::Hypergreedy(_) => "hypergreedy",
            Self::Vaidya(_) => "vaidya",
            Self::VaidyaHypergreedy => "vaidya-hypergreedy",
            Self::EvenForest => "even-forest",
            Self::NearestNeighbor => "nearest-neighbor",
        }
    }

    /// Each with its default options.
    pub(crate) fn all() -> [Self; 7] {
        [
            Self::Exact,
            NodeReduction::new().into(),
            Hypergreedy::new().into(),
            Vaidya::new().into(),
            Self::VaidyaHypergreedy,
            Self::EvenForest,
            Self::NearestNeighbor,
        ]
    }

    /// Pairs all the indexes of `space`, or all but one.
    pub(crate) fn approximate(
        &self,
        space: &Space<'_>,
        tools: &Tools<'_>,
        polish: bool,
        ties: TieBreak,
    ) -> Result<Approximation> {
        let (placed, order) = arranged(space, ties);
        let mut found = self.run(&placed, tools, polish)?;
        found.relabel(&order);
        (space.watch().report)(space.len() % 2, found.lower_bound);
        space.check().map(|()| found)
    }

    fn run(&self, space: &Space<'_>, tools: &Tools<'_>, polish: bool) -> Result<Approximation> {
        (space.watch().report)(space.len(), 0.0);
        let mut found = audited(space, tools, |space, tools| match self {
            Self::Exact => NodeReduction::new().cutoff(usize::MAX).run(space, tools),
            Self::NodeReduction(options) => options.run(space, tools),
            Self::Hypergreedy(options) => options.run(space, tools),
            Self::Vaidya(options) => options.run(space, tools),
            Self::VaidyaHypergreedy => vaidya::with_hypergreedy(space, tools),
            Self::EvenForest => even_forest(space, tools),
            Self::NearestNeighbor => vaidya::nearest_neighbor(space, tools),
        })?;
        if polish {
            polish_all(space, &mut found.pairs, &Remeasured(tools.neighbors))?;
        }
        Ok(found.settled(space))
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    /// The algorithm of this [`name`](Self::name), with its default options.
    fn from_str(name: &str) -> Result<Self> {
        let all = Self::all();
        all.into_iter().find(|it| it.name() == name).ok_or_else(|| {
            Error::parameter(
                "algorithm",
                format!("{name:?} is not one of {}", all.map(|it| it.name()).join(", ")),
            )
        })
    }
}

macro_rules! from_options {
    ($($name:ident),*) => {$(
        impl From<$name> for Algorithm {
            fn from(options: $name) -> Self {
                Self::$name(options)
            }
        }
    )*};
}

from_options!(NodeReduction, Hypergreedy, Vaidya);
