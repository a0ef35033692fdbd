"""Eight users open views of a million pairs beside a class: `python -m benchmarks.heavy_users`.

Each of 30 students has a file of 1,000 pairs, releases the bandwidth slider about every 3 s, and
runs a test about every 15 s. The class works alone, then beside the eight, then alone again. Each
of the eight has a different sample, reloads the page five times, and waits for all its views.
"""

import argparse
import itertools
import json
import sys
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.deployments import KINDS, Deployment, deployment
from benchmarks.load import Student
from tests.dash_client import DashClient, text_of, until

STUDENTS, HEAVY_USERS, RELOADS = 30, 8, 5
ALONE_SECONDS = 20
SECONDS_TO_A_RELEASE, SECONDS_TO_A_TEST = 3, 15
MOST_SLOWDOWN, MOST_HEALTH_SECONDS, MOST_MEGABYTES = 2, 1, 2000

MILLION = "?data=simulated&data_n=1000000&data_seed={seed}"
LINKS = [
    ("/bandwidth", f"{MILLION}&method=ll,lls,mr,mrs,t,se"),
    ("/compare", f"{MILLION}&v=2"),
    ("/compare", MILLION),
    ("/", f"{MILLION}&v=2"),
]


class Lesson:
    """Notes how long everything takes, under the phase in which it began."""

    def __init__(self) -> None:
        self.phase = "alone"
        self.figures: dict[tuple[str, str], list[float]] = defaultdict(list)
        self.over = threading.Event()

    def repeat(self, name: str, action, seconds: float, seed: int) -> None:
        rng = np.random.default_rng([seed, len(name)])
        pause = rng.uniform(0, seconds)
        while not self.over.wait(pause):
            phase, started = self.phase, time.monotonic()
            figure = action(rng)
            self.figures[name, phase].append(figure or time.monotonic() - started)
            pause = seconds * rng.uniform(0.5, 1.5)


def drawn(client: DashClient, view: str) -> list:
    cards = client.view(view)
    if cards and cards[0]["props"].get("className") == "failure":
        raise RuntimeError(text_of(cards))
    return cards


def release(client: DashClient, rng: np.random.Generator) -> None:
    client.set({"bandwidth-bandwidth_lls.value": f"{rng.uniform(0.02, 0.3):.4f}"})
    drawn(client, "bandwidth-live")


def run_test(client: DashClient, rng: np.random.Generator) -> None:
    client.set({"test-seed.value": int(rng.integers(10**6))})
    client.result("test", until(client.ask("test", "run"), "done"))


def open_heavy_page(client: DashClient, path: str, search: str) -> float:
    """The seconds until every view is drawn. Bandwidth then fetches a ladder, as a browser does."""
    started = time.monotonic()
    client.open(path, search)
    for _ in range(RELOADS):
        for view in client.views():
            client.send("POST", "/_dash-update-component", json=client.view_body(view))
        time.sleep(1)
    with ThreadPoolExecutor() as page:
        header = page.submit(client.fire, "dataset.data", client.values["dataset.data"])
        cards = dict(
            zip(views := client.views(), page.map(lambda v: drawn(client, v), views), strict=True)
        )
        assert "n = 1,000,000" in text_of(header.result()["current-data.children"])
    seconds = time.monotonic() - started
    if path == "/bandwidth":
        ladder = cards["bandwidth-live"][-1]["props"]["data"]["lls"]["ladder"]
        client.request("POST", ladder["url"], json=json.loads(ladder["request"]))
    return seconds


def play(running: Deployment) -> tuple[Lesson, list[float]]:
    url, lesson = running.web.url, Lesson()
    students = [Student(seed, DashClient(url)) for seed in range(STUDENTS)]
    for student in students:
        student.upload()
    heavy = [DashClient(url) for _ in range(HEAVY_USERS)]
    chores = [
        ("health", lambda _: running.web.health() and None, 0.25, 0),
        ("memory", lambda _: running.megabytes(), 0.5, 0),
    ]
    for one in students:
        chores += [
            ("release", lambda rng, c=one.client: release(c, rng), SECONDS_TO_A_RELEASE, one.seed),
            ("test", lambda rng, c=one.client: run_test(c, rng), SECONDS_TO_A_TEST, one.seed),
        ]
    with ThreadPoolExecutor(len(chores) + HEAVY_USERS) as room:
        working = [room.submit(lesson.repeat, *chore) for chore in chores]
        try:
            time.sleep(ALONE_SECONDS)
            lesson.phase = "beside"
            opening = [
                room.submit(open_heavy_page, client, path, search.format(seed=seed))
                for seed, (client, (path, search)) in enumerate(zip(heavy, itertools.cycle(LINKS)))
            ]
            waits = [one.result() for one in opening]
            lesson.phase = "alone"
            time.sleep(ALONE_SECONDS)
        finally:
            lesson.over.set()
        for one in working:
            one.result()
    return lesson, waits


def measure(kind: str) -> bool:
    """Print one row. True if it is within the limits."""
    with deployment(kind) as running:
        lesson, waits = play(running)
    cells, slowdowns = [], []
    for name, share in (("release", 0.5), ("release", 0.95), ("test", 0.5)):
        alone, beside = (np.quantile(lesson.figures[name, p], share) for p in ("alone", "beside"))
        cells.append(f"{alone:.3f} s, {beside:.3f} s")
        slowdowns.append(beside / alone)
    health, memory = (max(lesson.figures[name, "beside"]) for name in ("health", "memory"))
    print(
        f"| {kind} | {' | '.join(cells)} | {health:.2f} s | {memory:,.0f} MB "
        f"| {min(waits):.0f} to {max(waits):.0f} s |",
        flush=True,
    )
    return (
        max(slowdowns) <= MOST_SLOWDOWN and health < MOST_HEALTH_SECONDS and memory < MOST_MEGABYTES
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--on", nargs="+", choices=KINDS, default=KINDS)
    kinds = parser.parse_args().on
    print(
        "The class's times are alone, and then beside the eight.\n\n| jobs | release, median "
        "| release, 95% | test, median | slowest /healthz | most memory | the eight wait |\n"
        "|---|--:|--:|--:|--:|--:|--:|"
    )
    passed = [measure(kind) for kind in kinds]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
