"""Tables copied from a console or a report, whose rows are wrapped in marks."""

import re

_LONGEST_PRINTOUT = 1_000_000
# A line by which a kind of printout is known, the share of the last lines that must be like it,
# and the marks that it adds.
_KINDS = [
    (re.compile(line), share, re.compile(marks, re.MULTILINE))
    for line, share, marks in (
        # R Markdown's output. With any unmarked line among them, the marked ones are comments.
        (rb"#[#>](?: .*)?|```\w*", 1, rb"^#[#>](?= |$)"),
        # Python's tuples, lists and arrays
        (
            rb" *(?:array)?[(\[]+ *[-+0-9.eE]+(?:[, ]+[-+0-9.eE]+)+ *[)\]]+,?",
            0.6,
            rb"array|[()\[\]]|,$",
        ),
        # Stata's list
        (rb" *[0-9]+\. \|[^|]*\|", 0.6, rb"^ *(?:[0-9]+\. \||[+|]-+[+|])|\|"),
    )
]
_TIBBLE_TYPES = re.compile(rb"^(?: +<(?:dbl|int|chr|fct|lgl|date|dttm)>)+ *$", re.MULTILINE)
_OMISSION = re.compile(
    rb"^ *\.{2,3}(?: +\.\.\.)* *$|[0-9] more rows|omitted [0-9]+ rows", re.MULTILINE
)


def without_marks(content: bytes) -> bytes:
    """Spaces take the marks' place, which keeps line numbers and alignment."""
    if len(content) > _LONGEST_PRINTOUT:
        return content
    last = [line[:500].rstrip() for line in content.rsplit(b"\n", 50)[-50:] if line.strip()]
    for line, share, marks in _KINDS:
        if sum(line.fullmatch(each) is not None for each in last) >= share * len(last):
            content = marks.sub(lambda mark: b" " * len(mark[0]), content)
            break
    return _TIBBLE_TYPES.sub(b"", content)


def omissions(content: bytes) -> tuple[str, ...]:
    """A note, if the console printed only a part of a long table."""
    found = _OMISSION.search(content) if len(content) <= _LONGEST_PRINTOUT else None
    if not found:
        return ()
    line = content.count(b"\n", 0, found.start()) + 1
    return (f"Line {line} shows that not all rows were printed. To use them all, save as CSV.",)
