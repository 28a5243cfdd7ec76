"""Take one client through its plan."""

import time
from contextlib import nullcontext
from itertools import count
from random import Random

from tests.stress.faults import CLIENT_KILLS, OUTAGE
from tests.stress.workload import WRITES, draw_write

_TRIES = 40


class Driver:
    def __init__(self, client, injector, seed, outage):
        """The lock ``outage`` keeps replaces out of an outage: one would wipe the evidence of a doubled write."""
        self.client, self.done = client, False
        self._injector, self._outage = injector, outage
        self._random, self._serials = Random(f"{seed} {client.name}"), count(1)

    def work(self, steps, everyone_done):
        """Keep working after the plan too, so that no client finishes only because the others have stopped."""
        for operation, kind, position in steps:
            with self._outage if kind == OUTAGE or operation == "replace" else nullcontext():
                happened = any(self.step(operation, kind, position) or not kind for _ in range(_TRIES))
            assert happened, f"could not {kind} in {operation}"
            self._any_step()
        self.done = True
        while not everyone_done():
            self._any_step()

    def step(self, operation, kind=None, position=None):
        """Do an operation, and repeat it until it returns. Says whether the fault happened.

        Some calls of a killed client are not repeated, and some acknowledged writes are.
        """
        random, role = self._random, self.client.role
        write = (
            draw_write(random, role, operation, next(self._serials), self._injector.outages)
            if operation in WRITES
            else None
        )
        abandon, repeat = position is None and random.random() < 0.3, random.random() < 0.1
        position = random.random() if position is None else position
        time.sleep(random.uniform(0, 0.1 if write else 0.02))
        call, struck = self._injector.call(self.client, operation, write, kind, position)
        if call.failed and kind in CLIENT_KILLS and abandon:
            return struck
        while call.failed and call.result.error in ("DatabaseError", "killed"):
            time.sleep(0.2)
            call = self.client.call(operation, write)
        if repeat and write and role.write_ids and operation != "replace":
            self.client.call(operation, write)
        return struck

    def _any_step(self):
        weights = self.client.role.weights
        [operation] = self._random.choices(list(weights), list(weights.values()))
        if not (operation == "replace" and self._outage.locked()):
            self.step(operation)
