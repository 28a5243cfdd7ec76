"""The experiments of Liu, Wang, Orgun and Lim (MFPB-HOSTP) and of Liu, Wang and Orgun 2010 (MONTE_K)."""

from dataclasses import replace
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np
import pandas as pd

from trustgraph.evaluation.common import Plot, Report, Rows, Task, connected_pairs
from trustgraph.evaluation.registry import Settings
from trustgraph.ingest.derive.rederive import at_random
from trustgraph.model.answer import Answer
from trustgraph.model.evaluation import Findings
from trustgraph.model.network import Network
from trustgraph.model.query import CONSTRAINTS, MAX_EFFORT, Query
from trustgraph.solvers.registry import ALGORITHMS
from trustgraph.solvers.search.hop_limited import between
from trustgraph.solvers.solve import prepare, solve

HOPS = (4, 5, 6, 7)
LINKS = (56, 6396)
"""The papers' smallest and largest sub-network."""
WEIGHTS = [(0.5, 0.25, 0.25), (0.25, 0.5, 0.25), (0.25, 0.25, 0.5)]
FLOORS = [
    *((floor,) * 3 for floor in (0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)),
    *(
        tuple(floor if place == high else 0.05 for place in range(3))
        for floor in (0.2, 0.25, 0.3, 0.35, 0.4)
        for high in range(3)
    ),
]
REPEATS = 500
REPEATED = f"best of {REPEATS}"
PROTOCOLS: dict[str, list[dict[str, Any]]] = {
    "mfpb-hostp": [
        dict(zip(CONSTRAINTS, floors, strict=True), weights=each) for floors, each in product(FLOORS, WEIGHTS)
    ],
    # That paper leaves the attenuation open, but for its being at least 1.
    "monte-k": [{"min_trust": 0.05, "min_intimacy": 0.001, "min_role": 0.3, "weights": WEIGHTS[2], "attenuation": 1}],
}
BLIND, UNLIMITED = "no look-ahead", "no limit K"
VARIANTS: dict[str, dict[str, Any]] = {
    f"monte-k, {BLIND}": {"algo": "monte-k", "no_look_ahead": True},
    f"mcba, {BLIND}": {"algo": "mcba", "no_look_ahead": True},
    f"monte-k, {UNLIMITED}": {"algo": "monte-k", "candidates": MAX_EFFORT},
}
"""Of the walks. They run under the protocol of their own paper."""
CLAIMS = {
    "mfpb-hostp": [("mfpb-hostp", "h-ostp")],
    "monte-k": [
        (f"monte-k, {REPEATED}", "h-mcop"),
        (f"monte-k, {REPEATED}", f"mcba, {REPEATED}"),
        (f"monte-k, {BLIND}, {REPEATED}", "h-mcop"),
        (f"monte-k, {BLIND}, {REPEATED}", f"mcba, {BLIND}, {REPEATED}"),
    ],
}

_ALGORITHMS_LEGEND = (
    "Over the feasible cases: the mean utility, with 0 for no path, also as a share of the optimum; the share in "
    "which a path was found, and the optimum; and the mean gap of those found. ms is the mean of one run, over all "
    "cases."
)
_CLAIMS_LEGEND = (
    "The papers' comparisons. gain: how much greater the sum of utilities is; gain_where_better: the same, "
    "over the cases in which it is greater and both have a path; time: the ratio of times."
)
_PAIRS_TRIED = 60
_ALGOS = [each.name for each in ALGORITHMS.values() if "min_trust" in each.options]


def tasks(network: Network, settings: Settings) -> list[Task]:
    drawn = at_random(network, settings.seed)
    return [partial(_task, drawn, settings, case, HOPS[case % len(HOPS)]) for case in range(settings.sample)]


def _task(network: Network, settings: Settings, case: int, hops: int) -> Rows:
    part, ends = _sub_network(network, np.random.default_rng([settings.seed, case]), hops)
    prepare(part)
    rows, size = [], {"nodes": len(part.names), "links": part.link_count}
    for protocol, requests in PROTOCOLS.items():
        for number, options in enumerate(requests):
            query = Query.of(*ends, max_hops=hops, seed=settings.seed, **options)
            shared = {"protocol": protocol, "case": case, "hops": hops} | size
            rows += [shared | {"request": number} | row for row in _race(part, query, repeat=protocol == "monte-k")]
    return rows


def _sub_network(network: Network, generator: np.random.Generator, hops: int) -> tuple[Network, tuple[str, str]]:
    """Of the papers' size, if a pair with one turns up; or else the nearest to it."""
    tried: list[tuple[float, int, Network, tuple[str, str]]] = []
    for ends in islice(connected_pairs(network, generator, hops), _PAIRS_TRIED):
        part = between(network, network.index(ends[0]), network.index(ends[1]), hops)
        tried.append((max(LINKS[0] / part.link_count, part.link_count / LINKS[1]), len(tried), part, ends))
        if tried[-1][0] <= 1:
            break
    return min(tried)[2:]


def _race(part: Network, query: Query, *, repeat: bool) -> Rows:
    """``exact`` comes first, and gives the optimum. A case in which it has no time to prove one is left out."""
    rows: Rows = []
    for algo, options in ({name: {"algo": name} for name in _ALGOS} | (VARIANTS if repeat else {})).items():
        own = replace(query, **options)
        answer = solve(part, own, whole=False)
        if answer.status == "timeout" and not rows:
            break
        utility, took = _utility(answer), answer.stats.solve_ms
        optimum = rows[0]["utility"] if rows else utility
        rows.append({"algo": algo, "utility": utility, "optimum": optimum, "ms": took})
        if repeat and ALGORITHMS[own.algo].random:
            # Once a repeat has reached the optimum, the rest could change nothing.
            for seed in range(query.seed + 1, query.seed + REPEATS):
                if optimum is not None and (utility or 0) < optimum - 1e-9:
                    again = solve(part, replace(own, seed=seed), whole=False)
                    utility = max(utility or 0, _utility(again) or 0) or None
            rows.append(rows[-1] | {"algo": f"{algo}, {REPEATED}", "utility": utility})
    return rows


def _utility(answer: Answer) -> float | None:
    return answer.paths[0].utility if answer.paths else None


def report(rows: pd.DataFrame, _: Settings) -> Report:
    rows = rows.astype({"utility": float, "optimum": float})
    solvable = rows.optimum.notna()
    rows = rows.assign(
        found=rows.utility.notna().where(solvable).astype(float),
        optimal=(rows.utility > rows.optimum - 1e-9).where(solvable).astype(float),
        gap=rows.optimum - rows.utility,
        reached=rows.utility.fillna(0).where(solvable),
        of_optimum=rows.utility.fillna(0) / rows.optimum,
    )

    def summary(keys: list[str]) -> pd.DataFrame:
        means = {name: (name, "mean") for name in ("of_optimum", "found", "optimal", "gap", "ms")}
        groups = rows.groupby(keys, sort=False)
        return groups.agg(feasible=("optimum", "count"), utility=("reached", "mean"), **means).reset_index()

    overall, by_hops, claims = summary(["protocol", "algo"]), summary(["protocol", "algo", "hops"]), _claims(rows)
    extremes = {
        f"{word}_{of}": (of, how) for of in ("nodes", "links") for word, how in (("least", "min"), ("most", "max"))
    }
    sizes = rows.groupby("hops").agg(pairs=("case", "nunique"), **extremes).reset_index()
    findings = [Findings("sub_networks", "With random attributes.", sizes)]
    findings += [Findings("algorithms", _ALGORITHMS_LEGEND, overall), Findings("claims", _CLAIMS_LEGEND, claims)]
    single, title = by_hops[~by_hops.algo.str.contains(",")], "Utility against the optimum, by hop limit"
    plot = Plot("algorithms", title, single, "hops", ["utility", "optimal", "ms"], "algo", "protocol", ("ms",))
    heuristics = overall[(overall.protocol == "mfpb-hostp") & (overall.algo != "exact")].dropna(subset="optimal")
    conclusion = "No case was feasible."
    if len(heuristics):
        least, most = (heuristics.iloc[place] for place in heuristics.optimal.argsort().iloc[[0, -1]])
        conclusion = (
            f"Of {most.feasible:,} feasible cases, the heuristics reach the proved optimum in from {least.optimal:.0%} "
            f"({least.algo}) to {most.optimal:.0%} ({most.algo})."
        )
    return Report(findings, [plot], conclusion)


def _claims(rows: pd.DataFrame) -> pd.DataFrame:
    found = []
    for protocol, pairs in CLAIMS.items():
        own = rows[rows.protocol == protocol]
        for (algo, rival), (hops, group) in product(pairs, list(own.groupby("hops"))):
            one, other = (group[group.algo == name].reset_index() for name in (algo, rival))
            better, worse = one.reached > other.reached + 1e-9, one.reached < other.reached - 1e-9
            both = better & other.utility.notna()
            row = {"algo": algo, "rival": rival, "hops": hops, "feasible": int(one.optimum.count())}
            row |= {"better": int(better.sum()), "worse": int(worse.sum()), "gain": _gain(one.reached, other.reached)}
            row["gain_where_better"] = _gain(one.reached[both], other.reached[both])
            found.append(row | {"time": one.ms.sum() / other.ms.sum()})
    return pd.DataFrame(found)


def _gain(one: "pd.Series[float]", other: "pd.Series[float]") -> float:
    return one.sum() / other.sum() - 1 if other.sum() else np.nan
