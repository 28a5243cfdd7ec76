"""paths list, show and delete."""

from typing import Annotated

from typer import Argument, Option, Typer

from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Format, FormatOption, RowFormat, RowFormatOption, report
from trustgraph.errors import InputError
from trustgraph.model.caveats import UNCHECKED
from trustgraph.model.derivations import is_unchecked
from trustgraph.model.scale import Scale
from trustgraph.render import output, records

app = Typer(no_args_is_help=True, help="List, show and delete saved paths, explanations and verdicts.")

_COLUMNS = ["path_id", "network", "source", "target", "algo", "rank", "hops", "trust", "utility"]
_COLUMNS += ["saved_at", "stale", "kind", "topic"]

OneNetwork = Annotated[str | None, Option(metavar="NAME", help="Only this network's paths.")]


@app.command("list")
def list_paths(network: OneNetwork = None, form: RowFormatOption = RowFormat.table) -> None:
    """List the saved paths, explanations and verdicts, the latest first."""
    with startup.connect() as db:
        paths = db.paths(network=network)
    rows = [path.to_dict() for path in paths]
    report(form, rows, lambda: records.show_paths(paths), _COLUMNS, rows)


@app.command()
def show(
    path_id: Annotated[str, Argument(metavar="ID", help="The path's id, or the start of it.")],
    form: FormatOption = Format.table,
) -> None:
    """Show a saved path, explanation or verdict, with a link that opens it in Neo4j Browser."""
    with startup.connect() as db:
        path = db.path(path_id)
        link, cypher = db.browser_link(path.path_id), db.browser_query(path.path_id)
        # Since a stale path was saved, its network may have been replaced by one with another scale.
        provenance = db.info(network=path.network).provenance
        scale = Scale() if path.stale else Scale.of(provenance)
    if is_unchecked(provenance) and not path.verdict:
        progress.say(f"Warning: {UNCHECKED.text}")
    report(form, path.to_dict() | {"browser": link, "cypher": cypher}, lambda: records.show_saved(path, link, scale))


@app.command()
def delete(
    path_ids: Annotated[list[str] | None, Argument(metavar="[ID]...", help="The paths' ids, or their starts.")] = None,
    every: Annotated[bool, Option("--all", help="Delete every saved path.")] = False,
    stale: Annotated[bool, Option("--stale", help="Delete the paths whose network has changed since.")] = False,
    network: OneNetwork = None,
    form: FormatOption = Format.table,
) -> None:
    """Delete saved paths, explanations and verdicts. The network itself is not touched."""
    if bool(path_ids) + every + stale != 1:
        raise InputError("Say which paths to delete, in one way: their ids, --stale or --all.")
    with startup.connect() as db:
        chosen = [db.path(each) for each in path_ids or ()]
        chosen = chosen or [path for path in db.paths(network=network) if every or path.stale]
        home = network and db.info(network=network).network
        if strays := [path for path in chosen if home and path.network != home]:
            raise InputError(f"Path {strays[0].path_id} belongs to {strays[0].network}, not to {network}.")
        deleted = [path.path_id for path in db.delete_paths(*chosen)]
    kinds = {path.kind for path in chosen} or {"path"}
    kind = f"saved {kinds.pop() if len(kinds) == 1 else 'result'}"
    report(form, {"deleted": deleted}, lambda: output.line(f"Deleted {output.counted(len(deleted), kind)}."))
