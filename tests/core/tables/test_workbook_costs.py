"""A workbook costs what its filled cells cost, however many sheets or gaps it has."""

import io
import subprocess
import tracemalloc
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from kcopula_core import InputError, read_pair, read_table
from kcopula_core.tables import Limits
from kcopula_core.tables.text import sheet_process
from kcopula_core.tables.text.sheet_export import book
from kcopula_core.tables.text.sheet_export.rows import write_rows
from tests.core.floods import PAIRS
from tests.core.tables.made_up_workbooks import edited, ods, xlsb, xlsx

each_format = pytest.mark.parametrize("save", [xlsx, ods, xlsb])
MANY_CELLS = 10**8


def table(pairs=PAIRS, top=0, left=0):
    lines = enumerate([["peak", "volume"], *pairs], top)
    return {(row, at): value for row, line in lines for at, value in enumerate(line, left)}


def counting(monkeypatch, owner, name):
    """The list to which each later call adds its result."""
    results, original = [], getattr(owner, name)
    monkeypatch.setattr(
        owner, name, lambda *a, **k: results.append(original(*a, **k)) or results[-1]
    )
    return results


@pytest.fixture
def children(monkeypatch):
    return counting(monkeypatch, subprocess, "Popen")


@each_format
def test_many_sheets_are_read_by_one_process(save, children):
    days = {f"day {day}": table(PAIRS[: 8 if day == 17 else 5]) for day in range(30)}
    assert read_table(save(days)).assumed.sheet == "day 17"
    assert len(children) == 1
    assert children[0].returncode is not None


def test_sheets_after_the_one_that_is_taken_are_not_unpacked(monkeypatch):
    content = xlsx({"About": {(0, 0): "Gauge"}, "Data": table(), "Later": table()})
    asked = counting(monkeypatch, sheet_process.SheetProcess, "ask")
    assert read_table(content).assumed.sheet == "Data"
    assert len(asked) == 3  # the list, and two sheets

    unpacked = counting(monkeypatch, zipfile.ZipFile, "read")
    book.Book(content, MANY_CELLS).sheet("Data")
    assert sum(b"<sheetData>" in part for part in unpacked) == 1


@each_format
def test_strays_on_every_sheet_open_the_workbook_at_most_twice(save, monkeypatch):
    class Reader:
        from_filelike = CalamineWorkbook.from_filelike

    monkeypatch.setattr(book, "CalamineWorkbook", Reader)
    opened = counting(monkeypatch, Reader, "from_filelike")
    sheets = {f"<{name}> & co": table() | {(999_999, 25): name} for name in "abcde"}
    workbook = book.Book(save(sheets), MANY_CELLS)
    for name in sheets:
        cells, _ = workbook.sheet(name)
        assert (cells.height, cells.width) == (12, 3)
    assert len(opened) <= 2


@each_format
@pytest.mark.parametrize("stray", [(999_999, 25), (1_048_575, 1999)])
def test_a_stray_cell_takes_no_memory_and_is_accounted_for(save, stray):
    content = save({"Data": table() | {stray: "x"}})
    read_pair(save({"Data": table() | {(20, 25): "x"}}))  # compiling takes memory too
    tracemalloc.start()
    try:
        # This leaves the child 500 MB, and the rectangle up to Z1000000 needs 830.
        pair = read_pair(content, limits=Limits(max_unpacked_bytes=2_000_000))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert pair.values.tolist() == PAIRS
    assert f"(line {stray[0] + 1})" in " ".join(pair.notes)
    assert peak < 40_000_000


def test_a_note_far_to_the_right_does_not_widen_every_row():
    file = read_table(xlsx({"Data": table() | {(0, 1500): "note"}})).file
    assert file.quoted.size == 1501 + 2 * len(PAIRS)
    assert set(file.widths) == {1501}


@each_format
def test_a_stray_cell_past_the_columns_is_refused_by_name(save, children):
    content = save({"Data": table(left=2) | {(999, 16_383): "x"}})
    with pytest.raises(InputError, match=r"'Data'.* lone cell at XFD1000 .* 2,000 columns"):
        read_pair(content)
    assert children[0].returncode is not None


@each_format
def test_scattered_cells_that_no_closing_helps_are_refused_by_name(save):
    content = save({"Data": {(20 * at, at): 1 for at in range(4200)}})
    with pytest.raises(InputError, match="too large to open: its cells reach to FEN83981"):
        read_pair(content, limits=Limits(max_unpacked_bytes=5_000_000, max_columns=5000))


def test_a_damaged_sheet_is_passed_over_by_the_same_process(children):
    content = edited(xlsx({"Bad": {(0, 0): 4242}, "Data": table()}), b"4242</v>", b"4242</x>")
    assert read_pair(content).values.tolist() == PAIRS
    assert len(children) == 1


def test_a_child_that_takes_too_long_is_ended(monkeypatch, children):
    monkeypatch.setattr(sheet_process, "_START", "import time; time.sleep(600)")
    monkeypatch.setattr(sheet_process, "_LONGEST_SECONDS", 0.2)
    with pytest.raises(InputError, match="too large to open"):
        read_pair(xlsx({"Data": table()}))
    assert children[0].returncode is not None


def check_is_unchanged(content):
    """Against the reader's own rectangle, with every empty cell in it."""
    whole = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Data")
    expected = [""] * whole.start[0]
    for row in whole.to_python():
        cells = [f'"{cell}"' if isinstance(cell, str) else f"{cell:g}" for cell in row]
        while cells and cells[-1] == '""':
            cells.pop()
        expected.append(",".join(cells))
    cells, places = book.Book(content, MANY_CELLS).sheet("Data")
    write_rows(cells, places, output := io.StringIO(), 2000, MANY_CELLS)
    assert output.getvalue().splitlines() == expected
    assert (places.rows[-1], places.columns[-1]) == whole.end
    return cells


@each_format
@given(
    cells=st.dictionaries(
        st.tuples(st.integers(0, 5) | st.integers(0, 900), st.integers(0, 4) | st.integers(0, 90)),
        st.integers(-9, 9) | st.sampled_from(["peak", "a > b", 0.5]),
        max_size=25,
    )
)
def test_closing_the_gaps_moves_no_cell(save, cells):
    closed = check_is_unchanged(save({"Other": table(), "Data": cells | {(700, 60): 1}}))
    assert closed.height <= len(cells) + 1


FIRST_NUMBER = b'office:value-type="float" office:value="4242"/>'


@pytest.mark.parametrize(
    ("save", "old", "new"),
    [
        (xlsx, b'<c r="B4" ', b"<c "),
        (xlsx, b'<c r="B4" ', b"<c r='B4' "),
        (xlsx, b'<c r="B4" t="n">', b'<c t="n" r="B4">'),
        (xlsx, b"4242</v></c>", b'4242</v></c><c r="AA4" s="0"/><c r="AB4" s="0"></c>'),
        (ods, FIRST_NUMBER, b'table:number-columns-repeated="3" ' + FIRST_NUMBER),
        (ods, FIRST_NUMBER, b"table:number-columns-repeated='3' " + FIRST_NUMBER),
        (ods, FIRST_NUMBER, b'table:formula="of:=1>0" ' + FIRST_NUMBER),
        (ods, FIRST_NUMBER, FIRST_NUMBER.replace(b'value="', b'value = "')),
        (ods, b"<table:table-row>", b'<table:table-row table:number-rows-repeated="2">'),
        (ods, b"<table:table-cell table:n", b"<table:covered-table-cell table:n"),
        (ods, b"</table:table>", b'<calcext:condition calcext:value="1"/></table:table>'),
    ],
    ids=range(11),
)
def test_other_ways_of_writing_a_sheet(save, old, new):
    cells = table(top=5) | {(3, 0): 1, (3, 1): 4242, (3, 40): 2, (2000, 30): "x"}
    check_is_unchanged(edited(save({"Data": cells}), old, new))


def test_a_stray_cell_in_an_xls_workbook(test_data):
    content = (test_data / "forms" / "stray-cell.xls").read_bytes()  # "x" at IV65536
    cells, places = book.Book(content, MANY_CELLS).sheet("Données")
    assert (cells.height, cells.width) == (12, 3)
    assert (places.rows[0], places.columns[0]) == (2, 3)
    pair = read_pair(content, limits=Limits(max_unpacked_bytes=2_000_000))
    assert pair.values.tolist() == PAIRS
    assert "(line 65536)" in " ".join(pair.notes)
