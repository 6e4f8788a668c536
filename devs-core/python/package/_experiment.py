"""Replications and sweeps, and their tables as columns."""

import csv
import hashlib
import io
import itertools
import math
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._checks import check_report, number, ordered, switch, whole
from ._native import MAKER, MEASURES, NAME, UNTIL, Findings, ModelError, unknown
from ._options import words
from ._simulation import Columns, File, Simulation

_MOST_POINTS = 100_000


class Results:
    """Every run of an experiment. It prints as a table of means. A point is a dict of the swept options."""

    def __init__(self, findings: Findings, points: list[dict[str, Any]]) -> None:
        self._findings = findings
        self._points = points

    @property
    def means(self) -> Columns:
        """A row for each point and measure, with the columns of `--means`."""
        return self._estimates(None)

    @property
    def runs(self) -> Columns:
        """A row for each run, with the columns of `--runs`."""
        runs = self._findings.runs()
        places, failures = runs.pop("point"), runs.pop("failure")
        for name in self._findings.measures():
            runs[f"measure.{name}" if name in runs or name == "failure" else name] = self._findings.values(name)
        return self._with_options(places, {**runs, "failure": failures})

    def differences(self, baseline: Mapping[str, object]) -> Columns:
        """Each other point's paired differences from this one, with the columns of `--differences`."""
        return self._estimates(self._place(baseline))

    def lowest(self, measure: str) -> list[dict[str, Any]]:
        """The point with the lowest mean of a measure, and after it those that cannot be told from it."""
        return self._best(measure, is_highest=False)

    def highest(self, measure: str) -> list[dict[str, Any]]:
        """As `lowest`, where more is better."""
        return self._best(measure, is_highest=True)

    def report(self, path: File, *, baseline: Mapping[str, object] | None = None) -> None:
        """Writes an HTML page with the means, and with the differences if there is a baseline."""
        check_report(path)
        self._findings.report(path, NAME, None if baseline is None else self._place(baseline))

    def _best(self, measure: str, is_highest: bool) -> list[dict[str, Any]]:
        if measure not in MEASURES:
            raise ValueError(unknown("measure", measure, MEASURES))
        return [dict(self._points[place]) for place in self._findings.best(measure, is_highest)]

    def _place(self, point: Mapping[str, object]) -> int:
        if dict(point) not in self._points:
            raise ValueError(unknown("point", str(dict(point)), [str(other) for other in self._points]))
        return self._points.index(dict(point))

    def _estimates(self, baseline: int | None) -> Columns:
        """Read from the library's own CSV, which has every digit, so that both have the same columns and figures."""
        header, *rows = csv.reader(io.StringIO(self._findings.csv(baseline).decode(), newline=""))
        measures = self._findings.measures()
        places = [place for place in range(len(self._points)) if place != baseline]
        columns: Columns = {"measure": np.array(measures * len(places), dtype=object)}
        for index in range(len(self._points[0]) + 1, len(header)):
            name, cells = header[index], [row[index] for row in rows]
            if name == "baseline":
                columns[name] = np.array(cells, dtype=object)
            else:
                kind = np.int64 if name in ("runs", "pairs") else np.float64
                columns[name] = np.array([float(cell or "nan") for cell in cells], dtype=kind)
        return self._with_options(np.repeat(np.array(places, dtype=np.int64), len(measures)), columns)

    def _with_options(self, places: Any, columns: Columns) -> Columns:
        """Puts a column in front for each swept option, where `places` has the point of each row."""
        options = {}
        for name in self._points[0]:
            values = [point[name] for point in self._points]
            are_numbers = all(isinstance(value, int | float) for value in values)
            column = np.array(values) if are_numbers else np.fromiter(values, dtype=object)
            options[f"option.{name}" if name in columns else name] = column[places]
        return {**options, **columns}

    def __repr__(self) -> str:
        return str(self._findings)


def experiment(
    *,
    replications: int = 10,
    sweep: Mapping[str, Iterable[object]] | None = None,
    options: Mapping[str, object] | None = None,
    until: float | None = None,
    seed: int = 0,
    input: Iterable[tuple[float, str, object]] = (),
    test_inputs: bool = False,
    resume: Simulation | None = None,
    precision: float | Mapping[str, float] | None = None,
    confidence: float = 0.95,
    independent: bool = False,
    threads: int | None = None,
    journal: File | None = None,
) -> Results:
    """Runs the model `replications` times at each combination of the values in `sweep`, on all cores.

    `options` are those that stay fixed. `input` has rows of a time, a port and a value. With `resume`, each run is a
    future of that simulation. The other arguments are the command line's flags of the same names.

    If runs fail, the others finish, and then `ModelError` is raised with all of them as its attribute `results`.
    """
    if not MEASURES:
        raise ValueError("an experiment needs a measure; add one with `Module::measure`")
    fixed, swept = dict(options or {}), {name: _values(name, values) for name, values in (sweep or {}).items()}
    end = UNTIL if until is None else number("until", until)
    if both := fixed.keys() & swept.keys():
        raise ValueError(f"the option `{min(both)}` is both fixed and swept")
    if math.prod(map(len, swept.values())) > _MOST_POINTS:
        raise ValueError(f"the sweep has more than {_MOST_POINTS} points")
    if resume is not None and not isinstance(resume, Simulation):
        raise TypeError(f"`resume` takes a Simulation, as `Simulation.load` gives, not {resume!r}")
    if resume is not None and (fixed or swept or test_inputs):
        raise ValueError("`resume` takes no options, sweep or test inputs, since its model is built already")
    if not end > (start := 0.0 if resume is None else resume.now):
        raise ValueError(f"the runs start at time {start}, so `until` cannot be {end}")
    rows = [_row(row, start) for row in ordered("input", input)]
    precision_of = list(precision.items()) if isinstance(precision, Mapping) else []
    for measure, _ in precision_of:
        if measure not in MEASURES:
            raise ValueError(unknown("measure", measure, MEASURES))

    points = [dict(zip(swept, values, strict=True)) for values in itertools.product(*swept.values())]
    snapshot = None if resume is None else resume.__getstate__()
    study = {
        "name": NAME,
        "sweep": [(name, [str(value) for value in values]) for name, values in swept.items()],
        "points": [words({**fixed, **point}) for point in points],
        "input": rows,
        "test_inputs": switch("test_inputs", test_inputs),
        "resume": snapshot,
        "until": end,
        "seed": whole("seed", seed),
        "replications": whole("replications", replications),
        "confidence": number("confidence", confidence),
        "precision": None if precision is None or isinstance(precision, Mapping) else number("precision", precision),
        "precision_of": [(measure, number("precision", share)) for measure, share in precision_of],
        "independent": switch("independent", independent),
        "threads": None if threads is None else whole("threads", threads),
        "journal": journal,
    }
    if journal is not None:
        # Of the values as the model gets them: their own `repr` may leave out digits or elements, or hold an address.
        sent = [(time, MAKER.plain(port, value)) for time, port, value in rows]
        setting = ascii((study["points"], end, sent, test_inputs, MEASURES)).encode()
        study["name"] = f"{NAME} {hashlib.sha256(setting + (snapshot or b'')).hexdigest()}"
    findings = MAKER.experiment(study)
    for warning in findings.warnings():
        warnings.warn(warning, stacklevel=2)
    results, runs = Results(findings, points), findings.runs()
    if len(failed := np.flatnonzero(runs["failure"] != "")):
        seed, place, failure = (runs[column][failed[0]] for column in ("seed", "point", "failure"))
        first = f"the first, with seed {seed} and options {fixed | points[place]}"
        error = ModelError(f"{len(failed)} of {len(runs['seed'])} runs failed; {first}: {failure}")
        vars(error)["results"] = results
        raise error
    return results


def _row(row: object, start: float) -> tuple[float, str, object]:
    """One row of `input`."""
    cells = tuple(row) if isinstance(row, Iterable) and not isinstance(row, str | Mapping) else ()
    if len(cells) != 3 or not isinstance(cells[1], str):
        raise TypeError(f"a row of `input` is a time, a port and a value, not {row!r}")
    if not start <= (time := number("time", cells[0])) < math.inf:
        raise ValueError(f"the runs start at time {start}, so input cannot come at {time}")
    return time, cells[1], cells[2]


def _values(name: str, values: Iterable[object]) -> list[object]:
    """A parameter's values in plain Python, and at most one more than a sweep may have."""
    some = itertools.islice(ordered(name, values), _MOST_POINTS + 1)
    return [value.tolist() if isinstance(value, np.generic | np.ndarray) else value for value in some]
