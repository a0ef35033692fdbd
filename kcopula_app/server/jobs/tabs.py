"""Which of a user's tabs want each waiting or running job.

Tabs that ask the same question share one run. It goes on while any open tab wants it, so nothing
that is done in one tab stops what another is waiting for.
"""

import re
from typing import NamedTuple

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import queue, records
from kcopula_app.server.jobs.queue import Entry, Role, State
from kcopula_app.server.users import current_user
from kcopula_core import InputError

# A tab in one of these roles owns the run: it still shows the run after its settings change.
OWNERS: tuple[Role, ...] = ("clicked", "automatic")


class Tab(NamedTuple):
    """The tab that sent a request. Scripts send no id, and together count as one tab."""

    id: str = ""
    open_ids: tuple[object, ...] | None = (
        None  # the browser's open tabs, if the request listed them
    )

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
    runs = _runs(queue.read())
    return {run_id: entry.tabs.get(tab.id) for run_id, entry in runs.items() if entry.job == job}


def enter(run_id: str, job: str, seconds: float, tab: Tab, role: Role) -> str:
    """Queue a run in place of the tab's previous one, or join a twin that has the same settings.

    Returns the id of the run that the tab now has. A refusal changes nothing.
    """

    def change(state: State) -> str:
        runs = {other: entry for other, entry in _runs(state).items() if entry.job == job}
        twin = next((one for one in runs if records.key_of(one) == records.key_of(run_id)), None)
        for other, entry in runs.items():
            if other != twin and (previous := entry.tabs.get(tab.id)):
                if previous in OWNERS:
                    _give_up(entry, tab)
                else:
                    del entry.tabs[tab.id]
        if twin is None:
            _make_room(state, tab, role)
            state.entries[run_id] = Entry(current_user(), queue.lane_for(seconds), job=job)
        state.entries[twin or run_id].tabs[tab.id] = role
        return twin or run_id

    chosen = queue.update(change)
    _stop_unwanted()
    return chosen


def watch(run_id: str, tab: Tab) -> None:
    """Follow another tab's run, or take it over if that tab has closed."""

    def change(state: State) -> None:
        if entry := _runs(state).get(run_id):
            entry.tabs.setdefault(tab.id, "watching")
            _hand_over(entry, tab)

    queue.update(change)


def stop_watching(run_id: str, tab: Tab) -> None:
    def change(state: State) -> None:
        entry = _runs(state).get(run_id)
        if entry and entry.tabs.get(tab.id) == "watching":
            del entry.tabs[tab.id]

    queue.update(change)


def cancel(run_id: str, tab: Tab) -> None:
    def change(state: State) -> None:
        if entry := _runs(state).get(run_id):
            _give_up(entry, tab)
            if entry.tabs:
                entry.tabs[tab.id] = "cancelled"

    queue.update(change)
    _stop_unwanted()


def _runs(state: State) -> dict[str, Entry]:
    user = current_user()
    return {run_id: e for run_id, e in state.entries.items() if e.user == user and e.tabs}


def _give_up(entry: Entry, tab: Tab) -> None:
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
    """Refuse a new run if the user or the server is at the limit.

    At the user's limit, a run whose tabs have all closed is cancelled to make room. If it was
    started by a click, only another click can displace it.
    """
    runs = _runs(state).values()
    if len(runs) >= config.max_jobs_per_user:
        abandoned = [entry for entry in runs if not tab.still_wanting(entry)]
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
    if sum(bool(entry.tabs) for entry in state.entries.values()) >= config.max_jobs:
        raise InputError("The server is busy, and its queue is full. Try again in a minute.")


def _stop_unwanted() -> None:
    """Cancel the runs that no tab wants. Their ending must be saved before they leave the queue."""
    for run_id, entry in queue.read().entries.items():
        if entry.user == current_user() and not entry.tabs:
            records.cancel(run_id)
