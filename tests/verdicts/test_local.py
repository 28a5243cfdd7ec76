"""A verdict from the links around the two ends equals the one from the whole network."""

from itertools import pairwise

import numpy as np
import pytest

from tests.lazy import LazyGraph
from tests.support import random_links
from trustgraph import Network
from trustgraph.model.assessment import AskRequest
from trustgraph.model.calibration import Calibration
from trustgraph.store.arcs import Factor
from trustgraph.verdicts import local, votes
from trustgraph.verdicts.ask import ask
from trustgraph.verdicts.calibrate import use_calibration


@pytest.mark.parametrize("fitted", [False, True])
def test_on_random_graphs(fitted, monkeypatch):
    monkeypatch.setattr(local, "_NODES_A_ROUND", 1)
    monkeypatch.setattr(local, "_FEW_NODES", 0)
    heard = gateways = 0
    for seed in range(30):
        # With few votes in all, the limit decides in some cases, and full links in others.
        monkeypatch.setattr(votes, "TOTAL", [60, 3200][seed % 2])
        generator, links = np.random.default_rng(seed), random_links(seed, 40, 120 + 8 * seed)
        links["trust"] = generator.choice([0.1, 0.5, 0.8, 1], len(links), p=[0.25, 0.05, 0.3, 0.4])
        links["time"] = 1.7e9 + 86400 * generator.integers(4, size=len(links))
        network = Network.from_pandas(links)
        calibration = Calibration(founders=tuple(network.names[:3]), examples=500) if fitted else Calibration()
        use_calibration(network, calibration)
        for turn in range(5):
            source, target, other = generator.choice(network.names, 3, replace=False).tolist()
            request, graph = (
                AskRequest(source, target, 50, avoid=[other][: turn % 2]),
                LazyGraph(network, Factor("trust")),
            )
            core = graph.core(network.index(source))
            found = local.ask_locally(core, graph, request, calibration, network.latest_time, 10**6)
            whole = ask(network, request)
            assert found.judgement == whole.judgement, (seed, turn)
            assert [(each.rating, each.votes) for each in found.witnesses] == [
                (each.rating, each.votes) for each in whole.witnesses
            ]
            # Where there are founders, a gateway can also be missed by a flow that happens not to pass it.
            assert fitted or set(found.gateways) == set(whole.gateways)
            for each in found.witnesses:
                steps = [network.link(*ends, "referral") for ends in pairwise(map(network.index, each.path[:-1]))]
                assert (each.path[0], list(each.links[:-1])) == (source, steps)
            heard, gateways = heard + bool(found.witnesses), gateways + bool(found.gateways)
    assert heard > 80
    assert gateways > 5
