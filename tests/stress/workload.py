"""The data and the operations, made so that a torn read shows.

Queries list all eight paths through a ladder, and every append adds to each of its links, in both kinds. The ladder's
names are spread among the others', so each batch of a large append holds a part of it.
"""

from itertools import pairwise, product
from typing import NamedTuple

from tests.stress.model import KINDS, Write

NETWORK = "stress"
NAMES = [f"p{number:03}" for number in range(400)]
LAYERS = [["p000"], ["p050", "p350"], ["p100", "p300"], ["p150", "p390"], ["p399"]]
SOURCE, TARGET = LAYERS[0][0], LAYERS[-1][0]
ON_LADDER = {name for layer in LAYERS for name in layer}
LADDER = tuple(pair for layers in pairwise(LAYERS) for pair in product(*layers))

_OTHERS = [name for name in NAMES if name not in ON_LADDER]
_BULK = [(name, other) for index, name in enumerate(_OTHERS) for other in _OTHERS[index + 1 : index + 8]]
# LARGE has 2,728 pairs: two batches of a load or an append. Appended to SMALL, it adds links and participants too.
SMALL, LARGE = (tuple(sorted([*LADDER, *pairs])) for pairs in (_BULK[: len(_BULK) // 5], _BULK))

WRITES = ("replace", "large append", "append", "set", "delete")
READS = ("query", "save", "paths", "export", "info")


class Role(NamedTuple):
    name: str
    weights: dict
    """How often it does each operation."""
    write_ids: bool = True
    """Without them, a client cannot safely repeat a write after a kill, so it is not killed."""


_WRITER = {"replace": 1, "large append": 1, "append": 20, "set": 12, "delete": 8}
ROLES = [
    Role("writer 1", _WRITER),
    Role("writer 2", _WRITER),
    Role("appender", {"large append": 1, "append": 24}, write_ids=False),
    Role("reader 1", {"query": 12, "save": 1}),
    Role("reader 2", {"query": 4, "save": 1, "paths": 3, "export": 6, "info": 1}),
]


def draw_write(random, role, operation, serial, outages):
    write_id = f"{role.name} #{serial}"
    if operation in ("set", "delete"):
        kinds = random.choice([KINDS, KINDS, KINDS[:1], KINDS[1:]])
        return Write(write_id, operation, (random.choice(LADDER),), random.randint(1, 999), kinds)
    if operation == "replace":
        return Write(write_id, "replace", random.choice([SMALL, SMALL, LARGE]), random.randint(1, 999))
    # Appends without ids often have the same content, and each must still count. But not across an outage: if one
    # comes just as an append ends, trustgraph warns that it may take the next equal append for a repeat.
    count = random.randint(1, 999) if role.write_ids else 2 * outages + random.randint(1, 2)
    return Write(write_id, "append", LARGE if operation == "large append" else LADDER, count)
