"""Show participants by their labels."""

from collections.abc import Mapping
from typing import Self, TypeVar

from trustgraph.model.labels import renamed
from trustgraph.model.names import with_label

Result = TypeVar("Result")


class Labelled(str):
    """Stands for a name in a result that is about to be shown. As text it is "Ann Lee [17]"."""

    name: str

    def __new__(cls, name: str, label: str) -> Self:
        shown = super().__new__(cls, with_label(name, label))
        shown.name = name
        return shown


def labelled(result: Result, labels: Mapping[str, str] | None = None) -> Result:
    """A copy to show, with the result's own ``labels`` unless others are given."""
    known = labels or getattr(result, "labels", {})

    def show(name: str) -> str:
        return Labelled(name, known[name]) if name in known and not isinstance(name, Labelled) else name

    return renamed(result, show) if known else result


def name_of(shown: str) -> str:
    return shown.name if isinstance(shown, Labelled) else shown
