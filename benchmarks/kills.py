"""Processes are killed during uploads and jobs: `python -m benchmarks.kills --kills 20`.

In each round users upload files and start tests, and one starts a study. At a random moment one
process gets SIGKILL, and is started again: the server or, on the cluster, the worker or Redis too.
Every job that was accepted must then give the library's result, with no further click. At the end
every confirmed upload is read again from its stored file, and the folder must hold no stray file.
"""

import argparse
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np
import requests
from scipy import stats

import kcopula_core as kc
from benchmarks.deployments import KINDS, Deployment, deployment
from kcopula_app.ui import text
from tests.dash_client import DashClient, text_of, until
from tests.deploy.support import redis_options_of_compose
from tests.processes import wait_for
from tests.stored_results import stray_files

SIZES = (1_000, 20_000, 400_000)
TESTED_UP_TO = 20_000
RESAMPLES = 499
MOST_SECONDS_TO_A_KILL = 4
PATIENCE_SECONDS = 120


@cache
def pairs(n: int) -> np.ndarray:
    return kc.simulate("gumbel", 0.5, n, rng=n)


@cache
def csv(n: int) -> bytes:
    return ("peak,volume\n" + "".join(f"{x},{y}\n" for x, y in pairs(n))).encode()


@cache
def right_figures(n: int) -> tuple[str, str]:
    test = kc.goodness_of_fit(pairs(n), "gumbel", n_resamples=RESAMPLES, rng=1)
    return text.number(test.statistic), f"p = {text.pvalue(test.pvalue)}"


@dataclass
class User:
    client: DashClient
    n: int  # 0 for the one who runs a study
    is_confirmed: bool = False
    panel: str = ""  # of the job that was accepted

    def act(self, seed: int) -> None:
        if self.n:
            self.client.upload("river.csv", csv(self.n))
            self.is_confirmed = True
        if self.n <= TESTED_UP_TO:
            panel = "test" if self.n else "lab"
            query = f"family=gumbel&n_resamples={RESAMPLES}" if self.n else f"seed={seed}"
            self.client.open(f"/{panel}", f"?{query}")
            if next(self.client.ask(panel, "run"))["subject"] == "run":
                self.panel = panel

    def has_right_result(self) -> bool:
        done = until(self.client.ask(self.panel, "retry"), "done", seconds=PATIENCE_SECONDS)
        shown = self.client.result(self.panel, done)
        return all(figure in shown for figure in (right_figures(self.n) if self.n else ["Answer."]))

    def has_whole_upload(self) -> bool:
        """Swapping the columns reads the file again."""
        change = {"change": {"in_use": True, "set": {"data-x": "volume"}}}
        answer = self.client.fire("data-request.data", change)["data-answer.data"]
        references = self.client.values["dataset.data"], answer["choices"]["reference"]
        tau = text.fixed(stats.kendalltau(*pairs(self.n).T).statistic)
        headers = (self.client.fire("dataset.data", one) for one in references)
        return references[0] != references[1] and all(
            f"n = {text.count(self.n)} · tau = {tau}" in text_of(header["current-data.children"])
            for header in headers
        )


def play_round(running: Deployment, victim: str, rng: np.random.Generator) -> list[User]:
    """Users keep coming until the kill."""
    users, killed = [], threading.Event()

    def keep_coming(n: int, seed: int) -> None:
        with suppress(requests.RequestException, KeyError):  # the answer to a kill is no answer
            while not killed.is_set():
                users.append(user := User(DashClient(running.web.url), n))
                user.act(seed + len(users))
                killed.wait(1 if n else MOST_SECONDS_TO_A_KILL)

    with ThreadPoolExecutor(len(SIZES) + 1) as room:
        coming = [room.submit(keep_coming, n, int(rng.integers(10**6))) for n in (0, *SIZES)]
        time.sleep(rng.uniform(0, MOST_SECONDS_TO_A_KILL))
        running.processes[victim].kill()
        killed.set()
        running.processes[victim].launch()
        for one in coming:
            one.result()
    running.web.wait_until(lambda: (running.web.health() or {}).get("status") == "ok")
    return users


def measure(kind: str, kills: int, seed: int) -> bool:
    """Print one row. True if nothing was lost or left behind."""
    rng, users, right = np.random.default_rng(seed), [], 0
    for n in SIZES:
        csv(n)
    with deployment(kind, *redis_options_of_compose()) as running:
        victims = rng.permutation(np.resize(list(running.processes), kills)).tolist()
        for victim in victims:
            users += (latest := play_round(running, victim, rng))
            right += sum(user.has_right_result() for user in latest if user.panel)
        confirmed = [user for user in users if user.is_confirmed]
        whole = sum(user.has_whole_upload() for user in confirmed)
        with suppress(AssertionError):
            wait_for(lambda: not stray_files(running.folder), PATIENCE_SECONDS)
        strays = len(stray_files(running.folder))
    jobs = sum(bool(user.panel) for user in users)
    cut_off = sum(user.n > 0 for user in users) - len(confirmed)
    killed = ", ".join(f"{name} {count}" for name, count in sorted(Counter(victims).items()))
    print(
        f"| {kind} | {killed} | {cut_off} | {whole} of {len(confirmed)} | {right} of {jobs} "
        f"| {strays} |",
        flush=True,
    )
    return (whole, right, strays) == (len(confirmed), jobs, 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--on", nargs="+", choices=KINDS, default=KINDS)
    args = parser.parse_args()
    print(
        "| jobs | kills | uploads cut off | confirmed uploads that are whole | right results "
        "| stray files |\n|---|---|--:|--:|--:|--:|"
    )
    passed = [measure(kind, args.kills, args.seed) for kind in args.on]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
