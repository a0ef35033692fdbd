"""A kind of job, and the current user's runs of it.

A result belongs to the user, and any tab finds it again by its settings. Each tab has its own
run on show, which only that tab's changes make out of date or replace.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple

from kcopula_app.server.jobs import records, runs, tabs
from kcopula_app.server.jobs.cost import Cost
from kcopula_app.server.jobs.records import Outcome, Task
from kcopula_app.server.jobs.run import Run
from kcopula_app.server.jobs.tabs import OWNERS, SCRIPT, Tab
from kcopula_app.server.provisional import provisional
from kcopula_app.server.storage import store
from kcopula_app.server.users import EVERYONE, acting_as, current_user

Subject = Literal[
    "run",  # a run with the tab's present settings
    "earlier",  # the tab's unfinished run with other settings
    "other data",  # its unfinished run on other data, which is not "out of date" when it ends
    "cancelled",
    "left",  # cancelled in this tab, while another still wants it
    "outdated",
    "nothing",
]


class Found(NamedTuple):
    """What a tab should show."""

    subject: Subject
    run_id: str = ""


class _LastShown(NamedTuple):
    run_id: str
    data: str


@dataclass(frozen=True)
class Job:
    """A kind of long computation, such as a test or a study.

    Its settings are a dataclass or dict of JSON values that fix the result, the data's id included.
    `work` must be a top-level function, because workers import it by name. `cost` estimates
    what it takes. A run that is `shared` uses no one's data, so one result serves everyone.
    `data` picks from the settings what names their data. `when_missing` holds functions that are
    called when an outcome is asked for and there is none.
    """

    name: str
    work: Callable[[Any, Run], Any]
    cost: Callable[[Any], Cost]
    shared: Callable[[Any], bool] = lambda _settings: False
    data: Callable[[Any], object] | None = None
    when_missing: list[Callable[[], None]] = field(default_factory=list, compare=False)

    def start(self, settings: Any, tab: Tab = SCRIPT, *, automatic: bool = False) -> str:
        """Queue a run in place of the tab's previous one, and return its id."""
        key, shared_as = self._key(settings), self._shared_as(settings)
        if shared_as and (result := _shared_result(shared_as)) is not None:
            tabs.leave(self.name, tab)
            run_id = records.new_run_id(key)
            records.save_finished(Outcome(result, settings, finished=True, run_id=run_id))
        else:
            task = Task(partial(_compute, self.work, settings, shared_as), settings)
            admit = partial(
                tabs.admit, self.name, key, tab, "automatic" if automatic else "clicked"
            )
            run_id = runs.start(self.name, key, task, self.cost(settings), shared_as, admit)
            tabs.stop_unwanted()
        self._show(run_id, settings, tab)
        return run_id

    def cancel(self, settings: Any = None, tab: Tab = SCRIPT) -> Found | None:
        """Cancel, for this tab, the run that it shows. Without settings, that is its own."""
        roles = {run: role for run, role in tabs.roles(self.name, tab).items() if role}
        own = [run for run, role in roles.items() if role in OWNERS]
        run_id = self._among(roles, settings) or next(iter(own), None)
        if run_id is None:
            return None
        tabs.cancel(run_id, tab)
        return Found("left" if records.status(run_id).active else "cancelled", run_id)

    def follow(self, settings: Any, tab: Tab = SCRIPT) -> Found:
        """What a tab with these settings should show. If that is a run, the tab now wants it."""
        roles = tabs.roles(self.name, tab)
        active = self._among(roles, settings)
        for run_id, role in roles.items():
            if role == "watching" and run_id != active:
                tabs.stop_watching(run_id, tab)
                store.delete(self._last_shown(tab))
        if active and roles[active] not in (None, "cancelled"):
            return self._show(active, settings, tab)
        if outcome := records.finished(self._key(settings)):
            return self._show(outcome.run_id, settings, tab)
        if active and roles[active] == "cancelled":
            return Found("left")
        if active:
            tabs.watch(active, tab)
            return self._show(active, settings, tab)

        last = store.get(self._last_shown(tab))
        same_data = last is not None and last.data == self._data_key(settings)
        if own := next((run for run, role in roles.items() if role in OWNERS), None):
            return Found("earlier" if same_data else "other data", own)
        if last and self._among([last.run_id], settings):
            return Found("run", last.run_id)
        return Found("outdated" if same_data else "nothing")

    def has_clicked_run(self, tab: Tab) -> bool:
        """Whether the tab waits for a run that somebody asked for."""
        return "clicked" in tabs.roles(self.name, tab).values()

    def outcome(self, settings: Any) -> Outcome | None:
        """The finished outcome for these settings, if there is one."""
        outcome = records.finished(self._key(settings))
        # A request that is answered for everyone goes by what anyone has run.
        if current_user() == EVERYONE and (shared_as := self._shared_as(settings)):
            result = _shared_result(shared_as)
            outcome = None if result is None else Outcome(result, settings, True, run_id="")
        if outcome is None:
            provisional()
            for tell in self.when_missing:
                tell()
        return outcome

    def _among(self, run_ids: Iterable[str], settings: Any) -> str | None:
        key = self._key(settings)
        return next((run_id for run_id in run_ids if records.key_of(run_id) == key), None)

    def _show(self, run_id: str, settings: Any, tab: Tab) -> Found:
        store.put(self._last_shown(tab), _LastShown(run_id, self._data_key(settings)))
        return Found("run", run_id)

    def _last_shown(self, tab: Tab) -> str:
        return f"job/{self.name}/last/{tab.id}"

    def _key(self, settings: Any) -> str:
        return runs.key_for(self.name, settings)

    def _shared_as(self, settings: Any) -> str | None:
        return f"shared/{self.name}/{runs.digest(settings)}" if self.shared(settings) else None

    def _data_key(self, settings: Any) -> str:
        return runs.digest(self.data(settings)) if self.data else ""


def _shared_result(name: str) -> Any:
    with acting_as(EVERYONE):
        return store.get(name)


def _compute(
    work: Callable[[Any, Run], Any], settings: Any, shared_as: str | None, run: Run
) -> Any:
    if shared_as is None:
        return work(settings, run)
    if (result := _shared_result(shared_as)) is None:
        result = work(settings, run)
        store.put(shared_as, result)
    return result
