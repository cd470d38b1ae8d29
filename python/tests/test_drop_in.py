import itertools
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import metric_matching as mm
import networkx as nx
import numpy as np
import pytest
from conftest import best_total
from scipy import optimize, sparse
from scipy.spatial.distance import cdist


@pytest.mark.parametrize(
    ("package", "names", "suite"),
    [
        ("scipy.optimize", ["linear_sum_assignment"], "scipy.optimize.tests.test_linear_assignment"),
        (
            "scipy.sparse.csgraph",
            ["min_weight_full_bipartite_matching"],
            "scipy.sparse.csgraph.tests.test_matching",
        ),
        (
            "networkx",
            ["min_weight_matching", "max_weight_matching"],
            "networkx.algorithms.tests.test_matching",
        ),
    ],
)
def test_the_peers_own_suite_passes(package, names, suite, tmp_path):
    script = f"""
import sys, unittest.mock, pytest, metric_matching, {package}
ours = {{name: unittest.mock.Mock(wraps=getattr(metric_matching, name)) for name in {names}}}
vars({package}).update(ours)
status = pytest.main(["--pyargs", "{suite}", "-q", "--noconftest", "-p", "no:cacheprovider"])
sys.exit(status or not all(function.call_count > 10 for function in ours.values()))
"""
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("base", [0, 10**9, 10**13, -(2**62)])
def test_integer_costs_give_the_very_optimum(base, maximize, rng):
    for size in (3, 40, 120):
        # Parts that every assignment pays alike, which swamp those that differ.
        small = rng.integers(0, 9, (size, size))
        large = base + (rng.integers(0, base // 10 + 1, (size, 1)) if base > 0 else 0)
        chosen = mm.linear_sum_assignment(small + large, maximize)
        assert small[chosen].sum() == small[optimize.linear_sum_assignment(small, maximize)].sum()


@pytest.mark.parametrize("scale", [1, 10**6, 10**14])
def test_integer_weights_give_the_very_optimum(scale, rng):
    for seed in range(30):
        graph = nx.gnp_random_graph(9, 0.5, seed)
        costs = [[np.inf] * 9 for _ in range(9)]
        for a, b, data in graph.edges(data=True):
            costs[a][b] = costs[b][a] = data["weight"] = int(
                rng.integers(-2, 3) * scale + rng.integers(-3, 4)
            )
        for function, options in [("min", {}), ("max", {}), ("max", {"maxcardinality": True})]:
            found, expected = (
                getattr(it, f"{function}_weight_matching")(graph, **options) for it in (mm, nx)
            )
            total = sum(costs[a][b] for a, b in found)
            assert nx.is_matching(graph, found)
            if function == "min":
                assert (len(found), total) == best_total(costs)
            else:
                assert total == sum(costs[a][b] for a, b in expected)


def test_integers_that_are_too_large_are_refused_unless_they_do_not_matter():
    ring = nx.Graph([(0, 1, {"weight": 10**30}), (1, 2, {"weight": 10**30 + 1})])
    assert mm.max_weight_matching(ring, maxcardinality=True) == {(1, 2)}
    with pytest.raises(ValueError, match="too large"):
        mm.max_weight_matching(ring)
    ring.add_edge(0, 2, weight=3)
    assert mm.min_weight_matching(ring) == {(0, 2)}
    ban = np.iinfo(np.int64).max
    assert mm.linear_sum_assignment([[ban, -1], [2, ban]])[1].tolist() == [1, 0]
    with pytest.raises(ValueError, match="too large"):
        mm.linear_sum_assignment([[2**60, 2**60 + 1], [0, 0]])
    assert mm.linear_sum_assignment([[np.finfo(float).max, 1], [2, 0]])[1].tolist() == [1, 0]


def test_the_backend_serves_existing_code(rng, monkeypatch):
    points = rng.random((30, 2))
    graph = nx.Graph(
        (a, b, {"weight": np.linalg.norm(points[a] - points[b])})
        for a, b in itertools.combinations(range(30), 2)
    )
    expected = set(map(frozenset, nx.min_weight_matching(graph)))
    assert set(map(frozenset, nx.min_weight_matching(graph, backend="metric_matching"))) == expected
    a, b = expected.pop()
    graph[a][b]["weight"] = 99
    assert {a, b} in map(set, nx.max_weight_matching(graph, backend="metric_matching"))
    graph[a][b]["weight"] = np.linalg.norm(points[a] - points[b])

    calls, solver = [], mm._native.match_edges
    monkeypatch.setattr(mm._native, "match_edges", lambda *arguments: calls.append(1) or solver(*arguments))
    tours = [nx.approximation.christofides(graph, backend="metric_matching")]
    with nx.config.backend_priority(algos=["metric_matching"]):
        tours += [nx.approximation.christofides(graph), nx.approximation.traveling_salesman_problem(graph)]
    assert len(calls) == 3
    tree = nx.minimum_spanning_tree(graph)
    odd = graph.subgraph(node for node, degree in tree.degree if degree % 2)
    bound = tree.size("weight") + graph.edge_subgraph(nx.min_weight_matching(odd)).size("weight")
    for tour in tours:
        assert sorted(tour[1:]) == list(range(30)) and tour[0] == tour[-1]
        assert nx.path_weight(graph, tour, "weight") <= bound


@pytest.mark.filterwarnings("error")
def test_the_backend_leaves_nothing_in_a_graph():
    graph = nx.complete_graph(4)
    for function in [nx.min_weight_matching, nx.max_weight_matching, nx.approximation.christofides] * 2:
        function(graph, backend="metric_matching")
        assert b"metric_matching" not in pickle.dumps(graph)


def test_the_backend_leaves_huge_integers_to_networkx():
    graph = nx.complete_graph(6)
    for a, b, data in graph.edges(data=True):
        data["weight"] = 10**30 * (a + b) + a * b

    def totals():
        found = [nx.min_weight_matching(graph), nx.max_weight_matching(graph)]
        return [sum(graph.edges[pair]["weight"] for pair in pairs) for pairs in found]

    expected = totals()
    with pytest.raises(ValueError, match="too large"):
        mm.min_weight_matching(graph)
    with nx.config.backend_priority(algos=["metric_matching"]):
        assert totals() == expected
        assert sorted(nx.approximation.christofides(graph)[1:]) == list(range(6))


@pytest.mark.parametrize("name", ["assign_dense", "assign_costs"])
def test_another_thread_cannot_change_the_costs_of_a_running_call(name, rng, monkeypatch):
    costs = rng.random((120, 120))
    expected = optimize.linear_sum_assignment(costs)[1]
    assert np.array_equal(mm.linear_sum_assignment(costs)[1], expected)
    solver = getattr(mm._native, name)
    monkeypatch.setattr(mm._native, "assign_dense", lambda *_: None)
    with ThreadPoolExecutor(1) as other:
        other.submit(int).result()

        def overwrite_and_solve(*arguments):
            other.submit(costs.fill, 0).result()
            return solver(*arguments)

        monkeypatch.setattr(mm._native, name, overwrite_and_solve)
        assert np.array_equal(mm.linear_sum_assignment(costs)[1], expected) and not costs.any()


def test_costs_in_fortran_order_are_not_read_transposed(rng):
    for costs in (rng.random((9, 5)).T, rng.integers(0, 10**9, (9, 5)).T):
        for maximize in (False, True):
            found, expected = (it.linear_sum_assignment(costs, maximize) for it in (mm, optimize))
            assert np.array_equal(found, expected)


def test_importing_networkx_loads_no_solver():
    script = "import sys, networkx; assert 'metric_matching' in sys.modules and 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("gate", [1e9, 1e12, 1e18, np.finfo(float).max])
@pytest.mark.parametrize("len_", [5, 30, 120])
def test_a_forced_huge_cost_hides_no_other(rng, gate, len_):
    for _ in range(8):
        costs, is_gated = rng.random((len_, len_)), rng.random((len_, len_)) > 2 / len_
        # A gate that no sum of the others reaches orders the assignments in the same way.
        mild = np.where(is_gated, 2 * len_, costs)
        best = mild[optimize.linear_sum_assignment(mild)].sum()
        for sign in (1, -1):
            found = mm.linear_sum_assignment(sign * np.where(is_gated, gate, costs), maximize=sign < 0)
            assert mild[found].sum() == pytest.approx(best, abs=1e-7)


def test_a_forced_huge_weight_hides_no_other_in_a_graph():
    square = [(0, 1, 0.25), (2, 3, 0.5), (0, 2, 0.1), (1, 3, 0.3)]
    for huge in (1e15, np.finfo(float).max):
        graph = nx.Graph()
        graph.add_weighted_edges_from([*square, (4, 5, huge)])
        assert mm.min_weight_matching(graph) == {(0, 2), (1, 3), (4, 5)}
        assert mm.max_weight_matching(graph) == {(0, 1), (2, 3), (4, 5)}
        found = mm.solve(graph)
        assert found.optimal and found.pairs.tolist() == [[0, 2], [1, 3], [4, 5]]


def test_christofides_tours_a_graph_with_infinite_weights():
    graph = nx.complete_graph(7)
    nx.set_edge_attributes(graph, {(a, b): 1 if a == 0 else np.inf for a, b in graph.edges}, "weight")
    graph[1][2]["weight"] = 5
    tour = nx.approximation.christofides(graph, backend="metric_matching")
    assert sorted(tour[1:]) == list(range(7)) and tour[0] == tour[-1]


TABLES = {
    "uniform": lambda rng, shape: rng.random(shape),
    "both signs": lambda rng, shape: rng.normal(size=shape),
    "float32": lambda rng, shape: rng.random(shape, np.float32),
    "other byte order": lambda rng, shape: rng.random(shape).astype(">f8"),
    "strided": lambda rng, shape: rng.random((*shape, 2))[::-1, :, 0],
    "booleans": lambda rng, shape: rng.random(shape) < 0.9,
    "bytes": lambda rng, shape: rng.integers(0, 5, shape, np.uint8),
    "hundredths": lambda rng, shape: rng.random(shape).round(2),
    "products": lambda rng, shape: np.outer(*map(np.arange, shape)),
    "on a line": lambda rng, shape: cdist(*(rng.random((it, 1)) for it in shape)),
    "mostly zeros": lambda rng, shape: -rng.random(shape) * (rng.random(shape) < 0.03),
    "added gate": lambda rng, shape: rng.random(shape) + 1e5 * (rng.random(shape) < 0.97),
}


@pytest.mark.parametrize("kind", TABLES)
def test_the_dense_solver_agrees_with_scipy(kind, rng, monkeypatch):
    mm.linear_sum_assignment([[0]])
    monkeypatch.delattr(mm._native, "assign_costs")
    for shape in [(1, 1), (1, 9), (9, 1), (16, 16), (17, 50), (50, 17), (65, 65), (130, 129)]:
        for maximize in (False, True):
            costs = TABLES[kind](rng, shape)
            found, expected = (it.linear_sum_assignment(costs, maximize) for it in (mm, optimize))
            assert costs[found].sum(dtype=float) == pytest.approx(costs[expected].sum(dtype=float), 1e-13)
            assert (np.diff(found[0]) > 0).all() and len(set(found[1])) == min(shape)
            assert [it.dtype for it in found] == [it.dtype for it in expected]
            assert np.array_equal(mm.linear_sum_assignment(np.asfortranarray(costs), maximize), found)


def test_infinite_costs_leave_the_same_tables_infeasible_as_in_scipy(rng):
    for _ in range(300):
        shape = rng.integers(1, 20, 2)
        costs = np.where(rng.random(shape) < 0.2, rng.random(shape), np.inf)
        try:
            expected = optimize.linear_sum_assignment(costs)
        except ValueError:
            with pytest.raises(ValueError, match="cost matrix is infeasible"):
                mm.linear_sum_assignment(costs)
        else:
            assert np.array_equal(mm.linear_sum_assignment(costs), expected)


def test_a_table_that_is_not_aligned_is_solved(rng):
    costs = np.zeros(8 * 400 + 1, np.uint8)[1:].view(float).reshape(20, 20)
    costs[:] = rng.random((20, 20))
    assert np.array_equal(mm.linear_sum_assignment(costs), optimize.linear_sum_assignment(costs))


def test_two_forced_gates_hide_no_other_cost(rng):
    for _ in range(30):
        costs, tiers = rng.random((20, 20)), rng.choice(3, (20, 20), p=[0.07, 0.07, 0.86])
        mild = np.choose(tiers, [costs, 100, 10_000])
        found = mm.linear_sum_assignment(np.choose(tiers, [costs, 1e18, 1e40]))
        assert mild[found].sum() == pytest.approx(mild[optimize.linear_sum_assignment(mild)].sum(), abs=1e-8)


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array])
@pytest.mark.parametrize("dtype", [float, np.float32, np.int16, np.uint64])
def test_sparse_tables_agree_with_scipy(form, dtype, rng):
    for _ in range(40):
        shape, maximize = rng.integers(1, 30, 2), rng.random() < 0.5
        costs = (rng.integers(1, 50, shape) * (rng.random(shape) < 0.2)).astype(dtype)
        try:
            expected = sparse.csgraph.min_weight_full_bipartite_matching(form(costs), maximize)
        except ValueError:
            with pytest.raises(ValueError, match="no full matching exists"):
                mm.min_weight_full_bipartite_matching(form(costs), maximize)
        else:
            found = mm.min_weight_full_bipartite_matching(form(costs), maximize=maximize)
            assert costs[found].all() and costs[found].sum() == costs[expected].sum()
            assert (np.diff(found[0]) > 0).all() and len(set(found[1])) == min(shape)


def test_the_entries_of_a_sparse_table():
    def columns(values, maximize=False):
        table = sparse.csr_array((values, [0, 0, 1], [0, 3]))
        found = mm.min_weight_full_bipartite_matching(table, maximize)[1].tolist()
        assert table.data.tolist() == values
        return found

    assert columns([2, 2, 3]) == [1] and columns([2, -2, 3]) == [0]
    assert columns([np.inf, 1, 3]) == columns([-np.inf, 1, -3], maximize=True) == [1]
    assert columns([2**61, 2**61 + 1, 2**62]) == [1]
    with pytest.warns(UserWarning, match="explicit zero weights are removed"):
        assert columns([0, 0, 3]) == [1]
    with pytest.raises(ValueError, match="no full matching exists"):
        columns([np.inf] * 3)
    for fault in (np.nan, -np.inf):
        with pytest.raises(ValueError, match=r"invalid numeric entries, first at \[0, 1\]"):
            columns([1, 1, fault])
    with pytest.raises(TypeError, match="must be sparse"):
        mm.min_weight_full_bipartite_matching(np.eye(2))
    with pytest.raises(TypeError, match="CSC, CSR, or COO"):
        mm.min_weight_full_bipartite_matching(sparse.lil_array(np.eye(2)))


def test_the_stand_ins_need_no_scipy():
    script = "import sys, metric_matching as m; m.linear_sum_assignment([[1]]); exit('scipy' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
