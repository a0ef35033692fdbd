"""Forms and faults that few files have, one for each rule that no larger test meets."""

import numpy as np
import pandas as pd
import pytest

from kcopula_core import InputError, read_pair, read_table
from kcopula_core.tables import UnclearInputError, write_csv
from kcopula_core.tables.codes import with_codes

X = [3.5, 1.5, 4.25, 9.5, 2.75, 6.5]
Y = [2.5, 7.5, 1.25, 8.5, 8.25, 4.5]
PAIRS = np.column_stack([X, Y]).tolist()
DAYS = [f"2020-01-{day:02}" for day in range(1, 7)]


def table(header, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).encode()


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (table("a,b\n", X, Y), {"header": 2}, "Line 2 is empty"),
        (table("a", X[:3]), {"x": "a"}, "has 3 rows of data"),
        (
            table("a,b", [1.5e308, -1.5e308, *X[2:]], Y),
            {"transform": "differences", "missing": []},
            "'change in a' overflows",
        ),
        (
            table("day,a,b", ["13/01/2020", "01/14/2020", *["02/02/2020"] * 4], X, Y),
            {"transform": "differences"},
            r"day first in 13/01/2020 \(line 2\) but second in 01/14/2020 \(line 3\)",
        ),
    ],
)
def test_a_refusal_names_its_cause(content, options, cause):
    with pytest.raises(InputError, match=cause):
        read_pair(content, **options)


def test_a_question_says_which_file_it_is_about():
    unclear = table("day,b", [f"0{day}/02/2020" for day in range(1, 7)], Y)
    with pytest.raises(UnclearInputError) as question:
        read_pair(table("day,a", DAYS, X), second=unclear)
    assert (question.value.file, question.value.option) == (1, "date_order")


def test_changes_across_a_repeated_date_are_warned_of():
    pair = read_pair(table("day,a,b", [DAYS[0], *DAYS[:5]], X, Y), transform="differences")
    assert pair.values.tolist() == np.diff(PAIRS, axis=0).tolist()
    assert pair.warnings[0].startswith("Dates repeat in 1 row.")


def test_wide_gaps_part_cells_of_several_words():
    sites = ["Upper weir", "Ford", "Old mill race", "Ford", "Upper weir", "Ford"]
    pair = read_pair(table("site  peak flow  volume", sites, X, Y, separator="  "))
    assert (pair.names, pair.values.tolist()) == (("peak flow", "volume"), PAIRS)


def test_many_huge_numbers_are_no_fill_values():
    masses = [value * 1e24 for value in X]
    assert read_pair(table("mass,b", masses, Y)).values[:, 0].tolist() == masses


def test_between_semicolons_a_comma_before_three_digits_marks_decimals():
    cells = ["1,250", "7,125", "2,500", "9,375", "3,750", "4,625"]
    pair = read_pair(table("a;b", cells, cells[::-1], separator=";"))
    assert pair.values[:, 0].tolist() == [1.25, 7.125, 2.5, 9.375, 3.75, 4.625]


def test_a_duration_that_never_changes_is_no_measurement():
    columns = read_table(table("duration,a,b", ["30:00"] * 6, X, Y)).columns
    assert [column.kind for column in columns] == ["constant", "number", "number"]


def test_a_code_with_thousands_is_found_beside_a_column_that_cannot_be_read():
    a = ["1,5", "-9.999.999,9", "2,5", "7,5", "3,5", "0,5"]
    content = table("a;b;mixed", a, [4, 1, 5, 9, 2, 6], ["1.5", "2,5", "3,5"] * 2, separator=";")
    pair = read_pair(*with_codes([read_table(content)], "-9.999.999,9"), "a", "b")
    assert (pair.missing_codes, pair.n) == ((-9999999.9,), 5)


def test_numbers_among_text_are_written_as_numbers():
    assert write_csv(pd.DataFrame({"a": ["-x", -2]})) == "a\n'-x\n-2\n"
