//! Checks what a certificate claims.

use std::fmt;

use super::file::{CertificateFile, StatedResult, Total};
use super::readings;
use crate::data::dataset::{Dataset, Streets};
use crate::data::message::{ErrorKind, InputError, Notices, Result, counted, readable};
use crate::data::options::ReadOptions;
use crate::data::solve::{Conditions, count_blocks, overlap_headline};
use crate::exact::Verified;
use crate::graph::Pair;
use crate::io::formats::{File, text};
use crate::routes::Route;
use crate::{Matcher, Objective};

/// The share of its terms by which a sum in floating point may be off.
const SUM_ROUNDING: f64 = 1e-12;

/// What a valid certificate proves. Its `Display` says so in a line.
#[derive(Debug)]
pub struct Verdict {
    pub(crate) dataset: Dataset,
    file: CertificateFile,
    verified: Option<Verified>,
}

impl Verdict {
    /// Whether the pairs are proved the best possible, and not just within a bound.
    pub fn is_optimal(&self) -> bool {
        self.verified.is_none_or(|it| it.is_optimal())
    }

    /// The pairs, by row. A route has none, nor have blocks.
    pub fn pairs(&self) -> &[Pair] {
        &self.file.pairs
    }

    /// The total and its proved bound. An overlap has neither.
    pub fn verified(&self) -> Option<Verified> {
        self.verified
    }

    pub(crate) fn is_maximum(&self) -> bool {
        self.file.claim.conditions().is_some_and(|it| it.maximize)
    }

    /// The input, as it was read to fit the certificate.
    pub fn dataset(&self) -> &Dataset {
        &self.dataset
    }

    /// Every option of that reading, skipped lines included, each written by `spell` as in
    /// [`Notice::worded`](crate::data::Notice::worded).
    pub fn reading(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        self.dataset.options().worded(&spell)
    }

    /// The side conditions in words, if there are any.
    pub fn conditions(&self) -> Option<String> {
        self.file.claim.conditions()?.describe(&self.dataset)
    }

    /// The edges of the path of each pair of stops.
    pub(crate) fn paths(&self) -> &[Vec<usize>] {
        match &self.file.claim {
            StatedResult::Paths(total) => &total.duals.paths,
            _ => &[],
        }
    }

    /// Those of the first round, if it is for blocks.
    pub(crate) fn blocks(&self) -> Option<&[Vec<usize>]> {
        let StatedResult::Blocks { rounds, .. } = &self.file.claim else { return None };
        rounds.first().map(|it| &it[..])
    }

    /// Of a transport, what each pair carries, in some unit.
    pub(crate) fn amounts(&self) -> Vec<f64> {
        let StatedResult::Transport(total) = &self.file.claim else { return Vec::new() };
        total.duals.amounts.iter().map(|&it| it as f64).collect()
    }

    /// Of a transport, any lists of masses.
    pub(crate) fn masses(&self) -> Option<&[Vec<f64>; 2]> {
        self.file.claim.conditions()?.masses.as_ref()?.given.as_ref()
    }

    pub(crate) fn route(&self) -> Option<(&Streets, Route)> {
        let StatedResult::Route { steps, .. } = &self.file.claim else { return None };
        self.dataset.streets().map(|it| (it, Route::new(&it.network, steps.iter().copied())))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(((streets, route), verified)) = self.route().zip(self.verified) {
            return f.write_str(
                &streets.headline(&route, (!verified.is_optimal()).then(|| verified.lower_bound())),
            );
        }
        let count = self.pairs().len();
        match (&self.file.claim, self.file.claim.conditions().zip(self.verified)) {
            (StatedResult::Overlap { within, .. }, _) => {
                f.write_str(&overlap_headline(count, *within))
            }
            (StatedResult::Blocks { rounds, weight, .. }, _) => {
                let blocks = count_blocks(rounds.iter().map(Vec::len));
                write!(
                    f,
                    "{blocks} within the conditions, total {}; no bound is checked",
                    readable(*weight)
                )
            }
            (_, None) => f.write_str(&counted(count, "pair")),
            (_, Some((conditions, verified))) => {
                write!(f, "{}, total {}, ", counted(count, "pair"), readable(verified.weight()))?;
                match verified.is_optimal() {
                    true => f.write_str("proved optimal"),
                    false => write!(
                        f,
                        "{} bound {}, not proved optimal",
                        if conditions.maximize { "upper" } else { "lower" },
                        readable(proved_bound(verified, conditions))
                    ),
                }
            }
        }
    }
}

pub(crate) fn verify(
    input: &File,
    other: Option<&File>,
    certificate: File,
    renamed: &ReadOptions,
) -> Result<Verdict> {
    let text = text::decode(certificate.bytes, None, &mut Notices::default());
    let file = text
        .and_then(|it| CertificateFile::parse(&it))
        .map_err(|it| it.in_file(certificate.name.as_deref()))?;
    require(other.is_some() == file.input.other_read_as.is_some(), || {
        if other.is_some() { "it is for one input file" } else { "it is for two input files" }
            .into()
    })?;
    let mut dataset =
        readings::find(&file, &[input].into_iter().chain(other).collect::<Vec<_>>(), renamed)?;
    // Whatever is wrong with the options here is wrong in the certificate.
    let blame = |error: InputError| {
        if error.kind() == ErrorKind::Usage { error.of_kind(ErrorKind::Rejected) } else { error }
    };
    let verified = check(&file, &dataset).map_err(blame)?;
    require(file.is_intact(), || "its pairs or proof differ from its checksum".into())?;
    dataset.notices.adapt(&|_| None);
    InputError::if_warned(renamed.strict, dataset.notices())?;
    Ok(Verdict { dataset, file, verified })
}

/// Returns the weight and bound, if the claim has them.
fn check(file: &CertificateFile, dataset: &Dataset) -> Result<Option<Verified>> {
    let has_masses =
        dataset.masses.is_some() || file.claim.conditions().is_some_and(|it| it.masses.is_some());
    require(has_masses == matches!(file.claim, StatedResult::Transport(_)), || {
        "masses are for a transport".into()
    })?;
    match &file.claim {
        StatedResult::Overlap { within, barrier } => {
            dataset.check_overlap(*within, &file.pairs, barrier).map(|()| None)
        }
        StatedResult::Solve(total) => {
            let matcher = total.conditions.impose(Matcher::new(), dataset)?;
            let pairs = dataset.paired_items(&file.pairs)?;
            let outcome = dataset.with_source(false, &mut Notices::default(), |it| {
                matcher.check(it, &pairs, &total.duals)
            });
            let verified = outcome.map_err(|error| dataset.locate(error))?;
            check_figures(verified, total, dataset.kind.len() - 2 * pairs.len())
                .map(|()| Some(verified))
        }
        StatedResult::Paths(total) => {
            let streets = dataset.streets().expect("they were read for this claim");
            let stops = streets.stops.as_deref().unwrap_or_default();
            require(total.conditions.describe(dataset).is_none(), || {
                "paths take no conditions".into()
            })?;
            let verified = streets.network.verify(
                stops,
                &file.pairs,
                &total.duals.paths,
                &total.duals.potentials,
            )?;
            check_figures(verified, total, 0).map(|()| Some(verified))
        }
        &StatedResult::Route { ends, length, lower_bound, optimal, ref steps, ref duals } => {
            let streets = dataset.streets().expect("they were read for this claim");
            require(file.pairs.is_empty(), || "a route has no pairs".into())?;
            let verified = streets.postman(ends).verify(&streets.network, steps, duals)?;
            let total = Total {
                conditions: Conditions::default(),
                weight: length,
                lower_bound,
                upper_bound: None,
                optimal,
                duals: Box::new(()),
            };
            check_figures(verified, &total, 0).map(|()| Some(verified))
        }
        StatedResult::Blocks { conditions, design, weight: claimed, rounds } => {
            let weight = dataset.check_blocks(conditions, *design, rounds)?;
            require(
                file.pairs.is_empty() && (weight - claimed).abs() <= 1e-8 * claimed.abs(),
                || format!("its blocks weigh {}, not {}", readable(weight), readable(*claimed)),
            )?;
            let [lower_bound, upper_bound] = if conditions.maximize {
                [weight, f64::INFINITY]
            } else {
                [f64::NEG_INFINITY, weight]
            };
            let (is_optimal, is_close, magnitude) = (false, false, weight.abs());
            Ok(Some(Verified {
                weight,
                lower_bound,
                upper_bound,
                is_optimal,
                is_close,
                magnitude,
                own_costs: 0.0,
            }))
        }
        StatedResult::Transport(total) => {
            let verified = dataset.check_transport(&total.conditions, &file.pairs, &total.duals)?;
            check_figures(verified, total, 0).map(|()| Some(verified))
        }
        StatedResult::Assign(total) => {
            let (verified, empty_places) =
                dataset.check_assignment(&total.conditions, &file.pairs, &total.duals)?;
            check_figures(verified, total, empty_places).map(|()| Some(verified))
        }
    }
}

fn check_figures<Proof>(verified: Verified, claimed: &Total<Proof>, unpaired: usize) -> Result<()> {
    let Total { ref conditions, weight, lower_bound, optimal, .. } = *claimed;
    let upper_bound = claimed.upper_bound.unwrap_or(f64::INFINITY);
    // The costs of unpaired rows share in the rounding of a bound.
    let costs = conditions.unpaired_cost.unwrap_or(0.0) * unpaired as f64 + verified.own_costs;
    let (total, bound) =
        (readable(verified.weight()), readable(proved_bound(verified, conditions)));
    let slack = |claimed: f64| 1e-8 * claimed.abs();
    // Weights that cancel were once added up with rounding.
    let rounding = SUM_ROUNDING * verified.magnitude.min(f64::MAX);
    require((verified.weight() - weight).abs() <= slack(weight) + rounding, || {
        format!("its pairs weigh {total}, not {}", readable(weight))
    })?;
    require(verified.is_optimal() || !optimal, || {
        format!(
            "its pairs are a valid matching of total {total}, and a bound of {bound} is proved, \
             but not that the pairs are optimal"
        )
    })?;
    // Weights that cancel out leave no room for a share of the bound to cover rounding.
    let is_least_total = verified.is_optimal() && conditions.objective == Objective::Total;
    let [low, high] = if is_least_total {
        [verified.weight(); 2]
    } else {
        [verified.lower_bound(), verified.upper_bound()]
    };
    let refusal =
        |claimed| format!("its duals prove a bound of {bound}, not {}", readable(claimed));
    require(low >= lower_bound - slack(lower_bound.abs() + costs) - rounding, || {
        refusal(lower_bound)
    })?;
    require(high <= upper_bound + slack(upper_bound.abs() + costs) + rounding, || {
        refusal(upper_bound)
    })
}

/// The bound that the duals give, as the pairs themselves give the other.
fn proved_bound(verified: Verified, conditions: &Conditions) -> f64 {
    if conditions.maximize { verified.upper_bound() } else { verified.lower_bound() }
}

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(InputError::new(complaint()).of_kind(ErrorKind::Rejected)) }
}
