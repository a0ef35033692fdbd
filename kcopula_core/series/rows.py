"""The chosen rows of a file, each with its line and its time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted
from kcopula_core.tables.cells import Offsets
from kcopula_core.tables.values import dates
from kcopula_core.types import Floats, Integers, Mask


@dataclass(frozen=True)
class Series:
    """Complete rows of one or two columns."""

    file: str
    names: tuple[str, ...]
    values: Floats  # (rows, columns)
    lines: Offsets  # likewise: where each value stands in its file
    times: Floats | None
    n_summaries: int = 0  # the table's last rows, which sum up the others

    def take(self, rows: Integers | Mask) -> "Series":
        times = None if self.times is None else self.times[rows]
        return replace(self, values=self.values[rows], lines=self.lines[rows], times=times)


def copied_rows(series: Series, times: Floats) -> Mask:
    """Rows with the date and the value of an earlier row, as overlapping downloads leave them."""
    return pd.DataFrame({"time": times, "value": series.values[:, 0]}).duplicated().to_numpy()


def join(first: Series, second: Series) -> tuple[Series, list[str]]:
    """The dates that both have, oldest first. Neither may have a date twice."""
    both = (first, second)
    assert first.times is not None
    assert second.times is not None
    times = [first.times, second.times]
    days = [np.floor(each / dates.SECONDS_A_DAY) * dates.SECONDS_A_DAY for each in times]
    if all(np.unique(each).size == each.size for each in days):
        times = days  # daily rows match even if they were taken at different hours
    shared, *rows = np.intersect1d(times[0], times[1], assume_unique=True, return_indices=True)
    if not shared.size:
        spans = (
            f"{series.file} runs from {dates.format_time(t.min())} to {dates.format_time(t.max())}"
            for series, t in zip(both, times, strict=True)
        )
        raise InputError(f"The files share no date: {' and '.join(spans)}. Choose other files.")
    joined = replace(side_by_side(first.take(rows[0]), second.take(rows[1])), times=shared)
    note = (
        f"The files were joined on {counted(shared.size, 'shared date')}, from "
        f"{dates.format_time(shared[0])} to {dates.format_time(shared[-1])}."
    )
    unmatched = [
        f"{counted(len(series.values) - shared.size, 'row')} of {series.file} had no match."
        for series in both
        if len(series.values) > shared.size
    ]
    return joined, [" ".join([note, *unmatched])]


def side_by_side(first: Series, second: Series) -> Series:
    """Two columns of one length as a pair, whose names differ."""
    names = first.names + second.names
    if names[0] == names[1]:
        labels = [series.file.rsplit(".", 1)[0] for series in (first, second)]
        labels = labels if labels[0] != labels[1] else ["first file", "second file"]
        names = tuple(f"{names[0]} ({label})" for label in labels)
    values, lines = np.hstack([first.values, second.values]), np.hstack([first.lines, second.lines])
    return Series(f"{first.file} and {second.file}", names, values, lines, None)


def check_dates_differ(series: Series, remedy: str) -> None:
    assert series.times is not None
    order = np.argsort(series.times, kind="stable")
    repeats = np.flatnonzero(np.diff(series.times[order]) == 0)
    if repeats.size:
        one, other = order[repeats[0] : repeats[0] + 2]
        raise InputError(
            f"{series.file} has {dates.format_time(series.times[one])} twice, on lines "
            f"{series.lines[one, 0]} and {series.lines[other, 0]}, so it cannot be joined on "
            f"date. {remedy}"
        )
