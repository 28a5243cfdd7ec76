"""What each client must do before a run ends: a list of ``(operation, fault or None)``.

Operations without a fault come first, since their length decides where later faults are aimed.
"""

from tests.stress.faults import CLIENT_KILLS, CUTS, OUTAGE, SERVER_KILL
from tests.stress.workload import READS, ROLES, WRITES


def short(random):
    """Every operation and every fault but an outage, at least once."""
    cut_before, cut_after, cut_at_random = CUTS
    kill_before, kill_after, kill_at_random = CLIENT_KILLS

    def shuffled(*steps):
        return random.sample(steps, len(steps))

    def calm(*operations):
        return [(operation, None) for operation in operations]

    return {
        "writer 1": [
            *shuffled(("set", cut_after), ("delete", cut_after), ("append", cut_after), ("append", cut_before)),
            *shuffled(("replace", random.choice(CUTS)), ("large append", random.choice(CUTS))),
            # Last, because Neo4j is slow for a while after a start.
            ("append", SERVER_KILL),
        ],
        "writer 2": [*calm("set", "delete"), *shuffled(("append", kill_after), ("large append", kill_before))],
        "appender": [*calm("append", "large append"), *shuffled(*(("append", cut) for cut in CUTS * 2))],
        "reader 1": [*calm("query", "save"), *shuffled(("query", kill_at_random), *(("save", cut) for cut in CUTS))],
        "reader 2": [*calm(*READS), *shuffled(*((read, cut_at_random) for read in READS)), *calm(*READS * 2)],
    }


def thorough(random):
    """Every cut and kill of a client in every operation, and some outages and kills of Neo4j."""
    faults = {}
    for role in ROLES:
        faults[role.name] = [
            (operation, kind)
            for operation in role.weights
            for kind in (CUTS + CLIENT_KILLS if role.write_ids else CUTS)
            if kind.moment == "random" or operation in (*WRITES, "save")
        ]
    faults["writer 1"] += [(random.choice(WRITES), SERVER_KILL), (random.choice(WRITES), OUTAGE)]
    faults["appender"] += [(random.choice(["append", "large append"]), kind) for kind in (SERVER_KILL, OUTAGE)]
    for steps in faults.values():
        random.shuffle(steps)
    return {role.name: [(operation, None) for operation in role.weights] + faults[role.name] for role in ROLES}
