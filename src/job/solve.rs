//! Pairing everything at the least total distance.

use super::answer::{Answer, Keepsake};
use super::blocks::blocks;
use super::exact::{pair, read_forbidden};
use super::failure::Result;
use super::front_end::FrontEnd;
use super::outputs::Outputs;
use super::request::Request;
use super::summary::report;
use crate::Matcher;
use crate::data::options::{Arms, Command, Listed, ReadOptions};
use crate::data::read::Task;
use crate::io::read::{guess, read_one};
use crate::random::fresh_seed;

/// Pairs the rows of one set, or stops along a network.
pub(super) fn solve(
    mut request: Request,
    outputs: &Outputs,
    user: &dyn FrontEnd,
) -> Result<Answer> {
    request.reading.keeps_rows =
        request.run.balance.is_some() || (request.wanted.result && request.run.arms.is_some());
    let (certifies, reading, run) = (request.certifies(), &request.reading, &request.run);
    let dataset = match request.network {
        Some(network) => {
            // For shortest paths it does not matter how often a street is listed.
            let own = ReadOptions {
                encoding: reading.encoding.clone(),
                symmetrize: reading.symmetrize,
                metric: reading.metric,
                ..ReadOptions::new().listed(Listed::Twice).columns(&run.network_columns)
            };
            let name_here = |name: &str| match name {
                "columns" => Some("network_columns"),
                _ => ["encoding", "symmetrize", "metric"].into_iter().find(|it| *it == name),
            };
            let mut network = guess(Task::Streets, vec![(network.open()?, own)])
                .map_err(|it| it.adapted(&name_here))?;
            network.notices.adapt(&name_here);
            guess(Task::Stops(Box::new(network)), vec![(request.input.open()?, reading.clone())])?
        }
        None => read_one(request.input.open()?, reading)?,
    };
    let mut dataset = user.announce(Command::Solve, dataset);
    outputs.check(&dataset)?;
    outputs.check_study(&dataset, user)?;
    read_forbidden(request.forbid, run, &mut dataset, user)?;
    let matcher = Matcher::new()
        .algorithm(run.algorithms(Command::Solve)[0])
        .polish(run.polish)
        .certify(certifies);
    if let Some(design) = run.design() {
        return blocks(matcher, (run, design, request.wanted), dataset, outputs, user);
    }
    let (pairing, seconds) = pair(matcher, run, (&dataset, None), user)?;
    let pairing = match run.arms {
        Some(Arms(seed)) => pairing.with_arms(seed.unwrap_or_else(fresh_seed)),
        None => pairing,
    };
    outputs.write(&pairing, user)?;
    report(&pairing, seconds, user);
    Ok(Keepsake::new(pairing, request.wanted).with(dataset))
}
