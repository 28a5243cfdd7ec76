"""The verdict on a path that the user gives."""

from trustgraph.model.check import Check, Fault
from trustgraph.model.path import route
from trustgraph.render.answers import among_ratings, path_facts, path_in_words, rating_facts, show_hops
from trustgraph.render.caveats import point_to_ask, show_warnings
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, facts, in_topic, line
from trustgraph.render.reasons import shortfalls


def show_check(check: Check) -> None:
    check = labelled(check)
    line(sentence(check), "bold")
    for fault in check.faults[1:]:
        line(f"Also, {_fault(check, fault)}")
    if check.faults and check.shortfalls:
        line(f"Also, it has {shortfalls(check.shortfalls)}.")
    show_warnings(check.warnings)
    if check.status == "feasible":
        point_to_ask(check.network, check.nodes[0], check.nodes[-1], check.query.topic)
    line()
    if check.path:
        show_hops(check.path)
        line()
    ratings = rating_facts(check.nodes[-1], check.direct, check.target_ratings)
    facts(
        (path_facts(check.path) if check.path else {})
        | ratings
        | {"Network": in_topic(check.network, check.query.topic)}
    )


def sentence(check: Check) -> str:
    if check.faults or check.path is None:
        return f"{route(check.nodes)} is not a trust path: {_fault(check, check.faults[0])}"
    if check.shortfalls:
        return f"{route(check.nodes)} is a trust path, but it has {shortfalls(check.shortfalls)}."
    meets = ", and meets the constraints" if check.query.constrained else ""
    story = path_in_words(check.path, check.operator, check.scale)
    others = among_ratings(check.nodes[-1], check.target_ratings, check.scale)
    return f"{route(check.nodes)} is a trust path{meets}. {story} {others}".rstrip()


def _fault(check: Check, fault: Fault) -> str:
    source, target = fault.source, fault.target
    if fault.hop == len(check.nodes) - 1:
        wrong_kind = f"{source} has only a referral link to {target}, and the last link must be functional (a rating)."
    else:
        wrong_kind = f"{source} has only a functional link to {target} (a rating), and does not rely on their advice."
    problem = {
        "no_link": f"{source} has no link to {target}.",
        "reversed": f"{source} has no link to {target}; there is only one the other way.",
        "wrong_kind": wrong_kind,
        "distrust": f"{source} distrusts the advice of {target}. Only OTIPS (see --algo) reasons through that.",
        "repeated": f"it comes back to {target}.",
        "too_long": f"it passes the limit of {counted(check.query.max_hops, 'hop')}.",
    }[fault.reason]
    return f"at hop {fault.hop}, {problem}"
