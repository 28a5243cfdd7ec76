"""A result as HTML, for Jupyter: its sentence, its warnings and a table."""

from html import escape
from typing import Any

import pandas as pd

from trustgraph.errors import with_keywords
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import Verdict
from trustgraph.model.check import Check
from trustgraph.model.comparison import Comparison
from trustgraph.model.evaluation import Evaluation
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.path import route
from trustgraph.model.ranking import Ranking
from trustgraph.model.reach import Reach
from trustgraph.render import answers, checks, explanations, inferences, rankings, reach, verdicts
from trustgraph.render.caveats import warning_lines
from trustgraph.render.labels import labelled

_MOST_ROWS = 60
_WORDED_BY = {Answer: answers, Verdict: verdicts, Inference: inferences, Explanation: explanations, Check: checks}


def to_html(result: Any) -> str:
    # Each row of a `Reach` has its own label.
    result = result if isinstance(result, Reach) else labelled(result)
    lines = [*_opening(result), *warning_lines(getattr(result, "warnings", []))]
    parts = [f"<p>{escape(with_keywords(line))}</p>" for line in lines]
    for table in _tables(result):
        if len(table):
            shown = table.dropna(axis="columns", how="all")
            parts.append(
                shown.to_html(
                    index=False, na_rep="", float_format=lambda value: f"{round(value, 3):g}", max_rows=_MOST_ROWS
                )
            )
    # Otherwise a notebook would typeset a name that has dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _opening(result: Any) -> list[str]:
    if isinstance(result, Ranking):
        return [rankings.sentence(result), *rankings.warnings(result)]
    if isinstance(result, Reach):
        return [reach.sentence(result), *reach.warnings(result)]
    if isinstance(result, Comparison):
        return [answers.sentence(result.exact)]
    if isinstance(result, Evaluation):
        return [result.conclusion]
    return [module.sentence(result) for cls, module in _WORDED_BY.items() if isinstance(result, cls)]


def _tables(result: Any) -> list[pd.DataFrame]:
    match result:
        case Evaluation():
            return [each.table for each in result.findings]
        case Inference():
            return [pd.DataFrame(each.to_dict() | {"path": route(each.path.nodes)} for each in result.witnesses)]
        case Check():
            return [pd.DataFrame([result.path.row()] if result.path else [])]
    return [result.to_pandas()]
