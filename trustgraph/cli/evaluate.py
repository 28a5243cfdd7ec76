"""evaluate."""

from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, Option

import trustgraph
from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Format, FormatOption, report, with_options
from trustgraph.evaluation.registry import EVALUATE, EXPERIMENTS, request
from trustgraph.keywords import ExperimentName
from trustgraph.render.evaluations import show_evaluation
from trustgraph.service.options import BATCH


@with_options(EVALUATE)
def evaluate(
    experiment: Annotated[str, Argument(metavar="NAME", help=f"One of {', '.join(EXPERIMENTS)}.")],
    network: Annotated[
        list[str] | None,
        Option(
            metavar="NAME", help="By default the paper's, if it is loaded, or else the latest. subgraph takes several."
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FOLDER", help="For tables and plots; NAME-NETWORK unless given.")
    ] = None,
    *,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help=BATCH["scheduler"].help)] = None,
    form: FormatOption = Format.table,
    **options: Any,
) -> None:
    """Run a paper's experiment, or test the metrics and `ask` on a network. A stopped run goes on where it was."""
    chosen, _ = request(experiment, options)
    with startup.connect() as db, progress.task("Pulling the network"):
        papers = [info.network for info in db.networks() if info.network == chosen.data_set]
        networks = [db.network(name) for name in dict.fromkeys(network or papers)] or [db.network()]
    try:
        found = trustgraph.evaluate(
            networks, cast(ExperimentName, chosen.name), out=out, scheduler=scheduler, **options
        )
    except KeyboardInterrupt:
        progress.say("Interrupted. The same command goes on from here.")
        raise
    report(form, found.to_dict(), lambda: show_evaluation(found))
