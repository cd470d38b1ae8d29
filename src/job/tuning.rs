//! The options of the approximations.

use super::failure::{Failure, Result};
use crate::approx::{Algorithm, NodeReduction};

/// Each belongs to one algorithm, and is refused unless that runs.
#[derive(Debug, Default)]
pub struct Tuning {
    /// Whether to polish the result of any approximation.
    pub polish: bool,
    /// See [`NodeReduction::rounds`].
    pub rounds: Option<usize>,
    /// The year of the paper whose parameters node reduction takes.
    pub preset: Option<usize>,
    /// See [`NodeReduction::cutoff`].
    pub cutoff: Option<usize>,
    /// See [`NodeReduction::neighbor_form`].
    pub neighbor_form: bool,
    /// See [`Hypergreedy::levels`](crate::approx::Hypergreedy::levels).
    pub levels: Option<usize>,
    /// See [`Vaidya::epsilon`](crate::approx::Vaidya::epsilon).
    pub epsilon: Option<f64>,
    /// See [`Vaidya::memory_budget`](crate::approx::Vaidya::memory_budget).
    pub memory_budget: Option<u64>,
}

impl Tuning {
    pub(super) fn apply(&self, algorithm: Algorithm) -> Algorithm {
        match algorithm {
            Algorithm::NodeReduction(options) => {
                let options =
                    if self.preset == Some(2024) { NodeReduction::of_2024() } else { options };
                let options = self.rounds.map_or(options, |it| options.rounds(it));
                let options = self.cutoff.map_or(options, |it| options.cutoff(it));
                options.neighbor_form(self.neighbor_form).into()
            }
            Algorithm::Hypergreedy(options) => {
                self.levels.map_or(options, |it| options.levels(it)).into()
            }
            Algorithm::Vaidya(options) => {
                let options = self.epsilon.map_or(options, |it| options.epsilon(it));
                self.memory_budget.map_or(options, |it| options.memory_budget(it)).into()
            }
            untuned => untuned,
        }
    }

    /// Fails if an option belongs to an algorithm that will not run.
    pub(super) fn check(&self, chosen: &[Algorithm]) -> Result<()> {
        if self.preset.is_some_and(|year| ![2024, 2025].contains(&year)) {
            return Err(Failure::usage("`preset` is 2024 or 2025"));
        } else if self.preset.is_some() && self.rounds.is_some() {
            return Err(Failure::usage("`preset` cannot go with `rounds`"));
        }
        let options = [
            ("rounds", self.rounds.is_some(), "node-reduction"),
            ("preset", self.preset.is_some(), "node-reduction"),
            ("cutoff", self.cutoff.is_some(), "node-reduction"),
            ("neighbor_form", self.neighbor_form, "node-reduction"),
            ("levels", self.levels.is_some(), "hypergreedy"),
            ("epsilon", self.epsilon.is_some(), "vaidya"),
            ("memory_budget", self.memory_budget.is_some(), "vaidya"),
        ];
        let runs = |owner: &str| chosen.iter().any(|it| it.name() == owner);
        match options.into_iter().find(|&(_, is_set, owner)| is_set && !runs(owner)) {
            Some((name, _, owner)) => {
                Err(Failure::usage(format!("`{name}` needs `algorithm {owner}`")))
            }
            None => Ok(()),
        }
    }
}

/// Reads `500M`, `8GB` or a plain number of bytes.
///
/// # Errors
///
/// Says what to write instead.
pub fn parse_size(text: &str) -> std::result::Result<u64, &'static str> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = match text[digits.len()..].to_ascii_uppercase().trim_end_matches('B') {
        "" => Some(1.0),
        "K" => Some(1e3),
        "M" => Some(1e6),
        "G" => Some(1e9),
        "T" => Some(1e12),
        _ => None,
    };
    let count = digits.trim().parse().ok().filter(|it: &f64| it.is_finite() && *it > 0.0);
    count
        .zip(unit)
        .map(|(count, unit)| (count * unit) as u64)
        .ok_or("give a size such as 500M or 8G")
}
