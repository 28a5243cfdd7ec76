"""H_OSTP (Liu, Wang, Orgun and Lim, section 5.1.3)."""

from trustgraph.solvers.heuristic.backward_search import LEAST_DELTA, backward_search, offer_backward_path
from trustgraph.solvers.heuristic.forward_search import forward_search
from trustgraph.solvers.heuristic.subnetwork import Subnetwork, run_heuristic
from trustgraph.solvers.search.problem import Problem, Search


def search(problem: Problem) -> Search:
    """Search backwards for a feasible path, and then forwards for a better one. O(m · (log n + max_hops²)).

    The backward search keeps, at each node, the partial path that is furthest from breaking a constraint. The forward
    search goes by utility, and takes a link only if that partial path would complete it to a feasible path.
    """
    return run_heuristic(problem, _run)


def _run(subnetwork: Subnetwork) -> None:
    balanced = backward_search(subnetwork, LEAST_DELTA)
    # The paper takes an infeasible backward path for proof that none is feasible. It is not, but it ends the search.
    if offer_backward_path(subnetwork, balanced):
        forward_search(subnetwork, balanced)
