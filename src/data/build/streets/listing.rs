//! The streets of a file, as its reader hands them over.

use std::sync::Arc;

use super::twins::Twins;
use crate::data::dataset::{Dataset, Geometry, Kind, Street, Streets};
use crate::data::message::{Code, Notices, Result, counted};
use crate::data::options::Listed;
use crate::data::plan::Plan;
use crate::data::table::{Column, Labels};
use crate::graph::Edge;
use crate::routes::Network;

/// What a reader has found, before streets that are listed twice become one.
#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) streets: Vec<Street>,
    pub(crate) vertices: usize,
    /// Without any, a vertex is known by its number.
    pub(crate) names: Option<Arc<Labels>>,
    /// Whether the format lists each direction by itself.
    pub(crate) is_directed: bool,
    /// Whether the source declares itself directed. Files in such formats are often undirected.
    pub(crate) is_declared_directed: bool,
    pub(crate) geometry: Option<Geometry>,
    /// The user's other columns, by row.
    pub(crate) columns: Vec<(String, Column)>,
    pub(crate) is_in_km: bool,
    /// Whether the streets came with their shapes, which is all that a metric is for.
    pub(crate) has_lines: bool,
    /// By row, whether it is marked as having a direction. Two such may still be one street.
    pub(crate) directed: Vec<bool>,
    /// Where the streets were found, in words.
    pub(crate) source: String,
}

impl Listing {
    /// Makes one street of each two twins, if the plan says that they are listed twice.
    pub(crate) fn into_dataset(
        self,
        twins: &Twins,
        plan: &Plan,
        notices: &mut Notices,
    ) -> Result<Dataset> {
        let Self { mut streets, vertices, names, columns, is_in_km, .. } = self;
        let options = &plan.options;
        let is_twice = options.listed == Some(Listed::Twice);

        let (mut stays, mut has_twin) = (vec![true; streets.len()], vec![false; streets.len()]);
        for &[first, second] in twins.pairs.iter().filter(|_| is_twice) {
            let (Street { length, is_required, .. }, street) =
                (streets[second], &mut streets[first]);
            street.length =
                options.symmetrize.map_or(street.length, |how| how.apply(street.length, length));
            street.is_required |= is_required;
            (has_twin[first], stays[second]) = (true, false);
        }
        // Where nearly all have a way back, one that lacks it is one-way.
        let is_telling = is_twice
            && self.is_directed
            && (self.is_declared_directed || 4 * twins.pairs.len() > streets.len());
        let is_one_way = |&&at: &&usize| {
            let Street { ends: [a, b], row, is_one_way, .. } = streets[at];
            let is_marked = is_telling || self.directed.get(row as usize) == Some(&true);
            is_one_way || (is_marked && !has_twin[at] && a != b)
        };
        let kept: Vec<usize> = (0..stays.len()).filter(|&it| stays[it]).collect();
        if let count @ 1.. = kept.iter().filter(is_one_way).count() {
            let text = format!(
                "every street is taken as two-way, although the input marks {count} as one-way"
            );
            notices.warn(Code::OneWay, text);
        }
        let streets: Vec<Street> = kept.iter().map(|&it| streets[it]).collect();
        let edges =
            streets.iter().map(|it| Edge::new(it.ends[0] as usize, it.ends[1] as usize, it.length));
        let (network, ids) = (Network::new(vertices, edges.collect::<Vec<_>>())?, names.clone());
        let description = format!(
            "{} between {}; {}",
            counted(streets.len(), "street"),
            counted(vertices, "junction"),
            self.source
        );
        let (geometry, has_marks) =
            (self.geometry.map(|it| it.select(&kept)), options.required.is_some());
        let streets = Streets {
            network,
            streets,
            geometry,
            names,
            columns,
            is_in_km,
            has_marks,
            stops: None,
        };
        Ok(Dataset { ids, ..Dataset::new(plan, Kind::Streets(Box::new(streets)), description) })
    }
}
