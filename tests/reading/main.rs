//! Reads files and frames through the library, one test for each kind of input.
#![cfg(feature = "io")]

mod dates;
mod edges;
mod formats;
mod frames;
mod harness;
mod histories;
mod layouts;
mod matrices;
mod options;
mod places;
#[path = "../library/support.rs"]
#[expect(dead_code, reason = "only the random numbers are needed")]
mod support;
mod tables;
mod workbooks;
