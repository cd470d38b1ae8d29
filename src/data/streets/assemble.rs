//! From a listing of streets to a dataset.

use super::listing::Listing;
use super::network::Streets;
use super::street::Street;
use super::twins;
use crate::data::choices::InputKind;
use crate::data::dataset::Dataset;
use crate::data::error::Result;
use crate::data::items::Items;
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;
use crate::data::phrases::counted;
use crate::graph::Edge;
use crate::routes::Network;

impl Listing {
    pub(crate) fn into_dataset(
        mut self,
        read_as: &ReadOptions,
        source: &str,
        notices: &mut Notices,
    ) -> Result<Dataset> {
        if read_as.metric.is_some() && !self.has_lines && read_as.weighs_evidence() {
            notices.no_effect("metric", "on streets without a column of lines");
        }
        let mut read_as = read_as.clone();
        let kept = twins::merge(&mut self, &mut read_as, notices);
        let Self { streets, vertices, names, geometry, columns, is_in_km, .. } = self;
        let geometry = geometry.map(|it| it.select(&kept));
        let streets: Vec<Street> = kept.iter().map(|&it| streets[it]).collect();
        if let count @ 1.. = streets.iter().filter(|it| it.is_one_way).count() {
            notices.warn(format!(
                "every street is taken as two-way, although the input marks {count} as one-way"
            ));
        }
        let edges: Vec<Edge> = streets
            .iter()
            .map(|it| Edge::new(it.ends[0] as usize, it.ends[1] as usize, it.length))
            .collect();
        let description = format!(
            "{} between {}; {source}",
            counted(edges.len(), "street"),
            counted(vertices, "junction")
        );
        let (network, ids) = (Network::new(vertices, edges)?, names.clone());
        let streets = Streets {
            network,
            streets,
            geometry,
            names,
            columns,
            is_in_km,
            read_as: read_as.clone(),
            stops: None,
        };
        Ok(Dataset {
            ids,
            ..Dataset::new(
                &read_as,
                InputKind::Edges,
                Items::Streets(Box::new(streets)),
                description,
            )
        })
    }
}
