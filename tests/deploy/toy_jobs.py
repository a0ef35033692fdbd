"""Jobs that a test can hold and release, by creating files, in whatever process they run."""

import functools
import os
import time
from pathlib import Path

import numpy as np

from kcopula_app.server.jobs import Cost, Job, checkpoint
from kcopula_app.server.storage import store
from kcopula_core import InputError


def hold(gate, progress):
    while gate and not Path(gate).exists():
        progress(1, 4)
        time.sleep(0.01)


def note_start(gate, name):
    """Leaves a file beside the gate for each attempt, which says in which process it runs."""
    if gate:
        Path(gate).with_name(f"{os.getpid()}-{name}-{time.monotonic_ns()}.started").touch()


def echo(settings, run):
    """Publishes a partial result, waits at the gate, and returns the text with the user's note."""
    note_start(settings.get("gate"), "echo")
    run.publish(f"half of {settings['text']}")
    hold(settings.get("gate"), run.progress)
    if settings["text"] == "bad input":
        raise InputError("That text is bad. Give another.")
    if settings["text"] == "crash":
        raise ValueError(f"secret value {6 * 7}.5")
    return f"{settings['text']} for {store.get('note')}"


def draw(folder, seed):
    note_start(Path(folder) / "gate", seed)
    hold(Path(folder) / "gate", checkpoint)
    return np.random.default_rng(seed).integers(1000).item()


def study(settings, run):
    return str(list(run.map(functools.partial(draw, settings["gate"]), range(12))))


def stated_cost(settings):
    return Cost(settings.get("seconds", 1), settings.get("bytes", 0))


ECHO = Job("echo", echo, stated_cost)
STUDY = Job("study", study, stated_cost)
STUDY_RESULT = str([np.random.default_rng(seed).integers(1000).item() for seed in range(12)])
