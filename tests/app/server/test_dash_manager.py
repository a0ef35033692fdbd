"""What our background manager needs of Dash, which a later Dash might change."""

import inspect
import itertools
import re
from pathlib import Path

import dash
import flask
import pytest

from kcopula_app.server.jobs.manager import Watch, manager


def test_it_has_every_method_that_dash_calls():
    source = "".join(path.read_text("utf-8") for path in Path(dash.__file__).parent.glob("*.py"))
    called = set(re.findall(r"manager\.(\w+)\(", source))
    assert {"call_job_fn", "get_result", "get_updated_props"} <= called
    unused = {"get_progress"}  # only for a callback with `progress=`
    for name in called - unused:
        assert "NotImplementedError" not in inspect.getsource(getattr(manager, name)), name


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_a_poll_gets_the_same_answers_in_any_order(user, order):
    def answer():
        return Watch("panel", "7", "tab", "outdated")

    key = manager.build_cache_key(answer, {}, [], None)
    job = manager.call_job_fn(key, manager.make_job_fn(answer, False), {}, {})
    questions = [
        lambda: manager.get_result(key, job),
        lambda: manager.get_updated_props(key)["panel-report"]["data"]["state"],
        lambda: manager.job_running(job),
    ]
    with flask.Flask(__name__).test_request_context():
        answers = {index: questions[index]() for index in order}
    assert answers == {0: "7", 1: "outdated", 2: True}
