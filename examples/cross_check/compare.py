"""Feeds the same draws to our blocks and to SimPy or Ciw, and demands the same records.

Usage: compare.py PROGRAM, where PROGRAM is the built example `cross_check`.
"""

import csv
import itertools
import math
import random
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator
from typing import Any, NamedTuple

import ciw
import simpy

END = 2000.0
# Two series of gaps, and then two of service times for each of three stations.
MEANS = [2.0, 5.0, 1.2, 0.8, 1.5, 1.0, 1.0, 0.7]

Draws = list[list[float]]
Process = Generator[simpy.Event, Any, None]


class Row(NamedTuple):
    station: int
    kind: int
    arrival: float
    start: float | None
    end: float
    blocked: float
    outcome: str


def ours(program: str, model: str, draws: Draws) -> list[Row]:
    text = "\n".join(" ".join(map(repr, series)) for series in draws)
    table = subprocess.run([program, model], input=text, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [
        Row(
            int(row["station"]),
            int(row["class"]),
            float(row["arrival"]),
            float(row["start"]) if row["start"] else None,
            float(row["end"]),
            float(row["blocked"]),
            row["outcome"],
        )
        for row in csv.DictReader(table.splitlines())
    ]


def run_simpy(env: simpy.Environment, gaps: Draws, visit: Callable[[int], Process]) -> None:
    def door(kind: int) -> Process:
        for gap in gaps[kind]:
            yield env.timeout(gap)
            env.process(visit(kind))

    for kind in range(len(gaps)):
        env.process(door(kind))
    env.run(END)


def simpy_reneging(draws: Draws) -> list[Row]:
    env, rows = simpy.Environment(), list[Row]()
    desk = simpy.PriorityResource(env, 1)
    services, patience = [iter(draws[2]), iter(draws[3])], iter(draws[4])

    def visit(kind: int) -> Process:
        arrival = env.now
        with desk.request(priority=-kind) as turn:
            if turn in (yield turn | env.timeout(next(patience))):
                start = env.now
                yield env.timeout(next(services[kind]))
                rows.append(Row(0, kind, arrival, start, env.now, 0.0, "served"))
            else:
                rows.append(Row(0, kind, arrival, None, env.now, 0.0, "reneged"))

    run_simpy(env, draws[:2], visit)
    return rows


def simpy_breakdowns(draws: Draws) -> list[Row]:
    """A breakdown is a job that preempts, and that keeps the machine for as long as its repair takes."""
    env, rows = simpy.Environment(), list[Row]()
    machine = simpy.PreemptiveResource(env, 1)
    services = [iter(draws[2]), iter(draws[3])]

    def wear() -> Process:
        for life, repair in zip(draws[4], draws[5], strict=True):
            yield env.timeout(20.0 * life)
            with machine.request(priority=-(10**12)) as turn:
                yield turn
                yield env.timeout(repair)

    numbers = itertools.count()

    def visit(kind: int) -> Process:
        arrival, rank = env.now, next(numbers) - kind * 10**6
        start: float | None = None
        work = 0.0
        while True:
            with machine.request(priority=rank, preempt=False) as turn:
                yield turn
                if start is None:
                    start, work = env.now, next(services[kind])
                end = env.now + work
                try:
                    yield env.timeout(work)
                    rows.append(Row(0, kind, arrival, start, env.now, 0.0, "served"))
                    return
                except simpy.Interrupt:
                    work = end - env.now

    env.process(wear())
    run_simpy(env, draws[:2], visit)
    return rows


def simpy_petrol(draws: Draws) -> list[Row]:
    env, rows = simpy.Environment(), list[Row]()
    pumps, tank, amounts = simpy.Resource(env, 2), simpy.Container(env, 30.0, 30.0), iter(draws[2])
    tankers: list[simpy.Process] = []

    def tanker() -> Process:
        yield env.timeout(25.0)
        tankers.clear()
        yield tank.put(math.nextafter(tank.capacity - tank.level, 0.0))

    def visit(_: int) -> Process:
        litres = next(amounts)
        with pumps.request() as turn:
            yield turn
            yield tank.get(litres)
            if tank.level < 12.0 and not tankers:
                tankers.append(env.process(tanker()))
            start = env.now
            yield env.timeout(litres)
            rows.append(Row(0, 0, start, start, env.now, 0.0, "served"))

    run_simpy(env, draws[:1], visit)
    return rows


class InTurn(ciw.routing.NodeRouting):  # type: ignore[misc]
    """Sends the jobs of all classes to these nodes in turn. Ciw's exit is node -1."""

    def __init__(self, nodes: Iterator[int]) -> None:
        self.choose: Callable[[], int] = lambda: next(nodes)

    def next_node(self, ind: object) -> object:
        return self.simulation.nodes[self.choose()]


def run_ciw(draws: Draws, servers: list[Any], node_class: type = ciw.Node, **options: object) -> list[Row]:
    classes, stations = ["0", "1"], range(len(servers))

    def series(number: int) -> object:
        return ciw.dists.Sequential(draws[number])

    network = ciw.create_network(
        arrival_distributions={c: [series(int(c)) if i == 0 else None for i in stations] for c in classes},
        service_distributions={c: [series(2 + 2 * i + int(c)) for i in stations] for c in classes},
        number_of_servers=servers,
        **{"priority_classes": {"0": 1, "1": 0}, **options},
    )
    simulation = ciw.Simulation(network, node_class=node_class)
    simulation.simulate_until_max_time(END)
    rows, first_starts = [], dict[int, float]()
    # Ciw has a record of its own for each spell of service that is interrupted.
    for record in simulation.get_all_records():
        station, kind, arrival = record.node - 1, int(record.customer_class), record.arrival_date
        if record.record_type == "interrupted service":
            first_starts.setdefault(record.id_number, record.service_start_date)
        elif record.record_type == "service":
            start = first_starts.get(record.id_number, record.service_start_date)
            rows.append(Row(station, kind, arrival, start, record.service_end_date, record.time_blocked, "served"))
        else:
            rows.append(Row(station, kind, arrival, None, record.exit_date, 0.0, "rejected"))
    return rows


def shifts(at_break: int) -> object:
    return ciw.Schedule(numbers_of_servers=[2, at_break, 3], shift_end_dates=[60, 70, 100])


def ciw_network(draws: Draws) -> list[Row]:
    turns = [itertools.cycle(nodes) for nodes in ([2, 3], [3, -1], [-1])]
    # Ciw 3.2.7 never returns once a job is blocked during a shift without servers, so those have a model of their own.
    return run_ciw(
        draws,
        [shifts(1), 1, 1],
        queue_capacities=[math.inf, 2, 1],
        routing={c: ciw.routing.NetworkRouting([InTurn(turn) for turn in turns]) for c in "01"},
    )


def ciw_preemption(policy: str) -> Callable[[Draws], list[Row]]:
    return lambda draws: run_ciw(draws, [2], priority_classes=({"0": 1, "1": 0}, [policy]))


PEERS: dict[str, Callable[[Draws], list[Row]]] = {
    "reneging": simpy_reneging,
    "breakdowns": simpy_breakdowns,
    "petrol": simpy_petrol,
    "network": ciw_network,
    "shifts": lambda draws: run_ciw(draws, [shifts(0)]),
    "resume": ciw_preemption("resume"),
    "restart": ciw_preemption("restart"),
    "lifo": lambda draws: run_ciw(draws, [1], queue_capacities=[4], service_disciplines=[ciw.disciplines.LIFO]),
    "sharing": lambda draws: run_ciw(
        draws, [math.inf], ciw.PSNode, ps_thresholds=[2], priority_classes={"0": 0, "1": 0}
    ),
}


def agree(a: Row, b: Row) -> bool:
    return all(x == y or (isinstance(x, float) and isinstance(y, float) and abs(x - y) < 1e-9) for x, y in zip(a, b))


def main(program: str) -> None:
    for model, peer in PEERS.items():
        count = 0
        for seed in range(3):
            generator = random.Random(seed)
            draws = [[generator.expovariate(1.0 / mean) for _ in range(3000)] for mean in MEANS]
            tables = [ours(program, model, draws), peer(draws)]
            mine, theirs = (sorted(rows, key=lambda row: (row.station, round(row.end, 6))) for rows in tables)
            for a, b in zip(mine, theirs):
                if not agree(a, b):
                    sys.exit(f"{model}, seed {seed}: we have\n{a}\nand the peer has\n{b}")
            if len(mine) != len(theirs) or len(mine) < 500:
                sys.exit(f"{model}, seed {seed}: we have {len(mine)} records, and the peer has {len(theirs)}")
            count += len(mine)
        print(f"{model}: the same {count} records")


if __name__ == "__main__":
    main(sys.argv[1])
