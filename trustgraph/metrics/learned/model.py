"""The trees: how they are trained, what they say, and how they are kept. No pickle: LightGBM's own text, in JSON."""

import json
import zlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from trustgraph import progress
from trustgraph.compiled import compiling
from trustgraph.errors import InputError, UnavailableError
from trustgraph.metrics.learned.features import GROUPS, Row, features_of, notes_for
from trustgraph.metrics.learned.ratings import BINS, RatingGraph, values_of
from trustgraph.model import derivations
from trustgraph.model.network import Floats, Network

VERSION = 1
"""Of the features and the training. A kept model of another version is trained again."""
LEAST_LINKS = 200
FEW_VALUES = 10
EXAMPLES = 200_000

_FOLDS = 40
_VALIDATION = (1000, 20_000)
"""The least and the most links, where the network allows."""
_MOST_TREES, _PATIENCE = 600, 25
_SETTINGS = {
    **{"learning_rate": 0.06, "num_leaves": 31, "feature_fraction": 0.3, "lambda_l2": 10},
    **{"max_bin": 63, "deterministic": True, "force_col_wise": True, "verbosity": -1},
    # OpenMP's threads wait by spinning: two took ten times as long as one when the machine had other work.
    "num_threads": 1,
}


def has_only_signs(network: Network) -> bool:
    """Whether its statements are signs, from which trust was derived."""
    origin = network.provenance
    return derivations.of(origin, "sign") == {derivations.GIVEN} and derivations.of(origin, "trust") == {
        derivations.FROM_OPINION
    }


@dataclass(frozen=True)
class Model:
    signs: bool
    cuts: list[float]
    levels: list[float]
    """The values that ratings take, if they are few and no signs."""
    scorer: Any
    chooser: Any
    """Among the ``levels``, if there are any."""

    def graph(self, network: Network) -> RatingGraph:
        return RatingGraph.of(
            len(network.names), network.functional, network.referral, signs=self.signs, cuts=np.array(self.cuts)
        )

    def score(self, rows: Row) -> Floats:
        return np.asarray(self.scorer.predict(rows, num_threads=1), np.float64).clip(0, 1)

    def likeliest(self, rows: Row, score: Floats) -> Floats | None:
        if self.signs:
            return (score >= 0.5).astype(np.float64)
        return np.array(self.levels)[self.chooser.predict(rows, num_threads=1).argmax(axis=1)] if self.levels else None

    def drivers(self, row: Row, score: float) -> tuple[float, dict[str, float]]:
        """A typical score, and how far each group of features moves this one from it, by Shapley values."""
        *parts, base = self.scorer.predict(row[None], pred_contrib=True, num_threads=1)[0]
        effects = np.add.reduceat(parts, np.cumsum([0, *GROUPS.values()])[:-1])
        # They add up in log odds, or before the score is clipped. Scaled, they add up to its distance from the base.
        base = 1 / (1 + np.exp(-base)) if self.signs else base
        scale = (score - base) / effects.sum() if abs(effects.sum()) > 1e-12 else 0.0
        return float(base), dict(zip(GROUPS, (effects * scale).tolist(), strict=True))

    def to_bytes(self) -> bytes:
        trees = [each and each.model_to_string() for each in (self.scorer, self.chooser)]
        return zlib.compress(json.dumps([VERSION, self.signs, self.cuts, self.levels, *trees]).encode(), 1)

    @classmethod
    def from_bytes(cls, content: bytes) -> "Model | None":
        """None if it is damaged, or of another version."""
        lightgbm = _lightgbm()
        try:
            version, signs, cuts, levels, *trees = json.loads(zlib.decompress(content))
            boosters = (each and lightgbm.Booster(model_str=each) for each in trees)
            return cls(signs, cuts, levels, *boosters) if version == VERSION else None
        except (zlib.error, ValueError, TypeError, lightgbm.basic.LightGBMError):
            return None


def refusal(network: Network) -> str | None:
    """Why there is nothing to learn from a network."""
    values = values_of(network.functional, signs=has_only_signs(network))
    if len(values) < LEAST_LINKS:
        return f"{network.name} has {len(values):,} functional links, too few to learn from; it takes {LEAST_LINKS}."
    if values.min() == values.max():
        return f"Every rating in {network.name} is the same, so there is nothing to learn."
    return None


def train(network: Network, *, seed: int = 0, examples: int = EXAMPLES) -> Model:
    """Learn from about so many ``examples``, and stop adding trees when some others, set aside, gain no more."""
    if why := refusal(network):
        raise InputError(f"{why} Choose another --metric.")
    signs = has_only_signs(network)
    values = values_of(network.functional, signs=signs)
    distinct = np.unique(values)
    cuts = distinct[:-1] if len(distinct) <= BINS else np.unique(np.quantile(values, [0.05, 0.1, 0.5, 0.75, 0.9]))
    levels = distinct if len(distinct) <= FEW_VALUES and not signs else distinct[:0]
    with progress.task(f"Learning from {network.name}"):
        found = examples_of(network, cuts, seed, examples)
        scorer = _fit(found, seed, objective="binary" if signs else "l2")
        chooser = None
        if len(levels):
            classes = found._replace(labels=levels.searchsorted(found.labels).astype(np.float64))
            chooser = _fit(classes, seed, objective="multiclass", num_class=len(levels))
    return Model(signs, cuts.tolist(), levels.tolist(), scorer, chooser)


class Examples(NamedTuple):
    rows: Row
    labels: Floats
    aside: int
    """So many, from the first on, are for validation."""


def examples_of(network: Network, cuts: Floats, seed: int, most: int) -> Examples:
    """A fold's features come from the network without it, so no link knows its own answer.

    The validation links are in nobody's features. Otherwise the trees would learn to know a participant by their degree
    and to work a rating out from the mean of the others, and validation would reward that.
    """
    ratings, referrals, size, signs = network.functional, network.referral, len(network.names), has_only_signs(network)
    order = np.random.default_rng(seed).permutation(len(ratings.source))
    aside = min(max(len(order) // 20, _VALIDATION[0]), len(order) // 6, _VALIDATION[1], most // 4)
    folds = np.array_split(order[aside:], _FOLDS)
    folds = [np.sort(fold) for fold in (order[:aside], *folds[: max(most // len(folds[0]), 1)])]
    notes, rows = notes_for(size), []
    with compiling("learned"):
        for fold in folds:
            kept = np.ones(len(order), np.bool_)
            kept[fold] = kept[folds[0]] = False
            rest = ratings.take(kept)
            onward = (
                rest if referrals is ratings else referrals.take(~np.isin(referrals.pairs(), ratings.pairs()[~kept]))
            )
            graph = RatingGraph.of(size, rest, onward, signs=signs, cuts=cuts)
            rows.append(features_of(graph, ratings.source[fold], ratings.target[fold], notes))
    return Examples(np.concatenate(rows), values_of(ratings, signs=signs)[np.concatenate(folds)], aside)


def _fit(examples: Examples, seed: int, **objective: Any) -> Any:
    lightgbm, (rows, labels, aside) = _lightgbm(), examples
    training = lightgbm.Dataset(rows[aside:], labels[aside:])
    settings = _SETTINGS | objective | {"seed": seed % 2**31, "min_data_in_leaf": min(40, len(rows) // 20)}
    validation, stop = (
        training.create_valid(rows[:aside], labels[:aside]),
        lightgbm.early_stopping(_PATIENCE, verbose=False),
    )
    return lightgbm.train(settings, training, _MOST_TREES, [validation], callbacks=[stop])


def _lightgbm() -> Any:
    try:
        import lightgbm
    except OSError as error:
        raise UnavailableError(
            f"LightGBM cannot be loaded ({error}). It needs OpenMP: `apt install libgomp1`, or `brew install libomp`."
        ) from None
    return lightgbm
