//! The algorithms by name, and the options that tune them.

use clap::{Args, ValueEnum};

use super::values;
use crate::approx::{Algorithm, Hypergreedy, NodeReduction, Vaidya};
use crate::job::{Tuning, parse_size};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum AlgorithmName {
    /// The optimum, with a proof
    Exact,
    /// Hougardy and Tammemaa's iterated node reduction
    NodeReduction,
    /// Imielinska and Kalantari's hypergreedy: within 2t + 1
    Hypergreedy,
    /// Vaidya's algorithm: within 1 + epsilon
    Vaidya,
    /// Hypergreedy on Vaidya's sparse graph
    VaidyaHypergreedy,
    /// Rao and Smith's even forest
    EvenForest,
    /// Vaidya's nearest-neighbour upper bound
    #[value(alias = "nearest-neighbour")]
    NearestNeighbor,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Preset {
    /// One round, with a threshold of 4
    #[value(name = "2024")]
    Of2024 = 2024,
    /// Up to 1,000 rounds, with thresholds solved for them
    #[value(name = "2025")]
    Of2025 = 2025,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Approximations")]
pub struct TuningFlags {
    /// Improve the result along alternating cycles; the guarantee still holds
    #[arg(long)]
    polish: bool,
    /// node-reduction: r, the most rounds of edges at a level [default: 1000]
    #[arg(long, value_name = "R")]
    rounds: Option<usize>,
    /// node-reduction: the parameters of the paper of this year [default: 2025]
    #[arg(long, value_name = "YEAR", conflicts_with = "rounds")]
    preset: Option<Preset>,
    /// node-reduction: match exactly once this few are left [default: as in the paper]
    #[arg(long, value_name = "N")]
    cutoff: Option<usize>,
    /// node-reduction: take edges from the 3^R nearest neighbours, for R up to 4
    #[arg(long)]
    neighbor_form: bool,
    /// hypergreedy: t, the levels before the exact stage [default: log3 of the rows]
    #[arg(long, value_name = "T")]
    levels: Option<usize>,
    /// vaidya: come within 1 + E of the optimum [default: 1]
    #[arg(long, value_name = "E", value_parser = values::positive, allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// vaidya: refuse input whose graph would need more, such as 500M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory_budget: Option<u64>,
}

impl From<AlgorithmName> for Algorithm {
    fn from(name: AlgorithmName) -> Self {
        match name {
            AlgorithmName::Exact => Self::Exact,
            AlgorithmName::NodeReduction => NodeReduction::new().into(),
            AlgorithmName::Hypergreedy => Hypergreedy::new().into(),
            AlgorithmName::Vaidya => Vaidya::new().into(),
            AlgorithmName::VaidyaHypergreedy => Self::VaidyaHypergreedy,
            AlgorithmName::EvenForest => Self::EvenForest,
            AlgorithmName::NearestNeighbor => Self::NearestNeighbor,
        }
    }
}

impl TuningFlags {
    pub fn tuning(self) -> Tuning {
        let Self { polish, rounds, cutoff, neighbor_form, levels, epsilon, memory_budget, .. } =
            self;
        let preset = self.preset.map(|year| year as usize);
        Tuning { polish, rounds, preset, cutoff, neighbor_form, levels, epsilon, memory_budget }
    }
}
