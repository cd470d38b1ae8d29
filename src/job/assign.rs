//! Pairing the rows of one set with those of another.

use super::answer::{Answer, Keepsake, Value, written};
use super::exact::{pair, read_forbidden};
use super::failure::{Failure, Result};
use super::front_end::FrontEnd;
use super::input::Input;
use super::outputs::{Outputs, fill};
use super::request::Request;
use super::summary::report;
use crate::Matcher;
use crate::data::options::Command;
use crate::io::read::read_two;
use crate::io::report::NO_COVARIATES;

/// Pairs two sets. The extra output is their balance.
pub(super) fn assign(request: Request, outputs: &Outputs, user: &dyn FrontEnd) -> Result<Answer> {
    let (matcher, run) = (Matcher::new().certify(request.certifies()), &request.run);
    let (first, second) = (request.input.open()?, request.other.map(Input::open).transpose()?);
    let mut dataset = user.announce(Command::Assign, read_two(first, second, &request.reading)?);
    outputs.check(&dataset)?;
    let has_covariates = dataset.sets().is_some_and(|it| !it.covariates.is_empty());
    if outputs.extra.is_some() && !dataset.is_empty() && !has_covariates {
        return Err(Failure::usage(format!("`balance`: {NO_COVARIATES}")));
    }
    read_forbidden(request.forbid, run, &mut dataset, user)?;
    let (pairing, seconds) = pair(matcher, run, &dataset, user)?;
    outputs.write(&pairing, user)?;
    let extension = run.balance.as_ref().and_then(|it| it.extension());
    fill(&outputs.extra, |out| match extension.is_some_and(|it| it.eq_ignore_ascii_case("svg")) {
        true => pairing.write_balance_svg(out),
        false => pairing.write_balance(out),
    })?;
    report(&pairing, seconds, user);
    let balance = (request.wanted.result && has_covariates)
        .then(|| ("balance", Value::Text(written(|out| pairing.write_balance(out)))));
    let mut kept = Keepsake::new(pairing, request.wanted);
    kept.fields.extend(balance);
    Ok(kept.with(dataset))
}
