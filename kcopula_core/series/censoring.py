"""A column that flags values as capped, such as claims at a policy's limit."""

import re
from collections.abc import Sequence

import numpy as np

from kcopula_core.support.phrases import counted, quoted
from kcopula_core.tables.table import Table

_FLAG_NAME = re.compile(r"(?<!un)(?<!not.)(censor|zensiert|capped|saturat|at.?limit)|\bcens\b")
_YES = {"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "*", ">", "censored", "capped", "right"}
_MOST_WORDS = 3  # such as yes, no and nothing


def censoring_warnings(table: Table, positions: Sequence[int]) -> list[str]:
    found = []
    for position, name in enumerate(table.header.names):
        if position not in positions and _FLAG_NAME.search(name.lower().replace("_", " ")):
            words, counts = np.unique(table.cells(position).texts, return_counts=True)
            flagged = int(counts[[word.strip().lower() in _YES for word in words]].sum())
            if flagged and words.size <= _MOST_WORDS:
                found.append(
                    f"The column {quoted(name)} flags {counted(flagged, 'row')}, so the upper "
                    "tail is understated if their values were capped. They are used as they stand."
                )
    return found
