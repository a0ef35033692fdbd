"""Results that are computed once, without making other objects wait."""

import functools
from collections.abc import Callable
from typing import Any, Self, TypeVar, cast, overload
from weakref import WeakKeyDictionary

Value = TypeVar("Value", covariant=True)
Function = TypeVar("Function", bound=Callable[..., Any])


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


def cached_with_data(function: Function) -> Function:
    """Like `functools.cache`, but a result is kept only while the first argument lives.

    So the result and the other arguments must hold no reference to that one.
    """
    known: WeakKeyDictionary[Any, dict[tuple, Any]] = WeakKeyDictionary()

    @functools.wraps(function)
    def cached(data: object, *arguments: object) -> Any:
        results = known.setdefault(data, {})
        if arguments not in results:
            results[arguments] = function(data, *arguments)
        return results[arguments]

    return cast(Function, cached)
