"""link set, link delete and export."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

import trustgraph
from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Format, FormatOption, NetworkOption, WriteId, report, with_options
from trustgraph.errors import TrustGraphError
from trustgraph.model.caveats import UNCHECKED
from trustgraph.model.derivations import is_unchecked
from trustgraph.model.edit import Edit
from trustgraph.model.labels import mentioned
from trustgraph.render import edits, output
from trustgraph.render.labels import labelled
from trustgraph.service.options import EDITED_TOPIC, LINK

app = Typer(no_args_is_help=True, help="Set or delete one link, with no reload.")

Source = Annotated[str, Argument(help="Who makes the statement.")]
Target = Annotated[str, Argument(help="Whom it is about.")]
Topic = Annotated[str | None, Option("--topic", metavar="TOPIC", help=EDITED_TOPIC.describe())]
Kind = Annotated[str | None, Option(metavar="referral|functional", help="Only this kind of link; both unless given.")]


@app.command("set")
@with_options(LINK)
def set_link(
    source: Source,
    target: Target,
    network: NetworkOption = None,
    kind: Kind = None,
    *,
    topic: Topic = None,
    write_id: WriteId = None,
    form: FormatOption = Format.table,
    **options: Any,
) -> None:
    """Add a link, or give it new values. A name that is new becomes a participant."""
    with startup.connect() as db:
        edit = db.set_link(source, target, network=network, kind=kind, topic=topic, write_id=write_id, **options)
        _report(db, edit, form)


@app.command("delete")
def delete_link(
    source: Source,
    target: Target,
    network: NetworkOption = None,
    kind: Kind = None,
    topic: Topic = None,
    write_id: WriteId = None,
    form: FormatOption = Format.table,
) -> None:
    """Remove the link from one participant to another. Both participants stay."""
    with startup.connect() as db:
        edit = db.delete_link(source, target, network=network, kind=kind, topic=topic, write_id=write_id)
        _report(db, edit, form)


def export(
    file: Annotated[Path, Argument(help="The file to write: .csv, .parquet or .graphml.")],
    network: Annotated[str | None, Option(metavar="NAME", help="The network. By default the latest.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Write a network to one file, from which load gives the same network."""
    from trustgraph.exports import format_of

    format_of(file)
    with startup.connect() as db:
        whole = db.export(file, network=network)
    if is_unchecked(whole.provenance):
        progress.say(f"Warning: {UNCHECKED.text} The file does not record that.")
    counts = {"participants": len(whole.names), "links": whole.link_count}
    size = f"{output.counted(len(whole.names), 'participant')} and {output.counted(whole.link_count, 'link')}"
    message = f"Wrote {whole.name} to {file}: {size}."
    report(form, {"network": whole.name, "file": str(file), **counts}, lambda: output.line(message))


def _report(db: "trustgraph.Database", edit: Edit, form: Format) -> None:
    def show() -> None:
        labels = {}
        # The edit is made, so a fault from here on must not be reported as its failure.
        with suppress(TrustGraphError):
            labels = db.labels(mentioned(edit), network=edit.network)
        edits.show_edit(labelled(edit, labels))

    report(form, edit.to_dict(), show)
