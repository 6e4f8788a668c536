"""The model as a Gymnasium environment."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from operator import index
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._native import INPUTS, MEASURES, OUTPUTS, UNTIL, Episode, unknown
from ._simulation import Simulation

if TYPE_CHECKING:
    import gymnasium


def environment(
    *,
    action: str,
    actions: Iterable[object] | gymnasium.Space[Any],
    observe: Iterable[str] | Mapping[str, tuple[float, float]],
    reward: str | Mapping[str, float],
    every: float | None = None,
    decide_on: str | None = None,
    terminate: str | None = None,
    until: float | None = None,
    options: Mapping[str, object] | None = None,
) -> gymnasium.Env[NDArray[np.float64], Any]:
    """Makes a Gymnasium environment, whose attribute `simulation` is the episode's run.

    `action` is the input port. `actions` lists its values, which the agent picks by number, or is a space whose
    members are sent as they are. A decision is due `every` so often from time 0, or whenever the output port
    `decide_on` sends something.

    The rest name measures or watched values. `observe` may give each its bounds. The reward is how much `reward` has
    grown since the last decision; a dict gives weights, as `{"cost": -1}`. An episode is terminated at a decision where
    `terminate` is not zero, and truncated at the time `until`.
    """
    import gymnasium

    if (every is None) == (decide_on is None):
        raise TypeError("say when a decision is due, with either `every` or `decide_on`")
    if every is not None and not 0 < every < math.inf:
        raise ValueError(f"`every` must be a positive time, not {every}")
    if until is not None and not until > 0:
        raise ValueError(f"`until` must be a positive time, not {until}")
    for kind, port, ports in (("input port", action, INPUTS), ("output port", decide_on, OUTPUTS)):
        if port is not None and port not in dict(ports):
            raise ValueError(unknown(kind, port, list(dict(ports))))
    fixed = dict(options or {})
    trial = Simulation(0, **fixed)
    known = [*MEASURES, *trial.all_watched()]

    def figure(name: str) -> tuple[str, int | None]:
        if name not in known and trial._run.watched(name) is None:
            raise ValueError(unknown("measure or watched value", name, known))
        return name, MEASURES.index(name) if name in MEASURES else None

    names = [observe] if isinstance(observe, str) else list(observe)
    bounds = np.array([observe[name] if isinstance(observe, Mapping) else (-np.inf, np.inf) for name in names], float)
    weights = {reward: 1.0} if isinstance(reward, str) else reward
    values = None if isinstance(actions, gymnasium.Space) else list(actions)
    if not names or values == []:
        raise ValueError("neither `observe` nor `actions` may be empty")
    space = actions if isinstance(actions, gymnasium.Space) else gymnasium.spaces.Discrete(len(values or []))
    for value in values or []:
        trial.schedule(0, action, value)
    rules = {
        "action": action,
        "every": every,
        "decide_on": decide_on,
        "observe": [figure(name) for name in names],
        "reward": [(figure(name), weight) for name, weight in weights.items()],
        "terminate": None if terminate is None else figure(terminate),
        "until": UNTIL if until is None else until,
    }

    # It is declared here so that the module can be imported without Gymnasium.
    class Environment(gymnasium.Env[NDArray[np.float64], Any]):
        def __init__(self) -> None:
            self.observation_space = gymnasium.spaces.Box(bounds[:, 0], bounds[:, 1], dtype=np.float64)
            self.action_space = space
            self.simulation = Simulation(0, **fixed)
            self._episode = Episode(rules)

        def reset(
            self, *, seed: int | None = None, options: dict[str, Any] | None = None
        ) -> tuple[NDArray[np.float64], dict[str, Any]]:
            """Starts an episode. `options` are the model's, for this one alone; the info has the model's seed."""
            super().reset(seed=seed)
            seed = int(self.np_random.integers(2**49)) if seed is None else seed
            self.simulation = Simulation(seed, **{**fixed, **(options or {})})
            return self._episode.start(self.simulation._run), {"seed": seed}

        def step(self, action: Any) -> tuple[NDArray[np.float64], float, bool, bool, dict[str, Any]]:
            """Sends the action now, and runs to the next decision."""
            if values is not None:
                if not 0 <= index(action) < len(values):
                    raise ValueError(f"no action {action}; they go from 0 to {len(values) - 1}")
                action = values[action]
            return self._episode.step(self.simulation._run, action)

    return Environment()
