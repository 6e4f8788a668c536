"""One run of the model."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._checks import check_report, number, whole
from ._native import MAKER, MEASURES, NAME, OUTPUTS, TABLES, UNTIL, Handle, unknown
from ._options import words

Columns: TypeAlias = dict[str, NDArray[Any]]
File: TypeAlias = str | PathLike[str]
_Value = TypeVar("_Value")


class _Named(dict[str, _Value]):
    """A dict that answers a wrong key with the nearest."""

    kind = "name"

    def __missing__(self, key: str) -> _Value:
        raise KeyError(unknown(self.kind, str(key), list(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        """It is stored as a plain dict, which opens without this module."""
        return dict, (dict(self),)


class _Sent(_Named[list[Any]]):
    """The messages of one step. It is true even with no ports, so that `while simulation.step()` runs to the end."""

    kind = "output port"

    def __bool__(self) -> bool:
        return True


def _named(kind: str, items: Iterable[tuple[str, _Value]]) -> dict[str, _Value]:
    named = _Named(items)
    named.kind = kind
    return named


class Status(NamedTuple):
    """Where a component stands: its type, its state (`None` if it is coupled), and the time of its next event."""

    model: str
    state: str | None
    deadline: float


class Simulation:
    """One run of the model, from time zero. However it is cut into calls, it takes the same steps."""

    _run: Handle

    def __init__(self, seed: int = 0, **options: object) -> None:
        """Builds the model from a seed and its options, which the module's docstring lists."""
        self._run = MAKER.build(whole("seed", seed), words(options))

    @property
    def now(self) -> float:
        """The simulated time."""
        return self._run.now()

    @property
    def next_time(self) -> float:
        """The time of the next step, or infinity if nothing is left to happen."""
        return self._run.next_time()

    @property
    def steps(self) -> int:
        """The number of steps made."""
        return self._run.steps()

    def schedule(self, time: float, port: str, value: object = None) -> None:
        """Sends `value` to an input port at `time`. Input for one time keeps its order."""
        self._run.schedule(number("time", time), port, value)

    def schedule_test_inputs(self) -> int:
        """Schedules what the model declares with `test_inputs(...)`, and counts it."""
        return self._run.schedule_test_inputs()

    def step(self) -> dict[str, list[Any]] | None:
        """Makes one step, and gives each output port's messages. Gives `None` if nothing is left to happen."""
        sent = self._run.step()
        return None if sent is None else _Sent({port: sent.get(port, []) for port, _ in OUTPUTS})

    def run(self, *, outputs: bool = True) -> dict[str, Columns]:
        """As `run_until`, to the module's end time, or with none until nothing is left to happen.

        It expects no more input, so a run that ends with jobs waiting on each other raises `ModelError`.
        """
        return self._run_until(UNTIL, outputs, is_last=True)

    def run_for(self, duration: float, *, outputs: bool = True) -> dict[str, Columns]:
        """As `run_until`, for `duration` from now."""
        return self.run_until(self.now + number("duration", duration), outputs=outputs)

    def run_until(self, end: float, *, outputs: bool = True) -> dict[str, Columns]:
        """Makes every step up to and including `end`, and gives what each output port sent meanwhile, as columns.

        With `outputs=False` nothing is kept. If the run ends in an exception, Ctrl-C included, that has what was sent
        until then as its attribute `outputs`.
        """
        return self._run_until(number("end", end), outputs, is_last=False)

    def _run_until(self, end: float, outputs: bool, is_last: bool) -> dict[str, Columns]:
        sent: dict[str, Columns] = _named("output port", [])
        if outputs:
            sent.update((port, {"time": np.empty(0)}) for port, _ in OUTPUTS)
        try:
            self._run.run_until(end, sent if outputs else None)
            if is_last and self.next_time == math.inf:
                # Only a run without an end looks for a deadlock. It makes no step.
                self._run.run_until(math.inf, None)
        except BaseException as error:
            vars(error)["outputs"] = sent
            raise
        return sent

    def reseed(self, seed: int) -> None:
        """Sends every random stream another way, so that copies of one run have futures of their own."""
        self._run.reseed(whole("seed", seed))

    def reset_statistics(self) -> None:
        """Has the blocks forget what they have measured so far."""
        self._run.reset_statistics()

    def measures(self) -> dict[str, float]:
        """The module's measures, as they are now."""
        return _named("measure", ((name, self._run.measure(place)) for place, name in enumerate(MEASURES)))

    def table(self, name: str) -> Columns:
        """One of the module's tables, as it is now."""
        if name not in TABLES:
            raise ValueError(unknown("table", name, TABLES))
        return self._run.table(TABLES.index(name))

    def watched(self, path: str) -> float:
        """A value that a model declares with `watch(...)`, as `"shop.desks[2].waiting"`."""
        value = self._run.watched(path)
        if value is None:
            raise ValueError(unknown("watched value", path, list(self.all_watched())))
        return value

    def all_watched(self) -> dict[str, float]:
        """Every watched value, by its path."""
        return _named("watched value", self._run.all_watched())

    def components(self) -> list[str]:
        """The path of every component that exists now, parents first."""
        return self._run.components()

    def status(self, path: str = "") -> Status:
        """The state and deadline of the component at `path`, as `"shop.desks[2]"`; `""` is the top-level model."""
        status = self._run.status(path)
        if status is None:
            raise ValueError(unknown("component", path, self.components()))
        return Status(*status)

    def model(self, path: str = "") -> Any:
        """A copy of the model's fields as serde writes them, or of the part at `path`, as `"desks[2].count"`."""
        part = self._run.model()
        for name in re.findall(r"[^.\[\]]+", path):
            keys = part if isinstance(part, dict) else range(len(part)) if isinstance(part, list | tuple) else []
            by_name = {str(key): key for key in keys}
            if name not in by_name:
                raise ValueError(f"`{path}`: {unknown('field or member', name, list(by_name))}")
            part = part[by_name[name]]
        return part

    @contextmanager
    def record(
        self,
        *,
        trace: File | Iterable[File] = (),
        trace_only: str | Iterable[str] = (),
        report: File | None = None,
        report_limit: int | None = None,
    ) -> Iterator[Self]:
        """Writes traces and a report of what happens inside the `with`. They are finished also if the run fails."""
        traces = [trace] if isinstance(trace, str | PathLike) else list(trace)
        paths = [trace_only] if isinstance(trace_only, str) else list(trace_only)
        if not traces and (paths or report is None):
            raise TypeError("`trace_only` needs a `trace`" if paths else "give a `trace` or a `report` to write")
        if report_limit is not None:
            report_limit = whole("report_limit", report_limit)
        if report is not None:
            check_report(report)
        request = {"trace": traces, "trace_only": paths, "report": report, "report_limit": report_limit}
        self._run.start_recording(request)
        try:
            yield self
        finally:
            self._run.finish_recording()

    def copy(self) -> Self:
        """A second run that goes on from the same point. It is not recorded."""
        return self._around(self._run.copy())

    def save(self, path: File) -> None:
        """Writes a snapshot, which `load` and a program's `--resume` go on from."""
        self._run.save(path)

    @classmethod
    def load(cls, path: File) -> Self:
        """Resumes the run in a snapshot."""
        try:
            return cls._around(MAKER.load(Path(path).read_bytes()))
        except ValueError as error:
            raise ValueError(f"{fspath(path)}: {error}") from None

    @classmethod
    def _around(cls, run: Handle) -> Self:
        simulation = cls.__new__(cls)
        simulation._run = run
        return simulation

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    def __getstate__(self) -> bytes:
        return self._run.snapshot()

    def __setstate__(self, snapshot: bytes) -> None:
        self._run = MAKER.load(snapshot)

    def __repr__(self) -> str:
        return f"<Simulation of {NAME} at time {self.now}, after {self.steps} steps>"
