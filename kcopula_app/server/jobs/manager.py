"""Dash's background callbacks, on our jobs.

Dash's own managers tie a job to the page load that started it, and have no queue to wait in. Here
the callback's function starts or finds a run and returns a `Watch` on it. Dash then polls this
manager, which reports on the run until it ends, or until the page should rest and ask again.
"""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

from dash import DiskcacheManager
from flask import g

from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import records, upkeep
from kcopula_app.server.jobs.records import Status
from kcopula_app.server.storage import NoRoom, StoreUnavailable, store

OUTDATED = Status("outdated", "Out of date: the settings have changed since the last run.")
EARLIER = "A run for earlier data or settings is not finished. A new run replaces it."
LEFT = Status("cancelled", "Cancelled here. The run goes on for another tab that has it open.")
NO_ROOM = Status("refused", "The server's store is full, so this cannot run. Try again later.")


class Watch(NamedTuple):
    """What a page is following. It travels in each poll's address, so it holds only ids."""

    panel: str
    ticket: str  # the request's number, so that the page can ignore answers to earlier ones
    tab: str
    subject: str = "nothing"  # a job's `Subject`, "refusal", "no room" or "outage"
    run_id: str = ""

    @property
    def _refusal(self) -> str:
        return f"job/{self.panel}/refusal/{self.tab}"

    def refuse(self, error: Exception) -> "Watch":
        """The reason goes through the store, since a `Watch` holds no text."""
        try:
            store.put(self._refusal, explain(error))
        except NoRoom:
            return self._replace(subject="no room")
        except StoreUnavailable:
            return self._replace(subject="outage")
        return self._replace(subject="refusal")

    def status(self) -> Status:
        try:
            match self.subject:
                case "run":
                    return records.status(self.run_id)
                case "cancelled":
                    return records.CANCELLED
                case "left":
                    return LEFT
                case "earlier" | "other data":
                    status = records.status(self.run_id)
                    if status.active:
                        return Status(status.state, EARLIER, status.fraction)
                    if self.subject == "earlier":
                        return OUTDATED
                case "outdated":
                    return OUTDATED
                case "no room":
                    return NO_ROOM
                case "refusal" | "outage":
                    refusal = store.get(self._refusal)  # raises during an outage
                    if self.subject == "outage":
                        return Status("offline", "Reconnecting…")
                    return Status("refused", refusal)
        except StoreUnavailable as error:
            return Status("offline", str(error))
        return Status("idle")


# Dash exports its two managers, but not the class that they share.
_Manager: Any = DiskcacheManager.__base__


class QueueManager(_Manager):
    """The key of a result is its `Watch`, so Dash may ask about one in any order."""

    def __init__(self) -> None:
        super().__init__(cache_by=None)

    def make_job_fn(self, fn: Callable[..., Watch], *_: Any, **__: Any) -> Any:
        return fn

    def build_cache_key(self, fn: Callable[..., Watch], args: Any, *_: Any, **__: Any) -> str:
        return "~".join(fn(**args))

    def call_job_fn(self, key: str, *_: Any, **__: Any) -> str:
        return key

    def get_result(self, key: str, job: str) -> Any:
        watch, status = _watch_and_status(key)
        return self.UNDEFINED if status.active and not status.rest_ms else watch.ticket

    def job_running(self, job: str) -> bool:
        return True  # until get_result gives the ticket back

    def get_updated_props(self, key: str) -> dict[str, Any]:
        watch, status = _watch_and_status(key)
        return {f"{watch.panel}-report": {"data": watch._asdict() | dataclasses.asdict(status)}}

    def terminate_job(self, job: str) -> None:
        """Dash calls this when a page stops watching. The run goes on, to be found again."""

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        """A forged `Watch` could reach only its sender's own runs, so it needs no secret.

        A constant lets any replica answer a poll, even after Redis has restarted empty.
        """
        return b"not secret"


def _watch_and_status(key: str) -> tuple[Watch, Status]:
    """Dash asks several things in one poll. The status is read once, so that the answers agree."""
    if "watched" not in g:
        watch = Watch(*key.split("~"))
        upkeep.note_waiting(watch.run_id)
        g.watched = watch, watch.status()
    return g.watched


manager = QueueManager()
