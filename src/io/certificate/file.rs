//! The certificate file: a result, the question that it answers, and its proof.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::fingerprint::{fingerprint, hexadecimal};
use crate::blocks::Design;
use crate::data::dataset::Dataset;
use crate::data::message::{InputError, Result};
use crate::data::options::ReadOptions;
use crate::data::plan::Plan;
use crate::data::solve::{Blocking, Conditions, Figures, Outcome, Pairing, Tour};
use crate::exact::Certificate;
use crate::graph::Pair;
use crate::{assignment, routes};

const FORMAT: &str = "metric-matching certificate";
const LATEST_VERSION: u32 = 3;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CertificateFile {
    format: String,
    pub(crate) version: u32,
    pub(crate) input: StatedInput,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) claim: StatedResult,
    /// Of the pairs and the proof. It shows damage, while only the proof shows truth.
    checksum: String,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StatedInput {
    pub(crate) rows: usize,
    /// Of what was read, so that a new encoding or line end changes nothing.
    pub(crate) fingerprint: String,
    pub(crate) read_as: ReadOptions,
    /// For a second file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) other_read_as: Option<ReadOptions>,
    /// From version 3 on, the rest of the plan for each file.
    #[serde(default)]
    pub(crate) plans: Vec<Plan>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Total<Proof> {
    pub(crate) conditions: Conditions,
    pub(crate) weight: f64,
    pub(crate) lower_bound: f64,
    /// Only under `maximize`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) upper_bound: Option<f64>,
    pub(crate) optimal: bool,
    pub(crate) duals: Box<Proof>,
}

impl<Proof: Clone> Total<Proof> {
    fn new(figures: Figures<'_>, proof: &Proof) -> Self {
        let Figures { conditions, weight, lower_bound, upper_bound, is_optimal, .. } = figures;
        let upper_bound = conditions.maximize.then_some(upper_bound);
        Self {
            conditions: conditions.clone(),
            weight,
            lower_bound,
            upper_bound,
            optimal: is_optimal,
            duals: Box::new(proof.clone()),
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum StatedResult {
    Solve(Total<Certificate>),
    Assign(Total<assignment::Certificate>),
    Transport(Total<assignment::Certificate>),
    Paths(Total<PathProof>),
    /// It proves no bound.
    Blocks {
        conditions: Conditions,
        design: Design,
        weight: f64,
        rounds: Vec<Vec<Vec<usize>>>,
    },
    Route {
        ends: Option<[usize; 2]>,
        length: f64,
        lower_bound: f64,
        optimal: bool,
        /// The vertex that each leaves, and its edge.
        steps: Vec<(usize, usize)>,
        duals: routes::Certificate,
    },
    Overlap {
        /// The reach between points. Shapes have none.
        within: Option<f64>,
        barrier: Vec<usize>,
    },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PathProof {
    pub(crate) paths: Vec<Vec<usize>>,
    pub(crate) potentials: routes::Certificate,
}

impl StatedResult {
    pub(crate) fn conditions(&self) -> Option<&Conditions> {
        match self {
            Self::Solve(Total { conditions, .. })
            | Self::Assign(Total { conditions, .. })
            | Self::Transport(Total { conditions, .. })
            | Self::Blocks { conditions, .. }
            | Self::Paths(Total { conditions, .. }) => Some(conditions),
            Self::Route { .. } | Self::Overlap { .. } => None,
        }
    }
}

impl CertificateFile {
    /// Nothing, if the solver was not asked to keep its proof.
    pub(crate) fn new(pairing: &Pairing<'_>) -> Option<Self> {
        let claim = match &pairing.outcome {
            Outcome::Lightest(..) if pairing.paths.is_some() => {
                let (paths, potentials) = pairing.paths.clone()?;
                StatedResult::Paths(Total::new(
                    pairing.figures()?,
                    &PathProof { paths, potentials: potentials? },
                ))
            }
            Outcome::Lightest(found, _) => {
                StatedResult::Solve(Total::new(pairing.figures()?, found.certificate()?))
            }
            Outcome::Assigned(found, _) => {
                StatedResult::Assign(Total::new(pairing.figures()?, found.certificate()?))
            }
            Outcome::Moved(found, ..) => {
                StatedResult::Transport(Total::new(pairing.figures()?, found.certificate()?))
            }
            Outcome::Largest { matching, within, .. } => {
                StatedResult::Overlap { within: *within, barrier: matching.barrier().into() }
            }
        };
        Some(Self::of_claim(pairing.dataset, pairing.pairs().to_vec(), claim))
    }

    pub(crate) fn of_blocks(
        Blocking { dataset, found, design, conditions, .. }: &Blocking<'_>,
    ) -> Self {
        let (conditions, rounds) =
            (conditions.clone(), found.rounds().iter().map(|it| it.blocks().into()).collect());
        Self::of_claim(
            dataset,
            Vec::new(),
            StatedResult::Blocks { conditions, design: *design, weight: found.weight(), rounds },
        )
    }

    pub(crate) fn of_tour(
        Tour { dataset, streets, ends, route, .. }: &Tour<'_>,
    ) -> crate::Result<Self> {
        let (steps, duals) = (
            route.steps().iter().map(|it| (it.from, it.edge)).collect(),
            streets.postman(*ends).certify(&streets.network, route)?,
        );
        let (length, lower_bound, optimal) =
            (route.length(), route.lower_bound(), route.is_optimal());
        Ok(Self::of_claim(
            dataset,
            Vec::new(),
            StatedResult::Route { ends: *ends, length, lower_bound, optimal, steps, duals },
        ))
    }

    fn of_claim(dataset: &Dataset, pairs: Vec<Pair>, claim: StatedResult) -> Self {
        let (plan, other) = (&dataset.plan, dataset.other_plan.as_deref());
        let input = StatedInput {
            rows: dataset.len(),
            fingerprint: fingerprint(dataset),
            read_as: plan.options.clone(),
            other_read_as: other.map(|it| it.options.clone()),
            plans: [plan].into_iter().chain(other).cloned().collect(),
        };
        let checksum = checksum(&pairs, &claim);
        Self { format: FORMAT.into(), version: LATEST_VERSION, input, pairs, claim, checksum }
    }

    pub(crate) fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Label {
            format: String,
            version: u32,
        }
        let fault = |error| InputError::new(format!("this is not a valid certificate: {error}"));
        // The label is read alone, so that a later version is not taken for a broken file.
        let Label { format, version } = serde_json::from_str(text).map_err(fault)?;
        if format != FORMAT {
            return Err(InputError::new("this is not a certificate of metric-matching"));
        }
        if !(1..=LATEST_VERSION).contains(&version) {
            let cause =
                format!("this certificate has version {version}, not 1 to {LATEST_VERSION}");
            return Err(InputError::new(cause).advise("a later release may read it"));
        }
        serde_json::from_str(text).map_err(fault)
    }

    /// Whether the pairs and the proof are as they were written.
    pub(crate) fn is_intact(&self) -> bool {
        checksum(&self.pairs, &self.claim) == self.checksum
    }
}

/// Covers whole numbers only, since JSON writers spell fractions differently.
fn checksum(pairs: &[Pair], claim: &StatedResult) -> String {
    let text = match claim {
        StatedResult::Solve(it) => serde_json::to_vec(&(pairs, &it.duals)),
        StatedResult::Assign(it) | StatedResult::Transport(it) => {
            serde_json::to_vec(&(pairs, &it.duals))
        }
        StatedResult::Paths(it) => serde_json::to_vec(&(pairs, &it.duals)),
        StatedResult::Blocks { design, rounds, .. } => serde_json::to_vec(&(pairs, design, rounds)),
        StatedResult::Route { steps, duals, .. } => serde_json::to_vec(&(steps, duals)),
        StatedResult::Overlap { barrier, .. } => serde_json::to_vec(&(pairs, barrier)),
    };
    hexadecimal(&Sha256::digest(text.expect("whole numbers always serialize")))
}
