"""The best path as a mixed-integer program for HiGHS. Shares no code with the solvers.

For one path length at a time, a binary variable says that a link is the path's k-th. A product along the path is then
linear: it is a flow that starts as 1, may use only chosen links, and is multiplied by each link's value.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


def best_utility(network, source, target, max_hops, weights, floors):
    """The optimum, or None if no path is feasible; and the number of walks that it was chosen from."""
    links = network.to_pandas()
    # Numbers join faster than names.
    number = {name: position for position, name in enumerate(network.names)}
    links = links.assign(source=links.source.map(number), target=links.target.map(number))
    source, target = number[source], number[target]
    links = links[(links.source != target) & (links.target != source)]
    last = links[(links.kind == "functional") & (links.target == target)]
    inner = links[(links.kind == "referral") & (links.target != target) & (links.sign > 0)]
    roles = network.participants().role
    best, walks = None, 0
    for hops in range(1, max_hops + 1):
        steps, count = _layers([inner] * (hops - 1) + [last], source, target, floors)
        walks += count
        if len(steps) and (found := _solve(steps, hops, roles, weights, floors, best or 0)) is not None:
            best = max(found, best or 0)
    return best, walks


def _layers(layers, source, target, floors):
    """The links that can be the k-th of a walk that keeps the floors on trust and intimacy; the number of all walks."""
    ahead, walks = _sweep(layers, source, "source", "target")
    behind, _ = _sweep(layers[::-1], target, "target", "source")
    steps = pd.concat(
        layer.join(before.add_prefix("most_"), on="source", how="inner")
        .join(after.add_prefix("then_"), on="target", how="inner")
        .assign(hop=hop)
        for hop, (layer, before, after) in enumerate(zip(layers, ahead, behind[::-1], strict=True))
    )
    for name, floor in zip(("trust", "intimacy"), floors, strict=False):
        steps = steps[steps[f"most_{name}"] * steps[name] * steps[f"then_{name}"] >= floor - 1e-9]
    return steps.reset_index(drop=True), walks.get(target, 0)


def _sweep(layers, start, near, far):
    """Before each layer: the greatest products with which each node is reached. After the last: counts of walks."""
    reached = [pd.DataFrame({"walks": 1.0, "trust": 1.0, "intimacy": 1.0}, index=[start])]
    for layer in layers:
        layer = layer.join(reached[-1].add_prefix("most_"), on=near, how="inner")
        layer = layer.assign(trust=layer.trust * layer.most_trust, intimacy=layer.intimacy * layer.most_intimacy)
        totals = {"walks": ("most_walks", "sum"), "trust": ("trust", "max"), "intimacy": ("intimacy", "max")}
        reached.append(layer.groupby(far).agg(**totals))
    return reached[:-1], reached[-1].walks


def _solve(steps, hops, roles, weights, floors, to_beat):
    size = len(steps)
    states = pd.factorize(
        pd.Series([*zip(steps.source, steps.hop, strict=True), *zip(steps.target, steps.hop + 1, strict=True)])
    )[0]
    leaves, enters = (_incidence(states[part], states.max() + 1) for part in (slice(size), slice(size, None)))
    first, final = (steps.hop == 0).to_numpy(), (steps.hop == hops - 1).to_numpy()
    kept = np.flatnonzero(enters @ final.astype(float) == 0)
    if not (first.any() and final.any()):
        return None
    supply = np.minimum(leaves @ first.astype(float), 1)[kept]
    role = np.where(final, float(hops == 1), roles[steps.target].to_numpy() / max(hops - 1, 1))

    # The columns: chosen, trust carried into the link, intimacy carried into the link.
    def rows(low, high, *blocks):
        height = next(block.shape[0] for block in blocks if block is not None)
        filled = [sparse.csr_array((height, size)) if block is None else sparse.csr_array(block) for block in blocks]
        return LinearConstraint(sparse.hstack(filled), low, high)

    def only(column, block):
        return [block if place == column else None for place in range(3)]

    visits = pd.factorize(steps.target)[0]
    totals = [role, steps.trust.to_numpy() * final, steps.intimacy.to_numpy() * final]
    gain = np.concatenate([weights[2] * totals[0], weights[0] * totals[1], weights[1] * totals[2]])
    constraints = [
        rows(supply, supply, (leaves - enters)[kept], None, None),
        rows(0, 1, _incidence(visits, visits.max() + 1), None, None),
        rows(floors[2], np.inf, totals[0][None], None, None),
        LinearConstraint(gain[None], to_beat, np.inf),
    ]
    for column, name in ((1, "trust"), (2, "intimacy")):
        value, limit = steps[name].to_numpy(), sparse.diags_array(-steps[f"most_{name}"].to_numpy())
        constraints += [
            rows(supply, supply, *only(column, (leaves - enters @ sparse.diags_array(value))[kept])),
            rows(-np.inf, 0, limit, *only(column, sparse.eye_array(size))[1:]),
            rows(floors[column - 1], np.inf, *only(column, totals[column][None])),
        ]
    integral = np.arange(3 * size) < size
    result = milp(-gain, constraints=constraints, integrality=integral, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
    assert result.status in (0, 2), result.message
    return -result.fun if result.status == 0 else None


def _incidence(rows, height):
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(height, len(rows)))
