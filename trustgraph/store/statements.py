"""The Cypher statements that ship with trustgraph."""

from functools import cache

from trustgraph import locations


@cache
def statement(name: str) -> str:
    return (locations.shipped("cypher") / f"{name}.cypher").read_text(encoding="utf-8")
