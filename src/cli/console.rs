//! The summary and notes, on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use crate::data::phrases::{counted, listed, readable};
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

    /// The summary of a solve.
    pub fn report(self, pairing: &Pairing<'_>, seconds: f64) {
        self.say(format_args!("{}: {pairing} ({seconds:.2} s)", pairing.algorithm));
        if let Some(figures) = pairing.figures().filter(|it| !it.is_optimal) {
            let factor = figures.guarantee.map_or("no factor is guaranteed".into(), |factor| {
                format!("guaranteed within {} times the optimum", readable(factor))
            });
            let (side, bound) = if figures.conditions.maximize {
                ("upper", figures.upper_bound)
            } else {
                ("lower", figures.lower_bound)
            };
            self.say(format_args!("{side} bound {}; {factor}", readable(bound)));
        }
        if let Some(levels) = pairing.matching().map(|it| it.levels()).filter(|it| !it.is_empty()) {
            let sizes = levels.iter().map(|level| match (level.is_exact, level.rounds) {
                (true, _) => format!("{} exactly", level.size),
                (false, 0) => level.size.to_string(),
                (false, rounds) => format!("{} in {}", level.size, counted(rounds, "round")),
            });
            self.say(format_args!("levels: {}", listed(sizes)));
        }
        self.list_unpaired(pairing);
        self.tell(pairing.notices());
    }

    pub fn list_unpaired(self, pairing: &Pairing<'_>) {
        let dataset = pairing.dataset;
        for (set, rows) in [pairing.unmatched(), pairing.unmatched_other()]
            .into_iter()
            .enumerate()
            .filter(|it| !it.1.is_empty())
        {
            let id =
                |row: usize| dataset.id(if set == 0 { row } else { dataset.rows_of((0, row)).1 });
            let names = listed(
                rows.iter().map(|&row| id(row).map_or_else(|| format!("row {row}"), Into::into)),
            );
            let among = dataset
                .sets
                .as_ref()
                .map_or("", |_| [" in the first set", " in the second set"][set]);
            self.say(format_args!("{} unpaired{among}: {names}", rows.len()));
        }
    }

    pub fn shows_progress(self) -> bool {
        !self.is_quiet && io::stderr().is_terminal()
    }
}
