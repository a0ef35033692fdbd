"""Which of a user's tabs want each waiting or running job.

Tabs that ask the same question share one run. It goes on while any open tab wants it, so nothing
that is done in one tab stops what another is waiting for.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import deferral, records, roster, runs
from kcopula_app.server.jobs.roster import Entry, Role, State
from kcopula_app.server.users import current_user
from kcopula_core import InputError

# A tab in one of these roles owns the run: it still shows the run after its settings change.
OWNERS: tuple[Role, ...] = ("clicked", "automatic")


class Tab(NamedTuple):
    """The tab that sent a request. Scripts send no id, and together count as one tab."""

    id: str = ""
    open_ids: tuple[object, ...] | None = None  # the browser's open tabs, if the request lists them

    @classmethod
    def of(cls, request: dict[str, object]) -> "Tab":
        tab_id, open_ids = request.get("tab"), request.get("open_tabs")
        if not isinstance(tab_id, str) or not re.fullmatch(r"[\w-]{1,64}", tab_id):
            return cls()
        return cls(tab_id, (tab_id, "", *open_ids) if isinstance(open_ids, list) else None)

    def still_wanting(self, entry: Entry) -> dict[str, Role]:
        """The open tabs that wait for this run."""
        return {
            tab_id: role
            for tab_id, role in entry.tabs.items()
            if role != "cancelled" and (self.open_ids is None or tab_id in self.open_ids)
        }


SCRIPT = Tab()


def roles(job: str, tab: Tab) -> dict[str, Role | None]:
    """The user's waiting and running runs of a job, each with this tab's part in it."""
    own = _runs(roster.read())
    return {run_id: entry.tabs.get(tab.id) for run_id, entry in own.items() if entry.job == job}


def admit(job: str, key: str, tab: Tab, role: Role, state: State, add: Callable[[], str]) -> str:
    """Add a run in place of the tab's previous one, or join a twin that has the same settings."""
    own = {run_id: entry for run_id, entry in _runs(state).items() if entry.job == job}
    twin = runs.twin_among(own, key)
    _leave([entry for run_id, entry in own.items() if run_id != twin], tab)
    if twin is None:
        _make_room(state, tab, role)
    run_id = twin or add()
    state.entries[run_id].tabs[tab.id] = role
    return run_id


def leave(job: str, tab: Tab) -> None:
    """The tab no longer wants its previous run of this job."""
    if any(roles(job, tab).values()):
        roster.update(lambda s: _leave([e for e in _runs(s).values() if e.job == job], tab))
        stop_unwanted()


def watch(run_id: str, tab: Tab) -> None:
    """Follow another tab's run, or take it over if that tab has closed."""

    def change(state: State) -> None:
        if entry := _runs(state).get(run_id):
            entry.tabs.setdefault(tab.id, "watching")
            _hand_over(entry, tab)

    roster.update(change)


def stop_watching(run_id: str, tab: Tab) -> None:
    def change(state: State) -> None:
        entry = _runs(state).get(run_id)
        if entry and entry.tabs.get(tab.id) == "watching":
            del entry.tabs[tab.id]

    roster.update(change)


def cancel(run_id: str, tab: Tab) -> None:
    def change(state: State) -> None:
        if entry := _runs(state).get(run_id):
            _give_up(entry, tab)
            if entry.tabs:
                entry.tabs[tab.id] = "cancelled"

    roster.update(change)
    stop_unwanted()


def _runs(state: State) -> dict[str, Entry]:
    """The user's runs that belong to tabs. Costly requests do not, and have their own limit."""
    return {run_id: e for run_id, e in runs.own_runs(state).items() if e.job != deferral.JOB}


def _leave(entries: list[Entry], tab: Tab) -> None:
    for entry in entries:
        if entry.tabs.get(tab.id) in OWNERS:
            _give_up(entry, tab)
        else:
            entry.tabs.pop(tab.id, None)


def _give_up(entry: Entry, tab: Tab) -> None:
    """If no other open tab wants the run, it is left with no tabs, for `stop_unwanted` to end."""
    role = entry.tabs.pop(tab.id, None)
    if not tab.still_wanting(entry):
        entry.tabs.clear()
    else:
        _hand_over(entry, tab, role)


def _hand_over(entry: Entry, tab: Tab, vacant: Role | None = None) -> None:
    """If no open tab owns a run, make owners of those that watch it."""
    wanting = tab.still_wanting(entry)
    if not any(role in OWNERS for role in wanting.values()):
        role: Role = "clicked" if "clicked" in (vacant, *entry.tabs.values()) else "automatic"
        entry.tabs.update(dict.fromkeys(wanting, role))


def _make_room(state: State, tab: Tab, role: Role) -> None:
    """Refuse a new run if the user is at the limit.

    There, a run whose tabs have all closed is cancelled to make room. If it was
    started by a click, only another click can displace it.
    """
    own = _runs(state).values()
    if len(own) >= config.max_jobs_per_user:
        abandoned = [entry for entry in own if not tab.still_wanting(entry)]
        displaced = [entry for entry in abandoned if "clicked" not in entry.tabs.values()]
        if not displaced and role == "clicked":
            displaced = abandoned
        if not displaced:
            raise InputError(
                "You have as many jobs waiting or running as one person may have "
                f"({config.max_jobs_per_user}), counting all your tabs. "
                "Wait for one to end, or cancel one."
            )
        displaced[0].tabs.clear()


def stop_unwanted() -> None:
    """Cancel the user's runs that no tab wants."""
    entries, user = roster.read().entries, current_user()
    unwanted = {run_id: e for run_id, e in entries.items() if e.user == user and not e.tabs}
    records.end(unwanted, records.CANCELLED)
