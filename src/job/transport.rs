//! Moving the mass of one set onto another.

use super::answer::{Answer, Keepsake};
use super::exact::{pair, read_forbidden};
use super::failure::Result;
use super::front_end::FrontEnd;
use super::input::Input;
use super::outputs::Outputs;
use super::request::Request;
use super::summary::report;
use crate::Matcher;
use crate::assignment::Masses;
use crate::data::infer::lexicon::MASSES;
use crate::data::message::Code;
use crate::data::options::Command;
use crate::io::masses;
use crate::io::read::read_two;

pub(super) fn transport(
    request: Request,
    outputs: &Outputs,
    user: &dyn FrontEnd,
) -> Result<Answer> {
    let (matcher, run) = (Matcher::new().certify(request.certifies()), &request.run);
    let (first, second) = (request.input.open()?, request.other.map(Input::open).transpose()?);
    let mut dataset = read_two(first, second, &request.reading)?;
    let lists =
        request.masses.into_iter().map(Input::open).collect::<std::result::Result<_, _>>()?;
    let given = masses::read(lists, &mut dataset)?;
    let is_mass = |name: &&String| MASSES.has(&name.to_lowercase());
    if let Some(name) = dataset.columns.iter().find(is_mass)
        && given.is_none()
        && dataset.masses.is_none()
        && dataset.items().is_some()
        && request.reading.columns.is_empty()
    {
        let warning = dataset.notices.warn(
            Code::Masses,
            format!("column {name} is measured, and every row has the same mass"),
        );
        warning.advise(format!("pass `mass {name}`, or choose with `columns`"));
    }
    let mut dataset = user.announce(Command::Transport, dataset);
    outputs.check(&dataset)?;
    read_forbidden(request.forbid, run, &mut dataset, user)?;
    let masses = Masses { given, is_normalized: run.normalize, amount: run.amount };
    let (pairing, seconds) = pair(matcher, run, (&dataset, Some(&masses)), user)?;
    outputs.write(&pairing, user)?;
    report(&pairing, seconds, user);
    Ok(Keepsake::new(pairing, request.wanted).with(dataset))
}
