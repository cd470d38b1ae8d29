//! Walks every street of a small made-up town, and prints the way.

use metric_matching::data::{InputError, ReadOptions};
use metric_matching::io;

fn main() -> Result<(), InputError> {
    let town = io::read_streets("examples/streets.csv", &ReadOptions::new())?;
    let tour = town.route(Some(["Harbour", "Harbour"]))?;
    for ((from, to, _), step) in tour.steps().zip(tour.route().steps()) {
        println!("{from} to {to}{}", if step.is_repeat { ", again" } else { "" });
    }
    println!("{tour}");
    Ok(())
}
