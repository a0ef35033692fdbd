"""Finding the table within a file: every layout must give the clean file's pair."""

import json
import re
from datetime import date, timedelta

import pytest
from scipy.stats import kendalltau

from kcopula_core import InputError, read_pair
from tests.core.floods import PAIRS, rows

DATED = "date,peak,volume\n" + rows("{d},{p},{v}")
NAMED = "site,peak,volume\n" + rows("Weir {i},{p},{v}")
PLAIN = "peak,volume\n" + rows()
LAYOUTS = {
    "bars": "peak|volume\n" + rows("{p}|{v}"),
    "markdown": "| peak | volume |\n|---:|:--|\n" + rows("| {p} | {v} |"),
    "old Mac line ends": DATED.replace("\n", "\r"),
    "doubled carriage returns": DATED.replace("\n", "\r\r\n"),
    "double spacing": DATED.replace("\n", "\n\n"),
    "end-of-file mark": DATED + "\x1a",
    "separator line": "sep=;\n" + DATED.replace(",", ";"),
    "commas in a text column": "note\tpeak\tvolume\n" + rows("1, 2, 3, 4\t{p}\t{v}"),
    "semicolons in a text column": "note,peak,volume\n" + rows("a;b;c,{p},{v}"),
    "spaces in a text column": "note,peak,volume\n" + rows("gauge 1 of 12 in 1990,{p},{v}"),
    "line breaks in cells": '"si\nte",peak,volume\n' + rows('"a\n""b"", c",{p},{v}'),
    "a stray quote": NAMED.replace("Weir 3", '"Weir 3').replace("Weir 7", 'Weir 7"x'),
    "ditto marks": "site,peak,volume\n" + rows('",{p},{v}'),
    "each line in quotes": '"peak,volume"\n' + rows('"{p},{v}"'),
    "title with commas": "Floods, River Ouse\n\n" + PLAIN,
    "title with numbers": "Gauge,27009\nLatitude,53.99\nLongitude,-1.13\n\n" + PLAIN,
    "padded details": "Gauge,27009,\nLatitude,53.99,\nOwner,Agency,\n" + NAMED,
    "details as a table": "lat,lon,height,zone\n52.5,13.4,38,GMT\n\n" + DATED,
    "long preamble": "A line of description\n" * 900 + DATED,
    "long comments": "# 1, 2, 3\n" * 9000 + DATED,
    "commented header": "# made by numpy\n# peak volume\n" + rows("{p:e} {v:e}"),
    "commented header with commas": "#peak,volume\n" + rows(),
    "header that starts with a hash": "#,peak,volume\n" + rows("{i},{p},{v}"),
    "labels that start with a hash": "claim,peak,volume\n" + rows("#{i},{p},{v}"),
    "comment among the rows": PLAIN.replace("1004.71", "# 9,9\n1004.71"),
    "units": "peak,volume\nm3/s,hm3\n" + rows(),
    "units in words": "date,peak,volume\nday,cubic feet,acre feet\n" + rows("{d},{p},{v}"),
    "units in brackets": "date,peak,volume\n,[cfs],(Ml)\n" + rows("{d},{p},{v}"),
    "logger header": "TOA5,Ouse,CR1,34,OS\nTIMESTAMP,RECORD,peak,volume\nTS,RN,m,V\n,,Avg,Smp\n"
    + rows("{d} 00:00:00,{i},{p},{v}"),
    "group names": ",Ouse,Ouse\n" + DATED,
    "unnamed index": ",peak,volume\n" + rows("{i},{p},{v}"),
    "separator after the data only": "peak,volume\n" + rows("{p},{v},"),
    "separator after the header only": "peak,volume,\n" + rows(),
    "empty first columns": ",,peak,volume\n" + rows(",,{p},{v}"),
    "repeated header": PLAIN.replace("960.04", "peak,volume\n960.04"),
    "years and ids": "id,Year,code,peak,volume\n" + rows("{p:.0f},20{i:02},0{p:05.0f},{p},{v}"),
    "parts of dates": "YY MM DD peak volume\n" + rows("{d:%Y %m %d} {p} {v}"),
    "dates as numbers": "when,peak,volume\n" + rows("{d:%Y%m%d},{p},{v}"),
    "total": DATED + "Total,14349.16,209.4\n",
    "total with no label": PLAIN + "14349.16,209.4\n",
    "total labelled in the second column": "no,site,peak,volume\n"
    + rows("{i},Weir,{p},{v}")
    + ",Grand total,14349.16,209\n",
    "total above the rows": NAMED.replace("Weir 1,", "Total,14349.16,209\nWeir 1,"),
    "subtotal": NAMED.replace("Weir 4", "North total,4542.59,43.4\nWeir 4"),
    "summaries": NAMED + "\nMean,1434.9,20.9\nStd. dev.,511,27\nSource: the Agency, 2024\n",
    "summaries above a note": NAMED + "Average,1434.9,20.9\n1) Provisional figures\n",
    "summaries without a date": DATED + "\n,1434.9,20.9\n",
    "second table": NAMED + "\nsite,depth,width\n" + "A,1,2\nB,3,4\n",
    "aligned": "    peak  volume\n" + rows("{p:8}{v:8}"),
    "aligned under a title": "Annual floods\n\n    peak  volume\n    ----  ------\n"
    + rows("{p:8}{v:8}"),
    "aligned words": "site name       peak  volume\n" + rows("Upper weir  {p:8}{v:8}"),
    "aligned with gaps": "rain    peak  volume\n"
    + rows("    {p:8}{v:8}").replace("    ", " 1.5", 1),
    "aligned dates and times": "time peak volume\n" + rows("{d} 12:00 {p} {v}"),
    "printed data frame": "       peak  volume\n" + rows("{i:<3}{p:8}{v:8}"),
    "tabs for alignment": "peak\t\tvolume\n" + rows("{p}\t\t{v}"),
    "spaces in the header, tabs below": "peak volume\n" + rows("{p}\t{v}"),
    "two spaces between words": "site name  peak  volume\n" + rows("Upper weir  {p}  {v}"),
    "remarks beyond the header": "peak,volume\n" + rows().replace("4\n", "4,estimated\n"),
    "commented header after a preamble": "Peak, in m3/s\n\n# peak,volume\n\n" + rows(),
    "same names under a new title": ",peak,volume\n"
    + rows("1990{i:02},{p},{v}")
    + "\nAnnual figures\n,peak,volume\n1990,5,6\n",
    "pages": "Floods\n" + PLAIN.replace("960.04", "\nFloods\npeak,volume\n960.04"),
    "subtotals that add up": NAMED.replace("Weir 4", "Total,4542.59,43.4\nWeir 4").replace(
        "Weir 7", "Total,3187.21,40.5\nWeir 7"
    )
    + "Total,6619.36,125.5\n",
    "details with numbers": "date,peak,volume\nDecimals,2,1\n" + rows("{d},{p},{v}"),
    "column numbers": DATED.replace("volume\n", "volume\n1,2,3\n"),
    "column numbers in brackets": PLAIN.replace("volume\n", "volume\n(1),(2)\n"),
    "title with numbers above gaps": "Gauge 27009 1990 2020\nrain    peak  volume\n"
    + rows("    {p:8}{v:8}").replace("    ", " 1.5", 1),
    "page titles among gaps": "Annual floods of the Ouse\nrain    peak  volume\n"
    + rows("    {p:8}{v:8}")
    .replace("    ", " 1.5", 1)
    .replace("29.5\n", "29.5\nAnnual floods of the Ouse\n"),
    "uneven runs of tabs": "peak\t\tvolume\n" + rows("{p}\t{v}").replace("04\t", "04\t\t"),
    "hard spaces": "peak\xa0\xa0volume\n" + rows("{p} \xa0{v}"),
    "invisible marks": "peak\tvolume\n" + rows("\u200e{p}\t{v}\u200b"),
    "R Markdown": "```\n##       peak volume\n" + rows("## {i:<2} {p:7} {v:6}") + "```\n",
    "rows commented out twice": "## 1990 5 6\n" * 40 + "peak volume\n" + rows("{p} {v}"),
    "tibble": "# A tibble: 10 × 2\n      peak volume\n     <dbl>  <dbl>\n"
    + rows("{i:2} {p:7} {v:6}"),
    "Stata": "     +----------------+\n     |    peak volume |\n     |----------------|\n"
    + rows("{i:3}. | {p:7} {v:6} |"),
    "total as a category": re.sub("Weir (2|5|6|10)", "Total", NAMED),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_gives_the_clean_pair(layout):
    pair = read_pair(LAYOUTS[layout].encode())
    assert (pair.names, pair.values.tolist()) == (("peak", "volume"), PAIRS)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (rows(), ("column 1", "column 2")),
        ("Annual floods\n" + rows("{d},{p},{v}"), ("column 2", "column 3")),
        (rows("Weir {i},{p},{v}"), ("column 2", "column 3")),
        ("10 2\n" + rows("{p} {v}"), ("column 1", "column 2")),
        (rows("({p}, {v}),"), ("column 1", "column 2")),
        ("array([" + rows("[{p}, {v}],")[:-2] + "])", ("column 1", "column 2")),
        ("site,1961-1990,1991-2020\n" + rows("Weir,{p},{v}"), ("1961-1990", "1991-2020")),
        ("Sales\n\nshop,Jan-24,Feb-24\n" + rows("Shop {i},{p},{v}"), ("Jan-24", "Feb-24")),
        ("0,1\n" + rows(), ("0", "1")),
        ("site,2019,2020\n" + rows("Weir,{p},{v}"), ("2019", "2020")),
        ("Source,Bank,WDI\n\nsite,2019,2020\n" + rows("Weir,{p},{v}"), ("2019", "2020")),
        ("Q (m3/s) V (hm3)\n" + rows("{p} {v}"), ("Q (m3/s)", "V (hm3)")),
        ("date,5,10\n" + rows("{d},{p},{v}"), ("5", "10")),
        ("flow,flow\n" + rows(), ("flow", "flow (2)")),
        ("m,n\n" + rows(), ("m", "n")),
        ("NA,EU\n" + rows(), ("NA", "EU")),
        ("10 m,20 m\n" + rows(), ("10 m", "20 m")),
        ("Price,Close,Close\nTicker,A,B\nDate,,\n" + rows("{d},{p},{v}"), ("Close A", "Close B")),
    ],
)
def test_names(text, names):
    pair = read_pair(text.encode())
    assert (pair.names, pair.values.tolist()) == (names, PAIRS)


@pytest.mark.parametrize("first", ["NA,NA", "<0.5,3", "ice,7", "7,"])
def test_an_incomplete_first_row_is_no_header(first):
    pair = read_pair(f"peak,volume\n{first}\n{rows()}".encode())
    assert (pair.names, pair.values.tolist(), pair.n_left_out) == (("peak", "volume"), PAIRS, 1)


def test_words_among_the_rows_do_not_start_a_new_table():
    pair = read_pair(PLAIN.replace("1325.92", "ice,frozen\n1325.92").encode())
    assert (pair.values.tolist(), pair.n_left_out) == (PAIRS, 1)


@pytest.mark.parametrize("label", ["Max", "Media Markt", "All Saints", "Total Energies"])
def test_a_name_is_not_mistaken_for_a_summary(label):
    assert read_pair(NAMED.replace("Weir 10", label).encode()).n == len(PAIRS)


def test_a_row_with_an_extra_cell_is_left_out_and_reported():
    pair = read_pair(PLAIN.replace("1325.92", "1,325.92").encode())
    assert pair.values.tolist() == PAIRS[:2] + PAIRS[3:]
    assert pair.notes == ("1 row left out: the cells do not match the columns (line 4).",)


@pytest.mark.parametrize(
    "text",
    [
        "peak,volume\n" + rows("{p:,},{v}"),
        "peak,volume\n" + rows().replace(".", ","),
        "peak,volume\n" + rows("{p},{v:.0f}").replace(".", ","),
    ],
)
def test_unquoted_commas_in_numbers_are_refused(text):
    with pytest.raises(InputError, match=r"Line 2 has . cells where the header has 2"):
        read_pair(text.encode())


def test_one_column_with_decimal_commas_is_not_read_as_two():
    with pytest.raises(InputError, match="one column of measurements, 'peak'"):
        read_pair(("peak\n" + rows("{p}").replace(".", ",")).encode())


def test_whole_numbers_without_names_are_two_columns_unless_they_look_like_one():
    pair = read_pair(b"4,2\n3,15\n8,7\n1,9\n6,4")
    assert pair.values.tolist() == [[4, 2], [3, 15], [8, 7], [1, 9], [6, 4]]
    assert "4,2, may be one number with a decimal comma" in pair.notes[-1]
    with pytest.raises(InputError, match="may be one number"):
        read_pair(b"4,2\n3,05\n8,7\n1,9\n6,4")


def test_a_first_observation_of_one_two_three_stays():
    assert read_pair(("no,a,b\n1,2,3\n" + rows("1{i},{p},{v}")).encode()).values[0].tolist() == [
        2,
        3,
    ]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (rows("{p}\t{v}").replace("04\t", "04\t\t"), "Runs of tabs"),
        ("a b\n" + rows("{i} {p} {v}").replace("6 960", ".. ... ...\n6 960"), "Line 7 shows"),
        ("a b\n" + rows("{i} {p} {v}") + "# i 60 more rows\n", "not all rows were printed"),
    ],
)
def test_what_was_assumed_about_the_text_is_noted(text, note):
    pair = read_pair(text.encode())
    assert pair.values.tolist() == PAIRS
    assert note in " ".join(pair.notes)


@pytest.mark.parametrize(
    ("name", "cell", "is_measurement"),
    [
        ("Latitude", "{v}", False),
        ("", "{p:.0f}", False),
        ("Policy Number", "88{p:04.0f}", False),
        ("CLAIMID", "7{p:04.0f}", False),
        ("peak_cd", "{p:.0f}", False),
        ("elapsed (s)", "{i}.{p:.0f}", False),
        ("Cd", "{p}", True),
        ("NO", "{p:.0f}", True),
        ("obs", "{p:.0f}", True),
        ("PAID", "7{p:04.0f}", True),
        ("Latent heat", "{p}", True),
    ],
)
def test_the_default_pair_passes_over_labels_only(name, cell, is_measurement):
    text = f"{name},peak,volume\n" + rows(cell + ",{p},{v}")
    assert read_pair(text.encode()).names[0] == (name if is_measurement else "peak")


def test_the_default_pair_passes_over_flags_and_unnamed_dates():
    days = [date(1999, 12, 20) + timedelta(row) for row in range(30)]
    lines = [f"{d:%Y %m %d} {d.day**2 % 17}.5 {d.day % 2} {d.day**3 % 13}" for d in days]
    assert read_pair("\n".join(lines).encode()).names == ("column 4", "column 6")


def test_the_header_row_can_be_chosen():
    text = (NAMED + "\nsite,depth,width\n" + rows("Weir,{v},{p}")).encode()
    assert "set the header row to 13" in read_pair(text).notes[0]
    assert read_pair(text, header=13).names == ("depth", "width")
    assert read_pair(b"0,1\n" + rows().encode(), header=0).n == len(PAIRS) + 1


def test_columns_are_chosen_by_name_or_position():
    text = DATED.encode()
    for x, y in [("volume", "peak"), (2, 1), ("2", " PEAK "), ("volume", None), (None, 1)]:
        assert read_pair(text, x, y).names == ("volume", "peak")
    with pytest.raises(InputError, match=r"no column 'flow'.*'date', 'peak', 'volume'"):
        read_pair(text, "flow")
    with pytest.raises(InputError, match="two different columns"):
        read_pair(text, "peak", 1)
    with pytest.raises(InputError, match="'date' holds no numbers: line 2"):
        read_pair(text, "date", "peak")


def check_index_entry(folder, entry):
    pair = read_pair(folder / entry["file"], entry["x"], entry["y"])
    assert pair.n == entry["n"], entry["file"]
    assert kendalltau(*pair.values.T).statistic == pytest.approx(entry["tau"], abs=1e-9)
    assert pair.values[[0, -1]].tolist() == [entry["first"], entry["last"]]


def test_saved_forms(test_data):
    entries = json.loads((test_data / "forms/index.json").read_text(encoding="utf-8"))
    assert len(entries) == 10
    for entry in entries:
        check_index_entry(test_data / "forms", entry)


def test_saved_layouts(test_data):
    entries = json.loads((test_data / "layouts/index.json").read_text(encoding="utf-8"))
    assert len(entries) == 3
    for entry in entries:
        check_index_entry(test_data / "layouts", entry)
        pair = read_pair(test_data / "layouts" / entry["file"], entry["x"], entry["y"])
        assert list(pair.names) == entry.get("names", [entry["x"], entry["y"]])


def test_real_files(real_files):
    entries = json.loads((real_files.parent / "index.json").read_text(encoding="utf-8"))
    assert entries
    for entry in entries:
        check_index_entry(real_files.parent, entry)
    assert read_pair(real_files / "washington_discharge_surge.csv").names == ("Q", "S")
    assert read_pair(real_files / "drought_severity_duration.csv").names == ("sev", "dur")


def test_a_few_rows_beside_a_broken_one_are_no_variables_in_rows():
    lines = [f"{label};{i * 7 % 5}.5;{i * i}.5;3.5;4.5" for i, label in enumerate("wxyz")]
    pair = read_pair("\n".join(["site;a;b;c;d", *lines, "v;1.5;2.5;3.5;4.5;9.5"]).encode())
    assert pair.values.tolist() == [[0.5, 0.5], [2.5, 1.5], [4.5, 4.5], [1.5, 9.5]]
    assert pair.n_left_out == 1
