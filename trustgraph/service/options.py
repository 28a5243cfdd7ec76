"""Which options each question takes. The Python API, the command line and the routes all read this module."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from trustgraph.explainers.registry import METHODS
from trustgraph.metrics.registry import METRICS
from trustgraph.model.assessment import ASK as BY_ASK
from trustgraph.model.assessment import AskRequest
from trustgraph.model.batch import BatchOptions
from trustgraph.model.edit import LinkValues
from trustgraph.model.explanation import ExplainRequest
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.options import Option, Options, options_of
from trustgraph.model.query import MAX_HOPS, Query
from trustgraph.model.ranking import BY_PATH, PATH_OPTIONS, RankRequest
from trustgraph.model.reach import ReachRequest
from trustgraph.solvers.check import CHECK_OPTIONS
from trustgraph.solvers.registry import ALGORITHMS


def _only(options: Options, names: Iterable[str]) -> Options:
    return {name: options[name] for name in names}


def _except(options: Options, *names: str) -> Options:
    return {name: each for name, each in options.items() if name not in names}


def _changed(options: Options, name: str, **changes: object) -> Options:
    return options | {name: replace(options[name], **changes)}  # type: ignore[arg-type]


def _if_given(options: Options) -> Options:
    """For options that apply either to paths or to scores, and are an error with the other."""
    return {name: each if name == "timeout" else each.without_default() for name, each in options.items()}


ASK = options_of(AskRequest)
REACH = options_of(ReachRequest)
LINK = options_of(LinkValues)
EDITED_TOPIC = replace(ASK["topic"], help="The statement's topic.", unless_given="the general statement")

QUERY = _changed(options_of(Query), "algo", choices=tuple(ALGORITHMS))

COMPARE = _changed(
    _except(QUERY, "top", "disjoint"),
    "algo",
    default=None,
    type=str | Iterable[str],
    help="Compare only these algorithms with exact.",
)

CHECK = _changed(_only(QUERY, CHECK_OPTIONS), "max_hops", default=MAX_HOPS)
CHECK = _changed(CHECK, "algo", help="Whose rules apply: only the OTIPS algorithms follow distrust.")

_STRATEGIES: dict[str, Sequence[str]] = {each.name: each.strategies for each in METRICS.values() if each.strategies}
_OWNERS = "; ".join(f"{metric} has {', '.join(names)}" for metric, names in _STRATEGIES.items())
INFER = _changed(options_of(Inquiry), "metric", choices=tuple(METRICS))
INFER = _changed(
    INFER,
    "strategy",
    choices=tuple(name for names in _STRATEGIES.values() for name in names),
    help=f"Which paths count: {_OWNERS}.",
)

EXPLAIN = _changed(options_of(ExplainRequest), "method", choices=tuple(METHODS)) | INFER

_RANK_BY = Option(
    BY_PATH,
    f"What to rank by: {BY_PATH} is the best path's utility, and {BY_ASK} the risk.",
    choices=(BY_PATH, BY_ASK, *METRICS),
    type=str,
)
RANK = options_of(RankRequest) | _if_given(_only(QUERY, PATH_OPTIONS) | _except(INFER, "indirect"))
RANK = _changed(RANK, "timeout", help="How long the whole ranking may take.") | {"metric": _RANK_BY}

BATCH_QUESTION = _changed(
    _if_given(QUERY | INFER),
    "metric",
    choices=(BY_ASK, *METRICS),
    help=f"Give verdicts ({BY_ASK}) or a metric's scores, in place of paths.",
)
BATCH = BATCH_QUESTION | options_of(BatchOptions)
