"""check."""

from typing import Annotated

from typer import Argument, Exit, Option

from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, Format, announce_network, query_options, report
from trustgraph.model.query import MAX_HOPS, Query
from trustgraph.render.checks import show_check
from trustgraph.solvers.check import request


def check(
    names: Annotated[list[str], Argument(metavar="NAME...", help="The path's participants, from source to target.")],
    network: given.NetworkOption = None,
    algo: Annotated[
        str, Option(metavar="NAME", help="Whose rules apply: only the OTIPS algorithms follow distrust.")
    ] = Query.algo,
    max_hops: given.MaxHops = MAX_HOPS,
    min_trust: given.MinTrust = None,
    min_intimacy: given.MinIntimacy = None,
    min_role: given.MinRole = None,
    weights: given.Weights = None,
    attenuation: given.Attenuation = None,
    operator: given.Operator = None,
    form: given.FormatOption = Format.table,
) -> None:
    """Score a path that you give, and name the link or constraint that fails. Exits with 1 if one does."""
    options = query_options(locals())
    request(names, options)
    with startup.connect() as db:
        verdict = db.check(*names, network=network, **options)
    announce_network(verdict.network, network, form)
    report(form, verdict.to_dict(), lambda: show_check(verdict))
    if verdict.status != "feasible":
        raise Exit(NO_ANSWER)
