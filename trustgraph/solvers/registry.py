"""The algorithms. The command line, the API and the docs all read this table; it imports no kernel."""

from dataclasses import dataclass, replace
from typing import Literal

from trustgraph.errors import InputError
from trustgraph.model.names import match_name
from trustgraph.model.options import flag
from trustgraph.model.query import CONSTRAINTS, Query

Factor = Literal["utility", "trust", "belief", "certainty", "one"]

_QOT = frozenset({*CONSTRAINTS, "weights", "attenuation"})
_TOP = frozenset({"top"})
_CANDIDATES = frozenset({"candidates"})
_WALKS = frozenset({"simulations", "no_look_ahead"})


@dataclass(frozen=True)
class Algorithm:
    name: str
    aim: str
    """What its path is best at, or, of a heuristic, how it searches."""
    options: frozenset[str]
    """The options that it supports, beyond those that no algorithm lists, which all do."""
    heuristic: bool = False
    operator: str = "uncertainty"
    """The operator that its opinions are reported with, unless the query names one."""
    follows_distrust: bool = False
    """Whether a path may pass through a negative referral link."""
    random: bool = False
    """Whether its answer depends on the seed."""
    most_candidates: int | None = None
    factor: Factor | None = None
    """Of an exact algorithm: what it maximises the product of, or else ``utility``."""

    @property
    def module(self) -> str:
        """The module whose ``search`` function implements it."""
        return f"trustgraph.solvers.algorithms.{self.name.replace('-', '_')}"

    def unable(self, query: Query) -> list[str]:
        """The query's options that it does not support."""
        return [
            option
            for option in query.changed()
            # Disjoint paths are found one at a time, which every algorithm can do.
            if option in _LISTED - self.options and not (option == "top" and query.disjoint)
        ]

    def adapted(self, query: Query) -> Query:
        """The query, for this algorithm and without the options that it does not support."""
        return replace(query, algo=self.name, **{option: getattr(Query, option) for option in self.unable(query)})


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("exact", "the highest utility that meets the constraints", _QOT | _TOP, factor="utility"),
        Algorithm("otips-mirbs", "the most believed witness", _TOP, follows_distrust=True, factor="belief"),
        Algorithm(
            "otips-mifus", "the least uncertainty", _TOP, operator="opposite", follows_distrust=True, factor="certainty"
        ),
        Algorithm("mfpb-hostp", "two-way search with several foreseen paths", _QOT, heuristic=True),
        Algorithm("h-ostp", "two-way search with one foreseen path", _QOT, heuristic=True),
        Algorithm("monte-k", "guided random walks", _QOT | _WALKS | _CANDIDATES, heuristic=True, random=True),
        Algorithm("mcba", "plain random walks", _QOT | _WALKS, heuristic=True, random=True),
        Algorithm("h-mcop", "two-way search that keeps far from the constraints", _QOT, heuristic=True),
        Algorithm(
            "mcsp-k", "K paths kept at each participant", _QOT | _CANDIDATES, heuristic=True, most_candidates=100
        ),
        Algorithm("h-scan", "K-best-first search", _QOT | _CANDIDATES, heuristic=True),
        Algorithm("max-trust", "the highest trust", _TOP, factor="trust"),
        Algorithm("shortest", "the fewest hops", _TOP, factor="one"),
    )
}
_LISTED = frozenset(option for algorithm in ALGORITHMS.values() for option in algorithm.options)


def named(name: str) -> Algorithm:
    return ALGORITHMS.get(name) or ALGORITHMS[match_name(name.replace("_", "-"), ALGORITHMS, what="algorithm")]


def algorithm_for(query: Query) -> Algorithm:
    """The algorithm that a query names. An option that it does not support is an error."""
    algorithm = named(query.algo)
    for option in algorithm.unable(query):
        able = ", ".join(other.name for other in ALGORITHMS.values() if option in other.options)
        raise InputError(f"{algorithm.name} does not support {flag(option)}. Leave it out, or choose from: {able}.")
    if query.candidates and query.candidates > (most := algorithm.most_candidates or query.candidates):
        raise InputError(f"--candidates is {query.candidates}, and {algorithm.name} takes at most {most}.")
    return algorithm
