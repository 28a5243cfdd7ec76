"""The path of highest trust: the baseline of Hang, Wang and Singh (2009), and with ``top`` the K-shortest paths."""

from trustgraph.model.network import Floats, Links
from trustgraph.solvers.search.max_product import Factors, largest_product
from trustgraph.solvers.search.problem import Problem, Search


def search(problem: Problem) -> Search:
    """Find the paths with the largest product of trust, whatever their closeness and expertise."""
    return largest_product(problem, FACTORS)


def _trust(links: Links) -> Floats:
    return links.trust


FACTORS = Factors(_trust, _trust, follow_distrust=False)
