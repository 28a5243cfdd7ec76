"""The Cypher statements that ship with trustgraph."""

from functools import cache

from trustgraph import locations


@cache
def statement(name: str, *, in_view: bool = False) -> str:
    """``in_view`` is for a network with topics. It fills the marked places with the rules in ``view/``."""
    text = (locations.shipped("cypher") / f"{name}.cypher").read_text(encoding="utf-8")
    if in_view:
        text = text.replace("/* link in view */", statement("view/link"))
        text = text.replace("/* role in view */ p.role", statement("view/role"))
    return text
