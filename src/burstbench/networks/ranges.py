"""Checks of the arguments that generators and experiments share."""

import math
import operator
from numbers import Real
from typing import Any

from burstbench.errors import InputError
from burstbench.networks.network import Network

_RELATIONS = {
    "above": operator.gt,
    "at_least": operator.ge,
    "at_most": operator.le,
    "below": operator.lt,
}


def real_number(name: str, value: Any, **limits: float) -> float:
    """Return `value` as a float if it keeps to the limits: above, at_least, at_most or below."""
    finite = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not finite or not all(_RELATIONS[word](value, limit) for word, limit in limits.items()):
        rule = " and ".join(f"{word.replace('_', ' ')} {limit:g}" for word, limit in limits.items())
        raise InputError(f"{name} must be a number that is {rule}, not {value!r}.")
    return float(value)


def require_network(net: object) -> None:
    """Refuse a name, a path or a table where a `Network` belongs."""
    if not isinstance(net, Network):
        raise InputError(
            f"Give a Network, not a {type(net).__name__}. Make one with catalog, read_network or "
            "generate_network."
        )
