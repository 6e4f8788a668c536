"""Arguments are checked here, so that an error has the argument's name."""

from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from os import PathLike, fspath
from typing import TypeVar

_Item = TypeVar("_Item")


def whole(name: str, value: object) -> int:
    """A seed or a count."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"`{name}` takes int, not {value!r}")
    if not 0 <= int(value) < 2**64:
        raise ValueError(f"`{name}` must be from 0 to 2**64 - 1, not {value}")
    return int(value)


def number(name: str, value: object) -> float:
    """A time, a weight or a share."""
    if type(value) is float:
        return value
    if isinstance(value, bool) or not isinstance(value, int | Real):
        raise TypeError(f"`{name}` takes a number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"`{name}` is too large for a float") from None


def switch(name: str, value: object) -> bool:
    """Only a bool will do, since `"no"` would count as true."""
    if not isinstance(value, bool):
        raise TypeError(f"`{name}` takes bool, not {value!r}")
    return value


def check_report(path: str | PathLike[str]) -> None:
    """A page must not take the place of a table or a trace."""
    if not fspath(path).lower().endswith((".html", ".htm")):
        raise ValueError(f"the report `{fspath(path)}` must be an .html file")


def ordered(name: str, values: Iterable[_Item]) -> Iterable[_Item]:
    """Several values, in an order that is the same in every process."""
    if isinstance(values, set | frozenset):
        raise TypeError(f"`{name}` takes a list, as a set has no order that repeats")
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise TypeError(f"`{name}` takes a list of values, not {values!r}")
    return values
