"""One table in several blocks: side by side as in a yearbook, or wrapped by a console."""

import calendar
import re

import numpy as np
import pandas as pd
import pytest

from kcopula_core import InputError, read_pair, read_table
from tests.core.floods import DAYS, PAIRS, rows


def side_by_side(header, keys, size=5, cell="{k},{p},{v}", gutter=",", across=False):
    cells = [cell.format(k=k, p=p, v=v) for k, (p, v) in zip(keys, PAIRS, strict=True)]
    lines = [cells[2 * i : 2 * i + 2] if across else cells[i::size] for i in range(size)]
    return header + "".join(gutter.join(line) + "\n" for line in lines)


YEARS = range(1950, 1960)
TWICE = "key,peak,volume,key,peak,volume\n"
CONTINUED = {
    "years": side_by_side(TWICE, YEARS),
    "newest first": side_by_side(TWICE, YEARS[::-1]),
    "dates": side_by_side(TWICE, DAYS),
    "dates with the day first": side_by_side(TWICE, [f"{day:%d/%m/%Y}" for day in DAYS]),
    "a counter": side_by_side(TWICE, range(1, 11)),
    "months": side_by_side(TWICE, calendar.month_abbr[1:11]),
    "labels": side_by_side(TWICE, [f"Weir {letter}" for letter in "KCAHBEDJFG"]),
    "no keys": side_by_side("peak,volume,peak,volume\n", YEARS, cell="{p},{v}"),
    "a gutter": side_by_side("key,peak,volume,,key,peak,volume\n", YEARS, gutter=",,"),
    "saved by pandas": side_by_side("key,peak,volume,key.1,peak.1,volume.1\n", YEARS),
    "no header": side_by_side("", YEARS),
    "titles": "early,early,early,late,late,late\n" + side_by_side(TWICE, YEARS),
    "the site first": side_by_side("site,key,peak,volume," * 2 + "\n", YEARS, cell="A,{k},{p},{v}"),
    "a year in each block": side_by_side(
        "year,month,peak,volume," * 2 + "\n",
        [f"{y},{m}" for y in (1950, 1951) for m in range(1, 6)],
    ),
    "spaces": side_by_side(TWICE, YEARS).replace(",", " "),
}


@pytest.mark.parametrize("layout", CONTINUED)
def test_a_table_in_blocks_says_that_only_the_first_was_read(layout):
    pair = read_pair(CONTINUED[layout].encode())
    assert pair.values.tolist() == PAIRS[:5]
    assert "only the first block was read" in " ".join(pair.notes)


@pytest.mark.parametrize(
    ("text", "first_block"),
    [
        (side_by_side(TWICE, YEARS, across=True), PAIRS[::2]),
        (side_by_side(TWICE, YEARS, size=7), PAIRS[:7]),
        (side_by_side(TWICE, YEARS, size=6).replace(",", " "), PAIRS[:6]),
        (side_by_side(TWICE, YEARS, size=7).replace(",", " "), PAIRS[:7]),
        (side_by_side("key,peak,volume," + TWICE, YEARS, size=4), PAIRS[:4]),
        (
            side_by_side(" key    peak volume" * 2 + "\n", YEARS, 7, "{k}{p:8}{v:7}", "  "),
            PAIRS[:7],
        ),
    ],
    ids=range(6),
)
def test_blocks_of_other_shapes(text, first_block):
    pair = read_pair(text.encode())
    assert (pair.names, pair.values.tolist()) == (("peak", "volume"), first_block)
    assert "only the first block was read" in " ".join(pair.notes)


def test_a_later_block_is_not_called_the_first():
    notes = " ".join(read_pair(CONTINUED["years"].encode(), "peak (2)", "volume (2)").notes)
    assert "only block 2 was read" in notes
    assert "first block" not in notes


def test_one_series_in_blocks_is_not_paired_with_itself():
    table = read_table(side_by_side("year,peak,year,peak\n", YEARS, cell="{k},{p}").encode())
    with pytest.raises(InputError, match="one series, which continues in blocks"):
        read_pair(table)


@pytest.mark.parametrize(
    "text",
    [
        "date,close,date,close\n" + rows("{d},{p},{d},{v}"),
        "date,close,,date,close\n" + rows("{d} 09:00,{p},,{d} 17:00,{v}"),
        "year,peak,year,peak\n" + rows("19{i:02},{p},19{i:02},{v}"),
        "Ouse,Ouse,Aire,Aire\npeak,volume,peak,volume\n" + rows("{p},{v},{v},{p}"),
        "peak_1,volume_1,peak_2,volume_2\n" + rows("{p},{v},{v},{p}"),
        "site,peak,site,peak\n" + rows("Weir {i},{p},Weir {i},{v}"),
        rows("19{i:02},{p},{i},{v}"),
        "id,date,peak,id,date,peak\n" + rows("27009,{d},{p},27010,{d},{v}"),
    ],
    ids=range(8),
)
def test_different_series_side_by_side_are_no_blocks(text):
    table = read_table(text.encode())
    assert "block" not in " ".join(read_pair(table).notes)


def r_block(header, pattern, label="{i:<2}"):
    return " " * len(label.format(i=1, d=DAYS[0])) + header + "\n" + rows(label + pattern)


def r_printout(label="{i:<2}"):
    return (
        r_block("  site    peak rank", " Upper {p:7} {i:4}", label)
        + r_block(" depth width", " {i:5} {v:5}", label)
        + r_block(" volume", " {v:6}", label)
    )


FRAME = pd.DataFrame(np.random.default_rng(0).normal(size=(10, 8)).round(4)).add_prefix("gauge_")
FRAME.insert(0, "peak", [pair[0] for pair in PAIRS])
FRAME["volume"] = [pair[1] for pair in PAIRS]
TIMES = pd.date_range("2024-01-01 20:00", periods=10, freq="h", name="time")
WRAPPED = {
    "R": r_printout(),
    "R at its prompt": "> floods\n" + r_printout() + "> \n",
    "R Markdown": re.sub("(?m)^(?=.)", "## ", r_printout()),
    "R with row names": r_printout("Weir {i:<2}"),
    "R with dates": r_printout("{d}"),
    "R's matrix": r_printout("[{i},]")
    .replace("\n[", "\n [")
    .replace(" [10", "[10")
    .replace("\n  ", "\n   "),
    "R, with its first spaces lost": r_printout().lstrip(),
    "R, with all runs of spaces lost": re.sub("(?m)^ +| +(?= )", "", r_printout()),
    "R, double spaced": r_printout().replace("\n", "\r\n\r\n"),
    "data.table": r_block("    peak  rank\n      <num> <int>", " {p:7} {i:5}", "{i:2}:")
    + r_block(" volume\n     <num>", " {v:6}", "{i:2}:"),
    "pandas": FRAME.to_string(line_width=50),
    "pandas with its size": FRAME.to_string(line_width=70, show_dimensions=True),
    "pandas with times": FRAME.set_index(TIMES).to_string(line_width=70),
    "pandas with spaces in names": FRAME.rename(
        columns=lambda name: name.replace("_", " ")
    ).to_string(line_width=50),
}


@pytest.mark.parametrize("layout", WRAPPED)
def test_a_wrapped_printout_is_put_together(layout):
    pair = read_pair(WRAPPED[layout].encode(), "peak", "volume")
    assert pair.values.tolist() == PAIRS
    assert "The printout was wrapped" in " ".join(pair.notes)


def test_a_long_wrapped_printout():
    text = pd.concat([FRAME] * 300, ignore_index=True).to_string(line_width=60)
    assert read_pair(text.encode(), "peak", "volume").values.tolist() == PAIRS * 300


def test_one_block_of_a_printout_can_be_copied_or_chosen():
    first = WRAPPED["pandas"].split("\n\n")[0]
    assert read_pair(first.encode(), "peak", "gauge_0").values[:, 0].tolist() == list(FRAME.peak)
    assert read_pair(r_printout().encode(), "depth", "width", header=12).n == len(PAIRS)


@pytest.mark.parametrize(
    "text",
    [
        r_printout()[:-30],
        FRAME.to_string(line_width=50, index=False),
        str(np.linspace(0, 1, 96).reshape(8, 12)),
        FRAME.rename_axis(columns="Gauge").to_string(line_width=50)[:-60],
        " [1] 1.5 2.5 3.5 4.1\n [5] 2.2 1.1 7.3 0.4\n [9] 9.1 3.3 2.8 6.6\n[13] 5.1 4.2 8.8 1.9\n",
        "  Columns 1 through 2\n\n"
        + rows("{p} {v}")
        + "\n  Columns 3 through 4\n\n"
        + rows("{v} {p}"),
    ],
    ids=range(6),
)
def test_a_wrapped_printout_that_cannot_be_put_together_is_refused(text):
    with pytest.raises(InputError, match="wrapped"):
        read_pair(text.encode())


def test_groups_under_the_same_names_are_not_put_side_by_side():
    text = r_block("    peak volume", " {p:7} {v:6}") * 2
    assert read_pair(text.encode(), "peak", "volume").values.tolist() == PAIRS * 2
