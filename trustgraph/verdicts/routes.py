"""Which way the votes came: the paths to the witnesses, and those whom most of the evidence depends on."""

from collections import defaultdict

from trustgraph.model.assessment import Gateway
from trustgraph.verdicts.votes import VOTE, Asker, TargetVotes, Votes, contacts, workspace

_MOST_GATEWAYS = 3
_MOST_TRIED = 10


class Routes:
    """The links that carried the votes of the latest flow."""

    def __init__(self, asker: Asker, heard: Votes) -> None:
        network, work = asker.network, workspace(asker.network)
        links, rows = network.referral, work.rows_with_flow()
        self.passing: dict[int, float] = defaultdict(float)
        """The votes that reach each participant: their own, and those that they pass on."""
        self.passing.update(zip(network.functional.source[heard.rows].tolist(), heard.votes.tolist(), strict=True))
        onward: dict[int, list[int]] = defaultdict(list)
        for row in rows[(-links.trust[rows]).argsort(kind="stable")].tolist():
            onward[links.source.item(row)].append(links.target.item(row))
            self.passing[links.source.item(row)] += work.flow.item(row) / VOTE

        own = links.take(network.outgoing("referral").span(asker.source))
        used = self.passing.keys() & contacts(network, asker.source).tolist()
        onward[asker.source] = [
            node for node in own.target[(-own.trust).argsort(kind="stable")].tolist() if node in used
        ]
        self._previous: dict[int, int | None] = {asker.source: None}
        queue = [asker.source]
        for node in queue:
            for following in onward[node]:
                if following not in self._previous:
                    self._previous[following] = node
                    queue.append(following)
        self.nearest_first = queue[1:]

    def path(self, node: int) -> list[int]:
        """A shortest one from the source."""
        path = [node]
        while (previous := self._previous[path[-1]]) is not None:
            path.append(previous)
        return path[::-1]


def gateways(asker: Asker, target: int, heard: Votes, routes: Routes, evidence: float) -> list[Gateway]:
    """Most of the flow may pass someone by chance. They are a gateway only if it has no other way."""
    network, total, found = asker.network, heard.votes.sum().item(), []
    only_witness = network.functional.source[heard.rows].tolist() if len(heard.rows) == 1 else []
    busy = [node for node in routes.nearest_first if routes.passing[node] > evidence / 2 and node not in only_witness]
    busy.sort(key=lambda node: -round(routes.passing[node], 2))
    for node in busy[:_MOST_TRIED]:
        left = TargetVotes(asker._replace(avoided=[*asker.avoided, node]), target).shared().votes.sum().item()
        if (share := round((total - left) / evidence, 3)) > 0.5:
            found.append(Gateway(network.names[node], share))
        if len(found) == _MOST_GATEWAYS:
            break
    return found
