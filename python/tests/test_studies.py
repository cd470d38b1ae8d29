"""From a frame to weighted, matched rows."""

import pickle
from pathlib import Path

import metric_matching as mm
import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.formula.api as smf

FILE = Path(__file__).parents[2] / "examples" / "patients.csv"
PATIENTS = pd.read_csv(FILE)
SCORED = {"sides": "treated", "propensity": ["age", "bmi", "site"]}


def test_the_score_is_that_of_statsmodels():
    fit = smf.logit("treated ~ age + bmi + site", PATIENTS).fit(disp=0)
    rows = mm.assign(PATIENTS, **SCORED, full=True).matched()
    assert np.allclose(rows.propensity, fit.predict(), atol=1e-9)


@pytest.mark.parametrize("estimand", ["att", "atc", "ate"])
def test_frames_files_and_pickles_give_the_same_rows(estimand, tmp_path):
    design = SCORED | {"full": True, "caliper": {"logit": "0.2sd"}}
    found = mm.assign(PATIENTS, **design, matched=tmp_path / "rows.csv", estimand=estimand)
    written, thawed = pd.read_csv(tmp_path / "rows.csv"), pickle.loads(pickle.dumps(found))
    for rows in [
        found.matched(),
        thawed.matched(PATIENTS),
        mm.assign(FILE, **design).matched(estimand=estimand),
        pd.DataFrame(mm.assign(pl.read_csv(FILE), **design).matched(estimand=estimand).to_dict()),
    ]:
        pd.testing.assert_frame_equal(rows.reset_index(drop=True), written, check_dtype=False)
    assert thawed.balance().equals(found.balance(estimand))
    assert found.counts().matched.tolist() == written.treated.value_counts()[[1, 0]].tolist()
    with pytest.raises(ValueError, match="pass them"):
        thawed.matched()


def test_rows_keep_their_index_types_and_names():
    table = PATIENTS.set_index("patient").assign(weights=7, site=lambda it: it.site.astype("category").values)
    with pytest.warns(mm.MatchingWarning, match="weights_2"):
        rows = mm.assign(table, **SCORED).matched()
    assert rows[table.columns].equals(table.loc[rows.index]) and (rows.weights_2 == 1).all()


def test_two_frames_are_stacked_and_dropped_rows_are_counted():
    days = pd.to_datetime(["2020-01-01", "2020-02-01", "2020-03-01"])
    cases = pd.DataFrame({"x": [0, None], "event": days[1]})
    controls = pd.DataFrame({"x": [1, 2, 3], "entry": days, "exit": [days[1], None, None]})
    found = mm.assign(cases, controls, during=("event", "entry", "exit"), missing="drop", ratio=3)
    assert found.matched()[["x", "treated"]].values.tolist() == [[0, 1], [2, 0]]
    assert found.counts().values.tolist() == [["first", 1, 0, 1, 1], ["second", 1, 2, 0, 1]]


def test_an_array_takes_a_score_and_costs_row_by_row():
    points, sides = PATIENTS[["age", "bmi"]].to_numpy(), PATIENTS.treated.to_numpy()
    found = mm.assign(points, sides=sides, propensity=[0, 1], certificate=True)
    assert found.weight == mm.assign(PATIENTS, sides="treated", propensity="age,bmi").weight
    assert mm.verify(points, found, sides=sides).optimal
    assert mm.solve([1, 2, 4], unpaired_cost_column=np.array([0, 9, 9])).unmatched.tolist() == [0]


def test_arms_have_a_balance():
    found = mm.solve(PATIENTS, columns="age", arms=1)
    mean = found.balance().set_index("column").mean_first_after["bmi"]
    assert mean == pytest.approx(PATIENTS.bmi[found.arms[:, 0]].mean())


def test_the_cross_match_test_takes_any_items_and_keeps_its_level_on_ties():
    treated, controls = (PATIENTS[PATIENTS.treated == it] for it in (1, 0))
    by_frames = mm.cross_match(treated, controls, columns=["age", "score"], standardize=True)
    assert by_frames.statistic < by_frames.expected
    assert mm.cross_match(["ab", "abc"], ["xyz", "xyzz"], metric="levenshtein").statistic == 0
    random = np.random.default_rng(1)
    draws = [mm.cross_match(*random.integers(0, 2, (2, 60, 2))).pvalue for _ in range(200)]
    assert np.mean(np.array(draws) <= 0.05) < 0.09


def test_the_matched_rows_of_a_file_keep_their_labels(tmp_path):
    path = tmp_path / "people.csv"
    path.write_text("id,treated,age,country,note\n007,1,30.1,NA,=1\n010,0,31,DE,\n")
    rows = mm.assign(path, sides="treated", columns="age").matched()
    assert rows[["id", "age", "country"]].values.tolist() == [["007", 30.1, "NA"], ["010", 31, "DE"]]
    assert rows.note[0] == "=1" and rows.note.isna()[1] and rows.weights.sum() == 2
