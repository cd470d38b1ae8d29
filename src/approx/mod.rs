//! Fast matchings with proved factors.
