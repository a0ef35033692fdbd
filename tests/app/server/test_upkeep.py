"""What a server does on a machine that is not as it should be."""

import os
import tempfile

import platformdirs
import pytest

from kcopula_app.server.failures import explain
from kcopula_app.server.storage.disk import private_folder
from kcopula_core.support import code_cache


def test_precompiled_code_replaces_only_older_code(tmp_path):
    image, volume = tmp_path / "image" / "engine", tmp_path / "volume" / "engine"
    for folder, times in (
        (image, {"a.nbi": 2, "b.nbc": 2, "c.nbc": 2}),
        (volume, {"a.nbi": 1, "b.nbc": 3}),
    ):
        folder.mkdir(parents=True)
        for name, modified in times.items():
            (folder / name).write_text(folder.parent.name)
            os.utime(folder / name, (modified, modified))
    code_cache.copy_newer(image.parent, volume.parent)
    found = {file.name: file.read_text() for file in volume.iterdir()}
    assert found == {"a.nbi": "image", "b.nbc": "volume", "c.nbc": "image"}


@pytest.mark.parametrize("has_home", [True, False])
def test_the_data_folder_is_in_the_accounts_cache_or_else_temporary(
    tmp_path, monkeypatch, has_home
):
    home = tmp_path / "home"
    home.mkdir() if has_home else home.touch()
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name, **_: home / name)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert private_folder("").parent == (home / "kcopula" if has_home else tmp_path)


def test_running_out_of_memory_is_explained():
    assert "fewer pairs or resamples" in explain(MemoryError())
