//! The summary, notes and a progress line on standard error, and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::data::message::{Notice, readable};
use crate::job::{FrontEnd, Work};
use crate::problem::Progress;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// Whether the work in hand has a result to give if it is interrupted.
static HAS_BEST_SO_FAR: AtomicBool = AtomicBool::new(false);

/// Writes one of the library's options as the flag that sets it.
pub fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = format!("--{}", name.replace('_', "-"));
    match value {
        Some(value) if value.contains([' ', '(', '$', ';', '&']) => format!("{flag} '{value}'"),
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}

pub struct Console {
    is_quiet: bool,
    /// The line that shows that work goes on, and whether that work is exact.
    spinner: Mutex<Option<(ProgressBar, bool)>>,
}

impl Console {
    pub fn new(is_quiet: bool) -> Self {
        Self { is_quiet, spinner: Mutex::new(None) }
    }

    fn spinner(&self) -> MutexGuard<'_, Option<(ProgressBar, bool)>> {
        self.spinner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FrontEnd for Console {
    fn spell(&self, name: &str, value: Option<&str>) -> String {
        as_flag(name, value)
    }

    fn say(&self, line: &str) {
        if !self.is_quiet {
            // Unlike `eprintln!`, this survives a closed pipe.
            let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
        }
    }

    fn tell(&self, notice: &Notice, text: &str) {
        self.say(&format!("{}: {text}", notice.level()));
    }

    fn work(&self, work: Option<Work<'_>>) {
        let has_best_so_far = work.is_some_and(|it| it.is_exact);
        HAS_BEST_SO_FAR.store(has_best_so_far, Relaxed);
        if has_best_so_far {
            catch_interrupt();
        }
        let shown = work.filter(|_| !self.is_quiet && io::stderr().is_terminal());
        *self.spinner() = shown.map(|Work { activity, is_exact }| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {prefix}{wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.expect("the template is fixed"))
                .with_prefix(activity.to_owned())
                .with_finish(ProgressFinish::AndClear);
            bar.enable_steady_tick(Duration::from_millis(100));
            (bar, is_exact)
        });
    }

    fn advance(&self, &Progress { items, paired, round, lower_bound, .. }: &Progress) {
        if let Some((bar, is_exact)) = &*self.spinner() {
            let bound = readable(lower_bound);
            let rounds = format!(", round {round}, bound {bound}; Ctrl-C keeps the best so far");
            bar.set_message(format!(
                ": {paired} of {items} paired{}",
                if *is_exact { &rounds } else { "" }
            ));
        }
    }

    fn is_interrupted(&self) -> bool {
        IS_INTERRUPTED.load(Relaxed)
    }
}

/// From now on, a first Ctrl-C asks any solver with a best so far to stop. Any other ends the process.
fn catch_interrupt() {
    const KILLED_BY_INTERRUPT: i32 = 130;
    // Without a handler Ctrl-C ends the process as usual, which is no reason to refuse the work.
    let _ = ctrlc::set_handler(|| {
        if IS_INTERRUPTED.swap(true, Relaxed) || !HAS_BEST_SO_FAR.load(Relaxed) {
            std::process::exit(KILLED_BY_INTERRUPT);
        }
    });
}
