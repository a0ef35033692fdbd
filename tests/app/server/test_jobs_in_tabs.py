"""What one tab's runs mean for the other tabs of the same browser."""

import pytest

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import Job, records
from kcopula_app.server.jobs.tabs import Tab
from kcopula_core import InputError
from tests.app.jobs_support import ending, finish
from tests.deploy.toy_jobs import ECHO, echo, stated_cost
from tests.processes import wait_for


def tab(name, *others):
    """A tab that knows these others to be open."""
    return Tab.of({"tab": name, "open_tabs": list(others)})


A, B = tab("a", "b"), tab("b", "a")


@pytest.fixture
def held(gate):
    """Settings whose run lasts until the gate exists."""
    return lambda text="hello": {"text": text, "gate": str(gate)}


def test_a_new_run_replaces_only_its_own_tabs(held):
    first, other = ECHO.start(held("first"), A), ECHO.start(held("other"), B)
    script = ECHO.start(held("script"))
    ECHO.start(held("second"), A)
    assert records.status(first) == records.CANCELLED
    assert records.status(other).active
    assert records.status(script).active


def test_a_tab_neither_sees_nor_cancels_another_tabs_run(held):
    run_id = ECHO.start(held(), A)
    assert ECHO.follow(held("other"), A) == ("earlier", run_id)
    assert ECHO.follow(held("other"), B).subject == "nothing"
    assert ECHO.cancel(held("other"), B) is None
    assert ECHO.cancel(held("other"), A).subject == "cancelled"
    assert records.status(run_id) == records.CANCELLED
    assert ECHO.follow(held(), B).subject == "nothing"


@pytest.mark.parametrize(("first", "last"), [(A, B), (B, A)])
def test_a_shared_run_stops_when_its_last_tab_cancels(held, first, last):
    run_id = ECHO.start(held(), A)
    assert ECHO.follow(held(), B) == ("run", run_id)
    assert ECHO.cancel(held(), first).subject == "left"
    assert ECHO.follow(held(), first).subject == "left"
    assert ECHO.follow(held("other"), last) == ("earlier", run_id)
    ECHO.cancel(held("other"), last)
    assert records.status(run_id) == records.CANCELLED


def test_a_new_run_spares_the_one_that_another_tab_shares(held, gate):
    run_id = ECHO.start(held(), A)
    assert ECHO.start(held(), B) == run_id
    ECHO.start(held("second"), A)
    gate.touch()
    assert ending(run_id).state == "done"


def test_a_tab_that_only_passed_by_keeps_nothing_of_the_run(held):
    run_id = ECHO.start(held(), A)
    ECHO.follow(held(), B)
    assert ECHO.follow(held("other"), B).subject == "nothing"
    ECHO.cancel(held(), A)
    assert records.status(run_id) == records.CANCELLED


def test_a_closed_tabs_run_can_be_found_and_stopped(held):
    run_id, alone = ECHO.start(held(), A), tab("b")
    assert ECHO.follow(held(), alone) == ("run", run_id)
    assert ECHO.cancel(held("other"), alone).subject == "cancelled"
    assert records.status(run_id) == records.CANCELLED


def test_a_result_stays_while_another_tab_runs_it_again_and_cancels(held, gate):
    gate.touch()
    shown = finish(ECHO, held())
    gate.unlink()
    again = ECHO.start(held(), A)
    wait_for(lambda: records.status(again).fraction)
    assert ECHO.follow(held(), B) == ("run", shown.run_id)
    assert ECHO.cancel(held(), A).subject == "cancelled"
    wait_for(lambda: records.unfinished(again) is None)
    assert ECHO.outcome(held()) == shown


def test_only_a_run_on_the_same_data_goes_out_of_date(held, gate):
    job = Job("on-data", echo, stated_cost, data=lambda asked: asked["data"])
    new_data, new_text = {**held(), "data": 2}, {**held("other"), "data": 1}
    run_id = job.start({**held(), "data": 1}, A)
    assert job.follow(new_data, A) == ("other data", run_id)
    gate.touch()
    ending(run_id)
    assert job.follow(new_data, A).subject == "nothing"
    assert job.follow(new_text, A).subject == "outdated"
    assert job.follow(new_text, B).subject == "nothing"


class TestAtTheUsersLimit:
    NAMES = tuple(f"tab-{index}" for index in range(config.max_jobs_per_user))

    def fill(self, held, automatic):
        return [ECHO.start(held(n), tab(n, *self.NAMES), automatic=automatic) for n in self.NAMES]

    def test_open_tabs_keep_their_runs_and_can_replace_them(self, held):
        runs = self.fill(held, automatic=True)
        with pytest.raises(InputError, match="counting all your tabs"):
            ECHO.start(held(), tab("new", *self.NAMES))
        assert all(records.status(run_id).active for run_id in runs)
        assert records.status(ECHO.start(held(), tab(self.NAMES[0], *self.NAMES))).active

    def test_a_closed_tabs_automatic_run_gives_way(self, held):
        runs = self.fill(held, automatic=True)
        ECHO.start(held(), tab("new", self.NAMES[0]), automatic=True)
        assert [run_id for run_id in runs if not records.status(run_id).active] == [runs[1]]

    def test_a_closed_tabs_clicked_run_gives_way_only_to_a_click(self, held):
        runs = self.fill(held, automatic=False)
        with pytest.raises(InputError, match="one person"):
            ECHO.start(held(), tab("new"), automatic=True)
        ECHO.start(held(), tab("new"))
        assert [run_id for run_id in runs if not records.status(run_id).active] == [runs[0]]


@pytest.mark.parametrize("sent", [None, 7, "", "a~b", "a/b", "a" * 65, ["a"]])
def test_a_request_without_a_usable_id_counts_as_a_scripts(sent):
    assert Tab.of({"tab": sent, "open_tabs": sent}) == Tab()
