"""Files that hold several sites: the warning, and `where`."""

import numpy as np
import pandas as pd
import pytest

from kcopula_core import InputError, read_pair, read_table
from kcopula_core.tables.groups import groupings, values_of
from tests.core.made_up import DAYS, RAIN, WIND, N, at_random, csv, in_blocks, in_turn

PAIR = {"rain": RAIN, "wind": WIND}
TWICE_OVER = DAYS[: N // 2] * 2
EACH_TWICE = sorted(TWICE_OVER)
YEARS = sorted(list(range(1990, 2000)) * 4)


def pooling(pair):
    return [warning for warning in pair.warnings if "several groups" in warning]


@pytest.mark.parametrize(
    ("labels", "others"),
    [
        ({"site": in_blocks("East", "West")}, {"date": TWICE_OVER}),
        ({"site": in_blocks("East", "West")}, {"date": DAYS}),
        ({"River": at_random("Ouse", "Aire", "Don")}, {"date": DAYS}),
        ({"station": in_blocks(1, 2, 3, 4, 5)}, {}),
        ({"site_no": in_turn("01594440", "01594441")}, {"date": EACH_TWICE}),
        ({"gauge": in_turn(11, 12, 13, 14)}, {"year": YEARS}),
        ({"STAID": in_blocks(229, 230)}, {"date": TWICE_OVER}),
        ({"name": in_blocks("G01", "G02", "G03")}, {}),
        ({"q7": in_turn("S1", "S2")}, {}),
        ({"q7": in_turn("North", "South")}, {"date": EACH_TWICE}),
        ({"q7": ["B", "A", "A", "B"] * 10}, {"date": EACH_TWICE}),
        ({"q7": in_blocks("Aire", "Don")}, {"date": DAYS[::2] + DAYS[1::2]}),
        ({"q7": in_blocks(27009, 27002, 39001, 54001)}, {"year": list(range(1990, 2000)) * 4}),
        ({"q7": in_blocks(1, 2)}, {"date": TWICE_OVER}),
        ({"symbol": in_turn("AAPL", "MSFT")}, {"date": EACH_TWICE}),
        ({"site": ["East"] * 37 + ["West"] * 3}, {}),
    ],
)
@pytest.mark.parametrize("place", ["first", "last"])
def test_sites_are_named_until_one_is_kept(labels, others, place):
    ((name, cells),) = labels.items()
    text = csv(labels | others | PAIR if place == "first" else others | PAIR | labels)
    pooled = read_pair(text)
    (warning,) = pooling(pooled)
    assert (pooled.names, pooled.n, f"'{name}'" in warning) == (("rain", "wind"), N, True)
    table = read_table(text)
    offered = groupings(table, [table.header.names.index(each) for each in PAIR])
    assert offered == {name: tuple(dict.fromkeys(map(str, cells)))}
    one, rows = read_pair(text, where={name: cells[0]}), np.equal(cells, cells[0])
    assert one.values.tolist() == pooled.values[rows].tolist()
    assert (pooling(one), one.n_left_out) == ([], 0)
    assert not others or one.times.tolist() == pooled.times[rows].tolist()


@pytest.mark.parametrize(
    "columns",
    [
        {"date": DAYS, "x": [f"{day:%A}" for day in DAYS]},
        {"x": [f"{day:%a}" for day in DAYS]},
        {"weekday": [day.isoweekday() for day in DAYS]},
        {"date": DAYS, "x": [f"{day:%B}" for day in DAYS]},
        {"year": YEARS, "x": in_turn("winter", "spring", "summer", "autumn")},
        {"year": YEARS, "x": in_turn("Q1", "Q2", "Q3", "Q4")},
        {"year": YEARS, "month": in_turn(1, 4, 7, 10)},
        {"year": YEARS, "week": in_turn(1, 2, 3, 4)},
        {"year": YEARS, "x": at_random("frontal", "convective")},
        {"date": EACH_TWICE, "x": in_turn("AM", "PM")},
        {"date": EACH_TWICE, "time": in_turn("06:00", "18:00")},
        {"date": DAYS, "x": in_blocks("A", "P")},
        {"date": DAYS, "x": in_blocks("old gauge", "new gauge")},
        {"flag": in_blocks("A", "E")},
        {"x": ["", "E", "", "", "B"] * 8},
        {"x": at_random("F", "M")},
        {"x": in_blocks("no", "yes")},
        {"site": ["East"] * N},
        {"site": [f"G{row:02}" for row in range(N)]},
        {"date": DAYS, "wind direction": at_random("N", "SW", "E")},
    ],
)
def test_other_labels_raise_no_alarm(columns):
    assert pooling(read_pair(csv(columns | PAIR), "rain", "wind")) == []


@pytest.mark.parametrize("ids", [in_turn(1, 2, 3, 4), in_blocks(1, 2, 3, 4)])
def test_small_numbers_under_no_name_are_known_by_the_dates(ids):
    years = YEARS if ids[0] != ids[1] else YEARS[::4] * 4
    text = csv({"q7": ids, "year": years} | PAIR)
    for pair in (read_pair(text), read_pair(text, "rain", "wind")):
        assert "'q7'" in pooling(pair)[0]
    assert read_pair(text, where={"q7": 2}).names == ("rain", "wind")


def test_a_file_sorted_by_a_grade_or_a_count_raises_no_alarm():
    graded = {"grade": in_blocks("low", "high"), "rain": sorted(RAIN), "wind": WIND}
    counted = {"date": DAYS[::2] + DAYS[1::2], "days": in_blocks(1, 2, 3, 4), "wind": WIND}
    assert pooling(read_pair(csv(graded))) == pooling(read_pair(csv(counted))) == []


@pytest.mark.parametrize("n_sites", [2, 600])
@pytest.mark.parametrize("order", ["site", "date"])
def test_sites_in_a_long_file(n_sites, order):
    days = pd.date_range("2000-01-01", periods=6000 // n_sites)
    sites = [f"G{site}" for site in range(n_sites)]
    frame = pd.MultiIndex.from_product([sites, days], names=["site", "date"]).to_frame(index=False)
    frame[["a", "b"]] = np.random.default_rng(1).random((6000, 2))
    frame = frame.sort_values(order, kind="stable")
    for name in ["site", "q7"][: 1 + (n_sites == 2)]:
        text = frame.rename(columns={"site": name}).to_csv(index=False).encode()
        assert f"'{name}'" in pooling(read_pair(text))[0]
        assert read_pair(text, where={name: "G1"}).events_per_year == 365.25


def test_one_warning_for_columns_that_agree_and_another_for_groups_within():
    sites = {"lat": in_blocks(51.5, 52.5), "id": in_blocks(7, 9), "site": in_blocks("A", "B")}
    text = csv(sites | {"well": in_turn("deep", "shallow")} | PAIR)
    assert list(groupings(read_table(text), [4, 5])) == ["site", "well"]
    assert "'well'" in pooling(read_pair(text, where={"site": "B"}))[0]
    pair = read_pair(text, where={"SITE": "b", "well": "deep"})
    assert pair.values[:, 0].tolist() == RAIN[20::2].tolist()


@pytest.mark.parametrize("value", ["007", 7, 7.0, "7", np.int64(7)])
def test_a_value_may_be_text_or_a_number(value):
    pair = read_pair(csv({"id": in_turn("007", "070")} | PAIR), where={"id": value})
    assert pair.values[:, 0].tolist() == RAIN[::2].tolist()


def test_a_label_may_head_its_block():
    text = csv({"site": ["East", *[""] * 19, "West", *[""] * 19]} | PAIR)
    assert "'East' and 'West'" in pooling(read_pair(text))[0]
    assert read_pair(text, where={"site": "West"}).values[:, 0].tolist() == RAIN[20:].tolist()


def test_a_repeated_header_is_no_site():
    text = csv({"site": ["East"] * N} | PAIR) + csv({"site": ["West"] * N} | PAIR)
    assert values_of(read_table(text), 0) == ("East", "West")


def test_each_file_that_has_the_column_is_narrowed():
    rain = csv({"site": in_blocks("East", "West"), "date": TWICE_OVER, "rain": RAIN})
    wind = csv({"date": EACH_TWICE, "site": in_turn("East", "West"), "wind": WIND})
    with pytest.raises(InputError, match="only the rows where 'site'"):
        read_pair(rain, second=wind)
    for second, y in (wind, WIND[1::2]), (csv({"date": DAYS, "wind": WIND}), WIND[:20]):
        pair = read_pair(rain, second=second, where={"site": "West"})
        assert pair.values.T.tolist() == [RAIN[20:].tolist(), y.tolist()]


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({"place": "East"}, "no column 'place'.*'site', 'rain', 'wind'"),
        ({"site": "North"}, "'North' in column 'site'. Choose from: 'East', 'West'"),
        ({"site": 3}, "Choose from: 'East', 'West'"),
        ({"site": ["East", "West"]}, "Give one value"),
        ("site=East", "Give a column and a value"),
        ({"wind": WIND[0]}, "only 1 row where 'wind'"),
    ],
)
def test_groups_that_do_not_exist(where, cause):
    with pytest.raises(InputError, match=cause):
        read_pair(csv({"site": in_turn("East", "West")} | PAIR), where=where)


@pytest.mark.parametrize("between", [b"", b"West,,\n", b"# site West\nwhen,rain,wind\n"])
@pytest.mark.parametrize("dates", [DAYS[:20], DAYS[19::-1], [f"{day:%Y%m%d}" for day in DAYS[:20]]])
def test_sites_with_no_column_are_known_by_dates_that_start_again(between, dates):
    east, west = (
        csv({"when": dates, "rain": RAIN[rows], "wind": WIND[rows]}, header=not rows.start)
        for rows in (slice(20), slice(20, N))
    )
    line = 22 + between.count(b"\n")
    assert f"dates start again on line {line}," in read_pair(east + between + west).warnings[0]


@pytest.mark.parametrize(
    "dates",
    [
        {"date": DAYS[20:] + DAYS[:20]},
        {"date": at_random(*DAYS)},
        {"year": [*range(1990, 2010)] * 2, "month": in_blocks(1, 7)},
    ],
)
def test_dates_that_are_only_out_of_order_do_not_start_again(dates):
    warnings = read_pair(csv(dates | {"rain": RAIN, "wind": WIND})).warnings
    assert "start again" not in " ".join(warnings)


def test_a_long_file_gives_the_very_line_where_its_dates_start_again():
    days = np.datetime64("1990-01-01") + np.arange(4000)
    values = np.random.default_rng(0).gamma(2, 9, (2, 7000)).round(2)
    columns = {"date": [*days, *days[1000:]], "rain": values[0], "wind": values[1]}
    assert f"start again on line 4002, at {days[1000]}." in read_pair(csv(columns)).warnings[0]
    columns["date"] = np.roll(days[0] + np.arange(7000), 3000)
    assert "start again" not in " ".join(read_pair(csv(columns)).warnings)


def test_the_groups_are_looked_for_once(monkeypatch):
    table = read_table(
        b"site,a,b\n"
        + b"".join(b"%c,%d.5,%d.5\n" % (65 + i // 6, i * 7 % 5, i * 5 % 7) for i in range(12))
    )
    assert "several groups" in read_pair(table).warnings[0]
    monkeypatch.delattr("kcopula_core.tables.groups._search")
    assert groupings(table, [1, 2]) == {"site": ("A", "B")}
