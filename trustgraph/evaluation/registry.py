"""The experiments, and their settings. The command line reads this table; it imports nothing heavy."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from trustgraph.errors import InputError
from trustgraph.metrics.registry import METRICS, named
from trustgraph.model.assessment import ASK, names_ask
from trustgraph.model.names import match_name
from trustgraph.model.options import check_options, flag, option, options_of, switch
from trustgraph.model.ranking import BY_PATH


@dataclass(frozen=True)
class Experiment:
    name: str
    data_set: str | None
    """That of its paper."""
    sample: tuple[int, int]
    """The default: of a full run, and of a quick one."""
    options: frozenset[str] = frozenset()
    """Those that it supports, beyond ``quick``, ``seed`` and ``sample``."""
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

    sample: int = option(
        None,
        "How many pairs or links, in each fold.",
        unless_given=", ".join(f"{each.sample[0]:,} for {each.name}" for each in EXPERIMENTS.values()),
        low=4,
        high=10**7,
    )
    quick: bool = option(False, "Use a small sample, to see that it works.")
    seed: int = option(0, "The (first) seed.", low=0, high=2**31)
    seeds: int = option(5, "For accuracy: how many seeds.", low=1, high=100)
    folds: int = option(1, "For accuracy: how many held-out shares each seed tests.", low=1, high=100)
    hold_out: float = option(
        0.2, "For accuracy and forward: the share of links tested.", low=0, high=0.9, metavar="SHARE"
    )
    balanced: bool = option(False, "For accuracy: test as many negative links as positive.")
    common: int = option(0, "For accuracy: test only links with N common neighbours.", low=0, high=10**6)
    metric: Sequence[str] = option(
        (),
        "For accuracy, forward and fakes: only these.",
        choices=(BY_PATH, ASK, *METRICS),
        parse=lambda _, names: names,
    )
    shuffle: bool = option(False, "For accuracy: shuffle the ratings, which nothing should then be able to predict.")
    every: int = option(500, "For forward: update the network every N ratings.", low=1, high=10**9)

    def __post_init__(self) -> None:
        check_options(self)
        if self.folds * self.hold_out > 1:
            raise InputError(f"{self.folds} --folds of --hold-out {self.hold_out:g} are more than all the links.")

    def of(self, experiment: Experiment) -> dict[str, Any]:
        """Those that matter to an experiment."""
        return {name: value for name, value in asdict(self).items() if name in {*_COMMON, *experiment.options}}


_COMMON = ("quick", "seed", "sample")
EVALUATE = {name: each.without_default() for name, each in options_of(Settings).items()}
"""An experiment refuses an option that it does not support, so it must be known which were given."""


def request(name: str, options: Mapping[str, Any]) -> tuple[Experiment, Settings]:
    """Check the options, in which None stands for the default."""
    try:
        experiment = EXPERIMENTS[match_name(str(name), EXPERIMENTS)]
    except InputError:
        raise InputError(f'No experiment "{name}". Choose from: {", ".join(EXPERIMENTS)}.') from None
    given = {key: value for key, value in options.items() if value is not None and value is not False}
    if unable := given.keys() - {*_COMMON, *experiment.options}:
        able = [each.name for each in EXPERIMENTS.values() if min(unable) in each.options]
        hint = f" Only {' and '.join(able)} can use it." if able else ""
        raise InputError(f"{experiment.name} does not support {flag(min(unable))}.{hint}")
    if "metric" in given:
        names = [given["metric"]] if isinstance(given["metric"], str) else given["metric"]
        given["metric"] = list(dict.fromkeys(_predictor(each, experiment) for each in names))
    quick = switch("quick", given.get("quick", False))
    given.setdefault("sample", experiment.sample[quick])
    if quick:
        given.setdefault("seeds", 1)
    return experiment, Settings(**given)


def _predictor(name: str, experiment: Experiment) -> str:
    """``accuracy`` predicts ratings, which only the metrics do. The others predict risks."""
    if experiment.name != "accuracy" and (names_ask(name) or name == BY_PATH):
        return ASK if names_ask(name) else BY_PATH
    return named(name).name
