"""From statements to a `Network`."""

from dataclasses import replace
from itertools import chain

import pandas as pd

from trustgraph.ingest.columns.collect import Statements
from trustgraph.ingest.columns.statements import Interpretation
from trustgraph.ingest.derive.attributes import Derivation
from trustgraph.ingest.derive.expertise import layers_of
from trustgraph.model.derivations import SIGNATURES
from trustgraph.model.names import as_name
from trustgraph.model.network import GENERAL, Network
from trustgraph.model.topics import with_topics

_ATTRIBUTES = ("trust", "opinion", "sign", "intimacy", "role", SIGNATURES)


def build(name: str, statements: Statements, how: Interpretation) -> Network:
    """Derive what is missing, and record how. Closeness is between people, so it comes from the links of all topics."""
    tables = {GENERAL: statements.by_kind} | {topic: own.by_kind for topic, own in statements.topics.items()}
    origins = statements.provenance.attributes
    derivation = Derivation(len(statements.names), pd.concat(chain(*tables.values()), ignore_index=True))
    if how.attributes == "random":
        complete, role = derivation.random(how.seed or 0)
        no_roles = {topic: own._replace(roles={}) for topic, own in statements.topics.items()}
        statements = replace(statements, role=role, topics=no_roles)
    else:
        complete = derivation.links(trust_from=origins["trust"])
        role = statements.role if statements.topics else derivation.roles(statements.role, statements.titled)

    links, start = {}, 0
    for topic, by_kind in tables.items():
        kinds = []
        for table in by_kind:
            kinds.append(complete.take(slice(start, start + len(table))))
            start += len(table)
        links[topic] = kinds[0], kinds[-1]
    methods, layers = derivation.methods | {key: origins[key] for key in origins.keys() - {"trust"}}, None
    if statements.topics:
        layers, method = layers_of(statements, links)
        methods.setdefault("role", method)
    provenance = replace(
        statements.provenance, attributes={each: methods[each] for each in _ATTRIBUTES if each in methods}
    )
    names = tuple(statements.names)
    network = Network(
        as_name(name), names, role, *links[GENERAL], provenance, labels=statements.labels, aliases=statements.aliases
    )
    return with_topics(network, layers) if layers else network
