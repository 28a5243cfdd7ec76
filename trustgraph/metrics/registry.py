"""The metrics. The command line, the API and the docs all read this table; it imports no kernel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from trustgraph.errors import InputError
from trustgraph.model.assessment import AskRequest, names_ask
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.names import match_name
from trustgraph.model.opinion import Opinion
from trustgraph.model.options import flag, pop_options, without_none
from trustgraph.model.query import MAX_HOPS, Query
from trustgraph.model.ranking import BY_PATH, PATH_OPTIONS, TOP, Candidate, RankRequest

# No participant has a name with space around it.
_ANYONE = " candidate"


@dataclass(frozen=True)
class Metric:
    name: str
    aim: str
    """What its score is."""
    strategies: tuple[str, ...] = ()
    """The first is the default."""
    budgets: tuple[tuple[str, int], ...] = ()
    """For the strategies that follow paths one by one: how many, unless the inquiry says."""
    opinions: bool = False
    """Whether it works on opinions, and so reasons through a negative referral link."""
    shares: bool = False
    """Whether it shares out a fixed amount over the whole network. Such a metric needs no hop limit."""
    learns: bool = False
    """Whether it is trained on the network."""

    @property
    def whole(self) -> bool:
        """Whether it looks beyond the paths from source to target."""
        return self.shares or self.learns

    @property
    def values(self) -> tuple[str, ...]:
        """Those that it reads of a referral link, to score and to choose the paths to show."""
        return ("trust", "sign", *(Opinion._fields if self.opinions else ()))

    @property
    def module(self) -> str:
        """The module whose ``score_targets`` function implements it."""
        return f"trustgraph.metrics.{self.name}"

    def query(self, inquiry: Inquiry) -> Query:
        """A query that allows the same paths as a `with_defaults` inquiry."""
        return Query(
            inquiry.source,
            inquiry.target,
            algo="otips-mirbs" if self.opinions else "max-trust",
            max_hops=inquiry.max_hops or MAX_HOPS,
            indirect=inquiry.indirect,
            avoid=inquiry.avoid,
        )


METRICS = {
    metric.name: metric
    for metric in (
        Metric(
            "certprop",
            "the share of the witnesses' evidence that is good, each counted as far as they are believed",
            strategies=("selection", "shortest", "fixed"),
            budgets=(("shortest", 200_000), ("fixed", 200_000)),
            opinions=True,
        ),
        Metric("appleseed", "the share of the source's trust that comes to rest there as it spreads", shares=True),
        Metric("tidaltrust", "the weighted mean of the nearest ratings, along the strongest of the shortest paths"),
        Metric("moletrust", "the weighted mean of the nearest ratings, from those who are trusted at least 0.5"),
        Metric("eigentrust", "the share of time that a random walk from the source spends there", shares=True),
        Metric(
            "fusion",
            "the expectation from OTIPS paths that share no link",
            strategies=("mirbs", "mifus"),
            budgets=(("mirbs", 1000), ("mifus", 1000)),
            opinions=True,
        ),
        Metric("learned", "the rating to expect, by trees that were trained on this network's ratings", learns=True),
    )
}


def named(name: str) -> Metric:
    if name in METRICS:
        return METRICS[name]
    if names_ask(name):
        raise InputError("ask is a command of its own: `trustgraph ask`. Only rank and batch take it as a --metric.")
    try:
        return METRICS[match_name(str(name), METRICS, what="metric")]
    except InputError:
        raise InputError(
            f'No metric "{name}". Choose from: {", ".join(METRICS)}; rank also has path and ask.'
        ) from None


def with_defaults(inquiry: Inquiry) -> Inquiry:
    """The inquiry, with the choices that it leaves to its metric. An option that is not supported is an error."""
    metric = named(inquiry.metric)
    strategy = next(iter(metric.strategies), None) if inquiry.strategy is None else str(inquiry.strategy).lower()
    if strategy is not None and strategy not in metric.strategies:
        choices = f"Choose from: {', '.join(metric.strategies)}" if metric.strategies else "Leave that out"
        raise InputError(f'{metric.name} has no --strategy "{inquiry.strategy}". {choices}.')
    budget = dict(metric.budgets).get(strategy or "")
    if inquiry.budget and not budget:
        able = "; ".join(f"{each.name} ({', '.join(dict(each.budgets))})" for each in METRICS.values() if each.budgets)
        subject = f"{metric.name} with --strategy {strategy}" if strategy else metric.name
        raise InputError(f"{subject} does not support --budget; --timeout limits it. These do: {able}.")
    if metric.learns and (inquiry.max_hops or inquiry.avoid):
        raise InputError(
            f"learned looks at the whole network, and does not support {'--avoid' if inquiry.avoid else '--max-hops'}."
        )
    choices_made = {
        "metric": metric.name,
        "strategy": strategy,
        "budget": inquiry.budget or budget,
        "max_hops": inquiry.max_hops or (None if metric.whole else Query.max_hops),
    }
    unchanged = all(getattr(inquiry, name) == value for name, value in choices_made.items())
    return inquiry if unchanged else replace(inquiry, **choices_made)  # type: ignore[arg-type]


def rank_request(source: object, among: Sequence[Candidate] | None, options: Mapping[str, Any]) -> RankRequest:
    """Check the options of a ranking: by ``ask``, by a metric or, unless one is named, by best path."""
    given = without_none(options)
    own: dict[str, Any] = {"top": TOP if among is None else None} | pop_options(RankRequest, given)
    if given.pop("indirect", False):
        raise InputError("rank does not support --indirect. --new leaves out those whom the source has rated.")
    if names_ask(given.get("metric")):
        return RankRequest(AskRequest.for_many(source, _ANYONE, given), among, **own)
    if str(given.get("metric", BY_PATH)).lower() != BY_PATH:
        return RankRequest(with_defaults(Inquiry.of(source, _ANYONE, **given)), among, **own)
    given.pop("metric", None)
    if unable := given.keys() - {*PATH_OPTIONS, "timeout", "seed", "topic"}:
        raise InputError(
            f"A ranking by best path does not support {flag(min(unable))}. Leave it out, or give --metric."
        )
    return RankRequest(Query.of(source, _ANYONE, **given), among, **own)
