"""The methods of explanation. The command line, the API and the docs all read this table; it imports no kernel."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from trustgraph.errors import InputError
from trustgraph.metrics.registry import named, with_defaults
from trustgraph.model.explanation import ExplainRequest
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.options import pop_options, without_none


@dataclass(frozen=True)
class Method:
    name: str
    aim: str
    selection: str
    """The module whose ``select`` function chooses paths."""
    induction: str | None = None
    """The module whose ``induce`` function then chooses among their links."""
    whole: bool = False
    """Whether it looks beyond the paths from source to target."""


METHODS = {
    method.name: method
    for method in (
        Method("witnesses", "a path to each of the witnesses who weigh most", "witnesses"),
        Method("ks", "the most trusted paths", "ks"),
        Method("ps", "sampled paths that tend not to fail together", "ps"),
        Method("evo", "the few links of the most trusted paths that come nearest the full score", "ks", "evo"),
        Method(
            "mc-pruning", "the links of the most trusted paths that best keep the two connected", "ks", "mc_pruning"
        ),
        Method("proximity", "those of the most trusted paths that a random walk would take", "ks", "proximity", True),
    )
}


def request(source: object, target: object, options: Mapping[str, Any]) -> ExplainRequest:
    given = without_none(options)
    own = pop_options(ExplainRequest, given)
    method = str(own.pop("method", ExplainRequest.method))
    if (name := method.lower().replace("_", "-")) not in METHODS:
        raise InputError(f'No method "{method}". Choose from: {", ".join(METHODS)}.')
    inquiry = Inquiry.of(source, target, **given)
    if named(inquiry.metric).learns:
        raise InputError("A learned score does not rest on a few links. `infer --metric learned` says what drove it.")
    return ExplainRequest(with_defaults(inquiry), name, **own)
