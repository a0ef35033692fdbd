"""Numbers as people write them. A column's format is decided from all of its cells."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kcopula_core.support.phrases import quoted
from kcopula_core.tables.cells import CellList, byte_span
from kcopula_core.tables.evidence import FEWEST_ALIKE, STRAY_SHARE
from kcopula_core.tables.read_options import DECIMALS, UnclearInputError
from kcopula_core.tables.values.digits import read_digits
from kcopula_core.tables.values.missing import is_missing_word
from kcopula_core.types import Floats, Indices, Integers, Mask

_MINUS = r"\-−–—‐‑‒﹣－"
_CURRENCY = (
    r"(?:[A-Z]{0,2}[$¢£¥₠-₿￥￡]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR"
    r"|BRL|MXN|ZAR|RUB|TRY|KRW|HKD|SGD|kr\.?|zł|Kč|Ft|S?Fr\.|Rs\.?|Rp|RM|TL|lei|руб\.?|грн|円|元)"
)
_UNIT = (
    r"(?:[%‰％℃]|°[CF]?|[mck]?m[23²³]?(?:/[shd])?|[mk]?g(?:/[lL])?|ft|in|cfs|hPa|[kM]Wh?|ppm"
    r"|days?|min|(?<=\s)[shdtlL])"
)
_MULTIPLES = {
    **dict.fromkeys(("k", "K"), 1e3),
    **dict.fromkeys(("M", "m", "mn", "million", "Mio.", "Mio"), 1e6),
    **dict.fromkeys(("B", "b", "bn", "billion", "Mrd.", "Mrd"), 1e9),
}
# $5m and $5b are millions and billions, but a bare 5m is metres and the b of 5b is a footnote.
_MULTIPLE = r"(?:[kKMB]|[mb]n|[mb]illion|M(?:io|rd)\.?|(?(prefix)[mb]|(?!)))(?![A-Za-z])"
_NUMBER = re.compile(
    rf"""\s*(?:'|=")?(?P<before>[(+{_MINUS}]?\s*(?P<prefix>{_CURRENCY}|%(?=[{_MINUS}0-9]))?\s*[(+{_MINUS}]?)\s*
    (?P<number>
        (?P<digits>[0-9][0-9.,'’\s]*(?<![\s'’])(?!(?<=[.,])[{_MINUS}])|[.,][0-9]+)
        (?:[eEdD][-+−]?[0-9]{{1,3}}(?<![dD].))?
    )
    (?:(?P<no_cents>[.,])[{_MINUS}]{{1,2}})?  # Swiss prices: Fr. 38.- is 38.00, not -38
    (?P<after>
        [){_MINUS}]?\s*(?:(?P<multiple>{_MULTIPLE})\s*)?
        (?P<unit>{_CURRENCY}|(?(prefix)(?!)|{_UNIT}))?\s*[){_MINUS}]?
    )
    (?P<footnote>[*\#†]*|(?<=\s)[bepru]{{1,3}}|\[\w{{1,2}}\])['"]?\s*""",
    re.VERBOSE,
)
# A spreadsheet's accounting format writes zero as a dash beside the currency.
_ACCOUNTING_ZERO = re.compile(rf"({_CURRENCY})\s*-|-\s+({_CURRENCY})")
# Digits in groups of three, as in 1,250,000, or grouped as in India: 12,50,000.
_WHOLE = (
    r"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:{0}[0-9]{{3}})+|[1-9][0-9]?(?:{0}[0-9]{{2}})+{0}[0-9]{{3}})"
)
_FORMATS = {
    "point": re.compile(_WHOLE.format(r"[,'’\s]") + r"(?:\.[0-9]*)?"),
    "comma": re.compile(_WHOLE.format(r"[.'’\s]") + r"(?:,[0-9]+)?"),
}
_LONGEST_NUMBER = 80  # characters; a longer cell is text, and is spared the slow pattern


@dataclass(frozen=True)
class Spelling:
    """How one cell spells its number."""

    span: tuple[int, int]  # the bytes of its digits and exponent
    negative: bool
    unit: str
    multiple: str
    digits: str
    footnote: str
    decimals: tuple[str, ...]  # the decimal marks under which it is a number

    @property
    def is_ambiguous(self) -> bool:
        """Like 1,250 or 1.250, whose mark may stand for decimals or for thousands."""
        return len(self.decimals) == 2 and ("." in self.digits or "," in self.digits)


@dataclass(frozen=True)
class Numbers:
    values: Floats  # NaN where a cell is missing or unreadable
    unreadable: Mask
    decimal: str
    notes: tuple[str, ...]
    zero_words: tuple[str, ...] = ()  # those of the user's words that the column holds


@lru_cache(maxsize=4096)
def _spelling(text: str) -> Spelling | None:
    if zero := _ACCOUNTING_ZERO.fullmatch(text):
        return Spelling((0, 0), False, zero[1] or zero[2], "", "", "", tuple(DECIMALS))
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    signs = re.sub(f"[^(){_MINUS}]", "", match["before"] + match["after"])
    in_full = match["digits"] + (match["no_cents"] + "00" if match["no_cents"] else "")
    decimals = tuple(name for name, form in _FORMATS.items() if form.fullmatch(in_full))
    if not decimals or not re.fullmatch(rf"\(\)|[{_MINUS}]?", signs):
        return None
    unit = re.sub("^day$", "days", match["prefix"] or match["unit"] or "")
    span = byte_span(text, match.span("number"))
    multiple, footnote = match["multiple"] or "", match["footnote"]
    return Spelling(span, bool(signs), unit, multiple, match["digits"], footnote, decimals)


def spelling(text: str) -> Spelling | None:
    """None if the text is no number under either decimal mark."""
    return _spelling(text) if len(text) <= _LONGEST_NUMBER else None


def decimal_votes(cells: CellList) -> Counter[str]:
    """How many cells are numbers under only one decimal mark, for each mark."""
    votes: Counter[str] = Counter()
    for first, spelled in _written(cells):
        if len(spelled.decimals) == 1:
            votes[spelled.decimals[0]] += int(cells.counts[cells.shapes[first]])
    return votes


def _written(cells: CellList) -> list[tuple[int, Spelling]]:
    """The first cell of each shape that is a number written as text, and its spelling."""
    spellings = zip(cells.first_of_shape.tolist(), map(spelling, cells.examples), strict=True)
    return [(first, spelled) for first, spelled in spellings if spelled and not cells.typed[first]]


def read_numbers(cells: CellList, name: str, decimal: str, notes: tuple[str, ...] = ()) -> Numbers:
    """`notes` are those on the choice of the decimal mark."""
    spellings = [spelling(text) for text in cells.examples]
    typed = cells.typed[cells.first_of_shape]
    scales, on_units = _unit_scales(spellings, cells.counts, name)
    notes += on_units
    if marked := {spelled.footnote for spelled in spellings if spelled} - {""}:
        notes += (f"In {quoted(name)}, numbers marked {' or '.join(sorted(marked))} were used.",)
    if any(spelled and not spelled.digits for spelled in spellings):
        notes += (f"In {quoted(name)}, a dash beside the currency was read as 0.",)
    spans = np.zeros((len(spellings), 2), dtype=np.int64)
    factors = np.full(len(spellings), np.nan)
    for shape, spelled in enumerate(spellings):
        if spelled and (typed[shape] or decimal in spelled.decimals):
            spans[shape] = spelled.span
            scale = scales.get((spelled.unit, spelled.multiple), np.nan)
            factors[shape] = -scale if spelled.negative else scale
    values = read_digits(cells, spans, np.where(typed, ord("."), ord(DECIMALS[decimal])))
    with np.errstate(over="ignore"):
        values *= factors[cells.shapes]
    values += 0.0  # turns -0.0 into 0.0
    values[np.isinf(values)] = np.nan
    if ("%", "") in scales:  # among percentages, a bare 0.05 may be 5% or 0.05%, so it is left out
        is_bare = cells.matching(lambda text: (spelled := spelling(text)) and not spelled.unit)
        values[is_bare & (values != 0)] = np.nan
    return numbers_from(values, cells, decimal, notes)


def numbers_from(values: Floats, cells: CellList, decimal: str, notes: tuple[str, ...]) -> Numbers:
    """The cells without a value are unreadable, unless they say that it is missing."""
    unreadable = np.isnan(values)
    if unreadable.any():
        unreadable &= ~cells.matching(is_missing_word)
    return Numbers(values, unreadable, decimal, notes)


def rough_numbers(cells: CellList) -> Floats:
    """The values under the likelier decimal mark, good enough to tell what a column is for."""
    votes = decimal_votes(cells).most_common(1)
    return read_numbers(cells, "", votes[0][0] if votes else "point").values


def choose_decimal(
    cells: CellList, lines: Indices, name: str, elsewhere: str | None, separator: str | None
) -> tuple[str, tuple[str, ...]]:
    """The column's decimal mark, and a note if the column itself left it open.

    `elsewhere` is the mark that the table's other columns show.
    """
    written = _written(cells)
    votes = decimal_votes(cells).most_common()
    if len(votes) == 2 and votes[1][1] > STRAY_SHARE * len(cells):
        point, comma = (next(i for i, s in written if s.decimals == (d,)) for d in DECIMALS)
        raise UnclearInputError(
            f"Column {quoted(name)} mixes decimal points ({cells.text(point)} on line "
            f"{lines[point]}) and decimal commas ({cells.text(comma)} on line {lines[comma]}). "
            "Mend the file, or set the decimal mark to leave out the other cells.",
            "decimal",
        )
    if votes:
        return votes[0][0], ()
    ambiguous = [(first, spelled) for first, spelled in written if spelled.is_ambiguous]
    if not ambiguous:
        return elsewhere or "point", ()
    first, example = ambiguous[0]
    mark = "point" if "." in example.digits else "comma"
    decimal = elsewhere or _likely_decimal(mark, cells, separator)
    if decimal is None:
        raise UnclearInputError(
            f"In column {quoted(name)}, the {mark} of {cells.text(first)} (line {lines[first]}) "
            "may mark decimals or thousands. Set the decimal mark.",
            "decimal",
        )
    if decimal == mark == "point" and (elsewhere or separator == "comma"):
        return decimal, ()
    role = "decimals" if decimal == mark else "thousands"
    return decimal, (
        f"In {quoted(name)}, the {mark} of {cells.text(first)} was taken to mark {role}. "
        "If it does not, set the decimal mark.",
    )


def _likely_decimal(mark: str, cells: CellList, separator: str | None) -> str | None:
    """The decimal mark of a column such as 1,250 and 2,500, or None if the user must say.

    Its numbers without a mark decide. Beside 870, 905 and 990, the mark appears just where the
    numbers pass 999, so it marks thousands. If every number has the mark, both readings give the
    same ranks, so a guess does little harm.
    """
    if separator == "comma":
        return "point"
    unmarked = cells.matching(lambda text: (spelled := spelling(text)) and not spelled.is_ambiguous)
    whole = np.zeros(0)
    if unmarked.any():
        whole = np.unique(np.abs(read_numbers(cells, "", mark).values[unmarked]))
    hundreds = np.count_nonzero((whole >= 100) & (whole < 1000))
    if hundreds >= FEWEST_ALIKE and not np.any(whole >= 1000):
        return "comma" if mark == "point" else "point"
    if mark == "point":
        return None if hundreds else "point"
    if separator == "semicolon":
        return None if hundreds else "comma"
    return "point" if hundreds or not whole.size else None


def _unit_scales(
    spellings: list[Spelling | None], counts: Integers, name: str
) -> tuple[dict[tuple[str, str], float], tuple[str, ...]]:
    """The factor for each unit and multiple that the column may carry, and notes on them.

    A cell with any other is unreadable: one 5% among plain numbers is more likely a slip than a
    value. Only a currency may be rare, since accountants write it on a few rows.
    """
    units: Counter[str] = Counter()
    multiples: Counter[str] = Counter()
    for spelled, count in zip(spellings, counts, strict=True):
        if spelled:
            units[spelled.unit] += int(count)
            multiples[spelled.multiple] += int(count)
    unit = max(filter(None, units), key=units.__getitem__, default="")
    is_money = re.fullmatch(_CURRENCY, unit) is not None
    unit = unit if is_money or units[unit] >= units[""] else ""
    # In 1.2m and 800k, the m is dropped as a unit. Expanding the k would spoil their order.
    written = sorted(filter(None, multiples)) if is_money or not unit else []
    factors, dropped, notes = {"": 1.0}, [unit.rstrip(".")] if unit else [], []
    if len(written) == len(multiples) == 1:  # the same in every cell, as in 290 K
        factors[written[0]] = 1.0
        dropped += written
    elif written and (is_money or len(written) > 1 or multiples[written[0]] >= multiples[""]):
        factors |= {each: _MULTIPLES[each] for each in written}
        meanings = ", ".join(f"{each} as {factors[each]:,.0f}" for each in written)
        notes.append(f"In {quoted(name)}, multiples were written out: {meanings}.")
    if dropped:
        notes.append(f"In {quoted(name)}, numbers were read without their {' and '.join(dropped)}.")
    scales = {(each, multiple): factors[multiple] for each in ("", unit) for multiple in factors}
    return scales, tuple(notes)
