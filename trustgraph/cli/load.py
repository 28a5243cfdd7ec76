"""load."""

from dataclasses import asdict
from typing import Annotated, Any

from typer import Argument, Option

from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Format, FormatOption, Wait, report, with_options
from trustgraph.ingest.sources.recipes import recipes
from trustgraph.model.reading import LOAD
from trustgraph.render import loads


@with_options(LOAD)
def load(
    source: Annotated[
        str | None,
        Argument(
            metavar="[NAME|FILE]",
            help="A table, graph, mailbox, keyring, file of Nostr events or recipe; - for stdin; or one of "
            f"{', '.join(recipes())}.",
        ),
    ] = None,
    *,
    wait: Wait = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show how the input is understood, and write nothing.")] = False,
    form: FormatOption = Format.table,
    **options: Any,
) -> None:
    """Load a data set or your own links into Neo4j."""
    from trustgraph.download import without_credentials
    from trustgraph.ingest.read import parse
    from trustgraph.service.loading import request

    own, reading = request(source, options)
    parsed = None
    if source is not None:
        # Read first: a fault in the file should not have to wait for Neo4j to start.
        progress.say(f"Reading {without_credentials(source) if '://' in source else source}...")
        parsed, options = parse(source, **reading), asdict(own)
    if dry_run:
        if parsed is None:
            with startup.connect() as db:
                preview = db.load(dry_run=True, **options)
        else:
            preview = parsed._replace(name=own.network or parsed.name).preview()
        if own.append:
            progress.say("This shows the input alone, and not what it would add up to with the network's links.")
        report(form, preview.to_dict(), lambda: loads.show_preview(preview))
        return
    # What was parsed need not be held while the network is written.
    content = parsed if own.append or parsed is None else parsed.network()
    del parsed
    with startup.connect(*([] if own.append else [startup.verdicts, startup.solver()])) as db:
        try:
            loaded = db.load(content, wait=wait, **options)
        except KeyboardInterrupt:
            if not own.append:
                progress.say("Interrupted. No network is half loaded. Run the load again to finish it.")
            raise
    report(form, loaded.to_dict(), lambda: loads.show_network(loaded))
