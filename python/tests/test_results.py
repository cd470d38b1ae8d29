import pickle
from pathlib import Path
from xml.etree import ElementTree

import metric_matching as mm
import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES


def results():
    ages = pd.DataFrame({"name": list("abcde"), "age": [31, 64, 29, 70, 45]})
    lanes = [("mill", "inn", 2), ("inn", "ford", 3)]
    solved = mm.solve(ages, certificate=True, arms=1)
    rest = [mm.assign(ages[:2], ages[["age"]][2:]), mm.overlap(ages, within=3), mm.route(lanes)]
    return [solved, *rest, mm.verify(ages, solved), mm.compare(ages, algorithm="exact")]


def transports_and_blocks():
    ages = pd.DataFrame({"name": list("abcdefg"), "age": [31, 64, 29, 70, 45, 33, 90]})
    return [mm.transport(ages[:2], ages[2:5]), mm.solve(ages, size=3, arms=1)]


def assert_alike(found, expected):
    assert type(found) is type(expected) and repr(found) == repr(expected)
    timeless = [it.to_frame().drop(columns="seconds", errors="ignore") for it in (found, expected)]
    pd.testing.assert_frame_equal(*timeless)
    assert ElementTree.fromstring(found._repr_svg_()).tag.endswith("svg")


def test_results_are_short_to_show_and_pickle_with_their_picture():
    for result in results() + transports_and_blocks():
        copy = pickle.loads(pickle.dumps(result))
        assert_alike(copy, result)
        assert len(repr(result)) < 100 and (str(copy), copy.to_svg()) == (str(result), result.to_svg())


@pytest.mark.parametrize("made", [results, transports_and_blocks])
def test_stored_results_still_open(made):
    name = f"{made.__name__.replace('_', '-')}-version-1.pickle"
    stored = pickle.loads(Path(__file__).with_name(name).read_bytes())
    for found, expected in zip(stored, made(), strict=True):
        assert_alike(found, expected)


def test_certificates_verify_for_every_kind_of_input(rng):
    points, labels, square = rng.random((9, 3)), rng.integers(0, 2, 9), rng.random((6, 6))
    for job, inputs, options, again in [
        (mm.solve, [points], {"metric": "cosine", "leave_out": 3}, {}),
        (mm.solve, [points], {"columns": [0, 2], "caliper": {1: 0.5}}, {}),
        (mm.solve, [points], {"group": labels}, {"group": labels}),
        (mm.solve, [square + square.T], {"metric": "precomputed", "quiet": True}, {"quiet": True}),
        (mm.solve, [["ab", "b", "abc"]], {"metric": "levenshtein"}, {}),
        (mm.assign, [points, points[:4] + 1], {"metric": "sqeuclidean"}, {}),
        (mm.assign, [points], {"maximize": True}, {}),
        (mm.assign, [points], {"sides": labels}, {"sides": labels}),
        (mm.overlap, [points], {"shape": "ball"}, {}),
        (mm.route, [EXAMPLES / "streets.csv"], {}, {}),
    ]:
        found = job(*inputs, certificate=True, **options)
        assert mm.verify(*inputs, found, **again).optimal
        assert mm.verify(*inputs, certificate=found.certificate, **again).optimal


def test_a_false_claim_is_rejected(rng):
    points = rng.random((8, 2))
    found = mm.solve(points, certificate=True)
    for data, proof, words in [
        (points + 1e-9, found, "another input"),
        (points, found.certificate[:-20], "not a valid certificate"),
        (points, mm.solve(points), "certificate=True"),
    ]:
        with pytest.raises(ValueError, match=words):
            mm.verify(data, proof)
    found.pairs = np.roll(found.pairs, 1)
    with pytest.raises(ValueError, match="no longer"):
        mm.verify(points, found)
