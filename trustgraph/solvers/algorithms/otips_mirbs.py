"""OTIPS with the strategy Maximum Indirect Referral Belief Search (Ma, Lu and Gan 2014, section 4.3.1)."""

import numpy as np

from trustgraph.model.network import Floats, Links
from trustgraph.solvers.search.max_product import Factors, largest_product
from trustgraph.solvers.search.problem import Problem, Search


def search(problem: Problem) -> Search:
    """Find the path to the most believed of the participants who have rated the target.

    Under the uncertainty-favouring operator, belief along a path is the product of its links' beliefs. The last
    link does not count: the witness is chosen for being believed, not for what they say.
    """
    return largest_product(problem, FACTORS)


def _belief(links: Links) -> Floats:
    return links.belief


def _ignored(links: Links) -> Floats:
    return np.ones_like(links.belief)


FACTORS = Factors(_belief, _ignored, follow_distrust=True)
