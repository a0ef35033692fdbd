"""The Data page's reading of its form, and the Python that it shows."""

import importlib
import json
import shutil

import numpy as np
import pytest

from kcopula_app import datasets
from kcopula_app.cli import main
from kcopula_app.datasets import files
from kcopula_app.datasets.form import BLANK
from kcopula_app.features.data import summary_cards
from kcopula_app.features.data.earlier import restore
from kcopula_app.features.data.editing import with_file
from kcopula_app.features.data.form_reading import read
from kcopula_app.server.users import acting_as, new_id
from kcopula_app.ui.charts.scatter import values_figure
from tests.core.floods import PAIRS, rows

pytestmark = pytest.mark.usefixtures("user")

PLAIN = ("peak,volume\n" + rows()).encode()


def uploaded(name, content, form=BLANK, slot=""):
    return with_file(form, slot, files.save_file(name, content), name)


def check_python(reference, capsys):
    data, names = datasets.load(reference), {}
    exec(summary_cards.python_lines(data), names)
    assert np.array_equal(names["data"], data.sample.values)
    printed = [float(word) for word in capsys.readouterr().out.split()]
    assert printed == pytest.approx([data.sample.n, data.sample.tau, data.sample.spearman])


@pytest.mark.parametrize("key", [None, *datasets.EXAMPLES])
def test_the_python_gives_the_numbers_of_an_example(key, capsys):
    check_python(key and datasets.example_reference(key), capsys)


def test_the_python_gives_the_numbers_of_files(test_data, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(test_data / "forms", tmp_path / "forms"))

    def upload(name, *place):
        return uploaded(name, (test_data / "forms" / name).read_bytes(), *place)

    joined = upload("prices-weekdays.csv", upload("prices-every-day.csv"), "-2")
    for form in (
        upload("missing-code.csv") | {"missing": "none", "x": "volume"},
        joined | {"transform": "log-returns", "date_order-2": "month-first"},
    ):
        check_python(read(form, None).reference, capsys)


def test_the_same_form_keeps_the_same_data_and_is_restored():
    first = read(uploaded("a.csv", PLAIN), None)
    assert restore(first.reference) == restore(None) == first.form
    assert read(first.form, first.reference).reference == first.reference
    assert (
        read(first.form | {"transform": "differences"}, first.reference).reference
        != first.reference
    )


def test_an_edited_copy_keeps_the_choices_and_another_file_does_not():
    form = uploaded("a.csv", PLAIN) | {"x": "volume", "y": "peak"}
    assert read(uploaded("a.csv", PLAIN, form), None).pair.names == ("volume", "peak")
    assert read(uploaded("b.csv", PLAIN, form), None).pair.names == ("peak", "volume")


def test_a_second_series_joins_the_first_and_a_whole_table_replaces_it():
    def series(name, column, form=BLANK):
        return uploaded(name, ("day,value\n" + rows("2024-03-{i:02}," + column)).encode(), form)

    def names(form):
        return [table.name for table in read(form, None).tables]

    first = series("a.csv", "{p}")
    assert names(series("b.csv", "{v}", first)) == ["a.csv", "b.csv"]
    assert names(series("a.csv", "{v}", first)) == ["a.csv"]
    assert names(uploaded("c.csv", PLAIN, first)) == ["c.csv"]


def test_the_worked_examples_values_do_not_look_like_its_ranks():
    sample = datasets.load(None).sample
    assert np.abs(sample.values - sample.pseudo_observations).mean() > 0.5


def test_another_user_cannot_read_the_file():
    form = uploaded("a.csv", PLAIN)
    with acting_as(new_id()):
        assert isinstance(read(form, None).error, datasets.ExpiredError)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"file": "../x"}, "no longer on the server"),
        ({"header": [1]}, "Header row"),
        ({"encoding": "zip"}, "Encoding"),
        ({"missing": "nan"}, "missing code"),
        ({"transform": 3}, "Use"),
    ],
    ids=str,
)
def test_a_strangers_form_is_refused(change, cause):
    reading = read(uploaded("a.csv", PLAIN) | change, None)
    assert cause in str(reading.error)
    assert reading.reference is None


def test_perfect_order_is_refused_by_name():
    reading = read(uploaded("a.csv", b"side,area\n1,1\n2,4\n3,9\n5,25\n"), None)
    assert "'side' and 'area'" in str(reading.error)


def test_many_points_are_thinned_and_the_page_says_so():
    importlib.import_module("app")  # links need the app's prefix
    data = datasets.load(datasets.simulated_reference(n=9000))
    assert len(values_figure(data.sample, data.columns)["data"][0]["x"]) == 4000
    charts = [item for item in summary_cards.overview(data) if hasattr(item, "figure")]
    assert all("4,000 of the 9,000" in chart.sentence for chart in charts)


def test_inspect_prints_the_same_json_however_the_file_was_saved(test_data, capsys):
    printed = []
    for name in ("three-header-rows.csv", "second-sheet.xlsx", "semicolon-cp1252.csv"):
        assert main(["inspect", str(test_data / "forms" / name), "--json"]) == 0
        printed.append(json.loads(capsys.readouterr().out) | {"x": "", "y": ""})
    assert printed[0] == printed[1]
    assert printed[2] == printed[0] | {"events_per_year": None}, "it alone has no dates"
    assert (printed[0]["n"], printed[0]["first"]) == (12, PAIRS[0])
    assert printed[0]["tau"] == pytest.approx(3 / 11)


def test_inspect_takes_the_reading_options_and_explains_a_refusal(test_data, capsys):
    path = str(test_data / "forms/missing-code.csv")
    assert main(["inspect", path, "--x", "1", "--missing=-9999,45.6", "--separator", "comma"]) == 0
    report = capsys.readouterr().out
    assert "x              volume" in report
    assert "Rows left out  3" in report
    assert main(["inspect", path, "--y", "rain"]) == 2
    assert "no column 'rain'" in capsys.readouterr().err
