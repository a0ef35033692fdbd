"""Compares results with what release 0.1.0 gave. The recorded values never change.

They are in tests/data/promises, and nothing in the project writes them. The record leads the
comparison, so a later release may add keys, columns and settings. A long array is recorded as its
`summary`.
"""

import json
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

RECORDS = Path(__file__).parents[1] / "data" / "promises"
FILES = RECORDS / "files"

# Numbers are recorded to ten digits, and without vector instructions they were up to 7e-10 off.
RELATIVE, ABSOLUTE = 3e-9, 1e-13

_GOLDEN = (math.sqrt(5) - 1) / 2


def load(name):
    return json.loads((RECORDS / f"{name}.json").read_text("utf-8"))


def entry_of(test):
    """A test's name, then those of its parameters that are text."""
    parameters = test.callspec.params.values() if hasattr(test, "callspec") else ()
    return ": ".join([test.originalname, *(each for each in parameters if isinstance(each, str))])


def summary(values):
    """A few figures that move if any value or its place does. Words count by first appearance."""
    array = np.asarray(values)
    flat, words = array.ravel(), {}
    if any(isinstance(value, str) for value in flat):
        flat, distinct = pd.factorize(flat)
        words = {"words": list(distinct)}
    flat = flat.astype(float)
    weights = np.arange(1, flat.size + 1) * _GOLDEN % 1
    finite = np.where(np.isfinite(flat), flat, 0)
    return {
        "shape": list(array.shape),
        **words,
        "picks": flat[(weights[:3] * flat.size).astype(int)].tolist(),
        "mean size": np.abs(finite).mean(),
        "weighted mean": (weights * finite).mean(),
    }


def differences(found, recorded, place="result"):
    """A line for each recorded value that `found` lacks or has otherwise."""
    if isinstance(recorded, dict):
        if "picks" in recorded:
            found = summary(found)
        for key, value in recorded.items():
            if isinstance(found, Mapping | pd.DataFrame) and key in found:
                yield from differences(found[key], value, f"{place}[{key!r}]")
            else:
                yield f"{place} has no {key!r}"
    elif isinstance(recorded, list):
        if np.iterable(found) and len(found) == len(recorded):
            for index, (item, value) in enumerate(zip(found, recorded, strict=True)):
                yield from differences(item, value, f"{place}[{index}]")
        else:
            yield f"{place} is {found!r}, and was {recorded!r}"
    elif not _same(found, recorded):
        yield f"{place} is {found!r}, and was {recorded!r}"


def _same(found, recorded):
    if isinstance(found, np.generic | np.ndarray) and found.ndim == 0:
        found = found.item()
    if isinstance(recorded, float) and isinstance(found, int | float):
        both_nan = math.isnan(found) and math.isnan(recorded)
        return both_nan or math.isclose(found, recorded, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return found == recorded
