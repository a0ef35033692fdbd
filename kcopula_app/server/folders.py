"""Where pages/ and assets/ are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries them inside the package; a checkout has them beside it.
SITE = _PACKAGE if (_PACKAGE / "pages").is_dir() else _PACKAGE.parent
