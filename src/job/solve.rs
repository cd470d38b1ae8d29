//! Pairing everything at the least total distance.

use super::answer::{Answer, Kept};
use super::failure::{Failure, Result};
use super::front_end::FrontEnd;
use super::request::{Arms, Request};
use super::summary::report;
use crate::Matcher;
use crate::approx::Algorithm;
use crate::data::{Listed, ReadOptions};
use crate::io::streets;
use crate::random::fresh_seed;

/// Pairs the rows of one set, or stops along a network.
///
/// # Errors
///
/// An option, input or output that is at fault.
pub fn solve(mut request: Request, user: &dyn FrontEnd) -> Result<Answer> {
    let algorithm = request.algorithms.first().copied().unwrap_or_default();
    request.tuning.check(&[algorithm])?;
    match request.first_exact_option() {
        Some(option) if algorithm != Algorithm::Exact => {
            let name = algorithm.name();
            return Err(Failure::usage(format!(
                "{name} cannot honour `{option}`; `algorithm exact` can"
            )));
        }
        Some(option) if request.network.is_some() && option != "certificate" => {
            return Err(Failure::usage(format!("`network` cannot go with `{option}`")));
        }
        _ if request.network.is_none() && !request.network_columns.is_empty() => {
            return Err(Failure::usage("`network_columns` needs `network`"));
        }
        _ => request.exact.check()?,
    }
    let (outputs, reading) = (request.open_outputs(None)?, &request.reading);
    let mut dataset = user.announce(match request.network {
        Some(network) => {
            // For shortest paths it does not matter how often a street is listed.
            let own = ReadOptions {
                encoding: reading.encoding.clone(),
                symmetrize: reading.symmetrize,
                metric: reading.metric,
                ..ReadOptions::new().listed(Listed::Twice).columns(&request.network_columns)
            };
            let network = streets::read(network.open()?, &own)?;
            streets::read_stops(request.input.open()?, reading, network)?
        }
        None => request.input.open()?.read(reading)?,
    });
    outputs.check(&dataset)?;
    request.exact.read_forbidden(&mut dataset, reading, user)?;
    let matcher = Matcher::new()
        .algorithm(request.tuning.apply(algorithm))
        .polish(request.tuning.polish)
        .certify(request.outputs.certifies());
    let (pairing, seconds) = request.exact.solve(matcher, &dataset, user)?;
    let pairing = match request.arms {
        Some(Arms::Seeded(seed)) => pairing.with_arms(seed),
        Some(Arms::Random) => pairing.with_arms(fresh_seed()),
        None => pairing,
    };
    outputs.write(&pairing, user)?;
    report(&pairing, seconds, user);
    Ok(Kept::new(pairing, &request.outputs).with(dataset))
}
