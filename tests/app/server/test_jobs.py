"""The queue and the embedded worker, in this process."""

import logging
from functools import partial
from pathlib import Path

import pytest

from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import Job, records, roster, runs, upkeep
from kcopula_app.server.jobs.execution import MOST_ATTEMPTS
from kcopula_app.server.jobs.tabs import Tab
from kcopula_app.server.storage import new_id, store
from kcopula_app.server.users import acting_as, current_user
from kcopula_core import InputError
from tests.app.jobs_support import ending, finish
from tests.deploy.toy_jobs import ECHO, STUDY, STUDY_RESULT, echo, hold, stated_cost
from tests.processes import START_SECONDS, wait_for


def held(gate, text="hello", seconds=1):
    return {"text": text, "gate": str(gate), "seconds": seconds}


def start_for_others(count, job_settings):
    for _ in range(count):
        with acting_as(new_id()):
            ECHO.start(job_settings)


def wait_until_running(count):
    wait_for(lambda: upkeep.census()["running"] == count, START_SECONDS)  # of a side process


def test_a_result_belongs_to_its_user_and_its_settings(gate):
    store.put("note", "Ann")
    assert finish(ECHO, {"text": "hello"}).result == "hello for Ann"
    assert ECHO.outcome({"text": "other"}) is None
    run_id = ECHO.outcome({"text": "hello"}).run_id
    with acting_as(new_id()):
        assert ECHO.outcome({"text": "hello"}) is None
        assert records.unfinished(run_id) is None


def test_a_run_shows_progress_and_a_partial_result(gate):
    run_id = ECHO.start(held(gate))
    wait_for(lambda: records.status(run_id).fraction == 0.25)
    partial = records.unfinished(run_id)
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
    wait_for(lambda: records.unfinished(first) is None)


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


def test_a_full_queue_refuses(gate, monkeypatch):
    monkeypatch.setattr(runs, "config", config.model_copy(update={"max_jobs": 5}))
    start_for_others(5, held(gate))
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
    assert not roster.read().entries
    assert ECHO.outcome({"text": "earlier"}) is None
    assert records.unfinished(run_id) is None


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


def fresh_id(settings, run):
    Path(settings["gate"]).with_name(f"{(made := new_id())}.made").touch()
    hold(settings["gate"], run.progress)
    return made


SHARED = Job("shared", fresh_id, stated_cost, shared=lambda _: True)


def as_each(users, action):
    found = []
    for user in users:
        with acting_as(user):
            found.append(action())
    return found


def test_work_on_a_users_own_data_is_not_shared(gate):
    gate.touch()
    job = Job("own", fresh_id, stated_cost)
    assert len(set(as_each([new_id(), new_id()], lambda: finish(job, held(gate)).result))) == 2


def test_a_class_waits_for_one_computation_which_outlasts_whoever_began_it(gate):
    first, second, *others = users = [new_id() for _ in range(20)]
    ids = dict(zip(users, as_each(users, lambda: SHARED.start(held(gate))), strict=True))
    wait_for(lambda: as_each(others[-1:], lambda: records.status(ids[current_user()]).fraction)[0])
    as_each([first], SHARED.cancel)
    as_each([second], forget_user)
    gate.touch()
    assert set(as_each(others, lambda: ending(ids[current_user()]))) == {records.DONE}
    assert as_each([first, second], lambda: SHARED.outcome(held(gate))) == [None, None]

    assert records.status(SHARED.start(held(gate))) == records.DONE  # a latecomer does not queue
    results = as_each([*others, current_user()], lambda: SHARED.outcome(held(gate)).result)
    assert set(results) == {file.stem for file in gate.parent.glob("*.made")}
    assert len(set(results)) == 1


@pytest.mark.slow
def test_three_hundred_who_start_together_all_get_their_result(gate):
    users = [new_id() for _ in range(300)]
    as_each(users, lambda: (store.put("note", current_user()), ECHO.start(held(gate))))
    gate.touch()
    wait_for(lambda: not roster.read().entries, 120)
    results = as_each(users, lambda: ECHO.outcome(held(gate)).result)
    assert results == [f"hello for {user}" for user in users]


def test_everyones_first_job_comes_before_anyones_second(gate):
    start_for_others(config.job_threads, held(gate))
    wait_until_running(config.job_threads)
    mine = [Job(f"echo-{index}", echo, stated_cost).start(held(gate)) for index in range(3)]
    with acting_as(new_id()):
        assert "1 job is ahead" in records.status(ECHO.start(held(gate))).message
    assert "3 jobs are ahead" in records.status(mine[-1]).message


def test_a_job_that_needs_too_much_memory_is_refused(gate):
    with pytest.raises(InputError, match="3,000 MB of memory, and this server allows 1,100 MB"):
        ECHO.start({**held(gate), "bytes": 3e9})


def test_large_jobs_take_the_memory_in_turn_and_small_ones_pass_them(gate):
    job = Job("large", fresh_id, stated_cost)
    for seconds in (*config.job_threads * [1], 1000):
        as_each([new_id()], partial(job.start, {**held(gate, seconds=seconds), "bytes": 6e8}))
    wait_until_running(config.job_threads + 1)
    wait_for(lambda: list(gate.parent.glob("*.made")))
    assert finish(ECHO, {"text": "small"}).result == "small for None"
    assert len(list(gate.parent.glob("*.made"))) == 1
    gate.touch()
    wait_for(lambda: len(list(gate.parent.glob("*.made"))) == config.job_threads + 1)


def test_a_run_that_started_by_itself_ends_when_its_page_stops_asking(gate, monkeypatch):
    monkeypatch.setitem(upkeep.PATIENCE_SECONDS, "short", 2)
    awaited, left = (ECHO.start(held(gate, tab), Tab(tab), automatic=True) for tab in "ab")
    clicked = ECHO.start(held(gate), Tab("c"))
    wait_for(lambda: upkeep.note_waiting(awaited) or records.status(left) == records.ABANDONED)
    assert records.status(awaited).active
    assert records.status(clicked).active


def test_work_that_keeps_stopping_its_worker_is_given_up(gate):
    start_for_others(config.job_threads, held(gate))
    wait_until_running(config.job_threads)
    run_id = ECHO.start({"text": "fatal"})
    for _ in range(MOST_ATTEMPTS):  # as workers would that then died
        roster.begin(*roster.read().steps_of(run_id))
    gate.touch()
    assert "stopped 3 times" in ending(run_id).message
