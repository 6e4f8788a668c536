"""The module's type stubs, which are its own source without the bodies, and with the model's options spelt out."""

import ast

from ._native import SOURCES
from ._options import OPTIONS

_HEAD = '''\
# Written by this module's `stubs()`.
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from typing import Any, NamedTuple, Self, TypeAlias

import gymnasium  # type: ignore[import-not-found, unused-ignore]
import numpy as np
from numpy.typing import NDArray

Columns: TypeAlias = dict[str, NDArray[Any]]
File: TypeAlias = str | PathLike[str]

class ModelError(RuntimeError):
    """A fault, a deadlock or a panic in the model."""

    outputs: dict[str, Columns]
    results: Results
'''


def stubs() -> str:
    """The text of this module's `.pyi` file. maturin puts one that lies beside `Cargo.toml` into the wheel."""
    sources = dict(SOURCES)
    trees = [ast.parse(sources[name]) for name in ("_simulation", "_experiment", "_environment", "_stubs")]
    declared = (node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef | ast.FunctionDef))
    return "\n".join([_HEAD, *(ast.unparse(_stub(node)) + "\n" for node in declared if _is_public(node))])


def _is_public(node: ast.stmt) -> bool:
    if isinstance(node, ast.AnnAssign):
        return not ast.unparse(node.target).startswith("_")
    if isinstance(node, ast.FunctionDef) and node.name == "__init__":
        return ast.get_docstring(node) is not None
    return not isinstance(node, ast.ClassDef | ast.FunctionDef) or not node.name.startswith("_")


def _stub(node: ast.stmt) -> ast.stmt:
    if isinstance(node, ast.ClassDef):
        node.body = [_stub(member) for member in node.body if _is_public(member)]
    elif isinstance(node, ast.FunctionDef):
        node.body = node.body[:1]
        if node.args.kwarg:
            node.args.kwarg = None
            for name, option in OPTIONS.items():
                node.args.kwonlyargs.append(ast.arg(name, ast.parse(option.annotation(), mode="eval").body))
                node.args.kw_defaults.append(None if option.is_required else ast.Constant(...))
    return node
