//! The solver on its own, a step at a time. Every turn and pass here asserts the invariants.

mod large;
mod picture;
mod scenarios;
mod trace;
mod walkthrough;
