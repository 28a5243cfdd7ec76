"""A link's rating as its file gave it. A network keeps trust in 0..1, and its provenance says how to go back."""

import re
from dataclasses import dataclass
from typing import Literal

from trustgraph.model import derivations
from trustgraph.model.network import Link, Provenance
from trustgraph.model.opinion import to_evidence

_SCALED = re.compile(r"derived from the rating, scaled from (\S+)\.\.(\S+)")
_FROM_LEVEL = "derived from the level"
_ADVOGATO_LEVELS = {0.1: "Observer", 0.4: "Apprentice", 0.7: "Journeyer", 0.9: "Master"}


@dataclass(frozen=True)
class Scale:
    """How a network's ratings were written.

    >>> Scale("numbers", -10, 10).number(0.65)
    '+3'
    """

    form: Literal["numbers", "levels", "counts", "signs", "trust"] = "trust"
    low: float = 0.0
    high: float = 1.0
    signed: bool = True
    """Whether the file could give a negative rating. If not, even the lowest has a positive sign."""

    @classmethod
    def of(cls, provenance: Provenance) -> "Scale":
        """Where a file mixes several forms, only trust is common to them."""
        trust, opinion = derivations.of(provenance, "trust"), derivations.of(provenance, "opinion")
        signed = derivations.of(provenance, "sign") != {derivations.POSITIVE}
        # Beside a file of ratings, that of trust may have no values.
        rated = trust - {derivations.FROM_OPINION} if derivations.FROM_NOTHING in opinion else trust
        if len(rated) == 1 and (ends := _SCALED.fullmatch(min(rated))):
            return cls("numbers", float(ends[1]), float(ends[2]), signed)
        # A recipe can have levels of its own, whose names are not stored.
        if trust == {_FROM_LEVEL} and "advogato" in provenance.origin.casefold():
            return cls("levels", signed=signed)
        if trust == {derivations.FROM_OPINION} and opinion == {derivations.FROM_COUNTS}:
            return cls("counts", signed=signed)
        if trust == {derivations.FROM_OPINION} and opinion <= {derivations.FROM_SIGN, derivations.FROM_NOTHING}:
            return cls("signs", signed=signed)
        return cls(signed=signed)

    @property
    def name(self) -> str | None:
        """Such as ``-10..10``; None unless the file was read with a scale."""
        return f"{self.low:g}..{self.high:g}" if self.form == "numbers" else None

    def value(self, link: Link) -> float:
        """The rating on the file's scale; or trust, if there is none."""
        return self._unscaled(link.trust) if self.form == "numbers" else link.trust

    def text(self, link: Link) -> str:
        """Such as ``-10``, ``+3``, ``4``, ``Master``, ``17 good, 1 bad``, ``negative`` or ``0.85``."""
        if self.form == "signs":
            return "negative" if link.sign < 0 else "positive"
        if self.form == "levels" and link.trust in _ADVOGATO_LEVELS:
            return _ADVOGATO_LEVELS[link.trust]
        if self.form == "counts" and link.opinion.uncertainty > 0:
            good, bad = (round(count, 2) for count in to_evidence(*link.opinion))
            return f"{good:,.12g} good, {bad:,.12g} bad"
        return self.number(link.trust)

    def number(self, trust: float) -> str:
        """A trust value on the file's scale, to two decimals at most."""
        if self.form != "numbers":
            return f"{trust:.2f}"
        value = round(self._unscaled(trust), 2) + 0.0
        return f"{value:+g}" if self.low < 0 < value else f"{value:g}"

    def _unscaled(self, trust: float) -> float:
        # Rounding undoes the error of scaling there and back. Adding zero turns -0.0 into 0.0.
        return round(self.low + trust * (self.high - self.low), 9) + 0.0
