//! Runs the binary as a user would.
#![cfg(feature = "cli")]

mod blocks;
mod certificates;
mod cohorts;
mod commands;
mod conditions;
mod distances;
mod harness;
mod manual;
mod notices;
mod options;
mod outputs;
mod precision;
mod routes;
mod sets;
mod studies;
mod tables;
mod transport;
mod tsplib;
