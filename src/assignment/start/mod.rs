//! First guesses at the duals. Nothing that is proved rests on them.

mod centring;
mod demand;
mod line;
mod multiscale;
mod nearest;

pub(super) use demand::{Demand, demand, nearest_sinks};
pub(super) use line::LineSolution;
pub(super) use line::staircase::staircase;
pub(super) use multiscale::Guess;
pub(super) use nearest::nearest_start;
