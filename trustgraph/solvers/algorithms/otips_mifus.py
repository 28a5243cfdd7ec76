"""OTIPS with the strategy Minimum Indirect Functional Uncertainty Search (Ma, Lu and Gan 2014, section 4.3.2)."""

from trustgraph.model.network import Floats, Links
from trustgraph.solvers.search.max_product import Factors, largest_product
from trustgraph.solvers.search.problem import Problem, Search


def search(problem: Problem) -> Search:
    """Find the path that leaves the least uncertainty about the target.

    Under the opposite-belief operator, certainty (1 - uncertainty) along a path is the product of its links'
    certainties, whether they are certain of trust or of distrust.
    """
    return largest_product(problem, FACTORS)


def _certainty(links: Links) -> Floats:
    return 1 - links.uncertainty


FACTORS = Factors(_certainty, _certainty, follow_distrust=True)
