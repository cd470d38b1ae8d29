//! The plane of a picture.

/// A place in the plane, with y upwards.
pub(crate) type Spot = [f64; 2];
