"""A result's first lines: its sentence, and the warnings that must be seen with it."""

from collections.abc import Sequence

from trustgraph.model.caveats import Caveat
from trustgraph.render.labels import name_of
from trustgraph.render.output import copyable, line, question


def warning_lines(warnings: Sequence[Caveat]) -> list[str]:
    return [f"Warning: {each.text}" for each in warnings]


def show_opening(sentence: str, warnings: Sequence[Caveat]) -> None:
    line(sentence, "bold")
    show_warnings(warnings)


def show_warnings(warnings: Sequence[Caveat]) -> None:
    for each in warning_lines(warnings):
        line(each, "yellow")


def point_to_ask(network: str, source: str, target: str, topic: str | None) -> None:
    line("This is not a verdict. For one that weighs the good and the bad, run:")
    copyable(question("ask", network, name_of(source), name_of(target), topic))
