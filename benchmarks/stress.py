"""Loads, edits and reads at once, under cut connections and killed processes, checked against a model.

Runs the harness of tests/stress on a private Neo4j in a temporary folder. Each round has the next seed, and none is
begun after the given time or a violation.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any

from trustgraph.localdb import PrivateServer

# By name, because the tests have no annotations, and mypy would follow an import into them.
harness, plans, support = map(import_module, ["tests.stress.run", "tests.stress.plans", "tests.support"])

SHOWN = 20


def report(histories: list[Any], violations: list[Any]) -> None:
    calls = [(call, bool(history.faults_during(call))) for history in histories for call in history.calls]
    print(f"\n| Operation | Returned | Failed | Longest wait | Longest wait in a fault |\n{'|---' * 5}|")
    groups = {name: {name} for name in sorted({call.operation for call, _ in calls})}
    groups["any read"] = {call.operation for call, _ in calls if not call.write}
    groups["any write"] = {call.operation for call, _ in calls if call.write}
    for name, operations in groups.items():
        chosen = [(call, hit) for call, hit in calls if call.operation in operations]
        failed = sum(call.failed for call, _ in chosen)
        calm, disturbed = (
            max((call.ended - call.began for call, hit in chosen if hit == wanted), default=0)
            for wanted in (False, True)
        )
        print(f"| {name} | {len(chosen) - failed:,} | {failed:,} | {calm:.2f} s | {disturbed:.2f} s |")
    tally("Fault", Counter(fault.kind for history in histories for fault in history.faults))
    tally("Violation", Counter(kind for kind, _ in violations) or Counter(any=0))
    for kind, detail in violations[:SHOWN]:
        print(f"\n{kind}: {detail}")


def tally(heading: str, counts: Counter[str]) -> None:
    print(f"\n| {heading} | Count |\n|---|---|")
    for name, times in sorted(counts.items()):
        print(f"| {name} | {times:,} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the first round (default: %(default)s)")
    parser.add_argument("--seconds", type=float, default=600, help="to begin rounds for (default: %(default)s)")
    arguments = parser.parse_args()
    histories, started = [], time.monotonic()
    with tempfile.TemporaryDirectory(prefix="trustgraph-stress-") as folder:
        server = PrivateServer(Path(folder))
        try:
            for seed in count(arguments.seed):
                history, violations = harness.run(server, Path(folder), seed, plans.thorough)
                histories.append(history)
                elapsed = time.monotonic() - started
                print(f"Seed {seed}: {len(violations)} violations, after {elapsed:.0f} s", flush=True)
                if violations or elapsed >= arguments.seconds:
                    break
        finally:
            support.kill_server(server)
    report(histories, violations)
    sys.exit(1 if violations else 0)


if __name__ == "__main__":
    main()
