"""Small random networks, and their best paths by listing all paths in exact arithmetic, with no solver's code."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd

from trustgraph.model.network import Links, Network

PALETTES = [
    [0, 1],
    [1],
    [0, "1/2", 1, 1],
    ["1/10", "2/5", "7/10", "9/10"],
    ["2/5", "3/5", "9/10", "4/5", "1/2", 1, 0],
    [Fraction(step, 100) for step in range(101)],
]
OPINIONS = [(10, 0, 0), (0, 10, 0), (0, 0, 10), (5, 0, 5), (4, 4, 2), (8, 0, 2), (1, 7, 2), (9, 0, 1), (6, 0, 4)]


@dataclass
class World:
    roles: dict
    links: dict
    """(source, target, kind) to the link's values."""

    @classmethod
    def random(cls, seed):
        draw = random.Random(seed)
        names = sorted(draw.sample(["a", "B", "c", "D", "01", "1", "10", "2", "é", "z z"], draw.randint(2, 9)))
        palette, opinions = (
            [Fraction(each) for each in draw.choice(PALETTES)],
            draw.sample(OPINIONS, draw.randint(1, 6)),
        )
        referring, rating, distrust = draw.uniform(0.15, 0.7), draw.uniform(0.1, 0.5), draw.choice([0, 0.1, 0.4])
        links = {
            (source, target, kind): {
                "trust": draw.choice(palette),
                "intimacy": draw.choice(palette),
                "sign": -1 if draw.random() < distrust else 1,
                **dict(
                    zip(
                        ("belief", "disbelief", "uncertainty"),
                        (Fraction(tenths, 10) for tenths in draw.choice(opinions)),
                        strict=True,
                    )
                ),
            }
            for source in names
            for target in names
            for kind, chance in (("referral", referring), ("functional", rating))
            if source != target and draw.random() < chance
        }
        return cls({name: draw.choice(palette) for name in names}, links)

    def network(self):
        names = sorted(self.roles)

        def table(kind):
            keys = sorted(key for key in self.links if key[2] == kind)
            ends = (np.array([names.index(key[end]) for key in keys], np.int32) for end in (0, 1))
            values = (
                np.array([self.links[key][name] for key in keys], np.int8 if name == "sign" else float)
                for name in Links._fields[2:]
            )
            return Links(*ends, *values, np.full(len(keys), np.nan))

        roles = np.array([self.roles[name] for name in names], float)
        return Network("random", tuple(names), roles, table("referral"), table("functional"))

    def frames(self, prefix=""):
        links = [
            {"source": prefix + source, "target": prefix + target, "kind": kind}
            | {k: float(v) for k, v in values.items()}
            for (source, target, kind), values in self.links.items()
        ]
        people = [{"name": prefix + name, "role": float(role)} for name, role in self.roles.items()]
        return pd.DataFrame(links), pd.DataFrame(people)

    def paths(self, source, target, max_hops, follow_distrust):
        def extend(nodes, links):
            if last := self.links.get((nodes[-1], target, "functional")):
                yield [*nodes, target], [*links, last]
            for other in self.roles if len(nodes) < max_hops else ():
                link = self.links.get((nodes[-1], other, "referral"))
                if link and other not in (*nodes, target) and (follow_distrust or link["sign"] > 0):
                    yield from extend([*nodes, other], [*links, link])

        return list(extend([source], []))

    def qualities(self, nodes, links, attenuation=0):
        role = sum(self.roles[name] for name in nodes[1:-1]) / (len(links) - 1) if len(links) > 1 else 1
        return _product(links, "trust"), _product(links, "intimacy") / len(links) ** attenuation, role

    def allowed(self, source, target, algo, max_hops, indirect=False, avoid=(), **_):
        """Every path that the request allows, constraints aside."""
        paths = self.paths(source, target, max_hops, follow_distrust=algo.startswith("otips"))
        return [
            (nodes, links) for nodes, links in paths if (len(links) > 1 or not indirect) and not {*nodes} & {*avoid}
        ]

    def ranking(self, source, target, algo, weights=(2, 1, 1), attenuation=0, **options):
        """The status, and every feasible path as (score, nodes), best first."""
        paths, scored = self.allowed(source, target, algo, **options), []
        for nodes, links in paths:
            values = self.qualities(nodes, links, attenuation)
            if algo in SCORES:
                scored.append((SCORES[algo](links), nodes))
            elif all(value >= floor for value, floor in zip(values, floors(options), strict=True)):
                utility = sum(weight * value for weight, value in zip(weights, values, strict=True))
                scored.append((Fraction(utility) / sum(weights), nodes))
        scored.sort(key=best_first)
        return "found" if scored else "infeasible" if paths else "no_path", scored


def best_first(scored):
    return -scored[0], len(scored[1]), scored[1]


def floors(options):
    return [Fraction(str(options.get(name, 0))) for name in ("min_trust", "min_intimacy", "min_role")]


def _product(links, name):
    return math.prod((link[name] for link in links), start=Fraction(1))


SCORES = {
    "otips-mirbs": lambda links: _product(links[:-1], "belief"),
    "otips-mifus": lambda links: math.prod(1 - link["uncertainty"] for link in links),
    "max-trust": lambda links: _product(links, "trust"),
    "shortest": lambda links: 1,
}
"""Of the algorithms that do not go by utility."""

HEURISTICS = ["mfpb-hostp", "h-ostp", "monte-k", "mcba", "h-mcop", "mcsp-k", "h-scan"]


@cache
def worlds(count):
    return [(world, world.network()) for world in map(World.random, range(count))]


def random_request(world, seed, algo):
    """Two names, and options that ``algo`` supports."""
    draw = random.Random(f"request {seed}")
    source, target, *others = draw.sample(sorted(world.roles), len(world.roles))
    options = {"algo": algo, "max_hops": draw.choice([1, 2, 2, 3, 3, 4, 5, 8]), "indirect": draw.random() < 0.5}
    options["avoid"] = others[: draw.choice([0, 0, 0, 1, 2])]
    if algo not in SCORES:
        options["weights"] = draw.choice([(2, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1), (1, 2, 7)])
        options["attenuation"] = draw.choice([0, 0, 1, 2])
        for constraint in ("min_trust", "min_intimacy", "min_role"):
            if draw.random() < 0.35:
                options[constraint] = draw.choice([0.01, 0.07, 0.25, 0.28, 0.36, 0.5, 0.8, 1])
    return source, target, options
