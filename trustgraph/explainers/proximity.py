"""Proximity extraction (Koren, North and Volinsky 2006), a rival of EVO."""

import math

from trustgraph.explainers.component import Component
from trustgraph.explainers.induction import Induction
from trustgraph.solvers.search.link_removal import Step

_STARTS_TRIED = 10


def induce(task: Induction) -> int:
    """Choose whole paths that capture the most proximity: the chance that a random walk takes one of them.

    That is a knapsack problem with shared items. From each of the best few paths, this adds the path that gains the
    most for each new link, until none fits.
    """
    component = task.component
    chances = {bit: _chance(component, step) for bit, step in component.members(component.whole)}
    worth = [math.prod(chances[bit] for bit, _ in component.members(path)) for path in component.paths]

    def captured(subset: int) -> float:
        return sum(worth[place] for place in component.within(subset))

    def grown(subset: int) -> int:
        while not component.late:
            options, held = {subset | path for path in component.paths} - {subset}, captured(subset)
            gains = {each: (captured(each) - held) / (each ^ subset).bit_count() for each in options if task.fits(each)}
            if not gains:
                break
            subset = max(sorted(gains), key=gains.__getitem__)
        return subset

    return max(map(grown, sorted(task.starts(), key=captured, reverse=True)[:_STARTS_TRIED]), key=captured)


def _chance(component: Component, step: Step) -> float:
    """That a walk which follows trust leaves the link's source by this link."""
    network = component.network
    link, given = network.link(*step), network.links(step.kind).trust[network.outgoing(step.kind).span(step.source)]
    return link.trust / given.sum().item() if link and link.trust else 0.0
