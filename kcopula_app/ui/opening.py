"""What a page opens with: the settings and data of its link, or else those of the tab."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from kcopula_app import datasets
from kcopula_app.datasets import WORKED_EXAMPLE, Reference
from kcopula_app.settings import declarations
from kcopula_app.settings.declarations import FIRST_VERSION, LINK_VERSION, Setting, Settings

# An address on uploaded data holds a number that stands for them, and reveals nothing of them.
UPLOAD = "upload"
UPLOAD_MARKS = 9973


@dataclass(frozen=True)
class Opening:
    settings: Settings
    faults: list[str]
    lacks_senders_data: bool


def from_memory(
    places: Mapping[str, Setting], memory: object, data_place: str, reference: Reference
) -> Settings:
    """`places` has each setting by its name in the tab's memory, and `data_place` their data's."""
    if not isinstance(memory, dict) or memory.get("v") != LINK_VERSION:
        memory = {}
    recalled = {one.name: memory[place] for place, one in places.items() if place in memory}
    settings, _ = declarations.read_link(places.values(), recalled)
    # A typo stays in its box, to be corrected. The default in its place would pass for a choice.
    typed = [one.name for one in places.values() if one.is_typed and one.name in recalled]
    settings |= {name: declarations.as_text(recalled[name]) for name in typed}
    if memory.get(data_place) != (reference or WORKED_EXAMPLE):
        ended = [one for one in places.values() if one.describes_data(settings)]
        settings |= {one.name: one.initial for one in ended}
    return settings


def from_link(
    declared: Iterable[Setting], query: Mapping[str, object], reference: Reference
) -> Opening:
    """`reference` is the data that the page will show."""
    declared = list(declared)
    settings, faults = declarations.read_link(declared, query)
    known = {"v", UPLOAD, *(one.name for one in declared), *datasets.LINK_NAMES}
    faults += declarations.unknown_names(query, known)
    if query.get("v", FIRST_VERSION) not in (FIRST_VERSION, LINK_VERSION):
        faults.append("It comes from another version of kcopula, so check the settings.")
    lacks_data = _lacks_senders_data(query, reference)
    if lacks_data:
        settings |= {one.name: one.on_uploads for one in declared if one.on_uploads}
    return Opening(settings, faults, lacks_data)


def _lacks_senders_data(query: Mapping[str, object], reference: Reference) -> bool:
    if "data" in query:
        return False
    if UPLOAD in query:
        return query[UPLOAD] != _mark(reference)
    # The first format had no mark. It named the data unless they were uploaded.
    return query.get("v") == FIRST_VERSION and "family" in query and _mark(reference) is None


def _mark(reference: Reference) -> str | None:
    """As assets/ui/page.js writes it."""
    with suppress(ValueError):
        if datasets.is_upload(reference):
            return str(int(str(reference.get("id"))[:8], 16) % UPLOAD_MARKS)
    return None
