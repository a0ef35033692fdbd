from pathlib import Path

import pytest

from kcopula_core import families
from kcopula_core.families.registry import load_family


@pytest.fixture(scope="module")
def added_families():
    """Registers the files in families/added, as one line each in the registry would."""
    folder = Path(__file__).parent / "families" / "added"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(families, "__path__", [*families.__path__, str(folder)])
        for key in "bb1", "tawn-x":
            patch.setitem(families.FAMILIES, key, load_family(key))
        yield
