"""Hold links out, and see how well each metric and each plain baseline predicts them."""

from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.errors import InputError
from trustgraph.evaluation import baselines, measures, risks
from trustgraph.evaluation.common import Plot, Report, Rows, Task, balanced
from trustgraph.evaluation.registry import Settings
from trustgraph.ingest.derive.rederive import shuffled, without
from trustgraph.ingest.derive.structure import Structure
from trustgraph.metrics.infer import infer
from trustgraph.metrics.learned import Learner
from trustgraph.metrics.learned.model import FEW_VALUES, has_only_signs, refusal
from trustgraph.metrics.learned.ratings import values_of
from trustgraph.metrics.registry import METRICS
from trustgraph.model.evaluation import Findings
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Floats, Network, packed

BASELINES = (*baselines.NAMES, "reverse rating")


def tasks(network: Network, settings: Settings) -> list[Task]:
    predictors = [*(settings.metric or METRICS), *BASELINES]
    seeds = range(settings.seed, settings.seed + settings.seeds)
    splits = [_Split(network, settings, seed, fold) for seed in seeds for fold in range(settings.folds)]
    # A request that no link meets is refused before any work.
    splits[0].held_out  # noqa: B018
    return [partial(split.rows, name, last=name == predictors[-1]) for split in splits for name in predictors]


def _eligible(network: Network, common: int) -> NDArray[np.intp]:
    """The functional links whose ends have so many common neighbours."""
    pairs = network.functional.pairs()
    if not common:
        return np.arange(len(pairs))
    both = pairs if network.referral is network.functional else np.concatenate([pairs, network.referral.pairs()])
    shared = Structure(len(network.names), both, np.zeros(len(both))).shared_neighbours
    return np.flatnonzero(shared[: len(pairs)] >= common)


class _Split:
    """The links of one fold of one seed, and the network without them."""

    def __init__(self, network: Network, settings: Settings, seed: int, fold: int) -> None:
        self._given, self.settings, self.seed, self.fold = network, settings, seed, fold
        self.signs = has_only_signs(network)

    @cached_property
    def network(self) -> Network:
        return shuffled(self._given, self.seed) if self.settings.shuffle else self._given

    @cached_property
    def held_out(self) -> NDArray[np.intp]:
        settings, signs = self.settings, self.network.functional.sign
        order = np.random.default_rng(self.seed).permutation(_eligible(self.network, settings.common))
        order = balanced(signs, order) if settings.balanced else order
        count = min(round(settings.hold_out * len(signs)), len(order) // settings.folds, len(signs) - 1)
        if count < 2:
            lacking = "negative and positive links" if settings.balanced else "links"
            raise InputError(
                f"{self.network.name} has too few {lacking} to hold out as asked. Raise --hold-out, or lower --common."
            )
        return order[self.fold * count :][:count]

    @cached_property
    def rest(self) -> Network:
        return without(self.network, self.network.functional.pairs()[self.held_out])

    @cached_property
    def known(self) -> Floats:
        return values_of(self.rest.functional, signs=self.signs)

    @cached_property
    def usual(self) -> float:
        """The mean rating of the remaining links that are like those held out."""
        like = _eligible(self.rest, self.settings.common)
        return float(self.known[like].mean() if len(like) else self.known.mean())

    def rows(self, predictor: str, *, last: bool) -> Rows:
        tested = self.network.functional.take(np.sort(self.held_out[: self.settings.sample]))
        if predictor == "learned" and refusal(self.rest):
            return []
        score, likeliest = self._predict(predictor, tested.source, tested.target)
        covered, levels = ~np.isnan(score), np.unique(self.known)
        score = np.where(covered, score, self.usual)
        if self.signs:
            # A probability of trust is high just because trust is common. In a balanced test, it is not.
            even = self.usual if self.settings.balanced and predictor in ("learned", *baselines.NAMES) else 0.5
            likeliest = np.where(covered, score >= even, self.usual >= 0.5).astype(np.float64)
        elif likeliest is None and len(levels) <= FEW_VALUES:
            nearest, commonest = levels[abs(score[:, None] - levels).argmin(axis=1)], pd.Series(self.known).mode()[0]
            likeliest = np.where(covered & (predictor != "constant"), nearest, commonest)
        names = np.array(self.network.names, object)
        columns: dict[str, object] = {"seed": self.seed, "predictor": predictor}
        columns |= {"source": names[tested.source], "target": names[tested.target]}
        columns |= {"rating": values_of(tested, signs=self.signs), "covered": covered}
        columns |= {"score": score, "likeliest": likeliest}
        if last:
            # All splits are made at the start, and each would keep a network.
            for name in ("network", "rest", "known"):
                self.__dict__.pop(name, None)
        rows: Rows = pd.DataFrame(columns).to_dict("records")  # type: ignore[assignment]
        return rows

    def _predict(
        self, predictor: str, source: NDArray[np.int32], target: NDArray[np.int32]
    ) -> tuple[Floats, Floats | None]:
        """NaN where a predictor has nothing to say."""
        rest, links = self.rest, self.rest.functional
        if predictor == "learned":
            return Learner.of(rest, risks.learn(rest, self.settings, self.seed)).predict(source, target)
        if predictor in baselines.NAMES:
            return baselines.predict(predictor, links, self.known, self.usual, source, target), None
        if predictor == "reverse rating":
            reverse = pd.Series(self.known, links.pairs()).reindex(packed(target, source))
            return np.asarray(reverse, np.float64), None
        pairs = ((rest.names[one], rest.names[other]) for one, other in zip(source, target, strict=True))
        inquiries = (Inquiry(*pair, predictor, timeout=risks.SECONDS_A_SCORE) for pair in pairs)
        found = (infer(rest, each, whole=False, witnesses=0) for each in inquiries)
        return np.array([each.score if each.status == "found" else None for each in found], np.float64), None


def report(rows: pd.DataFrame, settings: Settings) -> Report:
    table = pd.DataFrame(
        {"predictor": name, **measures.of(own, settings.seed)} for name, own in rows.groupby("predictor", sort=False)
    )
    table = table.dropna(axis="columns", how="all")
    # In a balanced test, a probability that is right for the network at large has a large error.
    measure, sign = ("f1_micro", -1) if settings.balanced and "f1_micro" in table else ("rmse", 1)
    table = table.sort_values(measure, ascending=sign > 0, kind="stable", ignore_index=True)
    legend = _legend(table)
    shown = [each for each in ("rmse", "f1_micro", "correlation", "coverage") if each in table]
    plot = Plot("accuracy", "How well each predicts links that it has not seen", table, "predictor", shown)
    metrics, simple = table[~table.predictor.isin(BASELINES)], table[table.predictor.isin(BASELINES)]
    left_out = "learned" in (settings.metric or METRICS) and "learned" not in set(table.predictor)
    absent = " learned was left out, as there is too little to learn from." if left_out else ""
    if metrics.empty:
        return Report([Findings("accuracy", legend, table)], [plot], absent.strip())
    best, plain = metrics.iloc[0], simple.iloc[0]
    one, other = (rows[rows.predictor == each.predictor] for each in (best, plain))
    lead, margin = sign * (plain[measure] - best[measure]), measures.margin(one, other, measure, settings.seed)
    verdict = "better" if lead > margin else "not clearly better" if lead > 0 else "no better"
    conclusion = (
        f"{absent} With {measure} {best[measure]:.3f}, the best metric is {verdict} than the best baseline, "
        f"the {plain.predictor}, with {plain[measure]:.3f}: a lead of {lead:.3f} ±{margin:.3f}. "
        f"{_as_shipped(rows, settings)}"
        f"The best metric for this network is {best.predictor}."
    )
    return Report([Findings("accuracy", legend, table)], [plot], conclusion.strip(), best.predictor)


def _as_shipped(rows: pd.DataFrame, settings: Settings) -> str:
    """A balanced test of signs moves the point at which learned calls a link positive, and ``infer`` does not."""
    own = rows[rows.predictor == "learned"]
    if own.empty or not settings.balanced or not own.rating.isin((0, 1)).all():
        return ""
    right = ((own.score >= 0.5) == (own.rating == 1)).mean()
    return f"Cut at 0.5, as its likeliest rating is outside this test, learned has {right:.3f}. "


def _legend(table: pd.DataFrame) -> str:
    shares = [name for name in table.predictor if name in METRICS and METRICS[name].shares]
    sentences = [
        "Ratings are scaled to 0..1.",
        "Where a predictor has no evidence, the mean rating stands in; coverage is the share where it has.",
        "rmse and correlation (Spearman's) are of the score.",
        "f1 and mae are of the likeliest rating; f1_micro is the accuracy." if "f1_micro" in table else "",
        "± gives a 95% interval.",
        f"The shares of {' and '.join(shares)} are no ratings, so only their correlation is fair." if shares else "",
    ]
    return " ".join(filter(None, sentences))
