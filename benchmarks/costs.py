"""Each job's estimate against its real time and memory: `python -m benchmarks.costs [SEED]`.

With a seed, it runs only the random cases of that seed. It fails if a case leaves the bands.
"""

import sys
from itertools import chain
from statistics import median
from typing import NamedTuple

from benchmarks.cost_cases import Case, Data, chosen, drawn
from benchmarks.cost_runs import Checked, check
from benchmarks.measuring import in_a_copy, slowdown
from kcopula_core.warmup import warm_up

LEAST_TIME, MOST_TIME, MOST_MEMORY = 1 / 3, 2, 1.1  # real over estimated
NOTABLE_SECONDS = 0.5  # the time of shorter work is not judged
USUAL_SEED = 300


class Row(NamedTuple):
    case: Case
    checked: Checked
    slowdown: float

    @property
    def time(self) -> float:
        """Real over estimated, as on a machine of the usual speed."""
        return self.checked.real.seconds / self.slowdown / self.checked.estimate.seconds

    @property
    def memory(self) -> float:
        return self.checked.real.bytes / self.checked.estimate.bytes

    @property
    def is_notable(self) -> bool:
        return self.checked.estimate.seconds * max(self.time, 1) > NOTABLE_SECONDS

    @property
    def is_foreseeable(self) -> bool:
        """If not, the estimate allows for a dearer course than these data may take."""
        job, data, given = self.case.job, self.case.data, self.case.given
        if job == "interval" or (
            job in ("test", "curve") and given.get("family", "best") == "best"
        ):
            return False
        return data is None or (isinstance(data, Data) and data.ties == "none")

    @property
    def is_in_band(self) -> bool:
        is_timely = LEAST_TIME * self.is_foreseeable <= self.time <= MOST_TIME
        return self.memory <= MOST_MEMORY and (is_timely or not self.is_notable)

    def __str__(self) -> str:
        estimate, real, silence = self.checked
        return (
            f"{estimate.seconds:9.2f} {real.seconds:9.2f} {self.slowdown:5.2f} {self.time:6.2f} "
            f"{estimate.bytes / 1e6:7.0f} {real.bytes / 1e6:7.0f} {silence:7.1f}  "
            f"{'' if self.is_in_band else 'OUT OF BAND '}{self.case}"
        )


def row_of(case: Case) -> Row:
    before, checked, after = slowdown(), check(case), slowdown()
    return Row(case, checked, (before + after) / 2)


def summary(rows: list[Row]) -> str:
    def spread(some: list[Row]) -> str:
        times = [row.time for row in some if row.is_notable]
        return f"{min(times):.2f}, {median(times):.2f}, {max(times):.2f}" if times else ""

    lines = [
        "| job | cases | time, foreseeable | time, others | memory, at most | longest silence |",
        "|---|---|---|---|---|---|",
    ]
    for job in dict.fromkeys(row.case.job for row in rows):
        own = [row for row in rows if row.case.job == job]
        known, other = (
            [row for row in own if row.is_foreseeable == each] for each in (True, False)
        )
        lines.append(
            f"| {job} | {len(own)} | {spread(known)} | {spread(other)} "
            f"| {max(row.memory for row in own):.2f} "
            f"| {max(row.checked.silence for row in own):.1f} s |"
        )
    return "\n".join(lines)


def main() -> int:
    cases = drawn(int(sys.argv[1])) if sys.argv[1:] else chain(chosen(), drawn(USUAL_SEED))
    warm_up()
    print("   est. s    real s  slow  ratio est. MB real MB silence")
    rows = []
    for case in cases:
        rows.append(in_a_copy(row_of, case))
        print(rows[-1], flush=True)
    slow, missed = [row.slowdown for row in rows], sum(not row.is_in_band for row in rows)
    print(f"\nReal over estimated. Times are the least, the median and the most.\n{summary(rows)}")
    print(f"Real times were divided by the machine's slowdown, {min(slow):.2f} to {max(slow):.2f}.")
    print(f"{missed} of {len(rows)} cases are out of band.")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
