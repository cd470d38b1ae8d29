"""Every keyword is honoured, refused, or said to have no effect."""

import inspect
import pathlib
import re
import typing

import metric_matching as mm
import numpy as np
import pandas as pd
import pytest
from metric_matching import _native

PEOPLE = pd.DataFrame(
    {"age": [30.0, 31, 50, 52], "dose": [1, 5, 20, 40], "treated": [1, 0, 1, 0], "site": list("aabb")}
)
CALLS = {
    "solve": ([PEOPLE], {}),
    "assign": ([PEOPLE], {"sides": "treated"}),
    "transport": ([PEOPLE[["age"]], PEOPLE[["age"]] + 1], {}),
    "overlap": ([PEOPLE], {"within": 9}),
    "compare": ([PEOPLE], {}),
    "route": ([{"from": ["mill", "inn"], "to": ["inn", "ford"], "length": [2, 3]}], {}),
    "check_metric": ([PEOPLE], {}),
    "verify": ([PEOPLE, mm.solve(PEOPLE, certificate=True, quiet=True)], {}),
}
KEYWORDS = [
    (name, keyword)
    for name in CALLS
    for keyword, parameter in inspect.signature(getattr(mm, name)).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY and keyword != "quiet"
]


@pytest.mark.parametrize(("name", "keyword"), KEYWORDS)
@pytest.mark.parametrize("nonsense", [object(), {"dose": -10}], ids=["object", "dict"])
def test_no_keyword_goes_unread(name, keyword, nonsense):
    arguments, keywords = CALLS[name]
    with pytest.raises((TypeError, ValueError)):
        getattr(mm, name)(*arguments, **keywords | {keyword: nonsense, "quiet": True})


@pytest.mark.parametrize("keyword", ["group", "columns", "id", "sides", "capacity"])
def test_the_values_of_a_dict_are_not_thrown_away(keyword):
    with pytest.raises(TypeError, match=f"{keyword} takes no dict"):
        mm.assign(PEOPLE, **{"sides": "treated", keyword: {"dose": 10}})


@pytest.mark.parametrize("apart", [{"dose": 10}, "dose=10", ["dose=10"]])
def test_numbers_are_kept_apart(apart):
    frame = pd.DataFrame({"age": [30, 31, 50, 52], "dose": [0, 9, 10, 19]})
    result = mm.solve(frame, apart=apart, certificate=True)
    assert (result.pairs.tolist(), result.weight) == ([[0, 2], [1, 3]], 41)
    assert mm.verify(frame, result, apart=apart).optimal
    whole = frame.rename(columns={"dose": "dose=10"})
    assert mm.solve(whole, apart="dose=10").pairs.tolist() == [[0, 1], [2, 3]]


def test_what_has_no_effect_gets_a_warning(tmp_path):
    ages, history = [30, 31, 50, 52], tmp_path / "history.csv"
    history.write_text("0,1\n")
    for keyword, more in [("polish", {}), ("format", {}), ("header", {"forbid": history})]:
        with pytest.warns(mm.MatchingWarning, match=f"{keyword} has no effect"):
            mm.solve(ages, **{keyword: "json" if keyword == "format" else True}, **more)


def test_verify_says_what_it_does_not_check():
    proved = mm.solve(PEOPLE, columns="age", group="site", certificate=True)
    assert not mm.verify(PEOPLE, proved, group="site").warnings
    for keyword, value in [("group", "treated"), ("sides", "treated"), ("metric", lambda a, b: 1)]:
        with pytest.warns(mm.MatchingWarning, match=f"{keyword} has no effect"):
            mm.verify(PEOPLE, proved, **{keyword: value})


def test_costs_cannot_also_be_rows_with_sides():
    with pytest.raises(ValueError, match="there are costs"):
        mm.assign(np.ones((4, 4)), metric="precomputed", sides=np.array([1, 1, 0, 0]))


@pytest.mark.parametrize("metric", ["l2", "gower", lambda a, b: 1])
def test_a_seed_chooses_among_ties_under_any_metric(metric):
    same = np.ones((40, 2))
    pairs = [mm.solve(same, metric=metric, seed=seed, quiet=True).pairs.tolist() for seed in (None, 0, 1)]
    assert pairs[0] == pairs[1] != pairs[2]


def test_random_arms_can_be_repeated_by_their_seed():
    ages = np.arange(200.0)
    drawn = mm.solve(ages, arms="random")
    assert f"the seed of the tosses is {drawn.arms_seed}" in str(drawn)
    assert np.array_equal(mm.solve(ages, arms=drawn.arms_seed).arms, drawn.arms)
    assert mm.solve(ages, arms="random").arms_seed != drawn.arms_seed
    assert mm.solve(ages).arms_seed is None


#: What no flag could hold.
OWN_KEYWORDS = {"data", "other", "rest", "is_metric", "weight", "progress", "threads", "quiet"}
GIVEN_AGAIN = {"certificate", "metric", "group", "apart", "sides", "capacity"}
GIVEN_AGAIN |= {"mass", "cross_match", "unpaired_cost_column"}
TYPES = {"Flag": bool, "Count": int, "Number": float, "Positive": float}


@pytest.mark.parametrize("name", CALLS)
def test_keywords_are_the_declared_options(name):
    function = getattr(mm, name)
    hints = {
        key.rstrip("_"): hint for key, hint in typing.get_type_hints(function).items() if key != "return"
    }
    declared = [it for it in _native.declared(name) if it[0] != "no_header"]
    assert set(hints) - OWN_KEYWORDS - (GIVEN_AGAIN if name == "verify" else set()) == {
        it[0] for it in declared
    }
    for option, kind, choices, _ in declared:
        parts = typing.get_args(hints[option]) or [hints[option]]
        literals = [it for it in parts if typing.get_origin(it) is typing.Literal]
        assert kind not in TYPES or TYPES[kind] in parts, option
        assert not (choices and literals) or list(typing.get_args(literals[0])) == choices, option
        assert option in function.__doc__


def test_warnings_have_codes_and_strict_makes_them_errors():
    doubtful = pd.DataFrame({"age": [30, 31, 60, 61], "income": [1000, 90000, 2000, 70000]})
    huge = np.array([[2**60], [2**60 + 1]])
    for data, code in [(doubtful, "scale"), (huge, "rounded")]:
        with pytest.warns(mm.MatchingWarning) as heard:
            found = mm.solve(data)
        assert [it.message.code for it in heard] == [it["code"] for it in found.notices] == [code]
        with pytest.raises(ValueError, match=rf"\[{code}\]"):
            mm.solve(data, strict=True)
    sources = "".join(it.read_text("utf-8") for it in pathlib.Path(mm.__file__).parent.glob("*.py"))
    assert {"kind", "rounded"} <= set(re.findall(r'warn\(\s*"([^"]+)",', sources)) <= set(_native.CODES)
