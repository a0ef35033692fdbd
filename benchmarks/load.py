"""A class on loopback: `make load`, or `python -m benchmarks.load --users 30 --on embedded`.

Every user uploads a different file and opens the pages. Then all press "Run test" in the same
instant, and move a bandwidth slider while their tests wait and run. Like a browser, each fetches
its ladder once, and then sends nothing but a request for each view at a release. Every result is
compared with the library's for that user's data.
"""

import argparse
import json
import math
import statistics
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

import kcopula_core as kc
from benchmarks.deployments import KINDS, deployment
from kcopula_app.ui import text
from tests.dash_client import DashClient, text_of

PAIRS = 1_000
RESAMPLES = 999
DRAG_SECONDS = 5
SECONDS_TO_A_RELEASE = 1
PATIENCE_SECONDS = 300


@dataclass
class Student:
    seed: int
    client: DashClient
    slider_seconds: list[float] = field(default_factory=list)
    test_seconds: float = math.nan
    outcome: str = "no answer"
    shown: str = ""

    @property
    def pairs(self) -> np.ndarray:
        return kc.simulate("gumbel", 0.5, PAIRS, self.seed)

    def upload(self) -> None:
        rows = "".join(f"{x},{y}\n" for x, y in self.pairs)
        self.client.upload(f"river-{self.seed}.csv", f"peak,volume\n{rows}".encode())
        self.client.open("/test", f"?family=gumbel&n_resamples={RESAMPLES}")
        self.client.open("/bandwidth")
        for view in ("bandwidth-curves", "bandwidth-python"):
            self.client.view(view)
        ladder = self.client.view("bandwidth-live")[-1]["props"]["data"]["lls"]["ladder"]
        self.client.request("POST", ladder["url"], json=json.loads(ladder["request"]))

    def run_test(self) -> None:
        started = time.monotonic()
        for report in self.client.ask("test", "run"):
            if time.monotonic() - started > PATIENCE_SECONDS:
                return
            self.outcome = report["state"]
        if self.outcome == "done":
            self.shown = self.client.result("test", report)
        elif "queue is full" not in report["message"]:
            self.outcome = f"{self.outcome}: {report['message']}"
        self.test_seconds = time.monotonic() - started

    def drag(self, view: str) -> list[float]:
        started, latencies = time.monotonic(), []
        while (share := ((sent := time.monotonic()) - started) / DRAG_SECONDS) < 1:
            self.client.set({"bandwidth-bandwidth_lls.value": f"{0.02 + 0.3 * share:.4f}"})
            drawn = self.client.view(view)
            if drawn[0]["props"].get("className") == "failure":
                raise RuntimeError(text_of(drawn))
            latencies.append(time.monotonic() - sent)
            time.sleep(max(0, SECONDS_TO_A_RELEASE - latencies[-1]))
        return latencies

    def attend(self, bell: threading.Barrier) -> None:
        try:
            try:
                self.upload()
            finally:
                bell.wait()
            with ThreadPoolExecutor(2) as page:
                others = [page.submit(self.run_test), page.submit(self.drag, "bandwidth-python")]
                self.slider_seconds = self.drag("bandwidth-live")
                for other in others:
                    other.result()
        except Exception as error:
            self.outcome = f"error: {error!r}"

    def verdict(self) -> str:
        if self.outcome != "done":
            return self.outcome
        test = kc.goodness_of_fit(self.pairs, "gumbel", n_resamples=RESAMPLES, rng=1)
        figures = (text.number(test.statistic), f"p = {text.pvalue(test.pvalue)}")
        return "right" if all(figure in self.shown for figure in figures) else "WRONG"


def measure(kind: str, users: int) -> bool:
    """Print one row. True if everyone had the right result."""
    with deployment(kind) as running:
        web = running.web
        dependencies = DashClient(web.url).dependencies
        students = [
            Student(seed, DashClient(web.url, dependencies=dependencies)) for seed in range(users)
        ]
        bell = threading.Barrier(users)
        with ThreadPoolExecutor(users) as room:
            list(room.map(lambda student: student.attend(bell), students))
        memory = running.megabytes()

    verdicts = Counter(student.verdict() for student in students)
    slider = [seconds for student in students for seconds in student.slider_seconds] or [math.nan]
    tests = [s.test_seconds for s in students if s.outcome == "done"] or [math.nan]
    right, refused = verdicts.pop("right", 0), verdicts.pop("refused", 0)
    print(
        f"| {kind} | {users} | {right} | {refused} | {verdicts.total()} "
        f"| {statistics.median(slider):.2f} s | {np.quantile(slider, 0.95):.2f} s "
        f"| {max(tests):.1f} s | {memory:.0f} MB |",
        flush=True,
    )
    for fault, count in verdicts.items():
        print(f"{count} x {fault}", file=sys.stderr)
    return right == users


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, nargs="+", default=[30, 300])
    parser.add_argument("--on", nargs="+", choices=KINDS, default=KINDS)
    args = parser.parse_args()
    print(
        "| jobs | users | right results | refused | errors | release, median | release, 95% "
        "| slowest test | memory |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|"
    )
    passed = [measure(kind, users) for users in args.users for kind in args.on]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
