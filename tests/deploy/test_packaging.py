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
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from tests.dash_client import DashClient, text_of
from tests.deploy.check_wheels import SYSTEMS
from tests.deploy.support import require
from tests.processes import ROOT, dashboard

PIP = (sys.executable, "-m", "pip", "--quiet")
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation")
MACHINES = {
    ("win32", "x86_64"): "AMD64",
    ("win32", "aarch64"): "ARM64",
    ("darwin", "aarch64"): "arm64",
}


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


@pytest.mark.slow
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


@pytest.mark.slow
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


def applying(requirements, system, python):
    """Those whose markers hold on this system."""
    processor, _, rest = system.platform.partition("-")
    name = {"pc-windows-msvc": "win32", "apple-darwin": "darwin"}.get(rest, "linux")
    machine = {
        "sys_platform": name,
        "platform_machine": MACHINES.get((name, processor), processor),
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    parsed = map(Requirement, requirements)
    return [each for each in parsed if not each.marker or each.marker.evaluate(machine)]


def pins(suffix, system, python):
    lines = (ROOT / f"requirements{suffix}.txt").read_text().splitlines()
    found = applying([line for line in lines if not line.startswith("#")], system, python)
    versions = {each.name: str(each.specifier).removeprefix("==") for each in found}
    assert len(versions) == len(found), "a package has two pins"
    return versions


@pytest.mark.parametrize("name", SYSTEMS)
def test_every_dependency_has_one_pin_that_satisfies_it(name):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    base, groups = project["project"]["dependencies"], project["dependency-groups"]
    cluster = base + project["project"]["optional-dependencies"]["cluster"]
    wanted = {"": base, "-cluster": cluster, "-dev": cluster + groups["dev"]}
    system = SYSTEMS[name]
    for python in system.pythons:
        for suffix, requirements in (
            wanted | {"-bench": groups["bench"], "-docs": groups["docs"]}
        ).items():
            pinned = pins(suffix, system, python)
            assert pins("", system, python).items() <= pinned.items(), "run `make pins`"
            for requirement in applying(requirements, system, python):
                assert pinned[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.parametrize(
    ("name", "python", "package", "with_wheels"),
    [
        ("Linux, x86-64", "3.15", "numpy", ">=2.5.2"),
        ("Windows, x86-64", "3.15", "scipy", ">=1.18.1"),
        ("Mac, Intel", "3.13", "numba", "<0.63"),
    ],
)
def test_the_pins_differ_where_wheels_do(name, python, package, with_wheels):
    """What `make check-wheels` finds out from the package index, for a machine without one."""
    assert pins("", SYSTEMS[name], python)[package] in SpecifierSet(with_wheels)


@pytest.mark.parametrize(
    ("package", "faulty"),
    [
        ("charset-normalizer", "3.4.0"),
        ("arch", "7.2.0"),
        ("python-calamine", "0.6.0"),
        ("kombu", "5.6.2"),
        ("scipy", "1.16.3"),
    ],
)
def test_the_floors_shut_out_releases_with_known_faults(package, faulty):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = map(Requirement, project["dependencies"] + project["optional-dependencies"]["cluster"])
    assert [each for each in wanted if each.name == package and faulty not in each.specifier]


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
