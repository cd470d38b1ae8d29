//! Maximum matchings among intersecting shapes.
