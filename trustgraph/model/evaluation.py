"""What an experiment found."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from trustgraph.model.shapes import Displayable

if TYPE_CHECKING:
    import pandas as pd


class Findings(NamedTuple):
    name: str
    """Also that of its CSV file."""
    caption: str
    table: "pd.DataFrame"

    def text(self) -> list[list[str]]:
        """The headings and the rows, for people. A column named like another with "_ci" is its margin."""
        columns = {str(name): list(map(_text, self.table[name].tolist())) for name in self.table}
        for name in [name for name in columns if name.endswith("_ci")]:
            pairs = zip(columns[name[:-3]], columns.pop(name), strict=True)
            columns[name[:-3]] = [f"{value} ±{margin}" if margin else value for value, margin in pairs]
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]


@dataclass(frozen=True)
class Evaluation(Displayable):
    experiment: str
    networks: list[str]
    settings: dict[str, Any]
    findings: list[Findings]
    conclusion: str
    best: str | None
    """Of ``accuracy``: the metric that predicts best."""
    files: list[Path]

    def to_dict(self) -> dict[str, Any]:
        """Exactly the command line's JSON."""
        tables = {each.name: json.loads(each.table.to_json(orient="records")) for each in self.findings}
        plain = {key: getattr(self, key) for key in ("experiment", "networks", "settings", "conclusion", "best")}
        return plain | {"tables": tables, "files": list(map(str, self.files))}


def _text(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
    return "" if value != value else f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3f}"
