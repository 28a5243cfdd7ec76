"""A network as it would have been loaded without some of its links, or with other values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from trustgraph.ingest.columns.statements import OPINION
from trustgraph.ingest.derive.attributes import Derivation
from trustgraph.ingest.derive.structure import Pairs
from trustgraph.model import derivations
from trustgraph.model.network import Floats, Links, Network, Provenance
from trustgraph.model.opinion import to_evidence


def without(network: Network, pairs: Pairs) -> Network:
    """Remove these pairs' links of both kinds, and derive again whatever came from the network's shape.

    An attribute that was derived for some is derived again for all, so that nothing keeps a trace of those links.
    """
    origin, size = network.provenance, len(network.names)
    kept = [links.take(~np.isin(links.pairs(), pairs)) for links in network.by_kind().values()]
    derivation = Derivation(size, pd.concat([_stated(links, origin) for links in kept], ignore_index=True))
    role = network.role
    if derivations.FROM_PAGERANK in derivations.of(origin, "role"):
        role = derivation.roles(np.full(size, np.nan), np.zeros(size, np.bool_))
    return _with(network, len(kept[0].source), derivation.links(trust_from=""), role)


def at_random(network: Network, seed: int) -> Network:
    """As ``--attributes random`` would have loaded it."""
    if derivations.RANDOM in derivations.of(network.provenance, "trust"):
        return network
    derivation = Derivation(
        len(network.names), pd.concat([_stated(links, Provenance()) for links in network.by_kind().values()])
    )
    return _with(network, len(network.referral.source), *derivation.random(seed))


def shuffled(network: Network, seed: int) -> Network:
    """The same links, each with the trust, opinion and sign of another. A pair's two kinds move together."""
    pairs, links = np.union1d(network.referral.pairs(), network.functional.pairs()), network.functional
    donor = np.resize(np.random.default_rng(seed).permutation(len(links.source)), len(pairs))

    def mixed(own: Links) -> Links:
        return links.take(donor[pairs.searchsorted(own.pairs())])._replace(
            source=own.source, target=own.target, intimacy=own.intimacy, time=own.time
        )

    kinds = list(map(mixed, network.by_kind().values()))
    return replace(network, referral=kinds[0], functional=kinds[-1])


def _with(network: Network, referrals: int, links: Links, role: Floats) -> Network:
    """``links`` are those of `Network.by_kind`, joined."""
    if len(network.by_kind()) == 1:
        return replace(network, role=role, referral=links, functional=links)
    return replace(
        network, role=role, referral=links.take(slice(referrals)), functional=links.take(slice(referrals, None))
    )


def _stated(links: Links, origin: Provenance) -> pd.DataFrame:
    columns = {"pair": links.pairs(), "sign": links.sign.astype(np.float64), "time": links.time}
    if derivations.FROM_SIGN not in derivations.of(origin, "opinion"):
        columns |= {name: getattr(links, name) for name in ("trust", *OPINION)}
    if derivations.FROM_COUNTS in derivations.of(origin, "opinion"):
        # They are the contact that closeness comes from.
        columns["positive"] = to_evidence(links.belief, links.disbelief, np.maximum(links.uncertainty, 1e-15))[0].round(
            6
        )
    if derivations.FROM_CONTACT not in derivations.of(origin, "intimacy"):
        columns["intimacy"] = links.intimacy
    return pd.DataFrame(columns)
