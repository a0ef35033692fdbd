"""Each costly request's estimate, against its real processor time and memory. It needs Linux.

    python -m benchmarks.view_costs [--seed 1] [--most-pairs 1000000] [--kinds ladder,report]

Every request is made cold: no data are held, and no result is cached. The seed chooses the sizes,
ties, families, estimators and questions, so another seed gives fresh cases.
"""

import argparse
import base64
import contextlib
import gc
import io
import json
import os
import random
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import numpy as np
import pandas as pd

_FOLDER = tempfile.TemporaryDirectory(prefix="kcopula-costs-", ignore_cleanup_errors=True)
os.environ["KCOPULA_DATA_DIR"] = _FOLDER.name  # the dashboard reads its settings on import

import kcopula_core as kc  # noqa: E402
from benchmarks.measuring import reset_peak, status_bytes  # noqa: E402
from kcopula_app.server.jobs import Cost  # noqa: E402
from kcopula_app.server.users import current_user  # noqa: E402
from kcopula_core.warmup import warm_up  # noqa: E402
from tests.app.estimates import LocalClient, forget_results, listening  # noqa: E402
from tests.dash_client import until  # noqa: E402

# The band, of real over estimated. It holds where either is above the noticeable amount.
LEAST_TIME, MOST_TIME, NOTICEABLE_SECONDS = 0.25, 2.0, 0.3
MOST_MEMORY, NOTICEABLE_BYTES = 1.5, 50e6

_LONGEST_SECONDS = 30  # a request that is estimated to take longer is left out
_MOST_TESTED_PAIRS = 10_000  # up to here, results of jobs are fetched and shown too
_FAMILIES = ["clayton", "gumbel", "frank", "normal", "student", "bb1", "bb7", "tawn-x", "joe"]
_TAUS = [0.2, 0.5, 0.7, 0.85]
_SMOOTHED = ["ll", "lls", "mr", "t", "se", "tll"]
_SHAPES: dict[str, Callable[[Any], Any]] = {
    "rounded": lambda pairs: pairs.round(1),
    "half zeros": lambda pairs: pairs.clip(0).round(4),
    "five values": lambda pairs: pairs.round().clip(-2, 2),
    "untied": lambda pairs: pairs.round(9),
}


class TooLong(BaseException):
    pass


@dataclass
class Timing:
    kind: str
    case: str
    estimate: Cost
    real: Cost
    unbroken: float  # the most seconds between two checkpoints

    @property
    def time_ratio(self) -> float | None:
        is_noticeable = max(self.real.seconds, self.estimate.seconds) > NOTICEABLE_SECONDS
        return self.real.seconds / max(self.estimate.seconds, 1e-3) if is_noticeable else None

    @property
    def memory_ratio(self) -> float | None:
        is_noticeable = self.real.bytes > NOTICEABLE_BYTES
        return self.real.bytes / max(self.estimate.bytes, 1) if is_noticeable else None

    @property
    def is_outside(self) -> bool:
        in_time = LEAST_TIME <= (self.time_ratio or 1) <= MOST_TIME
        return not in_time or (self.memory_ratio or 1) > MOST_MEMORY

    def __str__(self) -> str:
        return (
            f"{'!' if self.is_outside else ' '} {self.kind:17} "
            f"{self.estimate.seconds:6.2f} {self.real.seconds:6.2f} s "
            f"{self.estimate.bytes / 1e6:5.0f} {self.real.bytes / 1e6:5.0f} MB "
            f"{self.unbroken:5.2f} s  {self.case}"
        )


def processor_seconds() -> float:
    """With that of the child processes, which read workbooks."""
    return time.process_time() + os.times().children_user + os.times().children_system


class Visitor:
    """Makes requests on one data set after another, and times each."""

    def __init__(self, seed: int, kinds: list[str] | None) -> None:
        self.client, self.random, self.kinds = LocalClient(), random.Random(seed), kinds
        self.timings: list[Timing] = []
        self.n_left_out = 0
        self._users: set[str] = set()
        self._data = self._case = ""

    def time(self, kind: str, request: Callable[[], object], is_needed: bool = False) -> None:
        if self.kinds and not is_needed and not any(part in kind for part in self.kinds):
            return
        costs, marks = list[Cost](), list[float]()

        def expect(cost: Cost, shared: bool = False) -> None:
            self._users.add(current_user())
            costs.append(cost)
            if cost.seconds > _LONGEST_SECONDS:
                raise TooLong
            mark()

        def mark(*_progress: object) -> None:
            marks.append(processor_seconds())

        forget_results(*self._users)
        gc.collect()
        reset_peak()
        before = status_bytes("VmRSS")
        with listening(expect=expect, checkpoint=mark):
            try:
                mark()
                answer = request()
                mark()
            except TooLong:
                self.n_left_out += 1
                return
        if isinstance(answer, list) and '"failure"' in json.dumps(answer[:1]):
            return  # it was refused, as a chart of four pairs may be
        real = Cost(marks[-1] - marks[0], status_bytes("VmHWM") - before)
        case = f"{self._data} {self._case}"
        self.timings.append(Timing(kind, case, sum(costs, Cost()), real, max(np.diff(marks))))
        print(self.timings[-1], flush=True)

    def open(self, path: str, **settings: object) -> None:
        self._case = " ".join(map(str, settings.values()))
        self.client.open(path, "?" + urlencode({"v": 2, **settings}))

    def view(self, kind: str, name: str) -> None:
        self.time(kind, lambda: self.client.view(name))

    def press(self, kind: str, button: str) -> None:
        def download() -> object:
            answer = self.client.fire(f"{button}.n_clicks", 1)
            return [{"failure": 1}] if "app-notice.children" in answer else None

        self.time(kind, download)

    def change(self, kind: str, **change: object) -> None:
        def send() -> None:
            last = self.client.values.get("data-answer.data", {})
            request = {"change": change, "choices": last.get("choices")}
            answer = self.client.fire("data-request.data", request)["data-answer.data"]
            self.client.set({"dataset.data": answer["choices"]["reference"]})

        self.time(kind, send, is_needed=True)

    def simulate(self, n: int) -> None:
        family, tau = self.random.choice(_FAMILIES), self.random.choice(_TAUS)
        settings = {"family": family, "tau": tau, "n": n, "seed": self.random.randrange(1000)}
        reference = {f"data_{name}": str(value) for name, value in settings.items()}
        self.client.set({"dataset.data": {"data": "simulated", **reference}})
        self._data = f"{n} of {family} {tau}:"

    def upload(self, n: int, shape: str, is_dated: bool = False, suffix: str = "csv") -> None:
        family, seed = self.random.choice(_FAMILIES), self.random.randrange(1000)
        pairs = _SHAPES[shape](kc.simulate(family, self.random.choice(_TAUS), n, seed, "normal"))
        if n == 4:
            pairs = np.array([[0, 0], [0, 1], [1, 1], [2, 1]])
        frame, file = pd.DataFrame(pairs, columns=["a", "b"]), io.BytesIO()
        if is_dated:
            dates = pd.date_range("1900-01-01", periods=n, freq="h" if n > 40_000 else "D")
            frame.insert(0, "date", dates)
        (frame.to_csv if suffix == "csv" else frame.to_excel)(file, index=False)
        contents = f"data:;base64,{base64.b64encode(file.getvalue()).decode()}"
        self._data, self._case = f"{n} {shape}{', dated' * is_dated}:", suffix
        self.change("Data: read a file", files=[{"name": f"{seed}.{suffix}", "contents": contents}])
        self.change("Data: a change", set={"data-x": "b"})

    def fit(self) -> dict[str, str]:
        family = self.random.choice(["best", "best", "best", *_FAMILIES])
        return {"family": family, "fit": self.random.choice(["likelihood"] * 3 + ["tau"])}

    def see_data(self) -> None:
        self.open("/")
        self.view("Data: overview", "data-main")
        self.client.view("data-main")
        self.time("CSV file", lambda: self.client.download("data-main", "pairs"))

    def take_steps(self) -> None:
        for step in "annual-maxima", "peaks-over-threshold", "filter-volatility", "none":
            self._case = step
            self.change("Data: a change", set={"data-step": step})
            self.view("Data: overview", "data-main")

    def compare(self) -> None:
        pick = self.random.choice
        methods = self.random.sample([*_SMOOTHED, "e", "beta"], pick([1, 3, 8]))
        view = pick([{"view": "differences"}, {"view": "density"}, {"view": "surfaces"}])
        sliced = pick(["lls", "beta", "tll"])
        self.open("/compare", **self.fit(), **view, method=",".join(methods), slice_method=sliced)
        for name in "main", "misses", "band":
            self.view(f"Compare: {name}", f"compare-{name}")
        self.view("Python", "compare-python")

    def move_bandwidth(self) -> None:
        pick = self.random.choice
        method, view = pick(_SMOOTHED), pick(["density", "contours", "differences", "samples"])
        chosen = {"reference": pick(["true", "fit"]), "margins": pick(["ranks"] * 4 + ["kernel"])}
        own = {"method": method, "view": view, **chosen, **self.fit()}
        self.open("/bandwidth", **own, **{f"bandwidth_{method}": pick(["auto", 0.01, 0.3])})
        self.view("Bandwidth: live", "bandwidth-live")
        self.view("Bandwidth: curves", "bandwidth-curves")
        in_use = (self.client.view("bandwidth-live") or [{"props": {}}])[-1]["props"].get("data")
        if in_use:
            wanted = json.loads(in_use[method]["ladder"]["request"])
            self.time("Ladder", lambda: self.client.request("POST", "/_ladder", json=wanted))

    def test(self, n: int) -> None:
        self.open("/test", **self.fit(), method=self.random.choice(["lls", "beta"]), n_resamples=99)
        self.view("Test: views", "test-best")
        self.view("Test: views", "test-map")
        self.press("Report", "test-report-button")
        if n <= _MOST_TESTED_PAIRS:
            report = until(self.client.ask("test", "run"), "done", seconds=300)
            self.time("Test: views", lambda: self.client.result("test", report))

    def apply(self, n: int) -> None:
        pick = self.random.choice
        for question in self.random.sample(["joint", "design", "given", "total", "by-family"], 3):
            dependence, marginal = pick(["family"] * 3 + ["tll"]), pick(["auto", "auto", "gev"])
            own = {"dependence": dependence, "marginal_x": marginal, "events_per_year": 10}
            scenarios = pick([10_000, 10_000, 100_000, 1_000_000])
            self.open("/apply", question=question, **self.fit(), **own, n_scenarios=scenarios)
            if n <= _MOST_TESTED_PAIRS and "interval-job" in str(self.client.view("apply-main")):
                self._finish_interval()
            self.view(f"Apply: {question}", "apply-main")
        self.view("Python", "apply-python")
        self.press("Scenarios", "apply-scenarios")
        self.press("Report", "apply-report-button")

    def _finish_interval(self) -> None:
        self.client._mount(self.client.values["apply-main.children"])
        until(self.client.ask("interval", "run"), "done", seconds=300)

    def warm_up(self) -> None:
        """The first use of some steps imports a part of SciPy, which takes a second."""
        with contextlib.redirect_stdout(io.StringIO()):
            self.upload(20_000, "untied", is_dated=True)
            self.take_steps()
            self.visit_every_page(20_000)
        self.timings.clear()

    def visit_every_page(self, n: int) -> None:
        self.see_data()
        self.compare()
        self.move_bandwidth()
        self.test(n)
        self.apply(n)


def sizes(seed: int, most: int) -> Iterator[int]:
    jitter = random.Random(seed)
    between = (round(n * jitter.uniform(0.6, 1.6)) for n in (150, 1000, 5000, 30_000, 150_000))
    return (n for n in (4, *between, 1_000_000) if n <= most)


def summary(timings: list[Timing]) -> str:
    def span(ratios: list[float]) -> str:
        return f"{min(ratios):.2f} to {max(ratios):.2f}" if ratios else "–"

    lines = [
        "| request | cases | longest, s | time, real over estimated | memory, real over estimated "
        "| longest without a checkpoint, s |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for kind in sorted({one.kind for one in timings}):
        own = [one for one in timings if one.kind == kind]
        times = [one.time_ratio for one in own if one.time_ratio]
        memory = [one.memory_ratio for one in own if one.memory_ratio]
        lines.append(
            f"| {kind} | {len(own)} | {max(one.real.seconds for one in own):.1f} | {span(times)} "
            f"| {span(memory)} | {max(one.unbroken for one in own):.1f} |"
        )
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--most-pairs", type=int, default=1_000_000)
    parser.add_argument("--kinds", type=lambda text: text.split(","), help="parts of their names")
    arguments = parser.parse_args()
    warm_up()
    visitor = Visitor(arguments.seed, arguments.kinds)
    visitor.warm_up()
    gc.freeze()  # or each collection would walk through every module
    print(f"  {'request':17} estimated and real time, and memory; longest without a checkpoint")
    for n in sizes(arguments.seed, arguments.most_pairs):
        visitor.simulate(n)
        visitor.visit_every_page(n)
        is_dated = n > 20_000
        if n > 1000:
            visitor.upload(min(n, 100_000), "untied", suffix="xlsx")
        if is_dated:
            visitor.upload(n, "untied", is_dated)
            visitor.take_steps()
        visitor.upload(n, visitor.random.choice(list(_SHAPES)[:-1]), is_dated)
        visitor.visit_every_page(n)
    n_outside = sum(one.is_outside for one in visitor.timings)
    print(f"\n{summary(visitor.timings)}\n")
    print(
        f"{n_outside} of {len(visitor.timings)} lie outside the band: {LEAST_TIME:g} to "
        f"{MOST_TIME:g} for times above {NOTICEABLE_SECONDS:g} s, and up to {MOST_MEMORY:g} for "
        f"memory above {NOTICEABLE_BYTES / 1e6:g} MB. {visitor.n_left_out} were not run, as "
        f"their estimates pass {_LONGEST_SECONDS} s."
    )
    return 1 if n_outside else 0


if __name__ == "__main__":
    sys.exit(main())
