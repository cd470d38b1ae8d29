"""A Python function as the metric."""

import math
import threading

import metric_matching as mm
import pandas as pd
import pytest
from conftest import best_total, outcome
from scipy.spatial.distance import cdist


def test_a_function_need_not_obey_the_triangle_inequality(rng):
    points = rng.random((11, 2))
    found = mm.solve(points, metric=lambda a, b: math.dist(a, b) ** 3)
    assert outcome(found) == best_total(cdist(points, points) ** 3)
    # One broken triangle, which no sample would find.
    line = [0, 0, *range(10, 2010, 10)]
    costs = {(0, 1): 0, (0, 100): 0, (1, 101): 0}
    found = mm.solve(
        range(len(line)), metric=lambda a, b: costs.get((min(a, b), max(a, b)), abs(line[a] - line[b]))
    )
    assert found.weight == 990


def test_a_metric_spares_most_calls(rng):
    points, calls = rng.random((2000, 2)), []

    def distance(a, b):
        calls.append(threading.get_ident())
        return math.dist(a, b)

    with pytest.warns(mm.MatchingWarning, match="triangle inequality"):
        assert mm.solve(points, metric=distance).weight == pytest.approx(mm.solve(points).weight)
    assert len(calls) < len(points) ** 2 / 8 and set(calls) == {threading.get_ident()}


@pytest.mark.parametrize("after", [0, 30, 3000])
@pytest.mark.parametrize("error", [KeyError("mine"), KeyboardInterrupt(), StopIteration()])
def test_its_exception_reaches_the_caller_unchanged(after, error):
    calls = []

    def distance(a, b):
        calls.append(a)
        if len(calls) > after:
            raise error
        return abs(a - b)

    with pytest.raises(type(error)) as caught:
        mm.solve(range(100), metric=distance)
    assert caught.value is error and len(calls) == after + 1


@pytest.mark.parametrize(
    ("distance", "error"),
    [(lambda a, b: None, TypeError), (lambda a, b: math.nan, ValueError), (lambda a, b: a - b, ValueError)],
)
def test_a_bad_answer_names_its_rows(distance, error):
    with pytest.raises(error, match=r"rows? \d (and|to row) \d"):
        mm.solve([1, 2, 3], metric=distance)


def test_two_sets_may_hold_different_things():
    workers, tasks = [{"skill": 3}, {"skill": 8}], ["lifting!", "tea", "x"]
    found = mm.assign(workers, tasks, metric=lambda worker, task: abs(worker["skill"] - len(task)))
    assert (found.pairs.tolist(), found.weight) == ([[0, 1], [1, 0]], 0)


def test_a_frame_gives_rows_and_keeps_its_conditions():
    frame = pd.DataFrame({"name": list("abcd"), "age": [1, 2, 8, 9], "team": list("xxyy")})

    def distance(a, b):
        return abs(a.age - b["age"])

    found = mm.solve(frame, metric=distance, apart="team", certificate=True)
    assert found.weight == 14 and found.ids.tolist() == list("abcd")
    assert mm.verify(frame, found, metric=distance).optimal
    with pytest.raises(ValueError, match="rejected"):
        mm.verify(frame, found, metric=lambda a, b: distance(a, b) / 2)


def test_check_metric_finds_each_broken_axiom():
    assert mm.check_metric(["a", "ab", "b"], "levenshtein") is None
    for distance, words in [(lambda a, b: 1, r"d\(0, 0\)"), (lambda a, b: max(a - b, 0), r"but d\(1, 0\)")]:
        with pytest.raises(ValueError, match=words):
            mm.check_metric([0, 1, 2], distance)
    with pytest.raises(ValueError, match="is only 2"):
        mm.check_metric([1, 5, 1], "precomputed")
