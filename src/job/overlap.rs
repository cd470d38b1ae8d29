//! Finding as many pairs as possible among things that touch.

use super::answer::{Answer, Keepsake};
use super::failure::{Failure, Result};
use super::front_end::{FrontEnd, Work};
use super::outputs::Outputs;
use super::request::Request;
use super::summary::report;
use crate::intersection::Overlap;
use crate::io::read::read_one;

/// Pairs the most points within a reach, or shapes that touch.
pub(super) fn overlap(request: Request, outputs: &Outputs, user: &dyn FrontEnd) -> Result<Answer> {
    if request.run.within.is_some() == request.reading.shape.is_some() {
        return Err(Failure::usage("pass either `within` for points, or `shape`"));
    }
    let dataset =
        user.announce(request.command, read_one(request.input.open()?, &request.reading)?);
    outputs.check(&dataset)?;
    let overlap = Overlap::new()
        .solver(request.run.solver.unwrap_or_default())
        .on_progress(|it| user.advance(it));
    let (pairing, seconds) =
        user.timed(Work::plain("solving"), || dataset.overlap(request.run.within, &overlap));
    let pairing = pairing?;
    outputs.write(&pairing, user)?;
    report(&pairing, seconds, user);
    Ok(Keepsake::new(pairing, request.wanted).with(dataset))
}
