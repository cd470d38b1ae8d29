//! Finding as many pairs as possible among things that touch.

use super::answer::{Answer, Kept};
use super::failure::{Failure, Result};
use super::front_end::{FrontEnd, Work};
use super::request::Request;
use super::summary::report;
use crate::intersection::Overlap;

/// Pairs the most points within a reach, or shapes that touch.
///
/// # Errors
///
/// An option, input or output that is at fault.
pub fn overlap(request: Request, user: &dyn FrontEnd) -> Result<Answer> {
    if request.within.is_some() == request.reading.shape.is_some() {
        return Err(Failure::usage("pass either `within` for points, or `shape`"));
    }
    let outputs = request.open_outputs(None)?;
    let dataset = user.announce(request.input.open()?.read(&request.reading)?);
    outputs.check(&dataset)?;
    let overlap = Overlap::new().solver(request.solver).on_progress(|it| user.advance(it));
    let (pairing, seconds) =
        user.timed(Work::plain("solving"), || dataset.overlap(request.within, &overlap));
    let pairing = pairing?;
    outputs.write(&pairing, user)?;
    report(&pairing, seconds, user);
    Ok(Kept::new(pairing, &request.outputs).with(dataset))
}
