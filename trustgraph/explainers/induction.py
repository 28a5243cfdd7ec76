"""What every method of component induction is given."""

from typing import NamedTuple

from trustgraph.explainers.component import Component
from trustgraph.model.explanation import ExplainRequest


class Induction(NamedTuple):
    component: Component
    limit: int
    """The most links."""
    pinned: int
    """The links that must stay. They make whole paths, and are within the limit."""
    aim: float | None
    """The score to approximate."""
    request: ExplainRequest

    def fits(self, subset: int) -> bool:
        return subset.bit_count() <= self.limit

    def starts(self) -> list[int]:
        """The smallest explanations: each path that fits, with the pinned links. There is at least one."""
        subsets = [path | self.pinned for path in self.component.paths]
        fitting = list(dict.fromkeys(filter(self.fits, subsets)))
        # Distrust alone would be as one-sided as trust alone.
        return [subset for subset in fitting if subset != self.pinned] or fitting

    def in_order(self) -> int:
        """The paths from the best on, as many as fit."""
        subset = self.starts()[0]
        for path in self.component.paths:
            if self.fits(subset | path):
                subset |= path
        return subset


def p_error(score: float | None, aim: float | None) -> float:
    """Scores lie in [0, 1], so having none is worse than any."""
    return 2.0 if score is None or aim is None else abs(score - aim)
