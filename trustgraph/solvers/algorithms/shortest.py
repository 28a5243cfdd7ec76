"""The path with the fewest hops: the baseline that looks at no value."""

from trustgraph.solvers.search.max_product import fewest_hops
from trustgraph.solvers.search.problem import Problem, Search


def search(problem: Problem) -> Search:
    """Search from both ends. Of equally short paths, the first by names wins."""
    paths = fewest_hops(problem, follow_distrust=False)
    return Search("found" if paths else "no_path", paths)
