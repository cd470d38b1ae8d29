//! What ties a certificate to its input.

use std::fmt::Write as _;

use sha2::{Digest, Sha256};

use crate::Metric;
use crate::data::dataset::Dataset;
use crate::data::items::Items;
use crate::problem::Rule;

/// SHA-256 of the measure, the items, the ids and the conditions. Version 1 fixes the layout of
/// what it knew, and later things add nothing unless they are there.
pub(super) fn fingerprint(dataset: &Dataset) -> String {
    let mut hash = Hash(Sha256::new());
    hash.text(&dataset.items.measure());
    hash.counts([dataset.items.len()]);
    match &dataset.items {
        Items::Points(rows, _) | Items::Balls(rows) | Items::Boxes(rows) | Items::Costs(rows) => {
            hash.counts([rows.values.len()]);
            rows.values.rows(rows.width).for_each(|row| hash.more_numbers(&row));
        }
        Items::Texts(texts, _) => texts.iter().for_each(|text| hash.text(text)),
        // The checker asks the measure again for every distance that the proof rests on.
        Items::Measured(..) => {}
        Items::Cities(cities) => hash.numbers(cities.places.as_flattened()),
        Items::Polygons(polygons) => polygons.iter().for_each(|it| hash.numbers(it.as_flattened())),
        Items::Matrix(matrix) | Items::PartialMatrix(matrix) => {
            for b in 0..matrix.len() {
                hash.numbers(&(0..b).map(|a| matrix.distance(&a, &b)).collect::<Vec<_>>());
            }
        }
        Items::Streets(all) => {
            hash.counts([all.network.len].iter().chain(all.stops.iter().flatten()).copied());
            for street in &all.streets {
                hash.counts(
                    [street.ends[0], street.ends[1], street.row, street.is_required.into()]
                        .map(|it| it as usize),
                );
                // Lengths on the globe are rounded differently from one platform to the next.
                hash.numbers(&[if all.is_in_km { 0.0 } else { street.length }]);
            }
            for geometry in all.geometry.iter().filter(|_| all.is_in_km) {
                [&geometry.places]
                    .into_iter()
                    .chain(&geometry.bends)
                    .for_each(|it| hash.numbers(it.as_flattened()));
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
    for restriction in &dataset.restrictions {
        match &restriction.rule {
            Rule::Groups(labels) | Rule::Apart(labels) => {
                hash.counts(labels.iter().map(|&it| it as usize))
            }
            Rule::Caliper(caliper) => hash.numbers(&caliper.values),
            // The certificate states these itself.
            Rule::MaxDistance(_) | Rule::Forbidden(_) | Rule::Filter(_) => {}
        }
    }
    for (name, indexes) in
        [("categories", &dataset.variables.categories), ("dropped", &dataset.kept.dropped)]
    {
        if !indexes.is_empty() {
            hash.text(name);
            hash.counts([indexes.len()].into_iter().chain(indexes.iter().copied()));
        }
    }
    if let Some(sets) = &dataset.sets {
        hash.text("sets");
        hash.counts(
            sets.is_first
                .iter()
                .map(|&it| it.into())
                .chain(sets.capacities.iter().flatten().copied()),
        );
    }
    hexadecimal(&hash.0.finalize())
}

struct Hash(Sha256);

impl Hash {
    fn counts(&mut self, counts: impl IntoIterator<Item = usize>) {
        counts.into_iter().for_each(|count| self.0.update((count as u64).to_le_bytes()));
    }

    fn numbers(&mut self, values: &[f64]) {
        self.counts([values.len()]);
        self.more_numbers(values);
    }

    fn more_numbers(&mut self, values: &[f64]) {
        values.iter().for_each(|value| self.0.update(value.to_le_bytes()));
    }

    fn text(&mut self, text: &str) {
        self.counts([text.len()]);
        self.0.update(text);
    }
}

pub(super) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}
