"""Experiments and environments."""

import copy
import importlib.util
import math

import gymnasium
import numpy as np
import pandas as pd
import probe
import pytest
import shop
from gymnasium.utils.env_checker import check_env


def test_a_sweep_agrees_with_erlang_c():
    sweep = {"clerks": np.array([2, 3]), "arrival_rate": [1 / 6, 1 / 3]}
    results = shop.experiment(sweep=sweep, until=20_000, confidence=0.999)
    waits = pd.DataFrame(results.means).query("measure == 'wait'")
    assert list(waits["clerks"]) == [2, 2, 3, 3]
    exact = [1 / 5, 1, 1 / 55, 3 / 22]
    assert (waits["low"] < exact).all() and (waits["high"] > exact).all()
    assert results.lowest("wait") == [{"clerks": 3, "arrival_rate": 1 / 6}]
    assert results.highest("wait") == [{"clerks": 2, "arrival_rate": 1 / 3}]


def test_the_tables_agree_with_single_runs_on_any_threads(tmp_path):
    results, alone = (shop.experiment(sweep={"clerks": [2, 3]}, seed=4, threads=threads) for threads in (3, 1))
    runs = pd.DataFrame(results.runs)
    assert list(runs) == ["clerks", "replication", "seed", "wait", "cost", "failure"]
    assert runs.equals(pd.DataFrame(alone.runs))
    simulation = shop.Simulation(runs["seed"][13], clerks=3)
    simulation.run()
    assert simulation.measures()["cost"] == runs["cost"][13]
    costs = runs.pivot(index="replication", columns="clerks", values="cost")
    row = pd.DataFrame(results.differences({"clerks": 2})).set_index("measure").loc["cost"]
    assert (row["clerks"], row["pairs"], row["difference"]) == (3, 10, pytest.approx((costs[3] - costs[2]).mean()))
    results.report(tmp_path / "sweep.html", baseline={"clerks": 2})
    assert "clerks" in (tmp_path / "sweep.html").read_text()


@pytest.mark.filterwarnings("ignore")
def test_input_futures_and_a_journal(tmp_path):
    arguments = {"replications": 2, "sweep": {"ticks": [3]}, "journal": tmp_path / "journal"}
    for _ in range(2):
        runs = probe.experiment(**arguments, input=[(1, "add", 2), (2, "add", 3)]).runs
        assert [list(runs[name]) for name in ("option.ticks", "ticks", "total")] == [[3, 3], [3, 3], [5, 5]]
    with pytest.raises(ValueError, match="journal"):
        probe.experiment(**arguments, input=[(1, "add", 5)])
    warm = shop.Simulation(clerks=50)
    warm.run_until(100)
    futures = shop.experiment(resume=warm, until=130).runs
    assert list(futures["cost"]) == [50 * 30] * 10


@pytest.mark.filterwarnings("ignore")
def test_a_journal_tells_settings_apart_that_print_alike(tmp_path):
    """No measure depends on a parcel, so doing the first run again would not notice."""

    def run(time):
        parcel = {"time": np.array(time)}
        return probe.experiment(input=[(1, "parcel", parcel)], journal=tmp_path / "journal")

    run(1.0)
    run(1.0)
    with pytest.raises(ValueError, match="journal"):
        run(1.0 + 1e-12)


def test_a_precision_ends_the_runs_early():
    means = shop.experiment(replications=1000, precision={"cost": 0.05}).means
    assert 10 <= means["runs"][1] < 1000 and means["high"][1] <= 1.05 * means["mean"][1]


def test_points_share_their_seeds_unless_independent():
    seeds = [shop.experiment(sweep={"clerks": [2, 3]}, independent=asked).runs["seed"] for asked in (False, True)]
    assert [len(set(column)) for column in seeds] == [10, 20]


@pytest.mark.filterwarnings("ignore")
def test_failed_runs_raise_after_the_others():
    with pytest.raises(probe.ModelError, match="4 of 6 runs failed.*'fault'.*the spring broke") as caught:
        probe.experiment(replications=2, options={"ticks": 1}, sweep={"ending": ["quiet", "fault", "panic"]})
    means = pd.DataFrame(caught.value.results.means).query("measure == 'ticks'")
    assert list(means["runs"]) == [2, 0, 0]


def staffing(**changes):
    rules = {"action": "clerks", "actions": [1, 2, 4], "every": 10, "observe": {"desk.waiting": (0, 1000)}}
    return shop.environment(**{**rules, "reward": {"cost": -1}, **changes})


def counting(**changes):
    rules = {"action": "add", "actions": gymnasium.spaces.Box(-1, 1, ()), "observe": {"counter.left": (0, 9)}}
    return probe.environment(**{**rules, "reward": "total", "options": {"ticks": 4}, **changes})


def play(env, action, seed=None):
    env.reset(seed=seed)
    steps = [env.step(action)]
    while not any(steps[-1][2:4]):
        steps.append(env.step(action))
    return [(*observation, *rest) for observation, *rest, _ in steps]


@pytest.mark.parametrize(
    "slip, words",
    [
        (lambda: shop.experiment(sweep={"clerk": [1]}), "did you mean `clerks`"),
        (lambda: shop.experiment(sweep={"clerks": 3}), "`clerks` takes a list"),
        (lambda: shop.experiment(sweep={"clerks": range(10**12)}), "more than 100000 points"),
        (lambda: shop.experiment(sweep={"clerks": [1]}, options={"clerks": 2}), "both fixed and swept"),
        (lambda: shop.experiment(precision={"wiat": 0.1}), "did you mean `wait`"),
        (lambda: shop.experiment(replications=0), "replications"),
        (lambda: shop.experiment(sweep={"clerks": []}), "clerks"),
        (lambda: shop.experiment(independent="no"), "`independent` takes bool"),
        (lambda: shop.experiment().report("means.csv"), "must be an .html file"),
        (lambda: shop.experiment(threads=0), "thread"),
        (lambda: shop.experiment(confidence=95), "confidence"),
        (lambda: shop.experiment(precision=math.nan), "precision"),
        (lambda: shop.experiment(resume="run.snapshot"), "`resume` takes a Simulation"),
        (lambda: shop.experiment(input=[(1, 2)]), "a time, a port and a value"),
        (lambda: probe.experiment(options={"weights": iter([1])}, sweep={"ticks": [1, 2]}), "an iterator"),
        (lambda: staffing(observe={"desk.waiting", "desk.busy"}), "a set has no order"),
        (lambda: staffing(observe={"desk.waiting": 9}), "the bounds of `desk.waiting`"),
        (lambda: staffing(reward={"cost": math.nan}), "the weight of `cost`"),
        (lambda: staffing(every=math.nan), "`every` must be a positive time"),
        (lambda: staffing(actions=gymnasium.spaces.Box(0, 1, (1,))), "`clerks` takes `usize`"),
        (lambda: play(staffing(), 1.5), "no action 1.5"),
        (lambda: play(staffing(), 2**70), "no action"),
        (lambda: shop.experiment(input=[(1, "clerk", 1)]), "did you mean `clerks`"),
        (lambda: shop.experiment().lowest("cots"), "did you mean `cost`"),
        (lambda: shop.experiment(sweep={"clerks": [2]}).differences({"clerks": 3}), "no point"),
        (lambda: staffing(action="clerk"), "did you mean `clerks`"),
        (lambda: staffing(actions=[1, -1]), "`clerks` takes `usize`"),
        (lambda: staffing(observe=["desk.wating"]), "did you mean `desk.waiting`"),
        (lambda: staffing(every=None, decide_on="recrod"), "did you mean `record`"),
        (lambda: staffing(decide_on="record"), "either"),
        (lambda: play(staffing(), -1), "no action -1"),
        (lambda: counting(every=1, observe=["inverse"]).reset(), "`inverse` is inf"),
    ],
)
def test_a_slip_is_named(slip, words):
    with pytest.raises((TypeError, ValueError), match=words):
        slip()


@pytest.mark.filterwarnings("error")
def test_gymnasium_accepts_the_environments():
    for env in (staffing(), staffing(every=None, decide_on="record", options={"records": True}), counting(every=1)):
        check_env(env, skip_render_check=True)


def test_a_seed_repeats_an_episode_and_those_after_it():
    env = staffing()
    first, second = play(env, 1, seed=3), play(env, 1)
    assert [play(env, 1, seed=3), play(env, 1)] == [first, second] and first != second
    fixed = shop.Simulation(3, clerks=2)
    fixed.run()
    assert len(first) == 48
    assert sum(reward for _, reward, _, _ in first) == pytest.approx(-fixed.measures()["cost"])


def test_episodes_end_as_worked_by_hand():
    on = (False, False)
    assert play(counting(decide_on="tick"), 1) == [(2, 1, *on), (1, 1, *on), (0, 1, *on), (0, 1, True, False)]
    assert play(counting(every=2, until=5), 1) == [(2, 1, *on), (0, 1, *on), (0, 1, False, True)]
    assert len(play(counting(every=0.3, until=0.9), 1)) == 3
    env = counting(every=1, terminate="counter.is_full")
    assert play(env, 5) == [(3, 5, *on), (2, 5, True, False)]
    with pytest.raises(RuntimeError, match="call `reset`"):
        env.step(1)


def test_an_observation_has_its_figures_in_the_order_given():
    env = counting(
        every=1, observe=["counter.total", "ticks", "counter.left", "counter.total"], reward="counter.left", until=2
    )
    assert play(env, 0.5) == [(0.5, 1, 3, 0.5, -1, False, False), (1, 2, 2, 1, -1, False, True)]


@pytest.mark.filterwarnings("ignore")
def test_a_value_that_moves_between_steps_is_read_as_it_is_now():
    spec = importlib.util.spec_from_file_location("silo", probe.probe.__file__)
    silo = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(silo)
    simulation = silo.Simulation()
    simulation.run_until(70)
    read = [simulation.watched("level"), simulation.measures()["left"], *simulation.table("levels")["value"]]
    env = silo.environment(action="knock", actions=[None], every=70, observe=["level", "left"], reward="left")
    env.reset()
    read += [*env.step(0)[0], silo.experiment(until=70).runs["left"][0]]
    assert read == pytest.approx([30] * 6)


def test_an_array_of_one_number_fits_a_port_that_takes_the_number():
    env = counting(every=1, actions=gymnasium.spaces.Box(-1, 1, (1,)))
    check_env(env, skip_render_check=True)
    env.reset()
    assert env.step(np.array([0.25], np.float32))[1] == 0.25


def test_a_refused_action_changes_nothing_and_a_fault_ends_the_episode():
    env = counting(every=1, options={"ticks": 2, "ending": "fault"})
    env.reset()
    with pytest.raises(ValueError, match="`add` takes"):
        env.step("1")
    assert env.step(action=1)[1] == 1
    with pytest.raises(probe.ModelError, match="the spring broke"):
        env.step(1)
    with pytest.raises(RuntimeError, match="call `reset`"):
        env.step(1)
    assert list(env.reset()[0]) == [2]


@pytest.mark.parametrize("kind", [gymnasium.vector.SyncVectorEnv, gymnasium.vector.AsyncVectorEnv])
def test_wrapped_environments_run_side_by_side(kind):
    envs = kind([lambda: gymnasium.wrappers.RecordEpisodeStatistics(staffing())] * 2)
    envs.reset(seed=[3, 4])
    rewards = envs.step(np.array([1, 2]))[1]
    envs.close()
    assert list(rewards) == [play(staffing(), 1, seed=3)[0][1], play(staffing(), 2, seed=4)[0][1]]


def test_a_deep_copy_of_an_environment_goes_its_own_way():
    env = counting(every=1)
    env.reset()
    twin = copy.deepcopy(env)
    assert [twin.step(1)[1], twin.step(1)[1], env.step(0.5)[1]] == [1, 1, 0.5]
    assert (twin.simulation.now, env.simulation.now) == (2, 1)
