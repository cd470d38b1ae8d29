//! Turns the eliminated matrix into the matching itself (section 3.3).
//!
//! By Rabin and Vazirani, an edge ij is in some perfect matching if the inverse of the Tutte
//! matrix is nonzero at (i, j). The inverse of a piece's small matrix is that part of the whole
//! inverse, so the paper's new eliminations at each level are not needed.
//!
//! Each piece is told which of the vertices that it passed on it must match. Its matrix on those
//! and its own pivots is always nonsingular.

use rayon::prelude::*;

use super::dissection::{Content, Dissection};
use super::elimination::{Front, Fronts};
use super::field::Residue;
use super::skew::Skew;
use crate::Result;
use crate::graph::NONE;
use crate::space::Watch;

enum Settlement {
    Pairs(Vec<[u32; 2]>),
    /// The vertices that each side must match.
    Duties([Vec<u32>; 2]),
}

/// The mate of each of `len` positions.
pub(super) fn recover(
    dissection: &Dissection,
    fronts: &Fronts,
    len: usize,
    watch: Watch<'_>,
) -> Result<Vec<u32>> {
    let mut mates = vec![NONE; len];
    let mut duties = vec![Vec::new()];
    for level in &dissection.levels {
        let settle = |(number, mut vertices): (usize, Vec<u32>)| {
            let piece = &dissection.pieces[number];
            vertices.extend(&fronts.of(number).pivots);
            vertices.sort_unstable();
            let row_of = |vertex| vertices.binary_search(&vertex).ok();
            let inverse = fronts.assemble(piece, vertices.len(), row_of).inverse(watch)?;
            match &piece.content {
                Content::Edges(edges) => {
                    match_leaf(edges, &vertices, inverse, watch).map(Settlement::Pairs)
                }
                Content::Sides(sides) => {
                    match_links(sides.map(|it| fronts.of(it)), &vertices, inverse, watch)
                        .map(Settlement::Duties)
                }
            }
        };
        let pieces = level.clone().into_par_iter().zip(std::mem::take(&mut duties));
        for outcome in pieces.map(settle).collect::<Result<Vec<_>>>()? {
            match outcome {
                Settlement::Duties(sides) => duties.extend(sides),
                Settlement::Pairs(pairs) => {
                    for [a, b] in pairs {
                        (mates[a as usize], mates[b as usize]) = (b, a);
                    }
                }
            }
        }
    }
    Ok(mates)
}

/// A perfect matching of `vertices`. Eliminating a chosen edge in the inverse gives the inverse
/// for the other vertices (Mucha and Sankowski).
fn match_leaf(
    edges: &[[u32; 2]],
    vertices: &[u32],
    mut inverse: Skew,
    watch: Watch<'_>,
) -> Result<Vec<[u32; 2]>> {
    let mut pairs = Vec::with_capacity(vertices.len() / 2);
    // One pass is enough, unless an entry was zero by chance.
    while 2 * pairs.len() < vertices.len() {
        let before = pairs.len();
        for edge in edges.iter().rev() {
            if let [Ok(i), Ok(j)] = edge.map(|end| vertices.binary_search(&end))
                && !inverse.get(i, j).is_zero()
            {
                watch.check()?;
                inverse.eliminate(i, j);
                pairs.push(*edge);
            }
        }
        assert!(pairs.len() > before, "a nonsingular Tutte matrix has an allowed edge");
    }
    Ok(pairs)
}

/// Shares `vertices` between two sides so that both sides' matrices are nonsingular.
///
/// That is matching the link of each split vertex v. In the inverse for the split graph, the
/// entry of the link and one copy is 1 plus the product of that copy's row with row v of
/// `inverse`. The two entries add up to 1, so at least one choice is allowed.
fn match_links(
    sides: [&Front; 2],
    vertices: &[u32],
    mut inverse: Skew,
    watch: Watch<'_>,
) -> Result<[Vec<u32>; 2]> {
    // For each side and vertex, the row of its copy, while it has one there.
    let mut copies = sides.map(|side| {
        vertices.iter().map(|it| side.passed_on.binary_search(it).ok()).collect::<Vec<_>>()
    });
    for v in 0..vertices.len() {
        let [Some(inner), Some(outer)] = [copies[0][v], copies[1][v]] else { continue };
        watch.check()?;
        let inverse_row = inverse.row(v);
        let link_to = |side: usize, copy: usize| {
            let entry = |it: &Option<usize>| {
                it.map_or(Residue::ZERO, |other| sides[side].complement.get(copy, other))
            };
            let row: Vec<Residue> = copies[side].iter().map(entry).collect();
            (side, Residue::ONE + Residue::dot(&row, &inverse_row), row)
        };
        let (side, entry, row) = Some(link_to(1, outer))
            .filter(|it| !it.1.is_zero())
            .unwrap_or_else(|| link_to(0, inner));
        // The link takes that copy. Removing its row and column is an update of rank two.
        inverse.add_wedge(-entry.inverse(), &inverse_row, &inverse.left_product(&row));
        copies[side][v] = None;
    }
    Ok(copies
        .map(|rows| vertices.iter().zip(rows).filter_map(|(&it, row)| row.map(|_| it)).collect()))
}
