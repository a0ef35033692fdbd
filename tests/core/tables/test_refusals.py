"""A file that cannot give a pair is refused with its true cause, and its look-alikes are read."""

import calendar
import json

import numpy as np
import pandas as pd
import pytest

from kcopula_core import InputError, read_pair, read_table
from tests.core.floods import DAYS, PAIRS, rows

RECORDS = [{"day": str(d), "peak": p, "volume": v} for d, (p, v) in zip(DAYS, PAIRS, strict=True)]
PLAIN = "peak,volume\n" + rows()
HTML = pd.DataFrame(RECORDS).to_html()
XML = "<floods>\n" + rows('  <flood peak="{p}" volume="{v}"/>') + "</floods>\n"


def refusal(content, *columns):
    with pytest.raises(InputError) as caught:
        read_pair(content if isinstance(content, bytes) else content.encode(), *columns)
    assert "separator" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (json.dumps(RECORDS, indent=2), "JSON"),
        (json.dumps(RECORDS * 500, indent="\t"), "JSON"),
        (json.dumps(RECORDS, indent=2)[:-30], "JSON"),
        (json.dumps(RECORDS).encode("utf-8-sig"), "JSON"),
        (json.dumps(RECORDS, indent=1).encode("utf-16"), "JSON"),
        ("\n " + json.dumps({"data": PAIRS}, indent=4).replace("\n", "\r\n"), "JSON"),
        (rows('{{ "peak": {p}, "volume": {v} }}'), "JSON"),
        (json.dumps(PAIRS), "JSON"),
        (json.dumps(PAIRS * 500, indent=2), "JSON"),
        (json.dumps([["peak", "volume"], *PAIRS]), "JSON"),
        (rows('["{d}", {p}, {v}]'), "JSON"),
        (HTML, "a web page"),
        (f"<!doctype html>\n<html><body>{HTML}</body></html>".encode("utf-8-sig"), "a web page"),
        ("<HTML>\n<BODY>\n<H1>Not found</H1>\n</BODY>\n</HTML>", "a web page"),
        (XML, "XML"),
        (('<?xml version="1.0"?>\n' + XML).encode("utf-16"), "XML"),
        ("floods:\n" + rows("  - day: {d}\n    peak: {p}\n    volume: {v}"), "names and values"),
        (rows("[[flood]]\npeak = {p}\nvolume = {v}\n"), "names and values"),
        (
            "About these data\n\nThe gauge, built in 1952, stands at York.\nAsk us; we reply.\n"
            "Floods are rare, and the record has gaps\nSee table 2 for more.\n",
            "text with no columns",
        ),
        (b"CDF\x01\0\0\0\0", "NetCDF"),
        (b"{\\rtf1\\ansi 1,2}", "rich-text"),
        (b"\x1f\x8b\x08", "Unpack it"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_other_formats_are_named(content, kind):
    assert kind in refusal(content)


@pytest.mark.parametrize(
    "text",
    [
        "<DATE>,<PEAK>,<VOL>\n" + rows("{d},{p},{v}"),
        "[peak],[volume]\n" + rows(),
        "[Data]\n" + PLAIN + "[End]",
        '{\n "site": "Ouse",\n "height": 38\n}\n' + PLAIN,
        "---\n" + "site: Ouse\n" * 900 + "---\n" + PLAIN,
        "<HTML>\n<PRE>\n" + PLAIN + "</PRE>\n</HTML>",
        "[" + rows("[{p}, {v}],")[:-2] + "]",
        "[\n" + rows("  [{p}, {v}],")[:-2] + "\n]",
        rows("[{p}, {v}]"),
        rows("Weir: {p} {v}"),
        '"site,peak,volume"\n' + rows('"Weir,{p},{v}"'),
        "peak,volume\n" + rows("{p},{v}\nchecked"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_tables_with_brackets_or_preambles_are_read(text):
    assert read_pair(text.encode()).values.tolist() == PAIRS


def in_rows(header, labels, n=20, separator=","):
    values = np.random.default_rng(1).gamma(2, 9, (len(labels), n)).round(1)
    lines = [[label, *row] if label else row for label, row in zip(labels, values, strict=True)]
    return "\n".join(separator.join(map(str, line)) for line in [*filter(None, [header]), *lines])


YEARS = list(range(2001, 2021))
VARIABLES = ["rain", "flow", "heat", "wind", "sun"]
SIDEWAYS = {
    "labelled": in_rows(None, VARIABLES[:2]),
    "bare": in_rows(None, ["", ""], separator=" "),
    "five bare rows": in_rows(None, [""] * 5, 200),
    "short": in_rows(None, VARIABLES[:2], 6),
    "under years": in_rows(["year", *YEARS], VARIABLES[:2]),
    "under dates": in_rows(
        ["", *(f"{year}-01-31" for year in YEARS)], VARIABLES[:3], separator=";"
    ),
    "many under dates": in_rows(["", *pd.date_range("2020", periods=99).date], "abcdefghijkl", 99),
    "under their own name": in_rows(["Year", *YEARS[:7]], VARIABLES, 7),
    "under a counter": in_rows(["", *range(20)], VARIABLES[:2]),
    "under R's names": in_rows(["", *(f"V{i}" for i in range(1, 21))], VARIABLES),
    "under sites": in_rows(["site", *"ABCDEFGHIJKLMNOPQRST"], VARIABLES[:2]),
    "under a title": "Floods of the Ouse\n\n" + in_rows(["", *YEARS], VARIABLES, separator="\t"),
    "with units": in_rows(["", *calendar.month_abbr[1:]], [f"v{i} (mm)" for i in range(8)], 12),
    "called variables": in_rows(["Indicator", *YEARS], [f"series {i}" for i in range(12)]),
    "a column of units": in_rows(["name,unit", *YEARS], ["rain,mm", "flow,cfs"]),
    "past the limit of columns": in_rows(None, VARIABLES[:2], 3000),
}


@pytest.mark.parametrize("layout", SIDEWAYS)
def test_variables_in_rows_are_refused(layout):
    message = refusal(SIDEWAYS[layout])
    assert "variables in rows" in message
    assert "Transpose" in message


def test_named_columns_of_a_wide_table_are_read_and_named_rows_are_explained():
    text = in_rows(["site", *YEARS], VARIABLES)
    first = [float(cell) for cell in text.splitlines()[1].split(",")[1:3]]
    assert read_pair(text.encode(), "2001", "2002").values[0].tolist() == first
    assert "variables in rows" in refusal(text, "rain", "flow")


@pytest.mark.parametrize(
    "text",
    [
        in_rows(["country", *YEARS], [f"Land {letter}" for letter in "ABCDEFGHIJKL"]),
        in_rows(["month", *range(1981, 2021)], calendar.month_abbr[1:9], 40),
        in_rows(["sample", *"ABCDEFGHIJKLMNOPQRST"], VARIABLES),
        in_rows(["year", *calendar.month_abbr[1:]], YEARS[:5], 12),
        in_rows(None, [""] * 8, 10),
    ],
    ids=range(5),
)
def test_a_wide_table_is_not_refused(text):
    table = read_table(text.encode())
    assert "in rows" not in " ".join(read_pair(table).notes)


def by_month(start, day="{},", missing="", years=(2003, 2004), fill=False):
    """A line for each month. With `fill`, each has 31 values, as 31 gauges would."""
    generator, lines = np.random.default_rng(2), []
    for year in years:
        for month in range(1, 13):
            days = 31 if fill else calendar.monthrange(year, month)[1]
            values = generator.integers(1, 400, days) * (generator.random(days) < 0.6)
            cells = "".join(map(day.format, values)) + missing * (31 - days)
            name = calendar.month_abbr[month]
            lines.append(start.format(y=year, m=month, name=name) + cells.removesuffix(","))
    return "\n".join(line.removesuffix(",") for line in lines) + "\n"


def days(pattern):
    return ",".join(pattern.format(day) for day in range(1, 32)) + "\n"


GHCN = by_month("USC00011084{y}{m:02}PRCP", "{:5}  6", "-9999   ")
MONTHLY = {
    "GHCN-Daily": GHCN,
    "GHCN-Daily, trimmed": "Rain\r\n" + GHCN.replace("   \n", "\n").replace("\n", "\r\n"),
    "USHCN": by_month("011084{y}{m:02}TMAX", "{:5} I0", "-9999   "),
    "Canadian archive": by_month("6158350{y}{m:02}012", "{:06} ", "-99999M"),
    "numbered days": "year,month," + days("{}") + by_month("{y},{m},", missing=","),
    "31 days in every month": "year,month," + days("{}") + by_month("{y},{m},", fill=True),
    "named days": "id,year,month,element,"
    + days("d{}")
    + by_month("A,{y},{m},rain,", missing="NA,"),
    "zeros for no day": "month," + days("Day {}") + by_month("{y}-{m:02},", missing="0,"),
    "flags": "YEAR,MONTH," + days("FLOW{0},SYMBOL{0}") + by_month("{y},{m},", "{},B,", ",,"),
    "dates": ("Data," + days("Chuva{:02}") + by_month("01/{m:02}/{y},", missing=",")).replace(
        ",", ";"
    ),
    "no header": by_month("{y} {m:2}", "{:7.1f}", "  -99.9"),
    "months' names": by_month("{y},{name},", missing="-999,"),
    "ragged": by_month("{y} {m}", " {}"),
    "ragged with commas": by_month("{y}{m:02},"),
}


@pytest.mark.parametrize("layout", MONTHLY)
def test_a_month_on_each_line_is_refused(layout):
    message = refusal(MONTHLY[layout])
    assert "a month on each line" in message
    assert "rows" in message


def test_a_saved_file_with_a_month_on_each_line(test_data):
    with pytest.raises(InputError, match=r"a month on each line.*in rows"):
        read_pair(test_data / "layouts/month-per-line.dly")


def test_two_days_of_the_month_can_be_named():
    pair = read_pair(MONTHLY["named days"].encode(), "d1", "d2")
    assert pair.n == 24
    assert "a month on each line" in " ".join(pair.notes)


def test_monthly_values_of_31_gauges_are_read():
    text = "year,month," + days("gauge{}") + by_month("{y},{m},", fill=True)
    table = read_table(text.encode())
    assert read_pair(table).names == ("gauge1", "gauge2")


def test_an_encoding_is_called_what_its_menu_calls_it():
    content = ("Průtok,Ťah\n" + rows()).encode("cp1250")
    with pytest.raises(InputError, match="'Windows Western' does not fit") as caught:
        read_pair(content, encoding="cp1252")
    assert "cp12" not in str(caught.value)
    assert read_pair(content, encoding="Windows Central European").names == ("Průtok", "Ťah")


@pytest.mark.parametrize("n_rows", [8, 80])
def test_a_list_of_indicators_has_its_variables_in_rows(n_rows):
    values = np.random.default_rng(0).gamma(2, 9, (n_rows, 12)).round(2)
    table = pd.DataFrame(values, columns=range(2000, 2012))
    labels = [f"Item {row}" for row in range(n_rows)]

    def saved(country, indicator):
        names = pd.DataFrame({"Country Name": country, "Indicator Name": indicator})
        return names.join(table).to_csv(index=False).encode()

    assert "variables in rows" in refusal(saved("France", labels))
    assert read_pair(saved(labels, "Rainfall")).values.tolist() == values[:, :2].tolist()
