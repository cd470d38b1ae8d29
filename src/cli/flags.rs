//! The flags of a command, from the declarations of its options, and back to a request.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use clap::builder::{
    OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser, ValueParser,
};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches};

use crate::data::options::{Choice, Command, Declaration, Type};
use crate::job::{Failure, Input, Request, Result, declarations};

/// The sections of help, in order.
const HEADINGS: [&str; 6] =
    ["Exact algorithm", "Approximations", "Reading the input", "Measuring", "Output", "General"];

fn options_of(command: Command) -> impl Iterator<Item = (&'static Declaration, bool)> {
    declarations().iter().copied().filter(move |it| it.0.commands.contains(&command))
}

pub(super) fn of(command: Command) -> Vec<Arg> {
    let mut options: Vec<_> = options_of(command).collect();
    options.sort_by_key(|it| HEADINGS.iter().position(|&name| it.0.heading == Some(name)));
    options.into_iter().map(|(option, is_list)| flag(option, is_list, command)).collect()
}

fn flag(option: &'static Declaration, is_list: bool, command: Command) -> Arg {
    let (shown, help) = option.wording(command);
    let owner =
        option.algorithm.filter(|&it| it != "exact").map_or(String::new(), |it| format!("{it}: "));
    let (requires, excludes) = (option.requires.into_iter(), option.excludes.into_iter());
    let flag = Arg::new(option.name)
        .long(option.name.replace('_', "-"))
        .short(option.short)
        .help(owner + help)
        .help_heading(option.heading);
    let flag = requires.fold(flag, Arg::requires).conflicts_with_all(excludes);
    let parser: ValueParser = match option.takes {
        Type::Flag => return flag.action(ArgAction::SetTrue),
        Type::OneOf(choices) => {
            let value = |&(name, aliases, help): &Choice| {
                PossibleValue::new(name).aliases(aliases).help(help)
            };
            PossibleValuesParser::new(choices.iter().map(value)).into()
        }
        _ => {
            let check = move |value: OsString| {
                Request::new(command, Input::Texts(Vec::new()))
                    .set(option.key, &value)
                    .map(|()| value)
            };
            OsStringValueParser::new().try_map(check).into()
        }
    };
    let flag = flag
        .value_name(shown)
        .value_parser(parser)
        .value_delimiter((is_list && shown.contains(',')).then_some(','));
    flag.action(if is_list { ArgAction::Append } else { ArgAction::Set })
        .allow_negative_numbers(matches!(option.takes, Type::Number | Type::Positive))
        // A place may start with a minus sign.
        .allow_hyphen_values(shown == "V")
}

/// Sets the options that were given.
pub(super) fn fill_in(request: &mut Request, command: Command, given: &ArgMatches) -> Result<()> {
    for (option, _) in options_of(command)
        .filter(|it| given.value_source(it.0.name) == Some(ValueSource::CommandLine))
    {
        for value in given.get_raw(option.name).into_iter().flatten() {
            let outcome = match value
                .to_str()
                .and_then(|it| it.split_once('='))
                .filter(|_| option.key == "sides")
            {
                Some((column, first)) => request
                    .set("sides", column.as_ref())
                    .and_then(|()| request.set("first_side", first.as_ref())),
                None => request.set(option.key, value),
            };
            outcome.map_err(|cause| Failure::usage(format!("`{}`: {cause}", option.name)))?;
        }
    }
    let is_left_open = request.run.format.is_none() && request.run.output.is_none();
    request.wanted.alignment = is_left_open && io::stdout().is_terminal();
    request.run.output.get_or_insert("-".into());
    Ok(())
}
