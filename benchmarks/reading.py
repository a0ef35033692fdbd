"""Time `read_pair`, told nothing, against `pandas.read_csv`, given the right options."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import best_of
from kcopula_core import read_pair

MEGABYTE = 1_000_000
REPEATS = 5


def make_tables(n: int) -> dict[str, tuple[pd.DataFrame, dict[str, Any]]]:
    generator = np.random.default_rng(1)
    pair = pd.DataFrame(generator.lognormal(5, 1, (n, 2)), columns=["peak", "volume"])
    dated = pair.round(2)
    dated.insert(0, "time", pd.date_range("1990-01-01", periods=n, freq="h"))
    dated.insert(1, "site", generator.choice(["Upper weir", "Mill, north", "Ford"], n))
    labelled = pair.round(2)
    labelled.insert(0, "claim", [f"C{code:x}" for code in generator.integers(2**60, size=n)])
    wide = pd.DataFrame(generator.normal(size=(n // 1000, 2000)).round(4)).add_prefix("gauge ")
    return {
        "2 columns, 2 decimals": (pair.round(2), {}),
        "2 columns, 17 digits": (pair, {}),
        "times and quoted text": (dated, {}),
        "semicolons, decimal commas": (dated, {"sep": ";", "decimal": ","}),
        "spaces": (pair.round(4), {"sep": " "}),
        "a different label in each row": (labelled, {}),
        "2,000 columns": (wide, {}),
    }


def main() -> None:
    print(f"CPU time, best of {REPEATS}. The target is a ratio of at most 3 at 10 MB.\n")
    print(f"{'file':31}{'pandas':>9}{'kcopula':>9}{'ratio':>7}{'10 MB / 2.5 MB':>16}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, (frame, options) in make_tables(800_000).items():
            content = frame.to_csv(index=False, **options).encode()
            ours = []
            for size in (2.5 * MEGABYTE, 10 * MEGABYTE):
                path.write_bytes(content[: content.rindex(b"\n", 0, int(size)) + 1])
                ours.append(best_of(REPEATS, partial(read_pair, path)))
            theirs = best_of(REPEATS, partial(pd.read_csv, path, **options))
            print(
                f"{name:31}{theirs * 1e3:6.0f} ms{ours[1] * 1e3:6.0f} ms"
                f"{ours[1] / theirs:7.1f}{ours[1] / ours[0]:16.1f}"
            )


if __name__ == "__main__":
    main()
