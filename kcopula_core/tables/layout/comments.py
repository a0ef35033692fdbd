"""Tell a comment that names the columns from a remark that happens to have as many words."""

import re

from kcopula_core.tables.values.survey import Sort, sort_of

CERTAIN = 3  # the `doubt` from which a comment is a remark, and no header
_MOST_SPACES = 3  # within all the names together; more make a sentence
_SHORT_NAME = 3  # letters, as in "t" or "ymd", which may stand above dates

# "owner :: NET", "Source: NOAA" and "lat=52", but not "Columns: date" or "1:time".
_DETAIL = re.compile(
    r"(?!(?:col(?:umn)?s?|fields?|format|header|names|variables)\s?:.*\t)"
    r"[^\d\t:=(\[][^\t:=(\[]*(?:\t?=|\t?::|\t?:(?:\s|//|$))",
    re.IGNORECASE,
)
_NOTICE = re.compile(r"\(c\)|©|-\*-", re.IGNORECASE)
_OF_SENTENCES = re.compile(
    r"\b(?:the|this|these|that|was|were|are|has|have|been|not|by|using|https?)\b(?![-_./])"
    r"|^(?:The|This|These|Do)\s"
)
_LINKING_WORDS = (
    "of|and|for|with|from|to|in|at|on|is|as|per|both|since|until|before|after|via|see|or"
    "|und|von|vom|der|die|das|für|mit|aus|des|du|de|les|pour|del|por|en|van|het"
)
_LINKS = re.compile(f"(?:{_LINKING_WORDS})")
_STARTS_WITH_LINK = re.compile(rf"(?:{_LINKING_WORDS})\s")
_NAMES_IN_PAIRS = re.compile(r"\b(?:from\tto|in\tout|on\toff|von\tbis)\b")
_OF_TITLES = re.compile(
    r"\b(?:data|dataset|file|daily|monthly|annual|hourly|created|generated|exported|downloaded"
    r"|updated|version|copyright|licen[cs]e|author|owner|contact|source|network|provisional"
    r"|values|records|series|measurements|observations|units|missing|notes?)\s",
    re.IGNORECASE,
)
_OF_TIME = re.compile(
    r"dat[eu]|^data$|time|day|year|yy|month|week|period|when|epoch|stamp|start|begin|end|from"
    r"|jahr|zeit|monat|fecha|jour|ann[eéo]|mois|index",
    re.IGNORECASE,
)
_SENTENCE_CASE = re.compile(r"[A-Z][a-z]{2,}(?:,?\t[A-Z]?[a-z]{3,})*,?\t[a-z]{3,}\.?")
_DATE_AS_NUMBER = re.compile("(?:1[89]|20)[0-9]{2}(?:[01][0-9](?:[0-3][0-9])?)?")


def doubt(cells: list[str], split_at: str | None, first_column: list[str], is_aside: bool) -> int:
    """How unlike names a comment's cells are, from 0 to `CERTAIN` and beyond.

    "# date flow depth" names three columns, and "# measured by NOAA" does not. Some forms settle
    it. Each weaker sign of a remark counts 2, and `is_aside` counts 1: it says that this is not the
    last comment, or is not split as the data are. `first_column` has the first cells of the data.
    """
    filled = [cell for cell in cells if cell]
    text, sorts = "\t".join(filled), [sort_of(cell) for cell in filled]
    is_detail = _DETAIL.match(text) and not all(cell.endswith(":") for cell in filled)
    if is_detail or _is_observation(filled, sorts) or _NOTICE.match(text):
        return CERTAIN
    # Sentences are not split by tabs or semicolons, and "# of claims" is a name.
    if split_at not in (" ", ",") or not filled or re.match(r"#|of\s", filled[0]):
        return 0
    may_be_sentence = split_at == " " or is_aside or text.count(" ") > _MOST_SPACES
    if may_be_sentence and _OF_SENTENCES.search(text):
        return CERTAIN
    words = _NAMES_IN_PAIRS.sub("_", text).split("\t")
    are_words = split_at == " " and "_" not in text  # beside "t_max", even "in" may be a name
    if are_words and any(map(_LINKS.fullmatch, words[1:-1])):
        return CERTAIN
    names_time = _OF_TIME.search(filled[0]) is not None
    signs = [
        _are_dates(first_column) and not names_time and len(filled[0]) > _SHORT_NAME,
        any(map(_STARTS_WITH_LINK.match, filled)),
        split_at == " " and not names_time and _SENTENCE_CASE.fullmatch(text) is not None,
        are_words and _OF_TITLES.search(f"{text}\t") is not None and not names_time,
        sum(sort >= Sort.NUMBER for sort in sorts) == 1 or Sort.DATE in sorts[1:2],
    ]
    return 2 * sum(signs) + is_aside


def _is_observation(cells: list[str], sorts: list[Sort]) -> bool:
    """A row of data that was commented out. Whole numbers are not: "# 2019 2020" may be names."""
    has_fraction = any(re.search("[0-9][.,][0-9]", cell) for cell in cells)
    return Sort.TEXT not in sorts and (has_fraction or sorts[:2] == [Sort.DATE, Sort.NUMBER])


def _are_dates(cells: list[str]) -> bool:
    is_dated = all(sort_of(cell) == Sort.DATE or _DATE_AS_NUMBER.fullmatch(cell) for cell in cells)
    return is_dated and (sort_of(cells[0]) == Sort.DATE or cells == sorted(cells))
