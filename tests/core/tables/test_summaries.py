"""Rows that sum up the others are skipped with a note, and observations like them stay."""

import itertools

import pytest

from kcopula_core import read_pair
from tests.core.floods import PAIRS, rows

PLAIN = "peak,volume\n" + rows()
DATED = "date,peak,volume\n" + rows("{d},{p},{v}")
NAMED = "site,peak,volume\n" + rows("Weir {i},{p},{v}")
NUMBERED = "sample,peak,volume\n" + rows("{i},{p},{v}")
MEAN, SD = "1434.92,20.9", "516.1,28.1"


def with_subtotals(label):
    lines = rows("1990,{i},{p},{v}").splitlines()
    sums = [f"{label},{each}" for each in ("4542.59,43.4", "3187.21,40.5", "6619.36,125.5")]
    body = [*lines[:3], sums[0], *lines[3:6], sums[1], *lines[6:], sums[2]]
    return "\n".join(["year,month,peak,volume", *body])


SUMMARIES = {
    "a word below dates": DATED + "Suurin,2741.66,40.9\n",
    "a word below years": "year,peak,volume\n" + rows("19{i:02},{p},{v}") + "HHQ,2741.66,40.9\n",
    "a mean in another language": NUMBERED + f"Keskiarvo,{MEAN}\n",
    "several without labels": NAMED + f",{SD}\n,{MEAN}\n",
    "below an empty line": PLAIN + f"\n{MEAN}\n{SD}\n",
    "labelled on the right": "peak,volume,\n" + rows("{p},{v},") + f"{MEAN},mean\n{SD},sd\n",
    "below the header": NAMED.replace("Weir 1,", f"Mean,{MEAN}\nSD,{SD}\nWeir 1,"),
    "above the header": f"Mean,{MEAN}\nSD,{SD}\nMin,960,-35\nMax,2741,41\n" + NAMED,
    "means of groups": NAMED.replace("Weir 6", "Mean,1353.95,10.88\nWeir 6")
    + "Mean,1515.88,31.0\n",
    "a spreadsheet's subtotals": with_subtotals("1990 Total,"),
    "subtotals in the second column": with_subtotals("1990,Total"),
}
OBSERVATIONS = {
    "named samples below numbered ones": NUMBERED + "Control,900,3\nBlank,1100,4\n",
    "undated": DATED + "undated,900,3\nundated,1100,4\n",
    "near the mean, without a label": NAMED + ",1436.5,20.9\n,1100,4\n",
    "at the mean, among other rows": PLAIN + f"{MEAN}\n1100,4\n",
    "at the mean, below merged cells": NAMED.replace("Weir 2", "") + f",{MEAN}\n,1100,4\n",
    "a rating": NAMED.replace("Weir 1,", "Average,") + "Average,900,3\nAverage,1100,4\n",
    "a kind of loss": "no,kind,peak,volume\n"
    + rows("{i},Partial,{p},{v}")
    + "11,Total,900,3\n12,Partial,1100,4\n",
}


@pytest.mark.parametrize("case", SUMMARIES)
def test_summaries_are_skipped_with_a_note(case):
    pair = read_pair(SUMMARIES[case].encode())
    assert (pair.names, pair.values.tolist()) == (("peak", "volume"), PAIRS)
    assert "skipped (line" in pair.notes[0]


@pytest.mark.parametrize("case", OBSERVATIONS)
def test_observations_stay(case):
    pair = read_pair(OBSERVATIONS[case].encode())
    assert (pair.n, pair.values[-1].tolist(), pair.notes) == (12, [1100, 4], ())


def test_subtotals_are_found_among_thousands_of_different_labels():
    names = map("".join, itertools.product("bcdfghjklnpqrvw", repeat=3))
    lines = [f"{name},{row % 3},{row % 3 * 2}" for row, name in enumerate(names)]
    lines[2::3] = [line + "\nTotal,3,6" for line in lines[2::3]]
    pair = read_pair("\n".join(["site,a,b", *lines]).encode())
    assert pair.values.tolist() == [[0, 0], [1, 2], [2, 4]] * 1125


def test_an_unreadable_last_row_is_counted_and_not_called_a_note():
    pair = read_pair((NAMED + "Ford,<0.5,3\n").encode())
    assert (pair.values.tolist(), pair.n_left_out) == (PAIRS, 1)
