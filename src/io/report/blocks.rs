//! Blocks as CSV, JSON and GeoJSON, and the balance of their arms.

use std::io::{self, Write};

use geojson::{GeometryValue, JsonObject};
use serde::Serialize;
use serde_json::json;

use super::map::{position, write_features};
use super::pairs::{Ids, Said, push_text, refusal, write_json};
use super::study::{BALANCE_HEADER, balance_lines};
use super::svg;
use super::write::{NO_COVARIATES, NO_PLACES};
use crate::blocks::Round;
use crate::data::message::Spelling;
use crate::data::options::Format;
use crate::data::solve::Blocking;

/// Its fields are those of the JSON object.
#[derive(Serialize)]
pub(crate) struct BlocksReport<'a> {
    points: usize,
    metric: String,
    size: usize,
    optimal: bool,
    weight: f64,
    lower_bound: f64,
    upper_bound: f64,
    #[serde(flatten)]
    only: Option<Seated<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds: Option<Vec<Weighed<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeats: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ids: Option<Ids<'a>>,
    /// Counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    arms: Option<Vec<Vec<usize>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    arms_seed: Option<u64>,
    #[serde(flatten)]
    said: Said,
}

#[derive(Serialize)]
struct Seated<'a> {
    blocks: &'a [Vec<usize>],
    unmatched: &'a [usize],
}

#[derive(Serialize)]
struct Weighed<'a> {
    weight: f64,
    #[serde(flatten)]
    seated: Seated<'a>,
}

/// One row in one round. Rounds, blocks and arms are counted from 1.
struct Member {
    round: usize,
    block: Option<usize>,
    row: usize,
    arm: Option<usize>,
}

impl<'a> BlocksReport<'a> {
    pub(crate) fn new(blocking: &'a Blocking<'_>, spell: Spelling<'_>) -> Self {
        let Blocking { dataset, found, has_rounds, arms, .. } = blocking;
        let seated = |it: &'a Round| Seated { blocks: it.blocks(), unmatched: it.unmatched() };
        Self {
            points: dataset.len(),
            metric: dataset.kind.measure(),
            size: blocking.design.size,
            optimal: found.is_optimal(),
            weight: found.weight(),
            lower_bound: found.lower_bound(),
            upper_bound: found.upper_bound(),
            only: (!has_rounds).then(|| seated(&found.rounds()[0])),
            rounds: has_rounds.then(|| {
                found
                    .rounds()
                    .iter()
                    .map(|it| Weighed { weight: it.weight(), seated: seated(it) })
                    .collect()
            }),
            repeats: has_rounds.then_some(found.repeats()),
            ids: dataset.ids.as_deref().map(|it| Ids(it, 0..it.len())),
            arms: arms
                .as_ref()
                .map(|it| it.1.iter().map(|it| it.iter().map(|arm| arm + 1).collect()).collect()),
            arms_seed: arms.as_ref().map(|it| it.0),
            said: Said::new([dataset.notices(), &blocking.notices.0], spell),
        }
    }
}

impl Blocking<'_> {
    fn members(&self) -> impl Iterator<Item = Member> {
        (1..).zip(self.found.rounds()).flat_map(move |(round, own)| {
            let seated = own.blocks().iter().enumerate().flat_map(move |(block, rows)| {
                let arm = move |at: usize| self.arms.as_ref().map(|it| it.1[block][at] + 1);
                rows.iter().enumerate().map(move |(at, &row)| Member {
                    round,
                    block: Some(block + 1),
                    row,
                    arm: arm(at),
                })
            });
            seated.chain(own.unmatched().iter().map(move |&row| Member {
                round,
                block: None,
                row,
                arm: None,
            }))
        })
    }

    pub(crate) fn write(
        &self,
        format: Format,
        spell: Spelling<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match format {
            Format::Csv => self.write_csv(out),
            Format::Json => write_json(&BlocksReport::new(self, spell), out),
            Format::GeoJson => self.write_map(out),
        }
    }

    fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let (has_ids, has_arms, mut id) =
            (self.dataset.ids.is_some(), self.arms.is_some(), Vec::new());
        let [round, name, arm] =
            [("round,", self.has_rounds), ("id,", has_ids), (",arm", has_arms)]
                .map(|it| if it.1 { it.0 } else { "" });
        writeln!(out, "{round}block,{name}row{arm}")?;
        let cell = |value: Option<usize>| value.map_or(String::new(), |it| it.to_string());
        for Member { round, block, row, arm } in self.members() {
            self.has_rounds.then(|| write!(out, "{round},")).transpose()?;
            write!(out, "{},", cell(block))?;
            if let Some(own) = self.dataset.id(row) {
                id.clear();
                push_text(own, &mut id);
                id.push(b',');
                out.write_all(&id)?;
            }
            writeln!(out, "{row}{}{}", if has_arms { "," } else { "" }, cell(arm))?;
        }
        Ok(())
    }

    fn write_map(&self, out: &mut impl Write) -> io::Result<()> {
        let (dataset, places) =
            (self.dataset, self.dataset.places().ok_or_else(|| refusal(NO_PLACES))?);
        let feature = |Member { round, block, row, arm }| {
            let mut properties =
                JsonObject::from_iter([("block".into(), json!(block)), ("row".into(), json!(row))]);
            properties.extend(self.has_rounds.then(|| ("round".into(), json!(round))));
            properties.extend(dataset.id(row).map(|it| ("id".into(), json!(it))));
            properties.extend(self.arms.as_ref().map(|_| ("arm".into(), json!(arm))));
            let place = dataset.kept.item(row).and_then(|it| places.row(it).first_chunk().copied());
            (place.map(position).map(GeometryValue::new_point), properties)
        };
        write_features(self.members().map(feature), out)
    }

    /// Of the first round.
    pub(crate) fn sketch(&self) -> svg::Sketch {
        let title =
            format!("{self}{}", if self.design.rounds > 1 { "; round 1 is drawn" } else { "" });
        svg::Sketch {
            pairs: Self::drawn_pairs(self.found.blocks()),
            title,
            ..svg::Sketch::default()
        }
    }

    /// The table of two arms, for every two, with their numbers at the end.
    pub(crate) fn write_balance(&self, out: &mut impl Write) -> io::Result<()> {
        if self.arms.is_none() || self.dataset.records.covariates.is_empty() {
            return Err(refusal(NO_COVARIATES));
        }
        writeln!(out, "{BALANCE_HEADER},arm_first,arm_second")?;
        for ((a, b), study) in self.comparisons() {
            let weighted = study.of(self.dataset).map_err(|it| refusal(&it.to_string()))?;
            out.write_all(&balance_lines(&weighted, &format!(",{},{}", a + 1, b + 1))?)?;
        }
        Ok(())
    }

    /// Plots the two arms that differ most in some column.
    pub(crate) fn write_balance_svg(&self, out: &mut impl Write) -> io::Result<()> {
        let comparisons = self.comparisons();
        let weighted = comparisons.iter().filter_map(|(_, study)| study.of(self.dataset).ok());
        let ranked = weighted.map(|it| {
            (it.balance().iter().map(|it| it.after.difference.abs()).fold(0.0, f64::max), it)
        });
        svg::balance::draw(
            &ranked.max_by(|a, b| a.0.total_cmp(&b.0)).ok_or_else(|| refusal(NO_COVARIATES))?.1,
            out,
        )
    }
}
