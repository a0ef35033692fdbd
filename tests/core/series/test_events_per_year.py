"""A pair's times, and how many of its rows make a year."""

import pickle

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc

RANDOM = np.random.default_rng(1)
DAYS = pd.date_range("1990-01-01", "1999-12-31")


def table(times, form="%Y-%m-%d %H:%M:%S", name="date", **columns):
    x, y = np.random.default_rng(2).gamma(9, size=(2, len(times))).round(3)
    dates = times.strftime(form) if isinstance(times, pd.DatetimeIndex) else times
    return pd.DataFrame({name: dates, "x": x, "y": y, **columns})


def read(frame, **options):
    return kc.read_pair(frame.to_csv(index=False).encode(), "x", "y", **options)


def every(step, count, start="2001-03-05"):
    return pd.date_range(start, periods=count, freq=step)


def shifted(times, most, unit):
    return times + pd.to_timedelta(RANDOM.integers(0, most, len(times)), unit)


def rows_over_years(times):
    return len(times) / ((times.max() - times.min()) / pd.Timedelta(days=365.25))


REGULAR = {
    "hourly": (every("h", 500), 8766),
    "three-hourly": (every("3h", 500), 2922),
    "every ten minutes": (every("10min", 900), 52_596),
    "daily": (DAYS, 365.25),
    "daily, for nine days": (DAYS[:9], 365.25),
    "daily, around 1970": (every("D", 40, "1970-01-01"), 365.25),
    "daily, newest first": (DAYS[::-1], 365.25),
    "daily, at any hour": (shifted(DAYS, 24, "h"), 365.25),
    "daily, with years missing": (DAYS[(DAYS.year < 1992) | (DAYS.year > 1997)], 365.25),
    "daily, with a quarter missing": (DAYS[RANDOM.random(len(DAYS)) > 0.25], 365.25),
    "daily, with one May missing": (DAYS[300:800][DAYS[300:800].month != 5], 365.25),
    "daily, in two campaigns": (DAYS[:80].append(DAYS[950:1050]), 365.25),
    "daily, with a day twice": (DAYS.insert(5, DAYS[5]), 365.25),
    "daily, at two sites": (DAYS.append(DAYS), 730.5),
    "weekly": (every("W", 200), 365.25 / 7),
    "monthly": (every("ME", 60), 12),
    "monthly maxima": (shifted(every("MS", 60), 28, "D"), 12),
    "quarterly": (every("QS", 60), 4),
    "annual maxima": (shifted(every("YS", 40), 365, "D"), 1),
    "annual maxima of water years": (shifted(every("YS-OCT", 40), 365, "D"), 1),
    "annual, with gaps": (every("YS", 90)[RANDOM.random(90) > 0.5], 1),
}


@pytest.mark.parametrize(("times", "rate"), REGULAR.values(), ids=REGULAR)
def test_a_regular_step_gives_the_rate_whatever_the_gaps(times, rate):
    pair = read(table(times))
    assert pair.events_per_year == pytest.approx(rate, rel=1e-12)
    assert np.array_equal(pair.times, times.to_numpy())


HOURS = every("h", 5000)
IRREGULAR = {
    "trading days": DAYS[DAYS.day_of_week < 5],
    "trading days, from Sunday to Thursday": DAYS[~DAYS.day_of_week.isin([4, 5])],
    "trading hours": HOURS[(HOURS.hour >= 9) & (HOURS.hour < 17)],
    "wet days": DAYS[RANDOM.random(len(DAYS)) < 0.4],
    "daily, and then hourly": DAYS.append(every("h", 8760, "2000-01-01")),
    "hourly, and then daily": every("h", 1400, "1989-11-01").append(DAYS),
    "storms": shifted(DAYS[RANDOM.random(len(DAYS)) < 0.01], 24, "h"),
}


@pytest.mark.parametrize("times", IRREGULAR.values(), ids=IRREGULAR)
def test_other_rows_are_counted_over_the_years_that_they_span(times):
    assert read(table(times)).events_per_year == pytest.approx(rows_over_years(times))


@pytest.mark.parametrize("years", [range(1990, 1999), (1990, 1991, 1997, 1998), (1993, 1994)])
@pytest.mark.parametrize("start", ["06-01", "11-01"])
def test_a_seasonal_record_has_a_season_of_rows_in_a_year(years, start):
    first, *others = (every("D", 92, f"{year}-{start}") for year in years)
    assert read(table(first.append(others))).events_per_year == 92


def test_years_without_trading_days_are_a_gap():
    days = IRREGULAR["trading days"]
    pair = read(table(days[(days.year < 1992) | (days.year > 1997)]))
    assert pair.events_per_year == pytest.approx(365.25 * 5 / 7, rel=0.005)


@pytest.mark.parametrize("digits", [2, 3, 4])
def test_months_as_decimal_years(digits):
    assert (
        read(table((1990 + np.arange(360) / 12).round(digits), name="year")).events_per_year == 12
    )


def test_a_record_with_most_years_empty_says_what_else_its_rate_may_be():
    pair = read(table(np.arange(1900, 2000, 11), name="year"))
    assert pair.events_per_year == 1
    assert pair.rate.basis.endswith("10 in 100 years: if the others had no event, the rate is 0.1")


def test_a_column_of_years_counts_as_dates():
    pair = read(table(np.arange(1950, 1990), name="year"))
    assert (pair.events_per_year, pair.times[0]) == (1, np.datetime64("1950-01-01"))
    peaks = np.repeat(np.arange(1990, 2000), [1, 4, 2, 0, 3, 5, 1, 2, 6, 1])
    assert read(table(peaks, name="year")).events_per_year == pytest.approx(2.5, rel=1e-3)


def test_a_column_of_years_outweighs_a_date_that_strays_from_its_year():
    times = shifted(every("YS", 40, "1950-01-01"), 420, "D")
    assert read(table(times, year=np.arange(1950, 1990))).events_per_year == 1


def test_empty_cells_are_gaps_and_dry_days_are_not():
    is_wet = RANDOM.random(len(DAYS)) < 0.55
    frame = table(DAYS)
    gappy = read(frame.assign(x=frame["x"].where(is_wet)))
    assert gappy.events_per_year == 365.25
    assert np.array_equal(gappy.times, DAYS[is_wet].to_numpy())
    wet = read(frame.assign(x=frame["x"].astype(str).where(is_wet, "dry")))
    assert wet.events_per_year == pytest.approx(rows_over_years(DAYS[is_wet]))


def test_a_row_without_a_date_stays():
    frame = table(DAYS[:50])
    frame.loc[7, "date"] = ""
    pair = read(frame)
    assert (pair.n, pair.events_per_year) == (50, 365.25)
    assert np.flatnonzero(np.isnat(pair.times)).tolist() == [7]


@pytest.mark.parametrize(
    "frame",
    [
        table(DAYS[:50]).drop(columns="date"),
        table(np.arange(1, 51)),
        table(np.full(50, 2007), name="year"),
    ],
    ids=["no dates", "a counter called date", "all in one year"],
)
def test_the_rate_is_unknown_without_dates_that_tell_it(frame):
    assert read(frame).events_per_year is None


def test_the_order_of_day_and_month_is_not_guessed():
    frame = table(every("MS", 30), "%d/%m/%Y")
    pair = read(frame)
    assert (pair.n, pair.times, pair.events_per_year) == (30, None, None)
    assert "the day or the month first" in pair.why_undated
    assert read(frame, date_order="day-first").events_per_year == 12


def test_changes_and_joins_keep_their_times():
    first, second = (table(days).to_csv(index=False).encode() for days in (DAYS[:90], DAYS[30:200]))
    pair = kc.read_pair(first, "x", "y", second=second, transform="log-returns")
    assert np.array_equal(pair.times, DAYS[31:90].to_numpy())
    assert pickle.loads(pickle.dumps(read(table(DAYS[:50])))).events_per_year == 365.25


@pytest.mark.parametrize(
    ("file", "x", "y", "rate"),
    [
        ("miami_s22_rain_sealevel.csv", "Rainfall", "OsWL", 365.25),
        ("waves_hs_tz_1year.txt", 1, 2, 8766),
        ("ndbc_46097h201908qc.txt", "WVHT", "DPD", 8766),
        ("washington_discharge_surge.csv", "Q", "S", 1),
        ("usgs_peaks_rdb.txt", "peak_va", "gage_ht", 1),
        ("sealevel.csv", "dover", "harwich", 1),
        ("rdj.csv", "INTC", "MSFT", 1262 / (1822 / 365.25)),
        ("loss.csv", "loss", "alae", None),
    ],
)
def test_real_records(real_files, file, x, y, rate):
    assert kc.read_pair(real_files / file, x, y).events_per_year == pytest.approx(rate)


@pytest.mark.parametrize(
    ("form", "per_year"), [("{y}.{p:02}", 12), ("{y}.{p}", 4), ("{y}年{p}月", 12)]
)
def test_months_and_quarters_after_their_year(form, per_year):
    dates = [form.format(y=1950 + row // per_year, p=row % per_year + 1) for row in range(40)]
    text = "date,a,b\n" + "".join(
        f"{d},{i * 7 % 11}.5,{i * 5 % 13}.5\n" for i, d in enumerate(dates)
    )
    pair = kc.read_pair(text.encode())
    months = np.datetime64("1950-01") + np.arange(40) * (12 // per_year)
    assert np.array_equal(pair.times, months)
    assert pair.events_per_year == per_year
