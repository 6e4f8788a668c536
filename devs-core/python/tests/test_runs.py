"""Single runs. The probe ticks each second, and echoes a parcel after a tenth of one."""

import copy
import csv
import dataclasses
import math
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import probe
import pytest
import shop


def echo(*parcels):
    simulation = probe.Simulation()
    for time, parcel in enumerate(parcels):
        simulation.schedule(time, "parcel", parcel)
    return simulation.run()["parcel"]


def test_steps_and_runs_give_their_outputs():
    simulation = probe.Simulation(ticks=5)
    assert simulation.step() == {"tick": [5], "parcel": []}
    sent = simulation.run_for(2.5)
    assert pd.DataFrame(sent["tick"]).to_dict("list") == {"time": [2, 3], "value": [4, 3]}
    assert pd.DataFrame(sent["parcel"]).empty
    assert (simulation.now, simulation.next_time, simulation.steps) == (3.5, 4, 3)
    assert simulation.run(outputs=False) == {}
    assert (simulation.now, simulation.next_time, simulation.step()) == (5, math.inf, None)


def test_a_step_that_sends_nothing_does_not_end_a_loop():
    simulation = probe.Simulation(ticks=2)
    simulation.schedule(0.5, "add", 1)
    while simulation.step():
        pass
    assert (simulation.now, simulation.steps) == (2, 3)


@pytest.mark.filterwarnings("ignore")
def test_the_models_test_inputs_are_sent_when_asked_for():
    """They add 2 at time 1 and 0.5 at time 3."""
    simulation, late = probe.Simulation(), probe.Simulation()
    assert simulation.schedule_test_inputs() == 2
    simulation.run()
    assert (simulation.now, simulation.measures()["total"]) == (3, 2.5)
    late.run_until(2)
    with pytest.raises(ValueError, match="1"):
        late.schedule_test_inputs()
    assert late.next_time == math.inf
    assert [probe.experiment(test_inputs=asked, until=2).runs["total"][0] for asked in (True, False)] == [2, 0]


def test_statistics_can_be_reset():
    simulation = shop.Simulation(clerks=50)
    simulation.run_until(100)
    simulation.reset_statistics()
    simulation.run_for(30)
    assert simulation.measures()["cost"] == 50 * 30


def test_a_long_run_loses_no_output_and_ends_at_its_last_step():
    simulation = probe.Simulation(ticks=200_000)
    assert np.array_equal(simulation.run()["tick"]["value"], np.arange(200_000, 0, -1))
    assert simulation.now == 200_000


def test_a_time_that_no_float_holds_can_be_given_back():
    simulation = probe.Simulation()
    simulation.schedule(4e9, "parcel", {})
    simulation.run()
    simulation.schedule(simulation.now, "add", 1)
    simulation.run_for(0)
    assert simulation.measures()["total"] == 1


def test_components_can_be_read():
    simulation = probe.Simulation(ticks=3)
    simulation.schedule(1, "add", np.float32(2.5))
    simulation.schedule(1, "parcel", {"id": np.int64(7)})
    simulation.run_until(1)
    assert simulation.components() == ["counter", "echoes[0]", "echoes[1]"]
    assert simulation.status("echoes[1]") == ("Echo", "Busy", 1.1)
    assert simulation.model("echoes[1].held.id") == 7
    assert simulation.watched("counter.left") == 2
    assert simulation.all_watched() == {"counter.left": 2, "counter.total": 2.5, "counter.is_full": 0}
    assert simulation.measures() == {"ticks": 1, "total": 2.5, "inverse": 0.4}


def test_options_of_every_kind_arrive():
    given = {"ending": "fault", "weights": np.array([0.1, -2]), "range": (-1, 4), "lambda_": -1e-9, "verbose": 2}
    options = probe.Simulation(**given, label="--ticks", ticks=None).model("counter.options")
    wanted = {"ending": "Fault", "weights": [0.1, -2], "range": [-1, 4], "lambda": -1e-9, "verbose": 2}
    assert options == {**wanted, "label": "--ticks", "ticks": 0}


def test_messages_become_typed_columns():
    Light = dataclasses.make_dataclass("Light", ["floor", "kind"])
    columns = echo(
        {"id": 2**64 - 1, "time": 9, "is_urgent": True, "kind": "Letter", "place": [0.5, "a"], "stamps": {"x": 3}},
        Light(-2, {"Crate": 5}),
        {"kind": {"Tube": {"length": 1.5}}, "inside": [{"id": 1}, {"id": 2}]},
    )
    inside, stamps = columns.pop("inside"), columns.pop("stamps")
    assert (inside[0], list(inside[2]["id"])) == ({}, [1, 2])
    assert (list(stamps[0]["key"]), list(stamps[0]["value"])) == (["x"], [3])
    wanted = {
        "time": [0.1, 1.1, 2.1],
        "id": np.array([2**64 - 1, 0, 0], np.uint64),
        "value.time": [9.0, 0.0, 0.0],
        "is_urgent": [True, False, False],
        "floor": [math.nan, -2, math.nan],
        "kind": ["Letter", "Crate", "Tube"],
        "kind.Crate": [math.nan, 5, math.nan],
        "kind.Tube.length": [math.nan, math.nan, 1.5],
        "place.0": [0.5, 0, 0],
        "place.1": ["a", "", ""],
    }
    pd.testing.assert_frame_equal(pd.DataFrame(columns), pd.DataFrame(wanted))


def test_records_follow_lindleys_recursion():
    simulation = shop.Simulation(3, clerks=1, records=True)
    visits = pd.DataFrame(simulation.run()["record"])
    assert len(visits) > 100 and set(visits["outcome"]) == {"Served"}
    assert visits["start"].equals(np.maximum(visits["arrival"], visits["end"].shift(fill_value=0.0)))
    left = pd.DataFrame(simulation.table("unfinished"))
    assert sorted([*visits["job.id"], *left["job.id"]]) == list(range(int(simulation.watched("door.sent"))))


def endless_parcel():
    parcel = {"inside": []}
    parcel["inside"].append(parcel)
    return parcel


@pytest.mark.parametrize(
    "slip, words",
    [
        (lambda _: probe.Simulation(tick=1), "no option `tick`; did you mean `ticks`"),
        (lambda _: probe.Simulation(ticks=1.5), "`ticks` takes int, not 1.5"),
        (lambda _: probe.Simulation(ticks=True), "`ticks` takes int, not True"),
        (lambda _: probe.Simulation(ticks=-1), "'-1' for `ticks`"),
        (lambda _: probe.Simulation(ending="quite"), "`ending` has no value `quite`; did you mean `quiet`"),
        (lambda _: probe.Simulation(lambda_=0), "lambda must not be 0"),
        (lambda _: probe.Simulation(-1), "`seed` must be from 0"),
        (lambda _: shop.Simulation(records="no"), "`records` takes bool"),
        (lambda _: shop.Simulation().table("unfinishd"), "did you mean `unfinished`"),
        (lambda run: run.schedule(1, "pracel"), "no input port `pracel`; did you mean `parcel`"),
        (lambda run: run.schedule(1, "add", "1"), "`add` takes `f64`: invalid type: string"),
        (lambda run: run.schedule(1, "parcel", {"flor": 1}), "no field `flor`; did you mean `floor`"),
        (lambda run: run.schedule(1, "parcel", {"kind": "Leter"}), "did you mean `Letter`"),
        (lambda run: run.schedule(1, "parcel", {"kind": {"Tube": {"lenght": 1}}}), "did you mean `length`"),
        (lambda run: run.schedule(1, "parcel", {"kind": {"Crate": 256}}), "256"),
        (lambda run: run.schedule(1, "parcel", {"is_urgent": "no"}), "expected a boolean"),
        (lambda run: run.schedule(1, "parcel", {"place": (1, "a", 2)}), "invalid length 3"),
        (lambda run: run.schedule(1, "parcel", endless_parcel()), "limit of 64"),
        (lambda run: run.schedule(-1, "add", 1), "-1"),
        (lambda run: run.run_until(-1), "-1"),
        (lambda run: run.run_until(10**400), "`end` is too large"),
        (lambda run: run.run_for("1"), "`duration` takes a number"),
        (lambda run: run.schedule("add", 1), "`time` takes a number"),
        (lambda run: run.schedule(1, "add", 10**400), "`add` takes `f64`.*128 bits"),
        (lambda run: run.schedule(1, "add", True), "`add` takes `f64`.*boolean"),
        (lambda run: run.schedule(1, "add"), "`add` takes `f64`"),
        (lambda run: run.schedule(1, "parcel", {"id": 2**64}), "18446744073709551616"),
        (lambda run: run.schedule(1, "parcel", {"id": 1.5}), "1.5"),
        (lambda run: run.schedule(1, "parcel", {"place": (1e300, "a")}), "too large for `f32`"),
        (lambda run: run.reseed(2**64), "`seed` must be from 0"),
        (lambda _: probe.Simulation(ticks=2**64), "`ticks`.*too large"),
        (lambda _: probe.Simulation(weights={1.0: 2.0}), "`weights` takes a list"),
        (lambda _: probe.Simulation(weights={1.0, 2.0}), "a set has no order"),
        (lambda run: run.record().__enter__(), "give a `trace` or a `report`"),
        (lambda run: run.run_until(0)["tik"], "did you mean `tick`"),
        (lambda run: run.measures()["totl"], "did you mean `total`"),
        (lambda run: run.watched("counter.lft"), "did you mean `counter.left`"),
        (lambda run: run.status("countr"), "did you mean `counter`"),
        (lambda run: run.model("counter.totl"), "did you mean `total`"),
        (lambda run: run.record(trace="run.csv", trace_only="echos[1]").__enter__(), "did you mean `echoes`"),
    ],
)
def test_a_slip_is_named_and_changes_nothing(slip, words):
    simulation = probe.Simulation(ticks=2)
    with pytest.raises((TypeError, ValueError, KeyError), match=words):
        slip(simulation)
    simulation.run()
    assert simulation.steps == 2


@pytest.mark.parametrize("module, port", [(shop, "clerks"), (probe, "add")])
@pytest.mark.parametrize("time", [math.nan, -math.inf, -1.0])
def test_what_is_no_time_is_refused_for_both_kinds_of_time(module, port, time):
    simulation = module.Simulation()
    first = simulation.next_time
    for call in (
        lambda: simulation.run_until(time),
        lambda: simulation.run_for(time),
        lambda: simulation.schedule(time, port, 1),
        lambda: simulation.schedule(math.inf, port, 1),
        lambda: module.experiment(until=time),
        lambda: module.experiment(input=[(time, port, 1)]),
    ):
        with pytest.raises(ValueError):
            call()
    assert (simulation.now, simulation.next_time) == (0, first)


@pytest.mark.filterwarnings("ignore")
def test_a_deadlock_raises_once_no_more_input_is_expected():
    stuck, words = {"ticks": 2, "ending": "deadlock"}, "deadlock.*`counter`, the spring waits for a key"
    simulation = probe.Simulation(**stuck)
    with pytest.raises(probe.ModelError, match=words) as caught:
        simulation.run()
    assert list(caught.value.outputs["tick"]["value"]) == [2, 1]
    simulation.run_until(5)
    simulation.schedule(6, "add", 1)
    simulation.run()
    assert simulation.now == 6
    with pytest.raises(probe.ModelError, match=words):
        probe.experiment(options=stuck, until=9)
    for until in (None, 9):
        rules = {"action": "add", "actions": [0], "observe": "total", "reward": "total", "decide_on": "tick"}
        env = probe.environment(**rules, options=stuck, until=until)
        env.reset()
        env.step(0)
        with pytest.raises(probe.ModelError, match=words):
            env.step(0)


@pytest.mark.parametrize("ending, words", [("fault", "the spring broke"), ("panic", "the spring flew off")])
def test_a_failure_raises_and_keeps_outputs_and_trace(ending, words, tmp_path):
    simulation = probe.Simulation(ticks=3, ending=ending)
    with pytest.raises(probe.ModelError, match=words) as caught, simulation.record(trace=tmp_path / "run.txt"):
        simulation.run()
    assert list(caught.value.outputs["tick"]["value"]) == [3, 2]
    assert "time 3" in (tmp_path / "run.txt").read_text()
    assert simulation.now == 3
    assert simulation.watched("counter.left") == 0 and simulation.measures()["ticks"] == 3
    for call in (
        simulation.step,
        simulation.run,
        simulation.schedule_test_inputs,
        simulation.reset_statistics,
        lambda: simulation.copy().run(),
        lambda: simulation.schedule(9, "add", 1),
    ):
        with pytest.raises(probe.ModelError, match=words):
            call()
    with pytest.raises(probe.ModelError):
        pickle.dumps(simulation)


def test_a_panic_while_building_or_reading_raises():
    with pytest.raises(probe.ModelError, match="no such probe"):
        probe.Simulation(label="panic")
    simulation = probe.Simulation(ticks=1)
    with pytest.raises(probe.ModelError, match="index out of bounds"):
        simulation.table("weights")
    assert simulation.step()["tick"] == [1]


def test_a_second_thread_is_refused_and_disturbs_nothing():
    simulation, alone, refusals = shop.Simulation(), shop.Simulation(), set()
    runner = threading.Thread(target=simulation.run_until, args=[200_000])
    runner.start()
    while runner.is_alive():
        try:
            simulation.measures()
        except RuntimeError as error:
            refusals.add(str(error))
    alone.run_until(200_000)
    assert refusals == {"the simulation is busy with another call; give each thread a copy of its own"}
    assert simulation.measures() == alone.measures()


def test_copies_pickles_and_snapshots_go_on_alike(tmp_path):
    simulation = shop.Simulation(5)
    simulation.schedule(200, "clerks", 1)
    simulation.run_until(100)
    simulation.save(tmp_path / "run.snapshot")
    twins = [copy.copy(simulation), copy.deepcopy(simulation), pickle.loads(pickle.dumps(simulation))]
    twins.append(shop.Simulation.load(tmp_path / "run.snapshot"))
    other = simulation.copy()
    other.reseed(1)
    for run in [simulation, other, *twins]:
        run.run()
    assert all(twin.measures() == simulation.measures() != other.measures() for twin in twins)
    with pytest.raises(ValueError, match="run.snapshot.*Shop"):
        probe.Simulation.load(tmp_path / "run.snapshot")


def test_a_damaged_snapshot_or_pickle_is_refused(tmp_path):
    simulation = probe.Simulation(ticks=5)
    simulation.save(tmp_path / "run.snapshot")
    snapshot, pickled = (tmp_path / "run.snapshot").read_bytes(), pickle.dumps(simulation)
    for place in range(len(snapshot)):
        (tmp_path / "cut").write_bytes(snapshot[:place])
        with pytest.raises(ValueError, match="cut: "):
            probe.Simulation.load(tmp_path / "cut")
        changed = snapshot[:place] + bytes([snapshot[place] ^ 1]) + snapshot[place + 1 :]
        with pytest.raises(ValueError):
            pickle.loads(pickled.replace(snapshot, changed))
    for length in range(len(pickled)):
        with pytest.raises((pickle.UnpicklingError, EOFError)):
            pickle.loads(pickled[:length])


def test_what_a_run_gives_is_pickled_as_plain_dicts():
    simulation = probe.Simulation(ticks=2)
    given = [simulation.step(), simulation.run(), simulation.measures(), simulation.all_watched()]
    assert b"probe" not in pickle.dumps(given)
    assert pickle.loads(pickle.dumps(given))[2] == given[2]


def test_the_stored_pickle_opens():
    """It is `Simulation(ticks=5)` at time 2, with 1.5 on its way to the port `add`."""
    simulation = pickle.loads(Path(__file__).with_name("version-1.pickle").read_bytes())
    assert list(simulation.run()["tick"]["value"]) == [3, 2, 1]
    assert simulation.measures()["total"] == 1.5


def test_a_recording_covers_its_block(tmp_path):
    simulation = probe.Simulation(ticks=9)
    for name, end in [("first", 2), ("second", 5)]:
        with simulation.record(trace=tmp_path / f"{name}.csv", trace_only="counter", report=tmp_path / "run.html"):
            simulation.copy().run()
            simulation.run_until(end)
        simulation.step()
    with (tmp_path / "second.csv").open() as file:
        assert [float(row["time"]) for row in csv.DictReader(file) if "output" in row.values()] == [4, 5]
    assert "Counting" in (tmp_path / "run.html").read_text()
    with pytest.raises(OSError, match="nowhere"), simulation.record(report=tmp_path / "nowhere/run.html"):
        simulation.step()
    assert simulation.now == 6
    before = (tmp_path / "first.csv").read_text()
    with pytest.raises(OSError, match="run.doc"), simulation.record(trace=[tmp_path / "first.csv", "run.doc"]):
        simulation.step()
    assert (tmp_path / "first.csv").read_text() == before


@pytest.mark.parametrize("call", ["simulation.run_until(1e15)", "shop.experiment(until=1e15)"])
def test_ctrl_c_stops_a_long_run(call):
    """The signal comes from another Python thread, which shows too that the interpreter is released."""
    script = f"""
import signal, threading, shop
signal.signal(signal.SIGINT, signal.default_int_handler)
simulation = shop.Simulation()
try:
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    {call}
except KeyboardInterrupt:
    simulation.run_for(100)
    unbroken = shop.Simulation()
    unbroken.run_until(simulation.now)
    print(simulation.measures() == unbroken.measures())
"""
    assert subprocess.check_output([sys.executable, "-c", script], timeout=60, text=True) == "True\n"
