"""``ask``, the best path and the metrics as predictors of one thing: the risk of a bad rating."""

from typing import NamedTuple

from trustgraph.evaluation.registry import Settings
from trustgraph.metrics.infer import infer
from trustgraph.metrics.learned import Learner
from trustgraph.metrics.learned.model import EXAMPLES, Model, refusal, train
from trustgraph.metrics.registry import METRICS
from trustgraph.model.assessment import ASK, AskRequest
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.model.ranking import BY_PATH
from trustgraph.solvers.solve import solve
from trustgraph.verdicts.ask import ask

SECONDS_A_SCORE = 5.0

_QUICK_EXAMPLES = 8_000


class Forecast(NamedTuple):
    risk: float | None
    """Of anything but ``ask``: 1 less its score. None where it has no evidence, or no time."""
    verdict: str | None = None


def predictors(settings: Settings) -> list[str]:
    return list(settings.metric or (ASK, BY_PATH, *METRICS))


def is_share(predictor: str) -> bool:
    return predictor in METRICS and METRICS[predictor].shares


def learn(network: Network, settings: Settings, seed: int) -> Model | None:
    """Train the network's learned metric. None if there is too little to learn from."""
    if refusal(network):
        return None
    return Learner.of(
        network, train(network, seed=seed, examples=_QUICK_EXAMPLES if settings.quick else EXAMPLES)
    ).model


def forecast(predictor: str, network: Network, source: str, target: str) -> Forecast:
    if predictor == ASK:
        assessment = ask(network, AskRequest(source, target, timeout=SECONDS_A_SCORE))
        return Forecast(assessment.risk, assessment.verdict)
    if predictor == BY_PATH:
        paths = solve(network, Query(source, target, timeout=SECONDS_A_SCORE), whole=False).paths
        return Forecast(1 - paths[0].opinion.expectation if paths else None)
    found = infer(network, Inquiry(source, target, predictor, timeout=SECONDS_A_SCORE), whole=False, witnesses=0)
    return Forecast(1 - found.score if found.score is not None and found.status == "found" else None)
