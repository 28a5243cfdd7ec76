"""db start, stop, status, env and browser."""

import os
import shlex
import sys
import webbrowser
from typing import Annotated

from typer import Exit, Option, Typer

from trustgraph import locations, progress
from trustgraph.cli import UNAVAILABLE, startup
from trustgraph.cli.options import Format, FormatOption, report
from trustgraph.errors import UnavailableError
from trustgraph.render import output, records

app = Typer(no_args_is_help=True, help="Start, stop and open the Neo4j database.", callback=startup.import_driver)


@app.command()
def start(form: FormatOption = Format.table) -> None:
    """Start the private Neo4j, fetching it the first time. With NEO4J_URI, check that server instead."""
    _report_status(form, start=True)


@app.command()
def status(form: FormatOption = Format.table) -> None:
    """Say whether Neo4j is running, and where. Exits with 3 if it is not."""
    _report_status(form, start=False)


def _report_status(form: Format, *, start: bool) -> None:
    from trustgraph.service import servers

    state = servers.status(start=start)

    def show() -> None:
        which = "The private Neo4j" if state.private else "The Neo4j that NEO4J_URI names"
        output.line(
            f"{which} is running." if state.running else f"{which} is not running. Any command starts it.", "bold"
        )
        entries = {"Address": state.uri, "Browser": state.browser, "Version": state.version, "Process": state.pid}
        output.facts({label: str(value) for label, value in (entries | {"Files": state.home}).items() if value})

    report(form, state.to_dict(), show)
    if not state.running:
        raise Exit(UNAVAILABLE)


@app.command()
def stop(form: FormatOption = Format.table) -> None:
    """Stop the private Neo4j. Its data stays. No other server is ever stopped."""
    from trustgraph.service import servers

    stopped = servers.stop()
    message = "Stopped the private Neo4j. Its data stays." if stopped else "The private Neo4j is not running."
    if not stopped and os.environ.get("NEO4J_URI"):
        message += " The server that NEO4J_URI names is left alone."
    report(form, {"stopped": stopped}, lambda: output.line(message))


@app.command()
def tidy(form: FormatOption = Format.table) -> None:
    """Delete what replaced, dropped and half-loaded networks have left. The next load or drop does that too."""
    with startup.connect() as db:
        tidied = db.tidy()
    message = f"Cleared what was left of {output.listing(tidied)}." if tidied else "Nothing was left to clear."
    report(form, {"tidied": tidied}, lambda: output.line(message))


@app.command()
def env(form: FormatOption = Format.table) -> None:
    """Print NEO4J_URI=... lines, the password among them, for other tools."""
    from trustgraph.service import servers

    variables = servers.environment()
    report(
        form, variables, lambda: print("\n".join(f"{name}={shlex.quote(value)}" for name, value in variables.items()))
    )


@app.command()
def browser(
    open_it: Annotated[
        bool, Option("--open/--no-open", help="Whether to open the link, when run in a terminal.")
    ] = True,
    form: FormatOption = Format.table,
) -> None:
    """Open Neo4j Browser, with the latest saved path's query filled in."""
    with startup.connect() as db:
        link, choice = db.browser_link(), db.choice
    if not link:
        raise UnavailableError("The private Neo4j has no Browser, as its extra.conf turns off both HTTP and HTTPS.")
    extras = locations.shipped("cypher") / "browser"

    def show() -> None:
        output.line("Open this link, sign in, and run the query that it fills in:", "bold")
        output.copyable(link)
        output.line()
        password = choice.private.password if choice.private else "as in NEO4J_PASSWORD"
        output.facts({"Username": choice.server.username, "Password": password})
        output.line()
        output.line(records.CONNECT_RESULT_NODES)
        output.line("More queries, and a style sheet to drag onto the page (style.grass), are in:")
        output.copyable(str(extras))

    report(form, {"browser": link, "username": choice.server.username, "queries": str(extras)}, show)
    # With no display, Python would start a text browser in this terminal, which cannot show the page.
    has_display = sys.platform != "linux" or bool(os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"})
    if open_it and form == "table" and sys.stdout.isatty() and has_display and not webbrowser.open(link):
        progress.say("No web browser could be started, so copy the link.")
