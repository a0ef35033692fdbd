"""Fills reference.md with the docstring of every public name, and of the results that they give."""

import dataclasses
import inspect
import typing
from collections.abc import Iterator
from typing import Any

from sphinx.application import Sphinx

import kcopula_core as kc

# Each section holds the exports of these parts of the core.
SECTIONS = {
    "The analysis": ("analysis",),
    "Data": ("tables", "series", "samples"),
    "Estimates": ("kernel",),
    "Families and marginals": ("families", "fitting", "marginals"),
    "Tests": ("testing",),
    "Joint risk": ("risk",),
    "Studies": ("studies",),
    "Diagnostics, in `kc.diagnostics`": ("diagnostics",),
    "Errors": ("support",),
}
RESULTS = "Results\n\nThe functions above give these. They are not imported by name."

Entry = tuple[str, Any]  # a dotted path, and what it names


def exports() -> list[Entry]:
    found = [
        (f"{module.__name__}.{name}", getattr(module, name))
        for module in (kc, kc.diagnostics)
        for name in module.__all__
    ]
    # Functions first: they are where a reader starts.
    return sorted((e for e in found if callable(e[1])), key=lambda e: inspect.isclass(e[1]))


def results(public: list[Any]) -> list[Entry]:
    """The classes that these return or hold, at any depth, and that describe their attributes."""
    found = list(public)
    for value in found:  # the list grows as it is read
        for other in _classes_near(value):
            is_described = "\nAttributes\n" in inspect.cleandoc(other.__doc__ or "")
            if other.__module__.startswith(kc.__name__) and is_described and other not in found:
                found.append(other)
    classes = sorted(found[len(public) :], key=lambda cls: cls.__name__)
    return [(f"{cls.__module__}.{cls.__name__}", cls) for cls in classes]


def _classes_near(value: Any) -> Iterator[type]:
    hints, functions = [], [value]
    if inspect.isclass(value):
        members = [member for name, member in inspect.getmembers(value) if name[0] != "_"]
        functions = [getattr(each, "fget", getattr(each, "func", each)) for each in members]
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        hints = [*value.__bases__, *(field.type for field in fields if field.name[0] != "_")]
    hints += [each.__annotations__.get("return") for each in functions if inspect.isfunction(each)]
    for hint in hints:
        yield from filter(inspect.isclass, (hint, *typing.get_args(hint)))


def _section(title: str, entries: list[Entry]) -> str:
    lines = []
    for path, value in entries:
        if inspect.isclass(value):
            lines += [f".. autoclass:: {path}()", "   :members:"]
            lines += ["   :inherited-members: tuple, BaseException", ""]
        else:
            lines += [f".. autofunction:: {path}", ""]
    return "\n".join([f"\n## {title}\n", "```{eval-rst}", *lines, "```\n"])


def append_entries(_app: Sphinx, name: str, source: list[str]) -> None:
    if name != "reference":
        return
    titles = {part: title for title, parts in SECTIONS.items() for part in parts}
    sections: dict[str, list[Entry]] = {title: [] for title in SECTIONS}
    for path, value in (public := exports()):
        sections[titles[value.__module__.split(".")[1]]].append((path, value))
    sections[RESULTS] = results([value for _, value in public])
    source[0] += "".join(_section(*each) for each in sections.items())


def setup(app: Sphinx) -> None:
    app.connect("source-read", append_entries)
