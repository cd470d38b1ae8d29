//! Pairing the rows of one set with those of another.

use super::answer::{Answer, Keepsake};
use super::exact::{pair, read_forbidden};
use super::failure::Result;
use super::front_end::FrontEnd;
use super::input::Input;
use super::outputs::Outputs;
use super::request::Request;
use super::summary::report;
use crate::Matcher;
use crate::data::options::Command;
use crate::io::read::read_two;

pub(super) fn assign(
    mut request: Request,
    outputs: &Outputs,
    user: &dyn FrontEnd,
) -> Result<Answer> {
    let (matcher, run) = (Matcher::new().certify(request.certifies()), &request.run);
    // A program has the rows of its own frame, but may ask for those of a file later.
    request.reading.keeps_rows =
        run.matched.is_some() || (request.wanted.result && request.input.path().is_some());
    let (first, second) = (request.input.open()?, request.other.map(Input::open).transpose()?);
    let mut dataset = user.announce(Command::Assign, read_two(first, second, &request.reading)?);
    outputs.check(&dataset)?;
    let renamed = outputs.check_study(&dataset, user)?;
    dataset.notices.append(renamed);
    read_forbidden(request.forbid, run, &mut dataset, user)?;
    let (mut pairing, seconds) = pair(matcher, run, (&dataset, None), user)?;
    let is_study =
        run.matched.is_some() || run.balance.is_some() || dataset.records.logits.is_some();
    if is_study || run.estimand.is_some() {
        pairing = pairing.with_estimand(run.estimand.unwrap_or_default())?;
    }
    outputs.write(&pairing, user)?;
    report(&pairing, seconds, user);
    Ok(Keepsake::new(pairing, request.wanted).with(dataset))
}
