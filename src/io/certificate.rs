//! The certificate file: a result, the question that it answers, and its proof.

use std::fmt::Write as _;

use metric_matching::Metric;
use metric_matching::exact::Certificate;
use metric_matching::graph::Pair;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::dataset::{Dataset, Items};
use super::error::{InputError, Result, counted};
use super::options::ReadOptions;

const FORMAT: &str = "metric-matching certificate";
const VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CertificateFile {
    format: String,
    version: u32,
    pub input: Input,
    pub pairs: Vec<Pair>,
    pub claim: Claim,
    /// Of the pairs and the proof. It shows damage, while only the proof shows truth.
    checksum: String,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Input {
    pub rows: usize,
    /// Of what was read, so that a new encoding or line end changes nothing.
    pub fingerprint: String,
    pub read_as: ReadOptions,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Claim {
    Solve {
        conditions: Conditions,
        weight: f64,
        lower_bound: f64,
        optimal: bool,
        duals: Box<Certificate>,
    },
    Overlap {
        /// The reach between points. Shapes have none.
        within: Option<f64>,
        barrier: Vec<usize>,
    },
}

/// The side conditions. The groups are part of the input.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Conditions {
    pub objective: Objective,
    pub leave_out: usize,
    pub max_distance: Option<f64>,
    pub forbid: Vec<Pair>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// The sum of the pairs' distances
    #[default]
    Total,
    /// The longest pair, and then the sum
    Bottleneck,
}

impl Conditions {
    /// The conditions in words, if there are any.
    pub fn describe(&self, dataset: &Dataset) -> Option<String> {
        let groups = dataset.groups.iter().flatten().max();
        let parts = [
            (self.objective == Objective::Bottleneck).then(|| "least longest pair".into()),
            (self.leave_out > 0).then(|| format!("leave out {}", self.leave_out)),
            self.max_distance.map(|distance| format!("no pair longer than {distance}")),
            (!self.forbid.is_empty()).then(|| counted(self.forbid.len(), "forbidden pair")),
            groups.map(|last| format!("pairs within {}", counted(last + 1, "group"))),
        ];
        parts.into_iter().flatten().reduce(|text, part| format!("{text}; {part}"))
    }
}

impl Input {
    pub fn new(dataset: &Dataset, options: &ReadOptions) -> Self {
        // The kind is stored as found, because the file's name may have had a say in it.
        let read_as = ReadOptions { input: Some(dataset.kind), ..options.clone() };
        Self { rows: dataset.items.len(), fingerprint: fingerprint(dataset), read_as }
    }
}

impl CertificateFile {
    pub fn new(input: Input, pairs: Vec<Pair>, claim: Claim) -> Self {
        let checksum = checksum(&pairs, &claim);
        Self { format: FORMAT.into(), version: VERSION, input, pairs, claim, checksum }
    }

    pub fn parse(text: &str) -> Result<Self> {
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
        if version != VERSION {
            let cause = format!("this certificate has version {version}, not {VERSION}");
            return Err(InputError::new(cause).advise("a later release may read it"));
        }
        serde_json::from_str(text).map_err(fault)
    }

    /// Whether the pairs and the proof are as they were written.
    pub fn is_intact(&self) -> bool {
        checksum(&self.pairs, &self.claim) == self.checksum
    }
}

/// Covers whole numbers only, since JSON writers spell fractions differently.
fn checksum(pairs: &[Pair], claim: &Claim) -> String {
    let text = match claim {
        Claim::Solve { duals, .. } => serde_json::to_vec(&(pairs, duals)),
        Claim::Overlap { barrier, .. } => serde_json::to_vec(&(pairs, barrier)),
    };
    hexadecimal(&Sha256::digest(text.expect("whole numbers always serialize")))
}

/// SHA-256 of the measure, the items, the ids and the groups. Version 1 fixes this layout.
fn fingerprint(dataset: &Dataset) -> String {
    let mut hash = Hash(Sha256::new());
    hash.text(&dataset.items.measure());
    hash.counts([dataset.items.len()]);
    match &dataset.items {
        Items::Points(rows, _) | Items::Balls(rows) | Items::Boxes(rows) => {
            hash.numbers(&rows.values)
        }
        Items::Texts(texts, _) => texts.iter().for_each(|text| hash.text(text)),
        Items::Cities(cities) => hash.numbers(cities.places.as_flattened()),
        Items::Polygons(polygons) => polygons.iter().for_each(|it| hash.numbers(it.as_flattened())),
        Items::Matrix(matrix) => {
            for b in 0..matrix.len() {
                hash.numbers(&(0..b).map(|a| matrix.distance(&a, &b)).collect::<Vec<_>>());
            }
        }
        Items::Graph { edges, .. } => {
            for edge in edges {
                hash.counts(<[usize; 2]>::from(edge.ends()));
                hash.numbers(&[edge.length()]);
            }
        }
    }
    dataset.ids.iter().flat_map(|ids| ids.iter()).for_each(|id| hash.text(id));
    hash.counts(dataset.groups.iter().flatten().copied());
    hexadecimal(&hash.0.finalize())
}

struct Hash(Sha256);

impl Hash {
    fn counts(&mut self, counts: impl IntoIterator<Item = usize>) {
        counts.into_iter().for_each(|count| self.0.update((count as u64).to_le_bytes()));
    }

    fn numbers(&mut self, values: &[f64]) {
        self.counts([values.len()]);
        values.iter().for_each(|value| self.0.update(value.to_le_bytes()));
    }

    fn text(&mut self, text: &str) {
        self.counts([text.len()]);
        self.0.update(text);
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}
