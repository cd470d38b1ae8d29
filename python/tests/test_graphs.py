import itertools

import metric_matching as mm
import networkx as nx
import pytest
from conftest import best_total, outcome

LABELS = [1, "1", (0, 1), frozenset([2]), 2.5, "1.0", " x", "NA", ""]


def town(rng, kind=nx.MultiGraph):
    graph = kind()
    chords = [rng.choice(len(LABELS), 2) for _ in range(6)]
    for a, b in [*itertools.pairwise(range(len(LABELS))), *chords]:
        graph.add_edge(LABELS[a], LABELS[b], length=int(rng.integers(1, 20)))
    return graph


def pairing_length(graph, nodes):
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    return best_total([[lengths[a][b] for b in nodes] for a in nodes])[1]


def test_a_multigraph_with_any_labels_is_matched(rng):
    for _ in range(20):
        graph = town(rng)
        least = nx.to_numpy_array(graph, weight="length", multigraph_weight=min, nonedge=float("inf"))
        found = mm.solve(graph, weight="length", certificate=True)
        assert outcome(found) == best_total(least)
        assert all(graph.has_edge(a, b) for a, b in found.ids[found.pairs])
        assert mm.verify(graph, found, weight="length").optimal


def test_a_route_walks_every_edge_at_the_least_length(rng):
    for start in LABELS:
        graph = town(rng)
        found = mm.route(graph, weight="length", from_=start, certificate=True)
        odd = [node for node, degree in graph.degree if degree % 2]
        assert found.length == graph.size("length") + pairing_length(graph, odd)
        steps = found.to_frame()
        assert steps["from"].tolist() == [start, *steps["to"][:-1]] and steps["to"].iloc[-1] == start
        assert [graph[a][b][key]["length"] for a, b, key in steps[["from", "to", "key"]].values] == list(
            steps.length
        )
        assert len(set(steps.edge)) == graph.size()
        assert mm.verify(graph, found, weight="length").weight == found.length


def test_stops_are_paired_by_shortest_path(rng):
    graph, stops = town(rng), LABELS[2:8]
    found = mm.solve(stops, network=graph, weight="length", certificate=True)
    assert found.weight == pairing_length(graph, stops) and found.ids.tolist() == stops
    assert mm.verify(stops, found, network=graph, weight="length").optimal


def test_a_street_in_both_directions_counts_once_and_has_a_track(tmp_path):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((node, {"x": 13 + node / 100, "y": 52}) for node in range(3))
    graph.add_edges_from([(0, 1), (1, 0)], length=5, main=True)
    graph.add_edges_from([(1, 2), (2, 1)], length=7, main=False)
    assert mm.route(graph, weight="length", from_=(52, 13.021), gpx=tmp_path / "run.gpx").steps[0, 0] == 2
    assert 'lat="52" lon="13.01"' in (tmp_path / "run.gpx").read_text()
    assert mm.route(graph, weight="length").length == 24
    found = mm.route(graph, weight="length", required="main", certificate=True)
    assert mm.verify(graph, found, weight="length").weight == 10


def test_walking_against_a_directed_edge_gets_a_warning():
    with pytest.warns(mm.MatchingWarning, match="marks 3 as one-way"):
        assert mm.route(nx.DiGraph([(0, 1), (1, 2), (0, 2)])).length == 3
    assert mm.route(nx.cycle_graph(3).to_directed()).warnings == []


def test_a_bipartite_graph_is_assigned():
    graph = nx.Graph([("Ann", 1, {"weight": 4}), ("Ann", 2, {"weight": 1}), ("Bo", 2, {"weight": 2})])
    found = mm.assign(graph, sides=["Ann", "Bo"])
    assert found.to_frame()[["id_a", "id_b"]].values.tolist() == [["Ann", 1], ["Bo", 2]]
    assert mm.assign(graph, sides=["Ann", "Bo"], capacity={"Ann": 2, "Bo": 1}).weight == 5
    assert len(mm.assign(nx.complete_bipartite_graph(2, 3)).unmatched_other) == 1
    with pytest.raises(ValueError, match="one set"):
        mm.assign(graph, sides=["Ann"])


def test_weights_are_never_made_up_in_silence():
    graph = nx.Graph([("a", "b", {"length": 2}), ("b", "c", {"length": 3, "cost": 1})])
    with pytest.warns(mm.MatchingWarning, match="each weighs 1"):
        mm.route(graph)
    assert mm.route(graph, weight=None).length == 4
    for weight, words in [("lenght", "no edge has"), ("cost", "from 'a' to 'b'")]:
        with pytest.raises(ValueError, match=words):
            mm.solve(graph, weight=weight)
    graph["a"]["b"]["length"] = float("nan")
    with pytest.raises(ValueError, match='from "a" to "b"'):
        mm.solve(graph, weight="length")
