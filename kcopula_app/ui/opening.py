"""What a page opens with: the settings and data of its link, or else those of the tab."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from kcopula_app import datasets
from kcopula_app.datasets import WORKED_EXAMPLE, Reference
from kcopula_app.settings import declarations
from kcopula_app.settings.declarations import FIRST_VERSION, LINK_VERSION, Setting, Settings

# A link made on uploaded data holds a small hash of their id, to tell if its opener has them too.
UPLOAD = "upload"
UPLOAD_MARKS = 9973


def keeps_first_defaults(memory: object) -> bool:
    """Whether the tab came by a `v=1` link, whose defaults then hold on the next pages too."""
    return isinstance(memory, dict) and memory.get("first") is True


def from_memory(
    places: Mapping[str, Setting], memory: object, data_place: str, reference: Reference
) -> Settings:
    """The settings that the tab remembers, less those that described other data.

    `places` gives each setting's key in the memory. `data_place` is the key of the data that were
    in use when they were chosen.
    """
    if not isinstance(memory, dict) or memory.get("v") != LINK_VERSION:
        memory = {}
    recalled = {one.name: memory[place] for place, one in places.items() if place in memory}
    first = declarations.first_defaults(places.values()) if keeps_first_defaults(memory) else {}
    settings, _ = declarations.read_link(places.values(), recalled, first)
    # Invalid text stays in its box, to be corrected. A default there would look like a choice.
    typed = [one.name for one in places.values() if one.is_typed and one.name in recalled]
    settings |= {name: declarations.as_text(recalled[name]) for name in typed}
    if memory.get(data_place) != (reference or WORKED_EXAMPLE):
        ended = [one for one in places.values() if one.describes_data(settings)]
        settings |= {one.name: one.initial for one in ended}
    return settings


def from_link(
    declared: Iterable[Setting],
    query: Mapping[str, object],
    reference: Reference,
    defaults: Settings,
) -> tuple[Settings, list[str], bool]:
    """A link's settings, its faults, and whether it was made on uploads that this tab lacks.

    `reference` is the data that the page will show. `defaults` are those of the link's version.
    """
    declared = list(declared)
    settings, faults = declarations.read_link(declared, query, defaults)
    known = {"v", UPLOAD, *(one.name for one in declared), *datasets.LINK_NAMES}
    faults += declarations.unknown_names(query, known)
    if query.get("v", FIRST_VERSION) not in (FIRST_VERSION, LINK_VERSION):
        faults.append("It comes from another version of kcopula, so check the settings.")
    lacks_data = _lacks_senders_data(query, reference)
    if lacks_data:
        settings |= {one.name: one.on_uploads for one in declared if one.on_uploads}
    return settings, faults, lacks_data


def _lacks_senders_data(query: Mapping[str, object], reference: Reference) -> bool:
    if "data" in query:
        return False
    if UPLOAD in query:
        return query[UPLOAD] != _mark(reference)
    # Links with v=1 have no hash. They name their data, unless those were uploaded.
    return query.get("v") == FIRST_VERSION and "family" in query and _mark(reference) is None


def _mark(reference: Reference) -> str | None:
    """The hash of uploaded data, as assets/ui/page.js writes it in the address."""
    with suppress(ValueError):
        if datasets.is_upload(reference):
            return str(int(str(reference.get("id"))[:8], 16) % UPLOAD_MARKS)
    return None
