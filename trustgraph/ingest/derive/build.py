"""From statements to a `Network`."""

from dataclasses import replace

import pandas as pd

from trustgraph.ingest.columns.collect import Statements
from trustgraph.ingest.columns.statements import Interpretation
from trustgraph.ingest.derive.attributes import Derivation
from trustgraph.model.names import as_name
from trustgraph.model.network import Network

_ATTRIBUTES = ("trust", "opinion", "sign", "intimacy", "role")


def build(name: str, statements: Statements, how: Interpretation) -> Network:
    """Derive what is missing, and record how."""
    by_kind, origins = statements.by_kind, statements.provenance.attributes
    derivation = Derivation(len(statements.names), pd.concat(by_kind, ignore_index=True))
    if how.attributes == "random":
        complete, role = derivation.random(how.seed or 0)
    else:
        complete, role = (
            derivation.links(trust_from=origins["trust"]),
            derivation.roles(statements.role, statements.titled),
        )
    referral = functional = complete
    if len(by_kind) == 2:
        referral, functional = complete.take(slice(len(by_kind[0]))), complete.take(slice(len(by_kind[0]), None))
    methods = derivation.methods | {key: origins[key] for key in origins.keys() - {"trust"}}
    provenance = replace(statements.provenance, attributes={attribute: methods[attribute] for attribute in _ATTRIBUTES})
    return Network(
        as_name(name), tuple(statements.names), role, referral, functional, provenance, labels=statements.labels
    )
