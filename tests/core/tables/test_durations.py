"""Lengths of time are numbers, in hours. Clock times beside a date are not."""

import io
from datetime import datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from scipy.stats import kendalltau

from kcopula_core import InputError, read_pair
from tests.core.made_up import DAYS, MINUTES, RAIN, WIND, N, csv

CLOCKS = [f"{minutes // 60 % 24:02}:{minutes % 60:02}" for minutes in MINUTES]
FORMS = {
    "pandas": lambda m: pd.Timedelta(minutes=m),
    "pandas with nanoseconds": lambda m: f"{pd.Timedelta(minutes=m)}.000000000",
    "Python": lambda m: timedelta(minutes=m),
    "ISO in full": lambda m: pd.Timedelta(minutes=m).isoformat(),
    "ISO": lambda m: f"PT{m // 60}H{m % 60}M" if m > 600 else f"PT{m}M",
    "hours and minutes": lambda m: f"{m // 60}:{m % 60:02}",
    "with seconds": lambda m: f"{m // 60:02}:{m % 60:02}:00",
    "with a unit": lambda m: f"{m // 60}:{m % 60:02} h",
    ".NET": lambda m: f"{m // 1440}.{m // 60 % 24:02}:{m % 60:02}:00".removeprefix("0."),
    "four parts": lambda m: f"{m // 1440}:{m // 60 % 24:02}:{m % 60:02}:00",
    "days and a clock": lambda m: f"{m // 1440}d {m // 60 % 24:02}:{m % 60:02}",
    "letters": lambda m: f"{m // 1440}d {m // 60 % 24}h {m % 60}m".removeprefix("0d "),
    "R's lubridate": lambda m: f"{m // 1440}d {m // 60 % 24}H {m % 60}M 0S".removeprefix("0d "),
    "words": lambda m: f"{m // 60} hours {m % 60} minutes".removeprefix("0 hours "),
    "French": lambda m: f"{m // 60}h{m % 60:02}",
    "mixed units": lambda m: f"{m / 60:g} h" if m % 3 == 0 else f"{m} min",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("before", [{}, {"began": DAYS}])
@pytest.mark.parametrize("header", [True, False])
def test_durations_are_hours(form, before, header):
    cells = [FORMS[form](minutes) for minutes in MINUTES.tolist()]
    pair = read_pair(csv(before | {"storm": cells, "rain": RAIN}, ";", header))
    assert pair.values == pytest.approx(np.column_stack([MINUTES / 60, RAIN]), rel=1e-12)
    assert "read as hours" in pair.notes[-1]
    assert pair.times is None or pair.times.astype("datetime64[D]").tolist() == DAYS


@pytest.mark.parametrize(
    "form",
    [
        lambda m: pd.Timedelta(minutes=m),
        lambda m: timedelta(minutes=m),
        lambda m: f"{'-' * (m < 0)}{abs(m) // 60}:{abs(m) % 60:02}",
        lambda m: f"{'-' * (m < 0)}PT{abs(m)}M",
        lambda m: f"{'−' * (m < 0)}{abs(m) // 1440}d {abs(m) // 60 % 24}h {abs(m) % 60}m",
        lambda m: pd.Timedelta(minutes=m).isoformat(),
    ],
)
def test_negative_durations(form):
    lags = np.append(MINUTES[1:] - 1500, -30)
    pair = read_pair(csv({"a": [form(lag) for lag in lags.tolist()], "rain": RAIN}, ";"))
    assert pair.values[:, 0] == pytest.approx(lags / 60)


@pytest.mark.parametrize(
    ("name", "cells", "seconds"),
    [
        ("lap (mm:ss)", "4:05|3:59|12:00|5:30", [245, 239, 720, 330]),
        ("lap", "4:05.5|3:59.25|12:00.0|5:30.1", [245.5, 239.25, 720, 330.1]),
        ("time", "58:30|1:02:15|47:00|1:10:00", [3510, 3735, 2820, 4200]),
        ("length", "9:30|11:02:15|7:00|8:10:00", [34200, 39735, 25200, 29400]),
        ("length", "0|0:30|NaT|2:75|1:00|0:10", [0, 1800, 3600, 600]),
    ],
)
def test_minutes_and_seconds_are_told_from_hours_and_minutes(name, cells, seconds):
    cells = cells.split("|")
    pair = read_pair(csv({name: cells, "rain": RAIN[: len(cells)]}))
    assert pair.values[:, 0] * 3600 == pytest.approx(seconds)


@pytest.mark.parametrize("form", ["[h]:mm", "h:mm", "[h]:mm:ss"])
@pytest.mark.parametrize("longest", [1440, 3000])
def test_a_workbooks_time_cells(form, longest):
    book = Workbook()
    book.active.append(["day", "length", "rain"])
    for day, minutes, rain in zip(DAYS, MINUTES % longest, RAIN, strict=True):
        book.active.append([day, minutes / 1440, rain])
        book.active.cell(book.active.max_row, 2).number_format = form
    book.save(content := io.BytesIO())
    pair = read_pair(content.getvalue())
    assert pair.values == pytest.approx(np.column_stack([MINUTES % longest / 60, RAIN]))


@pytest.mark.parametrize(
    "columns",
    [
        {"date": DAYS, "time": CLOCKS},
        {"time": CLOCKS, "date": DAYS},
        {"date": DAYS, "x": CLOCKS},
        {"date": DAYS, "site": ["A"] * N, "peak_tm": CLOCKS},
        {"date": DAYS, "start": CLOCKS, "end": CLOCKS[::-1]},
        {"date": DAYS, "heure": [clock.replace(":", "h") for clock in CLOCKS]},
        {"date": DAYS, "time": [time.fromisoformat(c).strftime("%I:%M %p") for c in CLOCKS]},
        {"year": [2011] * N, "doy": range(1, N + 1), "time": CLOCKS},
    ],
)
def test_a_clock_beside_a_date_is_the_time_of_day(columns):
    pair = read_pair(csv(columns | {"rain": RAIN, "wind": WIND}))
    assert pair.names == ("rain", "wind")
    expected = [f"{day}T{clock}" for day, clock in zip(DAYS, CLOCKS, strict=True)]
    assert pair.times.tolist() == list(map(datetime.fromisoformat, expected))


@pytest.mark.parametrize(
    "columns",
    [
        {"time": [f"{hour % 24}:00" for hour in range(N)]},
        {"time": sorted(CLOCKS)},
        {"start time": CLOCKS},
        {"lat": [f"{30 + m // 60}:{m % 60:02}:10" for m in MINUTES]},
        {"dec": [f"+{m // 60}:{m % 60:02}:10" for m in MINUTES]},
        {"offset": ["+01:00", "+02:00"] * (N // 2)},
        {"tenor": ["1w", "2w", "1m", "3m", "5d"] * (N // 5)},
        {"elapsed": [timedelta(hours=hour) for hour in range(N)]},
        {"period": [f"{1990 + month // 12}:{month % 12 + 1:02}" for month in range(N)]},
        {"flat": [f"{minutes % 9}{'DSW'[minutes % 3]}" for minutes in MINUTES]},
    ],
)
def test_clocks_and_labels_that_measure_nothing(columns):
    assert read_pair(csv(columns | {"rain": RAIN, "wind": WIND}, ";")).names == ("rain", "wind")


@pytest.mark.parametrize(
    "before",
    [
        {"date": DAYS},
        {"date": DAYS, "start": CLOCKS[::-1]},
        {"began": [f"{day} 06:10" for day in DAYS]},
        {"year": range(1980, 1980 + N)},
        {},
    ],
)
def test_short_durations_are_known_by_their_name_or_their_place(before):
    name = "duration" if list(before) == ["date"] else "x"
    pair = read_pair(csv(before | {name: CLOCKS, "rain": RAIN}))
    assert pair.values[:, 0] == pytest.approx(MINUTES % 1440 / 60)


@pytest.mark.parametrize(
    "before", [{}, {"date": DAYS, "high": CLOCKS[::-1]}, {"at": [f"{day} 06:10" for day in DAYS]}]
)
def test_a_clock_that_may_be_either_yields_to_two_measurements(before):
    for name in ("low", "time"):
        text = csv(before | {"rain": RAIN, name: CLOCKS, "wind": WIND})
        assert read_pair(text).values.tolist() == np.column_stack([RAIN, WIND]).tolist()
    text = csv(before | {"air time": CLOCKS, "rain": RAIN, "wind": WIND})
    assert read_pair(text).names == ("air time", "rain")


def test_the_time_of_a_peak_is_no_partner_for_one_series():
    moments = [datetime(2011, 1, 1) + timedelta(hours=31 * row) for row in range(N)]
    text = csv({"logged": moments, "gust": WIND, "gust time": CLOCKS})
    with pytest.raises(InputError, match="'gust time' were taken as times of day"):
        read_pair(text)
    pair = read_pair(text, "gust time", "gust")
    assert pair.values[:, 0] == pytest.approx(MINUTES % 1440 / 60)
    assert pair.times.tolist() == moments


@pytest.mark.parametrize("form", ["{d}-{h:02}:{m:02}:00", "+{d:02} {h:02}:{m:02}:00.000"])
def test_days_as_databases_write_them(form):
    cells = [form.format(d=m // 1440, h=m // 60 % 24, m=m % 60) for m in MINUTES]
    assert read_pair(csv({"a": cells, "rain": RAIN})).values[:, 0] == pytest.approx(MINUTES / 60)


@pytest.mark.parametrize(
    ("header", "per_hour"),
    [
        ("call_mm_ss,cost", 3600),
        ("call (min),cost", 3600),
        ("call,cost\nmm:ss,EUR", 3600),
        ("call,cost\nhh:mm,EUR", 60),
        ("call (h:min),cost", 60),
        ("call_hh_mm_ss,cost", 60),
    ],
)
def test_the_header_may_give_the_unit(header, per_hour):
    cells = [f"{m // 60}:{m % 60:02}" for m in MINUTES]
    pair = read_pair(f"{header}\n".encode() + csv({"a": cells, "b": RAIN}, header=False))
    assert pair.values[:, 0] == pytest.approx(MINUTES / per_hour)
    assert pair.names[1] == "cost"


def test_days_stay_with_their_hours_between_spaces():
    lengths = [timedelta(minutes=m) for m in MINUTES.tolist()]
    printed = pd.DataFrame({"length": lengths, "rain": RAIN}).to_string().encode()
    worded = [f"{m // 60} h {m % 60} min" for m in MINUTES]
    for text in printed, *(csv({"length": c, "rain": RAIN}, " ") for c in (lengths, worded)):
        pair = read_pair(text)
        assert pair.names == ("length", "rain")
        assert pair.values == pytest.approx(np.column_stack([MINUTES / 60, RAIN]))


def test_one_unit_throughout_is_kept():
    days = [f"{count} day{'s' * (count > 1)}" for count in (MINUTES % 9 + 1).tolist()]
    pair = read_pair(csv({"a": [f"{minutes} min" for minutes in MINUTES], "b": days}))
    assert pair.values.tolist() == np.column_stack([MINUTES, MINUTES % 9 + 1]).tolist()


@pytest.mark.parametrize("names", [("1h", "24h"), ("1 hour", "2 hours")])
def test_durations_may_name_columns(names):
    pair = read_pair(csv(dict(zip(names, (RAIN, WIND), strict=True))))
    assert (pair.names, pair.n, pair.n_left_out) == (names, N, 0)


def test_rain_events_of_graz(real_files):
    pair = read_pair(real_files / "rain_events_graz.csv")
    assert (pair.names, pair.n) == (("duration", "rain_sum"), 1356)
    assert kendalltau(*pair.values.T).statistic == pytest.approx(0.5935035876)
