"""How near a ladder's readouts and pictures are to the exact ones: `python -m benchmarks.ladders`.

Each row has the worst case over all estimators that have a bandwidth, and over the slider's stops.
"""

import os
import tempfile
import time

import numpy as np

import kcopula_core as kc

# The application reads this when it is imported, and must leave the real data folder alone.
os.environ["KCOPULA_DATA_DIR"] = (FOLDER := tempfile.TemporaryDirectory()).name

from kcopula_app import datasets
from kcopula_app.features.bandwidth import ladder
from kcopula_app.features.bandwidth.sliders import SMOOTHED
from kcopula_app.features.bandwidth.smoothing import Smoothing
from kcopula_app.features.compare.reference import chosen_reference
from kcopula_app.server.users import acting_as

SETTINGS = {"family": "gumbel", "flip": "none", "df": 4, "fit": "tau", "reference": "fit"}
SETTINGS |= {"view": "differences", "slice": "diagonal"}
TIES = {"none": lambda x: x, "rounded": np.round, "60% zeros": lambda x: np.maximum(x - 0.25, 0)}
# Each size, and which stops are checked: all, or every third.
SIZES = {10: 1, 150: 1, 1_000: 1, 10_000: 1, 100_000: 3}


def worst_case(one: Smoothing, every: int) -> list[float]:
    """The errors of KS, of CM and of the map, in percent; the ladder's seconds and kilobytes."""
    start = time.perf_counter()
    packed = ladder.packed_ladder(one)
    seconds = time.perf_counter() - start
    header, layers = ladder.ladder_parts(one)
    rungs, errors = np.log(header["rungs"]), []
    for h, texts in [*zip(header["stops"], header["texts"], strict=True)][::every]:
        exact = one.at(h).measure_once()
        ks, cm = exact.distances.ks, exact.distances.cm
        shares = [np.interp(np.log(h), rungs, unit) for unit in np.eye(len(rungs))]
        miss = np.abs(np.tensordot(shares, layers["picture"], 1).T - exact.gaps).max()
        shown = [float(texts[name].replace(",", "")) for name in ("KS", "CM")]
        errors.append([shown[0] / ks - 1, shown[1] / cm - 1, miss / ks])
    return [*100 * np.abs(errors).max(axis=0), seconds, len(packed) / 1000]


def main() -> None:
    print("| pairs | ties | KS | CM | map, of its largest gap | server's time | size |")
    print("|--:|---|--:|--:|--:|--:|--:|")
    for n, every in SIZES.items():
        for ties, tie in TIES.items():
            values = tie(kc.simulate("gumbel", 0.5, n, rng=3, margins="normal"))
            data = datasets.load(datasets.save_upload(values, name="", columns="xy", python=""))
            reference = chosen_reference(data, SETTINGS)
            chosen = (Smoothing(data, reference, SETTINGS, method, {}) for method in SMOOTHED)
            ks, cm, picture, seconds, size = np.max([worst_case(one, every) for one in chosen], 0)
            print(
                f"| {n:,} | {ties} | {ks:.2f}% | {cm:.2f}% | {picture:.1f}% | {seconds:.2f} s "
                f"| {size:.0f} KB |",
                flush=True,
            )


if __name__ == "__main__":
    with FOLDER, acting_as("benchmark"):
        main()
