//! Checks what a certificate claims.

use std::fmt;
use std::io::{self, Write};

use super::file::{CertificateFile, Claim};
use super::readings;
use crate::data::conditions::Conditions;
use crate::data::dataset::Dataset;
use crate::data::error::{ErrorKind, InputError, Result};
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;
use crate::data::pairing::overlap_headline;
use crate::data::phrases::{counted, readable};
use crate::exact::Verified;
use crate::graph::Pair;
use crate::io::file::File;
use crate::io::report::Report;
use crate::io::{svg, text};
use crate::{Matcher, Objective};

/// What a valid certificate proves. Its `Display` says so in a line.
#[derive(Debug)]
pub struct Verdict {
    dataset: Dataset,
    file: CertificateFile,
    verified: Option<Verified>,
}

impl Verdict {
    /// Whether the pairs are proved the best possible, and not just within a bound.
    pub fn is_optimal(&self) -> bool {
        self.verified.is_none_or(|it| it.is_optimal())
    }

    /// The pairs, by row.
    pub fn pairs(&self) -> &[Pair] {
        &self.file.pairs
    }

    /// The total and its proved bound. An overlap has neither.
    pub fn verified(&self) -> Option<Verified> {
        self.verified
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_maximum(&self) -> bool {
        matches!(&self.file.claim, Claim::Solve { conditions, .. } if conditions.maximize)
    }

    /// The input, as it was read to fit the certificate.
    pub fn dataset(&self) -> &Dataset {
        &self.dataset
    }

    /// Every option of that reading, skipped lines included, each written by `spell` as in
    /// [`Notice::worded`](crate::data::Notice::worded).
    pub fn reading(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        self.dataset.read_as.worded(&spell)
    }

    /// The side conditions in words, if there are any.
    pub fn conditions(&self) -> Option<String> {
        match &self.file.claim {
            Claim::Solve { conditions, .. } => conditions.describe(&self.dataset),
            Claim::Overlap { .. } => None,
        }
    }

    /// Draws the items and their pairs.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        let mut is_paired = vec![false; self.dataset.len()];
        self.pairs().iter().for_each(|&(a, b)| (is_paired[a], is_paired[b]) = (true, true));
        let unmatched: Vec<usize> = (0..is_paired.len()).filter(|&row| !is_paired[row]).collect();
        let report = Report {
            pairs: self.pairs(),
            unmatched: &unmatched,
            ids: self.dataset.ids.as_deref(),
            ..Report::default()
        };
        svg::draw(&self.dataset, &report, &self.to_string(), &mut out)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.pairs().len();
        match (&self.file.claim, self.verified) {
            (Claim::Overlap { within, .. }, _) => f.write_str(&overlap_headline(count, *within)),
            (Claim::Solve { .. }, None) => f.write_str(&counted(count, "pair")),
            (Claim::Solve { conditions, .. }, Some(verified)) => {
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

pub(crate) fn verify(input: &File, certificate: File, renamed: &ReadOptions) -> Result<Verdict> {
    let text = text::decode(certificate.bytes, None, &mut Notices::default());
    let file = text
        .and_then(|it| CertificateFile::parse(&it))
        .map_err(|it| it.in_file(certificate.name.as_deref()))?;
    let dataset = readings::find(input, &file.input, renamed)?;
    // Whatever is wrong with the options here is wrong in the certificate.
    let blame = |error: InputError| {
        if error.kind() == ErrorKind::Usage { error.of_kind(ErrorKind::Rejected) } else { error }
    };
    let verified = check(&file, &dataset).map_err(blame)?;
    require(file.is_intact(), || "its pairs or proof differ from its checksum".into())?;
    Ok(Verdict { dataset, file, verified })
}

/// Returns the weight and bound, if the claim has them.
fn check(file: &CertificateFile, dataset: &Dataset) -> Result<Option<Verified>> {
    match &file.claim {
        Claim::Overlap { within, barrier } => {
            dataset.check_overlap(*within, &file.pairs, barrier).map(|()| None)
        }
        Claim::Solve { conditions, weight, lower_bound, upper_bound, optimal, duals } => {
            let matcher = conditions.impose(Matcher::new(), dataset)?;
            let pairs = dataset.paired_items(&file.pairs)?;
            let outcome = dataset
                .with_source(false, &mut Notices::default(), |it| matcher.check(it, &pairs, duals));
            let verified = outcome.map_err(|error| dataset.locate(error))?;
            let bounds = [*lower_bound, upper_bound.unwrap_or(f64::INFINITY)];
            let costs = conditions.unpaired_cost.unwrap_or(0.0)
                * (dataset.items.len() - 2 * pairs.len()) as f64;
            check_figures(verified, conditions, *weight, bounds, costs, *optimal)
                .map(|()| Some(verified))
        }
    }
}

/// `costs` are those of the unpaired rows, which share in the rounding of a bound.
fn check_figures(
    verified: Verified,
    conditions: &Conditions,
    weight: f64,
    [lower_bound, upper_bound]: [f64; 2],
    costs: f64,
    optimal: bool,
) -> Result<()> {
    let (total, bound) =
        (readable(verified.weight()), readable(proved_bound(verified, conditions)));
    let slack = |claimed: f64| 1e-8 * claimed.abs();
    require((verified.weight() - weight).abs() <= slack(weight), || {
        format!("its pairs weigh {total}, not {}", readable(weight))
    })?;
    require(verified.is_optimal() || !optimal, || {
        format!("its duals prove a bound of {bound}, but not that the pairs are optimal")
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
    require(low >= lower_bound - slack(lower_bound.abs() + costs), || refusal(lower_bound))?;
    require(high <= upper_bound + slack(upper_bound.abs() + costs), || refusal(upper_bound))
}

/// The bound that the duals give, as the pairs themselves give the other.
fn proved_bound(verified: Verified, conditions: &Conditions) -> f64 {
    if conditions.maximize { verified.upper_bound() } else { verified.lower_bound() }
}

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(InputError::new(complaint()).of_kind(ErrorKind::Rejected)) }
}
