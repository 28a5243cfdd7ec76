"""demo."""

from typing import Annotated

from typer import Option

from trustgraph import progress
from trustgraph.cli import startup
from trustgraph.cli.options import Format, FormatOption, report
from trustgraph.errors import InputError
from trustgraph.render import answers, output, verdicts


def demo(
    network: Annotated[str, Option(metavar="NAME", help="What to call the example network.")] = "example",
    form: FormatOption = Format.table,
) -> None:
    """Load the example, ask whether A can trust M, and find and save the best path."""
    with startup.connect(startup.verdicts, startup.solver()) as db:
        try:
            loaded = db.load("example", network=network)
        except InputError as error:
            raise InputError(
                f'The demo will not overwrite "{network}". Give it another name with --network, or restore the example '
                f"with `trustgraph load example --replace`. ({error.message})"
            ) from error
        progress.say(
            f"The example has {loaded.participants} participants, A to M. A has never dealt with M. Can A trust M?\n"
        )
        assessment = db.ask("A", "M", network=network, save=False)
        answer = db.query("A", "M", network=network)

        def show() -> None:
            verdicts.show_assessment(assessment, None)
            output.line()
            output.line("That was `trustgraph ask A M`. `trustgraph query A M` finds the single best path:")
            output.line()
            answers.show_answer(answer, db.browser_link(answer.paths[0].saved_as), pointer=False)
            output.line()
            output.line("Next, try:")
            output.copyable(output.command("ask", "A", "M", "--network", network, "--plot", "verdict.svg"))
            output.copyable(output.command("query", "A", "M", "--network", network, "--disjoint"))
            output.copyable(output.question("compare", network, "A", "M"))
            output.copyable(output.command("load", "bitcoin-otc"))

        report(form, answer.to_dict() | {"ask": assessment.to_dict()}, show)
