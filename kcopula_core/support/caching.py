"""A property that is computed once, without making other objects wait."""

import functools
from typing import Any, Self, TypeVar, overload

Value = TypeVar("Value", covariant=True)


class cached_property(functools.cached_property[Value]):
    """As Python 3.12 has it. In 3.11, all the objects of a class share one lock.

    There, a thread with a million pairs would hold up every thread with a hundred.
    """

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type | None = None) -> Value: ...
    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        known, name = vars(instance), str(self.attrname)
        return known[name] if name in known else known.setdefault(name, self.func(instance))
