//! A picture of a pairing.
//!
//! A [`Figure`] places the items in the plane and says how. `draw` turns it into SVG.

mod draw;
mod figure;
mod flatten;
mod map;
mod spot;

pub(crate) use figure::Figure;
