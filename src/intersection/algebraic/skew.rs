//! Dense skew-symmetric matrices. Their diagonal is zero, so pivots are 2 × 2 blocks.

use std::cmp::Ordering;

use multiversion::multiversion;

use super::field::Residue;
use crate::Result;
use crate::space::Watch;

pub(super) struct Skew {
    len: usize,
    /// The entries left of the diagonal, row after row.
    lower: Vec<Residue>,
}

fn start(row: usize) -> usize {
    row * row.saturating_sub(1) / 2
}

impl Skew {
    pub(super) fn zero(len: usize) -> Self {
        Self { len, lower: vec![Residue::ZERO; start(len)] }
    }

    pub(super) fn get(&self, i: usize, j: usize) -> Residue {
        match i.cmp(&j) {
            Ordering::Greater => self.lower[start(i) + j],
            Ordering::Less => -self.lower[start(j) + i],
            Ordering::Equal => Residue::ZERO,
        }
    }

    /// Adds `value` at (i, j), off the diagonal, and subtracts it at (j, i).
    pub(super) fn add(&mut self, i: usize, j: usize, value: Residue) {
        let (at, value) = if i > j { (start(i) + j, value) } else { (start(j) + i, -value) };
        self.lower[at] = self.lower[at] + value;
    }

    /// Adds a principal submatrix of `other`. Each of `places` is a row there, and its row here.
    pub(super) fn add_part(&mut self, other: &Self, places: &[(usize, usize)]) {
        for (count, &(from_i, i)) in places.iter().enumerate() {
            for &(from_j, j) in &places[..count] {
                self.add(i, j, other.get(from_i, from_j));
            }
        }
    }

    pub(super) fn row(&self, i: usize) -> Vec<Residue> {
        (0..self.len).map(|j| self.get(i, j)).collect()
    }

    /// The row vector `vector` times the matrix.
    pub(super) fn left_product(&self, vector: &[Residue]) -> Vec<Residue> {
        left_product(&self.lower, vector)
    }

    /// Adds `scale` · (a bᵀ − b aᵀ).
    pub(super) fn add_wedge(&mut self, scale: Residue, a: &[Residue], b: &[Residue]) {
        add_wedge(&mut self.lower, scale, a, b);
    }

    /// Gaussian elimination on the nonzero entry (i, j). Both rows become zero, and the rest
    /// becomes the Schur complement. Zero rows at the end cost nothing in later steps.
    pub(super) fn eliminate(&mut self, i: usize, j: usize) {
        self.add_wedge(self.get(i, j).inverse(), &self.row(j), &self.row(i));
    }

    /// The inverse of a nonsingular matrix, by Gauss–Jordan exchanges in place.
    pub(super) fn inverse(mut self, watch: Watch<'_>) -> Result<Self> {
        let mut left: Vec<usize> = (0..self.len).collect();
        while let Some(i) = left.pop() {
            watch.check()?;
            let partner = left.iter().rposition(|&j| !self.get(i, j).is_zero());
            let j = left.remove(partner.expect("elimination showed the matrix to be nonsingular"));
            // With these two entries, elimination's update also writes the exchanged rows.
            let (mut row_i, mut row_j) = (self.row(i), self.row(j));
            (row_i[i], row_j[j]) = (-Residue::ONE, -Residue::ONE);
            self.add_wedge(self.get(i, j).inverse(), &row_j, &row_i);
        }
        Ok(self)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn left_product(lower: &[Residue], vector: &[Residue]) -> Vec<Residue> {
    let mut product = vec![Residue::ZERO; vector.len()];
    for (i, &factor) in vector.iter().enumerate() {
        let row = &lower[start(i)..][..i];
        product[i] = -Residue::dot(row, vector);
        add_multiple(&mut product, factor, row);
    }
    product
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn add_wedge(lower: &mut [Residue], scale: Residue, a: &[Residue], b: &[Residue]) {
    for i in (0..a.len()).filter(|&i| !(a[i].is_zero() && b[i].is_zero())) {
        let (of_b, of_a) = (scale * a[i], -(scale * b[i]));
        for ((entry, &a), &b) in lower[start(i)..][..i].iter_mut().zip(a).zip(b) {
            *entry = entry.plus_products([of_b, b], [of_a, a]);
        }
    }
}

/// Adds `factor` · `source` to the start of `target`.
#[inline(always)]
pub(super) fn add_multiple(target: &mut [Residue], factor: Residue, source: &[Residue]) {
    if !factor.is_zero() {
        for (entry, &value) in target.iter_mut().zip(source) {
            *entry = entry.plus_products([factor, value], [Residue::ZERO; 2]);
        }
    }
}
