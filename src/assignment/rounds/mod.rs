//! Solves one level by column generation: search on the candidates, price all pairs, repair, repeat.
//!
//! Candidates are chosen under duals that later move. A search that followed a poor one too far would
//! spoil the duals of all around it, so in one round a dual may pass its limit only by a *stride*.

mod candidates;
mod duals;
mod renewal;
mod state;
#[cfg(test)]
mod tests;

pub(super) use candidates::quantile;
pub(super) use state::{Rounds, Settings, Start};
