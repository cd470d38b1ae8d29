//! Checks for your own metrics, oracles and solvers.
