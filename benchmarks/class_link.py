"""A class opens one link: `python -m benchmarks.class_link --students 300 --seconds 30`.

Chromium opens the link once, with its scripts cached, and every request that reaches the server is
recorded. Each student then sends just those, with a cookie of their own, to a server that has never
seen the link. A request waits for those that had been answered when Chromium sent it. The time that
a browser spends on its own scripts is not played, so requests follow each other at once.
"""

import argparse
import asyncio
import hashlib
import re
import sys
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import partial
from urllib.parse import urlsplit

import numpy as np

from benchmarks.browsers import require_chromium
from tests.browser.helpers import chromium, visit
from tests.processes import dashboard

LINK = "/bandwidth?v=2&data=simulated&data_family=clayton&data_tau=0.5&data_n=150&data_seed=11"
TARGET_SECONDS = 2
CONNECTIONS = 6  # that a browser opens to one host
PATIENCE_SECONDS = 60
# Events, what each tells, and its field of `Sent`. A cached answer has no "extra" events.
DETAILS = [
    ("requestWillBeSentExtraInfo", "headers", "headers"),
    ("responseReceivedExtraInfo", "statusCode", "status"),
    ("loadingFinished", "timestamp", "end"),
]


@dataclass
class Sent:
    """A request as Chromium sent it, and the status of its answer."""

    method: str
    path: str
    body: bytes
    start: float
    end: float = float("inf")
    headers: dict[str, str] | None = None
    status: int = 0

    @property
    def is_awaited(self) -> bool:
        """Whether its answer is the picture or the ladder."""
        return self.path.endswith("/_ladder") or b"bandwidth-live.children" in self.body


def record(url: str, link: str) -> list[Sent]:
    requests: dict[str, Sent] = {}
    details: dict[str, dict] = defaultdict(dict)

    def note(event) -> None:
        request, address = event["request"], urlsplit(event["request"]["url"])
        path = address.path + (f"?{address.query}" if address.query else "")
        body = request.get("postData", "").encode()
        requests[event["requestId"]] = Sent(request["method"], path, body, event["timestamp"])

    def note_detail(name: str, field: str, event) -> None:
        details[event["requestId"]][field] = event[name]

    with chromium() as browser, browser.new_context(base_url=url) as student:
        visit(student.new_page(), link)
        student.clear_cookies()
        page = student.new_page()
        network = student.new_cdp_session(page)
        network.on("Network.requestWillBeSent", note)
        for kind, name, field in DETAILS:
            network.on(f"Network.{kind}", partial(note_detail, name, field))
        network.send("Network.enable")
        visit(page, link)
    completed = (replace(one, **details[key]) for key, one in requests.items())
    return [one for one in completed if one.status]


class Student:
    """A browser's connections and cookie. It only reads its answers, to leave the cores free."""

    def __init__(self, url: str) -> None:
        self.address, self.cookie = urlsplit(url), None
        self.idle, self.free = [], asyncio.Semaphore(CONNECTIONS)
        self.answers, self.size = set(), 0

    async def open(self, recorded: list[Sent]) -> float:
        """The seconds until the picture and the ladder have both arrived."""
        start, tasks = time.perf_counter(), []

        async def play(one: Sent, earlier: list) -> float:
            await asyncio.gather(*earlier)
            async with self.free:
                await self.send(one)
            return time.perf_counter() - start if one.is_awaited else 0

        for one in recorded:
            earlier = [task for end, task in tasks if end <= one.start]
            tasks.append((one.end, asyncio.create_task(play(one, earlier))))
        return max(await asyncio.gather(*(task for _, task in tasks)))

    async def send(self, one: Sent) -> None:
        place = self.address.hostname, self.address.port
        while self.idle and self.idle[-1][0].at_eof():  # a full server closes idle connections
            self.idle.pop()[1].close()
        reader, writer = self.idle.pop() if self.idle else await asyncio.open_connection(*place)
        headers = one.headers | {"Host": self.address.netloc, "Cookie": self.cookie}
        lines = [f"{name}: {value}" for name, value in headers.items() if value]
        head = "\r\n".join([f"{one.method} {one.path} HTTP/1.1", *lines, "", ""])
        writer.write(head.encode() + one.body)
        head = (await reader.readuntil(b"\r\n\r\n")).decode()
        status, length = int(head.split()[1]), re.search(r"(?i)content-length: (\d+)", head)
        body = await reader.readexactly(int(length[1]) if length and status != 304 else 0)
        if re.search(r"(?i)connection: close", head):
            writer.close()
        else:
            self.idle.append((reader, writer))
        if cookie := re.search(r"(?i)set-cookie: ([^;]+)", head):
            self.cookie = cookie[1]
        if status != one.status or b'"className":"failure"' in body:
            raise RuntimeError(f"{one.path.partition('?')[0]} gave {status}")
        self.size += len(body)
        if one.is_awaited:
            self.answers.add(hashlib.sha1(body).digest())


async def attend(recorded: list[Sent], students: list[Student], seconds: float) -> list:
    async def arrive(student: Student, delay: float) -> float:
        await asyncio.sleep(delay)
        return await asyncio.wait_for(student.open(recorded), PATIENCE_SECONDS)

    delays = np.random.default_rng(1).uniform(0, seconds, len(students))
    return await asyncio.gather(*map(arrive, students, delays), return_exceptions=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--link", default=LINK)
    arguments = parser.parse_args()
    require_chromium()

    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as web:
        recorded = record(web.url, arguments.link)
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as web:
        students = [Student(web.url) for _ in range(arguments.students)]
        outcomes = asyncio.run(attend(recorded, students, arguments.seconds))

    times = np.array([np.inf if isinstance(one, BaseException) else one for one in outcomes])
    errors = Counter(repr(one) for one in outcomes if isinstance(one, BaseException))
    if len({frozenset(one.answers) for one in students}) > 1:
        errors["the students' pictures or ladders differ"] += 1
    median, most, slowest = np.quantile(times, [0.5, 0.95, 1], method="higher")
    print(
        f"{len(students)} students in {arguments.seconds:g} s, each with {len(recorded)} requests "
        f"and {students[0].size / 1e3:.0f} KB: {np.mean(times <= TARGET_SECONDS):.1%} have the "
        f"picture and the ladder within {TARGET_SECONDS} s. Median {median:.2f} s, 95% within "
        f"{most:.2f} s, slowest {slowest:.2f} s; {errors.total()} errors."
    )
    for error, count in errors.items():
        print(f"{count} x {error}", file=sys.stderr)
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
