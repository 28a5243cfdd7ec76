"""The algorithms. The command line, the API and the docs all read this table; it imports no kernel."""

from dataclasses import dataclass

from trustgraph.errors import InputError
from trustgraph.model.names import match_name
from trustgraph.model.query import CONSTRAINTS, Query, flag

_COMMON = frozenset({"algo", "max_hops", "indirect", "operator", "timeout"})
_QOT = frozenset({*CONSTRAINTS, "weights", "attenuation"})


@dataclass(frozen=True)
class Algorithm:
    name: str
    aim: str
    """What its path is best at."""
    options: frozenset[str] = frozenset()
    """The options that it honours, beyond those that all do."""
    operator: str = "uncertainty"
    """The operator that its opinions are reported with, unless the query names one."""
    follows_distrust: bool = False
    """Whether a path may pass through a negative referral link."""

    @property
    def module(self) -> str:
        """The module whose ``search`` function implements it."""
        return f"trustgraph.solvers.{self.name.replace('-', '_')}"


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("exact", "the highest utility that meets the constraints", _QOT),
        Algorithm("otips-mirbs", "the most believed witness", follows_distrust=True),
        Algorithm(
            "otips-mifus",
            "the least uncertainty",
            operator="opposite",
            follows_distrust=True,
        ),
    )
}


def algorithm_for(query: Query) -> Algorithm:
    """The algorithm that a query names. An option that it cannot honour is an error."""
    algorithm = ALGORITHMS.get(query.algo) or ALGORITHMS[match_name(str(query.algo), ALGORITHMS, what="algorithm")]
    for option in query.changed():
        if option not in _COMMON and option not in algorithm.options:
            able = ", ".join(other.name for other in ALGORITHMS.values() if option in other.options)
            raise InputError(f"{algorithm.name} cannot honour {flag(option)}. Leave it out, or choose from: {able}.")
    return algorithm
