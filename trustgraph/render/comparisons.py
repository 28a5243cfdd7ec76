"""Algorithms side by side."""

from trustgraph.model.comparison import Comparison, Entry
from trustgraph.model.path import route
from trustgraph.render import answers
from trustgraph.render.caveats import point_to_ask, show_opening
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, facts, in_topic, line, listing, share, table
from trustgraph.render.reasons import QUALITIES
from trustgraph.solvers.registry import ALGORITHMS

_FAILURES = {"no_path": "no path", "infeasible": "none feasible", "not_found": "gave up", "timeout": "out of time"}


def show_comparison(comparison: Comparison) -> None:
    comparison = labelled(comparison)
    exact = comparison.exact
    show_opening(answers.sentence(exact), comparison.warnings)
    point_to_ask(exact.network, exact.source, exact.target, exact.query.topic)
    line()
    if comparison.optimum is not None and len(comparison.results) > 1:
        others = comparison.results[1:]
        matched = sum(entry.gap == 0 for entry in others)
        line(f"The path of exact is the proved optimum. Other algorithms that reached it: {matched} of {len(others)}.")
        line()
    network = in_topic(exact.network, exact.query.topic)
    numeric = ["Utility", "Gap", "Opinion", "Scanned", "ms"]
    table(["Algorithm", "Path", *numeric], map(_cells, comparison.results), numeric)
    line()
    facts(
        {entry.answer.algo: _remark(entry) for entry in comparison.results}
        | {"Gap": "how far the utility is below the optimum; only for a path that exact could have chosen"}
        | {"Opinion": answers.OPINION_LEGEND}
        | answers.rating_facts(exact.target, exact.direct, exact.target_ratings)
        | {"Network": f"{network}; pulled {counted(exact.stats.links, 'link')} in {exact.stats.pull_ms:.0f} ms"}
    )


def _cells(entry: Entry) -> list[str]:
    answer, path = entry.answer, entry.path
    work = [f"{answer.stats.scanned:,}", f"{answer.stats.solve_ms:.1f}"]
    if path is None:
        return [answer.algo, f"({_FAILURES[answer.status]})", "", "", "", *work]
    gap = "-" if entry.gap is None else share(entry.gap) if entry.gap else "0"
    return [answer.algo, route(path.nodes), share(path.utility), gap, share(path.opinion.expectation), *work]


def _remark(entry: Entry) -> str:
    if entry.path is None:
        return ""
    remarks = ["passes through distrust"] if entry.path.follows_distrust else []
    if entry.shortfalls and "min_trust" not in ALGORITHMS[entry.answer.algo].options:
        broken = listing([QUALITIES[each.constraint] for each in entry.shortfalls])
        remarks.append(f"takes no constraints, and its path has too little {broken}")
    return "; ".join(remarks + (["ran out of time"] if entry.answer.status == "timeout" else []))
