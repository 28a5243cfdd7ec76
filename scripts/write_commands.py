"""Write the command reference from the commands' own help.

python scripts/write_commands.py docs/commands.md
"""

import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Any

import typer.main

from trustgraph.cli.app import app

INTRODUCTION = """# Commands

<!-- Written by `make generate` from the commands' own help. -->

Results go to stdout, and all else to stderr. Names are text, so `01` is not `1`; another letter case is accepted
where only one name fits. Put `--` before a name that starts with a dash. An option that the chosen algorithm does not
support is an error.

| Exit code | Meaning |
|---|---|
| 0 | An answer |
| 1 | No answer; for `ask`, the verdict `unknown` |
| 2 | Bad input |
| 3 | The database or a download is unavailable |
| 70 | A fault in trustgraph; `--debug` shows where |
| 130 | Interrupted |
| 141 | Of `batch`: its reader stopped reading, as `head` does |
"""


def reference() -> str:
    return "\n".join([INTRODUCTION, *_sections(typer.main.get_command(app), "trustgraph")])


def _sections(command: Any, name: str) -> Iterator[str]:
    children = getattr(command, "commands", {})
    if command.params or not children:
        yield _section(command, name)
    for word, child in children.items():
        yield from _sections(child, f"{name} {word}")


def _section(command: Any, name: str) -> str:
    arguments = [_spelling(each) for each in command.params if each.param_type_name == "argument"]
    lines = [f"## `{' '.join([name, *arguments])}`", "", " ".join(command.help.split()), ""]
    rows = [(f"`{_spelling(each)}`", each.help or "", _default(each)) for each in command.params]
    table = [("Argument or option", "Meaning", "Default"), ("---",) * 3, *rows]
    return "\n".join(
        [*lines, *("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in table), ""]
    )


def _spelling(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        name = parameter.name.upper()
        return str(parameter.metavar or (name if parameter.required else f"[{name}]"))
    value = parameter.metavar or "|".join(type(parameter.default) if isinstance(parameter.default, StrEnum) else ())
    return f"{' / '.join(parameter.opts + parameter.secondary_opts)} {value}".strip()


def _default(parameter: Any) -> str:
    if parameter.default is True:
        return f"`{parameter.opts[0]}`"
    return f"`{parameter.default}`" if parameter.default else ""


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8")
