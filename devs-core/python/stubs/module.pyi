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

class Status(NamedTuple):
    """Where a component stands: its type, its state (`None` if it is coupled), and the time of its next event."""
    model: str
    state: str | None
    deadline: float

class Simulation:
    """One run of the model, from time zero. However it is cut into calls, it takes the same steps."""

    def __init__(self, seed: int=0, **options: object) -> None:
        """Builds the model from a seed and its options, which the module's docstring lists."""

    @property
    def now(self) -> float:
        """The simulated time."""

    @property
    def next_time(self) -> float:
        """The time of the next step, or infinity if nothing is left to happen."""

    @property
    def steps(self) -> int:
        """The number of steps made."""

    def schedule(self, time: float, port: str, value: object=None) -> None:
        """Sends `value` to an input port at `time`. Input for one time keeps its order."""

    def schedule_test_inputs(self) -> int:
        """Schedules what the model declares with `test_inputs(...)`, and counts it."""

    def step(self) -> dict[str, list[Any]] | None:
        """Makes one step, and gives each output port's messages. Gives `None` if nothing is left to happen."""

    def run(self, *, outputs: bool=True) -> dict[str, Columns]:
        """As `run_until`, to the module's end time, or with none until nothing is left to happen.

        It expects no more input, so a run that ends with jobs waiting on each other raises `ModelError`.
        """

    def run_for(self, duration: float, *, outputs: bool=True) -> dict[str, Columns]:
        """As `run_until`, for `duration` from now."""

    def run_until(self, end: float, *, outputs: bool=True) -> dict[str, Columns]:
        """Makes every step up to and including `end`, and gives what each output port sent meanwhile, as columns.

        With `outputs=False` nothing is kept. If the run ends in an exception, Ctrl-C included, that has what was sent
        until then as its attribute `outputs`.
        """

    def reseed(self, seed: int) -> None:
        """Sends every random stream another way, so that copies of one run have futures of their own."""

    def reset_statistics(self) -> None:
        """Has the blocks forget what they have measured so far."""

    def measures(self) -> dict[str, float]:
        """The module's measures, as they are now."""

    def table(self, name: str) -> Columns:
        """One of the module's tables, as it is now."""

    def watched(self, path: str) -> float:
        """A value that a model declares with `watch(...)`, as `"shop.desks[2].waiting"`."""

    def all_watched(self) -> dict[str, float]:
        """Every watched value, by its path."""

    def components(self) -> list[str]:
        """The path of every component that exists now, parents first."""

    def status(self, path: str='') -> Status:
        """The state and deadline of the component at `path`, as `"shop.desks[2]"`; `""` is the top-level model."""

    def model(self, path: str='') -> Any:
        """A copy of the model's fields as serde writes them, or of the part at `path`, as `"desks[2].count"`."""

    @contextmanager
    def record(self, *, trace: File | Iterable[File]=(), trace_only: str | Iterable[str]=(), report: File | None=None, report_limit: int | None=None) -> Iterator[Self]:
        """Writes traces and a report of what happens inside the `with`. They are finished also if the run fails."""

    def copy(self) -> Self:
        """A second run that goes on from the same point. It is not recorded."""

    def save(self, path: File) -> None:
        """Writes a snapshot, which `load` and a program's `--resume` go on from."""

    @classmethod
    def load(cls, path: File) -> Self:
        """Resumes the run in a snapshot."""

class Results:
    """Every run of an experiment. It prints as a table of means. A point is a dict of the swept options."""

    @property
    def means(self) -> Columns:
        """A row for each point and measure, with the columns of `--means`."""

    @property
    def runs(self) -> Columns:
        """A row for each run, with the columns of `--runs`."""

    def differences(self, baseline: Mapping[str, object]) -> Columns:
        """Each other point's paired differences from this one, with the columns of `--differences`."""

    def lowest(self, measure: str) -> list[dict[str, Any]]:
        """The point with the lowest mean of a measure, and after it those that cannot be told from it."""

    def highest(self, measure: str) -> list[dict[str, Any]]:
        """As `lowest`, where more is better."""

    def report(self, path: File, *, baseline: Mapping[str, object] | None=None) -> None:
        """Writes an HTML page with the means, and with the differences if there is a baseline."""

def experiment(*, replications: int=10, sweep: Mapping[str, Iterable[object]] | None=None, options: Mapping[str, object] | None=None, until: float | None=None, seed: int=0, input: Iterable[tuple[float, str, object]]=(), test_inputs: bool=False, resume: Simulation | None=None, precision: float | Mapping[str, float] | None=None, confidence: float=0.95, independent: bool=False, threads: int | None=None, journal: File | None=None) -> Results:
    """Runs the model `replications` times at each combination of the values in `sweep`, on all cores.

    `options` are those that stay fixed. `input` has rows of a time, a port and a value. With `resume`, each run is a
    future of that simulation. The other arguments are the command line's flags of the same names.

    If runs fail, the others finish, and then `ModelError` is raised with all of them as its attribute `results`.
    """

def environment(*, action: str, actions: Iterable[object] | gymnasium.Space[Any], observe: Iterable[str] | Mapping[str, tuple[float, float]], reward: str | Mapping[str, float], every: float | None=None, decide_on: str | None=None, terminate: str | None=None, until: float | None=None, options: Mapping[str, object] | None=None) -> gymnasium.Env[NDArray[np.float64], Any]:
    """Makes a Gymnasium environment, whose attribute `simulation` is the episode's run.

    `action` is the input port. `actions` lists its values, which the agent picks by number, or is a space whose
    members are sent as they are. A decision is due `every` so often from time 0, or whenever the output port
    `decide_on` sends something.

    The rest name measures or watched values. `observe` may give each its bounds. The reward is how much `reward` has
    grown since the last decision; a dict gives weights, as `{"cost": -1}`. An episode is terminated at a decision where
    `terminate` is not zero, and truncated at the time `until`.
    """
