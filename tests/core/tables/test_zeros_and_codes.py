"""Words that the user lists as zero, and missing codes as the user types them."""

import numpy as np
import pytest

from kcopula_core import InputError, read_pair, read_table
from kcopula_core.tables.codes import with_codes
from kcopula_core.tables.values.missing import parse_words
from tests.core.made_up import DAYS, MINUTES, RAIN, WIND, N, at_random, csv


def with_word(word, rows, numbers=RAIN):
    return [word if is_word else value for is_word, value in zip(rows, numbers, strict=True)]


SOME = np.array(at_random(True, False, p=[0.3, 0.7]))
MOST = np.arange(N) % 4 != 2  # the first rows and the last are among them


@pytest.mark.parametrize("word", ["no rain", "T", "kein Niederschlag", "nil", "<0.1", "無降水"])
@pytest.mark.parametrize("dry", [SOME, MOST])
@pytest.mark.parametrize("before", [{}, {"date": DAYS}])
def test_a_word_is_named_until_it_is_read_as_zero(word, dry, before):
    text = csv(before | {"rain": with_word(word, dry), "wind": WIND})
    pair = read_pair(text)
    assert (pair.n, pair.n_left_out) == (N - dry.sum(), dry.sum())
    assert f"'{word}'" in pair.warnings[0]
    assert read_table(text).zero_words([len(before), len(before) + 1]) == (word,)
    pair = read_pair(text, zeros=[word.upper()])
    assert pair.values.tolist() == np.column_stack([np.where(dry, 0, RAIN), WIND]).tolist()
    assert f"read as 0 in {dry.sum()} rows" in pair.notes[-1]
    assert not any(f"'{word}'" in warning for warning in pair.warnings)


def test_rows_of_words_alone_are_no_header_and_no_footer():
    text = csv({"rain": with_word("dry", MOST), "wind": with_word("calm", MOST, WIND)})
    pair = read_pair(text, zeros=["dry", "calm"])
    assert (pair.names, pair.n, pair.values[-1].tolist()) == (("rain", "wind"), N, [0, 0])
    assert read_table(text, zeros=["dry", "calm"]).preview(1, 2) == [["dry", "calm"]]


def test_a_word_for_zero_may_name_a_column_too():
    pair = read_pair(csv({"P": with_word("T", SOME), "T": WIND}), zeros="T")
    assert (pair.names, pair.n) == (("P", "T"), N)


def test_only_the_very_word_is_zero():
    cells = ["<0.1", "<0.5", "-1", "-2", "", "NA", *RAIN[6:]]
    pair = read_pair(csv({"rain": cells, "wind": WIND}), zeros=["<0.1", "-1"])
    assert pair.values[:4, 0].tolist() == [0, 0, -2, RAIN[6]]


def test_a_word_among_durations():
    lengths = with_word("no rain", MOST, [f"{m // 60}:{m % 60:02}" for m in MINUTES])
    pair = read_pair(csv({"length": lengths, "wind": WIND}), zeros=["no rain"])
    assert pair.values[:, 0] == pytest.approx(np.where(MOST, 0, MINUTES / 60))


def test_dry_days_keep_their_dates():
    text = csv({"date": DAYS, "rain": with_word("dry", SOME), "wind": WIND})
    assert read_pair(text, zeros=["dry"]).events_per_year == 365.25
    assert read_pair(text).times.astype("datetime64[D]").tolist() == list(np.array(DAYS)[~SOME])


@pytest.mark.parametrize("word", ["NA", "", "Ice", "error", "n/a", ">50"])
def test_words_for_a_gap_are_not_offered_as_zero(word):
    cells = with_word(word, SOME, with_word("trace", np.arange(N) % 2))
    table = read_table(csv({"rain": cells, "wind": WIND}))
    assert table.zero_words([0, 1]) == ("trace",)


def test_a_word_or_a_code_that_matches_nothing_is_reported():
    text = csv({"rain": with_word("dry", SOME), "wind": [-99, *WIND[1:]]})
    code, word = read_pair(text, zeros=["dry", "trace"], missing=[-99, 999]).warnings[:2]
    assert "holds the missing code 999." in code
    assert "holds the word for zero 'trace'." in word


def test_words_as_they_are_typed():
    assert parse_words(' no rain,T ; "<0,1",') == ("no rain", "T", "<0,1")
    assert parse_words(" ") is None
    with pytest.raises(InputError, match="words for zero"):
        read_pair(b"", zeros=[None])


def coded(codes, mark):
    text = csv({"a": [*codes, 9, *RAIN[len(codes) + 1 :]], "b": WIND}, ";")
    return read_table(text.replace(b".", mark.encode()))


@pytest.mark.parametrize(
    ("typed", "mark", "codes"),
    [
        ("-99,9", ",", [-99.9]),
        ("−99,90", ",", [-99.9]),
        ("-99.9", ",", [-99.9]),
        ("-99,9; 999", ",", [-99.9, 999]),
        ("-99,9, 999,9", ",", [-99.9, 999.9]),
        ("-99,9,-999,9", ",", [-99.9, -999.9]),
        ("-9999,99", ",", [-9999.99]),
        ("-9999,99", ",", [-9999, 99]),
        ("-9,999", ",", [-9999]),
        ("-1,99", ",", [-1]),
        ("-1,99", ",", [-1.99]),
        ("-9.999,9", ",", [-9999.9]),
        ("-9999,99", ".", [-9999, 99]),
        ("99,999", ".", [99, 999]),
        ("99,999,9999", ".", [99, 999, 9999]),
        ("99.9,999.9", ".", [99.9, 999.9]),
        ("1e20,99", ".", [1e20, 99]),
        ("-9,999", ".", [-9999]),
        ("−9,999; 999", ".", [-9999, 999]),
        ("-99,9", ".", [-99.9]),
    ],
)
def test_a_comma_in_typed_codes_is_read_as_the_file_shows(typed, mark, codes):
    pair = read_pair(*with_codes([coded(codes, mark)], typed))
    assert list(pair.missing_codes) == codes
    assert pair.values[:, 0].tolist() == [9, *RAIN[len(codes) + 1 :]]


def test_a_code_with_a_decimal_comma_never_takes_real_rows():
    pair = read_pair(*with_codes([coded([], ",")], "-99,9"))
    assert pair.n == N
    assert "missing code -99.9" in pair.warnings[0]
    with pytest.raises(InputError, match="Separate them with semicolons"):
        with_codes([coded([], ",")], "-99,9,999")


@pytest.mark.parametrize(("word", "rows"), [("ND", SOME), ("n.d.", SOME), ("-", MOST)])
def test_a_frequent_mark_that_may_mean_zero_is_named(word, rows):
    text = csv({"rain": with_word(word, rows, RAIN + 20), "wind": WIND})
    assert f"rows to {word!r}" in read_pair(text).warnings[0]
