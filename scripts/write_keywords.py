"""Write the Python API's keywords as typed dictionaries, which is the form that editors and type checkers can read.

python scripts/write_keywords.py trustgraph/keywords.py
"""

import inspect
import re
import sys
from pathlib import Path

from trustgraph.evaluation.registry import EVALUATE, EXPERIMENTS
from trustgraph.model.options import Option, Options
from trustgraph.model.reading import FRAME, LOAD, READ
from trustgraph.service import options

HEADER = '''"""The Python API's keywords, for editors and type checkers. Written by `make generate`: do not edit."""

# ruff: noqa: E501
# fmt: off

import datetime
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypedDict
'''

NAMES = {
    "AlgorithmName": options.QUERY["algo"].choices,
    "MetricName": options.INFER["metric"].choices,
    "MethodName": options.EXPLAIN["method"].choices,
    "ExperimentName": tuple(EXPERIMENTS),
}
# Compare's algo and batch's metric are parameters of their own. A set inherits from an earlier one that it contains.
SETS = {
    "Ask": options.ASK,
    "_Path": {name: each for name, each in options.CHECK.items() if options.COMPARE[name] == each},
    "Compare": {name: each for name, each in options.COMPARE.items() if name != "algo"},
    "Query": options.QUERY,
    "Check": options.CHECK,
    "Infer": options.INFER,
    "Explain": options.EXPLAIN,
    "_Many": {name: each for name, each in options.RANK.items() if options.BATCH.get(name) == each},
    "Rank": options.RANK,
    "Batch": {name: each for name, each in options.BATCH.items() if name != "metric"},
    "Reach": options.REACH,
    "Link": options.LINK,
    "Frame": FRAME,
    "Read": READ,
    "Load": LOAD,
    "Evaluate": EVALUATE,
}


def source() -> str:
    aliases = "".join(f"{alias} = Literal{list(names)}\n" for alias, names in NAMES.items())
    classes = (_class(name, dict(list(SETS.items())[:place])) for place, name in enumerate(SETS))
    return "\n\n".join([f"{HEADER}\n{aliases}", *classes])


def _class(name: str, earlier: dict[str, Options]) -> str:
    own = SETS[name]
    bases = [base for base, inherited in earlier.items() if all(own.get(key) == inherited[key] for key in inherited)]
    lines = [f"class {name}Keywords({f'{bases[-1]}Keywords' if bases else 'TypedDict'}, total=False):"]
    for key, option in own.items():
        if not (bases and key in earlier[bases[-1]]):
            lines += [f"    {key}: {_annotation(option)}", f'    """{_documentation(option)}"""']
    return "\n".join(lines) + "\n"


def _annotation(option: Option) -> str:
    """Written so that it reads the same on every version of Python."""
    if option.choices:
        names = f"Literal{list(option.choices)}"
        for alias, known in NAMES.items():
            if set(known) <= set(option.choices):
                others = [each for each in option.choices if each not in known]
                names = f"Literal{others} | {alias}" if others else alias
        members = [names, f"Iterable[{names}]"] if option.plain_type == list[str] else [names]
    else:
        members = [re.sub(r"collections\.abc\.", "", inspect.formatannotation(each)) for each in option.types]
    return " | ".join([*members, "None"] if option.default is None else members)


def _documentation(option: Option) -> str:
    if option.default is False:
        return f"{option.help} Default: False."
    return option.without_default().describe(with_values=not option.choices)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(source(), encoding="utf-8")
