"""Why there is no path, in words."""

from collections.abc import Sequence

from trustgraph.model.answer import Answer
from trustgraph.model.findings import WhyNot
from trustgraph.model.inference import Inference
from trustgraph.model.path import Shortfall, route
from trustgraph.model.query import MAX_HOPS
from trustgraph.render.output import counted, listing, share

QUALITIES = {"min_trust": "trust", "min_intimacy": "closeness", "min_role": "expertise"}


def reason(answer: Answer | Inference, why: WhyNot) -> str:
    query, hops = answer.query, why.hops_needed or 0
    further = f" and --max-hops {hops}" if query.max_hops < hops <= MAX_HOPS else ""
    if why.nearest_miss:
        return f"The nearest miss is {route(why.nearest_miss.nodes)}, with {shortfalls(why.shortfalls)}."
    if why.reason == "too_far":
        advice = f"try --max-hops {hops}" if hops <= MAX_HOPS else f"the limit is {MAX_HOPS}"
        return f"The shortest{' path' if isinstance(answer, Inference) else ''} has {counted(hops, 'hop')}: {advice}."
    if why.reason == "no_weight" and isinstance(answer, Inference):
        return (
            f"There are paths, but {answer.metric} trusts nobody at their ends enough to count. Try another --metric."
        )
    if why.reason == "avoided":
        whom = query.avoid[0] if len(query.avoid) == 1 else "someone whom you avoid"
        return f"Every path passes through {whom}; the shortest has {counted(hops, 'hop')}."
    if why.reason == "distrust":
        able = "--algo otips-mifus" if isinstance(answer, Answer) else "--metric fusion --strategy mifus"
        advice = f" {able}{further} would reason through it." if hops <= MAX_HOPS else ""
        return f"Only distrust leads there: on every way, someone distrusts the next one's advice.{advice}"
    if why.reason == "wrong_kind":
        if not sum(answer.target_ratings):
            return f"Only the wrong kind of link leads there: {answer.target} has referral links, but no rating."
        return "Only the wrong kind of link leads there: a path needs referral links, and then one functional link."
    return _cut_off(answer, why)


def _cut_off(answer: Answer | Inference, why: WhyNot) -> str:
    source, target, people = answer.source, answer.target, counted(why.reach or 0, "participant")
    allowed = " whom you do not avoid" if answer.query.avoid else ""
    if why.reason == "source_cut_off":
        if not why.reach:
            return f"{source} is cut off: they trust the advice of nobody{allowed}."
        return f"{source} is cut off: their referrals lead to {people}{allowed}, and to no rating of {target}."
    if why.reach:
        return f"{target} is cut off: they can be reached from only {people}{allowed}, whom {source} cannot reach."
    if not sum(answer.target_ratings):
        return f"{target} is cut off: nobody has rated them."
    others = f" but {source}" if answer.direct else ""
    return f"{target} is cut off: nobody{allowed}{others} has rated them."


def shortfalls(broken: Sequence[Shortfall]) -> str:
    return listing(
        [
            f"{QUALITIES[constraint]} {share(actual)} ({share(required - actual)} short of {required:g})"
            for constraint, required, actual in broken
        ]
    )
