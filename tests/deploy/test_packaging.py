"""The package as pip installs it, and the files that describe the container."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.dash_client import DashClient, text_of
from tests.deploy.support import require
from tests.processes import ROOT, dashboard

PIP = (sys.executable, "-m", "pip", "--quiet")
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation")


def run(*command, **options):
    ended = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def install(source, folder):
    """A new environment that borrows only our dependencies: its scripts and its packages."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    packages = Path(paths["purelib"])
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(*PIP, "--python", folder, "install", *OFFLINE, "--ignore-installed", source)
    # Compiling again would take a minute. Numba checks that the source is the same.
    for compiled in ROOT.glob("kcopula_core/**/__pycache__/*.nb[ic]"):
        target = packages / compiled.relative_to(ROOT)
        if target.parent.is_dir():
            shutil.copy(compiled, target)
    return Path(paths["scripts"]), packages


def test_the_wheel_serves_every_page_from_any_folder(tmp_path):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT)
    scripts, packages = install(next(tmp_path.glob("*.whl")), tmp_path / "venv")
    top_level = {path.name for path in packages.iterdir() if "." not in path.name}
    assert top_level == {"kcopula_app", "kcopula_core"}

    with dashboard(tmp_path, [scripts / "kcopula", "--no-browser"], cwd=tmp_path) as web:
        user = DashClient(web.url)
        assert ".job" in user.request("GET", "/assets/ui/job_panel.css").text
        for path in ("/", "/compare", "/bandwidth", "/test", "/apply", "/lab", "/method", "/none"):
            user.open(path)
            page = user.values["_pages_content.children"]
            assert text_of(page)
            assert page["props"].get("id", "").startswith("page-") == (path != "/none")


def test_a_git_url_installs_the_command(tmp_path, test_data):
    require("git", "install Git")
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the project is no Git repository")
    scripts, _ = install(f"git+{ROOT.as_uri()}", tmp_path / "venv")
    sample = test_data / "reference" / "sample.csv"
    options = ["--x", "x", "--y", "y", "--family", "clayton", "--method", "e"]
    output = run(scripts / "kcopula", "test", sample, *options, cwd=tmp_path)
    reference = pd.read_csv(test_data / "reference" / "distances-to-clayton.csv")
    (cm,) = reference.cm[(reference.x == "x") & (reference.method == "e")]
    assert f"CM = {cm:#.4g}," in output


def test_every_dependency_has_one_pin_that_satisfies_it():
    def pins(name):
        lines = (ROOT / name).read_text().splitlines()
        return dict(line.split()[0].split("==") for line in lines if not line.startswith("#"))

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    base, groups = project["project"]["dependencies"], project["dependency-groups"]
    cluster = base + project["project"]["optional-dependencies"]["cluster"]
    wanted = {"": base, "-cluster": cluster, "-dev": cluster + groups["dev"]}
    for suffix, requirements in {**wanted, "-bench": groups["bench"]}.items():
        pinned = pins(f"requirements{suffix}.txt")
        assert pins("requirements.txt").items() <= pinned.items(), "run `make pins`"
        for requirement in map(Requirement, requirements):
            assert pinned[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.skipif(sys.platform != "linux", reason="hadolint is installed only on Linux")
def test_the_dockerfile_passes_hadolint():
    assert run(require("hadolint", "install requirements-dev.txt"), ROOT / "Dockerfile") == ""


def test_compose_is_valid_and_keeps_redis_bounded_and_private():
    checker = (sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec")
    run(*checker, ROOT / "compose.yaml")
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    assert set(services) == {"web", "worker", "redis"}
    assert "ports" not in services["redis"]
    assert "--maxmemory" in services["redis"]["command"]
    assert all(port.startswith("127.0.0.1:") for port in services["web"]["ports"])
