//! As many pairs as possible among things that touch: disks, polygons, two kinds of item, and a
//! shape of one's own.

use std::ops::RangeInclusive;

use metric_matching::intersection::{Ball, ConvexPolygon, Overlap, Shape, Solver};
use metric_matching::{Error, Haversine, Space};

/// The hours at which someone is free. A shape need not be convex, or even connected.
struct Diary(Vec<RangeInclusive<f64>>);

impl Shape for Diary {
    fn dimension(&self) -> usize {
        1
    }

    fn extent(&self, _axis: usize) -> RangeInclusive<f64> {
        let first = self.0.iter().map(|slot| *slot.start()).fold(f64::INFINITY, f64::min);
        first..=self.0.iter().map(|slot| *slot.end()).fold(first, f64::max)
    }

    fn intersects(&self, other: &Self) -> bool {
        self.0.iter().any(|a| other.0.iter().any(|b| a.start() <= b.end() && b.start() <= a.end()))
    }
}

fn main() -> Result<(), Error> {
    // A mast and three handsets that reach only the mast, then two that reach each other.
    let ranges = [
        Ball::new([0.0, 0.0], 5.0),
        Ball::new([6.0, 0.0], 1.0),
        Ball::new([0.0, 6.0], 1.0),
        Ball::new([-6.0, 0.0], 1.0),
        Ball::new([20.0, 0.0], 1.0),
        Ball::new([21.0, 1.0], 1.0),
    ];
    let links = Overlap::new().shapes(&ranges)?;
    println!("disks: {:?}, unpaired {:?}", links.pairs(), links.unmatched());
    println!("  the barrier {:?} proves that no more can pair", links.barrier());
    Overlap::new().verify_shapes(&ranges, links.pairs(), links.barrier())?;

    let tile = ConvexPolygon::new([[0.0, 0.0], [2.0, 0.0], [1.0, 2.0]]);
    let tiles = [[0.0, 0.0], [2.0, 0.0], [3.0, 2.0], [5.0, 2.0]].map(|by| tile.translated(by));
    let algebraic = Overlap::new().solver(Solver::Algebraic);
    println!("triangles: {:?}", algebraic.shapes(&tiles)?.pairs());

    let places = [[52.52, 13.40], [52.40, 13.06], [52.39, 13.13], [52.75, 13.24]];
    let rides = Overlap::new()
        .sides(["driver", "driver", "rider", "rider"])
        .within(&Space::new(&places, Haversine)?, 30.0)?;
    println!("drivers and riders within 30 km: {:?}", rides.pairs());

    let diaries = [
        Diary(vec![9.0..=10.0, 16.0..=17.0]),
        Diary(vec![11.0..=13.0]),
        Diary(vec![12.0..=14.0, 16.5..=18.0]),
        Diary(vec![8.0..=9.5]),
    ];
    println!("meetings: {:?}", Overlap::new().shapes(&diaries)?.pairs());
    Ok(())
}
