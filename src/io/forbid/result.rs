//! This program's own results, in every format.

use serde::Deserialize;

use super::directory::Directory;
use crate::blocks::within;
use crate::data::message::{InputError, Result};
use crate::graph::Pair;
use crate::io::formats::geojson;
use crate::io::infer::dialect;

const KEYS: [&str; 4] = ["id_a", "id_b", "row_a", "row_b"];

/// Returns whether the text is a result, or several of them one after another.
pub(super) fn read_csv(text: &str, directory: &mut Directory<'_>) -> Result<bool> {
    let Ok(sheet) = dialect::split(text, None) else { return Ok(false) };
    let Some(header) = sheet.sample.first() else { return Ok(false) };
    let [id_a, id_b, Some(row_a), Some(row_b)] =
        KEYS.map(|key| header.iter().position(|it| it == key))
    else {
        return Ok(false);
    };
    for record in sheet.records() {
        let record = record?;
        let [a, b] = [(id_a, row_a), (id_b, row_b)]
            .map(|(id, row)| (id.map(|it| record.cell(it)), record.cell(row)));
        let is_unpaired = [a, b].iter().any(|it| it.1.is_empty() && it.0.is_none_or(str::is_empty));
        if a.1 != "row_a" && !is_unpaired {
            directory.add_result([a, b]);
        }
    }
    Ok(true)
}

pub(super) fn read_json(text: &str, directory: &mut Directory<'_>) -> Result<()> {
    #[derive(Deserialize)]
    struct Round {
        blocks: Vec<Vec<usize>>,
    }
    #[derive(Deserialize)]
    struct Report {
        pairs: Option<Vec<Pair>>,
        blocks: Option<Vec<Vec<usize>>>,
        rounds: Option<Vec<Round>>,
        ids: Option<Vec<String>>,
        ids_other: Option<Vec<String>>,
    }
    let complete = |report: Report| match report {
        Report { pairs: None, blocks: None, rounds: None, .. } => {
            Err(serde::de::Error::missing_field("pairs"))
        }
        _ => Ok(report),
    };
    let reports: serde_json::Result<Vec<Report>> = serde_json::Deserializer::from_str(text)
        .into_iter()
        .map(|it| it.and_then(complete))
        .collect();
    let error = match reports {
        Ok(reports) => {
            for Report { pairs, blocks, rounds, ids, ids_other } in reports {
                let blocks =
                    blocks.iter().chain(rounds.iter().flatten().map(|it| &it.blocks)).flatten();
                for (a, b) in pairs.into_iter().flatten().chain(blocks.flat_map(|it| within(it))) {
                    let rows = [(a, ids.as_ref()), (b, ids_other.as_ref().or(ids.as_ref()))]
                        .map(|(row, ids)| (ids.and_then(|it| it.get(row)), row.to_string()));
                    directory.add_result(
                        rows.each_ref().map(|(id, row)| (id.map(String::as_str), row.as_str())),
                    );
                }
            }
            return Ok(());
        }
        Err(error) => {
            InputError::new(format!("this JSON is not a result of metric-matching: {error}"))
        }
    };
    // Only what looks like GeoJSON should get that reader's errors, such as a lack of memory.
    if !text.contains("\"Feature") {
        return Err(error);
    }
    for feature in geojson::parse(text)?.0 {
        let [id_a, id_b, Some(row_a), Some(row_b)] =
            KEYS.map(|key| feature.property(key).map(geojson::cell))
        else {
            return Err(error);
        };
        if !row_a.is_empty() && !row_b.is_empty() {
            directory.add_result([(id_a.as_deref(), &row_a), (id_b.as_deref(), &row_b)]);
        }
    }
    Ok(())
}
