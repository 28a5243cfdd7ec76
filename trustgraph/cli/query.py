"""query and demo."""

from typing import Annotated, Any

from typer import Argument, Exit, Option

import trustgraph
from trustgraph import progress
from trustgraph.cli.options import Format, FormatOption, NetworkOption, RowFormat, RowFormatOption, report
from trustgraph.errors import InputError
from trustgraph.model.answer import HOP_COLUMNS
from trustgraph.model.opinion import OPERATORS
from trustgraph.model.query import MAX_HOPS, Query
from trustgraph.render import answers, output
from trustgraph.solvers.table import ALGORITHMS, algorithm_for

NO_ANSWER = 1

_ALGORITHMS = "; ".join(f"{each.name} ({each.aim})" for each in ALGORITHMS.values())


def query(
    source: Annotated[str, Argument(help="Who is asking.")],
    target: Annotated[str, Argument(help="Whom they are asking about.")],
    network: NetworkOption = None,
    algo: Annotated[str, Option(metavar="NAME", help=f"{_ALGORITHMS}.")] = Query.algo,
    max_hops: Annotated[int, Option(metavar="N", help=f"The most links on a path, up to {MAX_HOPS}.")] = Query.max_hops,
    min_trust: Annotated[float | None, Option(metavar="X", help="The least trust of the whole path, 0 to 1.")] = None,
    min_intimacy: Annotated[float | None, Option(metavar="X", help="The least closeness of the whole path.")] = None,
    min_role: Annotated[
        float | None, Option(metavar="X", help="The least mean expertise of its intermediaries.")
    ] = None,
    weights: Annotated[
        str | None,
        Option(metavar="T,R,ROLE", help="How much trust, closeness and expertise count; 0.5,0.25,0.25 unless given."),
    ] = None,
    attenuation: Annotated[
        float | None, Option(metavar="A", help="Divide closeness by the hops to this power.")
    ] = None,
    indirect: Annotated[bool, Option("--indirect", help="Leave out the source's own rating of the target.")] = False,
    operator: Annotated[
        str | None, Option(metavar="NAME", help=f"How opinions pass along the path: {', '.join(OPERATORS)}.")
    ] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="How long the solver may search.")] = Query.timeout,
    save: Annotated[bool, Option("--save/--no-save", help="Whether to write the path back to Neo4j.")] = True,
    form: RowFormatOption = RowFormat.table,
) -> None:
    """Find the best trust path from one participant to another."""
    options = {
        "algo": algo,
        "max_hops": max_hops,
        "min_trust": min_trust,
        "min_intimacy": min_intimacy,
        "min_role": min_role,
        "weights": weights,
        "attenuation": attenuation,
        "indirect": indirect,
        "operator": operator,
        "timeout": timeout,
    }
    # A slip in the options should not have to wait for Neo4j to start.
    algorithm_for(Query.of(source, target, **options))
    with trustgraph.connect() as db:
        _answer(db, source, target, form, network=network, save=save, **options)


def _answer(db: "trustgraph.Database", source: str, target: str, form: Format | RowFormat, **options: Any) -> None:
    answer = db.query(source, target, **options)
    if options["network"] is None and form != "table":
        progress.say(f"Using network {answer.network}.")
    saved_as = answer.paths[0].saved_as if answer.paths else None
    report(
        form,
        answer.to_dict(),
        lambda: answers.show_answer(answer, db.browser_link(saved_as) if saved_as else None),
        HOP_COLUMNS,
        answer.hop_rows(),
    )
    if not answer.paths:
        raise Exit(NO_ANSWER)


def demo(
    network: Annotated[str, Option(metavar="NAME", help="What to call the example network.")] = "example",
    form: FormatOption = Format.table,
) -> None:
    """Load the example, ask whether A can trust M, and save the path."""
    with trustgraph.connect() as db:
        try:
            loaded = db.load("example", network=network)
        except InputError as error:
            raise InputError(
                f'The demo will not overwrite "{network}". Give it another name with --network, or restore the example '
                f"with `trustgraph load example --replace`. ({error})"
            ) from error
        progress.say(
            f"The example has {loaded.participants} participants, A to M. A has never dealt with M. Can A trust M?\n"
        )
        _answer(db, "A", "M", form, network=network)
    if form == "table":
        output.line()
        output.line("Next, try:")
        output.copyable(output.command("query", "A", "M", "--network", network, "--algo", "otips-mifus"))
        output.copyable(output.command("load", "advogato"))
