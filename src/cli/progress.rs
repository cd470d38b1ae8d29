//! A progress line on a terminal, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::problem::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console::Console;
use crate::data::phrases::readable;

/// Shows that work goes on, until it is dropped.
pub struct Spinner(Option<ProgressBar>);

impl Spinner {
    pub fn start(console: Console, activity: &str) -> Self {
        Self(console.shows_progress().then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.expect("the template is fixed"))
                .with_message(activity.to_owned())
                .with_finish(ProgressFinish::AndClear);
            bar.enable_steady_tick(Duration::from_millis(100));
            bar
        }))
    }

    /// Shows the exact solver's progress.
    pub fn show_rounds(&self, progress: &Progress) {
        let Progress { items, paired, round, lower_bound, .. } = *progress;
        let bound = readable(lower_bound);
        self.say(format!(
            "{paired} of {items} paired, round {round}, bound {bound}; Ctrl-C keeps the best so far"
        ));
    }

    /// Shows the progress of a method that has nothing to keep before its end.
    pub fn show_pairs(&self, progress: &Progress) {
        self.say(format!("{} of {} paired", progress.paired, progress.items));
    }

    fn say(&self, message: String) {
        if let Some(bar) = &self.0 {
            bar.set_message(message);
        }
    }
}

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, a first Ctrl-C asks the solver to stop and a second one ends the process.
pub fn catch_interrupt() {
    const KILLED_BY_INTERRUPT: i32 = 130;
    // Without a handler Ctrl-C ends the process as usual, which is no reason to refuse the work.
    let _ = ctrlc::set_handler(|| {
        if IS_INTERRUPTED.swap(true, Relaxed) {
            std::process::exit(KILLED_BY_INTERRUPT);
        }
    });
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Relaxed)
}
