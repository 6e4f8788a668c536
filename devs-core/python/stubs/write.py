"""Writes `module.pyi`, the type stubs of every module: the package's public source without the bodies."""

import ast
from pathlib import Path

HERE = Path(__file__).parent
HEAD = '''\
# Written by write.py, from the package's source.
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
    files = [HERE.parent / "package" / name for name in ("_simulation.py", "_experiment.py", "_environment.py")]
    trees = [ast.parse(file.read_text()) for file in files]
    declared = (node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef | ast.FunctionDef))
    return "\n".join([HEAD, *(ast.unparse(_stub(node)) + "\n" for node in declared if _is_public(node))])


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
    return node


if __name__ == "__main__":
    (HERE / "module.pyi").write_text(stubs())
