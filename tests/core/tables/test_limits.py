"""Workbooks, limits, bad options and CSV output."""

import csv
import io
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from kcopula_core import InputError, read_pair, read_table
from kcopula_core.tables import Limits, write_csv
from tests.core.floods import DAYS, PAIRS, rows

PLAIN = ("peak,volume\n" + rows()).encode()
SHEET = [["day", "peak", "volume"], *([day, *pair] for day, pair in zip(DAYS, PAIRS, strict=True))]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("name", ["floods.xls", "floods.ods"])
def test_other_workbook_formats(test_data, name):
    pair = read_pair(test_data / "forms" / name)
    assert (pair.names, pair.values.tolist()) == (("peak", "volume"), PAIRS)


def test_the_sheet_is_found_or_chosen():
    swapped = [[line[2], line[1]] for line in SHEET]
    content = workbook(Empty=[], About=[["Gauge", 27009]], Floods=SHEET, Swapped=swapped)
    assert read_table(content).sheets == ("Empty", "About", "Floods", "Swapped")
    assert read_pair(content).values.tolist() == PAIRS
    assert read_pair(content, sheet="swapped").names == read_pair(content, sheet=3).names
    assert read_pair(content, sheet=3).names == ("volume", "peak")
    with pytest.raises(InputError, match=r"no sheet 'Rain'.*'Floods'"):
        read_pair(content, sheet="Rain")


def test_stored_numbers_ignore_the_decimal_mark_of_text_beside_them():
    lines = [["a", "b"], [1.125, 1], ["2,5", 4], [3.5, 2], ["1.000,5", 8], [None, 3]]
    pair = read_pair(workbook(Data=[[], *lines]))
    assert pair.values[:, 0].tolist() == [1.125, 2.5, 3.5, 1000.5]
    assert pair.notes == ("1 row left out: no value for 'a' (line 7).",)


def test_csv_lines_in_the_first_column_of_a_sheet():
    content = workbook(Data=[[line] for line in PLAIN.decode().split()])
    assert read_pair(content).values.tolist() == PAIRS


def test_a_stray_cell_far_out_is_refused_before_memory_is_taken():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(saved)
    with pytest.raises(InputError, match="too large to open"):
        read_pair(saved.getvalue())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on memory")
def test_a_small_workbook_that_claims_many_cells_is_refused(test_data):
    repeated = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1"'
        b' office:value-type="float" table:number-columns-repeated="90"/></table:table-row>'
    )
    saved, end = io.BytesIO(), b"</table:table>"
    with zipfile.ZipFile(test_data / "forms/floods.ods") as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(end, repeated + end))
    with pytest.raises(InputError, match="too large to open"):
        read_pair(saved.getvalue())


@pytest.mark.parametrize(
    ("limit", "size", "message"),
    [
        ("max_bytes", len(PLAIN), "larger than the limit"),
        ("max_rows", 10, "limit of 9 rows"),
        ("max_columns", 2, "limit of 1 columns"),
    ],
)
def test_limits_are_exact(limit, size, message):
    assert read_pair(PLAIN, limits=Limits(**{limit: size})).n == 10
    with pytest.raises(InputError, match=message):
        read_pair(PLAIN, limits=Limits(**{limit: size - 1}))


def test_limits_of_workbooks():
    content = workbook(About=[["x"]], Data=SHEET)
    with pytest.raises(InputError, match=r"unpacks to more than the limit of 0\.001 MB"):
        read_pair(content, limits=Limits(max_unpacked_bytes=1000))
    with pytest.raises(InputError, match="limit of 9 rows"):
        read_pair(content, limits=Limits(max_rows=9))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"peak,volume\n", "no rows of data"),
        (b"a,b\n1,2\n3,4\n", "at least 4"),
        (b"%PDF-1.7", "a PDF document"),
        (b'[{"a": 1, "b": 2}]', "JSON"),
        (bytes(range(256)) * 9, "not text"),
        (workbook(Data=SHEET)[:2000], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(2000), "damaged"),
        (b"a,1,5,2,8,3\nb,4,1,7,2,9", "one observation in each row"),
    ],
    ids=range(9),
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read_pair(content)


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"separator": "x"}, "separator"),
        ({"decimal": 1}, "decimal mark"),
        ({"header": -1}, "The header row"),
        ({"header": 99}, "no rows of data below line 99"),
        ({"encoding": 8}, "The encoding is 8"),
        ({"sheet": 1.5}, "The sheet's position"),
        ({"missing": "99"}, "The missing codes are '99'"),
        ({"missing": [float("nan")]}, "A missing code"),
        ({"date_order": "ymd"}, "date order"),
        ({"transform": "log"}, "transform"),
        ({"x": -1}, "no column '-1'"),
        ({"x": True}, "no column 'True'"),
        ({"second": 3}, "Give a file's path or its bytes"),
        ({"second": "no such file.csv"}, "Cannot open no such file.csv"),
    ],
    ids=str,
)
def test_bad_options(option, cause):
    with pytest.raises(InputError, match=cause):
        read_pair(PLAIN, **option)


def test_written_csv_holds_no_formula_and_every_digit():
    texts = ["=1+1", " +cmd", "-2", "@SUM(A1)", "\t=1", "a;=1", "plain, text"]
    frame = pd.DataFrame({"=x": texts, "y": -1 / 3})
    header, *lines = csv.reader(io.StringIO(write_csv(frame)))
    assert header == ["'=x", "y"]
    written = [line[0] for line in lines]
    assert written == ["'=1+1", "' +cmd", "'-2", "'@SUM(A1)", "'\t'=1", "a;'=1", "plain, text"]
    assert {float(line[1]) for line in lines} == {-1 / 3}
