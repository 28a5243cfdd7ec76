"""The Cypher statements that ship with trustgraph."""

from functools import cache

from trustgraph import locations
from trustgraph.model.network import LINK_VALUES
from trustgraph.model.times import EARLIEST, LATEST

# NaN stands for null, which collect would drop. A time that is no number in the range is unknown.
_COLLECTED = {name: f"coalesce(r.{name}, NaN)" for name in LINK_VALUES} | {
    "time": f"CASE WHEN {EARLIEST} <= r.time < {LATEST} THEN r.time ELSE NaN END"
}


@cache
def statement(name: str, *, in_view: bool = False, values: tuple[str, ...] = ()) -> str:
    """With its marked places filled in.

    ``in_view`` is for a network with topics, and adds the rules in ``view/``. ``values`` are those that a pull returns,
    each as a list with an entry for every link.
    """
    text = (locations.shipped("cypher") / f"{name}.cypher").read_text(encoding="utf-8")
    if "/* participants_find */" in text:
        text = text.replace("/* participants_find */", statement("participants_find"))
    if in_view:
        text = text.replace("/* link in view */", statement("view/link"))
        text = text.replace("/* role in view */ p.role", statement("view/role"))
    if len(values) == 1:
        # Neo4j reads r.trust faster than r[$name].
        text = text.replace("/* value of r */", f"r.{values[0]}")
    return text.replace("/* values of r */", ", ".join(f"collect({_COLLECTED[each]}) AS {each}" for each in values))
