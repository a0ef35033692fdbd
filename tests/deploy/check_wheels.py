"""Checks that the pinned requirements install without a compiler, on each system in the manual.

Run by `make check-wheels`. It asks the package index, so pytest does not run it.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from tests.processes import ROOT

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
OLDEST_MACOS = "13.0"


class System(NamedTuple):
    platform: str  # as uv names it
    pythons: tuple[str, ...] = PYTHONS
    requirements: str = "requirements.txt"


SYSTEMS = {
    # The cluster's file holds every line of requirements.txt, and the image installs it.
    "Linux, x86-64": System("x86_64-manylinux_2_28", requirements="requirements-cluster.txt"),
    "Linux, Arm": System("aarch64-manylinux_2_28", requirements="requirements-cluster.txt"),
    "Windows, x86-64": System("x86_64-pc-windows-msvc"),
    "Windows, Arm": System("aarch64-pc-windows-msvc", ("3.13", "3.14")),
    "Mac, Apple silicon": System("aarch64-apple-darwin"),
    "Mac, Intel": System("x86_64-apple-darwin", ("3.11", "3.12", "3.13")),
}


def problem(system: System, python: str) -> str:
    """Why pip would not install just these pins from wheels, or nothing if it would."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--only-binary", ":all:"]
    command += ["--no-config", "--no-python-downloads", "--no-header", "--no-annotate"]
    command += ["--python-platform", system.platform, "--python-version", python]
    command += [system.requirements]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    ended = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if ended.returncode:
        return ended.stderr.strip() or f"uv ended with status {ended.returncode}."
    pinned = (ROOT / system.requirements).read_text().split()
    unpinned = [each for each in ended.stdout.split() if each not in pinned]
    return f"Needed but not pinned: {', '.join(unpinned)}. Run `make pins`." if unpinned else ""


def main() -> int:
    cases = [(name, python) for name, system in SYSTEMS.items() for python in system.pythons]
    with ThreadPoolExecutor(4) as threads:
        problems = list(threads.map(lambda case: problem(SYSTEMS[case[0]], case[1]), cases))
    for (name, python), found in zip(cases, problems, strict=True):
        print(f"{name:20}Python {python}  {found or 'ok'}")
    return int(any(problems))


if __name__ == "__main__":
    sys.exit(main())
