//! Results as CSV and JSON.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::Objective;
use crate::data::message::{Notice, Spelling};
use crate::data::solve::{Counts, ObjectiveName, Pairing, Stranded};
use crate::data::table::Labels;
use crate::graph::Pair;
use crate::study::{CrossMatch, Estimand};

/// A pairing. Its fields are those of the JSON object.
#[derive(Debug, Serialize)]
pub(crate) struct Report<'a> {
    pub(crate) points: usize,
    pub(crate) algorithm: &'a str,
    pub(crate) optimal: bool,
    #[serde(flatten)]
    pub(crate) weighed: Option<Weighed>,
    pub(crate) pairs: &'a [Pair],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) distances: Option<&'a [f64]>,
    #[serde(flatten)]
    pub(crate) plan: Option<Moved<'a>>,
    pub(crate) unmatched: &'a [usize],
    /// Only for two sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unmatched_other: Option<&'a [usize]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ids: Option<Ids<'a>>,
    /// Only if the second set's rows are counted by themselves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ids_other: Option<Ids<'a>>,
    /// The dataset's row for row 0 of the second set.
    #[serde(skip)]
    pub(crate) offset: usize,
    /// Along streets: for each pair, the rows of the streets from its first stop to its second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) paths: Option<Vec<Vec<u32>>>,
    /// Each pair again, with its treated row first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) arms: Option<&'a [Pair]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) arms_seed: Option<u64>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub(crate) no_partner: &'a [Stranded],
    /// Only once an estimand is set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) estimand: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) counts: Option<[Counts; 2]>,
    /// Of a propensity score.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub(crate) coefficients: &'a [(String, Option<f64>)],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cross_match: Option<CrossMatch>,
    #[serde(flatten)]
    said: Said,
}

/// What only a transport reports.
#[derive(Debug, Serialize)]
pub(crate) struct Moved<'a> {
    pub(crate) amounts: &'a [f64],
    pub(crate) moved: f64,
    pub(crate) wasserstein: f64,
    pub(crate) duals: Option<&'a [f64]>,
    pub(crate) duals_other: Option<&'a [f64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) destinations: Option<Vec<Vec<f64>>>,
}

/// A run of a dataset's ids.
#[derive(Debug, Clone)]
pub(crate) struct Ids<'a>(pub(super) &'a Labels, pub(super) Range<usize>);

impl Ids<'_> {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.1.clone().map(|row| self.0.get(row))
    }
}

impl Serialize for Ids<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

/// What an overlap does not report.
#[derive(Debug, Serialize)]
pub(crate) struct Weighed {
    metric: String,
    #[serde(with = "ObjectiveName")]
    objective: Objective,
    weight: f64,
    longest: f64,
    lower_bound: f64,
    /// Only under `maximize`.
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<f64>,
    guarantee: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) levels: Vec<Level>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Level {
    size: usize,
    rounds: usize,
    weight: f64,
    exact: bool,
}

/// The texts of the warnings, and every notice with its code.
#[derive(Debug, Serialize)]
pub(crate) struct Said {
    warnings: Vec<String>,
    notices: Vec<Value>,
}

impl Said {
    pub(crate) fn new(notices: [&[Notice]; 2], spell: Spelling<'_>) -> Self {
        let all = || notices.into_iter().flatten();
        let coded =
            |it: &Notice| json!({"code": it.code(), "level": it.level(), "text": it.worded(spell)});
        Self {
            warnings: all().filter(|it| it.is_warning()).map(|it| it.worded(spell)).collect(),
            notices: all().map(coded).collect(),
        }
    }
}

impl<'a> Report<'a> {
    pub(crate) fn new(pairing: &'a Pairing<'_>, spell: Spelling<'_>) -> Self {
        let dataset = pairing.dataset;
        let levels = pairing.matching().into_iter().flat_map(|it| it.levels());
        let levels = levels.map(|level| Level {
            size: level.size,
            rounds: level.rounds,
            weight: level.weight,
            exact: level.is_exact,
        });
        let weighed = pairing.figures().map(|figures| Weighed {
            metric: dataset.kind.measure(),
            objective: figures.conditions.objective,
            weight: figures.weight,
            longest: figures.longest,
            lower_bound: figures.lower_bound,
            upper_bound: figures.conditions.maximize.then_some(figures.upper_bound),
            guarantee: figures.guarantee,
            levels: levels.collect(),
        });
        let (offset, ids) = (dataset.offset(), dataset.ids.as_deref());
        let is_split = dataset.sets().is_some() && dataset.options().sides.is_none();
        Self {
            points: dataset.len(),
            algorithm: pairing.algorithm,
            optimal: pairing.figures().is_none_or(|it| it.is_optimal),
            weighed,
            pairs: pairing.pairs(),
            distances: pairing.distances(),
            unmatched: pairing.unmatched(),
            plan: pairing.transport().map(|found| Moved {
                amounts: found.amounts(),
                moved: found.moved(),
                wasserstein: found.wasserstein(dataset.options().power.unwrap_or(1.0)),
                duals: found.duals().map(|it| it[0]),
                duals_other: found.duals().map(|it| it[1]),
                destinations: dataset.destinations(found),
            }),
            unmatched_other: pairing.unmatched_other(),
            ids: ids.map(|it| Ids(it, 0..if is_split { offset } else { it.len() })),
            ids_other: ids.filter(|_| is_split).map(|it| Ids(it, offset..it.len())),
            offset,
            paths: pairing.paths.as_ref().zip(dataset.streets()).map(|((paths, _), all)| {
                paths
                    .iter()
                    .map(|path| path.iter().map(|&it| all.streets[it].row).collect())
                    .collect()
            }),
            arms: pairing.arms.as_ref().map(|it| &it.1[..]),
            arms_seed: pairing.arms.as_ref().map(|it| it.0),
            no_partner: &pairing.stranded,
            estimand: pairing.estimand.map(Estimand::name),
            counts: pairing.counts(),
            coefficients: &dataset.plan.coefficients,
            cross_match: pairing.cross_match,
            said: Said::new([dataset.notices(), pairing.notices()], spell),
        }
    }

    /// How many entries there are: the pairs, and then the unpaired rows of each set, unless masses move.
    pub(crate) fn len(&self) -> usize {
        let unpaired = self.unmatched.len() + self.unmatched_other.map_or(0, <[_]>::len);
        self.pairs.len() + if self.plan.is_some() { 0 } else { unpaired }
    }

    /// The two rows of an entry. An unpaired row of a second set comes second.
    pub(crate) fn ends(&self, entry: usize) -> [Option<usize>; 2] {
        let Some(at) = entry.checked_sub(self.pairs.len()) else {
            return <[usize; 2]>::from(self.pairs[entry]).map(Some);
        };
        let other =
            at.checked_sub(self.unmatched.len()).and_then(|it| self.unmatched_other?.get(it));
        [self.unmatched.get(at).copied(), other.copied()]
    }

    /// The id of the first or second end of an entry.
    pub(crate) fn id(&self, end: usize, row: usize) -> Option<&str> {
        self.ids.as_ref().map(|it| it.0.get(row + end * self.offset))
    }

    /// The arm of the first row of a pair, if arms were drawn. The second has the other.
    pub(crate) fn arm(&self, pair: usize) -> Option<&'static str> {
        let &(treated, control) = self.arms?.get(pair)?;
        Some(if treated < control { "treatment" } else { "control" })
    }

    pub(crate) fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        const ROWS_A_TASK: usize = 1 << 12;
        const ROWS_A_BATCH: usize = 1 << 16;
        let distance = if self.distances.is_some() { ",distance" } else { "" };
        let arm = self
            .arms
            .map(|_| ",arm_a")
            .or(self.plan.as_ref().map(|_| ",amount"))
            .unwrap_or_default();
        match self.ids {
            Some(_) => writeln!(out, "id_a,id_b{distance},row_a,row_b{arm}")?,
            None => writeln!(out, "row_a,row_b{distance}{arm}")?,
        }
        let rows = self.len();
        for batch in (0..rows).step_by(ROWS_A_BATCH) {
            let end = rows.min(batch + ROWS_A_BATCH);
            let format = |start: usize| {
                let mut text = Vec::with_capacity(40 * ROWS_A_TASK);
                (start..end.min(start + ROWS_A_TASK)).for_each(|row| self.push_row(row, &mut text));
                text
            };
            let texts: Vec<_> =
                (batch..end).into_par_iter().step_by(ROWS_A_TASK).map(format).collect();
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }

    fn push_row(&self, row: usize, text: &mut Vec<u8>) {
        let push_ends = |text: &mut Vec<u8>, by_id: bool| {
            for (end, row) in self.ends(row).into_iter().enumerate() {
                match (row, row.filter(|_| by_id).and_then(|it| self.id(end, it))) {
                    (_, Some(id)) => push_text(id, text),
                    (Some(row), None) => text.extend(itoa::Buffer::new().format(row).as_bytes()),
                    (None, None) => {}
                }
                text.push(b',');
            }
        };
        push_ends(text, true);
        if let Some(distances) = self.distances {
            distances.get(row).into_iter().for_each(|&distance| push_number(distance, text));
            text.push(b',');
        }
        if self.ids.is_some() {
            push_ends(text, false);
        }
        match (self.arms, &self.plan) {
            (Some(_), _) => text.extend(self.arm(row).unwrap_or_default().as_bytes()),
            (_, Some(plan)) => push_number(plan.amounts[row], text),
            _ => text.truncate(text.len() - 1),
        }
        text.push(b'\n');
    }
}

/// For what cannot be written of this result.
pub(super) fn refusal(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

pub(crate) fn write_json(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// The shortest digits that read back as the same number.
pub(crate) fn push_number(value: f64, text: &mut Vec<u8>) {
    let mut buffer = ryu::Buffer::new();
    let digits = buffer.format(value);
    text.extend(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
}

/// A CSV cell, which is empty if there is no number.
pub(crate) fn optional_number(value: Option<f64>) -> String {
    let mut digits = Vec::new();
    value.into_iter().for_each(|value| push_number(value, &mut digits));
    digits.into_iter().map(char::from).collect()
}

/// A CSV cell that a spreadsheet shows as text and never runs as a formula.
pub(crate) fn push_text(cell: &str, text: &mut Vec<u8>) {
    let is_formula = cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && !cell.parse::<f64>().is_ok_and(f64::is_finite);
    // A spreadsheet may also split at a semicolon or tab, and so start a new cell.
    let needs_quotes =
        cell.contains([',', '"', '\n', '\r', ';', '\t']) || cell.starts_with(['#', '`']);
    text.extend(needs_quotes.then_some(b'"'));
    text.extend(is_formula.then_some(b'\''));
    if needs_quotes {
        text.extend(cell.replace('"', "\"\"").as_bytes());
        text.push(b'"');
    } else {
        text.extend(cell.as_bytes());
    }
}
