//! `generate`: random and worst-case points.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use clap::builder::PossibleValue;
use clap::{Arg, ArgAction, ArgMatches, value_parser};

use crate::data::dataset::{Dataset, Items, Kind};
use crate::data::limits::{COLUMNS, ROWS};
use crate::data::message::counted;
use crate::data::options::{Command, Format, MetricName, RunOptions};
use crate::data::plan::Plan;
use crate::data::table::Rows;
use crate::generate::{clustered, uniform, worst_case, worst_case_forced};
use crate::io::report::{push_number, svg};
use crate::job::{Failure, FrontEnd, Outputs, Result, fill};

type Points = Box<dyn ExactSizeIterator<Item = Vec<f64>>>;

pub(super) fn arguments(help: &'static str) -> [Arg; 6] {
    let kinds = [
        ("uniform", "Drawn evenly from the unit cube"),
        ("clustered", "Gaussian blobs of about 100 points"),
        ("worst-case", "Hougardy and Tammemaa's bad case for node reduction"),
    ];
    let count = |name, shown, range: RangeInclusive<u64>| {
        Arg::new(name).long(name).value_name(shown).value_parser(value_parser!(u64).range(range))
    };
    [
        Arg::new("FAMILY")
            .required(true)
            .help(help)
            .value_parser(kinds.map(|it| PossibleValue::new(it.0).help(it.1))),
        count("count", "N", 0..=ROWS.most)
            .short('n')
            .help("How many random points (default: 1000)"),
        count("dimension", "D", 1..=COLUMNS.most)
            .short('d')
            .help("How many coordinates a random point has (default: 2)"),
        count("seed", "SEED", 0..=u64::MAX)
            .help("The same seed always gives the same points (default: 1)"),
        count("depth", "I", 0..=u32::MAX.into())
            .help("worst-case: 2 * 7^I points, whose optimum is 7^I (default: 3)"),
        Arg::new("forced")
            .long("forced")
            .action(ArgAction::SetTrue)
            .help("worst-case: nudge the ties, so that node reduction meets its bad case"),
    ]
}

pub(super) fn run(given: &ArgMatches, options: &RunOptions, user: &dyn FrontEnd) -> Result<()> {
    let (all, again) = (points(given)?, points(given)?);
    let (title, outputs) =
        (counted(all.len(), "point"), Outputs::open(options, Command::Generate, &[])?);
    fill(&outputs.result, |mut out| write(all, outputs.format, &mut out))?;
    fill(&outputs.svg, |mut out| {
        let rows = Rows::new(
            again.flatten().collect(),
            given.get_one::<u64>("dimension").map_or(2, |&it| it as usize),
        );
        let dataset =
            Dataset::new(&Plan::default(), Kind::OneSet(Items::Points(rows, MetricName::L2)), "");
        svg::draw_items(&dataset, &title, &mut out)
    })?;
    user.say(&format!("generated {title}"));
    Ok(())
}

fn points(given: &ArgMatches) -> Result<Points> {
    let [count, dimension, seed, depth] =
        ["count", "dimension", "seed", "depth"].map(|it| given.get_one::<u64>(it).copied());
    let (is_random, is_forced) = (count.or(dimension).or(seed).is_some(), given.get_flag("forced"));
    let (count, dimension, seed) =
        (count.unwrap_or(1000) as usize, dimension.unwrap_or(2) as usize, seed.unwrap_or(1));
    let (levels, out_of_range) =
        (depth.unwrap_or(3) as u32, |error| Failure::usage(format!("--{error}")));
    Ok(match given.get_one::<String>("FAMILY").map(String::as_str) {
        Some("worst-case") if is_random => {
            return Err(Failure::usage("worst-case takes only --depth and --forced"));
        }
        Some("worst-case") if is_forced => {
            Box::new(worst_case_forced(levels).map_err(out_of_range)?)
        }
        Some("worst-case") => Box::new(worst_case(levels).map_err(out_of_range)?),
        _ if depth.is_some() || is_forced => {
            return Err(Failure::usage("--depth and --forced are for worst-case"));
        }
        Some("uniform") => Box::new(uniform(count, dimension, seed)),
        _ => Box::new(clustered(count, dimension, seed)),
    })
}

/// CSV without a header, or a JSON array of arrays.
fn write(points: Points, format: Format, out: &mut impl Write) -> io::Result<()> {
    let (is_json, mut line) = (format == Format::Json, Vec::new());
    out.write_all(if is_json { b"[" } else { b"" })?;
    for (row, point) in points.enumerate() {
        line.clear();
        if is_json {
            line.extend(if row == 0 { "[" } else { ",[" }.as_bytes());
        }
        for value in point {
            push_number(value, &mut line);
            line.push(b',');
        }
        line.pop();
        line.push(if is_json { b']' } else { b'\n' });
        out.write_all(&line)?;
    }
    out.write_all(if is_json { b"]\n" } else { b"" })
}
