//! The command line: arguments in, and a job's request out.

mod commands;
mod console;
mod flags;
mod generate;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, value_parser};
use clap_complete::Shell;

use crate::data::message::ErrorKind;
use crate::data::options::Command;
use crate::job::{self, Destination, Failure, FrontEnd, Input, MOST_THREADS, Request, Result};
use commands::{COMMANDS, EXAMPLES, Help};
use console::{Console, as_flag};
use flags::fill_in;

const BAD_INPUT: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// Runs the command that the process was given. This is for the binary, and no part of the API.
pub fn run() -> ExitCode {
    run_with(std::env::args_os()).into()
}

/// The same for these arguments, the first of which is the program's name. Returns the exit status.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let given = parser().get_matches_from(arguments);
    let (name, given) = given.subcommand().expect("one is required");
    let (threads, quiet) = (given.get_one::<u16>("threads").copied(), given.get_flag("quiet"));
    let user: &dyn FrontEnd = &Console::new(quiet);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    // As one of the workers, this thread starts parallel work without a hand-over.
    let (message, status) =
        match pool.use_current_thread().build_global().map(|()| run_command(name, given, user)) {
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

fn parser() -> clap::Command {
    let general = |name| Arg::new(name).long(name).global(true).help_heading("General");
    let threads = general("threads")
        .value_name("N")
        .value_parser(value_parser!(u16).range(1..=MOST_THREADS as i64));
    let completions = clap::Command::new("completions")
        .about("Write a script that completes these commands in a shell")
        .after_help("Example:\n  source <(metric-matching completions bash)")
        .arg(
            Arg::new("SHELL")
                .required(true)
                .value_parser(value_parser!(Shell))
                .help("The shell to write it for"),
        );
    clap::command!()
        .after_help(EXAMPLES)
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(
            threads
                .help("Use this many threads; the pairs do not depend on it (default: one a core)"),
        )
        .arg(
            general("quiet")
                .short('q')
                .action(ArgAction::SetTrue)
                .help("Print no summary, notes or progress"),
        )
        .subcommands(COMMANDS.iter().map(subcommand))
        .subcommand(completions)
}

fn subcommand(help: &Help) -> clap::Command {
    let path = |name| Arg::new(name).value_parser(value_parser!(PathBuf));
    let (file, hidden) =
        (path("FILE").required(true).help(help.input), |name| Arg::new(name).long(name).hide(true));
    let other =
        path("OTHER").help("The second set, whose columns are matched with the first's by name");
    let parser = clap::Command::new(help.name).about(help.about).after_help(help.examples);
    let parser = match help.command {
        Command::Generate => parser.args(generate::arguments(help.input)),
        Command::Assign => parser.args([
            file,
            other.conflicts_with("sides"),
            hidden("algorithm").short('a'),
            hidden("arms"),
        ]),
        Command::Transport => parser.args([file, other]),
        Command::Verify => {
            let rest = path("OTHER").required(true).num_args(1..=2).value_name("CERTIFICATE");
            parser.args([file, rest.help("What --certificate wrote; if `assign` read two files, the second comes before it")])
        }
        Command::Overlap => parser
            .arg(file)
            .group(ArgGroup::new("relation").args(["within", "shape"]).required(true)),
        _ => parser.arg(file),
    };
    parser.args(flags::of(help.command))
}

fn run_command(name: &str, given: &ArgMatches, user: &dyn FrontEnd) -> Result<()> {
    let Some(&Help { command, .. }) = COMMANDS.iter().find(|it| it.name == name) else {
        let (shell, mut script) =
            (*given.get_one::<Shell>("SHELL").expect("it is required"), Vec::new());
        clap_complete::generate(shell, &mut parser(), "metric-matching", &mut script);
        return Ok(Destination::Stdout.write(|out| out.write_all(&script))?);
    };
    let paths = |name| {
        given
            .try_get_many::<PathBuf>(name)
            .into_iter()
            .flatten()
            .flatten()
            .cloned()
            .map(Input::Path)
    };
    let (mut request, mut others) = (
        Request::new(command, paths("FILE").next().unwrap_or(Input::Texts(Vec::new()))),
        paths("OTHER"),
    );
    fill_in(&mut request, command, given)?;
    match command {
        Command::Generate => return generate::run(given, &request.run, user),
        Command::Assign if given.get_one::<String>("algorithm").is_some_and(|it| it != "exact") => {
            return Err(Failure::usage(
                "`algorithm` approximates within one set; for two, `gap` stops early",
            ));
        }
        Command::Assign if given.contains_id("arms") => {
            return Err(Failure::usage(
                "`arms` divides one set at random, but here the two are given",
            ));
        }
        Command::Verify => request.proof = others.next_back(),
        _ => {}
    }
    request.other = others.next();
    job::run(request, user).map(drop)
}
