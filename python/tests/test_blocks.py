"""Blocks and rounds."""

import pickle
from itertools import combinations

import metric_matching as mm
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

NAMES = [f"person {at}" for at in range(14)]


def meetings(found):
    return [pair for own in found.rounds for block in own.blocks for pair in combinations(block.tolist(), 2)]


def test_a_trial_with_three_arms_joins_to_its_table():
    random = np.random.default_rng(0)
    table = pd.DataFrame(
        random.normal(size=(61, 2)), columns=["age", "bmi"], index=[f"s{it}" for it in range(61)]
    )
    found = mm.solve(table, size=3, arms=4, certificate=True)
    assert found.weight == pytest.approx(sum(pdist(table.values[it]).sum() for it in found.blocks))
    assert 0.9 * found.weight < found.lower_bound <= found.weight == mm.verify(table, found).weight
    copy = pickle.loads(pickle.dumps(found))
    joined = copy.to_frame().join(table, on="id")
    assert joined.groupby("block").arm.nunique().tolist() == [3] * 20 and joined.arm.isna().sum() == 1
    balance = copy.balance().query("column == 'age' and arm_second == 3")
    assert balance.mean_first_after.tolist() == pytest.approx(joined.groupby("arm").age.mean().tolist()[:2])
    assert "<svg" in copy.to_svg()


@pytest.mark.parametrize("form", [lambda it: it, lambda it: [it], mm.Blocks.to_frame])
def test_nobody_meets_again(form):
    first = mm.solve(NAMES, metric="random", seed=1, size=3, spare="join", repeat=2)
    later = mm.solve(NAMES, metric="random", seed=1, repeat=3, forbid=form(first))
    met = meetings(first) + meetings(later)
    assert len(set(met)) == len(met) == 2 * 18 + 3 * 7


def test_what_cannot_be_avoided_gets_a_warning():
    with pytest.warns(mm.MatchingWarning, match="2 repeated meetings"):
        assert mm.solve([1, 2, 4, 8], repeat=4).repeats == 2
