//! The `Shape` trait and the built-in shapes.

mod aabb;
mod ball;
mod enclosures;
mod list;
mod polygon;
mod shape;

pub use aabb::Aabb;
pub use ball::Ball;
pub(super) use enclosures::{Enclosures, SQUARABLE};
pub(super) use list::ShapeList;
pub use polygon::ConvexPolygon;
pub use shape::Shape;
