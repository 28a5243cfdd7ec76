"""evaluate."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import trustgraph
from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Format, FormatOption, Scheduler, report
from trustgraph.evaluation.table import EXPERIMENTS, Settings, request
from trustgraph.render.evaluations import show_evaluation

_SAMPLES = ", ".join(f"{each.sample[0]:,} for {each.name}" for each in EXPERIMENTS.values())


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
    quick: Annotated[bool, Option("--quick", help="A small sample, to see that it works.")] = False,
    seed: Annotated[int | None, Option(metavar="N", help="The (first) seed; 0 unless given.")] = None,
    sample: Annotated[
        int | None, Option(metavar="N", help=f"How many pairs or links. Unless given: {_SAMPLES}, in each fold.")
    ] = None,
    seeds: Annotated[
        int | None, Option(metavar="N", help=f"For accuracy: how many seeds; {Settings.seeds} unless given.")
    ] = None,
    hold_out: Annotated[
        float | None,
        Option(
            metavar="SHARE",
            help=f"For accuracy and forward: the share of links tested; {Settings.hold_out} unless given.",
        ),
    ] = None,
    every: Annotated[
        int | None,
        Option(metavar="N", help=f"For forward: renew the network every N ratings; {Settings.every} unless given."),
    ] = None,
    folds: Annotated[
        int | None, Option(metavar="N", help="For accuracy: how many such shares each seed tests.")
    ] = None,
    balanced: Annotated[
        bool, Option("--balanced", help="For accuracy: test as many negative links as positive.")
    ] = False,
    common: Annotated[
        int | None, Option(metavar="N", help="For accuracy: test only links with N common neighbours.")
    ] = None,
    metric: Annotated[
        list[str] | None, Option(metavar="NAME", help="For accuracy, forward and fakes: only this metric. Repeatable.")
    ] = None,
    shuffle: Annotated[
        bool, Option("--shuffle", help="For accuracy: shuffle the ratings, which nothing should then foretell.")
    ] = False,
    scheduler: Scheduler = None,
    form: FormatOption = Format.table,
) -> None:
    """Run a paper's experiment, or test the metrics and `ask` on a network. A stopped run goes on where it was."""
    options = {
        name: value
        for name, value in locals().items()
        if name not in ("experiment", "network", "out", "scheduler", "form")
    }
    chosen, _ = request(experiment, options)
    with startup.connect() as db, progress.task("Pulling the network"):
        papers = [info.network for info in db.networks() if info.network == chosen.data_set]
        networks = [db.network(name) for name in dict.fromkeys(network or papers)] or [db.network()]
    try:
        found = trustgraph.evaluate(networks, experiment, out=out, scheduler=scheduler, **options)
    except KeyboardInterrupt:
        progress.say("Interrupted. The same command goes on from here.")
        raise
    report(form, found.to_dict(), lambda: show_evaluation(found))
