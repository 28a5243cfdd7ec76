"""load, networks, info and drop."""

from typing import Annotated

from typer import Argument, Option

import trustgraph
from trustgraph import progress
from trustgraph.cli.options import Encoding, Format, FormatOption, NetworkOption, RowFormat, RowFormatOption, report
from trustgraph.errors import UnknownNameError
from trustgraph.ingest.recipes import recipes
from trustgraph.render import output, records


def load(
    source: Annotated[str, Argument(metavar="NAME|FILE", help=f"A links file, or one of {', '.join(recipes())}.")],
    from_: Annotated[str | None, Option("--from", metavar="PATH", help="The data set's file, if you have it.")] = None,
    network: Annotated[str | None, Option(metavar="NAME", help="What to call it. By default as its source.")] = None,
    replace: Annotated[bool, Option("--replace", help="Replace a network of that name with other content.")] = False,
    participants: Annotated[str | None, Option(metavar="FILE", help="A table of name and role.")] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="MEANING=HEADING", help="Which column is which, as in trust=Score. Repeatable."),
    ] = None,
    scale: Annotated[str | None, Option(metavar="LOW..HIGH", help="The ratings' scale, as in 1..5 or -10..10.")] = None,
    encoding: Encoding = None,
    attributes: Annotated[
        str,
        Option(metavar="derived|random", help="Derive what is missing, or draw trust, intimacy and role at random."),
    ] = "derived",
    seed: Annotated[int | None, Option(metavar="N", help="The seed for random attributes; 0 unless given.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Load a data set or your own links into Neo4j."""
    # Read first: a fault in the file should not have to wait for Neo4j to start.
    progress.say(f"Reading {source}...")
    content = trustgraph.read(
        source,
        from_=from_,
        participants=participants,
        column=column,
        scale=scale,
        encoding=encoding,
        attributes=attributes,
        seed=seed,
    )
    with trustgraph.connect() as db:
        try:
            loaded = db.load(content, network=network, replace=replace)
        except KeyboardInterrupt:
            progress.say("Interrupted. No network is half loaded, and the next load clears what this one left.")
            raise
    report(form, loaded.to_dict(), lambda: records.show_network(loaded))


def networks(form: RowFormatOption = RowFormat.table) -> None:
    """List the loaded networks, the latest first."""
    with trustgraph.connect() as db:
        known = db.networks()
    rows = [each.to_dict() for each in known]
    report(
        form,
        rows,
        lambda: records.show_networks(known),
        ["network", "participants", "links", "loaded_at", "origin"],
        rows,
    )


def info(
    name: Annotated[
        str | None, Argument(help="A participant, or else a network. By default the latest network.")
    ] = None,
    network: NetworkOption = None,
    form: FormatOption = Format.table,
) -> None:
    """Describe a network, or one participant."""
    with trustgraph.connect() as db:
        if name is not None:
            try:
                person = db.info(name, network=network)
            except UnknownNameError:
                if network is not None or name not in [each.network for each in db.networks()]:
                    raise
                network = name
            else:
                report(form, person.to_dict(), lambda: records.show_participant(person))
                return
        described = db.info(network=network)
    report(form, described.to_dict(), lambda: records.show_network(described))


def drop(
    network: Annotated[str, Argument(help="The network's name, spelt exactly.")], form: FormatOption = Format.table
) -> None:
    """Remove a network and its saved paths from Neo4j."""
    with trustgraph.connect() as db:
        dropped = db.drop(network)
    message = f"Dropped {dropped.network}, with its {output.counted(dropped.links, 'link')} and its saved paths."
    report(form, {"dropped": dropped.network}, lambda: output.line(message))
