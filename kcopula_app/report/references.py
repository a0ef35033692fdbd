"""The works in references.toml, as citations in a sentence and as BibTeX."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kcopula_core import __version__

REFERENCES: dict[str, dict[str, Any]] = tomllib.loads(
    Path(__file__).with_name("references.toml").read_text(encoding="utf-8")
)

_KCOPULA = {
    "author": "{The kcopula developers}",
    "title": "{kcopula}",
    "note": f"Computer software, version {__version__}",
}
_TO_LATEX = str.maketrans({"&": r"\&", "é": r"{\'e}"})


class Citations:
    """Cites works by their keys and remembers them, so that the BibTeX holds those and no more."""

    def __init__(self) -> None:
        self._cited: set[str] = set()

    def __call__(self, key: str) -> str:
        """Such as "(Omelka et al. 2009)"."""
        self._cited.add(key)
        surnames = [author.partition(",")[0] for author in REFERENCES[key]["author"]]
        who = " and ".join(surnames) if len(surnames) < 3 else f"{surnames[0]} et al."
        return f"({who} {REFERENCES[key]['year']})"

    def bibtex(self) -> str:
        """kcopula's own entry comes first."""
        entries = [_entry("misc", "kcopula", _KCOPULA)]
        for key in sorted(self._cited):
            fields = REFERENCES[key] | {"author": " and ".join(REFERENCES[key]["author"])}
            entries.append(_entry("book" if "publisher" in fields else "article", key, fields))
        return "\n\n".join(entries)


def _entry(kind: str, key: str, fields: Mapping[str, Any]) -> str:
    lines = (f"  {name} = {{{str(value).translate(_TO_LATEX)}}}" for name, value in fields.items())
    return ",\n".join([f"@{kind}{{{key}", *lines]) + "\n}"
