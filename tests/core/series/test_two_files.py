"""A file with one series asks for a second, which may be joined by row."""

import numpy as np
import pytest

from kcopula_core import InputError, read_pair, read_table
from kcopula_core.tables import OneSeriesError
from tests.core.made_up import DAYS, MINUTES, RAIN, WIND, N, at_random, csv, in_blocks

COUNTS = np.random.default_rng(3).poisson(4, N)
PAIRS = np.column_stack([RAIN, WIND])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("", range(1, N + 1)),
        ("Unnamed: 0", range(N)),
        ("X", range(N, 0, -1)),
        ("t", np.arange(N) / 4),
        ("x", [*range(1, 21), *range(1, 21)]),
        ("record", np.cumsum(COUNTS + 1)),
        ("event_id", 7000 + MINUTES),
        ("site_no", ["04417700"] * N),
        ("station", in_blocks(1, 2, 3, 4, 5)),
        ("time", [hour % 24 * 100 for hour in range(N)]),
        ("flag", at_random(0, 1)),
        ("Q_RR", at_random(0, 1, 9)),
        ("QN_3", at_random(1, 3, 5, 10)),
        ("Quality Code", at_random(10, 20, 30, 90, 140)),
        ("qualifier", at_random(1, 2, 3, 4, 5)),
        ("status", at_random(1, 2, 3, 4)),
        ("z", at_random(0, 1, p=[0.9, 0.1])),
        ("z", at_random(1, 2, 3)),
        ("z", at_random("", "1", "2", p=[0.8, 0.1, 0.1])),
        ("estimated", at_random(0, 1)),
        ("k", [row + row // 4 for row in range(N)]),
        ("OBJECTID", MINUTES),
        ("zone", in_blocks("+01:00", "+02:00")),
        ("j", [*range(1990, 2010)] * 2),
        ("MJD", 55_000 + np.cumsum(COUNTS + 1)),
        ("hrmn", [f"{row % 8 * 300:04}" for row in range(N)]),
        ("Kvalitet", at_random(1, 2, 3, 4, 5)),
        ("calidad", at_random(1, 2, 3, 4, 5)),
    ],
)
@pytest.mark.parametrize("before", [{}, {"date": DAYS}])
def test_one_series_asks_for_a_second_file(name, cells, before):
    others = {name: cells}
    for columns in (others | before | {"flow": RAIN}, before | {"flow": RAIN} | others):
        if name == "" and next(iter(columns)):
            continue  # only the first column holds row names
        text = csv(columns)
        assert read_table(text).is_one_series
        for chosen in ({}, {"x": "flow"}, {"y": "flow"}):
            with pytest.raises(OneSeriesError, match="second file"):
                read_pair(text, **chosen)
        joined = read_pair(text, second=csv({"wind": WIND}), join="row")
        assert joined.values.tolist() == PAIRS.tolist()


def test_a_flag_beside_whole_numbers_or_few_rows():
    for flow, flags in (MINUTES, at_random(0, 1)), (RAIN[:10], at_random(0, 1)[:10]):
        with pytest.raises(OneSeriesError):
            read_pair(csv({"flow": flow, "z": flags}))


def test_named_columns_are_obeyed():
    text = csv({"row": range(N), "flow": RAIN, "flag": at_random(0, 1)})
    assert read_pair(text, "flow", "flag").names == ("flow", "flag")
    assert read_pair(text, "row").names == ("row", "flow")


@pytest.mark.parametrize(
    "columns",
    [
        {"a": at_random(0, 1, 2), "b": at_random(1, 2, 3)[::-1]},
        {"a": COUNTS, "b": at_random(0, 1, 2)},
        {"a": sorted(COUNTS), "b": COUNTS},
        {"a": in_blocks(10, 20, 50, 100), "b": RAIN},
        {"severity": RAIN, "duration": at_random(1, 2, 3)},
        {"amount": RAIN, "claims": at_random(0, 1, 2)},
        {"a": RAIN, "b": at_random(0.5, 1.0, 1.5)},
        {"a": RAIN, "b": COUNTS},
        {"Q": MINUTES, "H": MINUTES // 9},
        {"gauge": MINUTES % 30 + 101, "flow": RAIN},
        {"age": RAIN, "checks": COUNTS},
    ],
)
def test_counts_and_coarse_columns_are_still_pairs(columns):
    pair = read_pair(csv({"date": DAYS} | columns))
    assert pair.names == tuple(columns)


def test_a_groups_total_beside_its_members_is_no_id():
    payrolls = in_blocks(38_407, 12_913, 25_506, 41_002, 17_338)
    columns = {"salary": RAIN, "payroll": payrolls, "years": COUNTS}
    assert read_pair(csv(columns)).names == ("salary", "payroll")


def test_a_doubtful_partner_is_named():
    text = csv({"flow": RAIN, "z": at_random(1, 2, 3, 4, 9)})
    assert "'z' was taken as a measurement" in read_pair(text).warnings[0]
    assert not any("taken as" in warning for warning in read_pair(text, "flow", "z").warnings)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ([str(rain).replace(".", ",") for rain in RAIN], RAIN),
        ([f"{minutes * 1001:,}" for minutes in MINUTES], MINUTES * 1001),
        ([f"{minutes + 0.5:,}" for minutes in MINUTES], MINUTES + 0.5),
    ],
)
def test_the_commas_of_a_single_column_belong_to_its_numbers(cells, values):
    pair = read_pair(csv({"loss": cells}), second=csv({"wind": WIND}), join="row")
    assert pair.values.tolist() == np.column_stack([values, WIND]).tolist()
    assert "commas were taken to be part of one column" in " ".join(pair.notes)


def test_a_single_column_without_a_name_needs_its_decimal_mark():
    first, second = (csv({"": each}, header=False).replace(b".", b",") for each in (RAIN, WIND))
    with pytest.raises(InputError, match="set the decimal mark to comma"):
        read_pair(first, second=second, join="row")
    pair = read_pair(first, second=second, join="row", decimal="comma")
    assert pair.values.tolist() == PAIRS.tolist()


def test_columns_below_a_title_are_not_one_number():
    columns = {"a": 100 + MINUTES % 900, "b": 100 + MINUTES // 4, "c": 100 + COUNTS}
    pair = read_pair(b"Floods\n" + csv(columns, header=False))
    assert pair.values.tolist() == np.column_stack([columns["a"], columns["b"]]).tolist()


def without(values, row, cell):
    return [cell if at == row else value for at, value in enumerate(values)]


@pytest.mark.parametrize("cell", ["", '""', "NA", "-9999", "#N/A"])
@pytest.mark.parametrize("others", [{}, {"n": range(N)}, {"note": [""] * N}])
@pytest.mark.parametrize("rows", [(3, 17), (0, 38), (5, 5)])
def test_a_missing_cell_drops_its_pair_and_shifts_nothing(cell, others, rows):
    first = csv(others | {"rain": without(RAIN, rows[0], cell)})
    second = csv(others | {"wind": without(WIND, rows[1], cell)})
    pair = read_pair(first, second=second, join="row")
    assert pair.values.tolist() == np.delete(PAIRS, rows, axis=0).tolist()
    assert (pair.n_left_out, pair.times) == (len(set(rows)), None)


@pytest.mark.parametrize("others", [{}, {"note": [""] * N}])
def test_an_empty_last_row_is_not_made_up_for_elsewhere(others):
    first = csv(others | {"rain": without(RAIN, N - 1, "")})
    second = csv(others | {"wind": without(WIND, 1, "")})
    with pytest.raises(InputError, match="with NA in it"):
        read_pair(first, second=second, join="row")


@pytest.mark.parametrize("cell", ["1,2,3", "Ice"])
def test_a_broken_row_keeps_its_place(cell):
    first = csv({"n": range(N), "rain": without(RAIN, 7, cell)})
    pair = read_pair(first, second=csv({"wind": WIND}), join="row")
    assert pair.values.tolist() == np.delete(PAIRS, 7, axis=0).tolist()


@pytest.mark.parametrize(
    "first",
    [
        csv({"rain": RAIN}, header=False),
        b"Gauge 7\n\n" + csv({"rain": RAIN}) + b"\n\n",
        csv({"rain": RAIN}).replace(b"\n", b"\n\n"),
        csv({"rain": RAIN}).replace(b"rain\n", b"rain\n\n"),
        csv({"n": range(N), "rain": RAIN}).replace(b"\n20,", b"\n\n20,"),
        csv({"n": range(N), "rain": RAIN}) + f"Total,{RAIN.sum()}\n".encode(),
        csv({"rain": [*RAIN, RAIN.sum()]}),
    ],
)
def test_titles_spacing_and_totals_are_no_rows(first):
    pair = read_pair(first, second=csv({"wind": WIND}), join="row")
    assert pair.values.tolist() == PAIRS.tolist()


def test_files_of_different_lengths_are_refused():
    wind = csv({"wind": WIND})
    with pytest.raises(InputError, match="has 39 rows and table has 40 rows"):
        read_pair(csv({"rain": RAIN[1:]}), second=wind, join="row")
    with pytest.raises(InputError, match=r"41 rows \(empty on line 5\)"):
        read_pair(csv({"rain": [*RAIN[:3], "", *RAIN[3:]]}), second=wind, join="row")
    with pytest.raises(InputError, match="join them by row"):
        read_pair(csv({"rain": RAIN}), second=wind)
    with pytest.raises(InputError, match="Choose one of: date, row"):
        read_pair(wind, second=wind, join="position")


def test_rows_take_the_dates_of_the_file_that_has_them():
    rain, wind = csv({"rain": without(RAIN, 2, "NA")}), csv({"date": DAYS[::-1], "wind": WIND})
    pair = read_pair(rain, second=wind, join="row")
    assert pair.times.astype("datetime64[D]").tolist() == np.delete(DAYS[::-1], 2).tolist()
    changes = read_pair(rain, second=wind, join="row", transform="differences")
    assert changes.values == pytest.approx(np.diff(pair.values[::-1], axis=0))
    assert changes.times.tolist() == pair.times[::-1][1:].tolist()


def test_rows_whose_dates_differ_get_a_warning():
    rain, wind = csv({"date": DAYS, "rain": RAIN}), csv({"date": DAYS[::-1], "wind": WIND})
    assert "2011-01-01 and 2011-02-09" in read_pair(rain, second=wind, join="row").warnings[0]
