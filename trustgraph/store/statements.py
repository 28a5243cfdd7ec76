"""The Cypher statements that ship with trustgraph."""

from functools import cache

from trustgraph import places


@cache
def statement(name: str) -> str:
    return (places.shipped("cypher") / f"{name}.cypher").read_text(encoding="utf-8")
