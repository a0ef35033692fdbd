"""Dash's background callbacks, on our queue.

Dash's own managers tie a job to the page load that started it, and have no queue to wait in. Here
the callback's function starts or finds a run and returns a `Watch` on it. Dash then polls this
manager, which reports on the run until it ends, or until the page should rest and ask again.
"""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

from dash.background_callback.managers import BaseBackgroundCallbackManager
from flask import g

from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import records
from kcopula_app.server.jobs.records import Status
from kcopula_app.server.storage import StoreUnavailable, new_id, store

OUTDATED = Status("outdated", "Out of date: the settings have changed since the last run.")
EARLIER = "A run for earlier data or settings is not finished. A new run replaces it."
LEFT = Status("cancelled", "Cancelled here. The run goes on for another tab that has it open.")


class Watch(NamedTuple):
    """What a page is following. It travels in each poll's address, so it holds only ids."""

    panel: str
    ticket: str  # the request's number, so that the page can ignore answers to earlier ones
    tab: str
    subject: str = "nothing"  # a job's `Subject`, "refusal" or "outage"
    run_id: str = ""

    @property
    def _refusal(self) -> str:
        return f"job/{self.panel}/refusal/{self.tab}"

    def refuse(self, error: Exception) -> "Watch":
        try:
            store.put(self._refusal, explain(error))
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
                case "refusal" | "outage":
                    refusal = store.get(self._refusal)  # raises during an outage
                    if self.subject == "outage":
                        return Status("offline", "Reconnecting…")
                    return Status("refused", refusal)
        except StoreUnavailable as error:
            return Status("offline", str(error))
        return Status("idle")


class QueueManager(BaseBackgroundCallbackManager):
    def __init__(self) -> None:
        super().__init__(cache_by=None)

    def make_job_fn(self, fn: Callable[..., Watch], progress: bool, key: Any = None) -> Any:
        return fn

    def build_cache_key(self, *args: Any, **kwargs: Any) -> str:
        return new_id()  # runs are found by user and settings instead

    def call_job_fn(self, key: str, job_fn: Callable[..., Watch], args: Any, context: Any) -> str:
        return "~".join(job_fn(**args))

    def get_result(self, key: str, job: str) -> Any:
        """Dash asks this and then `get_updated_props` at each poll, so read the status once."""
        watch = Watch(*job.split("~"))
        status = watch.status()
        report = {**watch._asdict(), **dataclasses.asdict(status)}
        g.job_props = {f"{watch.panel}-report": {"data": report}}
        return self.UNDEFINED if status.active and not status.rest_ms else watch.ticket

    def job_running(self, job: str) -> bool:
        return True  # until get_result gives the ticket back

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return g.get("job_props", {})

    def terminate_job(self, job: str) -> None:
        """Dash calls this when a page stops watching. The run goes on, to be found again."""

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        """A forged `Watch` could reach only its sender's own runs, so it needs no secret.

        A constant lets any replica answer a poll, even after Redis has restarted empty.
        """
        return b"not secret"


manager = QueueManager()
