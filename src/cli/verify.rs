//! `verify`: check a certificate against its input, without solving.

use std::path::PathBuf;

use clap::Args;

use super::outputs::OutputOptions;
use crate::data::ReadOptions;
use crate::job::{self, Answer, FrontEnd, Input, Request, Result};

const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --certificate proof.json
  metric-matching verify towns.csv proof.json
  metric-matching verify cases.csv controls.csv proof.json

The certificate records how the input was read and every side condition.
The exit status is 0 if it proves all that it claims, and 1 if not.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// The input that was solved; - for standard input
    file: PathBuf,
    /// What --certificate wrote; if `assign` read two files, the second comes before it
    #[arg(required = true, num_args = 1..=2, value_name = "CERTIFICATE")]
    rest: Vec<PathBuf>,
    /// The streets, if stops were paired along them
    #[arg(long, value_name = "EDGES")]
    network: Option<PathBuf>,
    /// The id column, if it has been renamed or moved since
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// The measured columns, if they have been renamed or moved since
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,
    #[command(flatten)]
    output: OutputOptions,
}

impl Verify {
    pub fn run(self, user: &dyn FrontEnd) -> Result<Answer> {
        let mut rest = self.rest.into_iter().map(Input::Path);
        let certificate = rest.next_back().expect("the argument is required");
        let request = Request {
            other: rest.next(),
            network: self.network.map(Input::Path),
            reading: ReadOptions { id: self.id, columns: self.columns, ..ReadOptions::new() },
            outputs: self.output.paths(),
            ..Request::new(Input::Path(self.file))
        };
        job::verify(request, certificate, user)
    }
}
