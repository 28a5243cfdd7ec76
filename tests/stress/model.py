"""What the network should hold, in plain dicts and without trustgraph.

A network is ``{(source, target, kind): count}``, where the count is the link's positive experiences.
"""

import hashlib
from dataclasses import dataclass, field

KINDS = ("referral", "functional")


@dataclass(frozen=True)
class Write:
    id: str
    action: str
    """``replace``, ``append``, ``set`` or ``delete``."""
    pairs: tuple = field(repr=False, compare=False)
    count: int = 0
    kinds: tuple = KINDS


def apply(write, links):
    """The links after a write."""
    keys = [(*pair, kind) for pair in write.pairs for kind in write.kinds]
    match write.action:
        case "replace":
            return dict.fromkeys(keys, write.count)
        case "append":
            return links | {key: links.get(key, 0) + write.count for key in keys}
        case "set":
            return links | dict.fromkeys(keys, write.count)
        case "delete":
            return {key: count for key, count in links.items() if key not in keys}
    raise ValueError(write.action)


def paths(links, source, target):
    """All paths of referrals that end in a functional link, each a tuple of ``(key, count)``."""

    def extend(path, visited):
        for key, count in links.items():
            start, end, kind = key
            if start != visited[-1] or end in visited:
                continue
            if end == target and kind == "functional":
                yield (*path, (key, count))
            elif end != target and kind == "referral":
                yield from extend((*path, (key, count)), [*visited, end])

    return set(extend((), [source]))


def digest(links):
    """Stands for a whole network in the history, which would otherwise hold thousands of links for each export."""
    return hashlib.sha256(repr(sorted(links.items())).encode()).hexdigest()[:16]
