"""The steps to events: their time at a million rows, and what they leave of serial dependence."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

import kcopula_core as kc
from benchmarks.timing import best_of
from kcopula_core.series.cautions import order_of

ROWS = 1_000_000
RUNS = 1000
RECORDS = {
    "10 years, daily": ("D", 3653),
    "40 years, daily": ("D", 14610),
    "10 years, hourly": ("h", 87672),
}


def with_dates(path: Path) -> kc.Pair:
    """A pair reads its dates when they are first used."""
    pair = kc.read_pair(path)
    assert pair.events_per_year
    return pair


def by_pandas(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[table.groupby(table["time"].dt.year)["wave"].idxmax()]


def times() -> None:
    pushes = kc.simulate("gumbel", 0.5, ROWS, rng=1, margins="exponential")
    table = pd.DataFrame(signal.lfilter([1], [1, -0.9], pushes, axis=0), columns=["wave", "surge"])
    table.insert(0, "time", np.datetime64("1900-01-01T00:00:00") + 3600 * np.arange(ROWS))
    with tempfile.TemporaryDirectory() as folder:
        table.round({"wave": 2, "surge": 2}).to_csv(path := Path(folder) / "hours.csv", index=False)
        pair = with_dates(path)
        peaks = partial(kc.peaks_over_threshold, pair, window_days=1)
        work = {
            "reading, with the dates": partial(with_dates, path),
            "reading the values alone": partial(kc.read_pair, path),
            "pandas.read_csv, with the dates": partial(pd.read_csv, path, parse_dates=["time"]),
            "annual maxima": partial(kc.annual_maxima, pair, window_days=1),
            "annual maxima by pandas, no window": partial(by_pandas, table),
            "peaks, automatic": peaks,
            "peaks over the 0.9 quantile": partial(peaks, quantile=0.9, separation_days=1),
        }
        seconds = {name: best_of(5, call) for name, call in work.items()}
    print("CPU time, best of 5, and its ratio to the first row. The target is below 1.\n")
    for name, taken in seconds.items():
        print(f"{name:36}{taken * 1e3:6.0f} ms{taken / next(iter(seconds.values())):7.2f}")


def persistent_record(unit: str, n: int, family: str, seed: int) -> kc.Pair:
    pushes = kc.simulate(family, 0.5 * (family != "independence"), n, rng=seed, margins="normal")
    values = signal.lfilter([1], [1, -0.9], pushes, axis=0)
    return kc.Pair.of(values, "xy", times=np.datetime64("1980-01-01", unit) + np.arange(n))


def what_remains() -> None:
    """Only independent columns give events whose true copula is known, so the test uses those."""
    print(f"\nPercentage of {RUNS} records with lag-one correlation 0.9.\n")
    print(f"{'':42}{'serial warning':>15}{'true copula rejected':>22}")
    steps = {
        "the first 1,000 rows": lambda pair: pair.step(pair.values[:1000], times=None),
        "annual maxima": kc.annual_maxima,
        "peaks over a threshold": kc.peaks_over_threshold,
    }
    for record, (unit, n) in RECORDS.items():
        counts = {name: np.zeros(2) for name in steps}
        for seed in range(RUNS):
            joined, apart = (
                persistent_record(unit, n, f, seed) for f in ("gumbel", "independence")
            )
            for name, step in steps.items():
                warns = any(order_of(column).is_dependent for column in step(joined).values.T)
                test = kc.goodness_of_fit(step(apart), "independence", n_resamples=199, rng=seed)
                counts[name] += warns, test.rejected
        for name, (warned, rejected) in counts.items():
            print(f"{record:18}{name:24}{100 * warned / RUNS:15.1f}{100 * rejected / RUNS:22.1f}")


def main() -> None:
    times()
    what_remains()


if __name__ == "__main__":
    main()
