"""What other processes do to an area. They are forked from one that has imported this module."""

import itertools
import multiprocessing
import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from kcopula_app.server.storage.disk import DiskBackend
from kcopula_app.server.storage.disk.value_files import ValueFiles

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and POSIX signals")


@contextmanager
def other_process(function, *arguments):
    """Runs `function(pipe, *arguments)`, gives the pipe's other end, and ends with SIGKILL."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    ours, theirs = context.Pipe()
    process = context.Process(target=function, args=(theirs, *arguments))
    process.start()
    theirs.close()
    try:
        yield ours
    finally:
        process.kill()
        process.join()


def version(number):
    return b"%08d" % number * (1 + number * 7919 % 50_000)


def keep_writing(pipe, area, name):
    """Reports each write that the store has confirmed."""
    backend = DiskBackend(area, 10**8)
    for number in itertools.count(1):
        backend.put("ann", name, version(number), 600)
        pipe.send(number)
        backend.put("ann", f"{name} briefly", version(number), 600)
        backend.delete("ann", f"{name} briefly")


def write_half_and_wait(pipe, area, value):
    def write(files, name, value):
        (Path(area) / name).write_bytes(value[: len(value) // 2])
        pipe.send(Path(area) / name)
        pipe.recv()
        with (Path(area) / name).open("ab") as file:
            file.write(value[len(value) // 2 :])

    ValueFiles.write = write
    DiskBackend(area, 10**8).put("ann", "file", value, 600)
    pipe.send("stored")


def die_before_removing_the_old_file(_pipe, area, value):
    ValueFiles.remove = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
    DiskBackend(area, 10**8).put("ann", "file", value, 600)


def write_past_the_file_size_limit(pipe, area, limit, size):
    import resource

    backend = DiskBackend(area, 10**8)
    backend.get("ann", "file")
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    said = []
    for step in (lambda: backend.put("ann", "file", bytes(size), 600), backend.check):
        try:
            said.append(step())
        except OSError as error:
            said.append(str(error))
    pipe.send((*said, backend.touch("ann", "file", 6000) and backend.get("ann", "file")))


def count_when_asked(pipe, area):
    backend = DiskBackend(area, 10**8, disposable=True)
    while times := pipe.recv():
        for _ in range(times):
            backend.update("server", "count", lambda old: b"%d" % (int(old or 0) + 1))
        pipe.send("counted")


def spoil_file(pipe, damage, path):
    """A process that closes a database's file loses its locks on it, so another one does this."""
    damage(path)
    pipe.send("done")
