"""Dates, changes, joins and the warnings about them."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kendalltau

from kcopula_core import InputError, read_pair
from kcopula_core.series.cautions import CHANGES, cautions
from tests.core.floods import PAIRS, rows

DIFFERENCES = np.diff(PAIRS, axis=0)


def shuffled(header, pattern):
    lines = rows(pattern).splitlines()
    return "\n".join([header, *lines[1::2], *lines[::2]]).encode()


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%Y/%m/%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d 00:00:00-05:00",
        "%Y-%m-%d-%H",
        "%d.%m.%Y",
        "%d/%m/%y",
        "%m/%d/%Y 4:00 PM",
        "%d-%b-%y",
        "%B %d, %Y",
        "%a, %d %b %Y",
        "%Y%m%d",
        "%Y年%m月%d日",
        "%Y년 %m월 %d일",
        "%d%m%Y",
        "%d%b%Y:00:00:00",
        "%d/%m/%Y 4:00:00 p. m.",
    ],
)
def test_rows_are_sorted_and_joined_by_date(form):
    text = shuffled("date;peak;volume", "{d:" + form + "};{p};{v}")
    assert read_pair(text, transform="differences").values == pytest.approx(DIFFERENCES)
    other = ("day,volume\n" + rows("{d},{v}")).encode()
    assert read_pair(text, second=other).values.tolist() == PAIRS


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("year,month,day", "{d:%Y,%m,%d}"),
        ("date,time", "2024-01-01,{i}:30"),
        ("Year", "19{i:02}"),
        ("date", "453{i:02}"),
        ("month", "2024-{i:02}"),
        ("Monat", "{i:02}.2024"),
        ("month", "{d:%b}-{i:02}"),
        ("YEAR,DOY", "{d:%Y,%j}"),
        ("year,month,day", "{d:%Y,%b,%d}"),
        ("date,hour", "2024-01-01,{i}"),
        ("water year", "19{i:02}-20{i:02}"),
    ],
)
def test_other_kinds_of_date(header, pattern):
    text = shuffled(f"{header},peak,volume", pattern + ",{p},{v}")
    assert read_pair(text, transform="differences").values == pytest.approx(DIFFERENCES)
    assert read_pair(text).values[0].tolist() == PAIRS[1], "values keep the file's order"


@pytest.mark.parametrize(
    ("header", "oldest_first"),
    [
        ("water year", "1997/98|1998/99|1999/00|2000/01|2001/02"),
        ("year", "1999.5|1999.75|2000|2000.25|2000.5"),
        ("year;quarter", "1999;Q3|1999;Q4|2000;Q1|2000;Q2|2000;Q3"),
        ("time", "1700000000|1700000060|1700000500|1700003000|1700090000"),
        ("date", "5 févr. 2024|1 mrt 2024|9 de mayo de 2024|3 авг. 2024|2 paź 2024"),
    ],
)
def test_newest_first_is_reversed(header, oldest_first):
    lines = [f"{when};{i**2};{i**3}" for i, when in enumerate(oldest_first.split("|"))]
    pair = read_pair("\n".join([f"{header};a;b", *lines[::-1]]).encode(), transform="differences")
    assert pair.values.tolist() == [[1, 1], [3, 7], [5, 19], [7, 37]]
    assert "put in order" in pair.notes[-1]


@pytest.mark.parametrize(
    "form",
    [
        *("%b%Y", "%B%Y", "%Y%b", "%b.%Y", "%b_%Y", "%B, %Y", "%b%y", "%b'%y", "%b-%y"),
        *("%YM%m", "%Ym%m", "%Y M%m", "%Y-M%m", "%Y_%m", "01%b%Y", "01%b%y", "%Y%b01"),
    ],
)
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_months_glued_to_their_years(form, case):
    months = pd.date_range("1949-08", periods=len(PAIRS), freq="MS")
    lines = [f"{case(f'{m:{form}}')};{p};{v}" for m, (p, v) in zip(months, PAIRS, strict=True)]
    pair = read_pair("\n".join(["when;a;b", *lines]).encode())
    assert (pair.values.tolist(), pair.events_per_year) == (PAIRS, 12)
    assert pair.times.tolist() == months.tolist()


@pytest.mark.parametrize("form", ["{y}:Q{q}", "Q{q}{y}", "{q}Q{y}", "Q{q}/{y}"])
def test_quarters_glued_to_their_years(form):
    lines = [
        f"{form.format(y=1990 + i // 4, q=i % 4 + 1)};{p};{v}" for i, (p, v) in enumerate(PAIRS)
    ]
    pair = read_pair("\n".join(["when;a;b", *lines]).encode())
    assert (str(pair.times[5]), pair.events_per_year) == ("1991-04-01T00:00:00", 4)


@pytest.mark.parametrize("label", ["Outlet {i:02}", "SET{i:02}", "Marker19{i:02}"])
def test_labels_that_start_like_months_are_no_dates(label):
    text = shuffled("site,peak,volume", label + ",{p},{v}")
    assert "no column of dates" in read_pair(text, transform="differences").notes[0]


def test_dates_in_an_unknown_form_get_a_warning():
    text = ("week,peak,volume\n" + rows("2024-W{i:02},{p},{v}")).encode()
    assert "from '2024-W01' to '2024-W10'" in read_pair(text, transform="differences").warnings[0]


def test_a_day_is_not_taken_for_the_year():
    text = ("date,peak,volume\n" + rows("{d:%b-%d},{p},{v}")).encode()
    with pytest.raises(InputError, match="Jan-08, seem to lack the year"):
        read_pair(text, transform="differences")


def test_series_side_by_side_keep_their_own_dates():
    days = zip([1, 2, 3, 4, 5, 6], [1, 2, 4, 5, 6, 7], strict=True)
    lines = [f"2024-01-0{a},{a * a}.5,,2024-01-0{b},{b**3}.5" for a, b in days]
    text = "\n".join(["Date,SPX,,Date,DAX", *lines]).encode()
    assert "differ on line 4: 2024-01-03 and 2024-01-04" in read_pair(text).warnings[0]
    joined = read_pair(text, "SPX", "DAX", second=text)
    assert joined.values.tolist() == [[day**2 + 0.5, day**3 + 0.5] for day in (1, 2, 4, 5, 6)]


def test_a_copied_row_does_not_stop_a_join():
    peaks = "d,p\n" + rows("{d},{p}") + "2024-01-08,1500.83"
    pair = read_pair(peaks.encode(), second=("d,v\n" + rows("{d},{v}")).encode())
    assert (pair.values.tolist(), pair.n_left_out) == (PAIRS, 1)


def test_an_ambiguous_day_and_month_get_a_question():
    text = b"date,a,b\n01/02/2024,1,1\n02/01/2024,2,4\n03/04/2024,4,9\n04/03/2024,8,7\n5/5/2024,9,1"
    assert read_pair(text).n == 5
    with pytest.raises(InputError, match=r"01/02/2024 \(line 2.*date order"):
        read_pair(text, transform="differences")
    for order, first in [("day-first", [-1, -3]), ("month-first", [1, 3])]:
        pair = read_pair(text, transform="differences", date_order=order)
        assert pair.values[0].tolist() == first


def test_a_two_digit_year_first_is_not_taken_for_the_day():
    text = ("date,peak,volume\n" + rows("{d:%y-%m-%d},{p},{v}")).encode()
    with pytest.raises(InputError, match="24-01-08, seem to start with the year"):
        read_pair(text, transform="differences")


def test_a_year_is_never_the_default_partner_of_one_series():
    with pytest.raises(InputError, match="Add a second file"):
        read_pair(("year,peak\n" + rows("19{i:02},{p}")).encode())


def test_unnamed_unix_times_are_dates():
    text = "".join(f"{1_600_000_000 + 977 * i**2},{p}\n" for i, (p, _) in enumerate(PAIRS))
    with pytest.raises(InputError, match="second file to join on date"):
        read_pair(text.encode())


def test_prices_are_joined_before_returns_are_taken(test_data):
    pair = read_pair(
        test_data / "forms/prices-every-day.csv",
        second=test_data / "forms/prices-weekdays.csv",
        transform="log-returns",
    )
    assert (pair.n, pair.n_left_out) == (399, 160)
    assert kendalltau(*pair.values.T).statistic == pytest.approx(0.3429, abs=5e-5)
    assert pair.values[0, 0] == pytest.approx(np.log(883.73 / 892.44))
    assert pair.names[0] != pair.names[1]
    assert pair.warnings == ()


def test_closing_prices_are_the_default_of_a_join():
    text = ("Date,Open,Close\n" + rows("{d},{v},{p}")).encode()
    assert read_pair(text, second=text).values[0].tolist() == [1500.83, 1500.83]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("v,w\n" + rows(), "no column of dates"),
        ("d,v\n" + rows("1999-01-{i:02},{v}"), "share no date"),
        ("d,v\n" + rows("{d},{v}") + "2024-01-08,5", "2024-01-08 twice, on lines 2 and 12"),
    ],
)
def test_joins_that_cannot_be_made(second, cause):
    with pytest.raises(InputError, match=cause):
        read_pair(("d,p\n" + rows("{d},{p}")).encode(), second=second.encode())


def test_log_returns_need_positive_values():
    with pytest.raises(InputError, match="'volume' is -35 on line 3"):
        read_pair(("peak,volume\n" + rows()).encode(), transform="log-returns")


def test_equal_differences_stay_tied():
    pair = read_pair(b"a,b\n0.1,1\n0.2,5\n0.3,2\n0.7,9\n0.8,4", transform="differences")
    assert pair.values[:, 0].tolist() == [0.1, 0.1, 0.4, 0.1]


def warnings_about(values):
    return " ".join(cautions(values, ("a", "b")))


def test_warnings_name_their_cause():
    noise = np.random.default_rng(1).normal(size=(600, 2))
    volatility = np.tile([0.3, 3.0], 6).repeat(50)[:, None]
    assert warnings_about(noise) == ""
    assert "trend" in warnings_about(noise + np.linspace(0, 2, 600)[:, None])
    assert "serial dependence in 'a' and 'b'" in warnings_about(noise[1:] + noise[:-1])
    assert "sizes" in warnings_about(noise * volatility)
    assert "'a' has heavy ties" in warnings_about(np.maximum(noise, [0, -9]))
    assert "only 29 pairs" in warnings_about(noise[:29])
    assert "reject every family" in warnings_about(np.random.default_rng(1).random((6000, 2)))


@pytest.mark.parametrize("drift", [0, 1])
def test_changes_are_advised_only_for_dated_values(drift):
    noise = np.random.default_rng(1).normal(size=(401, 2))
    values = noise[1:] + noise[:-1] + drift * np.linspace(0, 9, 400)[:, None]
    table = pd.DataFrame(values, pd.date_range("2020-01-01", periods=400), ["a", "b"])
    (dated,), (undated,) = (
        read_pair(table.to_csv(index=i).encode()).warnings for i in (True, False)
    )
    assert dated.partition(". ")[0] == undated.partition(". ")[0]
    assert (CHANGES in dated, "returns" in undated, "differences" in undated) == (
        True,
        False,
        False,
    )


def test_a_file_sorted_by_one_column_is_no_time_series():
    values = np.random.default_rng(1).normal(size=(300, 3)).cumsum(axis=1)
    table = pd.DataFrame(values, columns=["a", "b", "c"]).sort_values("c")
    for y in ("b", "c"):
        assert read_pair(table.to_csv().encode(), "a", y).warnings == ()
    growing = table.set_axis(pd.date_range("2020-01-01", periods=300))
    for form in ("%Y-%m-%d", "%d/%m/%Y"):
        text = growing.to_csv(date_format=form).encode()
        assert "trend" in read_pair(text, "a", "c").warnings[0]


def test_independent_rows_seldom_raise_an_alarm():
    samples = np.random.default_rng(1).normal(size=(400, 100, 2))
    assert np.mean([warnings_about(sample) != "" for sample in samples]) < 0.04
