"""MFPB-HOSTP: H_OSTP with multiple foreseen paths (Liu, Wang, Orgun and Lim, section 6)."""

from trustgraph.solvers.heuristic import backward_search as backward
from trustgraph.solvers.heuristic.backward_search import backward_search, offer_backward_path
from trustgraph.solvers.heuristic.forward_search import forward_search
from trustgraph.solvers.heuristic.subnetwork import Subnetwork, run_heuristic
from trustgraph.solvers.search.problem import Problem, Search


def search(problem: Problem) -> Search:
    """Search backwards four times, and forwards twice. O(m · (log n + max_hops³)).

    H_OSTP's one foreseen path may fail where a partial path is short of just one quality. So each node also gets the
    backward paths with the most trust, intimacy and role, and their composites with the balanced one. One forward
    search is H_OSTP's; the other takes a link if any of these would complete it. The better result wins.
    """
    return run_heuristic(problem, _run)


def _run(subnetwork: Subnetwork) -> None:
    balanced = backward_search(subnetwork, backward.LEAST_DELTA)
    if offer_backward_path(subnetwork, balanced):
        greedy = [
            backward_search(subnetwork, aim)
            for aim in (backward.MOST_TRUST, backward.MOST_INTIMACY, backward.MOST_ROLE)
        ]
        forward_search(subnetwork, balanced)
        forward_search(subnetwork, balanced, *greedy)
