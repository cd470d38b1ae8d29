//! Where work runs, so that Ctrl-C reaches it, `fork` does not hang it and no panic escapes it.
//!
//! Rayon's global pool is never used, since its threads would be missing from a forked child.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use metric_matching::job::abandon_when;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// How often the waiting thread looks for signals: too often to notice, too seldom to cost.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// Idle pools beyond this many are shut down.
const MOST_IDLE_POOLS: usize = 4;
/// A thread that works by itself leaks rayon's few kilobytes, so only so many do for speed alone.
const MOST_SOLO_THREADS: usize = 256;

#[derive(Clone, Copy, Default)]
pub struct Plan {
    /// 0 for one a core.
    pub threads: usize,
    /// Whether the work is over so soon that waking other threads would take longer.
    pub is_small: bool,
    /// Whether it calls Python, which it then does on the caller's own thread.
    pub calls_python: bool,
}

/// Threads that serve one call at a time.
struct Pool {
    threads: ThreadPool,
    asked_threads: usize,
    is_abandoned: Arc<AtomicBool>,
    process: u32,
}

/// It is locked only under the interpreter lock, and so never while Python forks.
static IDLE_POOLS: Mutex<Vec<Pool>> = Mutex::new(Vec::new());
static SOLO_THREADS: AtomicUsize = AtomicUsize::new(0);

/// Runs `work`, and calls `poll` now and then. If that fails, the work is abandoned.
///
/// The work may end itself by unwinding with a `PyErr`, which is then the error.
pub fn run<T: Send>(
    py: Python<'_>,
    plan: Plan,
    poll: impl Fn(Python<'_>) -> PyResult<()> + Send,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let work = || catch_unwind(AssertUnwindSafe(work)).map_err(exception);
    let is_solo = rayon::current_thread_index().is_some();
    let may_be_solo = is_solo || SOLO_THREADS.load(Relaxed) < MOST_SOLO_THREADS;
    if !(plan.calls_python || (plan.is_small && may_be_solo)) {
        let pool = Pool::take(py, plan.threads)?;
        let outcome = py.detach(|| pool.wait_for(poll, work));
        pool.put_back(py);
        return outcome;
    }
    if !is_solo {
        SOLO_THREADS.fetch_add(1, Relaxed);
        let alone = ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        std::mem::forget(alone.map_err(no_threads)?);
    }
    // Taking the lock anew for each call could wait 5 ms each time. Python code yields it by itself.
    if plan.calls_python { work() } else { py.detach(work) }
}

impl Pool {
    fn take(py: Python<'_>, asked_threads: usize) -> PyResult<Self> {
        let (mut idle, process) = (idle_pools(py), std::process::id());
        // A parent's threads do not exist here, so nothing can shut them down.
        idle.extract_if(.., |it| it.process != process).for_each(std::mem::forget);
        if let Some(at) = idle.iter().position(|it| it.asked_threads == asked_threads) {
            return Ok(idle.remove(at));
        }
        let is_abandoned = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_abandoned);
        let builder = ThreadPoolBuilder::new()
            .num_threads(asked_threads)
            .thread_name(|_| "metric-matching".into())
            .start_handler(move |_| abandon_when(Arc::clone(&flag)));
        Ok(Self {
            threads: builder.build().map_err(no_threads)?,
            asked_threads,
            is_abandoned,
            process,
        })
    }

    fn put_back(self, py: Python<'_>) {
        self.is_abandoned.store(false, Relaxed);
        let mut idle = idle_pools(py);
        idle.insert(0, self);
        idle.truncate(MOST_IDLE_POOLS);
    }

    fn wait_for<T: Send>(
        &self,
        poll: impl Fn(Python<'_>) -> PyResult<()>,
        work: impl FnOnce() -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let (sender, receiver) = channel();
        // The scope ends only when the work has, so none goes on behind the caller's back.
        self.threads.in_place_scope(|scope| {
            scope.spawn(move |_| _ = sender.send(work()));
            loop {
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Err(RecvTimeoutError::Timeout) => {}
                    outcome => {
                        return outcome.map_err(|it| PyRuntimeError::new_err(it.to_string()))?;
                    }
                }
                // A daemon thread may outlive the interpreter, and must then leave it alone.
                let polled = Python::try_attach(&poll).unwrap_or(Ok(()));
                polled.inspect_err(|_| self.is_abandoned.store(true, Relaxed))?;
            }
        })
    }
}

fn idle_pools(_: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn no_threads(error: rayon::ThreadPoolBuildError) -> PyErr {
    PyRuntimeError::new_err(format!("cannot start the threads: {error}; try a lower threads"))
}

fn exception(payload: Box<dyn Any + Send>) -> PyErr {
    let payload = match payload.downcast::<PyErr>() {
        Ok(error) => return *error,
        Err(other) => other,
    };
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or(payload.downcast_ref().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!("a fault in metric_matching itself, not in the input: {text}"))
}
