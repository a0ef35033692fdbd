"""Everything public has a NumPy-style docstring, and the examples in them give what they show."""

import dataclasses
import doctest
import importlib
import inspect
import re
from pathlib import Path

import pytest

import kcopula_core as kc

EXPORTS = {
    f"{prefix}{name}": getattr(module, name)
    for prefix, module in (("", kc), ("diagnostics.", kc.diagnostics))
    for name in module.__all__
}
FUNCTIONS = {name: value for name, value in EXPORTS.items() if inspect.isroutine(value)}
CLASSES = {name: value for name, value in EXPORTS.items() if inspect.isclass(value)}
MEMBERS = {
    f"{class_name}.{name}": getattr(cls, name)
    for class_name, cls in CLASSES.items()
    for base in cls.__mro__
    if base.__module__.startswith("kcopula_core")
    for name in vars(base)
    if not name.startswith("_")
}
CALLABLES = FUNCTIONS | {
    name: value
    for name, value in MEMBERS.items()
    if inspect.isfunction(value) or inspect.ismethod(value)
}
PROPERTIES = {
    name: value
    for name, value in MEMBERS.items()
    if hasattr(value, "__get__") and name not in CALLABLES
}
CORE = Path(kc.__file__).parent
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(CORE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(CORE.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


def section(value, title):
    """The text under a heading of the docstring."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(value) or "", flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(title, "")


def described(value, title):
    """The names in a section's entries, such as `u, v : array_like`, that have a description."""
    entries = re.findall(r"^([\w*, ]+?)(?: :.*)?\n +\S", section(value, title), re.M)
    return {name.strip(" *") for entry in entries if entry[0] != " " for name in entry.split(",")}


@pytest.mark.parametrize("name", CALLABLES)
def test_each_parameter_and_the_result_are_described(name):
    function = CALLABLES[name]
    signature = inspect.signature(function)
    parameters = set(signature.parameters) - {"self"}
    assert described(function, "Parameters") >= parameters
    if all(one.kind != one.VAR_KEYWORD for one in signature.parameters.values()):
        assert described(function, "Parameters") == parameters
    if signature.return_annotation not in (None, "None"):
        assert section(function, "Returns").strip()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_has_an_example_that_shows_a_result(name):
    examples = doctest.DocTestParser().get_examples(section(FUNCTIONS[name], "Examples"))
    assert any(f"kc.{name}(" in example.source for example in examples)
    assert any(example.want and not example.options.get(doctest.SKIP) for example in examples)


@pytest.mark.parametrize("name", MODULES_WITH_EXAMPLES)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(name)
    failed, attempted = doctest.testmod(module, verbose=False, optionflags=doctest.ELLIPSIS)
    written = re.findall(r"^ *>>> (?!#)", Path(module.__file__).read_text("utf-8"), re.M)
    assert (failed, attempted) == (0, len(written))


@pytest.mark.parametrize("name", CLASSES)
def test_each_attribute_of_a_class_is_described(name):
    cls = CLASSES[name]
    assert not cls.__doc__.startswith(f"{name.split('.')[-1]}("), "that is dataclass's own text"
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    wanted = {field.name for field in fields if field.repr and not field.name.startswith("_")}
    for member, value in PROPERTIES.items():
        if member.startswith(f"{name}.") and not value.__doc__:
            wanted.add(member.split(".")[-1])
    assert described(cls, "Attributes") | described(cls, "Parameters") >= wanted
