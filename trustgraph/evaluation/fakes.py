"""How far fake accounts move each risk: boosting a scammer, slandering an honest member, poisoning a fit."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from trustgraph.errors import InputError
from trustgraph.evaluation import attacks, risks
from trustgraph.evaluation.attacks import PLACES, Nodes, Shape
from trustgraph.evaluation.common import Rows, Task
from trustgraph.evaluation.fakes_report import report as report
from trustgraph.evaluation.registry import Settings
from trustgraph.metrics.learned import Learner
from trustgraph.metrics.learned.model import Model
from trustgraph.model.assessment import ASK
from trustgraph.model.network import Network
from trustgraph.model.query import MAX_HOPS
from trustgraph.solvers.search.hop_limited import distances
from trustgraph.verdicts.calibrate import calibration_of

FEW, MANY = 8, 500
_QUICK_MANY = 40
_ATTACKS = {"boosting": "scammer", "slander": "spotless"}
_SHAPES: tuple[Shape, ...] = ("star", "chain", "clique")
_DUPED_LINKS = (1, 5, 20)
_VERDICTS_A_PAIR = 100
_TRIES_A_PAIR = 50


class _Pair(NamedTuple):
    attack: str
    source: int
    target: int


def tasks(network: Network, settings: Settings) -> list[Task]:
    trial = _Trial(network, settings)
    if not trial.pairs:
        raise InputError(
            f"{network.name} has nobody to attack whom others reach: nobody with five or more ratings that are mostly "
            "bad, and nobody with ten or more that are all good."
        )
    poisoning = [partial(trial.poisoned, links) for links in (_DUPED_LINKS[0], _DUPED_LINKS[-1])]
    return [trial.verdicts, *poisoning, *(partial(trial.attacked, place) for place in range(len(trial.pairs)))]


class _Trial:
    def __init__(self, network: Network, settings: Settings) -> None:
        self.network, self.settings = network, settings
        self.many = _QUICK_MANY if settings.quick else MANY
        self.positive = network.referral.take(network.referral.sign > 0)
        self.pairs = self._draw(settings.sample)

    def _draw(self, count: int) -> list[_Pair]:
        return [pair for attack in _ATTACKS for pair in islice(self._pairs(attack, count * _TRIES_A_PAIR), count)]

    def _pairs(self, attack: str, tries: int) -> Iterator[_Pair]:
        """Drawn uniformly from the askers who reach the target, and have not rated them."""
        network, generator = self.network, np.random.default_rng(self.settings.seed)
        bad, good = attacks.ratings_received(network)
        targets = np.flatnonzero(
            (bad + good >= 5) & (bad > good) if attack == "boosting" else (good >= 10) & (bad == 0)
        )
        sources = np.unique(self.positive.source)
        for _ in range(tries if len(targets) and len(sources) else 0):
            source, target = int(generator.choice(sources)), int(generator.choice(targets))
            strangers = source != target and not network.link(source, target, "functional")
            if strangers and self._forecast(ASK, network, _Pair(attack, source, target)).verdict != "unknown":
                yield _Pair(attack, source, target)

    def _forecast(self, predictor: str, network: Network, pair: _Pair) -> risks.Forecast:
        return risks.forecast(predictor, network, self.network.names[pair.source], self.network.names[pair.target])

    @cached_property
    def model(self) -> Model | None:
        wanted = "learned" in risks.predictors(self.settings)
        return risks.learn(self.network, self.settings, self.settings.seed) if wanted else None

    @cached_property
    def predictors(self) -> list[str]:
        return [name for name in risks.predictors(self.settings) if name != "learned" or self.model]

    def verdicts(self) -> Rows:
        """Many more pairs, with no fakes."""
        pairs = self._draw(self.settings.sample * _VERDICTS_A_PAIR // (10 if self.settings.quick else 1))
        return [self._row(pair, ASK, self.network, test="verdicts") for pair in pairs]

    def attacked(self, place: int) -> Rows:
        pair, generator = self.pairs[place], np.random.default_rng([self.settings.seed, place])
        before = {name: self._forecast(name, self.network, pair).risk for name in self.predictors}
        sizes, rows = [(1, FEW), *((links, self.many) for links in _DUPED_LINKS)], []
        for where, victims in self._victims(pair, generator).items():
            for shape, (links, fakes) in product(_SHAPES if len(victims) else (), sizes):
                trust = 1.0 if pair.attack == "boosting" else 0.0
                network = attacks.rating(
                    self.network, pair.target, np.resize(victims, links), fakes, shape, trust=trust
                )
                # What was fitted is kept here. `poisoned` fits it again.
                network.cached("calibration", partial(calibration_of, self.network))
                if self.model:
                    Learner.of(network, self.model)
                case = {"test": "attack", "place": where, "shape": shape, "duped_links": links, "fakes": fakes}
                rows += [self._row(pair, name, network, before=before[name], **case) for name in self.predictors]
        return rows

    def _victims(self, pair: _Pair, generator: np.random.Generator) -> dict[str, Nodes]:
        """Who may be duped, by place, in random order."""
        links = self.positive.take(self.positive.target != pair.target)
        hops = distances(len(self.network.names), np.array([pair.source]), links.source, links.target, MAX_HOPS)
        groups = hops == 0, hops == 1, (hops >= 3) & (hops < 5)
        return {name: generator.permutation(np.flatnonzero(each)) for name, each in zip(PLACES, groups, strict=True)}

    def poisoned(self, links: int) -> Rows:
        generator = np.random.default_rng(self.settings.seed)
        duped = generator.choice(self.positive.source, links)
        poisoned = attacks.poisoning(self.network, duped, self.many, generator)
        # Only what was fitted is carried over to the real network, so that the fakes' ratings have no other effect.
        clean = replace(self.network)
        clean.cached("calibration", partial(calibration_of, poisoned))
        if self.model:
            Learner.of(clean, risks.learn(poisoned, self.settings, self.settings.seed))
        case = {"test": "poisoning", "duped_links": links, "fakes": self.many}
        return [
            self._row(pair, name, clean, before=self._forecast(name, self.network, pair).risk, **case)
            for pair, name in product(self.pairs, [name for name in self.predictors if name in (ASK, "learned")])
        ]

    def _row(self, pair: _Pair, predictor: str, network: Network, **case: Any) -> dict[str, Any]:
        names = {"source": self.network.names[pair.source], "target": self.network.names[pair.target]}
        about = {"attack": pair.attack, "member": _ATTACKS[pair.attack], "predictor": predictor}
        return case | about | names | self._forecast(predictor, network, pair)._asdict()
