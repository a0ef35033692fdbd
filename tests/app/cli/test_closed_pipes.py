"""The command line, when whoever reads its output has stopped, as `head` does."""

import os
import subprocess

import pytest

from tests.processes import KCOPULA, ROOT, clean_environment

SAMPLE = "tests/data/reference/sample.csv"


def run(words, closed, unbuffered=""):
    reader, writer = os.pipe()
    os.close(reader)
    streams = {name: writer if name in closed else subprocess.PIPE for name in ("stdout", "stderr")}
    environment = clean_environment(PYTHONUNBUFFERED=unbuffered)
    try:
        return subprocess.run([*KCOPULA, *words], cwd=ROOT, env=environment, timeout=300, **streams)
    finally:
        os.close(writer)


@pytest.mark.parametrize(
    ("words", "unbuffered"),
    [
        pytest.param(["test", SAMPLE, "--resamples", "19"], "1", marks=pytest.mark.slow),
        (["inspect", SAMPLE], ""),
        (["--help"], ""),
    ],
)
def test_a_command_ends_quietly(words, unbuffered):
    ended = run(words, ["stdout"], unbuffered)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_a_refusal_keeps_its_status():
    assert run(["inspect", "no-such-file.csv"], ["stdout", "stderr"]).returncode == 2


@pytest.mark.slow
def test_a_progress_bar_that_nobody_reads_does_not_stop_the_work(tmp_path):
    out = tmp_path / "table.csv"
    ended = run(["reproduce", "table1", "--samples", "2", "--out", out], ["stdout", "stderr"])
    assert ended.returncode == 0
    assert "ratio" in out.read_text()
