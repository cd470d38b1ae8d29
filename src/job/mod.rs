//! What the command line and the Python package both do: check a request, read, solve, write and report.
//!
//! A front end fills in a [`Request`], [runs](run) it, and hears what happens as a [`FrontEnd`].
//! This module is for those two alone, and is no part of the API.

mod answer;
mod assign;
mod blocks;
mod compare;
mod destination;
mod exact;
mod failure;
mod front_end;
mod input;
mod options;
mod outputs;
mod overlap;
mod request;
mod route;
mod solve;
mod summary;
mod transport;
mod verify;

use crate::data::message::{ErrorKind, InputError};
use options::advisable;

pub use answer::{Answer, Picture, Tables, Value, weigh};
#[cfg(feature = "cli")]
pub(crate) use destination::Destination;
pub use destination::OutputError;
pub use failure::{Failure, Result};
pub use front_end::{FrontEnd, Work};
pub use input::{Cells, Forbidden, Input};
pub use options::{declarations, declared};
#[cfg(feature = "cli")]
pub(crate) use outputs::{Outputs, fill};
pub use request::{Request, Wanted};

pub use crate::abandon::abandon_when;
pub use crate::assignment::dense::{Dense, Outcome as DenseOutcome};
pub use crate::data::build::GraphData;
pub use crate::data::message::CODES;
pub use crate::data::options::{Choice, Command, Declaration, Measure, Type};

/// The most threads that a front end lets its user ask for.
pub const MOST_THREADS: usize = 1024;

/// Does what a request asks. A check of a metric has no answer.
///
/// # Errors
///
/// An option, input or output that is at fault, or a certificate that does not prove its claim.
pub fn run(mut request: Request, user: &dyn FrontEnd) -> Result<Option<Answer>> {
    request.prepare()?;
    let (command, outputs) = (request.command, request.open_outputs()?);
    let doubts = outputs.doubt_names(&request.run).0;
    InputError::if_warned(request.reading.strict, &doubts)?;
    user.tell_all(&doubts);
    let outcome = match command {
        Command::Solve => solve::solve(request, &outputs, user).map(Some),
        Command::Assign => assign::assign(request, &outputs, user).map(Some),
        Command::Transport => transport::transport(request, &outputs, user).map(Some),
        Command::Route => route::route(request, &outputs, user).map(Some),
        Command::Overlap => overlap::overlap(request, &outputs, user).map(Some),
        Command::Compare => compare::compare(request, &outputs, user).map(Some),
        Command::Verify => verify::verify(request, &outputs, user).map(Some),
        Command::CheckMetric => verify::check_metric(request, user).map(|()| None),
        Command::Generate => Err(Failure::usage("there is no input to read")),
    };
    outcome.map_err(|failure| match failure {
        Failure::Input(error) if error.kind() != ErrorKind::Usage => {
            error.adapted(&|name| advisable(command, name)).into()
        }
        other => other,
    })
}

/// A matcher that settles ties by the order of the rows, as the tools do that a front end stands in for.
pub fn matcher_in_row_order() -> crate::Matcher<'static> {
    let mut matcher = crate::Matcher::new();
    matcher.conditions.ties = crate::random::TieBreak::InOrder;
    matcher
}
