"""Number formats, missing values and encodings."""

import numpy as np
import pytest
from scipy.stats import kendalltau

from kcopula_core import InputError, read_pair
from tests.core.floods import PAIRS, rows


def read_column(cells, separator="\t", **options):
    lines = [f"{cell}{separator}{(7 * row) % 11}" for row, cell in enumerate(cells)]
    return read_pair("\n".join([f"a{separator}b", *lines]).encode(), "a", "b", **options)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1,5|2,25|-3|,5", [1.5, 2.25, -3, 0.5]),
        ("1,250|2,500.5|980|1,000,000", [1250, 2500.5, 980, 1e6]),
        ("1.250|2.500,5|980|1.000.000", [1250, 2500.5, 980, 1e6]),
        ("1,250|0,125|3|4,500", [1.25, 0.125, 3, 4.5]),
        ("1,250|980|12,000|4,500", [1250, 980, 12000, 4500]),
        ("1 250,5|1\xa0250|2\u202f000|7", [1250.5, 1250, 2000, 7]),
        ("1'250.5|2’000|12,34,567|7.", [1250.5, 2000, 1234567, 7]),
        ("−1|–2|(3)|4-|+5|(6.5)", [-1, -2, -3, -4, 5, -6.5]),
        ("$1|-$2|$-3|($4)|$ (5)|6", [1, -2, -3, -4, -5, 6]),
        ("1,5 €|-2 €|3€|1.004,00 €", [1.5, -2, 3, 1004]),
        ("R$ 1,5|R$ 2|R$ 7|R$ 4", [1.5, 2, 7, 4]),
        ("1.5%|-2 %|30%|0", [1.5, -2, 30, 0]),
        ("12 mm|3mm|4.5 mm|0", [12, 3, 4.5, 0]),
        ("1.5K|2M|3B|700", [1500, 2e6, 3e9, 700]),
        ("$1.5m|$800k|$2bn|$950,000", [1.5e6, 8e5, 2e9, 950_000]),
        ("1,5 Mio. €|2 Mrd. €|700 €|3 Mio. €", [1.5e6, 2e9, 700, 3e6]),
        ("290 K|301.5 K|288 K|275 K", [290, 301.5, 288, 275]),
        ("2 km|3.5km|7 km|1", [2, 3.5, 7, 1]),
        ("$ 1.50|$ -|- $|$ 4", [1.5, 0, 0, 4]),
        ("Fr. 38.-|Fr. 1'200.–|Fr. 4.50|Fr. 7-", [38, 1200, 4.5, -7]),
        ("%1,5|%-2|%30|%4", [1.5, -2, 30, 4]),
        ("1.5 p|2 be|7[a]|4[12]", [1.5, 2, 7, 4]),
        ("1.250|980|875|12.500|640", [1250, 980, 875, 12500, 640]),
        ("1e3|2.5E-2|1.0D+02|3e−1", [1000, 0.025, 100, 0.3]),
        ("1,5E+03|2,5e-2|7|8", [1500, 0.025, 7, 8]),
        ("1.5*|2#|'7'|=\"4\"", [1.5, 2, 7, 4]),
        ("'1.5|２．５|007|4", [1.5, 2.5, 7, 4]),
    ],
)
def test_spellings(cells, values):
    assert read_column(cells.split("|")).values[:, 0].tolist() == values


def test_every_digit_is_kept():
    values = np.random.default_rng(1).normal(size=2000) * 10.0 ** np.arange(-20, 20).repeat(50)
    for form in ("{!r}", "{:.12f}", "{:.25f}", "{:.15g}"):
        cells = [form.format(value) for value in values.tolist()]
        assert read_column(cells).values[:, 0].tolist() == [float(cell) for cell in cells]


def test_other_columns_settle_an_ambiguous_one():
    pair = read_pair(b"a;b\n1.250;1,5\n980;2,25\n2.500;0,5\n1.100;3\n")
    assert pair.values[:, 0].tolist() == [1250, 980, 2500, 1100]
    assert "1.250 was taken to mark thousands" in pair.notes[0]


def test_an_ambiguous_column_gets_a_question():
    cells = ["1.250", "980", "2.500", "1.100"]
    with pytest.raises(InputError, match=r"1\.250 \(line 2\).*Set the decimal mark"):
        read_column(cells, ";")
    assert read_column(cells, ";", decimal=",").values[0, 0] == 1250
    assert read_column(cells, ";", decimal="point").values[0, 0] == 1.25


def test_a_repeated_code_is_no_sign_of_thousands():
    with pytest.raises(InputError, match="may mark decimals or thousands"):
        read_column(["1.255", "999", "2.507", "999", "1.103", "999", "4.016"])


@pytest.mark.parametrize(
    ("cells", "odd"),
    [
        ("1%|2%|4%|3%", "0.05"),
        ("1m|2m|4m|3m", "800k"),
        ("1|2|4|3", "5 B"),
        ("$1|$2|$4|$3", "€2M"),
        ("$1|$2|$4|$3", "$5 kg"),
    ],
)
def test_a_cell_on_another_scale_is_left_out(cells, odd):
    pair = read_column([odd, *cells.split("|")])
    assert (pair.values[:, 0].tolist(), pair.n_left_out) == ([1, 2, 4, 3], 1)


def test_mixed_decimal_marks_are_refused():
    with pytest.raises(InputError, match=r"1\.5 on line 2.*2,5 on line 3"):
        read_column(["1.5", "2,5", "3.5", "4,5"])


@pytest.mark.parametrize(
    "cell", ["<0.5", "12 x", "1-2", "2,5,8", "inf", "1e999", "€9", "4%", "1 2"]
)
def test_an_unreadable_cell_is_left_out_and_quoted(cell):
    pair = read_column(["$1.5", "$2", cell, "$4", "$3"])
    assert pair.values[:, 0].tolist() == [1.5, 2, 4, 3]
    assert f"1 row left out: 'a' is not a number, as in '{cell}' (line 4)." in pair.notes


@pytest.mark.parametrize(
    "word",
    [
        "MM",
        ".a",
        ": c",
        "#¡VALOR!",
        "#Н/Д",
        "#N/A N/A",
        "",
        "NA",
        "n/a",
        "NaN",
        "null",
        "-",
        "—",
        ".",
        "..",
        "?",
        "_",
        "#N/A",
        "#DIV/0!",
    ],
)
def test_missing_words(word):
    pair = read_pair(f"x,y\n1,2\n{word},9\n3,1\n4,5\n5,{word}\n6,7\n".encode())
    assert kendalltau(*pair.values.T).statistic == pytest.approx(2 / 3)
    assert pair.notes == ("2 rows left out: no value for 'x' or 'y' (lines 3, 6).",)


@pytest.mark.parametrize(
    ("ordinary", "codes"),
    [
        ([0.9, 1.2, 3.1, 2.2], [99.0]),
        ([10, 99, 355, 180], [999]),
        ([5, 80_000, 3_000_000, 70], [-99]),
        ([-12.5, 3, 18, 25], [-9999, 999.9]),
        ([1012, 1015, 999, 1011], [9999]),
        ([1.5, 2, 7, 4], [9.96921e36]),
        ([0.5, 12, 3, 40], [-7999, -777]),
        ([18, 25, 31, 45], [99]),
        ([40, 99, 85, 120], []),
        ([-150, -99, 30, 200], []),
        ([120, 999, 4500, 9999, 30_000], []),
        ([99, 999, 9999, 9.99], []),
        ([-9, 0, 3, 7], []),
    ],
)
def test_codes_count_as_missing_only_far_from_other_values(ordinary, codes):
    pair = read_column(ordinary + codes)
    assert pair.values[:, 0].tolist() == ordinary
    assert sorted(pair.missing_codes) == sorted(codes)


@pytest.mark.parametrize("code", [999.9, -1])
def test_a_code_that_recurs_near_other_values_is_kept_with_a_warning(code):
    pair = read_column([0, 350, 700, code, 12, code, code])
    assert pair.n == 7
    assert f"'a' is {code} in 3 rows" in pair.warnings[0]


def test_a_lone_code_that_could_end_a_long_tail_is_kept_with_a_warning():
    days = [1, 2, 1, 3, 5, 2, 8, 4, 1, 13, 2, 41, 99]
    pair = read_column(days)
    assert pair.values[:, 0].tolist() == days
    assert "'a' is 99 in 1 row" in pair.warnings[0]


def test_missing_codes_can_be_undone_or_given():
    cells = [1, -9999, 3, 0, 5, 2]
    assert read_column(cells, missing=[]).values[:, 0].tolist() == cells
    assert read_column(cells, missing=[5]).values[:, 0].tolist() == [1, -9999, 3, 0, 2]


def test_a_constant_column_is_named():
    with pytest.raises(InputError, match="'a' is constant"):
        read_column([7] * 6)
    with pytest.raises(InputError, match="'a' \\(constant\\)"):
        read_pair(b"a,b\n7,1\n7,5\n7,2\n7,9\n")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8-sig", ("Débit", "流量")),
        ("utf-16", ("Débit", "流量")),
        ("utf-16-le", ("Débit", "Höhe")),
        ("utf-16-be", ("Débit", "Höhe")),
        ("utf-32", ("Débit", "流量")),
        ("cp1252", ("Größe m³/s", "Preço €")),
        ("cp1252", ("Vannføring", "Nedbør °C")),
        ("cp1252", ("Año", "Precipitação µm")),
        ("cp1250", ("Przepływ", "Objętość")),
        ("cp1250", ("Průtok", "Výška hladiny řeky")),
        ("cp1251", ("Расход", "Объём воды")),
        ("cp1253", ("Παροχή", "Όγκος νερού")),
        ("cp1254", ("Yağış", "Sıcaklık")),
        ("cp932", ("流量", "降水量の合計")),
        ("gb18030", ("流量", "降水量")),
        ("gb18030", ("洪峰流量", "洪水总量")),
        ("gb18030", ("水位", "降雨量")),
        ("cp950", ("洪峰流量", "洪水總量")),
        ("cp874", ("อุณหภูมิ", "ความชื้น")),
        ("cp874", ("ความสูงคลื่น", "ความเร็วลม")),
        ("cp949", ("유량", "강수량")),
    ],
)
def test_encodings(encoding, names):
    pair = read_pair((",".join(names) + "\n" + rows()).encode(encoding))
    assert (pair.names, pair.values.tolist()) == (names, PAIRS)


def test_the_encoding_can_be_chosen():
    content = ("Débit,Durée\n" + rows()).encode("mac-roman")
    assert read_pair(content, encoding="mac-roman").names == ("Débit", "Durée")
    for encoding, cause in [("utf-8", "does not fit"), ("hex", "not known"), ("x", "not known")]:
        with pytest.raises(InputError, match=cause):
            read_pair(content, encoding=encoding)
