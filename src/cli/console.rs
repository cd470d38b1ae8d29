//! The summary and notes, on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use crate::data::phrases::listed;
use crate::data::{Notice, Pairing};

/// Writes one of the library's options as the flag that sets it.
pub fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = format!("--{}", name.replace('_', "-"));
    match value {
        Some(value) if value.contains([' ', '(', '$', ';', '&']) => format!("{flag} '{value}'"),
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Console {
    is_quiet: bool,
}

impl Console {
    pub fn new(is_quiet: bool) -> Self {
        Self { is_quiet }
    }

    pub fn say(self, line: impl Display) {
        if !self.is_quiet {
            // Unlike `eprintln!`, this survives a closed pipe.
            let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
        }
    }

    pub fn note(self, note: impl Display) {
        self.say(format_args!("note: {note}"));
    }

    pub fn warn(self, warning: impl Display) {
        self.say(format_args!("warning: {warning}"));
    }

    pub fn tell(self, notices: &[Notice]) {
        for notice in notices {
            let text = notice.worded(as_flag);
            if notice.is_warning() { self.warn(text) } else { self.note(text) }
        }
    }

    pub fn list_unpaired(self, pairing: &Pairing<'_>) {
        let (rows, dataset) = (pairing.unmatched(), pairing.dataset);
        let name = |&row: &usize| dataset.id(row).map_or_else(|| format!("row {row}"), Into::into);
        if !rows.is_empty() {
            self.say(format_args!("{} unpaired: {}", rows.len(), listed(rows.iter().map(name))));
        }
    }

    pub fn shows_progress(self) -> bool {
        !self.is_quiet && io::stderr().is_terminal()
    }
}
