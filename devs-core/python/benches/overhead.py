"""What Python adds: to a whole run, and to one decision. Give it the path of the program `native`."""

import subprocess
import sys
from itertools import repeat
from time import perf_counter

import shop

# The two sides take turns, and the least time of each counts. Rounds of like length meet a noisy host alike.
END = 1_000_000.0
RUN_ROUNDS = 150
EMPTY_CALLS = 400_000
DECISIONS = 20_000
DECISION_ROUNDS = 300


def native_run(program: str) -> tuple[float, float]:
    """The seconds that a run takes, and its cost."""
    seconds, cost = subprocess.check_output([program, str(END)]).split()
    return float(seconds), float(cost)


def python_run() -> tuple[float, float]:
    start = perf_counter()
    simulation = shop.Simulation()
    simulation.run_until(END)
    return perf_counter() - start, simulation.measures()["cost"]


def empty_call(calls: int) -> float:
    """The seconds for one call of a function that does nothing. The loop counts, as it does for a decision."""

    def nothing(action: int) -> None:
        pass

    start = perf_counter()
    for action in repeat(3, calls):
        nothing(action)
    return (perf_counter() - start) / calls


def decision(calls: int) -> float:
    """The seconds for one `step` of the example's environment, with the model's own events."""
    observe = ["desk.waiting", "desk.busy"]
    env = shop.environment(action="clerks", actions=range(7), every=2.0, observe=observe, reward="cost", until=1e12)
    env.reset(seed=0)
    start = perf_counter()
    for action in repeat(3, calls):
        env.step(action)
    return (perf_counter() - start) / calls


def main(program: str) -> None:
    rounds = [(native_run(program), python_run()) for _ in range(RUN_ROUNDS)]
    if any(rust[1] != python[1] for rust, python in rounds):
        sys.exit("Rust and Python found different costs")
    rust, python = (min(pair[side][0] for pair in rounds) for side in (0, 1))
    print(f"whole run: Rust {rust:.3f} s, Python {python:.3f} s, ratio {python / rust:.3f} (target 1.05)")
    pairs = [(empty_call(EMPTY_CALLS), decision(DECISIONS)) for _ in range(DECISION_ROUNDS)]
    empty, step = (min(pair[side] for pair in pairs) for side in (0, 1))
    print(f"decision: empty call {empty * 1e9:.0f} ns, step {step * 1e9:.0f} ns, ratio {step / empty:.1f} (target 20)")


if __name__ == "__main__":
    main(sys.argv[1])
