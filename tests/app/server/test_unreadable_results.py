"""A stored result that cannot be read is computed again. An upload is never taken for absent."""

import sys

import numpy as np
import pytest

from kcopula_app.server.configuration import config
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.jobs import Job, records, roster
from kcopula_app.server.storage import lasting, memory, new_id, store
from kcopula_app.server.storage.areas import open_area
from kcopula_app.server.users import acting_as
from tests.app.jobs_support import finish
from tests.deploy.toy_jobs import ECHO, stated_cost
from tests.processes import wait_for
from tests.stored_results import garbage, spoil


def truncated(stored):
    return stored[: len(stored) // 2]


@pytest.mark.parametrize("damage", [garbage, truncated, lambda _: b""])
def test_a_damaged_outcome_is_not_finished_and_can_be_run_again(user, damage):
    run_id = finish(ECHO, {"text": "hello"}).run_id
    wait_for(lambda: not roster.read().entries)
    spoil(config.data_dir, damage, only="outcome")
    assert ECHO.outcome({"text": "hello"}) is None
    assert "no longer on the server" in records.status(run_id).message
    assert finish(ECHO, {"text": "hello"}).result == "hello for None"


def test_a_damaged_ending_loses_no_result(user):
    run_id = finish(ECHO, {"text": "hello"}).run_id
    spoil(config.data_dir, only="ending")
    assert records.status(run_id).state == "done"


def test_a_changed_bit_in_an_array_is_noticed(user):
    def flip(stored):
        return stored[:400] + bytes([stored[400] ^ 1]) + stored[401:]

    store.put("ones", np.ones(100))
    spoil(config.data_dir, flip, only="ones")
    assert store.get("ones") is None


class Moving:
    pass


def test_a_value_whose_class_has_moved_counts_as_absent(user, monkeypatch):
    store.put("moving", Moving())
    assert isinstance(store.get("moving"), Moving)
    monkeypatch.delattr(sys.modules[__name__], "Moving")
    assert store.get("moving") is None


def fresh_id(_settings, _run):
    return new_id()


def test_a_damaged_shared_result_is_computed_again_once_for_everyone(user):
    job = Job("lesson", fresh_id, stated_cost, shared=lambda _: True)
    results = [finish(job, {}).result]
    spoil(config.data_dir, only="everyone")
    for _ in range(2):
        with acting_as(new_id()):
            results.append(finish(job, {}).result)
    assert results[0] != results[1] == results[2]


def test_a_damaged_grid_is_computed_again_and_then_kept(user):
    calls = []

    @cache.memoize()
    def grid(size):
        calls.append(size)
        return [0] * size

    grid(2)
    memory.forget()
    spoil(config.data_dir, only=user, areas=["grids"])
    assert grid(2) == grid(2) == [0, 0]
    assert calls == [2, 2]


def test_a_damaged_queue_starts_afresh(user):
    finish(ECHO, {"text": "before"})
    spoil(config.data_dir, areas=["queue"])
    assert finish(ECHO, {"text": "after"}).result == "after for None"


def test_a_damaged_upload_is_an_error_and_stays_where_it_is(user):
    backend = open_area("data")
    backend.put(user, "plain-1:file/a", b"{damaged\n1,2", 600)
    with pytest.raises(ValueError, match="Expecting"):
        lasting.get("file/a")
    assert backend.get(user, "plain-1:file/a") == b"{damaged\n1,2"
