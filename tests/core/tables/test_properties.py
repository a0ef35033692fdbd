"""Random tables in random dialects read back, and no bytes give anything but an InputError."""

import contextlib
import csv
import io
from datetime import date, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from kcopula_core import InputError, read_pair

NAMES = ["peak", "Débit m³/s", "loss, net", "Q", "rain (mm)", 'size "large"', "a;b", "Close"]
LABELS = ["Upper weir", "a, b", 'the "old" one', "x;y", "Zürich", "two\nlines", "C-17", ""]
FRAGMENTS = [
    *["0", "1", "25", "3.5", "1,5", "1e9", "1e308", "-9999", "99", "NA", "Total", "a", "date"],
    *["2024-01-31", "01/02/03", "12:30", *',,;"#%()-$\n\n\r\t |\x00é'],
]


@st.composite
def saved_tables(draw):
    """A file's bytes, with the names and the complete pairs that it holds."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(8, 40))
    values = (generator.normal(size=(n, 2)) * 10.0 ** generator.integers(0, 6, 2)).round(2)
    names = tuple(draw(st.permutations(NAMES))[:2])
    decimal, thousands = pick((".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"))
    number, negative = pick("{}", "${}", "{} €", "{}%"), pick("-{}", "({})", "{}-", "–{}")

    def spell(value):
        digits = f"{abs(value):,.2f}".translate({ord(","): thousands, ord("."): decimal})
        return (negative if value < 0 else "{}").format(number.format(digits))

    columns = [[name, *map(spell, column)] for name, column in zip(names, values.T, strict=True)]
    gaps = draw(st.lists(st.integers(0, n - 1), max_size=2))
    for row in gaps:
        columns[pick(0, 1)][row + 1] = pick("", "NA", "#N/A", "-")
    others = [
        ["site", *generator.choice(LABELS, n)],
        ["date", *(date(2020, 1, 1) + timedelta(days=3 * row) for row in range(n))],
        ["year", *range(1950, 1950 + n)],
        [""] * (n + 1),
    ]
    for other in others:
        if draw(st.booleans()):
            columns.insert(draw(st.integers(0, len(columns))), other)
    above = pick([], [["Annual report"], []], [["# exported in 2024"]], [["Gauge", "27009"], []])
    below = pick([], [[], ["Source: the agency"]], [[""] * len(columns)])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=pick(*",;\t|"),
        lineterminator=pick("\n", "\r\n"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows([*above, *zip(*columns, strict=True), *below])
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    return content, names, np.delete(values, gaps, axis=0)


@settings(max_examples=300)
@given(saved_tables())
def test_random_dialects_read_back(table):
    content, names, values = table
    pair = read_pair(content, missing=[])
    assert (pair.names, pair.values.tolist()) == (names, values.tolist())


@st.composite
def damaged_tables(draw):
    content = draw(saved_tables())[0]
    start = draw(st.integers(0, len(content)))
    return (
        content[:start] + draw(st.binary(max_size=8)) + content[start + draw(st.integers(0, 99)) :]
    )


jumbles = st.lists(st.sampled_from(FRAGMENTS), max_size=150).map(lambda f: "".join(f).encode())
starts = st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", b"\xef\xbb\xbf"])


@settings(max_examples=600)
@given(
    st.one_of(st.builds(bytes.__add__, starts, st.binary()), jumbles, damaged_tables()),
    st.sampled_from(["values", "differences", "log-returns"]),
    st.sampled_from([None, None, 0, 1, 3]),
    st.sampled_from([None, None, "spaces", "comma"]),
)
def test_any_bytes_give_a_pair_or_an_input_error(content, transform, header, separator):
    with contextlib.suppress(InputError):
        pair = read_pair(content, transform=transform, header=header, separator=separator)
        assert pair.values.shape == (pair.n, 2)
        assert np.isfinite(pair.values).all()
        assert all(isinstance(text, str) for text in pair.notes + pair.warnings)
