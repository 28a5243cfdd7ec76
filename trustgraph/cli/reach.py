"""reach."""

from typing import Annotated, Any

from typer import Argument, Exit, Option

from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import NetworkOption, RowFormat, RowFormatOption, with_options
from trustgraph.cli.questions import NO_ANSWER
from trustgraph.model.reach import REACH_COLUMNS, ReachRequest
from trustgraph.render import output
from trustgraph.render.caveats import warning_lines
from trustgraph.render.reach import sentence, show_reach, warnings
from trustgraph.service.options import REACH


@with_options(REACH)
def reach(
    roots: Annotated[list[str], Argument(metavar="ROOT...", help="Whose web of trust it is.")],
    network: NetworkOption = None,
    *,
    everyone: Annotated[bool, Option("--all", help="List everyone, also those who are cut off.")] = False,
    form: RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Say who is within some hops of the roots, by how many paths, who is cut off, and on whom others depend."""
    ReachRequest.of(roots, options)
    with startup.connect() as db:
        found = db.reach(*roots, network=network, **options)
    if form == "table":
        show_reach(found, everyone=everyone)
    else:
        if form == "json":
            output.as_json(found.to_dict())
        else:
            output.as_csv(REACH_COLUMNS, found.rows(everyone=everyone))
        for line in (f"In {found.network}: {sentence(found)}", *warning_lines(found.warnings), *warnings(found)):
            progress.say(line)
    if found.status != "found":
        raise Exit(NO_ANSWER)
