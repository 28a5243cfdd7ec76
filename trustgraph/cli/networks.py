"""networks, info and drop."""

from typing import Annotated

from typer import Argument, Option

from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Format, FormatOption, NetworkOption, RowFormat, RowFormatOption, Wait, report
from trustgraph.errors import UnknownNameError
from trustgraph.render import loads, output, records


def networks(form: RowFormatOption = RowFormat.table) -> None:
    """List the loaded networks, the latest first."""
    with startup.connect() as db:
        known = db.networks()
    rows = [each.to_dict() for each in known]
    columns = ["network", "participants", "links", "loaded_at", "origin"]
    report(form, rows, lambda: records.show_networks(known), columns, rows)


def info(
    name: Annotated[
        str | None, Argument(help="A participant, or else a network. By default the latest network.")
    ] = None,
    network: NetworkOption = None,
    topic: Annotated[
        str | None, Option("--topic", metavar="TOPIC", help="Describe the participant in this topic.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Describe a network, or one participant."""
    with startup.connect() as db:
        if name is not None:
            also_network = network is None and name in [each.network for each in db.networks()]
            try:
                person = db.info(name, network=network, topic=topic)
            except UnknownNameError:
                if not also_network:
                    raise
                network = name
            else:
                report(form, person.to_dict(), lambda: records.show_participant(person))
                if also_network:
                    progress.say(f"That is a participant. For the network: {output.command('info', '--network', name)}")
                return
        described = db.info(network=network, topic=topic)
    report(form, described.to_dict(), lambda: loads.show_network(described))


def drop(
    network: Annotated[str, Argument(help="The network's name, spelt exactly.")],
    wait: Wait = False,
    form: FormatOption = Format.table,
) -> None:
    """Remove a network and its saved paths from Neo4j."""
    with startup.connect() as db:
        dropped = db.drop(network, wait=wait)
    message = f"Dropped {dropped.network}, with its {output.counted(dropped.links, 'link')} and its saved paths."
    report(form, {"dropped": dropped.network}, lambda: output.line(message))
