"""A pair as a value: building one, the steps between pairs, and the script that repeats them."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from kcopula_core import InputError, Pair, read_pair, read_table
from kcopula_core.series.rate import Rate
from kcopula_core.tables import Limits
from kcopula_core.tables.groups import keep_groups

DAYS = np.datetime64("2020-01-01") + np.arange(200)
PRICES = (100 * np.exp(np.random.default_rng(3).normal(0.01, 0.02, (200, 2)).cumsum(0))).round(2)


def prices(rows=range(200)):
    lines = [f"{DAYS[i]},{'AB'[i % 2]},{PRICES[i, 0]},{PRICES[i, 1]}" for i in rows]
    return "\n".join(["date,site,oil,gas", *lines])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("prices.csv").write_text(prices())
    Path("it's.csv").write_text(prices().replace(",", ";").replace(".", ","))


def assert_script_repeats(pair):
    exec(pair.python, names := {})
    again = names["data"]
    assert (again.names, again.notes, again.warnings) == (pair.names, pair.notes, pair.warnings)
    assert np.array_equal(again.values, pair.values)
    assert np.array_equal(again.times, pair.times)


def test_a_built_pair_has_only_what_it_was_given():
    pair = Pair.of(PRICES.tolist(), ["a", "b"], notes=["n"], warnings=["w"], why_undated="why")
    assert (pair.n, pair.names, pair.notes, pair.warnings) == (200, ("a", "b"), ("n",), ("w",))
    assert (pair.times, pair.rate, pair.python, pair.why_undated) == (None, None, None, "why")


def test_the_rate_comes_from_the_times_unless_it_is_given():
    assert Pair.of(PRICES, "ab", times=DAYS).rate == Rate(365.25, "daily rows")
    assert Pair.of(PRICES, "ab", times=DAYS, rate=Rate(3, "storms")).events_per_year == 3
    assert Pair.of(PRICES, "ab", rate=Rate(3, "storms")).events_per_year == 3


@pytest.mark.parametrize(
    ("values", "names", "times", "cause"),
    [
        (PRICES[:, 0], "ab", None, "two columns"),
        (PRICES, "abc", None, "two names"),
        ([["wet", 1]], "ab", None, "Give numbers"),
        (PRICES + 1j, "ab", None, "not real"),
        (PRICES, "ab", DAYS[1:], "199 times"),
        (PRICES[:1], "ab", ["Monday"], "dates such as"),
    ],
)
def test_a_pair_that_cannot_be_built(values, names, times, cause):
    with pytest.raises(InputError, match=cause):
        Pair.of(values, names, times=times)


def test_a_masked_value_is_not_used():
    pair = Pair.of(np.ma.masked_equal([[1.0, 5], [-99, 4]], -99), "ab")
    assert np.array_equal(pair.values, [[1, 5], [np.nan, 4]], equal_nan=True)


def test_one_note_and_names_from_a_frame():
    pair = Pair.of(PRICES, pd.RangeIndex(2), notes="First.", warnings="Mind.")
    assert (pair.names, pair.warnings) == (("0", "1"), ("Mind.",))
    stepped = pair.step(PRICES, pd.Index(["c", "d"]), times=None, notes="Second.")
    assert (stepped.names, stepped.notes) == (("c", "d"), ("First.", "Second."))


def test_a_step_that_gives_dates_is_no_longer_undated():
    pair = Pair.of(PRICES, "ab", why_undated="why")
    assert [pair.step(PRICES, times=times).why_undated for times in (None, DAYS)] == ["why", None]


def test_a_step_keeps_the_history_and_judges_the_values_anew():
    Path("gap.csv").write_text(prices().replace(f"{PRICES[5, 0]},", "-9999,", 1))
    pair = read_pair("gap.csv", "oil", "gas")
    pooled, trend = pair.warnings
    assert "several groups" in pooled
    assert "trend" in trend
    rows = np.random.default_rng(2).permutation(pair.n)[:20]
    few = pair.step(pair.values[rows], times=None, notes=["Twenty rows."], python="data = f(data)")
    assert few.notes == (*pair.notes, "Twenty rows.")
    assert few.python == pair.python + "\ndata = f(data)"
    assert (few.names, few.n_left_out, few.missing_codes) == (("oil", "gas"), 1, (-9999,))
    assert [warning[:24] for warning in few.warnings] == [pooled[:24], "There are only 20 pairs."]
    assert (few.times, pair.n, pair.events_per_year) == (None, 199, 365.25)


def test_a_step_dates_its_rows():
    pair = read_pair("prices.csv")
    weekly = pair.step(pair.values[::7], ("a", "b"), times=pair.times[::7])
    assert (weekly.rate.basis, weekly.names, weekly.python) == ("weekly rows", ("a", "b"), None)
    assert pickle.loads(pickle.dumps(weekly)).events_per_year == 365.25 / 7


@pytest.mark.parametrize("rows", [range(200), range(199, -1, -1), [*range(9, 200), *range(9)]])
def test_changes_run_oldest_first(rows):
    Path("some.csv").write_text(prices(rows))
    returns = read_pair("some.csv", transform="log-returns")
    assert returns.values == pytest.approx(np.diff(np.log(PRICES), axis=0), abs=1e-14)
    assert np.array_equal(returns.times, DAYS[1:])
    assert returns.names == ("log return of oil", "log return of gas")
    assert_script_repeats(returns)


def test_changes_leave_out_a_row_that_cannot_be_put_in_order():
    header, first, second, *others = prices().splitlines()
    undated = second.removeprefix(str(DAYS[1]))
    pair = read_pair("\n".join([header, first, undated, *others]).encode(), transform="differences")
    assert pair.values[0] == pytest.approx(PRICES[2] - PRICES[0])
    assert pair.notes[-1] == "1 row left out: no date in 'date' (line 3)."


def test_the_script_has_only_the_options_that_were_given():
    expected = 'import kcopula_core as kc\n\ndata = kc.read_pair("prices.csv", x="oil", y=3)'
    assert read_pair(Path("prices.csv"), "oil", np.int64(3)).python == expected
    assert read_pair(read_table("prices.csv"), "oil", 3).python == expected


@pytest.mark.parametrize(
    "read",
    [
        lambda: read_pair("it's.csv", where={"site": "B"}, transform="differences", missing=[]),
        lambda: read_pair("prices.csv", "oil", "gas", second="it's.csv", join="row", zeros=["T"]),
        lambda: read_pair("prices.csv", second=read_table("it's.csv", decimal="comma")),
        lambda: read_pair(read_table("prices.csv", name="north"), second="prices.csv"),
        lambda: read_pair(read_table("prices.csv", name="north")),
        lambda: read_pair("prices.csv", limits=Limits(max_rows=2_000_000)),
    ],
)
def test_the_script_reads_the_same_pair(read):
    assert_script_repeats(read())


def test_no_script_where_the_source_cannot_be_found_again():
    assert read_pair(prices().encode()).python is None
    assert read_pair("prices.csv", second=prices().encode()).python is None
    assert read_pair(*keep_groups([read_table("prices.csv")], {"site": "A"})).python is None
