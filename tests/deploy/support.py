import os
import shutil
import sys
import sysconfig

import pytest
import yaml

from tests.dash_client import DashClient
from tests.processes import ROOT

SCRIPTS = sysconfig.get_path("scripts")
TOY_DASHBOARD = (sys.executable, "-m", "tests.deploy.toy_dashboard")
TOY_WORKER = (*TOY_DASHBOARD, "worker")


def require(program, remedy):
    """The program's path. Without it a test is skipped, except under CI, where it fails."""
    path = shutil.which(program, path=os.pathsep.join([SCRIPTS, os.environ["PATH"]]))
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is missing: {remedy}")
    return path


def redis_of_compose():
    return yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["redis"]


def redis_options_of_compose():
    return redis_of_compose()["command"][1:]


def toy_user(*urls, note, text="hello", gate=""):
    client = DashClient(*urls)
    client.fire("note.data", note)
    client.set({"text.value": text, "gate.value": str(gate)})
    return client


def ask_slowly(client, gate, **asked):
    """The first answer to the toy dashboard's costly request."""
    client.set({"slow.data": {"gate": str(gate), **asked}})
    return client.send("POST", "/_dash-update-component", json=client.body("slow.data"))


def slow_answer(client, first):
    answer = client.request("GET", first.headers["Location"]) if first.status_code == 202 else first
    return answer.json()["response"]["slow-answer"]["children"]


def starts(folder):
    """The process of each attempt at a toy job."""
    return [int(path.name.split("-")[0]) for path in folder.glob("*.started")]


def kept_note(client):
    return client.fire("note.data", None).get("kept.data")
