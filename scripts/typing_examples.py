"""What a type checker must accept and reject of the public API. It is never run.

In strict mode, mypy fails on an ignore comment that is not needed, so each one asserts an error.
"""

from collections.abc import Generator
from typing import assert_type

import networkx as nx

import trustgraph
from trustgraph import Database, Network


def accepted(network: Network, db: Database) -> None:
    assert_type(trustgraph.solve(network, 1, 2, max_hops=3, algo="max-trust", avoid=["C"]), trustgraph.Answer)
    assert_type(db.query("A", "M", weights=(2, 1, 1), save=False), trustgraph.Answer)
    assert_type(db.compare("A", "M", algo=["shortest"]), trustgraph.Comparison)
    assert_type(db.rank("A", metric="ask", top=3), trustgraph.Ranking)
    assert_type(db.batch([], workers=1, network="shop"), Generator[trustgraph.BatchRow])
    assert_type(trustgraph.batch(network, [], metric="ask"), Generator[trustgraph.VerdictRow])
    assert_type(trustgraph.batch(network, [], metric="certprop", budget=9), Generator[trustgraph.ScoreRow])
    assert_type(db.load("a.csv", dry_run=True, scale=(1, 5), column={"trust": 3}), trustgraph.Preview)


def rejected(network: Network, db: Database) -> None:
    trustgraph.solve(network, "A", "M", max_hosp=3)  # type: ignore[call-arg]
    trustgraph.solve(network, "A", "M", max_hops=[3])  # type: ignore[arg-type]
    trustgraph.solve(network, "A", "M", algo="exakt")  # type: ignore[arg-type]
    trustgraph.infer(network, "A", "M", min_trust=0.5)  # type: ignore[call-arg]
    trustgraph.batch(network, [], max_hosp=3)  # type: ignore[call-overload]
    trustgraph.evaluate(network, "accuracy", seeds="5")  # type: ignore[arg-type]
    trustgraph.slove(network, "A", "M")  # type: ignore[attr-defined]
    Network.from_networkx(nx.DiGraph(), sheet="links")  # type: ignore[call-arg]
    db.query("A", "M", max_hosp=3)  # type: ignore[call-arg]
    db.query("A", "M", max_hops=[3])  # type: ignore[arg-type]
    db.set_link("A", "M", trust="high")  # type: ignore[arg-type]
    db.load("a.csv", replase=True)  # type: ignore[call-overload]
