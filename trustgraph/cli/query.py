"""query."""

from typing import Annotated

from typer import Exit, Option

from trustgraph import progress
from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, RowFormat, announce_network, query_options, report
from trustgraph.model.answer import HOP_COLUMNS
from trustgraph.model.query import Query
from trustgraph.render import answers
from trustgraph.render.caveats import say_warnings
from trustgraph.solvers.table import algorithm_for


def query(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    algo: given.Algo = Query.algo,
    max_hops: given.MaxHops = Query.max_hops,
    min_trust: given.MinTrust = None,
    min_intimacy: given.MinIntimacy = None,
    min_role: given.MinRole = None,
    weights: given.Weights = None,
    attenuation: given.Attenuation = None,
    indirect: given.Indirect = False,
    top: given.Top = None,
    disjoint: given.Disjoint = False,
    avoid: given.Avoid = None,
    operator: given.Operator = None,
    timeout: given.Timeout = Query.timeout,
    seed: given.Seed = None,
    simulations: given.Simulations = None,
    candidates: given.Candidates = None,
    save: Annotated[bool, Option("--save/--no-save", help="Whether to write the paths back to Neo4j.")] = True,
    plot: given.Plot = None,
    form: given.RowFormatOption = RowFormat.table,
) -> None:
    """Find the best trust path from one participant to another. It is the best case, not a verdict."""
    options = query_options(locals())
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
