import doctest
import importlib
import pkgutil
import re
import shutil
import subprocess
import sys

import metric_matching as mm
import pandas as pd
import pytest
from conftest import EXAMPLES, ROOT


def test_the_docstrings_examples_run():
    parts = [f"metric_matching.{part.name}" for part in pkgutil.iter_modules(mm.__path__)]
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in ["metric_matching", *parts]]
    assert sum(it.failed for it in outcomes) == 0 and sum(it.attempted for it in outcomes) > 20
    functions = [name for name in mm.__all__ if name[0].islower()]
    assert all(">>>" in getattr(mm, name).__doc__ for name in functions)


PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", [it.relative_to(ROOT).as_posix() for it in PAGES if ">>> " in it.read_text("utf-8")]
)
def test_the_manuals_snippets_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    snippets = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    session = doctest.DocTestParser().get_doctest("\n".join(snippets), {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(session)
    assert failed == 0 and attempted > 0


def test_groups_solved_apart_on_dask_give_the_optimum():
    pytest.importorskip("distributed")
    whole = mm.solve(pd.read_csv(EXAMPLES / "patients.csv"), group="site", columns="age")
    run = subprocess.run(
        [sys.executable, EXAMPLES / "dask_groups.py"], capture_output=True, text=True, check=True
    )
    pairs, rows = run.stdout.splitlines()
    assert pairs == f"{len(whole.pairs)} pairs, total {whole.weight:g}, proved optimal: True"
    assert rows.endswith("weighted as in one run: True")
