"""Check the Dockerfile where there is no Docker engine: `make check-image`.

Its own COPY, RUN, CMD and HEALTHCHECK steps are run on a clean export of the last commit, by an
account other than root, with the image's folders moved into a temporary one. The system's Python
stands in for the base image. Before CMD, everything but the volume is made read-only.
Root also runs CMD as another user, and on folders that stand in for bind mounts.
"""

import fnmatch
import io
import json
import os
import pwd
import re
import shlex
import shutil
import subprocess
import tarfile
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from string import Template

from tests.dash_client import DashClient, until
from tests.processes import ROOT, WebServer, free_port

IMAGE_FOLDERS = re.compile(r"(?<![\w/])(/opt/kcopula|/data)\b")
UID = os.geteuid() or 10_001
NAMED_USERS = [entry.pw_uid for entry in pwd.getpwall()]
STRANGER = next(uid for uid in range(1000, UID + 1000) if uid not in {UID, *NAMED_USERS})
HOST_VARIABLES = re.compile(r"PIP_.*|.*_proxy|SSL_CERT_.*|.*_CA_BUNDLE", re.IGNORECASE)


def account(user):
    return {"user": user, "group": user, "extra_groups": []} if os.geteuid() == 0 else {}


def instructions(dockerfile):
    lines = re.sub(r"\\\n", " ", dockerfile).splitlines()
    return [line.split(maxsplit=1) for line in lines if line and not line.startswith("#")]


def export(folder):
    """The last commit, less what .dockerignore leaves out. Its last matching line decides."""
    archive = subprocess.run(["git", "archive", "HEAD"], cwd=ROOT, check=True, capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        files = {entry.name: tar.extractfile(entry).read() for entry in tar if entry.isfile()}
    rules = [rule for rule in files[".dockerignore"].decode().splitlines() if rule[:1] not in "#"]
    for name, content in files.items():
        places = [name, *map(str, Path(name).parents)]
        matching = [rule for rule in rules if fnmatch.filter(places, rule.removeprefix("!"))]
        if not matching or matching[-1].startswith("!"):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    return files["Dockerfile"].decode()


class Replay:
    def __init__(self, folder):
        self.context, self.root = folder / "context", folder / "root"
        self.workdir = self.root
        self.declared = {}
        base = self.root / "usr/local/bin"
        base.mkdir(parents=True)
        # Root's own interpreter may lie where another account cannot read it.
        (base / "python").symlink_to(shutil.which("python3", path=os.defpath))
        self.environment = {k: v for k, v in os.environ.items() if HOST_VARIABLES.fullmatch(k)}
        self.environment.update(PATH=f"{base}:{os.defpath}", HOME=str(self.root), LANG="C.UTF-8")
        self.hand_over()

    def hand_over(self):
        subprocess.run(["chown", "-hR", str(UID), self.root], check=True)

    def run(self, command, user=UID):
        subprocess.run(command, cwd=self.workdir, env=self.environment, check=True, **account(user))

    def step(self, instruction, text):
        print(instruction, " ".join(text.split()), flush=True)
        text = IMAGE_FOLDERS.sub(lambda folder: f"{self.root}{folder[0]}", text)
        if instruction in ("ARG", "ENV"):
            for word in shlex.split(Template(text).substitute(self.environment)):
                name, value = word.split("=", 1)
                self.environment[name] = value
                if name == "UID":  # as with --build-arg
                    assert value != "0"
                    self.environment[name] = str(UID)
        elif instruction == "WORKDIR":
            self.run(["mkdir", "-p", text])
            self.workdir = Path(text)
        elif instruction == "COPY":
            *sources, target = shlex.split(text)
            for source in sources:
                copy = shutil.copytree if (self.context / source).is_dir() else shutil.copy
                copy(self.context / source, self.workdir / target)
            self.hand_over()
        elif instruction == "RUN":
            self.run(["sh", "-c", text])
        else:
            assert instruction in ("FROM", "USER", "VOLUME", "EXPOSE", "HEALTHCHECK", "CMD")
            self.declared[instruction] = Template(text).safe_substitute(self.environment)


class Container:
    """The image after its build: read-only, but for the volume."""

    def __init__(self, replay, log):
        assert replay.declared["USER"] == str(UID)
        self.replay, self.log = replay, log
        self.command = json.loads(replay.declared["CMD"])
        self.volume = Path(replay.declared["VOLUME"])
        self.mode_in_image = self.volume.stat().st_mode
        subprocess.run(["chmod", "-R", "a-w", replay.root], check=True)
        self.volume.chmod(self.mode_in_image)
        self.port = free_port()
        # Outside a container, the image's 0.0.0.0 would open this server to the network.
        replay.environment.update(PORT=str(self.port), KCOPULA_HOST="127.0.0.1")
        # Docker gives this home to a user who has no name.
        replay.environment.update(HOME="/", NUMBA_DEBUG_CACHE="1")

    def mount(self, owner, mode):
        """Put an empty folder in the volume's place."""
        shutil.rmtree(self.volume)
        self.volume.mkdir()
        os.chown(self.volume, owner, owner)
        self.volume.chmod(mode)

    @contextmanager
    def running(self, user):
        self.log.unlink(missing_ok=True)
        options = {"cwd": self.replay.workdir, **account(user)}
        started = time.monotonic()
        with WebServer(
            self.command, self.port, self.log, self.replay.environment, **options
        ) as web:
            web.wait_until(web.health)
            print(f"As user {user}, it answered after {time.monotonic() - started:.1f} s.")
            check = json.loads(self.replay.declared["HEALTHCHECK"].split("CMD", 1)[1])
            self.replay.run(check, user)
            yield web
            assert web.stop() == 0, "SIGTERM did not stop it cleanly"
        output = self.log.read_text()
        assert "data loaded from" in output, output
        assert "data saved to" not in output, "something was compiled after the build"
        assert "Traceback" not in output, output

    def check_refusal(self, user, **variables):
        environment = self.replay.environment | variables
        options = {"capture_output": True, "text": True, "timeout": 120, **account(user)}
        ended = subprocess.run(self.command, cwd=self.replay.workdir, env=environment, **options)
        assert ended.returncode == 2, ended.stderr
        (line,) = ended.stderr.splitlines()
        print(line)
        assert str(self.volume) in line
        assert re.search(rf"\b{user}\b", line)


def upload_and_test(web):
    student = DashClient(web.url)
    student.upload("sample.csv", (ROOT / "tests/data/reference/sample.csv").read_bytes())
    run_test(student)
    return student


def run_test(student):
    student.open("/test")
    assert "p = " in student.result("test", until(student.ask("test", "run"), "done"))


def check_own_user(container):
    with container.running(UID) as web:
        student = upload_and_test(web)
    print("It ran a test, compiled nothing, wrote only to its volume and stopped on SIGTERM.")
    container.volume.chmod(0o700)  # as release 0.1.0's image made it
    with container.running(UID):
        run_test(student)
    print("A volume that only its user can enter opened again, with its upload.")


def check_other_users(container):
    for owner, mode in ((UID, container.mode_in_image), (STRANGER, 0o755)):
        container.mount(owner, mode)
        with container.running(STRANGER) as web:
            upload_and_test(web)
    print("It ran as a user with no name or home, on a new volume and on that user's folder.")
    container.mount(STRANGER, 0o755)
    # With Redis there is no store on the volume. The start ends before anything connects.
    container.check_refusal(UID, KCOPULA_REDIS_URL=f"unix://{container.volume}/none.sock")
    container.check_refusal(UID)
    print("On another user's folder it stopped, and named the folder and the user.")


def main():
    with tempfile.TemporaryDirectory(prefix="kcopula-image-") as name:
        folder = Path(name)
        folder.chmod(0o755)
        replay = Replay(folder)
        for instruction, text in instructions(export(replay.context)):
            replay.step(instruction, text)
        container = Container(replay, folder / "container.log")
        check_own_user(container)
        if os.geteuid() == 0:
            check_other_users(container)
        else:
            print("Other users were not tried, since only root can act as one.")


if __name__ == "__main__":
    main()
