//! Nested dissection on the Tutte matrix (Theorem 3.2), which also finds W (Lemma 3.6).
//!
//! The paper eliminates in A Aᵀ to avoid pivoting. This works on A itself, whose separators are
//! thinner, and lets a row that has no pivot in its own piece wait for the parent's.

use rayon::prelude::*;

use super::dissection::{Content, Dissection, Piece};
use super::field::Residue;
use super::skew::{Skew, add_multiple};
use crate::Result;
use crate::random::SplitMix64;
use crate::space::Watch;

/// Any value would do. It is fixed so that runs repeat.
const SEED: u64 = 0x7475_7474_6531_3934;

/// What elimination made of one piece.
pub(super) struct Front {
    /// The vertices whose rows were eliminated here. They are in W.
    pub(super) pivots: Vec<u32>,
    /// The boundary and the vertices that wait, ascending.
    pub(super) passed_on: Vec<u32>,
    /// The Schur complement on `passed_on`.
    pub(super) complement: Skew,
}

/// The fronts by piece, which are made last to first.
pub(super) struct Fronts {
    reversed: Vec<Front>,
    len: usize,
}

pub(super) fn eliminate(dissection: &Dissection, watch: Watch<'_>) -> Result<Fronts> {
    let mut fronts = Fronts { reversed: Vec::new(), len: dissection.pieces.len() };
    for level in dissection.levels.iter().rev() {
        let pieces = dissection.pieces[level.clone()].par_iter().rev();
        let done: Result<Vec<Front>> =
            pieces.map(|it| eliminate_piece(it, &fronts, watch)).collect();
        fronts.reversed.extend(done?);
    }
    Ok(fronts)
}

impl Fronts {
    pub(super) fn of(&self, piece: usize) -> &Front {
        &self.reversed[self.len - 1 - piece]
    }

    /// The matrix of a piece before its elimination, on the vertices that `row_of` gives a row.
    ///
    /// Eliminating a link together with one copy of its vertex just adds that copy's row and
    /// column to the other's. So the matrix of an inner piece is the sum of its sides' complements.
    pub(super) fn assemble(
        &self,
        piece: &Piece,
        len: usize,
        row_of: impl Fn(u32) -> Option<usize>,
    ) -> Skew {
        let mut matrix = Skew::zero(len);
        match &piece.content {
            Content::Edges(edges) => {
                for &[a, b] in edges {
                    if let (Some(i), Some(j)) = (row_of(a), row_of(b)) {
                        let mut random = SplitMix64(SEED ^ (u64::from(a) << 32 | u64::from(b)));
                        matrix.add(i, j, Residue::nonzero(random.next()));
                    }
                }
            }
            Content::Sides(sides) => {
                for front in sides.map(|side| self.of(side)) {
                    let place = |(from, &vertex)| Some((from, row_of(vertex)?));
                    let places = front.passed_on.iter().enumerate().filter_map(place);
                    matrix.add_part(&front.complement, &places.collect::<Vec<_>>());
                }
            }
        }
        matrix
    }
}

fn eliminate_piece(piece: &Piece, fronts: &Fronts, watch: Watch<'_>) -> Result<Front> {
    let boundary = &piece.boundary[..];
    let mut interior = match &piece.content {
        Content::Edges(edges) => edges.as_flattened().to_vec(),
        Content::Sides(sides) => sides.map(|side| &fronts.of(side).passed_on[..]).concat(),
    };
    interior.sort_unstable();
    interior.dedup();
    interior.retain(|vertex| boundary.binary_search(vertex).is_err());
    // The interior comes last, where eliminated rows cost nothing.
    let vertices = [boundary, &interior].concat();
    let row_of = |vertex| {
        let in_interior = |_| interior.binary_search(&vertex).map(|at| boundary.len() + at);
        boundary.binary_search(&vertex).or_else(in_interior).ok()
    };
    let mut matrix = fronts.assemble(piece, vertices.len(), row_of);

    let (mut pivots, mut waiting) = (Vec::new(), Vec::new());
    let mut rows: Vec<usize> = (boundary.len()..vertices.len()).collect();
    while let Some(i) = rows.pop() {
        // A row that is zero throughout the interior stays so in later steps.
        let Some(partner) = rows.iter().rposition(|&j| !matrix.get(i, j).is_zero()) else {
            waiting.push(i);
            continue;
        };
        let j = rows.remove(partner);
        watch.check()?;
        matrix.eliminate(i, j);
        pivots.extend([vertices[i], vertices[j]]);
    }
    keep_independent(&mut waiting, &matrix, boundary.len());

    let mut kept: Vec<usize> = (0..boundary.len()).chain(waiting).collect();
    kept.sort_unstable_by_key(|&row| vertices[row]);
    let mut complement = Skew::zero(kept.len());
    complement.add_part(&matrix, &kept.iter().copied().zip(0..).collect::<Vec<_>>());
    Ok(Front { pivots, passed_on: kept.iter().map(|&row| vertices[row]).collect(), complement })
}

/// Cuts `rows`, which are zero beyond `width`, down to a basis. The others add nothing to the
/// rank, so their vertices stay unmatched, and no more rows wait than the boundary has.
fn keep_independent(rows: &mut Vec<usize>, matrix: &Skew, width: usize) {
    // Each reduced row, the column of its first entry, and minus that entry's inverse.
    let mut basis: Vec<(Vec<Residue>, usize, Residue)> = Vec::new();
    rows.retain(|&i| {
        let mut row: Vec<Residue> = (0..width).map(|j| matrix.get(i, j)).collect();
        for (other, column, scale) in &basis {
            let factor = row[*column] * *scale;
            add_multiple(&mut row, factor, other);
        }
        let Some(column) = row.iter().position(|entry| !entry.is_zero()) else { return false };
        let scale = -row[column].inverse();
        basis.push((row, column, scale));
        true
    });
}
