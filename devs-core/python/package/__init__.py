"""The public names, and a docstring that tells of the model. package.rs copies them into the user's module."""

from ._environment import environment
from ._experiment import Results, experiment
from ._native import ABOUT, INPUTS, MEASURES, NAME, OUTPUTS, TABLES, ModelError
from ._options import OPTIONS
from ._simulation import Simulation, Status

__all__ = ["ModelError", "Results", "Simulation", "Status", "environment", "experiment"]


def _describe() -> str:
    defaults = {name: f" (default {', '.join(it.defaults)})" if it.defaults else "" for name, it in OPTIONS.items()}
    sections = {
        "Options": [f"{name}: {option.help}{defaults[name]}" for name, option in OPTIONS.items()],
        "Inputs": [f"{port}: {message}" for port, message in INPUTS],
        "Outputs": [f"{port}: {message}" for port, message in OUTPUTS],
        "Measures": MEASURES,
        "Tables": TABLES,
    }
    lists = ("\n    ".join([f"{title}:", *lines]) for title, lines in sections.items() if lines)
    return "\n\n".join([ABOUT or f"The model {NAME}.", *lists])


def _home() -> str:
    """The name that users import. maturin puts the module `shop` into a package of that name, as `shop.shop`."""
    outer, _, inner = str(__package__).rpartition(".")
    return outer if outer == inner else str(__package__)


__doc__ = _describe()
Simulation.__doc__ = f"{Simulation.__doc__}\n\n{__doc__}"
# Pickles hold this name, so it must not depend on how these files are laid out.
for _name in __all__:
    globals()[_name].__module__ = _home()
