//! How a job speaks to whoever asked for it.

use std::time::Instant;

use super::options::advisable;
use crate::data::dataset::Dataset;
use crate::data::message::{Code, Notice, Notices};
use crate::data::options::Command;
use crate::problem::Progress;

/// A stretch of work that may take long.
#[derive(Debug, Clone, Copy)]
pub struct Work<'a> {
    /// Such as "solving".
    pub activity: &'a str,
    /// Whether it has rounds and bounds, and a best result so far to give if it is interrupted.
    pub is_exact: bool,
}

/// The user's side of a job.
pub trait FrontEnd: Sync {
    /// Writes an option as the user would: see [`Notice::worded`].
    fn spell(&self, name: &str, value: Option<&str>) -> String;

    /// Takes a line of the summary.
    fn say(&self, line: &str);

    /// Takes a note or a warning, with its text in this front end's spelling.
    fn tell(&self, notice: &Notice, text: &str);

    /// Work begins, or with `None` ends.
    fn work(&self, _: Option<Work<'_>>) {}

    /// That work has come so far. It may be called from any thread.
    fn advance(&self, progress: &Progress);

    /// Whether exact work should stop, and give its best result so far.
    fn is_interrupted(&self) -> bool {
        false
    }
}

impl dyn FrontEnd + '_ {
    /// Passes on notices.
    pub fn tell_all(&self, notices: &[Notice]) {
        for notice in notices {
            self.tell(notice, &notice.worded(self.spelling()));
        }
    }

    pub(super) fn tell_slow(&self, text: String) {
        self.tell_all(&[Notices::default().note(Code::Slow, text).clone()]);
    }

    pub(super) fn spelling(&self) -> impl Fn(&str, Option<&str>) -> String {
        |name, value| self.spell(name, value)
    }

    /// Says how an input was understood.
    pub(super) fn announce(&self, command: Command, mut dataset: Dataset) -> Dataset {
        dataset.notices.adapt(&|name| advisable(command, name));
        self.say(&dataset.to_string());
        self.tell_all(dataset.notices());
        dataset
    }

    /// Does some work, and returns the seconds that it took as well.
    pub(super) fn timed<T>(&self, work: Work<'_>, run: impl FnOnce() -> T) -> (T, f64) {
        self.work(Some(work));
        let (started, outcome) = (Instant::now(), run());
        self.work(None);
        (outcome, started.elapsed().as_secs_f64())
    }
}

impl<'a> Work<'a> {
    /// Work that has nothing to give before its end.
    pub(super) fn plain(activity: &'a str) -> Self {
        Self { activity, is_exact: false }
    }
}
