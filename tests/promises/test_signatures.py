"""Every way in which release 0.1.0 could be called still binds. The recorded names never change.

A later release may add optional arguments. Defaults are held by their effect, in test_library.py.
"""

import inspect
from operator import attrgetter

import pytest

import kcopula_core as kc
import kcopula_core.tables
from tests.promises import recorded

RELEASED = recorded.load("signatures")


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_a_released_call_binds(name):
    signature, released = inspect.signature(attrgetter(name)(kc)), RELEASED["calls"][name]
    in_order = released["positional"]
    signature.bind(*in_order, **dict.fromkeys(released["keyword"]))
    assert list(signature.parameters)[: len(in_order)] == in_order
    signature.bind(**dict.fromkeys([*in_order, *released["keyword"]]))
    signature.bind(**dict.fromkeys(released["required"]))


def test_the_released_names_are_exported():
    for module in (kc, kc.diagnostics):
        names = RELEASED["exports"][module.__name__]
        assert [name for name in names if name not in module.__all__] == []
        assert [name for name in names if not hasattr(module, name)] == []
    assert isinstance(kc.__version__, str)
    assert issubclass(kc.InputError, ValueError)


def test_no_default_limit_is_lower():
    limits = kcopula_core.tables.Limits()
    assert [name for name, low in RELEASED["limits"].items() if getattr(limits, name) < low] == []
