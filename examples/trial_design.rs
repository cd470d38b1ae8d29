//! A matched-pairs trial: pair similar subjects, then randomise within each pair.
//!
//! The subjects are simulated.

use std::hash::{BuildHasher, RandomState};

use metric_matching::space::Mahalanobis;
use metric_matching::{Matcher, Result, Space, generate};

const COVARIATES: [&str; 3] = ["age", "body mass index", "systolic pressure"];

fn main() -> Result<()> {
    let simulate =
        |u: Vec<f64>| [20.0 + 60.0 * u[0], 18.0 + 17.0 * u[1], 100.0 + 30.0 * (u[0] + u[2])];
    let subjects: Vec<[f64; 3]> = generate::uniform(500, 3, 1).map(simulate).collect();
    let sites = (0..subjects.len()).map(|subject| subject % 4);
    let households = [(0, 4), (13, 21)];

    let design = Matcher::new()
        .groups(sites) // Pair within a site,
        .forbid(households) // never within a household,
        .max_distance(1.0) // no further apart than one standard deviation,
        .leave_out(20) // and enrol the 480 who pair best.
        .certify(true);
    let space = Space::new(&subjects, Mahalanobis::fit(&subjects)?)?;
    let matching = design.solve_space(&space)?;
    println!("{} pairs; not enrolled: {:?}", matching.pairs().len(), matching.unmatched());
    if let Some(certificate) = matching.certificate() {
        let audit = design.verify_space(&space, matching.pairs(), certificate)?;
        println!("proved optimal: {}", audit.is_optimal());
    }

    // A real trial takes these coin flips from its own randomisation system.
    let coin = RandomState::new();
    let assign = |&(a, b): &(usize, usize)| if coin.hash_one(a) & 1 == 0 { (a, b) } else { (b, a) };
    let arms: Vec<(usize, usize)> = matching.pairs().iter().map(assign).collect();
    for (column, name) in COVARIATES.iter().enumerate() {
        let gaps = arms
            .iter()
            .map(|&(treated, control)| subjects[treated][column] - subjects[control][column]);
        println!("{name}: treated minus control {:+.2}", gaps.sum::<f64>() / arms.len() as f64);
    }
    Ok(())
}
