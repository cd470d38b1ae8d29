//! Pairing the rows of one set with those of another.

use super::answer::{Answer, Kept, Value, written};
use super::failure::{Failure, Result};
use super::front_end::FrontEnd;
use super::input::Input;
use super::outputs::fill;
use super::request::Request;
use super::summary::report;
use crate::Matcher;
use crate::io::sets;
use crate::io::write::NO_COVARIATES;

/// Pairs two sets. The extra output is their balance.
///
/// # Errors
///
/// An option, input or output that is at fault.
pub fn assign(mut request: Request, user: &dyn FrontEnd) -> Result<Answer> {
    request.exact.check()?;
    let (outputs, reading) = (request.open_outputs(None)?, &request.reading);
    let (first, second) = (request.input.open()?, request.other.map(Input::open).transpose()?);
    let mut dataset =
        user.announce(sets::read((first, reading), second.zip(Some(&reading.for_second_set())))?);
    outputs.check(&dataset)?;
    let has_covariates = dataset.sets.iter().any(|it| !it.covariates.is_empty());
    if outputs.extra.is_some() && !dataset.is_empty() && !has_covariates {
        return Err(Failure::usage(format!("`balance`: {NO_COVARIATES}")));
    }
    request.exact.read_forbidden(&mut dataset, reading, user)?;
    let matcher = Matcher::new().certify(request.outputs.certifies());
    let (pairing, seconds) = request.exact.solve(matcher, &dataset, user)?;
    outputs.write(&pairing, user)?;
    let extension = request.outputs.extra.as_ref().and_then(|it| it.extension());
    fill(&outputs.extra, |out| match extension.is_some_and(|it| it.eq_ignore_ascii_case("svg")) {
        true => pairing.write_balance_svg(out),
        false => pairing.write_balance(out),
    })?;
    report(&pairing, seconds, user);
    let balance = (request.outputs.keeps_result && has_covariates)
        .then(|| ("balance", Value::Text(written(|out| pairing.write_balance(out)))));
    let mut kept = Kept::new(pairing, &request.outputs);
    kept.fields.extend(balance);
    Ok(kept.with(dataset))
}
