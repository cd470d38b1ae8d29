//! The Python caller's side of a job: its warnings, its progress and its summary.
//!
//! Workers only leave word here. Python's functions are called by the thread that called us.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use metric_matching::data::Notice;
use metric_matching::exact::Progress;
use metric_matching::job::FrontEnd;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// As often as a person can read a line of progress.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub struct Caller {
    warn: Option<Py<PyAny>>,
    progress: Option<Py<PyAny>>,
    started: Instant,
    news: Mutex<News>,
}

#[derive(Default)]
struct News {
    summary: String,
    /// Each with its code, and whether it is a warning.
    notices: Vec<(String, &'static str, bool)>,
    latest: Option<Progress>,
    /// When progress was last passed on.
    reported_at: Duration,
}

impl Caller {
    pub fn new(options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (py, function) =
            (options.py(), |key| PyResult::Ok(options.get_item(key)?.map(Bound::unbind)));
        let (warn, progress) = (function(intern!(py, "warn"))?, function(intern!(py, "progress"))?);
        Ok(Self { warn, progress, started: Instant::now(), news: Mutex::default() })
    }

    /// Runs Python's signal handlers, and passes on what is new.
    pub fn poll(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        self.warn(py)?;
        let is_due = || self.started.elapsed() >= self.news().reported_at + PROGRESS_INTERVAL;
        if self.progress.is_some() && is_due() { self.report(py) } else { Ok(()) }
    }

    /// Passes on all that is left, and returns the summary.
    pub fn finish(&self, py: Python<'_>) -> PyResult<String> {
        self.warn(py)?;
        self.report(py)?;
        Ok(self.news().summary.trim_end().into())
    }

    pub fn warn(&self, py: Python<'_>) -> PyResult<()> {
        let notices = std::mem::take(&mut self.news().notices);
        let Some(warn) = &self.warn else { return Ok(()) };
        notices.into_iter().try_for_each(|notice| warn.call1(py, notice).map(drop))
    }

    fn report(&self, py: Python<'_>) -> PyResult<()> {
        let Some(progress) = &self.progress else { return Ok(()) };
        let elapsed = self.started.elapsed();
        self.news().reported_at = elapsed;
        let latest = self.news().latest.map(|it| (it.items, it.paired, it.round, it.lower_bound));
        let (items, paired, round, bound) = latest.unwrap_or_default();
        progress.call1(py, (items, paired, round, bound, elapsed.as_secs_f64())).map(drop)
    }

    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FrontEnd for Caller {
    fn spell(&self, name: &str, value: Option<&str>) -> String {
        match (name, value) {
            ("header" | "standardize" | "strict", None) => format!("{name}=True"),
            ("no_header", None) => "header=False".into(),
            ("from", None) => "from_".into(),
            ("input", Some("matrix")) => "metric=\"precomputed\"".into(),
            (_, None) => name.into(),
            ("seed" | "ratio" | "power", Some(number)) => format!("{name}={number}"),
            (_, Some(text)) => format!("{name}={text:?}"),
        }
    }

    fn say(&self, line: &str) {
        self.news().summary.extend([line, "\n"]);
    }

    fn tell(&self, notice: &Notice, text: &str) {
        let (mut news, is_warning) = (self.news(), notice.is_warning());
        news.summary.extend([if is_warning { "warning: " } else { "note: " }, text, "\n"]);
        news.notices.push((text.into(), notice.code(), is_warning));
    }

    fn advance(&self, progress: &Progress) {
        self.news().latest = Some(*progress);
    }
}
