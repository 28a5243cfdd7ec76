"""Two names for a newcomer's first query."""

import numpy as np

from trustgraph.model.network import Network

_SOURCES_TRIED = 20
_REFERRALS = 2


def suggest_pair(network: Network) -> list[str]:
    """A well-regarded participant, and a stranger to them who is a few referrals away; failing that, any rating."""
    referral, functional, size = network.referral, network.functional, len(network.names)
    referral = referral.take(referral.sign > 0)
    referring = np.unique(referral.source)
    for source in referring[np.argsort(-network.role[referring], kind="stable")][:_SOURCES_TRIED]:
        reached = np.arange(size) == source
        known, strangers = reached.copy(), None
        for level in range(_REFERRALS + 1):
            rated = np.zeros(size, bool)
            rated[functional.target[reached[functional.source]]] = True
            if level and (rated & ~known).any():
                strangers = rated & ~known
            known |= rated
            reached[referral.target[reached[referral.source]]] = True
        if strangers is not None:
            return [network.names[source], network.names[int(np.where(strangers, network.role, -1).argmax())]]
    return [network.names[end[0]] for end in (functional.source, functional.target) if len(end)]
