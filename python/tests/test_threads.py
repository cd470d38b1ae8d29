"""Signals, threads and forks. Each long job here would take many minutes if nothing ended it."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import metric_matching as mm
import numpy as np
import pytest


def long_jobs():
    rng = np.random.default_rng(1)
    wide, flat = rng.normal(size=(400_000, 24)), rng.random((300_000, 2))
    words = ["".join(row) for row in rng.choice(list("abcdefgh"), size=(100_000, 12))]
    return {
        "neighbours": lambda **more: mm.solve(wide, metric="lp:3", **more),
        "texts": lambda **more: mm.solve(words, metric="levenshtein", **more),
        "greatest": lambda **more: mm.solve(flat, maximize=True, **more),
        "two sets": lambda **more: mm.assign(wide[::2], wide[1::2], max_distance=4, **more),
        "overlap": lambda **more: mm.overlap(words, metric="levenshtein", within=3, **more),
        "function": lambda **more: mm.solve(range(10**6), metric=max, is_metric=False, **more),
    }


@pytest.fixture(scope="module")
def jobs():
    return long_jobs()


@pytest.mark.parametrize("name", ["neighbours", "texts", "greatest", "two sets", "overlap", "function"])
def test_ctrl_c_ends_a_job_and_the_next_one_works(jobs, name):
    with pytest.raises(KeyboardInterrupt):
        # It is sent while the job runs, and by another thread.
        jobs[name](
            progress=lambda _: threading.Thread(target=signal.raise_signal, args=[signal.SIGINT]).start()
        )
    assert mm.solve(np.arange(2000)).weight == 1000


def test_other_threads_run_while_a_job_does(jobs):
    counts, is_running = [0], True

    def count():
        while is_running:
            counts[-1] += 1
            threading.Event().wait(0.001)

    def look(_):
        counts.append(0)
        if len(counts) == 4:
            raise TimeoutError

    counter, interval = threading.Thread(target=count), sys.getswitchinterval()
    # Now the counter gets the lock only if the job gives it up.
    sys.setswitchinterval(1000)
    counter.start()
    try:
        with pytest.raises(TimeoutError):
            jobs["greatest"](progress=look)
    finally:
        is_running = False
        sys.setswitchinterval(interval)
        counter.join()
    assert counts[1] + counts[2] > 3


def test_python_exits_quietly_while_a_daemon_thread_solves():
    script = """
import os, sys, threading, time, numpy, metric_matching as mm
class SlowExit:
    def __del__(self, sleep=time.sleep, write=os.write):
        sleep(0.3)
        write(1, b"ended")
sys.slow_exit, started = SlowExit(), threading.Event()
points = numpy.random.default_rng(1).random((300_000, 2))
options = {"maximize": True, "progress": lambda _: started.set()}
threading.Thread(target=mm.solve, args=[points], kwargs=options, daemon=True).start()
started.wait()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout, run.stderr) == (0, "ended", "")


def test_progress_ends_with_everything_paired(rng, capsys):
    points, reports = rng.random((3000, 2)), []
    mm.solve(points, progress=reports.append)
    assert reports[-1].items == reports[-1].paired == 3000
    mm.solve(points, progress=True)
    assert "3000 of 3000 paired" in capsys.readouterr().err


def pairs_of(count):
    points = np.random.default_rng(count).random((count, 2))
    return mm.solve(points).pairs.tolist(), mm.linear_sum_assignment(points[:100] @ points[-100:].T)[
        1
    ].tolist()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_worker_solves_after_its_parent_has():
    counts = [10, 20_000, 100, 5000]
    expected = list(map(pairs_of, counts))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(pairs_of, counts).get(timeout=300) == expected


def test_pairs_depend_on_no_threads(rng):
    counts = [10, 20_000, 100, 5000] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pairs_of, counts)) == list(map(pairs_of, counts))
    points = rng.random((20_000, 2))
    assert np.array_equal(mm.solve(points, threads=1).pairs, mm.solve(points, threads=3).pairs)
