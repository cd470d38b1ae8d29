//! First guesses at the duals. Nothing that is proved rests on them.

mod centring;
mod demand;
mod line;
mod multiscale;

pub(super) use demand::{Demand, demand, nearest_sinks};
pub(super) use line::LineSolution;
pub(super) use multiscale::Guess;
