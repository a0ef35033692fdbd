"""The step from a record to events, as the Data page offers, keeps and shows it."""

import json

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.cli import main
from kcopula_app.datasets import steps
from kcopula_app.features.data import record_figures, step_cards, summary_cards
from kcopula_app.report.contents import report
from kcopula_app.server.storage import memory
from kcopula_core.series.record import dated_table
from tests.app.data_tab import DataTab
from tests.promises import adapter, recorded

pytestmark = pytest.mark.usefixtures("user")

RECORD = kc.simulate_record(32, rng=3)
TABLE = dated_table(RECORD).assign(Wind=np.random.default_rng(1).gamma(2, size=RECORD.n).round(2))
FILE = TABLE.to_csv(index=False)
PEAKS = "peaks-over-threshold"


@pytest.fixture
def tab():
    return DataTab().upload({"gauge.csv": FILE})


def chart_names(data):
    return [chart.name for chart in step_cards.charts(data)]


def test_one_click_takes_the_events_and_another_undoes_it(tab):
    rows = tab.reference
    assert list(tab.buttons) == ["Take annual maxima"]
    tab.press("Take annual maxima")
    by_year = TABLE.loc[TABLE.groupby(TABLE["date"].str[:4])["Rain"].idxmax()]
    assert tab.data.sample.values.tolist() == by_year[["Rain", "Sea level"]].to_numpy().tolist()
    assert "gauge.csv 32 annual maxima of Rain, with Sea level n = 32" in tab.header
    assert (tab.data.warnings, tab.data.rate.per_year) == ((), 1)
    assert tab.press("Undo").reference == rows


def test_a_step_outlasts_the_process_and_reaches_a_new_tab(tab):
    tab.set(step=PEAKS, threshold_by="threshold", threshold="30", window_days="2")
    before = tab.data
    memory.forget()
    after = datasets.load(tab.reference)
    assert after is not before
    assert (after.notes, after.rate, after.python) == (before.notes, before.rate, before.python)
    assert np.array_equal(after.pair.times, before.pair.times)
    assert DataTab().set(source="file").header == tab.header


@pytest.mark.parametrize(
    ("change", "threshold"),
    [
        ({"x": "Wind"}, "auto"),
        ({"lead": "y"}, "auto"),
        ({"y": "Rain"}, "auto"),
        ({"y": "Wind"}, "30"),
    ],
)
def test_a_threshold_ends_with_its_units(tab, change, threshold):
    tab.set(step=PEAKS, threshold_by="threshold", threshold="30").set(**change)
    assert (tab.props("threshold")["value"], tab.message) == (threshold, "")


def test_a_new_file_starts_without_a_step_and_an_edited_copy_keeps_it(tab):
    tab.set(step="annual-maxima", lead="neither").upload({"gauge.csv": FILE[:-9000]})
    assert "31 annual maxima of Rain and Sea level" in tab.header
    assert tab.set(step=PEAKS).props("lead")["value"] == "x"
    assert tab.upload({"other.csv": FILE}).data.sample.n == RECORD.n


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"step": PEAKS, "threshold_by": "threshold", "threshold": "999"}, "Lower the threshold"),
        ({"window_days": "two"}, "Window, in days cannot be “two”"),
        ({"step": "filter-volatility"}, "looks like prices"),
    ],
)
def test_a_refused_step_leaves_the_earlier_data_in_use(tab, change, cause):
    earlier = tab.set(step="annual-maxima").reference
    assert tab.set(**change).reference == earlier
    assert cause in tab.message
    assert "still in use: gauge.csv (Rain and Sea level), as 32 annual maxima" in tab.message
    assert tab.press("Use every row").data.sample.n == RECORD.n


def test_an_earlier_file_returns_with_the_step_that_worked(tab):
    header = tab.set(step=PEAKS, threshold_by="threshold", threshold="30").header
    tab.set(threshold="999").upload({"other.csv": FILE})
    [option] = tab.props("earlier")["options"]
    assert (tab.set(earlier=option["value"]).header, tab.message) == (header, "")


def test_a_measured_column_may_be_called_date():
    file = FILE.replace("date,Rain", "Day,date", 1)
    data = DataTab().upload({"odd.csv": file}).set(x="date", step="annual-maxima").data
    assert list(dated_table(data.pair)) == ["time", "date", "Sea level"]


def test_too_many_returns_are_refused_at_once(tab, monkeypatch):
    monkeypatch.setattr(steps, "_MOST_RETURNS", 10_000)
    assert "filters up to 10,000 returns" in tab.set(step="filter-volatility").message


def test_warnings_about_the_file_outlast_the_step(tab):
    tab.set(missing="-77", step="annual-maxima")
    memory.forget()
    assert [warning[:10] for warning in tab.data.warnings] == ["No cell of"]


@pytest.mark.parametrize("dates", [{}, {"year": range(1950, 2000)}], ids=["undated", "annual"])
def test_undated_and_annual_data_show_none_of_this(dates):
    table = pd.DataFrame(dates | {"a": RECORD.values[:50, 1], "b": RECORD.values[1:51, 1]})
    tab = DataTab().upload({"few.csv": table.to_csv(index=False)})
    assert tab.props("steps") == {"hidden": True}
    assert (chart_names(tab.data), step_cards.offer(tab.data)) == ([], [])


def test_an_example_takes_a_step_and_a_link_carries_it():
    tab = DataTab().set(source="example", example="storms").press("Take annual maxima")
    tab.set(first_month="10")
    link = {"data": "storms", "data_step": "annual-maxima", "data_first_month": "10"}
    assert datasets.linked_reference(link) == (tab.reference, [])
    assert tab.header.startswith("Simulated daily rain and sea level 39 annual maxima")
    assert tab.set(example="tips").reference == {"data": "tips"}
    reference, [fault] = datasets.linked_reference(link | {"data": "tips"})
    assert (reference, fault[:45]) == (
        {"data": "tips"},
        "Its step was left out: The rows have no dates",
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"step": PEAKS, "low": "y", "lead": "y"},
        {"source": "example", "example": "storms", "step": "annual-maxima", "window_days": "2"},
        {"source": "example", "example": "stocks", "step": "filter-volatility"},
    ],
)
def test_the_python_and_the_report_repeat_the_step(tab, settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gauge.csv").write_text(FILE)
    data = tab.set(**settings).data
    exec(summary_cards.python_lines(data), names := {})
    assert names["data"].values == pytest.approx(data.sample.values)
    assert (names["data"].notes, names["data"].rate) == (data.notes, data.rate)
    written = report(data.name, kc.analyse(data.pair, "frank", rng=1))
    assert all(note[-30:].replace("'", "&#x27;") in written for note in data.notes)


def test_an_upload_of_the_first_release_can_take_a_step():
    index = recorded.load("uploads/daily/index")
    folder = recorded.RECORDS / "uploads/daily"
    entries = {name: (folder / file).read_bytes() for name, file in index["entries"].items()}
    step = {"data_step": PEAKS, "data_separation_days": "1"}
    with adapter.returning_browser(index["cookie"], index["owner"], entries):
        data = datasets.load(index["reference"] | step)
    rows = kc.read_pair(recorded.FILES / "daily.csv", *data.columns)
    assert np.array_equal(data.pair.times, kc.peaks_over_threshold(rows, separation_days=1).times)


def test_the_page_says_what_remains():
    def said(values):
        return step_cards._what_remains(kc.Pair.of(values, "ab"))

    noise = np.random.default_rng(1).normal(size=(300, 2))
    assert said(noise) == ("No serial dependence is found in them.", "good")
    assert said(RECORD.values[:300])[0].startswith("Serial dependence remains in 'a' and 'b'")
    rising = said(noise + np.outer(np.linspace(0, 3, 300), [0, 1]))
    assert rising[0] == "A trend remains in 'b'. No other serial dependence is found in them."
    assert "too few" in said(noise[:9])[0]


def test_the_charts_mark_each_event_on_the_line(tab):
    assert chart_names(tab.data) == ["record"]
    record, thresholds = step_cards.charts(tab.set(step=PEAKS, window_days="2").data)
    traces = record.figure["data"]
    for column, (line, rings) in enumerate(zip(traces[::2], traces[1::2], strict=True)):
        assert rings["y"] == tab.data.sample.values[:, column].tolist()
        assert set(zip(rings["x"], rings["y"], strict=True)) <= set(
            zip(line["x"], line["y"], strict=True)
        )
    in_use = thresholds.table.set_index("threshold").loc[tab.data.pair.events.threshold]
    assert (in_use["events"], in_use["tau"]) == pytest.approx((96, tab.data.sample.tau))


def test_thinning_keeps_every_peak_and_trough_and_breaks_at_a_gap():
    generator = np.random.default_rng(1)
    times = np.r_[0:400_000, 500_000:1_100_000].astype(float)
    values, spikes = generator.random(times.size), np.arange(7, times.size, 1009)
    values[spikes] = (2 + generator.random(spikes.size)) * generator.choice([-1, 1], spikes.size)
    x, y = map(np.array, record_figures.outline(times, values))
    assert x.size < 5000
    assert set(values[spikes]) <= set(y)
    [gap] = np.flatnonzero(np.isnan(y))
    assert (x[gap - 1], x[gap + 1]) == (399_999, 500_000)


def test_the_command_line_takes_the_same_steps(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gauge.csv").write_text(FILE)
    assert main(["inspect", "gauge.csv"]) == 0
    assert "Try: --annual-maxima" in capsys.readouterr().out
    flags = f"--{PEAKS} --lead y --peak-threshold 1.1 --peak-separation-days 2 --window-days 1"
    expected = kc.peaks_over_threshold(
        RECORD, lead="y", threshold=1.1, separation_days=2, window_days=1
    )
    for command in "inspect --out events.csv", "test --resamples 9":
        assert main([*command.split(), "gauge.csv", "--json", *flags.split()]) == 0
        found = json.loads(capsys.readouterr().out)
        assert (found["n"], found["events"]["threshold"]) == (expected.n, 1.1)
        assert found["events"]["events_per_year"] == pytest.approx(expected.n / 32, rel=1e-4)
    assert np.array_equal(kc.read_pair("events.csv").values, expected.values)
    assert main(["inspect", "gauge.csv", "--annual-maxima", "--peak-rate", "3"]) == 2
    assert f"--peak-rate goes with --{PEAKS}" in capsys.readouterr().err
