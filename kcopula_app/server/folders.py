"""Where pages/ and assets/ are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries them inside the package; a checkout has them beside it.
SITE = _PACKAGE if (_PACKAGE / "pages").is_dir() else _PACKAGE.parent
ASSETS = SITE / "assets"
# Later sheets override earlier ones, so those that all pages share come first.
STYLE_SHEETS = sorted(ASSETS.rglob("*.css"), key=lambda path: (path.parent != ASSETS / "ui", path))
