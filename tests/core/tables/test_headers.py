"""Headers that look like something else, and other things that look like headers."""

import calendar

import pytest

from kcopula_core import read_pair, read_table
from tests.core.floods import PAIRS, PEAKS, VOLUMES, rows

MONTHS = calendar.month_abbr[1:11]


def by_month(header, pattern="{m},{p},{v},7", shift=0):
    lines = [
        pattern.format(m=m, i=i, p=round(p + shift, 2), v=v + shift)
        for i, (m, p, v) in enumerate(zip(MONTHS, PEAKS, VOLUMES, strict=True), 1)
    ]
    return "\n".join([header, *lines, ""])


def stacked(first, second, pattern="{m},{p},{v},7", between="\n", other_pattern=None):
    return by_month(first, pattern) + between + by_month(second, other_pattern or pattern, 3)


YEARS = "month,2014,2015,2016"
SUN = "sun,2014,2015,2016"
ALIGNED = "{m:6}{p:9}{v:7}      7"
STACKED = {
    "another corner": stacked(YEARS, SUN),
    "the same header": stacked(YEARS, YEARS),
    "no empty line": stacked(YEARS, SUN, between=""),
    "the same header and no empty line": stacked(YEARS, YEARS, between=""),
    "empty corners": stacked(",2014,2015,2016", ",2014,2015,2016"),
    "titles": stacked("Rain (mm)\n" + YEARS, "Sunshine (h)\n" + YEARS),
    "padded titles": stacked("Rain,,,\n" + YEARS, "Sun,,,\n" + YEARS, between=",,,\n,,,\n"),
    "titles with units beside them": stacked(
        "Rain,mm,Oxford,\n" + YEARS, "Sun,h,Oxford,\n" + YEARS
    ),
    "titles set apart": stacked("Rain\n\n" + YEARS, "Table 2\nSun\nin hours\nat Oxford\n" + YEARS),
    "details above": "Lat,51.76,Lon,-1.26\n\n" + stacked(YEARS, SUN),
    "later years": stacked(YEARS, "month,2017,2018,2019"),
    "more years": stacked(YEARS, SUN + ",2017", other_pattern="{m},{p},{v},7,8"),
    "fewer years": stacked(YEARS, "sun,2014,2015", other_pattern="{m},{p},{v}"),
    "three tables": stacked(YEARS, SUN + ",2017", other_pattern="{m},{p},{v},7,8")
    + "\n"
    + by_month("wind,2014,2015,2016,2017", "{m},{v},{p},7,8"),
    "two years": stacked("month,2014,2015", "sun,2014,2015", "{m},{p},{v}"),
    "no labels": stacked("2014,2015,2016", "2017,2018,2019", "{p},{v},7"),
    "no labels and the same years": stacked(*["2014,2015,2016"] * 2, "{p},{v},7"),
    "years with thousands marks": stacked(YEARS, 'sun,"2,014","2,015","2,016"'),
    "numbered months": stacked(YEARS, SUN, "{i},{p},{v},7"),
    "a column of means": stacked(YEARS + ",Mean", SUN + ",Mean", "{m},{p},{v},7,8"),
    "a provisional year": stacked(YEARS + "*", SUN + "*"),
    "uneven years": stacked("month,2014,2015,1961", "sun,2014,2015,1961"),
    "values like years": stacked(YEARS, SUN, "{m},{p},{v},19{i:02}"),
    "units below the years": stacked(YEARS + "\n,mm,mm,mm", SUN + "\n,h,h,h"),
    "totals": by_month(YEARS) + "Total,14349.16,209.4,70\n\n" + by_month(SUN),
    "words below": by_month(YEARS) + "\n" + by_month("month,sun,wind,frost"),
    "semicolons": stacked(YEARS, SUN).replace(",", ";").replace(".", ","),
    "tabs": stacked(YEARS, SUN).replace(",", "\t"),
    "double spacing": stacked(YEARS, SUN).replace("\n", "\n\n"),
    "spaces": stacked("Monthly rain at Oxford\n" + YEARS, "Hours of bright sun\n" + YEARS).replace(
        ",", " "
    ),
    "aligned": stacked("month      2014   2015   2016", "sun        2014   2015   2016", ALIGNED),
    "aligned with no corner": stacked(*["           2014   2015   2016"] * 2, ALIGNED),
}


@pytest.mark.parametrize("layout", STACKED)
def test_only_the_first_table_under_years_is_read(layout):
    pair = read_pair(STACKED[layout].encode(), "2014", "2015")
    assert pair.values.tolist() == PAIRS
    assert "Another table seems to start" in " ".join(pair.notes)


@pytest.mark.parametrize(
    "names", [("2014/15", "2015/16"), ("Jan-24", "Feb-24"), ("1990", "2020"), ("peak", "volume")]
)
def test_a_second_table_under_other_periods_is_not_read(names):
    second = "sun,2014,2015" if names[0] == "peak" else "sun,{},{}".format(*names)
    text = stacked("month,{},{}".format(*names), second, "{m},{p},{v}")
    pair = read_pair(text.encode())
    assert (pair.names, pair.values.tolist()) == (names, PAIRS)


@pytest.mark.parametrize("layout", ["another corner", "titles", "spaces", "three tables"])
def test_the_note_gives_the_line_that_reads_the_second_table(layout):
    text = STACKED[layout].encode()
    note = next(note for note in read_pair(text).notes if "Another table" in note)
    second = read_pair(text, header=int(note.split()[-1].rstrip(".")))
    assert second.names == ("2014", "2015")
    assert second.values.tolist() == [[round(p + 3, 2), v + 3] for p, v in PAIRS]


def test_financial_years_above_the_same_labels_start_another_table():
    text = stacked(*["month,FY2014,FY2015"] * 2, "{m},{p},{v}")
    assert read_pair(text.encode()).values.tolist() == PAIRS


def test_a_repeated_header_of_years_above_new_labels_is_a_new_page():
    text = by_month(YEARS).replace("Jun", f"\n{YEARS}\nJun")
    pair = read_pair(text.encode())
    assert (pair.names, pair.values.tolist()) == (("2014", "2015"), PAIRS)


@pytest.mark.parametrize(
    "text",
    [
        "start,end\n1990,1991\n1994,1995\n\n1999,2000\n2003,2004\n2008,2011\n",
        "1950,1951\n1951,820\n1952,3400\n\n1953,1954\n1954,760\n",
        "loss,cost\n2050,1900\n800,700\n640,310\n\n500,420\n300,20\n",
        "low,high\n1990,2010\n1985,2003\n\n2001,2002\n1970,1999\n1960,1981\n",
    ],
)
def test_observations_that_look_like_years_stay(text):
    n_rows = sum(line[:1].isdigit() for line in text.splitlines())
    assert read_table(text.encode(), decimal="point").n_rows == n_rows


@pytest.mark.parametrize("first", ["inf,3.5", "about 12.5,3.5", "<0.5,3.5"])
def test_a_spoilt_first_observation_is_no_header(first):
    pair = read_pair(f"{first}\n{rows()}".encode())
    assert (pair.names, pair.values.tolist()) == (("column 1", "column 2"), PAIRS)


def test_years_among_the_details_are_no_header():
    pair = read_pair(("Period,2019,2020\nsite,peak,volume\n" + rows("Weir,{p},{v}")).encode())
    assert (pair.names, pair.values.tolist()) == (("peak", "volume"), PAIRS)


NAMES, FLAGS = "day,rain,rain,rain,gust,gust,gust\n", ",,quality,series,,quality,series\n"
FLAGGED = rows("{d},{p},8,1,{v},8,1")
SUBHEADED = {
    "an empty row between": NAMES + ",,,,,,\n" + FLAGS + FLAGGED,
    "an empty line between": NAMES + "\n" + FLAGS + FLAGGED,
    "the station above": "saved today\n\n" + ",Ouse" * 6 + "\n" + NAMES + "\n" + FLAGS + FLAGGED,
    "double spacing": (NAMES + FLAGS + FLAGGED).replace("\n", "\n\n"),
    "units between": NAMES + ",mm,,,m/s,,\n\n" + FLAGS + FLAGGED,
    "units below": NAMES + "\n" + FLAGS + ",mm,-,-,m/s,-,-\n" + FLAGGED,
    "more flags than names": NAMES + ",,a,b,,c,d\n" + FLAGGED,
    "merged cells": "day,rain,,,gust,,\n" + FLAGS + FLAGGED,
    "the first name repeated": NAMES + "\nday" + FLAGS + FLAGGED,
    "names of their own": "day,rain,q1,s1,gust,q2,s2\n\n" + FLAGS + FLAGGED,
    "flags first": "day,rain,rain,gust,gust\n,flag,,flag,\n" + rows("{d},8,{p},8,{v}"),
    "two partial rows": "day,rain,rain,gust,gust,gust,gust\n,,,,,direction,direction\n"
    + ",,quality,,quality,,quality\n"
    + rows("{d},{p},8,{v},8,NW,8"),
    "parts of the date": "date,date,date,rain,rain,gust,gust\n\nyear,month,day,,flag,,flag\n"
    + rows("{d:%Y,%m,%d},{p},8,{v},8"),
    "tabs": (NAMES + "\n" + FLAGS + FLAGGED).replace(",", "\t"),
    "aligned": "day            rain  rain   gust  gust\n"
    + "                     flag         flag\n"
    + rows("{d} {p:8}     8 {v:6}     8"),
}


@pytest.mark.parametrize("layout", SUBHEADED)
def test_a_last_header_row_may_name_only_some_columns(layout):
    pair = read_pair(SUBHEADED[layout].encode())
    assert (pair.names, pair.values.tolist()) == (("rain", "gust"), PAIRS)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            SUBHEADED["merged cells"],
            "day|rain|rain quality|rain series|gust|gust quality|gust series",
        ),
        ("day,heat,,rain\n,low,high,\n" + rows("{d},{p},{v},3"), "day|heat low|heat high|rain"),
        (
            ",Ouse,Ouse,Aire,Aire\nday,rain (mm),rain (mm),gust,gust\n\n,,flag,,flag\n"
            + rows("{d},{p},8,{v},8"),
            "day|rain (mm)|rain (mm) flag|gust|gust flag",
        ),
        (
            "Site,Ouse,River,York\n\nday,peak,,volume\n" + rows("{d},{p},1,{v}"),
            "day|peak|column 3|volume",
        ),
        (
            ",Ouse,Ouse,Ouse\n,peak,,volume\n" + rows("{d},{p},1,{v}"),
            "column 1|peak|column 3|volume",
        ),
    ],
)
def test_names_from_several_rows(text, names):
    assert "|".join(read_table(text.encode()).header.names) == names


SPACED, COMMAS = rows("{d:%Y%m%d} {p} {v}"), rows("{d},{p},{v}")
TABBED = SPACED.replace(" ", "\t")


@pytest.mark.parametrize(
    "text",
    [
        "# owner :: VALLEY\n" + TABBED,
        "# owner :: VALLEY NET\n# read by hand from charts\n" + TABBED.replace("\n", "\t\t\n"),
        "# Station: Upper Weir\n" + SPACED,
        "# height = 38\n" + SPACED,
        "# lat=52 lon=1 height=38\n" + SPACED,
        "# measured by hand\n" + SPACED,
        "# heat and dryness\n" + SPACED,
        "# Messwerte der Station\n" + SPACED,
        "# Daily rainfall totals\n" + SPACED,
        "# Upper Thames catchment\n" + SPACED,
        "# Upper Thames Basin\n" + TABBED,
        "# VALLEY NET OFFICE\n# all values were checked twice\n" + SPACED,
        "# station 27009 Ouse\n" + SPACED,
        "% created 2024-05-01 12:00\n" + SPACED,
        "// do not edit\n" + SPACED,
        "# 20240101 12.5 3.1\n" + SPACED,
        "#2024-01-01,12.5,3.1\n" + COMMAS,
        "# Source: NOAA, Boulder, Colorado\n" + COMMAS,
        "# soil dryness and heat, both daily, from the valley network\n" + COMMAS,
        "# River Ouse, York, England\n# read by hand\n" + COMMAS,
        "# Station:\tOuse\tYork\n" + TABBED,
    ],
    ids=lambda text: text.splitlines()[0],
)
def test_a_remark_is_no_header(text):
    pair = read_pair(text.encode())
    assert (pair.names, pair.values.tolist()) == (("column 2", "column 3"), PAIRS)


@pytest.mark.parametrize(
    "text",
    [
        "# date peak volume\n" + SPACED,
        "# date peak volume\n" + TABBED,
        "# date peak volume\n" + TABBED.replace("\n", "\t\t\n"),
        "# Date peak volume\n# all values were checked twice\n" + SPACED,
        "# date peak volume\n# ---- ---- ------\n#\n" + SPACED,
        "# date peak volume\n# yyyymmdd m3/s hm3\n" + SPACED,
        "# made by numpy\n# date peak volume\n" + SPACED,
        "# owner :: NET\n# date peak volume\n# height = 38\n" + SPACED,
        "# päivä peak volume\n" + SPACED,
        "# MJD peak volume\n# checked twice by hand\n" + SPACED,
        "# from to peak volume\n" + rows("{d} {d} {p} {v}"),
        "# station peak volume\n# checked twice by hand\n" + rows("Ouse {p} {v}"),
        "# Columns: date, peak, volume\n" + COMMAS,
        "# STN,YYYYMMDD,   peak,  volume\n#\n" + rows("260,{d:%Y%m%d},{p},{v}"),
        "# of claims,peak,volume\n" + rows("7,{p},{v}"),
        "#,peak,volume,Was the gauge read by hand\n" + rows("{i},{p},{v},no"),
        "# date,peak,volume,height of the weir\n" + rows("{d},{p},{v},3"),
        "#date\tpeak\tvolume\tread by the owner\n" + rows("{d}\t{p}\t{v}\tyes"),
        "date peak volume\n\n# checked by hand\n" + SPACED,
    ],
    ids=lambda text: text[:40],
)
def test_a_commented_header_names_the_columns(text):
    pair = read_pair(text.encode())
    assert (pair.names, pair.values.tolist()) == (("peak", "volume"), PAIRS)


def test_a_doubtful_comment_is_noted_and_either_reading_can_be_chosen():
    text = ("# Ouse Aire Calder\n" + SPACED).encode()
    assert "The comment on line 1 was taken to name the columns" in " ".join(read_pair(text).notes)
    assert read_pair(text, header=0).names == ("column 2", "column 3")
    assert read_pair(("# heat and dryness\n" + SPACED).encode(), header=1).names[0] == "and"


@pytest.mark.parametrize(
    "remark", ["(c) Met Office", "-*- coding: utf-8", "---- ---- ----", "precipitation in mm"]
)
def test_notices_rules_and_lone_units_name_no_columns(remark):
    pair = read_pair((f"# {remark}\n" + rows("{d} {p} {v}")).encode())
    assert (pair.names, pair.values.tolist()) == (("column 2", "column 3"), PAIRS)
