"""The steps that each client must take before a run ends.

Steps without a fault come first, since their length decides where later faults are aimed.
"""

from typing import NamedTuple

from tests.stress.faults import CLIENT_KILLS, CUTS, OUTAGE, SERVER_KILL, Kind
from tests.stress.workload import READS, ROLES, WRITES


class Step(NamedTuple):
    operation: str
    fault: Kind | None = None
    position: float | None = None
    """Of the fault in the call, from 0 to 1. None draws it."""


def short(random):
    """Every operation and every fault but an outage, at least once."""
    cut_before, cut_after, cut_at_random = CUTS
    kill_before, kill_after, kill_at_random = CLIENT_KILLS
    # An append commits up to four times, and only one of those commits can double it.
    every_commit = [Step("append", cut_after, position) for position in (0.1, 0.4, 0.6, 0.9)]

    def shuffled(*steps):
        return random.sample(steps, len(steps))

    return {
        "writer 1": [
            *map(Step, ["set", "delete"]),
            *shuffled(Step("set", cut_before), Step("delete", cut_after, 0.5), Step("append", cut_at_random)),
            *shuffled(Step("replace", random.choice(CUTS)), Step("large append", random.choice(CUTS))),
            # Last, because Neo4j is slow for a while after a start.
            Step("append", SERVER_KILL),
        ],
        "writer 2": [Step("append"), Step("append", kill_after, 0.5), Step("large append", kill_before)],
        "appender": [*map(Step, ["append", "large append"]), *shuffled(*every_commit, Step("append", cut_before))],
        "reader 1": [
            *map(Step, ["query", "save"]),
            *shuffled(Step("query", kill_at_random), *(Step("save", cut) for cut in CUTS)),
        ],
        "reader 2": [*map(Step, READS), *shuffled(*(Step(read, cut_at_random) for read in READS)), *map(Step, READS)],
    }


def thorough(random):
    """Every cut and kill of a client in every operation, and some outages and kills of Neo4j."""

    def all_faults(operations, kinds):
        steps = [Step(operation, kind) for operation in operations for kind in kinds]
        return [step for step in steps if step.fault.moment == "random" or step.operation in (*WRITES, "save")]

    def shuffled(steps):
        return random.sample(steps, len(steps))

    def long_faults(operations):
        return [Step(random.choice(operations), kind) for kind in (SERVER_KILL, OUTAGE)]

    appends = ["append", "large append"]
    writing = shuffled(all_faults(WRITES, CUTS + CLIENT_KILLS) + long_faults(WRITES))
    faults = {
        "writer 1": writing[::2],
        "writer 2": writing[1::2],
        "appender": shuffled(all_faults(appends, CUTS) * 2 + long_faults(appends)),
        "reader 1": shuffled(all_faults(["query", "save"], CUTS + CLIENT_KILLS)),
        "reader 2": shuffled(all_faults(READS, CUTS) * 2 + all_faults(["paths", "export", "info"], CLIENT_KILLS)),
    }
    return {role.name: [*map(Step, role.weights), *faults[role.name]] for role in ROLES}
