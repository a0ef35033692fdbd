"""Installs the wheel and the git URL as a user would, and runs the dashboard and an analysis.

Run as `python -m tests.deploy.check_installs`. Each install gets a new environment outside the
checkout, with its own dependencies from the package index, and compiles afresh. That takes some
minutes, so pytest does not run it. The git URL gives the last commit, and the wheel the files as
they are.
"""

import argparse
import re
import subprocess
import sys
import tarfile
import tempfile
import venv
import zipfile
from pathlib import Path

import numpy as np

from tests.dash_client import DashClient, text_of
from tests.processes import ROOT, clean_environment, dashboard

UV = (sys.executable, "-m", "uv", "--quiet", "--no-python-downloads")
PAGES = ("/", "/compare", "/bandwidth", "/test", "/apply", "/lab", "/method")
# Where the wheel puts each of the project's folders.
IN_THE_WHEEL = {
    "kcopula_core": "kcopula_core",
    "kcopula_app": "kcopula_app",
    "pages": "kcopula_app/pages",
    "assets": "kcopula_app/assets",
}
NO_CHECKOUT = {"PYTHONPATH": ""}


def run(*command, cwd):
    environment = clean_environment(**NO_CHECKOUT)
    ended = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert ended.returncode == 0, f"{command}\n{ended.stdout}{ended.stderr}"
    return ended.stdout


def build(folder):
    """The wheel, built from the sdist. Each must hold just the files that git tracks."""
    run(*UV, "build", "--out-dir", folder, ROOT, cwd=folder)
    (sdist,), (wheel,) = folder.glob("*.tar.gz"), folder.glob("*.whl")
    tracked = set(run("git", "ls-files", cwd=ROOT).splitlines())
    with tarfile.open(sdist) as archive:
        in_sdist = {each.name.partition("/")[2] for each in archive if each.isfile()}
    assert not (strays := in_sdist - tracked - {"PKG-INFO"}), f"strays in the sdist: {strays}"
    with zipfile.ZipFile(wheel) as archive:
        in_wheel = {name for name in archive.namelist() if ".dist-info/" not in name}
    parts = (name.partition("/") for name in tracked)
    wanted = {f"{IN_THE_WHEEL[top]}/{rest}" for top, _, rest in parts if top in IN_THE_WHEEL}
    assert in_wheel == wanted, f"stray or missing in the wheel: {in_wheel ^ wanted}"
    for path, names in (sdist, in_sdist), (wheel, in_wheel):
        print(f"{path.name}: {len(names)} files, {path.stat().st_size / 1e6:.1f} MB, none stray")
    return wheel


def install(source, folder, with_pip):
    """The `kcopula` command of a new environment."""
    venv.create(folder, with_pip=with_pip)
    scripts = folder / ("Scripts" if sys.platform == "win32" else "bin")
    if with_pip:
        run(scripts / "python", "-m", "pip", "install", "--quiet", source, cwd=folder)
    else:
        run(*UV, "pip", "install", "--python", folder, source, cwd=folder)
    where = "import kcopula_app; print(kcopula_app.__file__)"
    imported = Path(run(scripts / "python", "-c", where, cwd=folder).strip())
    assert imported.resolve().is_relative_to(folder.resolve()), f"it imports {imported}"
    return scripts / "kcopula"


def check_dashboard(command, folder):
    with dashboard(folder / "data", [command, "--no-browser"], folder, **NO_CHECKOUT) as web:
        user = DashClient(web.url)
        linked = re.findall(r'<(?:script|link)[^>]*(?:src|href)="(/[^"]+)"', _get(user, "/"))
        assert {".js", ".css"} <= {Path(each.partition("?")[0]).suffix for each in linked}
        own = [path.relative_to(ROOT) for path in (ROOT / "assets").rglob("*.*")]
        for address in [*linked, *(f"/{path.as_posix()}" for path in own)]:
            # Dash answers an address that it does not know with the page itself.
            assert not _get(user, address).startswith("<!DOCTYPE"), f"{address} is missing"
        for path in PAGES:
            user.open(path)
            page = user.values["_pages_content.children"]
            assert page["props"]["id"].startswith("page-"), f"{path} shows: {text_of(page)}"
        for view in (views := user.views()):
            for card in user.view(view) or []:
                assert card["props"].get("className") != "failure", f"{view}: {text_of(card)}"
    return f"{len(PAGES)} pages, {len(views)} views, {len(linked)} linked files, {len(own)} assets"


def check_analysis(command, folder):
    shared, *own = np.random.default_rng(1).gumbel(100, 20, (3, 60))
    table = np.column_stack([np.arange(1961, 2021), *np.maximum(own, shared)])
    np.savetxt(folder / "floods.csv", table, "%g", ",", header="year,peak,volume", comments="")
    flags = "--design-event", "100", "--report", "r.html"
    headline = run(command, "analyse", "floods.csv", *flags, cwd=folder).partition(". ")[0]
    assert headline.startswith("The 100-year design event is peak"), headline
    assert headline in (folder / "r.html").read_text("utf-8")
    return headline


def _get(user, address):
    return user.request("GET", address).text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("wheel", "git"))
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory(prefix="kcopula-installs-") as name:
        sources = {"wheel": build(Path(name)), "git": f"git+{ROOT.as_uri()}"}
        for kind in [only] if only else sources:
            (folder := Path(name, kind)).mkdir()
            command = install(sources[kind], folder / "venv", with_pip=kind == "wheel")
            print(f"{kind}: the dashboard serves {check_dashboard(command, folder)}", flush=True)
            print(f"{kind}: {check_analysis(command, folder)}", flush=True)


if __name__ == "__main__":
    main()
