//! What ties a certificate to its input.

use sha2::{Digest, Sha256};

use crate::Metric;
use crate::data::dataset::{Dataset, Items, Kind, Pool, Shapes, Streets};
use crate::data::table::Rows;

/// SHA-256 of the measure, the items, the ids and the conditions. Version 1 fixes the layout of
/// what it knew, and later things add nothing unless they are there.
pub(super) fn fingerprint(dataset: &Dataset) -> String {
    let mut hash = Hasher(Sha256::new());
    hash.text(&dataset.kind.measure());
    hash.counts([dataset.kind.len()]);
    match &dataset.kind {
        Kind::OneSet(items) | Kind::TwoSets(Pool::Items(items), _) => hash.items(items),
        Kind::TwoSets(Pool::Costs(rows), _)
        | Kind::Shapes(Shapes::Balls(rows) | Shapes::Boxes(rows)) => hash.rows(rows),
        Kind::Shapes(Shapes::Polygons(all)) => {
            all.iter().for_each(|it| hash.numbers(it.as_flattened()))
        }
        Kind::Streets(all) => hash.streets(all),
    }
    dataset.ids.iter().flat_map(|ids| ids.iter()).for_each(|id| hash.text(id));
    for (_, labels, values) in dataset.restrictions.iter().filter_map(|it| it.rule.column()) {
        hash.counts(labels.iter().map(|&it| it as usize));
        if labels.is_empty() {
            hash.numbers(values);
        }
    }
    for (name, values) in [("unpaired costs", &dataset.unpaired_costs), ("masses", &dataset.masses)]
    {
        if let Some(values) = values {
            hash.text(name);
            hash.numbers(values);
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
    if let Some(sets) = dataset.sets() {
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

struct Hasher(Sha256);

impl Hasher {
    fn items(&mut self, items: &Items) {
        match items {
            Items::Points(rows, _) => self.rows(rows),
            Items::Texts(texts, _) => texts.iter().for_each(|text| self.text(text)),
            // The checker asks the measure again for every distance that the proof rests on.
            Items::Measured(..) => {}
            Items::Cities(cities) => self.numbers(cities.places.as_flattened()),
            Items::Matrix(matrix) | Items::PartialMatrix(matrix) => {
                for b in 0..matrix.len() {
                    self.numbers(&(0..b).map(|a| matrix.distance(&a, &b)).collect::<Vec<_>>());
                }
            }
            Items::Graph { edges, .. } => {
                for edge in edges {
                    self.counts(<[usize; 2]>::from(edge.ends()));
                    self.numbers(&[edge.length()]);
                }
            }
        }
    }

    fn streets(&mut self, all: &Streets) {
        self.counts([all.network.len].iter().chain(all.stops.iter().flatten()).copied());
        for street in &all.streets {
            self.counts(
                [street.ends[0], street.ends[1], street.row, street.is_required.into()]
                    .map(|it| it as usize),
            );
            // Lengths on the globe are rounded differently from one platform to the next.
            self.numbers(&[if all.is_in_km { 0.0 } else { street.length }]);
        }
        for geometry in all.geometry.iter().filter(|_| all.is_in_km) {
            [&geometry.places]
                .into_iter()
                .chain(&geometry.bends)
                .for_each(|it| self.numbers(it.as_flattened()));
        }
    }

    fn rows(&mut self, rows: &Rows) {
        self.counts([rows.values.len()]);
        rows.values.rows(rows.width).for_each(|row| self.more_numbers(&row));
    }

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
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
