import inspect
import json
import re

import metric_matching as mm
import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import EXAMPLES, command

PATIENTS, TOWNS = EXAMPLES / "patients.csv", EXAMPLES / "towns.csv"


@pytest.mark.parametrize("job", ["solve", "assign", "route", "overlap", "verify", "compare"])
def test_every_flag_is_a_keyword(job):
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(job, "--help").stdout, re.MULTILINE)
    keywords = {flag.replace("-", "_") for flag in flags} - {"help", "no_header"}
    assert len(keywords) > 5
    assert keywords <= {name.rstrip("_") for name in inspect.signature(getattr(mm, job)).parameters}


@pytest.mark.parametrize("load", [pd.read_csv, lambda path: pl.read_csv(path, null_values="NA"), str])
@pytest.mark.parametrize(
    ("job", "path", "flags", "options"),
    [
        ("solve", TOWNS, "", {}),
        (
            "solve",
            PATIENTS,
            "--metric gower --group site --caliper age=5 --missing drop --arms 1",
            {"metric": "gower", "group": "site", "caliper": {"age": 5}, "missing": "drop", "arms": 1},
        ),
        ("overlap", TOWNS, "--within 200", {"within": 200}),
    ],
)
def test_a_frame_means_what_its_file_means(load, job, path, flags, options):
    expected = json.loads(command(job, path, "--format", "json", *flags.split()).stdout)
    found = getattr(mm, job)(load(path), quiet=True, **options)
    assert found.pairs.tolist() == expected["pairs"]
    assert found.distances == pytest.approx(expected["distances"])
    assert list(map(str, found.ids)) == expected["ids"]
    assert len(found.warnings) == len(expected["warnings"])


def people():
    return pd.DataFrame({"age": [31, 64, 29, 70, 45], "site": pd.Categorical([1, 2, 1, 2, 2])})


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(list("abcde")),
        pd.Index([4, 3, 2, 1, 0]),
        pd.Index([10, 2000, 30, 4000, 500], name="weight"),
        pd.date_range("2020-01-01", periods=5),
        pd.MultiIndex.from_arrays([list("aabbc"), [1, 2, 1, 2, 1]], names=["ward", "bed"]),
    ],
)
def test_index_labels_name_the_rows_and_are_never_measured(index):
    frame = people().set_axis(index)
    pairs = mm.solve(frame).to_frame()
    assert pairs.distance.tolist() == [2, 6]
    assert (pairs.id_a.tolist(), pairs.id_b.tolist()) == (list(index[[0, 1]]), list(index[[2, 3]]))
    assert [0, 2] not in mm.solve(frame, forbid=[(index[0], index[2])]).pairs.tolist()


def test_a_dict_of_points_is_not_taken_for_columns_in_silence():
    places = {"a": (0.5, 0.5), "b": (1.5, 1.5), "c": (5.5, 5.5), "d": (5.5, 6.5)}
    with pytest.warns(mm.MatchingWarning, match="if each is a point"):
        assert len(mm.solve(places).pairs) == 1
    assert mm.solve(places, columns=list(places)).warnings == []
    assert mm.solve({name: [0.5, 1.5, 4.5, 9.5] for name in places}).warnings == []


def test_ids_keep_their_type_and_all_their_digits():
    ids = [2**60 + row for row in range(5)]
    for frame in (people().assign(id=ids), pl.DataFrame({"id": ids, "age": people().age.tolist()})):
        pairs = mm.solve(frame).to_frame(unmatched=True)
        assert type(pairs) is type(frame)
        assert pairs["id_a"].to_list() == [ids[0], ids[1], ids[4]]
        assert pairs["id_b"].to_list()[:2] == ids[2:4]


def test_categories_and_missing_values():
    frame = pd.DataFrame(
        {
            "age": pd.array([30, None, 40, 50], dtype="Int64"),
            "dose": pd.Categorical([1, 100, None, 2]),
            "smokes": [True, False, True, False],
        }
    )
    columns = {"age": [30, None, 40, 50], "dose": ["1", "100", None, "2"], "smokes": frame.smokes.tolist()}
    for form in (frame, pl.DataFrame(columns, schema_overrides={"dose": pl.Categorical})):
        found = mm.solve(form, metric="gower")
        assert (found.pairs.tolist(), found.distances.tolist()) == ([[0, 2], [1, 3]], [0.25, 0.5])
        with pytest.raises(ValueError, match="row 1, column age"):
            mm.solve(form)


def test_one_stray_text_does_not_hide_a_column():
    with pytest.raises(ValueError, match="row 2, column income"):
        mm.solve(people().assign(income=["10", "20", "12 or so", "40", "35"]))


def test_a_labelled_matrix_and_an_edge_list_keep_their_labels():
    names = [7, 5, 9, 3]
    square = np.abs(np.subtract.outer([0, 10, 1, 12], [0, 10, 1, 12]))
    found = mm.solve(pd.DataFrame(square, index=names, columns=names))
    assert (found.ids[found.pairs].tolist(), found.weight) == ([[7, 9], [5, 3]], 3)
    edges = pd.DataFrame({"source": [7, 5, 9], "target": [5, 9, 3], "weight": [1.5, 0.5, 2.5]})
    for form in (edges, edges.set_axis([4, 8, 6])):
        found = mm.solve(form)
        assert (found.ids[found.pairs].tolist(), found.weight) == ([[3, 9], [5, 7]], 4)
        assert mm.route(form, from_=7, to=3).to_frame()["to"].tolist() == [5, 9, 3]


def test_two_sets_in_one_frame_or_two():
    frame = people().assign(treat=[True, True, False, False, False]).set_axis(list("abcde"))
    together = mm.assign(frame, sides="treat", ratio=2, group="site")
    apart = mm.assign(frame[frame.treat], frame[~frame.treat], ratio=2, group="site", columns="age")
    by_values = mm.assign(frame[["age", "site"]], sides=frame.treat, ratio=2, group="site")
    for found in (together, apart, by_values):
        assert found.to_frame()[["id_a", "id_b"]].values.tolist() == [["a", "c"], ["b", "d"], ["b", "e"]]
    assert together.balance().set_index("column").mean_first_before["age"] == 47.5
    costs = pd.DataFrame([[4, 1, 4], [2, 0, 5]], index=["Ann", "Bo"], columns=["wash", "dry", "fold"])
    pairs = mm.assign(costs).to_frame(unmatched=True)
    assert pairs.id_b.tolist() == ["dry", "wash", "fold"] and pairs.id_a.isna().tolist() == [
        False,
        False,
        True,
    ]


def test_a_result_is_followed_by_id_when_rows_have_moved():
    frame = people().assign(name=list("abcde"))
    first = mm.solve(frame)
    for history in (first, first.to_frame(unmatched=True), [("a", "c"), ("d", "b")]):
        second = mm.solve(frame[::-1], forbid=history)
        assert not {frozenset(pair) for pair in second.ids[second.pairs]} & {frozenset("ac"), frozenset("bd")}
    numbered = people().assign(id=[1, 2, 3, 4, 5])
    with pytest.warns(mm.MatchingWarning, match="ids, not rows"):
        mm.solve(numbered, forbid=np.array([[1, 3]]))


def test_outputs_are_the_commands_and_never_replace_the_input(tmp_path):
    towns = tmp_path / "towns.csv"
    towns.write_bytes(TOWNS.read_bytes())
    found = mm.solve(
        towns, output=tmp_path / "pairs.csv", svg=tmp_path / "map.svg", certificate=tmp_path / "c.json"
    )
    assert (tmp_path / "pairs.csv").read_text() == command("solve", towns).stdout
    assert (tmp_path / "map.svg").read_text() == found.to_svg()
    assert command("verify", towns, tmp_path / "c.json").returncode == 0
    assert mm.verify(pd.read_csv(towns), tmp_path / "c.json").optimal
    with pytest.raises(OSError, match="it is an input"):
        mm.solve(towns, output=towns)
    assert towns.read_bytes() == TOWNS.read_bytes()


def test_the_command_has_the_binarys_exit_statuses():
    assert [command("solve", *rest).returncode for rest in ([TOWNS], ["missing.csv"], ["--nothing"])] == [
        0,
        1,
        2,
    ]
