"""Annual maxima and peaks over a threshold, against the reference and against plain twins."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import kcopula_core as kc
from kcopula_core.series.cautions import order_of
from kcopula_core.series.peaks import by_threshold
from tests.core.series import event_twins as twins
from tests.core.series.made_up_records import daily, noise, persistent

REFERENCE = json.loads((Path(__file__).parents[2] / "data/reference/events.json").read_text())
DAY = timedelta(days=1)
LOWS = st.sampled_from([None, "x", "y", "both"])
WINDOWS = st.sampled_from([0, 0.25, 1, 3, 40])


def as_rows(pair):
    times = pair.times.astype("datetime64[s]").tolist()
    return [(time, *row) for time, row in zip(times, pair.values.tolist(), strict=True)]


@st.composite
def records(draw, years, steps):
    """Rows in UTC with gaps and tied peaks, their step, and the pair that their file gives."""
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    step = timedelta(hours=draw(st.sampled_from(steps)))
    start = datetime(1995, 1, 1, 9) + draw(st.integers(0, 2200)) * DAY
    n = int(years * 365 * DAY / step)
    is_kept = generator.random(n) >= draw(st.sampled_from([0, 0.03, 0.15]))
    for _ in range(draw(st.integers(0, 2))):
        first = generator.integers(n)
        is_kept[first : first + generator.integers(n // 12)] = False
    values = (generator.normal(size=(n, 2)) * draw(st.sampled_from([2, 1000]))).round()
    kept = np.flatnonzero(is_kept)
    times = np.datetime64(start, "s") + kept * np.timedelta64(step, "s")
    rows = list(zip(times.tolist(), *values[kept].T.tolist(), strict=True))
    summer, winter = draw(st.sampled_from([(0, 0), (120, 60), (-420, -480), (330, 330)]))  # minutes
    months = times.astype("M8[M]").astype(int) % 12 + 1
    offsets = np.where((months >= 4) & (months <= 10), summer, winter)
    zones = {each: f"{int(each / 60):+03}:{each % 60:02}" for each in (summer, winter)}
    local = np.datetime_as_string(times + offsets * np.timedelta64(1, "m")).tolist()
    lines = [
        f"{time}{zones[offset]},{x},{y}"
        for time, offset, (_, x, y) in zip(local, offsets.tolist(), rows, strict=True)
    ]
    file = "\n".join(["time,rain,tide", *lines[:: draw(st.sampled_from([1, -1]))]])
    return rows, step, kc.read_pair(file.encode(), "rain", "tide", missing=[])


def vary(events):
    return len(events) >= 4 and all(len({event[i] for event in events}) > 1 for i in (1, 2))


@pytest.fixture(scope="module")
def miami(real_files):
    return kc.read_pair(real_files / "miami_s22_rain_sealevel.csv", "Rainfall", "OsWL")


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: str(case["n"]))
def test_the_reference(case, miami):
    options = dict(case["call"])
    events = getattr(kc, options.pop("function"))(miami, **options)
    assert events.n == case["n"]
    assert events.events_per_year == pytest.approx(case["events_per_year"], abs=5e-5)
    assert stats.kendalltau(*events.values.T).statistic == pytest.approx(case["tau"], abs=5e-9)
    assert events.values.mean(axis=0) == pytest.approx(case["means"], abs=5e-7)
    for row, (day, *values) in (0, case["first"]), (-1, case["last"]):
        assert events.times[row] == np.datetime64(day)
        assert events.values[row] == pytest.approx(values, abs=5e-7)


@given(
    records(7, [24, 24, 6, 1]), st.sampled_from(["x", "y", None]), WINDOWS, st.integers(1, 12), LOWS
)
def test_annual_maxima_match_their_twin(record, lead, window_days, first_month, low):
    rows, step, pair = record
    options = {"lead": lead, "window_days": window_days, "first_month": first_month, "low": low}
    assume(vary(expected := twins.annual_maxima(rows, step, **options)))
    events = kc.annual_maxima(pair, **options)
    assert (as_rows(events), events.events_per_year) == (expected, 1)


@given(
    records(0.8, [24, 6, 1]),
    st.sampled_from("xy"),
    st.sampled_from([0.9, 0.97, 0.99]),
    st.sampled_from([0, 0.25, 1, 3]),
    WINDOWS,
    LOWS,
)
def test_peaks_match_their_twin(record, lead, quantile, separation_days, window_days, low):
    rows, step, pair = record
    quantile = 1 - quantile if low in (lead, "both") else quantile
    threshold = pd.Series([row[1 + (lead == "y")] for row in rows]).quantile(quantile)
    options = {"lead": lead, "separation_days": separation_days, "window_days": window_days}
    expected = twins.peaks_over_threshold(rows, threshold=threshold, low=low, **options)
    assume(vary(expected))
    for level in {"threshold": threshold}, {"quantile": quantile}:
        events = kc.peaks_over_threshold(pair, low=low, **level, **options)
        assert as_rows(events) == expected
        years = len(rows) * step / (365.25 * DAY)
        assert events.events_per_year == pytest.approx(len(expected) / years)


@pytest.mark.parametrize("low", [None, "x"])
@pytest.mark.parametrize("rate", [2, 5, 12, 40])
def test_a_wanted_rate_is_met_by_the_first_threshold_that_can(rate, low):
    pair = daily(noise(1461))
    events = kc.peaks_over_threshold(pair, events_per_year=rate, separation_days=3, low=low)
    threshold, sign = events.events.threshold, -1 if low else 1
    rows, x = as_rows(pair), pair.values[:, 0]
    assert events.n == 4 * rate
    assert as_rows(events) == twins.peaks_over_threshold(rows, "x", threshold, 3, 0, low)
    for stricter in x[sign * x > sign * threshold][:25]:
        assert len(twins.peaks_over_threshold(rows, "x", stricter, 3, 0, low)) < events.n


def test_the_table_of_thresholds_matches_the_twin():
    pair = daily(noise(1461))
    events = kc.peaks_over_threshold(pair, lead="y", quantile=0.02, window_days=1, low="y").events
    table, rows = by_threshold(pair, events), as_rows(pair)
    assert events.threshold in table["threshold"].tolist()
    for row in table.itertuples():
        found = twins.peaks_over_threshold(rows, "y", row.threshold, 3, 1, "y")
        tau = stats.kendalltau(*np.array([event[1:] for event in found]).T).statistic
        assert (row.events, row.tau) == pytest.approx((len(found), tau))


@pytest.mark.parametrize(
    ("year", "rows", "is_kept"),
    [(2001, 292, True), (2001, 291, False), (2004, 293, True), (2004, 292, False)],
)
def test_a_year_needs_four_fifths_of_its_own_days(year, rows, is_kept):
    whole = daily(noise(2557))
    day = (whole.times - np.datetime64(f"{year}-01-01")).astype(int)
    stays = (day < rows) | (whole.times >= np.datetime64(f"{year + 1}-01-01"))
    events = kc.annual_maxima(kc.Pair.of(whole.values[stays], "ab", times=whole.times[stays]))
    assert events.n == 6 + is_kept
    assert any(f"{year} (79%)" in note for note in events.notes) != is_kept


def test_a_calm_year_in_a_list_of_storms_is_no_gap():
    generator = np.random.default_rng(2)
    counts = {2000 + i: count for i, count in enumerate([40, 60, 15, 50, 0, 45, 55])}
    days = [
        np.datetime64(f"{year}-01-01") + day
        for year, count in counts.items()
        for day in np.sort(generator.choice(365, count, replace=False))
    ]
    events = kc.annual_maxima(kc.Pair.of(noise(len(days)), "ab", times=days))
    assert [time.year for time in events.times.tolist()] == [2000, 2001, 2002, 2003, 2005, 2006]
    assert "2004 (0%)" in " ".join(events.notes)


def test_a_gauge_that_turns_hourly_keeps_its_daily_years():
    times = np.r_[
        np.arange("2000", "2004", 24, dtype="M8[h]"), np.arange("2004", "2006", dtype="M8[h]")
    ]
    assert kc.annual_maxima(kc.Pair.of(noise(len(times)), "ab", times=times)).n == 6


@pytest.mark.parametrize(("pause", "years"), [(0, 30), (10, 20)])
def test_a_gap_in_a_list_of_wet_days_is_no_time_without_events(pause, years):
    record = kc.simulate_record(30, rng=1)
    year = record.times.astype("M8[Y]").astype(int) + 1970
    stays = (record.values[:, 0] > 0) & ((year < 1990) | (year >= 1990 + pause))
    wet = kc.Pair.of(record.values[stays], "ab", times=record.times[stays])
    events = kc.peaks_over_threshold(wet, threshold=30, separation_days=3)
    assert events.n / events.events_per_year == pytest.approx(years, abs=0.1)


def test_the_closed_season_of_a_list_of_storms_is_no_gap():
    days = np.arange("2000-11", "2010-04", dtype="M8[D]")
    is_winter = np.isin(days.astype("M8[M]").astype(int) % 12, [10, 11, 0, 1, 2])
    days = days[is_winter & (np.random.default_rng(1).random(days.size) < 0.3)]
    storms = kc.Pair.of(noise(days.size), "ab", times=days)
    peaks = kc.peaks_over_threshold(storms, threshold=1)
    assert peaks.n / peaks.events_per_year == pytest.approx(9.4, abs=0.1)
    assert "start the year in November" in " ".join(kc.annual_maxima(storms).notes)


def test_half_a_year_is_left_out_although_the_step_changes():
    hours = np.arange("2004", "2008", dtype="M8[h]")
    months = (hours.astype("M8[M]") - np.datetime64("2006-01")).astype(int)
    hours = hours[~np.isin(months, [0, 2, 4, 6, 8, 10])]
    times = np.r_[np.arange("2000", "2004", 24, dtype="M8[h]"), hours]
    events = kc.annual_maxima(kc.Pair.of(noise(times.size), "ab", times=times))
    assert (events.n, "2006 (49%)" in " ".join(events.notes)) == (7, True)


def test_the_threshold_in_the_title_gives_the_same_events():
    events = kc.peaks_over_threshold(RECORD)
    shown = float(events.events.title.split("above ")[1].split(",")[0])
    assert as_rows(kc.peaks_over_threshold(RECORD, threshold=shown)) == as_rows(events)
    assert len(str(shown)) <= 6


@pytest.mark.parametrize(
    ("low", "tail", "doubt"),
    [
        (None, "upper", ""),
        ("both", "lower", ""),
        ("both", "upper", "low extremes, so their upper tail holds the mildest"),
        ("y", "upper", "a low y and a high x"),
    ],
)
def test_a_question_about_the_other_tail_gets_a_note(low, tail, doubt):
    events = kc.annual_maxima(daily(noise(10958)), low=low)
    analysis, options = kc.analyse(events, "frank", rng=1), {"tail": tail, "n_resamples": 9}
    for risk in (
        analysis.risk_by_family(0.5, 0.5, **options),
        kc.joint_risk(events, analysis.copula, 0.5, 0.5, **options),
    ):
        assert risk.notes[0].startswith("These events") == bool(doubt)
        assert doubt in risk.notes[0]
    warnings = analysis.joint_risk(0.5, 0.5, tail=tail).warnings
    of_the_tail = [each for each in warnings if each.startswith("These events")]
    assert [doubt in each for each in of_the_tail] == ([True] if doubt else [])


def test_what_a_step_leaves_gets_other_advice():
    events = kc.peaks_over_threshold(daily(persistent(3653, 1)), quantile=0.5, separation_days=0)
    assert events.warnings[0].endswith("Try more days between events, or fewer events.")


def test_a_daily_reading_is_a_day_after_the_last_when_the_clocks_change():
    values = noise(730)
    naive = pd.date_range("2020-01-01 09:00", periods=730)
    change = naive.get_loc("2020-10-25 09:00")  # 25 hours after the reading before
    values[change - 1 : change + 1] = [[9, 0], [8, 7]]
    plain, zoned = (
        kc.peaks_over_threshold(
            kc.Pair.of(values, "ab", times=times), threshold=2, separation_days=1, window_days=1
        )
        for times in (naive, naive.tz_localize("Europe/Paris"))
    )
    assert zoned.values.tolist() == plain.values.tolist()
    assert [9, 7] in zoned.values.tolist()


def test_dates_with_a_zone_keep_their_day():
    days = pd.date_range("2020-01-01", periods=4, tz="Asia/Tokyo")
    assert kc.Pair.of(noise(4), "ab", times=days).times[0] == np.datetime64("2020-01-01")


def test_rows_without_a_value_or_a_date_are_left_out_with_a_note():
    whole = daily(noise(1827))
    values, times = whole.values.copy(), whole.times.copy()
    values[5], times[[9, 11]] = (99, np.nan), np.datetime64("NaT")
    events = kc.annual_maxima(kc.Pair.of(values, "ab", times=times))
    assert events.notes[:2] == (
        "1 row left out: a value is missing or infinite.",
        "2 rows left out: no date.",
    )
    assert events.values.max() < 99


@pytest.mark.parametrize(("unit", "n"), [("D", 3653), ("D", 36525), ("h", 87660)])
@pytest.mark.parametrize("step", [kc.annual_maxima, kc.peaks_over_threshold])
def test_the_defaults_leave_no_serial_dependence(step, unit, n):
    """The reader warns of about 1% of independent samples, so 3 of 20 would be rare."""
    alarms = 0
    for seed in range(20):
        record = daily(persistent(n, seed), unit=unit)
        alarms += any("serial" in warning for warning in step(record).warnings)
        assert order_of(record.values[:, 0]).has_memory
    assert alarms <= 2


def test_the_automatic_separation_follows_the_memory_and_not_the_seasons():
    season = 3 * np.sin(np.arange(14610) * 2 * np.pi / 365.25)[:, None]

    def separation(values, unit="D"):
        return kc.peaks_over_threshold(daily(values, unit=unit)).events.separation_days

    assert separation(noise(14610) + 0.3 * season) == 3
    assert 10 <= separation(persistent(14610, 1)) <= 22  # 0.9 ** 22 is 0.1
    assert separation(persistent(14610, 1), "h") == 3
    assert separation(noise(600), "M") == 31


@pytest.mark.parametrize(
    ("step", "options", "title"),
    [
        (kc.annual_maxima, {}, "5 annual maxima of rain, with tide"),
        (kc.annual_maxima, {"lead": "y", "low": "y"}, "5 annual minima of tide, with rain"),
        (kc.annual_maxima, {"lead": None}, "5 annual maxima of rain and tide"),
        (
            kc.annual_maxima,
            {"lead": None, "low": "x", "first_month": 2},
            "5 annual minima of rain and maxima of tide",
        ),
        (kc.peaks_over_threshold, {"low": "both", "window_days": 2}, "50 lows of rain below -1."),
        (kc.peaks_over_threshold, {"events_per_year": 4}, "20 peaks of rain above 2."),
    ],
)
def test_the_script_and_the_notes_repeat_the_step(step, options, title, tmp_path):
    record = daily(noise(1827))
    table = pd.DataFrame(record.values, pd.Index(record.times, name="day"), ["rain", "tide"])
    table.to_csv(tmp_path / "gauge.csv")
    events = step(kc.read_pair(tmp_path / "gauge.csv"), **options)
    assert events.events.title.startswith(title)
    exec(script := kc.analyse(events, "frank", rng=1).to_python(), names := {})
    assert (as_rows(names["data"]), names["data"].notes) == (as_rows(events), events.notes)
    assert all(note in script.replace("\n# ", " ") for note in events.notes)
    said = "need not coincide" if options.get("lead", "x") is None else "during the events of"
    assert said in " ".join(names["analysis"].notes)


def test_a_name_cannot_break_out_of_a_comment():
    record = daily(noise(1827))
    name = "a\nraise SystemExit\r\0\u2028"
    named = kc.Pair.of(record.values, (name, "b"), times=record.times, python="data = record")
    exec(kc.annual_maxima(named).python, names := {"kc": kc, "record": named})
    assert names["data"].n == 5


def test_shared_observations_are_noted():
    events = kc.peaks_over_threshold(daily(noise(730)), threshold=1.5, window_days=30)
    shared = events.n - np.unique(events.values[:, 1]).size
    assert f"In {shared} events, 'tide' has the same observation" in events.notes[-1]


RECORD = daily(noise(1827))
TWICE = kc.Pair.of(noise(3654), "ab", times=np.tile(RECORD.times, 2))
ANNUAL, PEAKS = kc.annual_maxima, kc.peaks_over_threshold


@pytest.mark.parametrize(
    ("step", "pair", "options", "message"),
    [
        (ANNUAL, kc.Pair.of(noise(99), "ab"), {}, "no dates.*column of dates"),
        (PEAKS, kc.Pair.of(noise(9), "ab", why_undated="Set it."), {}, "no dates.*Set it"),
        (ANNUAL, noise(99), {}, "takes a Pair.*read_pair"),
        (ANNUAL, TWICE, {}, "repeat in 1,827 rows, first on 2000-01-01.*keep the rows of one"),
        (PEAKS, TWICE, {}, "Dates repeat"),
        (ANNUAL, daily(noise(1200)), {}, "too short.*3 years.*peaks over a threshold"),
        (PEAKS, daily(noise(10)), {}, "too short.*shorter separation"),
        (PEAKS, daily(noise(1)), {}, "too short.*1 complete row"),
        (PEAKS, RECORD, {"threshold": 9}, "No value of 'rain' is above 9: the largest.*Lower"),
        (PEAKS, RECORD, {"threshold": -9, "low": "x"}, "below -9: the smallest.*Raise"),
        (PEAKS, RECORD, {"threshold": -9}, "1 event above -9.*merge. Raise"),
        (PEAKS, RECORD, {"quantile": 0.98, "low": "x"}, "merge. Lower"),
        (PEAKS, RECORD, {"quantile": 98}, "quantile is 98.*from 0 to 1"),
        (PEAKS, RECORD, {"events_per_year": 200}, "No threshold gives 200.*the most is"),
        (PEAKS, RECORD, {"events_per_year": 0.01}, "gives 0 events.*Ask for more"),
        (PEAKS, daily(noise(1827).clip(0)), {"low": "x"}, "smallest, 0, in 5.% of the rows"),
        (PEAKS, RECORD, {"threshold": 2, "quantile": 0.9}, "more than one way"),
        (PEAKS, RECORD, {"lead": None}, "need a lead variable"),
        (PEAKS, RECORD, {"separation_days": -1}, "separation, in days, is -1"),
        (ANNUAL, RECORD, {"first_month": 13}, "from 1 to 12"),
        (ANNUAL, RECORD, {"low": True}, "x, y, both"),
        (ANNUAL, daily(noise(1827).clip(0)), {"low": "x"}, "'rain' is 0 in all 5 events"),
    ],
)
def test_bad_input_names_its_cause_and_remedy(step, pair, options, message):
    with pytest.raises(kc.InputError, match=message):
        step(pair, **options)
