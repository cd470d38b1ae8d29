//! The algorithms by name, and the options that tune them.

use crate::approx::{Algorithm, Hypergreedy, NodeReduction, Vaidya};
use clap::{Args, ValueEnum};

use super::failure::{Failure, Result};
use super::values;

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
    Of2024,
    /// Up to 1,000 rounds, with thresholds solved for them
    #[value(name = "2025")]
    Of2025,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Approximations")]
pub struct Tuning {
    /// Improve the result along alternating cycles; the guarantee still holds
    #[arg(long)]
    pub polish: bool,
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
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    memory_budget: Option<u64>,
}

impl Tuning {
    pub fn algorithm(&self, name: AlgorithmName) -> Algorithm {
        match name {
            AlgorithmName::Exact => Algorithm::Exact,
            AlgorithmName::NodeReduction => {
                let preset = match self.preset {
                    Some(Preset::Of2024) => NodeReduction::of_2024(),
                    Some(Preset::Of2025) | None => NodeReduction::new(),
                };
                let options = with(preset, self.rounds, NodeReduction::rounds);
                with(options, self.cutoff, NodeReduction::cutoff)
                    .neighbor_form(self.neighbor_form)
                    .into()
            }
            AlgorithmName::Hypergreedy => {
                with(Hypergreedy::new(), self.levels, Hypergreedy::levels).into()
            }
            AlgorithmName::Vaidya => {
                let options = with(Vaidya::new(), self.epsilon, Vaidya::epsilon);
                with(options, self.memory_budget, Vaidya::memory_budget).into()
            }
            AlgorithmName::VaidyaHypergreedy => Algorithm::VaidyaHypergreedy,
            AlgorithmName::EvenForest => Algorithm::EvenForest,
            AlgorithmName::NearestNeighbor => Algorithm::NearestNeighbor,
        }
    }

    /// Fails if an option belongs to an algorithm that will not run.
    pub fn refuse_unused(&self, chosen: &[AlgorithmName]) -> Result<()> {
        use AlgorithmName::{Hypergreedy, NodeReduction, Vaidya};
        let options = [
            ("--rounds", self.rounds.is_some(), NodeReduction),
            ("--preset", self.preset.is_some(), NodeReduction),
            ("--cutoff", self.cutoff.is_some(), NodeReduction),
            ("--neighbor-form", self.neighbor_form, NodeReduction),
            ("--levels", self.levels.is_some(), Hypergreedy),
            ("--epsilon", self.epsilon.is_some(), Vaidya),
            ("--memory-budget", self.memory_budget.is_some(), Vaidya),
        ];
        match options.into_iter().find(|(_, is_set, owner)| *is_set && !chosen.contains(owner)) {
            Some((flag, _, owner)) => Err(Failure::Usage(format!(
                "{flag} needs --algorithm {}",
                self.algorithm(owner).name()
            ))),
            None => Ok(()),
        }
    }
}

fn with<O, V>(options: O, value: Option<V>, set: fn(O, V) -> O) -> O {
    match value {
        Some(value) => set(options, value),
        None => options,
    }
}
