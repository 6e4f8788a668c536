"""The model as a Gymnasium environment."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from ._checks import number, ordered
from ._native import INPUTS, MAKER, MEASURES, OUTPUTS, UNTIL, Episode, unknown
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
    if every is not None and not 0 < number("every", every) < math.inf:
        raise ValueError(f"`every` must be a positive time, not {every}")
    if until is not None and not number("until", until) > 0:
        raise ValueError(f"`until` must be a positive time, not {until}")
    for kind, port, ports in (("input port", action, INPUTS), ("output port", decide_on, OUTPUTS)):
        if port is not None and port not in dict(ports):
            raise ValueError(unknown(kind, port, list(dict(ports))))
    fixed = copy.deepcopy(dict(options or {}))
    trial = Simulation(0, **fixed)
    known = [*MEASURES, *trial.all_watched()]

    def figure(name: str) -> tuple[str, int | None]:
        if name not in known and trial._run.watched(name) is None:
            raise ValueError(unknown("measure or watched value", name, known))
        return name, MEASURES.index(name) if name in MEASURES else None

    if isinstance(observe, Mapping):
        bounds = list(observe.items())
    else:
        listed = [observe] if isinstance(observe, str) else ordered("observe", observe)
        bounds = [(name, (-math.inf, math.inf)) for name in listed]
    for name, pair in bounds:
        if np.shape(pair) != (2,) or not number(name, pair[0]) <= number(name, pair[1]):
            raise ValueError(f"the bounds of `{name}` are a lowest and a highest value, not {pair!r}")
    if not isinstance(reward, str | Mapping):
        raise TypeError(f"`reward` takes a name or a dict of weights, not {reward!r}")
    weights = {reward: 1.0} if isinstance(reward, str) else reward
    for name, weight in weights.items():
        if not math.isfinite(number(name, weight)):
            raise ValueError(f"the weight of `{name}` must be finite, not {weight}")
    values = [] if isinstance(actions, gymnasium.Space) else copy.deepcopy(list(ordered("actions", actions)))
    if not (bounds and weights and (values or isinstance(actions, gymnasium.Space))):
        raise ValueError("none of `actions`, `observe` and `reward` may be empty")
    space = actions if isinstance(actions, gymnasium.Space) else gymnasium.spaces.Discrete(len(values))
    names = [name for name, _ in bounds]
    names += [name for name in dict.fromkeys([*weights, terminate]) if name is not None and name not in names]
    figures = [figure(name) for name in names]
    rules = {
        "action": action,
        "is_wrapped": not values and _is_wrapped(action, space),
        "every": every,
        "decide_on": decide_on,
        "observed": len(bounds),
        "reward": [(names.index(name), weight) for name, weight in weights.items()],
        "terminate": None if terminate is None else names.index(terminate),
        "until": UNTIL if until is None else until,
    }

    # It is declared here so that the module can be imported without Gymnasium.
    class Environment(Episode, gymnasium.Env[NDArray[np.float64], Any]):
        def __new__(cls) -> Self:
            return super().__new__(cls, rules, figures, values, trial._run)

        def __init__(self) -> None:
            low, high = np.array([pair for _, pair in bounds], np.float64).T
            self.observation_space = gymnasium.spaces.Box(low, high, dtype=np.float64)
            self.action_space = space
            self._simulation = trial

        @property
        def simulation(self) -> Simulation:
            """The run of the present episode."""
            return self._simulation

        def reset(
            self, *, seed: int | None = None, options: dict[str, Any] | None = None
        ) -> tuple[NDArray[np.float64], dict[str, Any]]:
            """Starts an episode. `options` are the model's, for this one alone; the info has the model's seed."""
            super().reset(seed=seed)
            seed = int(self.np_random.integers(2**49)) if seed is None else seed
            self._simulation = Simulation(seed, **{**fixed, **(options or {})})
            return self._start(self._simulation._run), {"seed": seed}

        def __deepcopy__(self, memo: dict[int, Any]) -> Self:
            twin = memo[id(self)] = type(self)()
            vars(twin).update(copy.deepcopy(vars(self), memo))
            twin._follow(self, twin._simulation._run)
            return twin

    return Environment()


def _is_wrapped(port: str, space: gymnasium.Space[Any]) -> bool:
    """Whether the members of `space` are arrays of one number, and the port takes the number. Refuses a misfit."""
    probe = copy.deepcopy(space)
    probe.seed(0)
    member = probe.sample()
    try:
        MAKER.plain(port, member)
    except ValueError:
        if space.shape != (1,):
            raise
        MAKER.plain(port, member[0])
        return True
    return False
