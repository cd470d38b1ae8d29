//! The command line: one module for each command, and the parts that they share.

mod algorithm;
mod assign;
mod compare;
mod console;

mod exact;

mod generate;

mod outputs;
mod overlap;

mod reading;
mod route;
mod solve;
mod values;
mod verify;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::{Console, as_flag};
use crate::data::ErrorKind;
use crate::job::{Destination, Failure, FrontEnd, MOST_THREADS, Result};

const BAD_INPUT: u8 = 1;
const WRONG_USAGE: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --svg towns.svg
  metric-matching solve trial.csv --metric mahalanobis --group site --leave-out 4
  metric-matching solve towns.csv --certificate proof.json -o pairs.csv
  metric-matching verify towns.csv proof.json
  metric-matching assign study.csv --sides treated --metric mahalanobis --ratio 2
  metric-matching route streets.csv --svg route.svg
  metric-matching overlap towns.csv --within 50
  metric-matching generate uniform --count 10000 | metric-matching compare -

Results go to standard output; the summary, notes and progress go to standard error.
Exit status: 0 on success, 1 for bad input or a failed verification, 2 for wrong usage.";

/// Pair things up at the least total distance, in any dimension, under any metric, with a proof
#[derive(Debug, Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Use this many threads; the pairs do not depend on it [default: one a core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS as i64))]
    threads: Option<u16>,
    /// Print no summary, notes or progress
    #[arg(long, short, global = true, help_heading = "General")]
    quiet: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Pair everything at the least total distance
    Solve(solve::Solve),
    /// Pair the rows of one set with those of another, at the least total distance or cost
    Assign(assign::Assign),
    /// Find the shortest walk over every street of a network
    Route(route::Route),
    /// Find as many pairs as possible among things that touch or lie close
    Overlap(overlap::Overlap),
    /// Check a certificate against its input, without solving
    Verify(verify::Verify),
    /// Run every algorithm, and list its weight, gap, guarantee and time
    Compare(compare::Compare),
    /// Write random or worst-case points
    Generate(generate::Generate),
    /// Write a script that completes these commands in a shell
    #[command(after_help = "Example:\n  source <(metric-matching completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process was given. This is for the binary, and no part of the API.
pub fn run() -> ExitCode {
    run_with(std::env::args_os()).into()
}

/// The same for these arguments, the first of which is the program's name. Returns the exit status.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, threads, quiet } = Cli::parse_from(arguments);
    let user: &dyn FrontEnd = &Console::new(quiet);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    // As one of the workers, this thread starts parallel work without a hand-over.
    let (message, status) =
        match pool.use_current_thread().build_global().map(|()| command.run(user)) {
            Ok(Ok(())) => return 0,
            Ok(Err(Failure::Input(error))) => {
                // What was assumed on the way often explains an error.
                user.tell_all(error.notices());
                let is_usage = error.kind() == ErrorKind::Usage;
                (error.worded(as_flag), if is_usage { WRONG_USAGE } else { BAD_INPUT })
            }
            Ok(Err(Failure::Output(error))) => (error.to_string(), BAD_INPUT),
            Err(error) => {
                (format!("cannot start the threads: {error}; try a lower --threads"), BAD_INPUT)
            }
        };
    Console::new(false).say(&format!("error: {message}"));
    status
}

impl Command {
    fn run(self, user: &dyn FrontEnd) -> Result<()> {
        match self {
            Self::Solve(command) => command.run(user).map(drop),
            Self::Assign(command) => command.run(user).map(drop),
            Self::Route(command) => command.run(user).map(drop),
            Self::Overlap(command) => command.run(user).map(drop),
            Self::Verify(command) => command.run(user).map(drop),
            Self::Compare(command) => command.run(user).map(drop),
            Self::Generate(command) => command.run(user),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "metric-matching", &mut script);
                Ok(Destination::Stdout.write(|out| out.write_all(&script))?)
            }
        }
    }
}
