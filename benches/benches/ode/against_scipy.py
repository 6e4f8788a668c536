"""Compares our stiff solver with scipy's `solve_ivp` at equal error, and fails unless it is ten times as fast.

    cargo bench -p devs-benches --bench ode | python3 benches/benches/ode/against_scipy.py

Each side runs at tolerances from 1e-2 to 1e-11, scipy with each of its stiff methods and the exact Jacobian. For each
bound on the error, the fastest run of each side that keeps within it counts.
"""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from scipy.integrate import solve_ivp

BOUNDS = (1e-4, 1e-6, 1e-8)
REPEATS = 3
# From scipy at 1e-12 or tighter, where two methods agree.
EXPECTED = {
    "van_der_pol": (807.084741, 1614.285304, 2421.485866, 3228.686429),
    "buck": (15.7139241656, 98, 2.91427066983e-4),
}

Values = Sequence[float]


@dataclass
class Run:
    method: str
    error: float
    seconds: float


def error_of(case: str, figures: Values) -> float:
    if len(figures) != len(EXPECTED[case]):
        return math.inf
    return max(abs(found / expected - 1) for found, expected in zip(figures, EXPECTED[case], strict=True))


def van_der_pol(method: str, tolerance: float) -> Values:
    def slope(_: float, y: Any) -> Values:
        x, v = y.tolist()
        return v, 1000 * (1 - x * x) * v - x

    def jacobian(_: float, y: Any) -> Sequence[Values]:
        x, v = y.tolist()
        return (0, 1), (-2000 * x * v - 1, 1000 * (1 - x * x))

    options = {"method": method, "rtol": tolerance, "atol": tolerance}
    return list(solve_ivp(slope, (0, 4000), [2, 0], jac=jacobian, events=lambda _, y: y[0], **options).t_events[0])


@dataclass
class Circuit:
    """The buck converter, with its switch and its diode as resistances. Calling it gives the diode's current."""

    switch: float
    diode: float
    direction: int
    terminal = True

    def __call__(self, _: float, y: Any) -> float:
        return float((y[0] * self.switch - 24) / (self.switch + self.diode))

    def slope(self, _: float, y: Any) -> Values:
        coil, voltage = y.tolist()
        current = (coil * self.switch - 24) / (self.switch + self.diode)
        return (-current * self.diode - voltage) * 1e4, (coil - voltage / 10) * 1e4

    def jacobian(self, _: float, __: Any) -> Sequence[Values]:
        return (-1e4 * self.switch * self.diode / (self.switch + self.diode), -1e4), (1e4, -1e3)


def buck(method: str, tolerance: float) -> Values:
    y = [0.0, 0.0]
    turned_off: list[float] = []
    options = {"method": method, "rtol": tolerance, "atol": tolerance}
    for half in range(200):
        now, end, switch = half * 5e-5, (half + 1) * 5e-5, 1e5 if half % 2 else 1e-5
        conducts = y[0] * switch > 24
        while now < end:
            circuit = Circuit(switch, 1e-5, -1) if conducts else Circuit(switch, 1e5, 1)
            result = solve_ivp(circuit.slope, (now, end), y, jac=circuit.jacobian, events=circuit, **options)
            if not result.success or len(turned_off) > 1000:
                return ()
            now, y = result.t[-1], result.y[:, -1]
            if result.status == 1:
                turned_off += [now] if conducts else []
                conducts = not conducts
    return y[1], len(turned_off), turned_off[0]


def scipy_runs(case: str, solve: Callable[[str, float], Values]) -> Iterator[Run]:
    for method in ("LSODA", "Radau", "BDF"):
        for digits in range(2, 12):
            seconds, error = math.inf, math.inf
            for _ in range(REPEATS):
                start = time.process_time()
                try:
                    error = error_of(case, solve(method, 10.0**-digits))
                except ValueError:  # Its search for a crossing can fail at a loose tolerance.
                    break
                seconds = min(seconds, time.process_time() - start)
            yield Run(method, error, seconds)
            if error <= min(BOUNDS):
                break


def fastest(runs: Sequence[Run], bound: float) -> Run:
    within = (run for run in runs if run.error <= bound)
    return min(within, key=lambda run: run.seconds, default=Run("none", math.inf, math.inf))


def main() -> int:
    lines = [json.loads(line) for line in sys.stdin if line.startswith("{")]
    print("| Model | Error at most | Ours, ms | scipy, ms | Its method | Ratio |\n|---|--:|--:|--:|---|--:|")
    ratios = []
    for case, solve in (("van_der_pol", van_der_pol), ("buck", buck)):
        ours = [Run("", error_of(case, line["figures"]), line["seconds"]) for line in lines if line["case"] == case]
        theirs = list(scipy_runs(case, solve))
        for bound in BOUNDS:
            our, their = fastest(ours, bound), fastest(theirs, bound)
            ratios.append(their.seconds / our.seconds)
            times = f"{our.seconds * 1e3:.2f} | {their.seconds * 1e3:.0f}"
            print(f"| {case} | {bound:.0e} | {times} | {their.method} | {ratios[-1]:.0f} |")
    return 0 if all(ratio >= 10 for ratio in ratios) else 1


if __name__ == "__main__":
    sys.exit(main())
