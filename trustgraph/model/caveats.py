"""Warnings: what a path or a score does not show by itself. docs/questions.md explains each kind."""

from dataclasses import dataclass
from typing import Any

from trustgraph.model.network import Link, Network
from trustgraph.model.scale import Scale


@dataclass(frozen=True)
class Caveat:
    """One of a result's ``warnings``."""

    kind: str
    """``own_distrust``, ``through_distrusted``, ``negative_ratings`` or ``one_link``."""
    text: str
    names: tuple[str, ...] = ()
    """The distrusted intermediaries, or the two ends of the one link."""

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "text": self.text, "names": list(self.names)}


def scale_of(network: Network) -> Scale:
    return network.cached("scale", lambda: Scale.of(network.provenance))


def negative_ratings(network: Network, target: int) -> Caveat | None:
    """How many of the target's ratings are negative, and how bad. No number of positive ones silences it."""
    positive, negative = network.ratings(target)
    if not negative:
        return None
    links, incoming = network.functional, network.incoming("functional")
    rows = incoming.row[incoming.span(target)]
    rows = rows[links.sign[rows] < 0]
    trust = links.trust[rows].tolist()
    lowest = min(trust)
    worst = network.link(links.source.item(rows[trust.index(lowest)]), target, "functional")
    assert worst is not None

    name, total, times = network.names[target], positive + negative, trust.count(lowest)
    if total == 1:
        how_many = f"The only rating of {name} is negative"
    else:
        how_many = f"{negative:,} of the {total:,} ratings of {name} {'is' if negative == 1 else 'are'} negative"
    if negative == 1:
        wording = "{}"
    elif times == negative:
        wording = "each {}"
    else:
        wording = "the worst is {}" if times == 1 else f"the worst is {{}}, given {times:,} times"
    return Caveat("negative_ratings", f"{how_many}{_in_brackets(scale_of(network), worst, wording)}.")


def _in_brackets(scale: Scale, link: Link, wording: str = "{}") -> str:
    """A link's value, to end a sentence. A bare sign would add nothing."""
    if scale.form == "signs":
        return ""
    value = f"trust {scale.text(link)}" if scale.form == "trust" else scale.text(link)
    return f" ({wording.format(value)})"
