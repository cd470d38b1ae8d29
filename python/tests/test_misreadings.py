"""Inputs that invite a silent misreading: each is followed rightly, doubted or refused."""

import metric_matching as mm
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

X = [0.0, 1.0, 10.0, 11.0]


def labelled_pairs(frame, result):
    return {frozenset(frame.index[pair]) for pair in result.pairs}


@pytest.mark.parametrize("rows", [[0, 2, 1, 4, 3, 5], [1, 2, 3, 4, 5]])
def test_an_earlier_result_follows_the_index_when_rows_move(rows):
    whole = pd.DataFrame({"x": [0, 1, 10, 11, 20, 21.5]})
    for first, second in [(whole, whole.iloc[rows]), (whole.iloc[rows], whole)]:
        earlier = mm.solve(first)
        later = mm.solve(second, forbid=earlier)
        assert len(later.pairs) == len(second) // 2
        assert not labelled_pairs(first, earlier) & labelled_pairs(second, later)
        with pytest.warns(mm.MatchingWarning, match="go by row number"):
            mm.solve(second, forbid=earlier.to_frame())


def test_a_frame_of_forbidden_pairs_has_no_header_row_and_keeps_its_index():
    assert mm.solve([0, 1, 10, 11, 20, 21], forbid=pd.DataFrame([(2, 3)])).weight == 21
    assert mm.solve([0, 1, 10, 11, 30, 31], forbid=pd.DataFrame([(4, 5)])).pairs[0].tolist() == [0, 1]
    people = pd.DataFrame({"name": list("pqrs"), "x": X})
    history = pd.DataFrame({"a": ["p"], "b": ["q"]}).set_index("a")
    assert mm.solve(people, forbid=history).weight == 20


@pytest.mark.parametrize(
    "convert",
    [
        lambda rows: pd.DataFrame(rows, dtype="Int64"),
        lambda rows: np.array(rows, dtype=object),
        lambda rows: [[cost + 2**70 for cost in row] for row in rows],
        lambda rows: [[*row, np.inf] for row in rows],
    ],
)
def test_integers_stay_exact_whatever_holds_them(convert):
    costs = convert([[2**60 + 1, 2**60], [2**60, 2**60 + 1]])
    assert mm.linear_sum_assignment(costs)[1].tolist() == [1, 0]


def test_an_infinite_edge_leaves_integers_exact():
    ring = nx.Graph()
    ring.add_weighted_edges_from(
        [(0, 1, 2**60 + 1), (1, 2, 2**60), (2, 3, 2**60), (3, 0, 2**60), (0, 2, np.inf)]
    )
    assert mm.min_weight_matching(ring) == {(0, 3), (1, 2)}


def test_capacities_and_sides_are_never_taken_for_something_else():
    graph = nx.complete_bipartite_graph(2, 3)
    for data in (np.array([[4, 1, 3], [2, 0, 5]]), graph):
        with pytest.raises(TypeError, match="ratio=2"):
            mm.assign(data, capacity=2)
    for options in ({"capacity": pd.Series({1: 2, 0: 1})}, {"sides": [1, 0], "capacity": [2, 1]}):
        found = mm.assign(graph, **options)
        assert sorted(found.ids[found.pairs[:, 0]]) == [0, 1, 1]
    with pytest.raises(TypeError, match="no mask"):
        mm.assign(graph, sides=[False, False, True, True, True])
    with pytest.raises(ValueError, match="the second has 3"):
        mm.assign(np.zeros((2, 2)), np.zeros((2, 3)), capacity=[1, 1])


def test_values_for_a_column_come_in_any_pandas_type_but_with_no_other_index():
    frame = pd.DataFrame({"x": X})
    for kind in (pd.Categorical, pd.Index, pd.array):
        assert mm.solve(frame, group=kind(list("uvuv"))).weight == 20
    with pytest.raises(ValueError, match="another index"):
        mm.solve(frame, id=list("wxyz"), group=pd.Series(list("uuvv"), index=[0, 2, 1, 3]))


@pytest.mark.parametrize("package", [pd, pl])
def test_long_integers_are_doubted_and_dates_refused(package):
    stamps = np.array([1, 101, 2, 102]) + 17 * 10**17
    with pytest.warns(mm.MatchingWarning, match="rounded"):
        mm.solve(package.DataFrame({"x": stamps}), columns=["x"])
    with pytest.raises(TypeError, match="'seen' holds durations"):
        mm.solve(package.DataFrame({"x": X, "seen": stamps.astype("timedelta64[ns]")}), columns=["x", "seen"])


def test_a_frame_without_names_is_doubted_as_edges():
    rows = [[1, 2, 5.0], [2, 3, 1], [3, 4, 2], [4, 1, 9], [1, 3, 4], [2, 4, 7]]
    with pytest.warns(mm.MatchingWarning, match="may be points"):
        mm.solve(pd.DataFrame(rows))


def test_a_repeating_index_is_no_cause_for_doubt():
    frame = pd.DataFrame({"x": X})
    assert mm.solve(pd.concat([frame, frame + 0.25])).weight == 1


def test_verify_refuses_conditions_that_the_certificate_lacks():
    proof = mm.solve(X, certificate=True)
    assert mm.verify(X, proof, metric="euclidean").optimal
    for options in ({"apart": [1, 1, 2, 2]}, {"group": [1, 2, 1, 2]}, {"metric": "sqeuclidean"}):
        with pytest.raises(ValueError, match="the certificate is"):
            mm.verify(X, proof, **options)


def test_verify_finds_a_level_of_the_index():
    frame = pd.DataFrame({"x": X, "k": list("uvuv"), "n": range(4)}).set_index(["k", "n"])
    assert mm.verify(frame, mm.solve(frame, group="k", certificate=True)).weight == 20


def test_a_caliper_needs_a_real_column():
    with pytest.raises(ValueError, match="these items have none"):
        mm.solve(X, metric=lambda a, b: abs(a - b), caliper={"[0]": 0.5})
