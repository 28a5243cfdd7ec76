"""Run an experiment. Each finished step goes into a journal, so that a run that was stopped goes on where it was."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Unpack

import pandas as pd
from filelock import FileLock, Timeout

from trustgraph import progress
from trustgraph.errors import InputError
from trustgraph.evaluation import files
from trustgraph.evaluation.common import Report, Rows, Task
from trustgraph.evaluation.registry import EVALUATE, request
from trustgraph.keywords import EvaluateKeywords, ExperimentName
from trustgraph.model.evaluation import Evaluation
from trustgraph.model.network import Network
from trustgraph.model.options import show_keywords


@show_keywords(EVALUATE)
def evaluate(
    network: Network | Sequence[Network],
    experiment: ExperimentName,
    *,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    **options: Unpack[EvaluateKeywords],
) -> Evaluation:
    """Run an experiment, and write its tables and plots to the folder ``out``."""
    chosen, settings = request(experiment, options)
    networks = [network] if isinstance(network, Network) else list(network)
    if not all(isinstance(each, Network) for each in networks):
        raise TypeError("This takes a Network, and then the experiment's name.")
    # An experiment changes a network's own links, which its topics would not follow.
    networks = [replace(each, topics=(), layers={}) if each.topics else each for each in networks]
    if len(networks) != 1 and not (networks and chosen.several):
        raise InputError(f"{chosen.name} takes one --network.")
    names, module = [each.name for each in networks], import_module(chosen.module)
    folder = Path(out or f"{chosen.name}-{re.sub(r'[^A-Za-z0-9_.-]+', '_', names[-1])}").expanduser()
    identity = [
        _code(),
        chosen.name,
        settings.of(chosen),
        [[each.name, each.fingerprint(), each.provenance.attributes] for each in networks],
    ]
    journal = folder / f".journal-{hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:12]}.jsonl"
    tasks = [task for each in networks for task in module.tasks(each, settings)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=0):
            rows = pd.DataFrame(_rows(tasks, journal, scheduler, f"Running {chosen.name} on {', '.join(names)}"))
            report: Report = module.report(rows, settings)
            written = files.write(folder, f"{chosen.name} on {', '.join(names)}", settings.of(chosen), rows, report)
    except Timeout:
        raise InputError(f"Another experiment is writing to {folder}. Choose another --out.") from None
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    return Evaluation(chosen.name, names, settings.of(chosen), report.findings, report.conclusion, report.best, written)


def _code() -> str:
    """A digest of trustgraph's source. Steps that other code has done are not gone on with."""
    digest = hashlib.sha256()
    for file in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()


def _rows(tasks: list[Task], journal: Path, scheduler: str | None, description: str) -> Rows:
    done, size = _finished(journal)
    if done:
        progress.say(f"{len(done):,} of {len(tasks):,} steps are done already. To start afresh, delete {journal}.")
    with (
        journal.open("ab") as file,
        progress.task(description, len(tasks)) as advance,
        progress.quiet(),
        ExitStack() as stack,
    ):
        file.truncate(size)
        advance(len(done))
        step, waiting = partial(_step, tasks), iter(range(len(done), len(tasks)))
        lines: Iterator[str] = map(step, waiting)
        if scheduler is not None:
            from trustgraph.service import cluster

            lines = stack.enter_context(closing(cluster.in_order(scheduler, step, waiting, 1)))
        for line in lines:
            file.write(line.encode() + b"\n")
            file.flush()
            done.append(json.loads(line))
            advance(1)
    return [row for rows in done for row in rows]


def _step(tasks: list[Task], place: int) -> str:
    return json.dumps(tasks[place](), default=lambda number: number.item())


def _finished(journal: Path) -> tuple[list[Rows], int]:
    """The steps on the journal's whole lines, and how many bytes those are."""
    done, size = [], 0
    for line in journal.read_bytes().split(b"\n")[:-1] if journal.exists() else ():
        try:
            done.append(json.loads(line))
        except ValueError:
            break
        size += len(line) + 1
    return done, size
