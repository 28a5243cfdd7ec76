"""query."""

from typing import Any

from typer import Exit

from trustgraph import progress
from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, RowFormat, announce_network, report, with_options
from trustgraph.model.answer import HOP_COLUMNS
from trustgraph.model.query import Query
from trustgraph.render import answers
from trustgraph.render.caveats import say_warnings
from trustgraph.service.options import QUERY
from trustgraph.solvers.registry import algorithm_for


@with_options(QUERY)
def query(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    *,
    save: given.Save = True,
    plot: given.Plot = None,
    form: given.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Find the best trust path from one participant to another. It is the best case, not a verdict."""
    # A slip in the options should not have to wait for Neo4j to start.
    algorithm = algorithm_for(Query.of(source, target, **options))
    given.check_plot(plot)
    with startup.connect(startup.solver(algorithm.name)) as db:
        answer = db.query(source, target, network=network, save=save, **options)
        announce_network(answer.network, network, form)
        saved_as = answer.paths[0].saved_as if answer.paths else None

        def show() -> None:
            answers.show_answer(answer, saved_as and db.browser_link(saved_as, whole_answer=len(answer.paths) > 1))

        report(form, answer.to_dict(), show, HOP_COLUMNS, answer.hop_rows())
    given.write_plot(answer, plot)
    if form == "csv":
        if not answer.paths:
            progress.say(answers.sentence(answer))
        say_warnings(answer.warnings)
    if not answer.paths:
        raise Exit(NO_ANSWER)
