//! The summary and notes, on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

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

    pub fn shows_progress(self) -> bool {
        !self.is_quiet && io::stderr().is_terminal()
    }
}
