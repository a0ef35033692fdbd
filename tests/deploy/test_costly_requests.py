"""A request that expects to cost much is answered by a job."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from kcopula_app.cli.serve import REQUEST_THREADS
from tests.deploy.support import TOY_DASHBOARD, ask_slowly, slow_answer, starts, toy_user
from tests.processes import dashboard, wait_for


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with dashboard(folder, TOY_DASHBOARD, KCOPULA_JOB_THREADS=2) as server:
        yield server


@pytest.fixture
def gate(web, tmp_path):
    yield tmp_path / "gate"
    (tmp_path / "gate").touch()
    wait_for(lambda: not listed(web))


def listed(web):
    health = web.health()
    return health["running"] + health["waiting"]


def test_a_quick_request_is_answered_at_once(web):
    assert ask_slowly(toy_user(web.url, note="Ann"), "", seconds=0.5).status_code == 200


def test_five_reloads_wait_for_one_job_that_only_their_user_can_follow(web, gate):
    ann, bob = (toy_user(web.url, note=name) for name in ("Ann", "Bob"))
    accepted = [ask_slowly(ann, gate) for _ in range(5)]
    (address,) = {answer.headers["Location"] for answer in accepted}
    wait_for(lambda: ann.send("GET", address).json()["fraction"])
    assert bob.send("GET", address).status_code == 410
    bob.send("DELETE", address)
    gate.touch()
    assert slow_answer(ann, accepted[0]).startswith("Ann ")
    assert bob.send("GET", address).status_code == 410
    assert len(starts(gate.parent)) == 1


@pytest.mark.parametrize(("provisional", "computed"), [(False, 1), (True, 2)])
def test_a_final_answer_on_shared_data_serves_everyone(web, gate, provisional, computed):
    *early, late = (toy_user(web.url, note=name) for name in ("Ann", "Bob", "Cat"))
    asked = {"shared": True, "provisional": provisional}
    accepted = [ask_slowly(user, gate, **asked) for user in early]
    gate.touch()
    answers = {*map(slow_answer, early, accepted)}
    answers.add(slow_answer(late, ask_slowly(late, gate, **asked)))
    assert len(answers) == len(starts(gate.parent)) == computed
    assert all(answer.startswith("None ") for answer in answers)  # it saw nobody's note


@pytest.mark.parametrize("says_so", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_the_job_ends_when_nobody_waits_for_it(web, gate, says_so):
    user = toy_user(web.url, note="Ann")
    address = ask_slowly(user, gate).headers["Location"]
    if says_so:
        user.send("DELETE", address)
        assert not listed(web)
    wait_for(lambda: not listed(web))
    answer = user.send("GET", address)
    assert (answer.status_code, answer.json()["state"]) == (410, "abandoned")


def test_a_refusal_is_shown_where_the_answer_would_be(web, gate):
    user = toy_user(web.url, note="Ann")
    assert "allows 30 minutes" in slow_answer(user, ask_slowly(user, gate, seconds=10**5))
    answers = [ask_slowly(user, gate, number=number) for number in range(25)]
    assert [answer.status_code for answer in answers] == 24 * [202] + [200]
    assert "as much as one person may ask" in slow_answer(user, answers[-1])


def test_scripts_that_do_not_poll_get_their_answer_but_not_every_thread(web, gate):
    scripts = [toy_user(web.url, note=str(number)) for number in range(REQUEST_THREADS + 1)]
    for script in scripts:
        del script.session.headers["Prefer"]
    with ThreadPoolExecutor(len(scripts)) as room:
        firsts = [room.submit(ask_slowly, script, gate) for script in scripts]
        wait_for(lambda: sum(not first.done() for first in firsts) == 3)
        wait_for(lambda: listed(web) == len(scripts))
        gate.touch()
    assert [first.result().status_code for first in firsts].count(200) == 3
    for number, (script, first) in enumerate(zip(scripts, firsts, strict=True)):
        assert slow_answer(script, first.result()).startswith(f"{number} ")
