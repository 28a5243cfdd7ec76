"""The Python API's keywords, for editors and type checkers. Written by `make generate`: do not edit."""

# ruff: noqa: E501
# fmt: off

import datetime
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypedDict

AlgorithmName = Literal['exact', 'otips-mirbs', 'otips-mifus', 'mfpb-hostp', 'h-ostp', 'monte-k', 'mcba', 'h-mcop', 'mcsp-k', 'h-scan', 'max-trust', 'shortest']
MetricName = Literal['certprop', 'appleseed', 'tidaltrust', 'moletrust', 'eigentrust', 'fusion', 'learned']
MethodName = Literal['witnesses', 'ks', 'ps', 'evo', 'mc-pruning', 'proximity']
ExperimentName = Literal['qot', 'otips', 'subgraph', 'accuracy', 'forward', 'fakes']


class AskKeywords(TypedDict, total=False):
    top: int
    """How many witnesses to list for each side. From 1 to 100. Default: 3."""
    indirect: bool
    """Leave out the source's own rating of the target. Default: False."""
    avoid: Sequence[str]
    """Count neither them nor anyone reached through them."""
    timeout: float
    """How many seconds one search may take. Default: 30."""
    topic: str | int | None
    """Use this topic's statements and expertise, and the general ones where it has none. Default: all topics combined."""


class _PathKeywords(TypedDict, total=False):
    min_trust: float
    """The least trust of the whole path. From 0 to 1. Default: 0."""
    min_intimacy: float
    """The least closeness of the whole path. From 0 to 1. Default: 0."""
    min_role: float
    """The least mean expertise of the path's intermediaries. From 0 to 1. Default: 0."""
    weights: Sequence[float] | str
    """How much trust, closeness and expertise count. The three are scaled to sum to 1. Default: 0.5,0.25,0.25."""
    attenuation: float
    """Divide closeness by the number of hops to this power. From 0 to 100. Default: 0."""
    operator: Literal['uncertainty', 'opposite', 'concatenation'] | None
    """How opinions pass along the path. Default: the algorithm's own."""
    topic: str | int | None
    """Use this topic's statements and expertise, and the general ones where it has none. Default: all topics combined."""


class CompareKeywords(_PathKeywords, total=False):
    max_hops: int
    """The most links on a path. From 1 to 20. Default: 6."""
    indirect: bool
    """Leave out the source's own rating of the target. Default: False."""
    timeout: float
    """How many seconds one search may take. Default: 30."""
    avoid: Sequence[str]
    """Participants whom no path may pass through."""
    seed: int
    """The seed of whatever is drawn at random. Default: 0."""
    simulations: int | None
    """The walks of monte-k and mcba. From 1 to 100,000. Default: 500."""
    candidates: int | None
    """The K of monte-k, mcsp-k and h-scan. From 1 to 100,000."""
    no_look_ahead: bool
    """Let the walks of monte-k and mcba take links that cannot reach the target in time, as in their paper. Default: False."""


class QueryKeywords(CompareKeywords, total=False):
    algo: AlgorithmName
    """The algorithm. Default: exact."""
    top: int | None
    """Give the K best paths. From 1 to 1,000."""
    disjoint: bool
    """Give paths that share no intermediary, and fuse them: at most 5, unless top is given. Default: False."""


class CheckKeywords(_PathKeywords, total=False):
    algo: AlgorithmName
    """Whose rules apply: only the OTIPS algorithms follow distrust. Default: exact."""
    max_hops: int
    """The most links on a path. From 1 to 20. Default: 20."""


class InferKeywords(TypedDict, total=False):
    metric: MetricName
    """The metric. Default: certprop."""
    strategy: Literal['selection', 'shortest', 'fixed', 'mirbs', 'mifus'] | None
    """Which paths count: certprop has selection, shortest, fixed; fusion has mirbs, mifus. Default: the metric's first."""
    max_hops: int | None
    """The most links on a path. From 1 to 20. Default: 6, and no limit for appleseed and eigentrust."""
    budget: int | None
    """The most paths for certprop (shortest, fixed) and fusion to follow."""
    indirect: bool
    """Leave out the source's own rating of the target. Default: False."""
    avoid: Sequence[str]
    """Participants whom no path may pass through."""
    timeout: float
    """How many seconds one search may take. Default: 30."""
    seed: int
    """The seed of whatever is drawn at random. Default: 0."""
    topic: str | int | None
    """Use this topic's statements and expertise, and the general ones where it has none. Default: all topics combined."""


class ExplainKeywords(InferKeywords, total=False):
    method: MethodName
    """How to choose the links. Default: witnesses."""
    top: int
    """How many paths to select. From 1 to 1,000. Default: 10."""
    links: int | None
    """The most links to keep. From 1 to 20,000. Default: about half of top for evo, mc-pruning and proximity, and otherwise no limit."""
    aim: Literal['network', 'paths'] | None
    """The score that evo approximates: that of the full network, or, as in its paper, that of the selected paths. Default: network."""
    population: int | None
    """How many sets of links evo keeps. From 1 to 100. Default: 5."""
    iterations: int | None
    """How often evo mutates them. From 1 to 1,000. Default: 10."""


class _ManyKeywords(TypedDict, total=False):
    max_hops: int | None
    """The most links on a path. From 1 to 20. Default: 6, and no limit for appleseed and eigentrust."""
    min_trust: float | None
    """The least trust of the whole path. From 0 to 1. Default: 0."""
    min_intimacy: float | None
    """The least closeness of the whole path. From 0 to 1. Default: 0."""
    min_role: float | None
    """The least mean expertise of the path's intermediaries. From 0 to 1. Default: 0."""
    weights: Sequence[float] | str | None
    """How much trust, closeness and expertise count. The three are scaled to sum to 1. Default: 0.5,0.25,0.25."""
    attenuation: float | None
    """Divide closeness by the number of hops to this power. From 0 to 100. Default: 0."""
    avoid: Sequence[str] | None
    """Participants whom no path may pass through."""
    strategy: Literal['selection', 'shortest', 'fixed', 'mirbs', 'mifus'] | None
    """Which paths count: certprop has selection, shortest, fixed; fusion has mirbs, mifus. Default: the metric's first."""
    budget: int | None
    """The most paths for certprop (shortest, fixed) and fusion to follow."""
    seed: int | None
    """The seed of whatever is drawn at random. Default: 0."""
    topic: str | int | None
    """Use this topic's statements and expertise, and the general ones where it has none. Default: all topics combined."""


class RankKeywords(_ManyKeywords, total=False):
    top: int | None
    """How many to show. Default: 10, or all the candidates given."""
    new: bool
    """Only those whom the source has not rated. Default: False."""
    metric: Literal['path', 'ask'] | MetricName
    """What to rank by: path is the best path's utility, and ask the risk. Default: path."""
    timeout: float
    """How long the whole ranking may take. Default: 30."""


class BatchKeywords(_ManyKeywords, total=False):
    algo: AlgorithmName | None
    """The algorithm. Default: exact."""
    indirect: bool
    """Leave out the source's own rating of the target. Default: False."""
    operator: Literal['uncertainty', 'opposite', 'concatenation'] | None
    """How opinions pass along the path. Default: the algorithm's own."""
    timeout: float
    """How many seconds one search may take. Default: 30."""
    top: int | None
    """Give the K best paths. From 1 to 1,000."""
    disjoint: bool
    """Give paths that share no intermediary, and fuse them: at most 5, unless top is given. Default: False."""
    simulations: int | None
    """The walks of monte-k and mcba. From 1 to 100,000. Default: 500."""
    candidates: int | None
    """The K of monte-k, mcsp-k and h-scan. From 1 to 100,000."""
    no_look_ahead: bool
    """Let the walks of monte-k and mcba take links that cannot reach the target in time, as in their paper. Default: False."""
    column: Mapping[str, str | int] | Iterable[str] | None
    """Which column is which, as in source=Buyer."""
    encoding: str | None
    """The code page of a file that is not Unicode."""
    workers: int | None
    """How many cores to use. From 1 to 60. Default: all."""
    scheduler: str | None
    """Do the work on this Dask cluster."""


class ReachKeywords(TypedDict, total=False):
    max_hops: int
    """The most links on a path. From 1 to 20. Default: 6."""
    min_paths: int
    """How many paths that share no intermediary it takes to be within reach. Default: 1."""
    without: Iterable[str]
    """Leave this participant out, and show whom that cuts off."""
    timeout: float
    """How many seconds the counting may take. Default: 120."""
    topic: str | int | None
    """Use this topic's statements and expertise, and the general ones where it has none. Default: all topics combined."""


class LinkKeywords(TypedDict, total=False):
    trust: float | None
    """The trust. From 0 to 1."""
    rating: float | None
    """A rating on the given scale, in place of trust."""
    scale: str | tuple[float, float] | list[float] | None
    """The ratings' scale, as in 1..5 or -10..10."""
    positive: float | None
    """How many good experiences there are in all."""
    negative: float | None
    """How many bad experiences there are in all."""
    sign: Literal[1, -1] | None
    """-1 for distrust."""
    intimacy: float | None
    """The closeness. By default it is kept or derived. From 0 to 1."""
    time: str | datetime.date | float | None
    """When it was stated, as in 2024-12-31 or in seconds since 1970. By default it is kept."""


class FrameKeywords(TypedDict, total=False):
    column: Mapping[str, str | int] | Iterable[str] | None
    """Which column is which, as in trust=Score or trust=3; trust=- for none."""
    scale: str | tuple[float, float] | list[float] | None
    """The ratings' scale, as in 1..5 or -10..10."""
    level: Mapping[str, float] | Iterable[str] | None
    """What a word stands for, as in high=0.9: a trust, or with a scale, a rating."""
    split: str | None
    """Take apart a cell that lists several names, at this text, as in ";"."""
    undirected: bool
    """Let each link also stand for its reverse. Default: False."""
    skip_bad_rows: bool
    """Leave out invalid rows, and count them. Default: False."""
    at: str | datetime.date | float | None
    """Take only what was there up to this date or time, as in 2014-03-02 (all that day, UTC)."""
    attributes: Literal['derived', 'random']
    """Derive what is missing, or draw trust, intimacy and role at random. Default: derived."""
    seed: int | None
    """The seed for random attributes. Default: 0."""


class ReadKeywords(FrameKeywords, total=False):
    from_: str | os.PathLike[str] | None
    """The data set's file, if you have it."""
    participants: str | os.PathLike[str] | None
    """A table of name, and label, role or title."""
    ratings: str | os.PathLike[str] | None
    """A table of who rated what. The links are then referrals, and the ratings lead to items."""
    ratings_column: Mapping[str, str | int] | Iterable[str] | None
    """Which column of the ratings is which."""
    input_format: Literal['edges', 'matrix', 'questionnaire', 'adjacency', 'pajek', 'gml', 'matrix-market', 'node-link'] | None
    """What the file is, where its content does not tell."""
    encoding: str | None
    """The code page of a file that is not Unicode."""
    sheet: str | None
    """The sheet of a workbook that has the links."""
    unchecked: bool
    """Do not check the signatures of a keyring or of Nostr events. Answers then say so. Default: False."""
    no_sha1: bool
    """Leave out a keyring's certifications that were made with SHA-1. Default: False."""


class LoadKeywords(ReadKeywords, total=False):
    cypher: str | None
    """Load the rows of a read-only query on the same Neo4j."""
    network: str | None
    """What to call the network. By default it is named after its source."""
    replace: bool
    """Replace a network of that name that has other content. Default: False."""
    append: bool
    """Add the links to a network that is loaded. Default: False."""
    write_id: str | None
    """An id of your choice. The change is made once, however often it is sent with this id."""


class EvaluateKeywords(TypedDict, total=False):
    sample: int | None
    """How many pairs or links, in each fold. Default: 80 for qot, 1,200 for otips, 100 for subgraph, 400 for accuracy, 5,000 for forward, 30 for fakes."""
    quick: bool
    """Use a small sample, to see that it works. Default: False."""
    seed: int | None
    """The (first) seed. Default: 0."""
    seeds: int | None
    """For accuracy: how many seeds. From 1 to 100. Default: 5."""
    folds: int | None
    """For accuracy: how many held-out shares each seed tests. From 1 to 100. Default: 1."""
    hold_out: float | None
    """For accuracy and forward: the share of links tested. From 0 to 0.9. Default: 0.2."""
    balanced: bool
    """For accuracy: test as many negative links as positive. Default: False."""
    common: int | None
    """For accuracy: test only links with N common neighbours. From 0 to 1,000,000. Default: 0."""
    metric: Literal['path', 'ask'] | MetricName | Iterable[Literal['path', 'ask'] | MetricName] | None
    """For accuracy, forward and fakes: only these."""
    shuffle: bool
    """For accuracy: shuffle the ratings, which nothing should then be able to predict. Default: False."""
    every: int | None
    """For forward: update the network every N ratings. Default: 500."""
