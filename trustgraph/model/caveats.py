"""Warnings: what a path or a score does not show by itself. docs/questions.md explains each kind."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from trustgraph.model.derivations import is_keyring, is_unchecked
from trustgraph.model.network import KINDS, Link, Network
from trustgraph.model.scale import Scale
from trustgraph.model.shapes import Serializable, json_keys

Distrusted = Mapping[str, Link]
"""Whom a source distrusts, by name, each with the negative link: the functional one, where there are both."""

CaveatKind = Literal[
    "own_distrust",
    "through_distrusted",
    "negative_ratings",
    "one_link",
    "low_ratings",
    "not_saved",
    "quarrel",
    "harsh_asker",
    "gateway",
    "little_evidence",
    "not_calibrated",
    "topics_combined",
    "unchecked",
    "keyring",
]

_NAMES_SHOWN = 3
_MARK = "\0"


def mention(name: str) -> str:
    """Marks a name in the text of a `Caveat`, so that it can be shown with its label."""
    return _MARK + name.replace(_MARK, "\N{REPLACEMENT CHARACTER}") + _MARK


@json_keys("kind text names")
@dataclass(frozen=True)
class Caveat(Serializable):
    """One of a result's ``warnings``."""

    kind: CaveatKind
    text: str
    names: tuple[str, ...] = ()
    """The distrusted intermediaries, the two ends of the one link, or the gateway."""
    _parts: tuple[str, ...] = field(default=(), init=False, repr=False, compare=False)
    """The text, in which every second part is a name."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "_parts", tuple(self.text.split(_MARK)))
        object.__setattr__(self, "text", "".join(self._parts))

    def renamed(self, rename: Callable[[str], str]) -> "Caveat":
        text = "".join(rename(part) if place % 2 else part for place, part in enumerate(self._parts))
        return Caveat(self.kind, text or self.text, tuple(map(rename, self.names)))


TOPICS_COMBINED = Caveat(
    "topics_combined",
    "No topic was chosen, so all were combined: of each pair's statements, the least trusting counts.",
)
UNCHECKED = Caveat("unchecked", "The network's signatures were not checked, so any link may be forged.")
ONLY_CERTIFIED = Caveat(
    "keyring",
    "A rating here is a certification of the key, under any of its user IDs. It does not say that the owner is honest "
    "or certifies carefully, and a keyring has no bad ratings.",
)
_NO_TARGET = Caveat("keyring", "A key cannot be a target if it has expired, or has no valid certification.")


def about_network(network: Network) -> list[Caveat]:
    """What holds for every answer."""
    applies = {UNCHECKED: is_unchecked(network.provenance), TOPICS_COMBINED: bool(network.topics)}
    return [each for each in applies if applies[each]]


def in_one_cell(warnings: Sequence[Caveat]) -> str | None:
    return " ".join(each.text for each in warnings) or None


class WarningWriter:
    """Words the warnings for one source.

    A part of a network may lack the source's negative links. Then they must be given, as ``distrusted``.
    """

    def __init__(self, network: Network, source: int, distrusted: Distrusted | None = None) -> None:
        self._network, self._source = network, mention(network.names[source])
        self.distrusted = _distrusted_by(network, source) if distrusted is None else distrusted
        self.scale, self._always = scale_of(network), network.cached("caveats", lambda: about_network(network))
        self._is_keyring = network.cached("is_keyring", lambda: is_keyring(network.provenance))

    def about_target(self, target: int) -> list[Caveat]:
        """What holds whether or not there is a path."""
        network = self._network
        found = [self._own_distrust(network.names[target]), negative_ratings(network, target)]
        if self._is_keyring and not sum(network.ratings(target)):
            found.append(_NO_TARGET)
        return [*filter(None, found), *self._always]

    def about_paths(self, paths: Sequence[Sequence[int]]) -> list[Caveat]:
        """Each path is its participants, from source to target."""
        if not self.distrusted:
            return []
        name_of = self._network.names
        met = [[name_of[node] for node in path[1:-1] if name_of[node] in self.distrusted] for path in paths]
        if not (count := sum(map(bool, met))):
            return []
        verb = "runs" if count == 1 else "run"
        subject = "The path" if len(paths) == 1 else f"{count:,} of the {len(paths):,} paths"
        return [self.through(f"{subject} {verb}", (name for names in met for name in names))]

    def weight_through(self, names: Iterable[str], share: float) -> Caveat:
        return self.through(f"{percent(share)} of the weight comes from or", names)

    def through(self, opening: str, distrusted: Iterable[str]) -> Caveat:
        """``opening`` is the sentence up to the word "through". The most distrusted are named first."""
        names = sorted(set(distrusted), key=lambda name: (self.distrusted[name].trust, name))
        shown = list(map(mention, names))
        if len(names) > _NAMES_SHOWN + 1:
            shown[_NAMES_SHOWN:] = [f"{len(names) - _NAMES_SHOWN:,} others"]
        whom = f"{', '.join(shown[:-1])} and {shown[-1]}" if names[1:] else shown[0]
        value = _in_brackets(self.scale, self.distrusted[names[0]], "the worst is {}" if names[1:] else "{}")
        text = f"{opening} through {whom}, whom {self._source} distrusts{value}."
        return Caveat("through_distrusted", text, tuple(names))

    def one_link(self, link: Link, share: float, witnesses: int) -> Caveat:
        text = (
            f"{percent(share)} of the weight, from {witnesses:,} witnesses, passes one link: "
            f"from {mention(link.source)} to {mention(link.target)}{_in_brackets(self.scale, link)}. "
            f"They all depend on {mention(link.target)}."
        )
        return Caveat("one_link", text, (link.source, link.target))

    def _own_distrust(self, target: str) -> Caveat | None:
        if (link := self.distrusted.get(target)) is None:
            return None
        if link.kind == "functional":
            said = f"{self._source}'s own rating of {mention(target)} is negative"
        else:
            said = f"{self._source} distrusts the advice of {mention(target)}"
        return Caveat("own_distrust", f"{said}{_in_brackets(self.scale, link)}.")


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

    name, total, times = mention(network.names[target]), positive + negative, trust.count(lowest)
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


def by_target(negative: Iterable[Link]) -> Distrusted:
    """From one source's negative links."""
    return {link.target: link for link in sorted(negative, key=lambda link: link.kind == "functional")}


def _distrusted_by(network: Network, source: int) -> Distrusted:
    found: list[Link | None] = []
    for kind in KINDS[1:] if network.referral is network.functional else KINDS:
        links, span = network.links(kind), network.outgoing(kind).span(source)
        found += [network.link(source, node, kind) for node in links.target[span][links.sign[span] < 0].tolist()]
    return by_target(filter(None, found))


def percent(share: float) -> str:
    # Rounded twice, so that the order of a sum cannot tip the last digit.
    share = round(share, 9)
    return "Under 1%" if share < 0.01 else "Over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _in_brackets(scale: Scale, link: Link, wording: str = "{}") -> str:
    """A link's value, to end a sentence. A bare sign would add nothing."""
    if scale.form == "signs":
        return ""
    # Bare counts could be taken for a tally of the ratings.
    value = {"trust": "trust {}", "counts": 'a rating of "{}"'}.get(scale.form, "{}").format(scale.text(link))
    return f" ({wording.format(value)})"
