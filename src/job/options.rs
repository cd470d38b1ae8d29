//! Finds the declarations of options.

use std::sync::LazyLock;

use crate::data::options::{Command, Declaration, Options, ReadOptions, RunOptions};

/// Every option, and whether it takes a list.
pub fn declarations() -> &'static [(&'static Declaration, bool)] {
    static ALL: LazyLock<Vec<(&Declaration, bool)>> = LazyLock::new(|| {
        let (run, reading) = (RunOptions::default(), ReadOptions::new());
        run.fields().into_iter().chain(reading.fields()).map(|it| (it.0, it.1.is_list())).collect()
    });
    &ALL
}

/// The option of this name that a command takes.
pub fn declared(command: Command, name: &str) -> Option<&'static Declaration> {
    declarations()
        .iter()
        .map(|it| it.0)
        .find(|it| it.name == name && it.commands.contains(&command))
}

/// The name of an option, if a user of the command can follow advice to pass it.
pub(super) fn advisable(command: Command, name: &str) -> Option<&'static str> {
    declared(command, name).map(|it| it.name)
}
