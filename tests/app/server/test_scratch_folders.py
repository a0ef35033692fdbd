import os
import tempfile

import pytest

from kcopula_app.server import scratch_folders
from kcopula_core import InputError

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the image runs Linux")


@pytest.mark.parametrize("variable", ["NUMBA_CACHE_DIR", "TMPDIR"])
def test_a_folder_that_cannot_be_written_is_named_with_the_user(variable, tmp_path, monkeypatch):
    def no_usable_folder():
        raise FileNotFoundError

    in_image = scratch_folders.config.model_copy(update={"precompiled_dir": str(tmp_path)})
    monkeypatch.setattr(scratch_folders, "config", in_image)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))
    scratch_folders.check_scratch_folders()

    (tmp_path / "file").touch()
    blocked = tmp_path / "file" / "folder"  # even for root
    monkeypatch.setenv(variable, str(blocked))
    monkeypatch.setattr(tempfile, "gettempdir", no_usable_folder)
    with pytest.raises(InputError) as refusal:
        scratch_folders.check_scratch_folders()
    assert str(refusal.value).startswith(f"User {os.geteuid()} cannot write in {blocked}:")
    assert variable in str(refusal.value)
