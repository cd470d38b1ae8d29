//! A picture of a pairing.
//!
//! A [`Figure`] places the items in the plane and says how. `draw` turns it into SVG.

pub(crate) mod balance;
mod draw;
mod figure;
mod flatten;
mod ink;
mod map;
pub(crate) mod scores;
mod spot;
pub(crate) mod streets;

use std::io::{self, Write};

use crate::data::dataset::Dataset;
use crate::graph::Pair;
use draw::Marks;
use figure::Figure;

pub(crate) use self::ink::escaped;

/// What is drawn of a result.
#[derive(Debug, Default)]
pub(crate) struct Sketch {
    pub(crate) pairs: Vec<Pair>,
    /// For stops on streets, the edges of each pair.
    pub(crate) paths: Vec<Vec<usize>>,
    /// For a transport, what each pair carries.
    pub(crate) amounts: Vec<f64>,
    pub(crate) title: String,
}

/// Rows that are set aside have no place, and are not drawn.
pub(crate) fn draw(
    dataset: &Dataset,
    Sketch { pairs, paths, amounts, title }: &Sketch,
    out: &mut impl Write,
) -> io::Result<()> {
    if let Some(streets) = dataset.streets() {
        return streets::draw_paths(dataset, streets, (pairs, paths), title, out);
    }
    let (kept, len) = (&dataset.kept, dataset.kind.len());
    let pairs: Vec<Pair> =
        pairs.iter().filter_map(|&pair| kept.items_of(dataset.rows_of(pair))).collect();
    let mut is_paired = vec![false; len];
    pairs.iter().for_each(|&(a, b)| (is_paired[a], is_paired[b]) = (true, true));
    let unmatched: Vec<usize> = (0..len).filter(|&item| !is_paired[item]).collect();
    let sets = dataset
        .sets()
        .map(|it| ((0..len).map(|item| it.is_first[kept.row(item)]).collect(), &it.names));
    let offset = dataset.offset();
    let label = |item: usize| {
        let row = kept.row(item);
        dataset
            .id(row)
            .map_or_else(|| row.checked_sub(offset).unwrap_or(row).to_string(), Into::into)
    };
    Figure::new(dataset).draw(&Marks { pairs, amounts, unmatched, sets, label: &label }, title, out)
}

/// Draws the items alone.
#[cfg(feature = "cli")]
pub(crate) fn draw_items(dataset: &Dataset, title: &str, out: &mut impl Write) -> io::Result<()> {
    let marks = Marks {
        pairs: Vec::new(),
        amounts: &[],
        unmatched: Vec::new(),
        sets: None,
        label: &|item| item.to_string(),
    };
    Figure::new(dataset).draw(&marks, title, out)
}
