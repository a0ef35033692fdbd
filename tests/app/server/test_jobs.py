"""The queue and the embedded worker, in this process."""

import logging
import time

import pytest

from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import Job, queue, records
from kcopula_app.server.storage import new_id, store
from kcopula_app.server.users import acting_as
from kcopula_core import InputError
from tests.app.jobs_support import ending, finish
from tests.deploy.toy_jobs import ECHO, STUDY, STUDY_RESULT, echo, stated_cost
from tests.processes import wait_for


def held(gate, text="hello", seconds=1):
    return {"text": text, "gate": str(gate), "seconds": seconds}


def start_for_others(count, job_settings):
    for _ in range(count):
        with acting_as(new_id()):
            ECHO.start(job_settings)


def wait_until_running(count):
    wait_for(lambda: sum(bool(e.worker) for e in queue.read().entries.values()) == count)


def test_a_result_belongs_to_its_user_and_its_settings(gate):
    store.put("note", "Ann")
    assert finish(ECHO, {"text": "hello"}).result == "hello for Ann"
    assert ECHO.outcome({"text": "other"}) is None
    run_id = ECHO.outcome({"text": "hello"}).run_id
    with acting_as(new_id()):
        assert ECHO.outcome({"text": "hello"}) is None
        assert records.load(run_id, "outcome") is None


def test_a_run_shows_progress_and_a_partial_result(gate):
    run_id = ECHO.start(held(gate))
    wait_for(lambda: records.status(run_id).fraction == 0.25)
    partial = records.load(run_id, "outcome")
    assert (partial.result, partial.finished) == ("half of hello", False)
    assert ECHO.outcome(held(gate)) is None
    assert ECHO.start(held(gate)) == run_id


def test_a_run_with_new_settings_replaces_the_last(gate):
    first = ECHO.start(held(gate, "first"))
    ECHO.start(held(gate, "second"))
    assert records.status(first) == records.CANCELLED


def test_a_job_waits_for_room_and_cancelling_makes_room(gate):
    first = ECHO.start(held(gate))
    start_for_others(config.job_threads - 1, held(gate))
    wait_until_running(config.job_threads)
    with acting_as(other := new_id()):
        second = ECHO.start({"text": "quick"})
        assert records.status(second).message == "Waiting for a free worker: yours is next."
    ECHO.cancel()
    with acting_as(other):
        assert ending(second).state == "done"
    assert records.status(first) == records.CANCELLED
    wait_for(lambda: records.load(first, "outcome") is None)


def test_long_studies_do_not_starve_shorter_jobs(gate):
    start_for_others(config.job_threads + 2, held(gate, seconds=600))
    wait_until_running(config.job_threads)
    for seconds in (0.1, 10):
        assert finish(ECHO, {"text": "quick", "seconds": seconds}).result == "quick for None"


def test_a_job_over_the_cost_is_refused(gate):
    with pytest.raises(InputError, match="about 3 hours, and this server allows 30 minutes"):
        ECHO.start(held(gate, seconds=3 * 3600))


def test_one_user_has_a_limited_number_of_jobs(gate):
    for index in range(config.max_jobs_per_user):
        Job(f"echo-{index}", echo, stated_cost).start(held(gate))
    with pytest.raises(InputError, match="one person"):
        ECHO.start(held(gate))
    start_for_others(1, held(gate))


def test_a_full_queue_refuses(gate):
    start_for_others(config.max_jobs, held(gate))
    with pytest.raises(InputError, match="queue is full"):
        ECHO.start(held(gate))
    assert ECHO.follow(held(gate)).subject == "nothing"


def test_bad_input_is_shown_and_a_fault_is_logged_without_its_text(gate, caplog):
    assert ending(ECHO.start({"text": "bad input"})).message == "That text is bad. Give another."
    with caplog.at_level(logging.DEBUG):
        status = ending(ECHO.start({"text": "crash"}))
    assert status.state == "failed"
    assert "ValueError" in caplog.text
    assert "toy_jobs.py" in caplog.text
    assert "42.5" not in caplog.text + status.message


def test_forgetting_stops_the_users_jobs_and_deletes_their_results(gate):
    finish(ECHO, {"text": "earlier"})
    run_id = ECHO.start(held(gate))
    wait_for(lambda: records.status(run_id).fraction)
    forget_user()
    assert not queue.read().entries
    assert ECHO.outcome({"text": "earlier"}) is None
    assert records.load(run_id, "outcome") is None


def test_a_map_uses_every_thread_and_keeps_the_order(gate):
    job_settings = {"gate": str(gate.parent)}
    run_id = STUDY.start(job_settings)
    wait_for(lambda: len(list(gate.parent.glob("*.started"))) == config.job_threads)
    gate.touch()
    assert ending(run_id).state == "done"
    assert STUDY.outcome(job_settings).result == STUDY_RESULT


def refuse_seven(number):
    if number == 7:
        raise InputError("Not seven.")


def map_over_ten(_settings, run):
    return list(run.map(refuse_seven, range(10)))


def test_a_failed_part_fails_the_run(gate):
    assert ending(Job("ten", map_over_ten, stated_cost).start({})).message == "Not seven."


def fresh_id(_settings, _run):
    return new_id()


def test_only_a_shared_job_is_computed_once_for_everyone(gate):
    for shared, distinct in ((True, 1), (False, 2)):
        job, results = Job("fresh", fresh_id, stated_cost, lambda _, shared=shared: shared), set()
        for _ in range(2):
            with acting_as(new_id()):
                results.add(finish(job, {}).result)
        assert len(results) == distinct


def test_the_jobs_of_a_silent_worker_are_lost(user):
    def listed_after(silence):
        state = queue.State(
            {"run": queue.Entry(user, 0, "worker"), "waiting": queue.Entry(user, 0)},
            {"worker": time.time() - silence},
        )
        return set(state.living(time.time()).entries)

    assert listed_after(1) == {"run", "waiting"}
    assert listed_after(12) == {"waiting"}
