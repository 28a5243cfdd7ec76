"""The numbers that turn evidence into a risk: fitted to a network's past, or else the defaults. See docs/ask.md."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import NamedTuple

from trustgraph.model.network import Network
from trustgraph.model.times import DAY

METHOD = 1
"""Raise it when the fit or the features change, so that kept calibrations are fitted again."""


class Coefficients(NamedTuple):
    """Of the log-odds of a bad rating, one for each of `Evidence.features`."""

    intercept: float = -1.386
    """Odds of 1 to 4."""
    against: float = 1.3
    in_favour: float = 1.0
    habit: float = 0.0
    emphasis: float = 0.0
    quarrel: float = 0.0
    unreturned: float = 0.0


@dataclass(frozen=True)
class Calibration:
    coefficients: Coefficients = Coefficients()  # noqa: RUF009 (a tuple is immutable)
    half_life: float = 180.0 * DAY
    """In seconds."""
    founders: tuple[str, ...] = ()
    """The network's first members, who are taken to be real."""
    examples: int = 0
    """How many past ratings it was fitted to; 0 for the defaults."""
    history: tuple[int, int] = (0, 0)
    """How many dated ratings the network had at the time, good and bad."""

    @property
    def fitted(self) -> bool:
        return self.examples > 0

    def summary(self) -> dict[str, float]:
        return {"examples": self.examples, "half_life_days": self.half_life / DAY, **self.coefficients._asdict()}

    def to_json(self) -> str:
        return json.dumps(asdict(self) | {"method": METHOD, "coefficients": self.coefficients._asdict()})

    @classmethod
    def from_json(cls, text: str) -> "Calibration | None":
        """None if it is of another method, or damaged."""
        try:
            kept = json.loads(text)
            if kept["method"] != METHOD:
                return None
            good, bad = kept["history"]
            coefficients = Coefficients._make(float(kept["coefficients"][name]) for name in Coefficients._fields)
            return cls(coefficients, float(kept["half_life"]), tuple(kept["founders"]), kept["examples"], (good, bad))
        except (ValueError, TypeError, KeyError):
            return None


def kept_with(network: Network, find: Callable[[], Calibration | None] = lambda: None) -> Calibration | None:
    """The calibration that was stored with a network. Whoever pulls the network passes ``find``, before anyone asks."""
    return network.cached("kept calibration", find)
