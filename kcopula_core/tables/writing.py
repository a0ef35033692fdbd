"""Write CSV that a spreadsheet cannot take for a formula."""

import re

import pandas as pd

# A spreadsheet set to another separator starts a new cell after a semicolon, a tab or a line end.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@＝＋－＠])""")


def write_csv(frame: pd.DataFrame) -> str:
    """The frame without its index. Text that starts like a formula gets an apostrophe before it."""
    safe = frame.set_axis(range(frame.shape[1]), axis="columns")
    for position, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe[position] = safe[position].astype(object).map(_as_text)
    names = [_as_text(name) for name in frame.columns]
    return safe.to_csv(index=False, header=names, lineterminator="\n")


def _as_text(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    return _FORMULA_START.sub(r"\1'", cell.replace("\r\n", "\n").replace("\r", "\n"))
