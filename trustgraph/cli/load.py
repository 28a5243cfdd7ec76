"""load."""

from typing import Annotated, Any

from typer import Argument, Option

from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Encoding, Format, FormatOption, Scale, Wait, WriteId, report
from trustgraph.ingest.recipes import recipes
from trustgraph.render import loads

_NOT_FOR_READING = ("source", "cypher", "network", "replace", "append", "write_id", "wait", "dry_run", "form")


def load(
    source: Annotated[
        str | None,
        Argument(
            metavar="[NAME|FILE]",
            help=f"A table, graph, mailbox or recipe; - for stdin; or one of {', '.join(recipes())}.",
        ),
    ] = None,
    from_: Annotated[str | None, Option("--from", metavar="PATH", help="The data set's file, if you have it.")] = None,
    cypher: Annotated[
        str | None, Option(metavar="QUERY", help="Load the rows of a query on the same Neo4j. It is run read-only.")
    ] = None,
    network: Annotated[str | None, Option(metavar="NAME", help="What to call it. By default as its source.")] = None,
    replace: Annotated[bool, Option("--replace", help="Replace a network of that name with other content.")] = False,
    append: Annotated[bool, Option("--append", help="Add the links to a network that is loaded.")] = False,
    write_id: WriteId = None,
    wait: Wait = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show how the input is understood, and write nothing.")] = False,
    participants: Annotated[str | None, Option(metavar="FILE", help="A table of name, and role or title.")] = None,
    column: Annotated[
        list[str] | None,
        Option(
            metavar="MEANING=HEADING",
            help="Which column is which, as in trust=Score or trust=3; trust=- for none. Repeatable.",
        ),
    ] = None,
    scale: Scale = None,
    undirected: Annotated[bool, Option("--undirected", help="Let each link also stand for its reverse.")] = False,
    skip_bad_rows: Annotated[bool, Option("--skip-bad-rows", help="Leave out bad rows, and count them.")] = False,
    at: Annotated[
        str | None,
        Option(
            metavar="DATE", help="Take only the rows up to this date or time, as in 2014-03-02 (all that day, UTC)."
        ),
    ] = None,
    encoding: Encoding = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook that has the links.")] = None,
    attributes: Annotated[
        str,
        Option(metavar="derived|random", help="Derive what is missing, or draw trust, intimacy and role at random."),
    ] = "derived",
    seed: Annotated[int | None, Option(metavar="N", help="The seed for random attributes; 0 unless given.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Load a data set or your own links into Neo4j."""
    options: dict[str, Any] = {name: value for name, value in locals().items() if name not in _NOT_FOR_READING}
    from trustgraph.download import without_credentials
    from trustgraph.ingest.read import parse
    from trustgraph.service.loading import check

    check(source, cypher, may_replace=replace, append=append, attributes=attributes, write_id=write_id)
    parsed = None
    if source is not None:
        # Read first: a fault in the file should not have to wait for Neo4j to start.
        progress.say(f"Reading {without_credentials(source) if '://' in source else source}...")
        parsed, options = parse(source, **options), {}
    if dry_run:
        if parsed is None:
            with startup.connect() as db:
                preview = db.load(cypher=cypher, network=network, dry_run=True, **options)
        else:
            preview = parsed._replace(name=network or parsed.name).preview()
        if append:
            progress.say("This shows the input alone, and not what it would add up to with the network's links.")
        report(form, preview.to_dict(), lambda: loads.show_preview(preview))
        return
    # What was parsed need not be held while the network is written.
    content = parsed if append or parsed is None else parsed.network()
    del parsed
    with startup.connect(*([] if append else [startup.verdicts, startup.solver()])) as db:
        try:
            loaded = db.load(
                content,
                cypher=cypher,
                network=network,
                replace=replace,
                append=append,
                write_id=write_id,
                wait=wait,
                **options,
            )
        except KeyboardInterrupt:
            if not append:
                progress.say("Interrupted. No network is half loaded. Run the load again to finish it.")
            raise
    report(form, loaded.to_dict(), lambda: loads.show_network(loaded))
