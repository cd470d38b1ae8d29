//! A matched-pairs trial, from a table of mixed columns to two arms.
//!
//! The subjects in `subjects.csv` are simulated. Three of them have a missing value.

use metric_matching::data::{Format, MetricName, Missing, ReadOptions};
use metric_matching::{Matcher, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = ReadOptions::new()
        .columns(["age", "income", "bmi", "sex"]) // Three numbers and a category,
        .metric(MetricName::Mahalanobis) // on one scale,
        .weights([("age", 2.0)]) // with age counting double.
        .missing(Missing::Mean)
        .group("site") // Pair within a site,
        .apart("household") // never within a household,
        .caliper("age", 10.0); // and at most ten years apart.
    let subjects =
        io::read(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/subjects.csv"), &options)?;
    eprintln!("{subjects}");
    subjects.notices().iter().for_each(|notice| eprintln!("{notice}"));

    // Leave a subject out rather than make a pair that is more than 4 apart.
    let pairing = subjects.solve(&Matcher::new().unpaired_cost(2.0))?;
    eprintln!("{pairing}");
    for &row in pairing.unmatched() {
        let cause = pairing.obstacle(row).unwrap_or("the others pair better");
        eprintln!("not enrolled: {} ({cause})", subjects.id(row).unwrap_or_default());
    }

    // A real trial keeps its seed from those who enrol the subjects.
    pairing.with_arms(2026).write(Format::Csv, std::io::stdout().lock())?;
    Ok(())
}
