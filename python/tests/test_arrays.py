import metric_matching as mm
import numpy as np
import pytest
from conftest import best_total, outcome
from scipy import optimize, sparse
from scipy.spatial.distance import cdist, pdist, squareform


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "chebyshev", "sqeuclidean", "cosine"])
def test_scipys_names_mean_what_they_mean_in_cdist(metric, rng):
    for count in range(1, 12):
        points, others = rng.normal(size=(count, 3)), rng.normal(size=(7, 3))
        distances = cdist(points, points, metric)
        found = mm.solve(points, metric=metric)
        assert outcome(found) == best_total(distances) and found.optimal
        assert found.distances == pytest.approx(distances[tuple(found.pairs.T)])
        costs = cdist(points, others, metric)
        expected = costs[optimize.linear_sum_assignment(costs)].sum()
        assert mm.assign(points, others, metric=metric).weight == pytest.approx(expected)


def test_any_real_dtype_order_or_stride_gives_the_same(rng):
    points = rng.integers(0, 100, size=(12, 3))
    expected = best_total(cdist(points, points))
    unaligned = np.frombuffer(b"\0" + points.astype(float).tobytes(), offset=1).reshape(points.shape)
    forms = [points.astype(kind) for kind in ["i1", "u2", ">i4", "f2", "f4", ">f8", np.longdouble, object]]
    forms += [np.asfortranarray(points, float), np.repeat(points, 2, axis=1)[::-1, ::2], unaligned]
    forms += [points.tolist(), list(map(tuple, points)), list(points), np.ma.array(points)]
    for form in forms:
        assert outcome(mm.solve(form)) == expected
    assert outcome(mm.solve(points > 50)) == best_total(cdist(points > 50, points > 50))


def test_no_column_of_an_array_is_taken_for_an_id_or_an_edge(rng):
    points = np.column_stack([np.arange(10), np.arange(10)[::-1], rng.integers(0, 9, 10)])
    assert outcome(mm.solve(points)) == best_total(cdist(points, points))
    labels = np.arange(10) % 2
    expected = best_total(cdist(points, points), lambda a, b: labels[a] == labels[b])
    assert outcome(mm.solve(points, group=labels)) == expected
    assert outcome(mm.solve(points, group=labels.tolist())) == expected
    assert outcome(mm.solve(np.column_stack([points, labels]), group=3)) == expected
    assert outcome(mm.solve(points, columns=[2])) == outcome(mm.solve(points[:, 2]))


def test_distances_are_square_or_condensed(rng):
    condensed = pdist(rng.random((9, 2)))
    square = squareform(condensed)
    for form in (condensed, square, square.tolist()):
        assert outcome(mm.solve(form, metric="precomputed")) == best_total(square)
    square[0, 1:] = square[1:, 0] = np.inf
    assert mm.solve(square, metric="precomputed").unmatched.tolist() == [0]


def test_a_matrix_taken_for_points_gets_a_warning_at_the_callers_line(rng):
    square = squareform(pdist(rng.random((6, 2))))
    with pytest.warns(mm.MatchingWarning, match='metric="precomputed"') as caught:
        found = mm.solve(square)
    assert caught[0].filename == __file__
    assert outcome(found) == best_total(cdist(square, square))
    assert mm.solve(square, quiet=True).warnings == found.warnings


def test_strings_are_items_as_they_stand():
    found = mm.solve(["", "NA", "a", "NAN", "007", "07"], metric="levenshtein")
    assert found.ids[found.pairs].tolist() == [["", "a"], ["NA", "NAN"], ["007", "07"]]
    assert mm.solve(np.array(["0011", "1100", "0111", "1000"]), metric="hamming").weight == 2
    assert mm.assign(["cat", "dog"], ["dig", "cut", "x"], metric="levenshtein").weight == 2
    assert len(mm.solve(["Ann", "Bo", "Cy", "Di"], metric="random", seed=1).pairs) == 2


def test_a_sparse_matrix_is_a_graph_whose_stored_zeros_are_edges():
    upper = sparse.coo_array(([0.0, 5.0, 1.0], ([0, 1, 2], [1, 2, 3])), shape=(5, 5))
    for form in (upper, upper.T.tocsc(), sparse.csr_matrix(upper)):
        found = mm.solve(form)
        assert (found.pairs.tolist(), found.weight, found.unmatched.tolist()) == ([[0, 1], [2, 3]], 1, [4])
    assert mm.assign(upper, quiet=True).pairs.tolist() == [[0, 1], [1, 2], [2, 3]]
    assert mm.route(upper).length == 12
    with pytest.warns(mm.MatchingWarning, match="the way back"):
        mm.solve(sparse.csr_array([[0, 1], [2, 0]]))


@pytest.mark.parametrize("empty", [[], np.empty((0, 3))])
def test_an_empty_input_has_no_pairs(empty):
    with pytest.warns(mm.MatchingWarning, match="no rows"):
        assert mm.solve(empty).pairs.shape == (0, 2)


def test_missing_values_are_refused_or_set_aside():
    points = np.ma.array([[0, 0], [1, 1], [2, 2]], mask=[[0, 0], [0, 1], [0, 0]])
    with pytest.raises(ValueError, match=r"\[1, 1\]"):
        mm.solve(points)
    assert mm.solve(points, missing="drop").pairs.tolist() == [[0, 2]]


@pytest.mark.parametrize(
    ("data", "options", "error", "words"),
    [
        ([[0, 1], [2]], {}, ValueError, "row 1"),
        ([[0, 1], [2, "x"]], {}, TypeError, "row 1, column 1"),
        ([[0, 1], [np.inf, 2]], {}, ValueError, r"\[1, 0\]"),
        (np.zeros((2, 2, 2)), {}, ValueError, "shape"),
        (np.ones(4, complex), {}, TypeError, "complex"),
        (["a", 1], {"metric": "levenshtein"}, TypeError, "row 1"),
        ({1, 2}, {}, TypeError, "set"),
        (None, {}, TypeError, "None"),
        ([[0, 1], [2, 0]], {"metric": "precomputed"}, ValueError, r"\[0, 1\]|\[1, 0\]"),
        ([1, 2, 3, 4], {"metric": "precomputed"}, ValueError, "triangle"),
        ([1, 2], {"metric": "nearby"}, ValueError, "metric='nearby'"),
        ([1, 2], {"leave_out": -1}, ValueError, "leave_out"),
        ([1, 2], {"leave_out": 0.5}, TypeError, "leave_out"),
        ([1, 2], {"maximize": "no"}, TypeError, "maximize"),
        ([1, 2], {"gap": float("nan")}, ValueError, "gap"),
        ([1, 2], {"epsilon": 0.1}, ValueError, 'epsilon needs algorithm="vaidya"'),
        ([1, 2], {"algorithm": "vaidya", "gap": 0.1}, ValueError, "cannot honour gap"),
        ([1, 2], {"sheet": "a"}, ValueError, "only to a file"),
        ([1, 2], {"forbid": [(0, 2)]}, ValueError, "pair 0"),
        ([1, 2], {"group": np.arange(3)}, ValueError, "3 values for 2 rows"),
        ("no such file.csv", {}, FileNotFoundError, "no such file"),
    ],
)
def test_bad_input_names_its_place(data, options, error, words):
    with pytest.raises(error, match=words):
        mm.solve(data, **options)


def test_conditions_agree_with_brute_force(rng):
    points, teams = rng.random((10, 2)), rng.integers(0, 3, 10)
    distances = cdist(points, points)
    first = mm.solve(points)
    met = set(map(tuple, first.pairs.tolist()))
    cases = [
        ({"forbid": first}, lambda a, b: (a, b) not in met),
        ({"forbid": first.pairs}, lambda a, b: (a, b) not in met),
        ({"forbid": [first.to_frame()]}, lambda a, b: (a, b) not in met),
        ({"apart": teams}, lambda a, b: teams[a] != teams[b]),
        ({"max_distance": 0.2}, lambda a, b: distances[a, b] <= 0.2),
        ({"caliper": {0: 0.1}}, lambda a, b: abs(points[a, 0] - points[b, 0]) <= 0.1),
    ]
    for options, allows in cases:
        assert outcome(mm.solve(points, **options)) == best_total(distances, allows)
    assert -mm.solve(points, maximize=True).weight == pytest.approx(best_total(-distances)[1])


def test_overlap_and_compare(rng):
    points = rng.random((11, 2))
    distances = cdist(points, points)
    for algorithm in ("combinatorial", "algebraic"):
        found = mm.overlap(points, within=0.2, algorithm=algorithm)
        assert len(found.pairs) == best_total(distances, lambda a, b: distances[a, b] <= 0.2)[0]
    table = mm.compare(points, polish=True).to_frame().set_index("algorithm")
    assert table.weight["exact"] == pytest.approx(best_total(distances)[1])
    assert len(table) == 13 and (table.weight <= table.guarantee * table.weight["exact"] + 1e-9).all()


@pytest.mark.parametrize("metric", ["l2", "angular", "cosine"])
def test_wide_single_precision_gives_the_pairs_of_its_double(metric):
    singles = np.random.default_rng(1).normal(size=(400, 96)).astype(np.float32)[:, ::2]
    found, expected = (
        mm.solve(it, metric=metric, certificate=True) for it in (singles, singles.astype(float))
    )
    assert np.array_equal(found.pairs, expected.pairs)
    assert mm.verify(singles.astype(float), found).optimal


@pytest.mark.parametrize(
    "options", [{}, {"metric": "cosine"}, {"columns": list(range(40))[::-1]}, {"standardize": True}]
)
def test_two_sets_in_single_precision_give_the_pairs_of_their_doubles(options):
    singles = np.random.default_rng(1).normal(size=(500, 40)).astype(np.float32)
    singles[[3, 400], 7] = np.nan
    found, expected = (
        mm.assign(it[:200], it[200:], missing="drop", **options) for it in (singles, singles.astype(float))
    )
    assert len(found.pairs) == 199
    assert np.array_equal(found.pairs, expected.pairs)
    assert np.array_equal(found.distances, expected.distances)


def test_a_call_without_keywords_gives_what_one_with_defaults_does(rng):
    points = rng.random((7, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    with pytest.warns(mm.MatchingWarning, match="may be a distance matrix") as caught:
        bare, full = vars(mm.solve(distances)), vars(mm.solve(distances, maximize=False))
    assert [it.filename for it in caught] == [__file__] * 2
    assert bare.keys() == full.keys()
    assert all(np.array_equal(bare[name], full[name]) for name in bare.keys() - {"_picture", "summary"})


def test_a_refusal_names_its_option_once():
    with pytest.raises(ValueError, match="""^algorithm='greedy': "greedy" is not one of exact"""):
        mm.solve([0, 1], algorithm="greedy")


def test_texts_without_a_metric_are_told_of_one():
    with pytest.raises(ValueError, match='row 0: "abc" is not a number; pass metric="levenshtein"'):
        mm.solve(["abc", "abcde"])
