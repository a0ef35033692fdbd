"""What a release stored, byte for byte. Later releases must open it: add cases, and change none."""

import struct

import pytest

from kcopula_app import datasets
from kcopula_app.datasets import files, ledger
from kcopula_app.datasets.form import files_in
from kcopula_app.features.data import earlier
from kcopula_app.features.data import form_reading as reading
from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.storage import memory
from kcopula_app.server.storage.areas import open_area

FILE, PAIRS = "f" * 32, "a" * 32
REFERENCE = {"data": "upload", "id": PAIRS}
FORM = (
    b'{"x": "Q", "y": "S", "transform": "values", "file": "%b", "sheet": null, "missing": "auto", '
    b'"separator": "auto", "decimal": "comma", "header": "auto", "encoding": "auto", '
    b'"date_order": "auto", "file-2": null, "sheet-2": null, "missing-2": "auto", '
    b'"separator-2": "auto", "decimal-2": "auto", "header-2": "auto", "encoding-2": "auto", '
    b'"date_order-2": "auto"}' % FILE.encode()
)
VALUES = [[1.5, 2], [2.5, 1], [3.5, 10], [4.5, 3]]
FORMAT_1 = {
    f"plain-1:file/{FILE}": b'"fl\\u00f6de.csv"\nQ;S\n1,5;2\n2,5;1\n3,5;10\n4,5;3\n',
    f"plain-1:dataset/{PAIRS}": (
        b'{"name": "fl\\u00f6de.csv", "columns": ["Q", "S"], "python": "data = ...", '
        b'"notes": ["A note."], "warnings": ["Few pairs."], '
        b'"source": {"format": 1, "form": %b, "n_left_out": 0}}\n' % FORM
    )
    + struct.pack("<8d", *(value for pair in VALUES for value in pair)),
    "plain-1:last reading": b'{"format": 1, "form": %b}\n' % FORM,
    "plain-1:recent/files": b'["1", "2", "3", "4", "5", "%b"]\n' % FILE.encode(),
}


@pytest.fixture
def stored(user):
    for name, value in FORMAT_1.items():
        open_area("data").put(user, name, value, 600)


def test_pairs_open_whole(stored):
    data = datasets.load(REFERENCE)
    assert data.sample.values.tolist() == VALUES
    assert (data.name, data.columns, data.python) == ("flöde.csv", ("Q", "S"), "data = ...")
    assert (data.notes, data.warnings) == (("A note.",), ("Few pairs.",))


@pytest.mark.parametrize("reference", [REFERENCE, None])
def test_the_file_opens_with_its_options(stored, reference):
    [(file_id, options)] = files_in(earlier.restore(reference))
    assert (file_id, options.decimal) == (FILE, "comma")
    table = files.open_table(file_id, options)
    assert (table.name, list(table.header.names)) == ("flöde.csv", ["Q", "S"])


def test_later_uploads_leave_them_in_place(stored):
    for _ in range(10):
        files.save_file("later.csv", b"a,b\n1,2\n2,1\n3,4\n4,3\n")
        ledger.make_room([], [])
    assert reading.read(earlier.restore(REFERENCE), REFERENCE).reference == REFERENCE


def test_dated_pairs_get_their_rate_from_their_file(stored, user):
    daily = b"day;Q;S\n2024-01-13;1,5;2\n2024-01-14;2,5;1\n2024-01-15;3,5;10\n2024-01-16;4,5;3\n"
    backend = open_area("data")
    backend.put(user, f"plain-1:file/{FILE}", b'"fl\\u00f6de.csv"\n' + daily, 600)
    assert datasets.load(REFERENCE).rate.per_year == 365.25
    backend.delete(user, f"plain-1:file/{FILE}")
    memory.forget()
    data = datasets.load(REFERENCE)
    assert (data.rate, data.sample.values.tolist()) == (None, VALUES)


def test_forgetting_deletes_them(stored):
    forget_user()
    with pytest.raises(datasets.ExpiredError):
        datasets.load(REFERENCE)


def test_what_is_saved_today_comes_back_from_the_store(user):
    reference = datasets.save_upload(VALUES, name="a\nb", columns=("Q", "S\n"), python="")
    memory.forget()
    data = datasets.load(reference)
    assert (data.name, data.columns, data.sample.values.tolist()) == ("a\nb", ("Q", "S\n"), VALUES)
