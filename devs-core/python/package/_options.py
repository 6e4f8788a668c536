"""Keyword options as the words of a command line, so that clap applies the model's own defaults and checks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from keyword import iskeyword
from numbers import Integral, Real
from os import PathLike, fspath

import numpy as np

from ._checks import ordered
from ._native import KEYWORDS, unknown

TYPES = {"switch": "bool", "bool": "bool", "count": "int", "int": "int", "float": "float", "str": "str"}


@dataclass(frozen=True)
class Keyword:
    """One option of the model."""

    name: str
    flag: str | None
    help: str
    kind: str
    choices: list[str]
    defaults: list[str]
    is_required: bool
    repeats: bool
    takes_several: bool

    def text(self, value: object) -> str:
        """One value, as clap reads it."""
        is_bool = isinstance(value, bool | np.bool_)
        wanted = TYPES.get(self.kind)
        if is_bool and wanted in ("bool", None):
            return str(value).lower()
        if isinstance(value, Integral) and not is_bool and wanted in ("int", "float", None):
            return str(int(value))
        if isinstance(value, Real) and not is_bool and wanted in ("float", None):
            return repr(float(value))
        if isinstance(value, str | PathLike) and wanted in ("str", None):
            text = str(fspath(value))
            if self.choices and text.lower() not in (choice.lower() for choice in self.choices):
                raise ValueError(f"the option `{self.name}` has {unknown('value', text, self.choices)}")
            return text
        raise TypeError(f"the option `{self.name}` takes {wanted or 'text or a number'}, not {value!r}")

    def words(self, value: object) -> list[str]:
        """The option with a value, or with a list of them."""
        if self.kind in ("switch", "count"):
            text = self.text(value)
            count = int(text == "true") if self.kind == "switch" else int(text)
            if not 0 <= count <= 255:
                raise ValueError(f"the option `{self.name}` counts from 0 to 255, not to {count}")
            return [str(self.flag)] * count
        if (self.repeats or self.takes_several) and isinstance(value, Iterable) and not isinstance(value, str):
            if isinstance(value, Iterator):
                raise TypeError(f"the option `{self.name}` takes a list, as a second run would find an iterator empty")
            texts = [self.text(item) for item in ordered(self.name, value)]
        else:
            texts = [self.text(value)]
        if not texts and self.defaults:
            raise ValueError(f"the option `{self.name}` needs a value")
        if self.flag is None:
            return texts
        if self.takes_several and len(texts) > 1:
            return [self.flag, *texts]
        return [f"{self.flag}={text}" for text in texts]


def _keywords() -> dict[str, Keyword]:
    keywords = {}
    for fields in KEYWORDS:
        name = fields["name"] + ("_" if iskeyword(fields["name"]) or fields["name"] in ("self", "seed") else "")
        keywords[name] = Keyword(**{**fields, "name": name})
    return keywords


OPTIONS = _keywords()


def words(options: Mapping[str, object]) -> list[str]:
    """The command line that gives these options. `None` leaves one at its default."""
    for name in options:
        if name not in OPTIONS:
            raise TypeError(unknown("option", name, list(OPTIONS)))
    flagged: list[str] = []
    positional: list[str] = []
    skipped = None
    for name, keyword in OPTIONS.items():
        value = options.get(name)
        if value is not None and keyword.flag is None and skipped:
            raise TypeError(f"the option `{name}` needs `{skipped}` too")
        if value is not None:
            (positional if keyword.flag is None else flagged).extend(keyword.words(value))
        elif keyword.is_required:
            raise TypeError(f"the option `{name}` is required")
        elif keyword.flag is None:
            skipped = name
    return [*flagged, "--", *positional] if positional else flagged
