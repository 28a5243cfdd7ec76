"""The tree of commands."""

from typing import Annotated

import typer

import trustgraph
from trustgraph.cli import batch, db, demo, edits, evaluate, load, networks, paths, questions, reach, serve

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"trustgraph {trustgraph.__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110})
def root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show a traceback with an error. Goes anywhere.")] = False,
) -> None:
    """Whether to trust a stranger: through which people, how strongly, and why. Start with `trustgraph demo`."""


_QUESTIONS = questions.ask, questions.query, questions.compare, questions.check, questions.infer, questions.explain
_NETWORKS = networks.networks, networks.info, edits.export, networks.drop
_OTHERS = questions.rank, reach.reach, batch.batch, evaluate.evaluate, serve.serve
for command in (demo.demo, load.load, *_QUESTIONS, *_OTHERS, *_NETWORKS):
    app.command()(command)
app.add_typer(edits.app, name="link")
app.add_typer(paths.app, name="paths")
app.add_typer(db.app, name="db")
