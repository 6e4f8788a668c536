"""Times the example `call_centre` against the same model on SimPy and on Ciw.

Usage: race.py PROGRAM, where PROGRAM is that example, built for release. Each figure is the best of five runs. Ours
includes starting the process; the peers' leave out starting Python and importing them.
"""

import random
import subprocess
import sys
import time
from collections.abc import Callable, Generator
from typing import Any

import ciw
import simpy

AGENTS, RATE, TALK, PATIENCE = 10, 3.0, 4.0, 2.0


def on_simpy(minutes: float) -> str:
    env, generator = simpy.Environment(), random.Random(1)
    agents = simpy.Resource(env, AGENTS)
    calls, abandoned, waited = 0, 0, 0.0

    def call() -> Generator[simpy.Event, Any, None]:
        nonlocal calls, abandoned, waited
        arrival = env.now
        with agents.request() as turn:
            is_answered = turn in (yield turn | env.timeout(generator.expovariate(1.0 / PATIENCE)))
            calls, abandoned, waited = calls + 1, abandoned + (not is_answered), waited + env.now - arrival
            if is_answered:
                yield env.timeout(generator.expovariate(1.0 / TALK))

    def callers() -> Generator[simpy.Event, Any, None]:
        while True:
            yield env.timeout(generator.expovariate(RATE))
            env.process(call())

    env.process(callers())
    env.run(minutes)
    return f"abandoned {abandoned / calls:.3f} wait {waited / calls:.3f}"


def on_ciw(minutes: float) -> str:
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(RATE)],
        service_distributions=[ciw.dists.Exponential(1.0 / TALK)],
        reneging_time_distributions=[ciw.dists.Exponential(1.0 / PATIENCE)],
        number_of_servers=[AGENTS],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(minutes)
    records = simulation.get_all_records()
    abandoned = sum(record.record_type == "renege" for record in records)
    waited = sum(record.waiting_time for record in records)
    return f"abandoned {abandoned / len(records):.3f} wait {waited / len(records):.3f}"


def nanoseconds_a_call(name: str, run: Callable[[float], str], minutes: float) -> float:
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        measures = run(minutes)
        seconds.append(time.perf_counter() - start)
    cost = 1e9 * min(seconds) / (RATE * minutes)
    print(f"{name}: {cost:.0f} ns a call; {measures}")
    return cost


def main(program: str) -> None:
    def on_ours(minutes: float) -> str:
        command = [program, "--until", str(minutes)]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=True)
        return " ".join(done.stdout.split())

    ours = nanoseconds_a_call("devs-core", on_ours, 2_000_000.0)
    for name, run in [("SimPy", on_simpy), ("Ciw", on_ciw)]:
        print(f"  {nanoseconds_a_call(name, run, 20_000.0) / ours:.0f} times as long")


if __name__ == "__main__":
    main(sys.argv[1])
