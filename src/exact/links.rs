//! Edges between the clusters that nearest neighbours leave apart.
//!
//! Without them, far-apart clusters start from a very poor matching, and their duals overshoot.
//! The shortest links take long to find and pricing soon mends near ones, so these are guesses.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::tuning::{
    LINK_CHUNK, LINK_SAMPLE_ONE_IN, LINK_SEARCH_CLUSTERS, NEAR_CLUSTERS, SCATTERED_ONE_IN,
};
use crate::Space;
use crate::graph::{Components, Edge};
use crate::index::Index;
use crate::oracle::spanner::planar_delaunay_edges;
use crate::oracle::{Ties, connect, nearest_positions};

/// `radius` gives the distance within which an item's pairs are edges already.
pub(super) fn links(
    space: &Space<'_>,
    clusters: &Components,
    radius: impl Fn(usize) -> f64,
) -> Vec<Edge> {
    let largest = (0..clusters.count()).map(|it| clusters.size(it)).max().unwrap_or(0);
    if largest == space.len() {
        return Vec::new();
    }
    let is_scattered = largest < space.len() - space.len() / SCATTERED_ONE_IN;
    if is_scattered && let Some(mut edges) = planar_delaunay_edges(space) {
        edges.retain(|it| it.length >= radius(it.ends().0).max(radius(it.ends().1)));
        return edges;
    }
    let mut members = vec![Vec::new(); clusters.count()];
    (0..space.len()).for_each(|a| members[clusters.of(a)].push(a as u32));
    let mut edges = spanning_links(space, &members);
    if is_scattered && space.layout().is_some() {
        edges.extend(near_links(space, &members));
    }
    edges
}

fn spanning_links(space: &Space<'_>, clusters: &[Vec<u32>]) -> Vec<Edge> {
    let numbered = clusters.iter().enumerate();
    let sample =
        numbered.flat_map(|(at, it)| it.iter().step_by(LINK_SAMPLE_ONE_IN).map(move |&a| (a, at)));
    let mut sample: Vec<(u32, usize)> = sample.collect();
    sample.sort();
    let (mut sets, mut firsts) = (UnionFind::new(sample.len()), vec![None; clusters.len()]);
    for (at, &(_, cluster)) in (0..).zip(&sample) {
        sets.union(*firsts[cluster].get_or_insert(at), at);
    }
    let sample: Vec<u32> = sample.into_iter().map(|it| it.0).collect();
    let position = |at: u32| sample[at as usize] as usize;
    let links = connect(&space.select(&sample), &mut sets);
    links.iter().map(|it| Edge::new(position(it.low), position(it.high), it.length)).collect()
}

/// For clusters whose middle items are near, a pair found by going to the nearest item and back.
fn near_links(space: &Space<'_>, clusters: &[Vec<u32>]) -> Vec<Edge> {
    let middles: Vec<u32> = clusters.iter().map(|it| it[it.len() / 2]).collect();
    let (index, k) = (Index::new(&space.select(&middles)), NEAR_CLUSTERS.min(middles.len() - 1));
    let (mut near, mut distances) = (vec![0; k * middles.len()], vec![0.0; k * middles.len()]);
    nearest_positions(&index, k, Ties::FirstFound, None, &mut near, &mut distances);
    let cluster = |position: usize| index.order()[position] as usize;
    let mut pairs: Vec<(usize, usize)> = (near.iter().enumerate())
        .map(|(slot, &other)| (cluster(slot / k), cluster(other as usize)))
        .map(|(a, b)| (a.min(b), a.max(b)))
        .collect();
    pairs.sort_unstable();
    pairs.dedup();
    let most = LINK_SEARCH_CLUSTERS * space.len() / clusters.len();
    let nearest = |from: usize, cluster: usize| {
        let members = clusters[cluster].iter().step_by(clusters[cluster].len() / most + 1);
        let measured = members.map(|&it| (space.distance(from, it as usize), it as usize));
        measured.fold((f64::INFINITY, from), |best, it| if it.0 < best.0 { it } else { best })
    };
    let link = |&(own, other): &(usize, usize)| {
        let (_, b) = nearest(middles[own] as usize, other);
        let (length, a) = nearest(b, own);
        Edge::new(a, b, length)
    };
    pairs.par_iter().with_min_len(LINK_CHUNK).map(link).collect()
}
