"""The experiments, and their settings. The command line reads this table; it imports nothing heavy."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from trustgraph.errors import InputError
from trustgraph.metrics.table import named
from trustgraph.model.assessment import ASK, names_ask
from trustgraph.model.names import match_name
from trustgraph.model.options import flag, number, switch, whole_number
from trustgraph.model.ranking import BY_PATH


@dataclass(frozen=True)
class Experiment:
    name: str
    data_set: str | None
    """That of its paper."""
    sample: tuple[int, int]
    """The default: of a full run, and of a quick one."""
    options: frozenset[str] = frozenset()
    """Those that it honours, beyond ``quick``, ``seed`` and ``sample``."""
    several: bool = False
    """Whether it compares networks."""

    @property
    def module(self) -> str:
        """The module with its ``tasks`` and ``report``."""
        return f"trustgraph.evaluation.{self.name}"


EXPERIMENTS = {
    each.name: each
    for each in (
        Experiment("qot", "enron", (80, 4)),
        Experiment("otips", "epinions", (1200, 40)),
        Experiment("subgraph", "advogato", (100, 5), several=True),
        Experiment(
            "accuracy",
            None,
            (400, 40),
            frozenset({"seeds", "folds", "hold_out", "balanced", "common", "metric", "shuffle"}),
        ),
        Experiment("forward", None, (5000, 100), frozenset({"hold_out", "every", "metric"})),
        Experiment("fakes", None, (30, 4), frozenset({"metric"})),
    )
}


@dataclass(frozen=True)
class Settings:
    """The flags of ``trustgraph evaluate``."""

    sample: int
    quick: bool = False
    seed: int = 0
    seeds: int = 5
    folds: int = 1
    hold_out: float = 0.2
    balanced: bool = False
    common: int = 0
    metric: Sequence[str] = field(default=())
    shuffle: bool = False
    every: int = 500

    def of(self, experiment: Experiment) -> dict[str, Any]:
        """Those that matter to an experiment."""
        return {name: value for name, value in asdict(self).items() if name in {*_COMMON, *experiment.options}}


_COMMON = ("quick", "seed", "sample")
_RANGES = {
    "sample": (4, 10**7),
    "seed": (0, 2**31),
    "seeds": (1, 100),
    "folds": (1, 100),
    "common": (0, 10**6),
    "every": (1, 10**9),
}


def request(name: str, options: dict[str, Any]) -> tuple[Experiment, Settings]:
    """Check the options, in which None stands for the default."""
    try:
        experiment = EXPERIMENTS[match_name(str(name), EXPERIMENTS)]
    except InputError:
        raise InputError(f'No experiment "{name}". Choose from: {", ".join(EXPERIMENTS)}.') from None
    given = {key: value for key, value in options.items() if value is not None and value is not False}
    if unable := given.keys() - {*_COMMON, *experiment.options}:
        able = [each.name for each in EXPERIMENTS.values() if min(unable) in each.options]
        hint = f" Only {' and '.join(able)} can." if able else ""
        raise InputError(f"{experiment.name} cannot honour {flag(min(unable))}.{hint}")
    for key, value in given.items():
        if key in _RANGES:
            given[key] = whole_number(key, value, *_RANGES[key])
        elif key == "metric":
            given[key] = [_predictor(each, experiment) for each in ([value] if isinstance(value, str) else value)]
            given[key] = list(dict.fromkeys(given[key]))
        else:
            given[key] = number(key, value, 0, 0.9) if key == "hold_out" else switch(key, value)
    quick = given.get("quick", False)
    settings = Settings(**{"sample": experiment.sample[quick], **({"seeds": 1} if quick else {}), **given})
    if settings.folds * settings.hold_out > 1:
        raise InputError(f"{settings.folds} --folds of --hold-out {settings.hold_out:g} are more than all the links.")
    return experiment, settings


def _predictor(name: str, experiment: Experiment) -> str:
    """``accuracy`` predicts ratings, which only the metrics do. The others predict risks."""
    if experiment.name != "accuracy" and (names_ask(name) or name == BY_PATH):
        return ASK if names_ask(name) else BY_PATH
    return named(name).name
