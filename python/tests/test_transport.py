"""Transport and its stand-ins, against POT and SciPy."""

import pickle

import metric_matching as mm
import numpy as np
import ot
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist


def instance(seed):
    random = np.random.default_rng(seed)
    points = [
        random.integers(0, 5, (n, 2)) if seed % 2 else random.random((n, 2))
        for n in random.integers(1, 90, 2)
    ]
    masses = [np.exp(seed % 5 * random.normal(size=len(it))) * (np.arange(len(it)) % 7 < 6) for it in points]
    return points, [it / it.sum() for it in masses]


@pytest.mark.parametrize("seed", range(20))
def test_points_and_tables_agree_with_pot(seed):
    (x, y), (a, b) = instance(seed)
    costs = cdist(x, y, "sqeuclidean")
    least, found = ot.emd2(a, b, costs), mm.transport(x, y, mass=(a, b), power=2, certificate=True)
    assert found.optimal and found.weight == pytest.approx(least) and mm.verify(x, y, found).optimal
    assert np.allclose(found.plan.sum(axis=1), a) and np.allclose(found.plan.sum(axis=0), b)
    plan, log = mm.emd(a, b, costs, log=True)
    assert [(plan * costs).sum(), log["cost"], a @ log["u"] + b @ log["v"]] == pytest.approx([least] * 3)
    assert (log["u"][:, None] + log["v"] <= costs + 1e-9).all()
    assert log.keys() == ot.emd(a, b, costs, log=True)[1].keys()
    assert mm.emd2(a, b, costs) == pytest.approx(least)
    part = mm.transport(x, y, mass=(a, b), power=2, amount=0.6).weight
    assert part == pytest.approx(ot.partial.partial_wasserstein2(a, b, costs, m=0.6))


@pytest.mark.parametrize("seed", range(5))
def test_the_distance_agrees_with_scipy(seed):
    (x, y), (a, b) = instance(seed)
    assert mm.wasserstein_distance_nd(x, y, a, 3 * b) == pytest.approx(
        stats.wasserstein_distance_nd(x, y, a, b), 1e-5
    )
    line = stats.wasserstein_distance(x[:, 0], y[:, 0], a, b)
    assert mm.wasserstein_distance_nd(x[:, 0], y[:, 0], a, b) == pytest.approx(line)


def test_a_shifted_picture_moves_by_its_shift():
    picture = np.pad(np.random.default_rng(0).random((9, 7)), 4)
    found = mm.transport(picture, np.roll(picture, (3, 4), (0, 1)), input="grid", power=2)
    assert found.wasserstein == pytest.approx(5)
    assert found.destinations[4 * 15 + 4].tolist() == pytest.approx([7, 8])


def test_frames_keep_their_ids_through_a_pickle():
    mills = pd.DataFrame({"x": [0.0, 9.0], "tonnes": [3, 1]}, index=["north", "south"])
    shops = pd.DataFrame({"x": [1.0, 8.0], "tonnes": [2, 2]}, index=["a", "b"])
    frame = pickle.loads(pickle.dumps(mm.transport(mills, shops, mass="tonnes"))).to_frame()
    assert frame[["id_a", "id_b", "amount"]].values.tolist() == [
        ["north", "a", 2],
        ["north", "b", 1],
        ["south", "b", 1],
    ]
    with pytest.raises(ValueError, match="row 1"):
        mm.transport([0, 1], [2, 3], mass=([1, -1], [1, 1]))


@pytest.mark.parametrize("kinds", [("f4", "f8"), ("f8", "f4"), (None, "f4")])
def test_the_plan_has_the_type_that_pot_gives_it(kinds):
    masses = np.full(2, 0.5, kinds[0]) if kinds[0] else [0.5, 0.5]
    given = masses, masses, np.eye(2, dtype=kinds[1])
    assert mm.emd(*given).dtype == ot.emd(*given).dtype


def test_a_series_of_masses_must_be_in_the_order_of_its_set():
    costs = pd.DataFrame([[1.0, 4], [3, 2]], index=["a", "b"], columns=["u", "v"])
    supply, demand = pd.Series({"a": 5, "b": 3}), pd.Series({"u": 2, "v": 6})
    assert mm.transport(costs, mass=(supply, demand)).weight == 20
    assert mm.transport(costs, mass=(pd.Series([5, 3]), pd.Series([2, 6]))).weight == 20
    for masses in [(supply[::-1], demand), (supply, demand[::-1])]:
        with pytest.raises(ValueError, match="another order"):
            mm.transport(costs, mass=masses)
    mills = pd.DataFrame({"name": ["a", "b"], "x": [0.5, 4.5]})
    assert mm.transport(mills, mills, mass=(supply, supply)).weight == 0
    with pytest.raises(ValueError, match="stands where"):
        mm.transport(mills, mills, mass=(supply, supply[::-1]))
    with pytest.raises(ValueError, match="another order"):
        mm.transport(mills, mills[::-1], mass=(mills.x, mills.x))


@pytest.mark.parametrize("amount", [None, 0.45])
def test_an_unlimited_supply_leaves_the_demand_its_digits(amount):
    found = mm.transport([0, 4], [1, 6], mass=([1e20, 1e20], [0.3, 0.6]), amount=amount, certificate=True)
    assert found.optimal and found.amounts == pytest.approx([0.3, 0.6 if amount is None else 0.15], 1e-14)
    assert found.duals.tolist() == [0, 0] and mm.verify([0, 4], [1, 6], found).optimal
