//! One street of a network.

/// One street as a file lists it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Street {
    pub(crate) ends: [u32; 2],
    pub(crate) length: f64,
    /// The row or feature that it is, or is a part of, counted from 0.
    pub(crate) row: u32,
    pub(crate) is_required: bool,
    pub(crate) is_one_way: bool,
}
