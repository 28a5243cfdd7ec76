"""check."""

from typing import Annotated, Any

from typer import Argument, Exit

from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, Format, announce_network, report, with_options
from trustgraph.render.checks import show_check
from trustgraph.service.options import CHECK
from trustgraph.solvers.check import request


@with_options(CHECK)
def check(
    names: Annotated[list[str], Argument(metavar="NAME...", help="The path's participants, from source to target.")],
    network: given.NetworkOption = None,
    *,
    form: given.FormatOption = Format.table,
    **options: Any,
) -> None:
    """Score a path that you give, and name the link or constraint that fails. Exits with 1 if one does."""
    request(names, options)
    with startup.connect() as db:
        verdict = db.check(*names, network=network, **options)
    announce_network(verdict.network, network, form)
    report(form, verdict.to_dict(), lambda: show_check(verdict))
    if verdict.status != "feasible":
        raise Exit(NO_ANSWER)
