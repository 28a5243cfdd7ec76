"""Save results. Where the database is read-only, the result is given all the same, with a warning."""

import time
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from trustgraph import progress
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import Assessment
from trustgraph.model.batch import BatchRow
from trustgraph.model.caveats import Caveat
from trustgraph.model.explanation import Explanation
from trustgraph.model.records import NetworkInfo
from trustgraph.store.connection import Connection, Transaction
from trustgraph.store.errors import ReadOnlyError
from trustgraph.store.saved import write

Result = TypeVar("Result", Answer, Assessment, Explanation)

_PATHS_A_TRANSACTION = 500
_NOT_SAVED = Caveat("not_saved", "This was not saved: the database is read-only, or this user may not write to it.")


def save(connection: Connection, info: NetworkInfo, found: Result) -> Result:
    def write_it(transaction: Transaction) -> Result:
        if isinstance(found, Answer):
            return write.save(transaction, info, [found])[0]
        if isinstance(found, Explanation):
            return write.save_explanation(transaction, info, found)
        return write.save_verdict(transaction, info, found)

    try:
        return connection.write(write_it)
    except ReadOnlyError:
        return _not_saved(found)


def rows(connection: Connection, info: NetworkInfo, answered: Generator[BatchRow]) -> Generator[BatchRow]:
    """Pass rows on once their paths are saved, many to a transaction."""
    with closing(answered):
        for group in _groups(answered):
            try:
                yield from _saved_rows(connection, info, group)
            except ReadOnlyError as error:
                progress.say(f"The paths are not saved. {error}")
                for row in chain(group, answered):
                    yield replace(row, answer=_not_saved(row.answer)) if row.answer and row.answer.paths else row
                return


def _groups(answered: Generator[BatchRow]) -> Generator[list[BatchRow]]:
    waiting: list[BatchRow] = []
    paths, since = 0, time.monotonic()
    for row in answered:
        waiting.append(row)
        paths += len(row.answer.paths) if row.answer else 0
        if paths >= _PATHS_A_TRANSACTION or time.monotonic() - since > 1:
            yield waiting
            waiting, paths, since = [], 0, time.monotonic()
    yield waiting


def _saved_rows(connection: Connection, info: NetworkInfo, group: list[BatchRow]) -> list[BatchRow]:
    found = [row.answer for row in group if row.answer]
    answers = iter(connection.write(lambda transaction: write.save(transaction, info, found)))
    return [replace(row, answer=next(answers)) if row.answer else row for row in group]


def _not_saved(found: Result) -> Result:
    return replace(found, warnings=[*found.warnings, _NOT_SAVED])
