"""Requests that are answered in this process, while their estimates and checkpoints are noted."""

import importlib
import sys
from contextlib import ExitStack, contextmanager
from unittest import mock

import requests

from kcopula_app.server import jobs
from kcopula_app.server.storage import grids, memory
from kcopula_app.server.users import EVERYONE, acting_as
from kcopula_core.kernel.distances import copula_grid
from tests.dash_client import DashClient


class LocalClient(DashClient):
    """A browser whose requests go straight to the application, on the caller's thread."""

    def __init__(self):
        self._flask = importlib.import_module("app").server.test_client()
        super().__init__("")

    def request(self, method, path, params=None, **options):
        answer = self._flask.open(path, method=method, query_string=params, **options)
        response = requests.Response()
        response.status_code, response._content = answer.status_code, answer.data
        response.raise_for_status()
        return response

    def download(self, view, table):
        """Press the CSV button of a card, in a view that has been drawn."""
        return self.fire(f"{view}-wanted.data", {"name": table})[f"{view}-download.data"]


@contextmanager
def listening(**stand_ins):
    """Puts functions in the place of `expect` or `checkpoint`, wherever a page calls them."""
    callers = [
        module
        for name, module in list(sys.modules.items())
        if name.startswith(("kcopula_app.", "pages.")) and not name.startswith(jobs.__name__)
    ]
    with ExitStack() as patches:
        for name, stand_in in stand_ins.items():
            for module in callers:
                if getattr(module, name, None) is getattr(jobs, name):
                    patches.enter_context(mock.patch.object(module, name, stand_in))
        yield


def forget_results(*users):
    """Leaves the server as after a restart with an empty cache. Uploads stay."""
    for user in (EVERYONE, *users):
        with acting_as(user):
            memory.forget()
            grids.forget()
    copula_grid.cache_clear()
