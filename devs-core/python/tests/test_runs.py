"""Single runs. The probe ticks each second, and echoes a parcel after a tenth of one."""

import copy
import csv
import dataclasses
import math
import pickle
import subprocess
import sys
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
    assert simulation.step() == {"tick": [5]}
    sent = simulation.run_for(2.5)
    assert pd.DataFrame(sent["tick"]).to_dict("list") == {"time": [2, 3], "value": [4, 3]}
    assert pd.DataFrame(sent["parcel"]).empty
    assert (simulation.now, simulation.next_time, simulation.steps) == (3.5, 4, 3)
    assert simulation.run(outputs=False) == {}
    assert (simulation.now, simulation.next_time, simulation.step()) == (5, math.inf, None)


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
        (lambda run: run.run_until(0)["tik"], "did you mean `tick`"),
        (lambda run: run.measures()["totl"], "did you mean `total`"),
        (lambda run: run.watched("counter.lft"), "did you mean `counter.left`"),
        (lambda run: run.status("countr"), "did you mean `counter`"),
        (lambda run: run.model("counter.totl"), "did you mean `total`"),
        (lambda run: run.record(trace_only="echos[1]").__enter__(), "did you mean `echoes`"),
    ],
)
def test_a_slip_is_named_and_changes_nothing(slip, words):
    simulation = probe.Simulation(ticks=2)
    with pytest.raises((TypeError, ValueError, KeyError), match=words):
        slip(simulation)
    simulation.run()
    assert simulation.steps == 2


@pytest.mark.parametrize("ending, words", [("fault", "the spring broke"), ("panic", "the spring flew off")])
def test_a_failure_raises_and_keeps_outputs_and_trace(ending, words, tmp_path):
    simulation = probe.Simulation(ticks=3, ending=ending)
    with pytest.raises(probe.ModelError, match=words) as caught, simulation.record(trace=tmp_path / "run.txt"):
        simulation.run()
    assert list(caught.value.outputs["tick"]["value"]) == [3, 2]
    assert "time 3" in (tmp_path / "run.txt").read_text()
    assert simulation.now == 3
    with pytest.raises(probe.ModelError, match=words):
        simulation.step()
    with pytest.raises(probe.ModelError):
        pickle.dumps(simulation)


def test_a_panic_while_building_raises():
    with pytest.raises(probe.ModelError, match="no such probe"):
        probe.Simulation(label="panic")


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
