//! Symmetric instances in Reinelt's TSPLIB format.

use std::collections::HashMap;
use std::sync::Arc;

use super::text::filled_lines;
use crate::data::build::of_rows;
use crate::data::dataset::cities::{Cities, Cost, Site};
use crate::data::dataset::{Dataset, Items, Kind};
use crate::data::limits::{self, MATRIX_ROWS, ROWS};
use crate::data::message::{Code, InputError, Notices, Result, counted, quoted};
use crate::data::options::Symmetrize;
use crate::data::plan::Plan;
use crate::data::table::{Labels, Lines, Notation, Origin, Rows, mirror_agrees, whole_number};
use crate::space::DistanceMatrix;

/// Splits `KEY : value`, `KEY: value` and `KEY value`.
pub(crate) fn keyword(line: &str) -> (&str, &str) {
    let (key, value) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
    (key, value.trim_start_matches([':', ' ', '\t']))
}

/// A keyword's value, with the lines under it if it opens a section.
#[derive(Clone, Copy)]
struct Entry<'t> {
    line: usize,
    value: &'t str,
    body: &'t str,
}

impl<'t> Entry<'t> {
    fn word(self) -> String {
        self.value.split_whitespace().next().unwrap_or_default().to_ascii_uppercase()
    }

    fn rows(self) -> impl Iterator<Item = (usize, &'t str)> {
        filled_lines(self.body).map(move |(line, row)| (self.line + line, row))
    }
}

struct Entries<'t>(HashMap<String, Entry<'t>>);

impl<'t> Entries<'t> {
    fn split(text: &'t str) -> Result<Self> {
        let (mut entries, mut offset) = (HashMap::new(), 0);
        let mut section: Option<(String, usize)> = None;
        for (line, raw) in (1..).zip(text.split_inclusive('\n')) {
            offset += raw.len();
            let (key, value) = keyword(raw.trim());
            let is_key = key.starts_with(|c: char| c.is_ascii_alphabetic())
                && (section.is_none() || key.contains('_') || raw.contains(':'));
            if key.eq_ignore_ascii_case("EOF") {
                break;
            } else if is_key {
                let key = key.to_ascii_uppercase();
                section = key.ends_with("_SECTION").then(|| (key.clone(), offset));
                let is_repeated =
                    entries.insert(key.clone(), Entry { line, value, body: "" }).is_some();
                if is_repeated && (key == "DIMENSION" || key.contains('_')) {
                    return Err(InputError::at(line, format!("{} is given twice", quoted(&key))));
                }
            } else if let Some((name, start)) = &section
                && let Some(entry) = entries.get_mut(name)
            {
                entry.body = &text[*start..offset];
            }
        }
        Ok(Self(entries))
    }

    fn get(&self, key: &str) -> Option<Entry<'t>> {
        self.0.get(key).copied()
    }

    fn need(&self, key: &str) -> Result<Entry<'t>> {
        self.get(key).ok_or_else(|| InputError::new(format!("this TSPLIB file has no {key}")))
    }
}

pub(crate) fn read(text: &str, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let options = &plan.options;
    let entries = Entries::split(text)?;
    let stated = entries.need("DIMENSION")?;
    let len = whole_number(stated.line, &stated.word())?;
    ROWS.check_at(stated.line, len)?;
    if let Some(edges) = entries.get("EDGE_DATA_SECTION") {
        return Err(InputError::at(edges.line, "an EDGE_DATA_SECTION is not supported")
            .advise("give the graph as a weighted edge list"));
    }
    if let Some(fixed) = entries.get("FIXED_EDGES_SECTION") {
        notices.note(
            Code::SkippedLine,
            format!("the fixed edges from line {} bind tours, not pairs", fixed.line),
        );
    }
    let weight_type = entries.need("EDGE_WEIGHT_TYPE")?;
    let name = weight_type.word();
    if name == "EXPLICIT" {
        MATRIX_ROWS.check_at(stated.line, len)?;
        let items = Items::Matrix(read_weights(&entries, len, options.symmetrize)?);
        let display =
            entries.get("DISPLAY_DATA_SECTION").and_then(|it| read_nodes(it, len, 2).ok());
        let flatten = |places: Vec<Site>| places.iter().flat_map(|it| [it[0], it[1]]).collect();
        return Ok(Dataset {
            ids: Some(Arc::new(Labels::counting(len))),
            display: display.map(|(places, ..)| Rows::new(flatten(places), 2)),
            ..Dataset::new(plan, Kind::OneSet(items), "TSPLIB, with explicit weights")
        });
    }
    let cost = Cost::named(&name).ok_or_else(|| {
        InputError::at(weight_type.line, format!("{} is not a known distance", quoted(&name)))
    })?;
    let (places, ids, lines) =
        read_nodes(entries.need("NODE_COORD_SECTION")?, len, cost.dimension)?;
    let cities = Cities { places, cost };
    let kind = match options.metric {
        Some(metric) => {
            notices.note(
                Code::FileMetric,
                format!("the metric {metric} replaces the file's own {name}"),
            );
            of_rows(cities.coordinates(), None, metric)?
        }
        None => Kind::OneSet(Items::Cities(cities)),
    };
    Ok(Dataset {
        ids: Some(Arc::new(ids)),
        origin: Origin::Lines(lines),
        ..Dataset::new(plan, kind, "TSPLIB coordinates")
    })
}

fn read_nodes(
    section: Entry<'_>,
    len: usize,
    dimension: usize,
) -> Result<(Vec<Site>, Labels, Lines)> {
    /// Squares of differences stay finite up to here.
    const LARGEST: f64 = 1e150;
    let (mut places, mut ids, mut lines) = (Vec::new(), Labels::default(), Lines::default());
    for (line, row) in section.rows() {
        let mut words = row.split_whitespace();
        let (id, found) = (words.next().unwrap_or_default(), words.clone().count());
        if found != dimension {
            let cause = format!("a node needs its number and {dimension} coordinates, not {found}");
            return Err(InputError::at(line, cause));
        }
        let mut place = [0.0; 3];
        for (axis, word) in words.enumerate() {
            place[axis] = Notation::PLAIN.read(line, word).map_err(|it| it.in_column(axis + 2))?;
            if place[axis].abs() > LARGEST {
                return Err(InputError::at(
                    line,
                    format!("{word} is past the limit of {LARGEST:e}"),
                ));
            }
        }
        places.push(place);
        ids.push(id);
        lines.push(line);
    }
    if places.len() != len {
        let found = counted(places.len(), "node");
        return Err(InputError::at(
            section.line,
            format!("DIMENSION is {len}, but this section has {found}"),
        ));
    }
    Ok((places, ids, lines))
}

fn read_weights(
    entries: &Entries<'_>,
    len: usize,
    how: Option<Symmetrize>,
) -> Result<DistanceMatrix> {
    let format = entries.need("EDGE_WEIGHT_FORMAT")?;
    let layout = format.word();
    // Where the weight of `a < b` stands, and how many there are. One triangle by columns is
    // the other by rows.
    let below = len * len.saturating_sub(1) / 2;
    let (place, expected): (fn(usize, usize, usize) -> usize, _) = match layout.as_str() {
        "FULL_MATRIX" => (|a, b, len| a * len + b, len * len),
        "LOWER_ROW" | "UPPER_COL" => (|a, b, _| b * (b - 1) / 2 + a, below),
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => (|a, b, _| b * (b + 1) / 2 + a, below + len),
        "UPPER_ROW" | "LOWER_COL" => (|a, b, len| a * len + b - (a + 1) * (a + 2) / 2, below),
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => {
            (|a, b, len| a * len + b - a * (a + 1) / 2, below + len)
        }
        _ => {
            let cause = format!("{} is not a known matrix layout", quoted(&layout));
            return Err(InputError::at(format.line, cause));
        }
    };
    let section = entries.need("EDGE_WEIGHT_SECTION")?;
    let mut weights = Vec::new();
    for (line, row) in section.rows() {
        for word in row.split_whitespace() {
            let (weight, at) = (Notation::PLAIN.read(line, word)?, weights.len());
            if weight < 0.0 {
                return Err(InputError::at(line, format!("the weight {word} is negative")));
            }
            if layout == "FULL_MATRIX" && at < expected && at % len < at / len {
                let (a, b) = (at / len, at % len);
                let mirror = weights[b * len + a];
                if let Some(how) = how {
                    weights[b * len + a] = how.apply(mirror, weight);
                } else if !mirror_agrees(weight, mirror) {
                    let (a, b) = (a + 1, b + 1);
                    let cause = format!("node {a} to {b} is {weight}, but {b} to {a} is {mirror}");
                    return Err(
                        InputError::at(line, cause).advise("pass `symmetrize mean`, min or max")
                    );
                }
            }
            limits::reserve(&mut weights, 1)?;
            weights.push(weight);
        }
    }
    if weights.len() != expected {
        let found = weights.len();
        let cause =
            format!("{layout} needs {expected} weights for {len} nodes, but there are {found}");
        return Err(InputError::at(section.line, cause));
    }
    Ok(DistanceMatrix::from_fn(len, |a, b| weights[place(a, b, len)])?)
}
