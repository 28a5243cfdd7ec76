"""An experiment's files: its rows and tables as CSV, a report in Markdown, and plots."""

import re
from itertools import cycle
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from trustgraph.evaluation.common import Plot, Report
from trustgraph.model.names import as_cell

# Okabe and Ito's colours, which the colour-blind can tell apart. Markers tell the lines apart without any.
_COLOURS = ("#000000", "#e69f00", "#56b4e9", "#009e73", "#0072b2", "#d55e00", "#cc79a7", "#999999")
_MARKERS = "os^Dv<P>X"


def write(folder: Path, title: str, settings: dict[str, Any], rows: pd.DataFrame, report: Report) -> list[Path]:
    tables = {each.name: each.table for each in report.findings} | {"rows": rows}
    for name, table in tables.items():
        inert = table.map(lambda cell: as_cell(cell) if isinstance(cell, str) else cell)
        inert.to_csv(folder / f"{name}.csv", index=False)
    for plot in report.plots:
        _figure(plot).savefig(folder / f"{plot.name}.png", dpi=120)

    parts = [
        f"# {_inert(title)}",
        _inert(report.conclusion),
        f"Settings: {', '.join(f'{key} {value}' for key, value in settings.items())}.",
    ]
    for each in report.findings:
        headings, *cells = each.text()
        lines = [headings, ["---"] * len(headings), *cells]
        parts += [f"## {each.name}", each.caption, "\n".join(f"| {' | '.join(map(_inert, line))} |" for line in lines)]
    parts += [f"![{plot.title}]({plot.name}.png)" for plot in report.plots]
    (folder / "report.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    return [
        folder / name
        for name in ("report.md", *(f"{name}.csv" for name in tables), *(f"{plot.name}.png" for plot in report.plots))
    ]


def _inert(text: str) -> str:
    """A network's name must not be read as Markdown or HTML."""
    return re.sub(r"[\\`*\[\]<>|&]", r"\\\g<0>", text)


def _figure(plot: Plot) -> Figure:
    groups = list(plot.table.groupby(plot.panels, sort=False)) if plot.panels else [("", plot.table)]
    figure = Figure((1.8 + 4.2 * len(plot.y), 0.6 + 3.4 * len(groups)), layout="constrained")
    figure.suptitle(plot.title)
    draw = _lines if plot.series else _bars
    for (group, table), row in zip(groups, figure.subplots(len(groups), len(plot.y), squeeze=False), strict=True):
        for y, axes in zip(plot.y, row, strict=True):
            draw(axes, table, plot, y)
            axes.set_title(str(group), fontsize=10)
            axes.spines[["top", "right"]].set_visible(False)
    if plot.series:
        lines = {
            label: line for axes in figure.axes for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(lines.values(), lines, loc="outside right center", frameon=False)
    return figure


def _lines(axes: Any, table: pd.DataFrame, plot: Plot, y: str) -> None:
    for name, colour, marker in zip(plot.table[plot.series].unique(), cycle(_COLOURS), cycle(_MARKERS), strict=False):
        own = table[table[plot.series] == name].sort_values(plot.x)
        axes.plot(own[plot.x], own[y], color=colour, marker=marker, label=name)
    axes.set(xlabel=plot.x, ylabel=y)
    if y in plot.log and (table[y] > 0).any():
        axes.set_yscale("log")
    if table[plot.x].nunique() <= 5:
        axes.set_xticks(sorted(table[plot.x].unique()))


def _bars(axes: Any, table: pd.DataFrame, plot: Plot, y: str) -> None:
    """A column that is named like ``y`` with "_ci" gives error bars."""
    margin = table[f"{y}_ci"].astype(float).fillna(0) if f"{y}_ci" in table else None
    axes.barh(table[plot.x], table[y].astype(float).fillna(0), xerr=margin, color=_COLOURS[2])
    axes.invert_yaxis()
    axes.set_xlabel(y)
    if y in plot.log and (table[y] > 0).any():
        axes.set_xscale("log")
