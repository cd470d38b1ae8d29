//! Sparse graphs that keep every distance to within a factor.
